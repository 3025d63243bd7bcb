import type { Ledger } from "../analysis/ledger.ts";
import type { Tally } from "../analysis/tally.ts";
import { InputError } from "../errors.ts";
import type { Plan } from "../simulation/plan.ts";
import type { Study } from "../study/study.ts";

/** The messages between a pool and its threads. */

export type TaskName = "firstPlan" | "inspect" | "preview" | "solveCommittors";

export type Request =
  | { readonly task: TaskName; readonly study: Study }
  /** A whole point of a sweep, for a thread that has files. */
  | { readonly task: "point"; readonly point: unknown }
  /** `run` is sent only to a thread that does not hold it yet. */
  | { readonly task: "unit"; readonly index: number; readonly run?: Held }
  | { readonly task: "replan"; readonly sums: Pick<Ledger, "batches">; readonly run?: Held };

/** A thread holds the plan that it was last sent or has last made, with the kernels and the grid that go with it. */
export interface Held {
  readonly study: Study;
  readonly plan: Plan;
}

export type Reply =
  | { readonly value: unknown }
  | { readonly refusal: Pick<InputError, "problem" | "remedy" | "place"> }
  | { readonly failure: Error };

export const failureOf = (error: unknown): Reply =>
  error instanceof InputError
    ? { refusal: { problem: error.problem, remedy: error.remedy, place: error.place } }
    : { failure: error instanceof Error ? error : new Error(String(error)) };

/** The memory that a reply can hand over instead of having it copied: a tally's maps and paths. */
export function buffersOf(request: Request, reply: Reply): ArrayBuffer[] {
  if (request.task !== "unit" || !("value" in reply)) return [];
  const { maps, paths } = reply.value as Tally;
  return [...Object.values(maps), ...paths.map(({ frames }) => frames)].map(
    ({ buffer }) => buffer as ArrayBuffer,
  );
}
