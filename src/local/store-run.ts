import type { Ending } from "../questions/summarize.ts";
import type { Result } from "../results/result.ts";
import type { Summary } from "../results/summary.ts";
import type { Run } from "../run/run.ts";
import { type Prepared, saveRecord } from "../storage/checkpoint/checkpoint.ts";
import { goalOf } from "../storage/folder.ts";
import { loadHdf5 } from "../storage/hdf5/library.ts";
import { encodeResult } from "../storage/hdf5/results.ts";
import type { Lock } from "../storage/lock.ts";
import { writeResult } from "../storage/outputs.ts";
import { type Status, writeStatus } from "../storage/status-file.ts";
import type { Study } from "../study/study.ts";
import { loadUnoptimized } from "./v8-flags.ts";

/** Writing a run's checkpoint and results, from whichever thread has it. */

/** A claimed output folder, and the set-up that it holds. */
export interface Place extends Prepared {
  readonly folder: string;
  /** Where the record and the status lie. */
  readonly state: string;
  readonly study: Study;
  /** Absent for a point of a sweep, if the sweep's own lock covers it. */
  readonly lock?: Lock;
}

export const summaryOf = (run: Run, ending: Ending): Summary | undefined =>
  run.hasPaths ? run.summary(ending) : undefined;

function noteStatus(
  { state, study }: Place,
  run: Run,
  ending: Ending,
  summary = summaryOf(run, ending),
): Status {
  const fraction = run.finished ? 1 : run.units && run.progress.fraction;
  const status = { ending, goal: goalOf(study), fraction, summary };
  writeStatus(state, status);
  return status;
}

export function saveRun(place: Place, run: Run): void {
  place.lock?.confirm();
  saveRecord(place.state, place, run.units, run.record);
  noteStatus(place, run, "interrupted");
}

/** Writes results.h5 and summary.json. Only then does the run count as ended. */
export async function saveResult(place: Place, run: Run, ending: Ending, result: Result): Promise<Status> {
  await loadHdf5(loadUnoptimized);
  const hdf5 = await encodeResult(result);
  place.lock?.confirm();
  writeResult(place.folder, result.summary, hdf5);
  return noteStatus(place, run, ending, result.summary);
}
