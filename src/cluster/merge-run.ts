import { InputError } from "../errors.ts";
import { listed } from "../local/labels.ts";
import { type OpenRun, withOpenRun } from "../local/open-run.ts";
import { publish, resumeRun } from "../local/run-study.ts";
import { sample } from "../local/sampling.ts";
import type { Session } from "../local/session.ts";
import { saveRun } from "../local/store-run.ts";
import type { Result } from "../results/result.ts";
import { Run } from "../run/run.ts";
import { mergeShards, pooled, type ShardRecord } from "../run/shard.ts";
import { findRecord, saveRecord } from "../storage/checkpoint/checkpoint.ts";
import { goalOf } from "../storage/folder.ts";
import { allParts, stateFolder } from "../storage/folder-layout.ts";
import { located, type Source } from "../storage/load-study.ts";
import { hasEnded, readStatus, writeStatus } from "../storage/status-file.ts";
import { partStatus, partsIn, splitOf } from "./shards.ts";

export interface MergeOptions {
  readonly folder: string;
  /** Folders of the same study, whose parts are copied into `folder`. */
  readonly others?: readonly string[];
  readonly report?: boolean;
}

/** Copies in the shards of another folder. Of one that is in both, the copy that got further is kept. */
function importShards(place: OpenRun, source: Source, other: string, { tell }: Session): void {
  for (const part of partsIn(other)) {
    const name = `Shard ${part.index}/${part.count} in ${other}`;
    const [from, to] = [other, place.folder].map((folder) => stateFolder(folder, part));
    const { saved, faults } = findRecord<ShardRecord>(from, place);
    if (part.count !== (splitOf(place.folder) ?? part.count)) {
      tell("error", `${name} is from another split of the run, and is left out.`);
    } else if (faults.length > 0) tell("error", `${name} ${faults[0].fault}, and is left out.`);
    else if (saved) {
      const here = findRecord<ShardRecord>(to, place).saved;
      if (here) tell("error", `${name} is doubled: ${place.folder} has it too. It counts once.`);
      if (here && here.units >= saved.units) continue;
      saveRecord(to, place, saved.units, saved.record);
      const status = partStatus(other, source, part);
      if (status) writeStatus(to, status);
    }
  }
}

/** Which shards are missing. One whose record is unusable is marked as unfinished, so that it is run again. */
function review(place: OpenRun, source: Source, count: number, { tell }: Session) {
  const missing: number[] = [];
  let timedOut = false;
  for (const { index, count: other } of partsIn(place.folder)) {
    if (other !== count)
      tell("error", `Shard ${index}/${other} is from another split of the run, and is left out.`);
  }
  for (const part of allParts(count)) {
    const state = stateFolder(place.folder, part);
    const status = partStatus(place.folder, source, part);
    const { saved, faults } = findRecord<ShardRecord>(state, place);
    const doubled = saved && saved.record.part !== part.index - 1;
    if (doubled) {
      const problem = `this is a copy of shard ${saved.record.part + 1}, which would be doubled`;
      throw new InputError(problem, "Delete this folder, and run the shard again.", { file: state });
    }
    for (const { path, fault } of faults) tell("error", `${path} ${fault}, and is left out.`);
    timedOut ||= status?.ending === "time limit";
    if (hasEnded(status) && saved && faults.length === 0) continue;
    missing.push(part.index);
    if (status && hasEnded(status)) writeStatus(state, { ...status, ending: "interrupted", fraction: 0 });
  }
  return { missing, timedOut };
}

function* recordsOf(place: OpenRun, count: number): Generator<ShardRecord> {
  for (const part of allParts(count)) {
    const { saved } = findRecord<ShardRecord>(stateFolder(place.folder, part), place);
    if (saved) yield saved.record;
  }
}

/** Writes what unfinished shards add up to. Their units are independent, so that is a sound estimate. */
function publishSome(
  place: OpenRun,
  whole: Run,
  count: number,
  missing: readonly number[],
  session: Session,
  report?: boolean,
): Promise<Result> {
  const { folder, study, plan } = place;
  const lack = `Missing or unfinished: ${listed("shard", missing)} of ${count}. Submit the run again, or run each with --shard i/${count} and merge again.`;
  if (missing.length > 0) session.tell("warning", lack);
  const some = new Run(study, plan, pooled(recordsOf(place, count)));
  const best = some.units > whole.units ? some : whole;
  if (!best.hasPaths)
    throw new InputError("there is nothing to merge yet", "Run the shards first.", { file: folder });
  if (missing.length > 0) {
    best.lack = lack;
    return publish(place, best, "interrupted", session, report);
  }
  const ended = count > 0 || hasEnded(readStatus(place.state, goalOf(study)));
  return publish(place, best, ended ? "time limit" : "interrupted", session, report);
}

async function combine(place: OpenRun, source: Source, session: Session, report?: boolean): Promise<Result> {
  const { folder, study, plan } = place;
  const whole = resumeRun(place, session);
  const count = splitOf(folder) ?? 0;
  const { missing, timedOut } = review(place, source, count, session);
  if (whole.finished) return publish(place, whole, "finished", session, report);
  if (count === 0 || missing.length > 0 || timedOut)
    return publishSome(place, whole, count, missing, session, report);

  session.tell("note", `Merging ${count} shards.`);
  const merged = await mergeShards(study, plan, recordsOf(place, count), session.pool, session.signal);
  const run = merged.finished || merged.units > whole.units ? merged : whole;
  saveRun(place, run);
  const ending = run.finished
    ? "finished"
    : await sample(run, session, place.limit, () => saveRun(place, run));
  return publish(place, run, ending, session, report);
}

/** Combines the shards of a single run. With all of them there, the numbers are those of a run in one piece. */
export function mergeRun(source: Source, session: Session, { folder, others = [], report }: MergeOptions) {
  return located(source, () =>
    withOpenRun(source, session, { folder }, (place) => {
      for (const other of others) importShards(place, source, other, session);
      return combine(place, source, session, report);
    }),
  );
}
