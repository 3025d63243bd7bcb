import { rmSync } from "node:fs";
import { InputError } from "../errors.ts";
import { concurrently } from "../local/concurrently.ts";
import { withOpenRun } from "../local/open-run.ts";
import { resultOf, resumeRun } from "../local/run-study.ts";
import { sample } from "../local/sampling.ts";
import { NO_PROGRESS, type Session } from "../local/session.ts";
import { saveRun, summaryOf } from "../local/store-run.ts";
import type { Summary } from "../results/summary.ts";
import { SystemError } from "../storage/files.ts";
import { conflicts, goalOf, isOutputFolder } from "../storage/folder.ts";
import { type Source, studyOf } from "../storage/load-study.ts";
import type { Lock } from "../storage/lock.ts";
import { failedStatus } from "../storage/status-file.ts";
import { runningFolder, saveEvaluation } from "./folder.ts";
import { type Evaluate, REPEATS } from "./loop.ts";
import { type Evaluation, isMeasured, type Outcome, outcomeOf, type Trial } from "./question.ts";
import { describeValues } from "./space.ts";
import { type OptimizationStudy, sourceAt } from "./study.ts";

/** Runs the evaluations of an optimization. */

/** A run with a checkpoint but no files of results. Undefined if it was interrupted. */
function summarizeRun(point: Source, session: Session, folder: string): Promise<Summary | undefined> {
  // An optimization that was stopped with another budget or goal may have had this evaluation elsewhere.
  if (isOutputFolder(folder) && conflicts(folder, point).length > 0) rmSync(folder, { recursive: true });
  return withOpenRun(point, session, { folder }, async (place) => {
    const run = resumeRun(place, session);
    const ending = await sample(run, session, place.limit, () => saveRun(place, run));
    if (ending === "interrupted") return undefined;
    return summaryOf(run, ending) ?? resultOf(run, ending, session).summary;
  });
}

/** Its `evaluate` makes as many runs at once as there are threads, and saves each as it ends. */
export function trialRunner(
  { question, source }: OptimizationStudy,
  session: Session,
  folder: string,
  lock: Lock,
) {
  const goal = goalOf(studyOf(source));
  const total = question.budget + REPEATS;
  const failures = new Map<number, unknown>();

  let done = 0;
  const inHand = new Map<Trial, number>();
  const show = (trial: Trial, share: number): void => {
    inHand.set(trial, share);
    const fraction = [...inHand.values()].reduce((sum, each) => sum + each, done) / total;
    session.onProgress({ ...NO_PROGRESS, phase: "sampling", fraction, points: { done, total } });
  };

  const attempt = async (trial: Trial, own: Session): Promise<Outcome | undefined> => {
    const running = runningFolder(folder, trial.seed);
    try {
      const point = sourceAt(source, trial.parameters, trial.seed);
      const summary = await summarizeRun(point, own, running);
      return summary && outcomeOf(question.objective, summary);
    } catch (failure) {
      if (own.signal?.aborted) return undefined;
      const ofFolder = failure instanceof InputError && failure.place.file?.startsWith(running);
      if (ofFolder || failure instanceof SystemError) throw failure;
      failures.set(trial.seed, failure);
      return { error: `${failedStatus(goal, failure).error}` };
    } finally {
      inHand.delete(trial);
    }
  };

  const evaluate: Evaluate = async (trials) => {
    const ended: Evaluation[] = [];
    if (trials.length > 0) done = trials[0].index + (trials[0].stage === "repeat" ? question.budget : 0);
    await concurrently(trials, session, async (trial, quiet) => {
      const outcome = await attempt(trial, { ...quiet, onProgress: ({ fraction }) => show(trial, fraction) });
      if (!outcome) return;
      const evaluation = { ...trial, ...outcome };
      lock.confirm();
      saveEvaluation(folder, evaluation, goal);
      ended.push(evaluation);
      done++;
      if (!isMeasured(evaluation)) {
        session.tell("note", `The evaluation at ${describeValues(trial.parameters)} failed.`);
      }
    });
    return ended;
  };
  /** `failures` holds what was thrown, by the evaluation's seed. */
  return { evaluate, failures };
}
