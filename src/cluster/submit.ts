import { join } from "node:path";
import { InputError } from "../errors.ts";
import { firstPlan } from "../questions/registry.ts";
import { SystemError, writeWhole } from "../storage/files.ts";
import { admit, asMeantIn, claim, isOutputFolder } from "../storage/folder.ts";
import { SLURM } from "../storage/folder-layout.ts";
import { isSweep, located, type Source } from "../storage/load-study.ts";
import { withLock } from "../storage/lock.ts";
import type { Tell } from "../storage/messages.ts";
import { completionOf, lastSubmission, noteSubmission, unfinishedTasks } from "./completion.ts";
import { withOwnOptions } from "./sbatch-options.ts";
import { requireSplit, splitOf } from "./shards.ts";
import { shellWord } from "./shell.ts";
import { isActive, type Job, type JobScript, jobsNamed, largestArray, sbatch, scancel } from "./slurm.ts";
import { arrayScript, jobNames, mergeScript, type Resources } from "./slurm-script.ts";

export interface SubmitOptions extends Resources {
  readonly out: string;
  readonly tasks?: number;
  readonly report: boolean;
}

/** What is to be submitted. */
export interface Submission {
  readonly count: number;
  /** Those of the `count` tasks that are neither done nor in the queue. */
  readonly tasks: readonly number[];
  /** Earlier tasks and merges that are still in the queue. */
  readonly queued: readonly Job[];
  readonly merges: readonly Job[];
  /** Whether all is done, the merge included. */
  readonly complete: boolean;
}

/** Many sites allow a user 100 jobs, and the merge is one of them. */
const SWEEP_TASKS = 99;
const RUN_TASKS = 10;

/** The folder's jobs that are still in the queue. */
function activeJobs(folder: string): Pick<Submission, "queued" | "merges"> {
  const earlier = lastSubmission(folder);
  const { array, merge } = jobNames(folder, earlier ?? {});
  const jobs = jobsNamed([array, merge], earlier?.cluster).filter(isActive);
  return {
    queued: jobs.filter(({ name }) => name === array),
    merges: jobs.filter(({ name }) => name === merge),
  };
}

/** New tasks join those in the queue, since one merge must find them all and wait for them. */
function joining(options: SubmitOptions, queued: readonly Job[], tell: Tell): SubmitOptions {
  if (queued.length === 0) return options;
  const { name, cluster } = lastSubmission(options.out) ?? {};
  if ((options.name ?? name) !== name || (options.cluster ?? cluster) !== cluster)
    tell("note", "Earlier tasks are still in the queue, so the jobs keep their name and their cluster.");
  return { ...options, name, cluster };
}

/** What Slurm has to say to a submission. */
function askSlurm(asked: SubmitOptions, tell: Tell) {
  const jobs = activeJobs(asked.out);
  const options = joining(asked, jobs.queued, tell);
  return { ...jobs, options, largest: largestArray(options.cluster) };
}

function countTasks(
  source: Source,
  { out, tasks }: SubmitOptions,
  largest: number,
  busy: boolean,
  tell: Tell,
) {
  const earlier = lastSubmission(out)?.tasks;
  const usual = isSweep(source) ? SWEEP_TASKS : RUN_TASKS;
  const wanted = Math.min(
    tasks ?? splitOf(out) ?? earlier ?? usual,
    isSweep(source) ? source.plan.points.length : Infinity,
  );
  const count = Math.min(wanted, largest);
  if (count < wanted)
    tell(
      "note",
      `This cluster's arrays hold at most ${largest} tasks, so the work is split into ${largest}.`,
    );
  requireSplit(out, count);
  if (busy && count !== (earlier ?? count)) {
    const problem = `an array of ${earlier} tasks is still at work here`;
    throw new InputError(problem, "Leave out --tasks, or wait for it.", { file: out });
  }
  return count;
}

function planSubmission(
  source: Source,
  { options, largest, queued, merges }: ReturnType<typeof askSlurm>,
  tell: Tell,
): Submission {
  const count = countTasks(source, options, largest, queued.length > 0, tell);
  const completion = completionOf(options.out, source);
  const taken = new Set(queued.map(({ task }) => task));
  const open = unfinishedTasks(completion, count);
  return {
    count,
    tasks: open.filter((task) => !taken.has(task)),
    queued,
    merges,
    complete: open.length === 0 && completion.published,
  };
}

/** Refuses now what every task would refuse after its wait. Of a sweep, one sound point in three will do. */
async function refuseEarly(source: Source, folder: string): Promise<void> {
  admit(folder, source);
  if (isOutputFolder(folder)) return;
  const { points } = source.plan;
  const refusals: unknown[] = [];
  for (const index of new Set([0, points.length >> 1, points.length - 1])) {
    try {
      await located(source, () => firstPlan(points[index].study));
      return;
    } catch (error) {
      refusals.push(error);
    }
  }
  throw refusals[0];
}

const arraysOf = ({ queued }: Submission): string[] => [...new Set(queued.map(({ id }) => id))];

/** The scripts that `submit` would send. It writes nothing, and works without Slurm too. */
export async function dryRun(given: Source, flags: SubmitOptions, tell: Tell): Promise<JobScript[]> {
  const { out, report } = flags;
  let slurm: ReturnType<typeof askSlurm> = {
    options: withOwnOptions(flags),
    largest: Infinity,
    queued: [],
    merges: [],
  };
  const source = asMeantIn(out, given, tell);
  await refuseEarly(source, out);
  try {
    slurm = askSlurm(slurm.options, tell);
  } catch (error) {
    if (!(error instanceof SystemError)) throw error;
    tell("note", "Slurm does not answer here, so its limits and its queue are not taken into account.");
  }
  const [plan, { options }] = [planSubmission(source, slurm, tell), slurm];
  if (plan.complete) return [];
  if (plan.tasks.length === 0) return [mergeScript(out, options, arraysOf(plan), report)];
  const merge = mergeScript(out, options, [...arraysOf(plan), "ARRAY_JOB_ID"], report);
  return [arrayScript(out, options, plan.tasks, plan.count), merge];
}

const mergeRefused = (folder: string, arrays: readonly string[], { message }: SystemError): SystemError =>
  new SystemError(
    `job array ${arrays.join(", ")} is queued, but its merge was refused: ${message}\n` +
      `When it has ended, submit again or run: activepaths merge ${shellWord(folder)}`,
  );

/** Sends a plan's jobs, and gives their ids. */
function sendJobs(plan: Submission, given: SubmitOptions): { array?: string; merge: string } {
  const { out, report } = given;
  let options = given;
  const send = (file: string, script: JobScript): string => {
    writeWhole(join(out, SLURM, file), script.text);
    // Of several clusters Slurm chooses one, and a job can wait only for jobs of its own.
    const { id, cluster = options.cluster } = sbatch(script, out);
    options = { ...options, cluster };
    noteSubmission(out, plan.count, options);
    return id;
  };
  noteSubmission(out, plan.count, options);
  const { tasks, count } = plan;
  const array = tasks.length > 0 ? send("array.sh", arrayScript(out, options, tasks, count)) : undefined;
  const after = [...arraysOf(plan), ...(array ? [array] : [])];
  try {
    return { array, merge: send("merge.sh", mergeScript(out, options, after, report)) };
  } catch (error) {
    throw error instanceof SystemError && after.length > 0 ? mergeRefused(out, after, error) : error;
  }
}

/** Submits what is missing as a job array, and a merge to follow it. */
export async function submit(given: Source, flags: SubmitOptions, tell: Tell) {
  const asked = withOwnOptions(flags);
  const { out } = asked;
  const source = asMeantIn(out, given, tell);
  await refuseEarly(source, out);
  // Without Slurm, this fails before the lock has made a folder.
  if (!isOutputFolder(out)) largestArray(asked.cluster);
  return withLock(out, "submit", { onWait: (text) => tell("note", text) }, async () => {
    admit(out, source);
    const slurm = askSlurm(asked, tell);
    const plan = planSubmission(source, slurm, tell);
    if (plan.complete) return { plan, array: undefined, merge: undefined };
    claim(out, source);
    // An earlier merge would not wait for the new tasks, and would lock them out.
    scancel(
      plan.merges.map(({ id }) => id),
      lastSubmission(out)?.cluster,
    );
    return { plan, ...sendJobs(plan, slurm.options) };
  });
}
