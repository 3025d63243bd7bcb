import { existsSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../errors.ts";
import type { Result } from "../results/result.ts";
import { FORMAT } from "../results/summary.ts";
import type { SweepPoint } from "../results/sweep.ts";
import { slim } from "../storage/checkpoint/checkpoint.ts";
import { SystemError } from "../storage/files.ts";
import { claim, conflicts, goalOf, isOutputFolder } from "../storage/folder.ts";
import { pointFolder, RESULTS, stateFolder } from "../storage/folder-layout.ts";
import { located, pointSource, type Source, studyOf } from "../storage/load-study.ts";
import type { SweepResult } from "../storage/outputs.ts";
import { failedStatus, hasEnded, readStatus, type Status, writeStatus } from "../storage/status-file.ts";
import { hasRoomForHdf5 } from "./address-space.ts";
import { withOpenRun } from "./open-run.ts";
import { resultOf, resumeRun, sampleInMemory, storeResult } from "./run-study.ts";
import { sample } from "./sampling.ts";
import type { Session } from "./session.ts";
import type { ShortOutcome, ShortPoint } from "./short-point.ts";
import { saveRun, summaryOf } from "./store-run.ts";

/** One point of a sweep: running it, and what is known of it. */

/** In a longer sweep, a finished point gives up its set-up, which is half of its size on disk or more. */
const MOST_SETUPS_KEPT = 100;

/** Undefined if the point has not begun. */
export function pointStatus(folder: string, source: Source, index: number): Status | undefined {
  const point = pointFolder(folder, index);
  const goal = goalOf(source.plan.points[index].study);
  const keys = isOutputFolder(point) ? conflicts(point, pointSource(source, index)) : [];
  if (keys.length > 0) {
    const error = `Its folder is from another study, which differs in ${keys.join(", ")}. Delete that folder.`;
    return { ending: "failed", goal, fraction: 0, error };
  }
  const status = readStatus(stateFolder(point), goal);
  const lost = status && hasEnded(status) && !(status.summary && existsSync(join(point, RESULTS)));
  return lost ? { ...status, ending: "interrupted" } : status;
}

export const pointStatuses = (folder: string, source: Source): (Status | undefined)[] =>
  source.plan.points.map((_, index) => pointStatus(folder, source, index));

export function sweepResult({ plan }: Source, statuses: readonly (Status | undefined)[]): SweepResult {
  const points = plan.points.map(({ parameters }, index): SweepPoint => {
    const { summary, error } = statuses[index] ?? {};
    return summary
      ? { parameters, ...summary }
      : { parameters, error: error ?? "This point has not run yet. Run or submit the sweep again." };
  });
  const partial = points.some((_, index) => (statuses[index]?.ending ?? "interrupted") === "interrupted");
  return { format: FORMAT, partial, points };
}

export interface PointOutcome {
  readonly status: Status | undefined;
  readonly result?: Result;
  readonly failure?: unknown;
}

async function attempt(point: Source, session: Session, folder: string | undefined, keepSetup: boolean) {
  if (folder === undefined) {
    const { run, ending } = await sampleInMemory(studyOf(point), session);
    return { run, ending, result: ending === "interrupted" ? undefined : resultOf(run, ending, session) };
  }
  return withOpenRun(point, session, { folder }, async (place) => {
    const run = resumeRun(place, session);
    const ending = await sample(run, session, place.limit, () => saveRun(place, run));
    // With many points in hand, an interrupt leaves time for their checkpoints and summaries alone.
    if (ending === "interrupted") return { run, ending, result: undefined };
    const result = await storeResult(place, run, ending, session);
    if (!keepSetup && ending === "finished") slim(folder, place.state);
    return { run, ending, result };
  });
}

/** Lets one thread have a new point to itself. Undefined if it is not done by then; what went wrong will show again. */
async function attemptAlone(point: Source, { pool, signal }: Session, work: Omit<ShortPoint, "study">) {
  const study = studyOf(point);
  if (existsSync(work.folder) || study.sampling.time_limit !== undefined || !hasRoomForHdf5())
    return undefined;
  claim(work.folder, point);
  const outcome = await pool.point<ShortOutcome>({ ...work, study }, signal).catch(() => undefined);
  signal?.throwIfAborted();
  if (outcome) claim(work.folder, point, outcome.resolved);
  return outcome;
}

export interface PointOptions {
  readonly out?: string;
  /** Whether there are points enough left for every thread to have its own. */
  readonly alone: boolean;
  readonly keepResult: boolean;
}

/** Runs a point. Its failure is an outcome like any other, unless it is the machine's or the folder's. */
export async function runPoint(
  source: Source,
  index: number,
  session: Session,
  { out, alone, keepResult }: PointOptions,
): Promise<PointOutcome> {
  const point = pointSource(source, index);
  const folder = out === undefined ? undefined : pointFolder(out, index);
  const goal = goalOf(studyOf(point));
  const keepSetup = source.plan.points.length <= MOST_SETUPS_KEPT;
  try {
    const short =
      alone && folder ? await attemptAlone(point, session, { folder, keepSetup, keepResult }) : undefined;
    if (short?.status) return { status: short.status, result: short.result };
    const { run, ending, result } = await located(point, () => attempt(point, session, folder, keepSetup));
    const summary = result?.summary ?? summaryOf(run, ending);
    return { status: summary && { ending, goal, fraction: run.progress.fraction, summary }, result };
  } catch (failure) {
    if (session.signal?.aborted && failure === session.signal.reason) return { status: undefined };
    const ofFolder = folder && failure instanceof InputError && failure.place.file?.startsWith(folder);
    if (ofFolder || failure instanceof SystemError) throw failure;
    const status = failedStatus(goal, failure);
    if (folder !== undefined) {
      if (!isOutputFolder(folder)) claim(folder, point);
      writeStatus(stateFolder(folder), status);
    }
    return { status, failure };
  }
}
