import { firstPlan } from "../questions/registry.ts";
import type { Result } from "../results/result.ts";
import { Run } from "../run/run.ts";
import { prepared, saveRecord, saveSetup } from "../storage/checkpoint/checkpoint.ts";
import { stateFolder } from "../storage/folder-layout.ts";
import type { Status } from "../storage/status-file.ts";
import type { Study } from "../study/study.ts";
import { type Place, saveResult, saveRun } from "./store-run.ts";

/**
 * A new point of a sweep, set up, sampled and written by one thread. So short points scale over any number of
 * cores. A longer one is left as a checkpoint, which all the threads then go on with.
 */

export interface ShortPoint {
  readonly study: Study;
  /** Claimed, and empty of work. */
  readonly folder: string;
  readonly keepSetup: boolean;
  readonly keepResult: boolean;
}

export interface ShortOutcome {
  readonly resolved: Study;
  /** Absent if the point is not finished. */
  readonly status?: Status;
  readonly result?: Result;
}

/** In milliseconds of sampling. An interrupt loses no more than this. */
const PATIENCE = 3000;

export async function runShortPoint({
  study,
  folder,
  keepSetup,
  keepResult,
}: ShortPoint): Promise<ShortOutcome> {
  const first = firstPlan(study);
  const run = new Run(study, first);
  for (const end = performance.now() + PATIENCE; !run.finished && performance.now() < end; ) run.advance();

  const place: Place = { ...prepared(first), folder, state: stateFolder(folder), study };
  const ended = run.finished && run.hasPaths;
  if (keepSetup || !ended) saveSetup(folder, first);
  if (!ended) {
    saveRun(place, run);
    return { resolved: run.resolvedStudy };
  }
  saveRecord(place.state, place, run.units, run.record);
  const result = run.result("finished");
  const status = await saveResult(place, run, "finished", result);
  return { resolved: run.resolvedStudy, status, ...(keepResult && { result }) };
}
