import { existsSync } from "node:fs";
import { join } from "node:path";
import { type Completion, completionOf, lastSubmission, unfinishedTasks } from "../cluster/completion.ts";
import { isActive, type Job, jobsNamed } from "../cluster/slurm.ts";
import { jobNames, taskLog } from "../cluster/slurm-script.ts";
import { pointLabel } from "../local/labels.ts";
import {
  hasOpenEvaluations,
  holdsOptimization,
  loadEvaluations,
  readOptimization,
} from "../optimize/folder.ts";
import { isMeasured } from "../optimize/question.ts";
import { describeValues } from "../optimize/space.ts";
import { FORMAT } from "../results/summary.ts";
import { SystemError } from "../storage/files.ts";
import { openFolder } from "../storage/folder.ts";
import { holdersOf, seemsAlive } from "../storage/lock.ts";
import { hasEnded } from "../storage/status-file.ts";

/** What `status --json` prints. */
export interface FolderStatus {
  readonly format: number;
  /** `unmerged`: all parts have ended, and only the merge is left. `stopped`: work is left, and nothing is at it. */
  readonly state: "finished" | "running" | "queued" | "unmerged" | "stopped";
  /** What `total` and `done` count. */
  readonly kind: Completion["kind"] | "evaluation";
  /** Null for an optimization that has not ended, since its budget is known only to its command line. So is `fraction`. */
  readonly total: number | null;
  readonly done: number;
  readonly fraction: number | null;
  readonly failures: readonly { readonly name: string; readonly error: string }[];
  /** Null if the folder was never submitted, or Slurm does not answer. */
  readonly slurm: {
    /** The number of tasks in each of Slurm's states. */
    readonly queue: Record<string, number>;
    /** Tasks that have left the queue with work undone, with their last state if Slurm still knows it. */
    readonly stopped: readonly {
      readonly task: number;
      readonly state: string | null;
      readonly log: string | null;
    }[];
    readonly merge: string | null;
  } | null;
}

function slurmStatus(folder: string, completion: Completion): FolderStatus["slurm"] {
  const submitted = lastSubmission(folder);
  if (!submitted) return null;
  const { array, merge } = jobNames(folder, submitted);
  let jobs: Job[];
  try {
    jobs = jobsNamed([array, merge], submitted.cluster);
  } catch (error) {
    if (error instanceof SystemError) return null;
    throw error;
  }
  const latest = new Map(jobs.filter(({ name }) => name === array).map((job) => [job.task, job]));
  const queue: Record<string, number> = {};
  for (const { state } of [...latest.values()].filter(isActive)) queue[state] = (queue[state] ?? 0) + 1;
  const stopped = unfinishedTasks(completion, submitted.tasks).flatMap((task) => {
    const [job, log] = [latest.get(task), join(folder, taskLog(task))];
    return job && isActive(job) ? [] : { task, state: job?.state ?? null, log: existsSync(log) ? log : null };
  });
  return {
    queue,
    stopped,
    merge: jobs.findLast((job) => job.name === merge && isActive(job))?.state ?? null,
  };
}

const isInUse = (folder: string): boolean => holdersOf(folder).some(seemsAlive);

function optimizationStatus(folder: string): FolderStatus {
  const [summary, running] = [readOptimization(folder), isInUse(folder)];
  const finished = summary && !summary.partial && !running && !hasOpenEvaluations(folder);
  const evaluations = finished
    ? [...summary.evaluations, ...summary.repeats]
    : loadEvaluations(folder, () => {}).map(({ evaluation }) => evaluation);
  return {
    format: FORMAT,
    state: finished ? "finished" : running ? "running" : "stopped",
    kind: "evaluation",
    total: finished ? evaluations.length : null,
    done: evaluations.length,
    fraction: finished ? 1 : null,
    failures: evaluations.flatMap((each) =>
      isMeasured(each)
        ? []
        : { name: `the evaluation at ${describeValues(each.parameters)}`, error: each.error },
    ),
    slurm: null,
  };
}

/** Reads a folder's progress and failures. It writes nothing, so it may be called while others are at work. */
export function folderStatus(folder: string): FolderStatus {
  if (holdsOptimization(folder)) return optimizationStatus(folder);
  const source = openFolder(folder);
  const completion = completionOf(folder, source);
  const { kind, statuses, published } = completion;
  const nameOf = (index: number): string => {
    if (kind === "point") return pointLabel(index, source.plan.points[index].parameters);
    return kind === "shard" ? `shard ${index + 1}` : "the run";
  };
  const failures = statuses.flatMap((status, index) =>
    status?.error ? { name: nameOf(index), error: status.error } : [],
  );
  const done = statuses.filter(hasEnded).length;
  const slurm = slurmStatus(folder, completion);
  const stateOf = (): FolderStatus["state"] => {
    if (slurm?.queue.RUNNING || isInUse(folder)) return "running";
    if (slurm && (slurm.merge || Object.keys(slurm.queue).length > 0)) return "queued";
    if (published) return "finished";
    return kind !== "run" && done + failures.length === statuses.length && done > 0 ? "unmerged" : "stopped";
  };
  const work = statuses.reduce((sum, status) => sum + (hasEnded(status) ? 1 : (status?.fraction ?? 0)), 0);
  const total = statuses.length;
  return { format: FORMAT, state: stateOf(), kind, total, done, fraction: work / total, failures, slurm };
}
