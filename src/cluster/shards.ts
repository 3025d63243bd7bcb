import { join } from "node:path";
import { InputError } from "../errors.ts";
import { type OpenRun, withOpenRun } from "../local/open-run.ts";
import { progressOf, sample } from "../local/sampling.ts";
import type { Session } from "../local/session.ts";
import type { Ending } from "../questions/summarize.ts";
import { emptyShard, Shard, type ShardRecord } from "../run/shard.ts";
import { resumeRecord, saveRecord } from "../storage/checkpoint/checkpoint.ts";
import { namesIn, SystemError } from "../storage/files.ts";
import { admit, asMeantIn, goalOf, isOutputFolder } from "../storage/folder.ts";
import { PARTS, type Part, partNamed, stateFolder } from "../storage/folder-layout.ts";
import { located, type Source, studyOf } from "../storage/load-study.ts";
import { failedStatus, readStatus, type Status, writeStatus } from "../storage/status-file.ts";

/** The shards of a single run. */

/** The shards that have left something in a folder. */
export const partsIn = (folder: string): Part[] =>
  namesIn(join(folder, PARTS)).flatMap((name) => partNamed(name) ?? []);

/** The number of shards into which a folder's run is split, if it is. */
export function splitOf(folder: string): number | undefined {
  const counts = partsIn(folder).map(({ count }) => count);
  const votes = (count: number): number => counts.filter((other) => other === count).length;
  return [...new Set(counts)].sort((a, b) => votes(b) - votes(a))[0];
}

/** Each split deals the work units out in its own way, so shards of two cannot be added. */
export function requireSplit(folder: string, count: number): void {
  const split = splitOf(folder) ?? count;
  if (split === count) return;
  const problem = `this run is split into ${split} shards, not ${count}`;
  throw new InputError(problem, `Keep to ${split}, or choose another --out.`, { file: folder });
}

export const partStatus = (folder: string, source: Source, part: Part): Status | undefined =>
  readStatus(stateFolder(folder, part), goalOf(studyOf(source)));

async function samplePart(place: OpenRun, { index, count }: Part, session: Session): Promise<Status> {
  const { state, study, plan, lock } = place;
  const record = resumeRecord<ShardRecord>(state, place, session.tell) ?? emptyShard(index - 1, count);
  const shard = new Shard(study, plan, record);
  const note = (ending: Ending): Status => {
    const status = { ending, goal: goalOf(study), fraction: progressOf(shard, "sampling").fraction };
    writeStatus(state, status);
    return status;
  };
  note("interrupted");
  const ending = await sample(shard, session, place.limit, () => {
    lock.confirm();
    saveRecord(state, place, shard.units, record);
    note("interrupted");
  });
  return note(ending);
}

/** Runs one shard of a single run. A failure is noted in the folder, for `status` to show. */
export function runPart(given: Source, session: Session, folder: string, part: Part): Promise<Status> {
  const source = asMeantIn(folder, given, session.tell);
  admit(folder, source);
  requireSplit(folder, part.count);
  return located(source, async () => {
    try {
      return await withOpenRun(source, session, { folder, part }, (place) =>
        samplePart(place, part, session),
      );
    } catch (failure) {
      const ofFolder =
        failure instanceof SystemError || (failure instanceof InputError && failure.place.file);
      if (!ofFolder && !session.signal?.aborted && isOutputFolder(folder)) {
        writeStatus(stateFolder(folder, part), failedStatus(goalOf(studyOf(source)), failure));
      }
      throw failure;
    }
  });
}
