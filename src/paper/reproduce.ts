import { existsSync } from "node:fs";
import { join } from "node:path";
import { runWhole } from "../cluster/finish-shards.ts";
import { concurrently } from "../local/concurrently.ts";
import { NO_PROGRESS, type Session } from "../local/session.ts";
import type { SampledResult } from "../results/result.ts";
import { FORMAT } from "../results/summary.ts";
import { holdsNothing, occupied } from "../storage/empty-folder.ts";
import { writeJson } from "../storage/files.ts";
import { admit, goalOf, requireWritable } from "../storage/folder.ts";
import { CHECKPOINT, RESULTS, SUMMARY, stateFolder } from "../storage/folder-layout.ts";
import { openStudy, studyOf } from "../storage/load-study.ts";
import { withLock } from "../storage/lock.ts";
import { readResult, removeReport } from "../storage/outputs.ts";
import { readStatus } from "../storage/status-file.ts";
import { type Case, studyFor } from "./cases.ts";
import { casesOf, judge, type Reproduction } from "./judge.ts";
import type { Topic } from "./topic.ts";

export interface ReproduceOptions {
  readonly out: string;
  /** The paper's million paths in each run. */
  readonly full: boolean;
  readonly report: boolean;
}

const RUNS = "runs";
/** Says that a folder is one of `reproduce`. */
const MARK = join(CHECKPOINT, "reproduce.json");

function requireRoom(folder: string): void {
  requireWritable(folder);
  if (holdsNothing(folder) || existsSync(join(folder, MARK))) return;
  throw occupied(folder, "earlier reproduction");
}

/** Runs a case in its own folder, or reads what it found before. */
async function obtain(one: Case, session: Session, { out, full }: ReproduceOptions): Promise<SampledResult> {
  const [source, folder] = [openStudy(studyFor(one, full)), join(out, RUNS, one.name)];
  admit(folder, source);
  const status = readStatus(stateFolder(folder), goalOf(studyOf(source)));
  const isDone = status?.ending === "finished" && existsSync(join(folder, RESULTS));
  // Every case names a method that samples.
  return (await (isDone
    ? readResult(folder)
    : runWhole(source, session, { out: folder, report: false }))) as SampledResult;
}

/** Roughly how long a case takes, so that the time left means something. */
const effort = ({ goal, swimmer }: Case): number => (goal.precision ? 12 : swimmer.v === 0 ? 2 : 1);

/** Runs as many cases at once as there are threads. After an interrupt it gives those that had ended. */
async function runCases(cases: readonly Case[], session: Session, options: ReproduceOptions) {
  const [results, fractions] = [new Map<string, SampledResult>(), new Map<Case, number>()];
  const whole = cases.reduce((sum, one) => sum + effort(one), 0);
  const advance = (one: Case, fraction: number): void => {
    fractions.set(one, fraction);
    session.onProgress({
      ...NO_PROGRESS,
      phase: "sampling",
      fraction: [...fractions].reduce((sum, [other, part]) => sum + part * effort(other), 0) / whole,
      points: { done: results.size, total: cases.length },
    });
  };
  await concurrently(cases, session, async (one, quiet) => {
    const own: Session = {
      ...quiet,
      tell: (kind, text) => quiet.tell(kind, `${one.name}: ${text}`),
      onProgress: ({ fraction }) => advance(one, fraction),
    };
    const result = await obtain(one, own, options);
    if (result.summary.partial) return;
    results.set(one.name, result);
    advance(one, 1);
  });
  return results;
}

/** Runs the topics' studies, and writes the verdicts and the report. An interrupt leaves earlier ones as they are. */
export function reproduce(
  topics: readonly Topic[],
  session: Session,
  options: ReproduceOptions,
): Promise<Reproduction> {
  const { out, full, report } = options;
  const { signal, tell } = session;
  requireRoom(out);
  return withLock(out, "all", { signal, onWait: (text) => tell("note", text) }, async (lock) => {
    writeJson(join(out, MARK), { format: FORMAT });
    const results = await runCases(casesOf(topics), session, options);
    const reproduction = judge(topics, results, full);
    if (reproduction.partial) return reproduction;
    session.onProgress({ ...NO_PROGRESS, phase: "writing", fraction: 1 });
    lock.confirm();
    writeJson(join(out, SUMMARY), reproduction);
    removeReport(out);
    if (report) {
      const [{ paperReport }, { saveReport }] = await Promise.all([
        import("./report.ts"),
        import("../storage/reports.ts"),
      ]);
      await saveReport(out, paperReport(topics, results, reproduction), signal);
    }
    return reproduction;
  });
}
