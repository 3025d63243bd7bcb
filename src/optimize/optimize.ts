import { existsSync, rmSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../errors.ts";
import { NO_PROGRESS, type Session } from "../local/session.ts";
import { releaseFolder } from "../storage/empty-folder.ts";
import { removeDrafts, writeJson, writeWhole } from "../storage/files.ts";
import { EULER_NOTE, goalOf } from "../storage/folder.ts";
import { SUMMARY } from "../storage/folder-layout.ts";
import { type Source, studyOf, textOf, withSampling } from "../storage/load-study.ts";
import { withLock } from "../storage/lock.ts";
import { removeReport } from "../storage/outputs.ts";
import { isContinuum } from "../study/continuum-limit.ts";
import { canonical } from "../study/identity.ts";
import { trialRunner } from "./evaluations.ts";
import {
  admitOptimization,
  claimOptimization,
  dropOpenEvaluations,
  holdsOptimization,
  loadEvaluations,
  readOptimization,
} from "./folder.ts";
import { runLoop } from "./loop.ts";
import { valuesOf } from "./optimum.ts";
import { type Evaluation, isMeasured } from "./question.ts";
import { evaluationsCsv } from "./report/csv.ts";
import { type OptimizationStudy, safeStep, sourceAt } from "./study.ts";
import { type OptimizationSummary, summarizeOptimization } from "./summary.ts";

const OPTIMUM = "optimum.toml";

/**
 * The saved evaluations that still count. Under a new goal those of the first stage do, with their own errors, but not
 * its failures, which a longer time limit may mend.
 */
function resume(folder: string, source: Source, { tell }: Session): Evaluation[] {
  const goal = canonical(goalOf(studyOf(source)));
  const saved = loadEvaluations(folder, tell);
  const kept = saved.filter(
    (each) =>
      (each.evaluation.stage === "search" && isMeasured(each.evaluation)) || canonical(each.goal) === goal,
  );
  if (kept.length > 0) tell("note", `Resuming from ${kept.length} saved evaluations.`);
  if (kept.some((each) => canonical(each.goal) !== goal)) {
    tell(
      "note",
      "Some were made to another goal. The new one holds for the repeats and any more --evaluations.",
    );
  }
  return kept.map(({ evaluation }) => evaluation);
}

function writeOptimization(folder: string, summary: OptimizationSummary, source: Source): void {
  const { optimum, seed } = summary;
  writeWhole(join(folder, "evaluations.csv"), evaluationsCsv(summary));
  if (optimum) writeWhole(join(folder, OPTIMUM), textOf(sourceAt(source, valuesOf(optimum), seed)));
  else rmSync(join(folder, OPTIMUM), { force: true });
  writeJson(join(folder, SUMMARY), summary);
  removeReport(folder);
  if (!summary.partial) dropOpenEvaluations(folder);
}

/** Makes the report of an optimization from its summary.json. */
export async function writeOptimizationReport(folder: string, signal?: AbortSignal): Promise<void> {
  const summary = readOptimization(folder);
  if (!summary) {
    const problem = `there is no whole ${SUMMARY} here`;
    throw new InputError(problem, "Run the optimization on this folder again.", { file: folder });
  }
  const [{ optimizationReport }, { titleAndStudy, saveReport }] = await Promise.all([
    import("./report/report.ts"),
    import("../storage/reports.ts"),
  ]);
  await saveReport(folder, optimizationReport({ ...titleAndStudy(folder), summary }), signal);
}

/** Runs an optimization in its folder, or goes on with it. If every evaluation fails, it throws the first one's error. */
export async function optimize(
  study: OptimizationStudy,
  session: Session,
  { out: folder, report = true }: { readonly out: string; readonly report?: boolean },
): Promise<OptimizationSummary> {
  const { question, note } = study;
  const { signal, tell, onProgress } = session;
  const existed = existsSync(folder);
  const stored = admitOptimization(folder, study);
  onProgress(NO_PROGRESS);
  const { sampling } = studyOf(study.source);
  const dt = stored?.dt ?? (await safeStep(study, session));
  const continuum = stored?.continuum ?? isContinuum(sampling);
  const isChosen = sampling.dt === undefined;
  // With the step filled in, the study would otherwise mean an Euler chain.
  const source = isChosen ? withSampling(study.source, { dt, continuum }) : study.source;
  if (continuum !== isContinuum(sampling)) tell("note", EULER_NOTE);
  if (note) tell("note", note);
  if (sampling.method !== "grid")
    tell(
      "note",
      `Every evaluation ${continuum ? "takes the limit dt -> 0 from" : "uses"} dt = ${dt}, ${isChosen ? "which is safe over the whole range" : "the study's"}.`,
    );

  return withLock(folder, "all", { signal, onWait: (text) => tell("note", text) }, async (lock) => {
    // Another process may have had it in between.
    admitOptimization(folder, study);
    const isNew = !holdsOptimization(folder);
    removeDrafts(folder);
    claimOptimization(folder, question, source, isChosen ? dt : undefined);
    const { evaluate, failures } = trialRunner({ question, source }, session, folder, lock);
    const findings = await runLoop(question, evaluate, resume(folder, source, session));
    lock.confirm();

    const [first] = findings.evaluations;
    if (!first) signal?.throwIfAborted();
    if (isNew && !findings.partial && !isMeasured(first) && !findings.evaluations.some(isMeasured)) {
      releaseFolder(folder, existed);
      const failure = failures.get(first.seed) ?? new InputError("every evaluation failed", first.error);
      throw failure instanceof InputError ? source.plan.locate(failure) : failure;
    }
    onProgress({ ...NO_PROGRESS, phase: "writing", fraction: 1 });
    const summary = summarizeOptimization(
      question,
      { method: studyOf(source).sampling.method, dt },
      findings,
    );
    writeOptimization(folder, summary, source);
    if (report && !signal?.aborted) await writeOptimizationReport(folder, signal);
    return summary;
  });
}
