import { existsSync } from "node:fs";
import type { Result } from "../results/result.ts";
import type { Summary } from "../results/summary.ts";
import { releaseFolder } from "../storage/empty-folder.ts";
import { asMeantIn, claim, isOutputFolder } from "../storage/folder.ts";
import { type Part, pointFolder, pointsOf } from "../storage/folder-layout.ts";
import type { Source } from "../storage/load-study.ts";
import type { Lock } from "../storage/lock.ts";
import { readResult, type SweepResult, writeSweep } from "../storage/outputs.ts";
import { hasEnded, type Status } from "../storage/status-file.ts";
import { concurrently } from "./concurrently.ts";
import { pointLabel } from "./labels.ts";
import { inFolder } from "./open-run.ts";
import type { Output } from "./run-study.ts";
import { NO_PROGRESS, type Progress, type Session } from "./session.ts";
import { pointStatus, runPoint, sweepResult } from "./sweep-point.ts";

export interface SweepOutput<S extends Summary = Summary> extends Output {
  /** Gets the whole result of each point that ends or has ended, with the point's index. None is kept otherwise. */
  readonly onResult?: (result: Result<S>, index: number) => void;
}

/** Adds up the progress of the points in hand. */
function gauge(statuses: readonly (Status | undefined)[], total: number, { onProgress }: Session) {
  const inHand = new Map<number, Progress>();
  let [done, paths] = [
    statuses.length,
    statuses.reduce((sum, status) => sum + (status?.summary?.paths ?? 0), 0),
  ];
  const show = (): void => {
    const open = [...inHand.values()];
    const errors = open.flatMap(({ precision }) => precision ?? []);
    onProgress({
      phase: "sampling",
      fraction: open.reduce((sum, { fraction }) => sum + fraction, done) / total,
      precision: errors.length > 0 ? Math.max(...errors) : null,
      paths: open.reduce((sum, progress) => sum + progress.paths, paths),
      points: { done, total },
    });
  };
  return {
    update(index: number, progress: Progress): void {
      inHand.set(index, progress);
      show();
    },
    finish(index: number, status: Status): void {
      inHand.delete(index);
      done++;
      paths += status.summary?.paths ?? 0;
      show();
    },
  };
}

/** Runs those of a sweep's points that fall to `part` and have not ended, as many at once as there are threads. */
async function runPoints(source: Source, session: Session, output: SweepOutput, lock?: Lock, part?: Part) {
  const { out, onResult } = output;
  const { points } = source.plan;
  const own = pointsOf(points.length, part);
  const statuses: (Status | undefined)[] = [];
  if (out !== undefined) for (const index of own) statuses[index] = pointStatus(out, source, index);
  // Points that a time limit ended get more time only once all the others have had theirs.
  const again = !part && own.every((index) => (statuses[index]?.ending ?? "interrupted") !== "interrupted");
  const isDue = (index: number) =>
    again ? statuses[index]?.ending !== "finished" : !hasEnded(statuses[index]);
  const [due, kept] = [own.filter(isDue), own.filter((index) => !isDue(index))];
  if (kept.length > 0) session.tell("note", `${kept.length} of ${own.length} points are already done.`);
  if (out !== undefined && onResult) {
    for (const index of kept) onResult(await readResult(pointFolder(out, index)), index);
  }

  const progress = gauge(
    kept.map((index) => statuses[index]),
    own.length,
    session,
  );
  const failures = new Map<number, unknown>();
  let waiting = due.length;
  await concurrently(due, session, async (index, quiet) => {
    lock?.confirm();
    const onProgress = (now: Progress) => progress.update(index, now);
    const options = { out, alone: --waiting >= session.pool.size, keepResult: onResult !== undefined };
    const { status, result, failure } = await runPoint(source, index, { ...quiet, onProgress }, options);
    statuses[index] = status ?? statuses[index];
    if (!status || status.ending === "interrupted") return;
    progress.finish(index, status);
    if (result) onResult?.(result, index);
    if (status.ending !== "failed") return;
    failures.set(index, failure);
    session.tell("error", `${pointLabel(index, points[index].parameters)} failed: ${status.error}`);
  });
  return { statuses, own, refusal: failures.size === own.length ? failures.get(own[0]) : undefined };
}

/** Writes a sweep's summary, table and report. */
export async function publishSweep(folder: string, sweep: SweepResult, session: Session, report = true) {
  const total = sweep.points.length;
  session.onProgress({ ...NO_PROGRESS, phase: "writing", fraction: 1, points: { done: total, total } });
  writeSweep(folder, sweep);
  if (report && !session.signal?.aborted) {
    const { writeReport } = await import("../storage/reports.ts");
    await writeReport(folder, session.signal);
  }
}

/** Runs every point of a sweep. If all of them fail, it throws the first one's error and leaves no folder. */
export async function runSweep(
  given: Source,
  session: Session,
  output: SweepOutput = {},
): Promise<SweepResult> {
  const { out: folder, report } = output;
  const source = folder === undefined ? given : asMeantIn(folder, given, session.tell);
  if (folder === undefined) {
    const { statuses, refusal } = await runPoints(source, session, output);
    if (refusal) throw refusal;
    return sweepResult(source, statuses);
  }
  const existed = existsSync(folder);
  return inFolder(source, session, { folder }, async (lock) => {
    const isNew = !isOutputFolder(folder);
    claim(folder, source);
    const { statuses, refusal } = await runPoints(source, session, output, lock);
    lock.confirm();
    if (refusal && isNew) releaseFolder(folder, existed);
    if (refusal) throw refusal;
    const sweep = sweepResult(source, statuses);
    await publishSweep(folder, sweep, session, report);
    return sweep;
  });
}

/** Runs one shard's points, and gives their statuses. The summary and the report are left to the merge. */
export function runSweepPart(given: Source, session: Session, folder: string, part: Part) {
  const source = asMeantIn(folder, given, session.tell);
  return inFolder(source, session, { folder, part }, async (lock) => {
    claim(folder, source);
    const { statuses, own } = await runPoints(source, session, { out: folder }, lock, part);
    return own.map((index) => statuses[index]);
  });
}
