import { InputError } from "../../errors.ts";
import type { Progress } from "../../questions/assess.ts";
import type { Ending } from "../../questions/summarize.ts";
import type { Report } from "../../report/page/page.ts";
import type { CommittorMaps, Result, SamplePath } from "../../results/result.ts";
import type { Inspection } from "../../run/inspect.ts";
import type { SweepAxis } from "../../study/sweep.ts";
import type { Background } from "./map-background.ts";

/** The messages between the page and its coordinating worker. */

/** An error as plain data. */
export type Fault = Pick<InputError, "problem" | "remedy" | "place">;

export function faultOf(error: unknown): Fault {
  if (error instanceof InputError)
    return { problem: error.problem, remedy: error.remedy, place: error.place };
  const problem = error instanceof Error ? error.message : String(error);
  return { problem, remedy: "The study may not be at fault. Change it or reload to try again.", place: {} };
}

export interface StudyOrder {
  readonly type: "study";
  /** Counts up. News carries it back, so that the page can drop what is out of date. */
  readonly id: number;
  readonly text: string;
  /** Which point of a sweep. */
  readonly point: number;
  /** Milliseconds to wait before sampling, in case more edits follow. */
  readonly patience: number;
  /** Puts off the preview until there are paths, for a study so quick that it would only delay them. */
  readonly pathsFirst: boolean;
}

export interface ReportedRun {
  readonly label: string;
  readonly studyText: string;
  readonly result: Result;
}

export type Order =
  | StudyOrder
  | { readonly type: "table"; readonly name: string; readonly bytes: Uint8Array }
  | { readonly type: "stop" | "resume" | "committor" }
  /** One run gives its report, and two a comparison. */
  | { readonly type: "report"; readonly runs: readonly ReportedRun[]; readonly reply: MessagePort };

export type ReportReply = { readonly report: Report } | { readonly fault: Fault };

/** A run as it stands. */
export interface Snapshot {
  readonly result: Result;
  readonly background: Background;
  /** The streamlines of J, as SVG in the background's frame. */
  readonly current: string;
  /** Drawn at random from the ensemble, as they are played in the background's frame: each with all its particles. */
  readonly paths: readonly (readonly SamplePath[])[];
  readonly progress: Progress;
}

export type Facts = Omit<Inspection, "cost">;

export type Tidings =
  | { readonly type: "read"; readonly sweep: readonly SweepAxis[]; readonly point: number }
  | { readonly type: "fault"; readonly fault: Fault }
  | { readonly type: "preview"; readonly background: Background; readonly facts: Facts }
  | { readonly type: "snapshot"; readonly snapshot: Snapshot }
  | { readonly type: "ended"; readonly ending: Ending }
  | { readonly type: "committor"; readonly committor: CommittorMaps | Fault };

export type News = Tidings & { readonly id: number };
