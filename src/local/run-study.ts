import { InputError } from "../errors.ts";
import type { Ending } from "../questions/summarize.ts";
import type { Result } from "../results/result.ts";
import { Run, type RunRecord } from "../run/run.ts";
import { TimeLimit } from "../run/time-limit.ts";
import { resumeRecord } from "../storage/checkpoint/checkpoint.ts";
import { located, type Source, studyOf } from "../storage/load-study.ts";
import { writePaths } from "../storage/outputs.ts";
import type { Study } from "../study/study.ts";
import { type OpenRun, withOpenRun } from "./open-run.ts";
import { progressOf, sample, setUp } from "./sampling.ts";
import type { Session } from "./session.ts";
import { saveResult, saveRun } from "./store-run.ts";

/** Where results go. */
export interface Output {
  /** The output folder. Running a study again on its folder resumes. Without one, nothing is written. */
  readonly out?: string;
  /** Whether to make report.html and its figures. The default is true. */
  readonly report?: boolean;
}

/** The result of a run that has ended. An interrupted one without any path has none, and throws the signal's reason. */
export function resultOf(run: Run, ending: Ending, { signal }: Session): Result {
  if (run.hasPaths) return run.result(ending);
  signal?.throwIfAborted();
  const [key, remedy] =
    ending === "time limit"
      ? ["sampling.time_limit", "Raise time_limit."]
      : ["sampling.method", "Try another method, or raise max_path_steps."];
  throw new InputError("the run ended without a single path", remedy, { key });
}

export const resumeRun = (place: OpenRun, { tell }: Session): Run =>
  new Run(place.study, place.plan, resumeRecord<RunRecord>(place.state, place, tell));

export async function storeResult(
  place: OpenRun,
  run: Run,
  ending: Ending,
  session: Session,
): Promise<Result> {
  session.onProgress(progressOf(run, "writing"));
  const result = resultOf(run, ending, session);
  await saveResult(place, run, ending, result);
  return result;
}

/** Writes all of a single run's files. After an interrupt there is no time for the report. */
export async function publish(place: OpenRun, run: Run, ending: Ending, session: Session, report = true) {
  const result = await storeResult(place, run, ending, session);
  writePaths(place.folder, result);
  if (report && !session.signal?.aborted) {
    const { writeReport } = await import("../storage/reports.ts");
    await writeReport(place.folder, session.signal, result);
  }
  return result;
}

/** Sets a study up and samples it, without a folder. */
export async function sampleInMemory(study: Study, session: Session) {
  const limit = new TimeLimit(study);
  const run = new Run(study, await setUp(study, session, limit));
  return { run, ending: await sample(run, session, limit) };
}

/** Runs a study without a sweep to its goal, or until the session's signal aborts. */
export function runStudy(source: Source, session: Session, { out, report }: Output = {}): Promise<Result> {
  return located(source, async () => {
    if (out === undefined) {
      const { run, ending } = await sampleInMemory(studyOf(source), session);
      return resultOf(run, ending, session);
    }
    return withOpenRun(source, session, { folder: out }, async (place) => {
      const run = resumeRun(place, session);
      const ending = await sample(run, session, place.limit, () => saveRun(place, run));
      return publish(place, run, ending, session, report);
    });
  });
}
