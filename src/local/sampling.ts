import { askedBy } from "../questions/registry.ts";
import type { Ending } from "../questions/summarize.ts";
import { formatCount } from "../report/format.ts";
import { inWords } from "../results/notes.ts";
import type { Account } from "../run/dispatch.ts";
import type { TimeLimit } from "../run/time-limit.ts";
import type { Plan } from "../simulation/plan.ts";
import type { Study } from "../study/study.ts";
import { NO_PROGRESS, type Progress, type Session } from "./session.ts";

/** In milliseconds. */
const SAVE_EVERY = 2000;
const SHOW_EVERY = 100;
/** On a slow disk, saves are spaced so that they take at most this share of the time. */
const SAVING_SHARE = 0.05;

export function setUp(study: Study, { pool, signal, onProgress }: Session, limit: TimeLimit): Promise<Plan> {
  onProgress(NO_PROGRESS);
  return limit.setUp(study, pool, signal);
}

export function progressOf(account: Account, phase: Progress["phase"]): Progress {
  if (account.units === 0) return { ...NO_PROGRESS, phase };
  const { fraction, precision, paths, waitingFor } = account.progress;
  return {
    phase,
    fraction: account.finished ? 1 : fraction,
    precision: Number.isFinite(precision) ? precision : null,
    paths,
    points: null,
    ...(waitingFor && !account.finished && { waitingFor }),
  };
}

function announce(account: Account, { tell }: Session): void {
  const { method, reason, warnings, survey } = account.plan;
  if (!askedBy(account.study).ends.regions) {
    const [reactant, target] = survey.formulas;
    tell("note", `No basins are given, so reactant = "${reactant}" and target = "${target}".`);
  }
  if (reason) tell("note", `The method is ${method}. ${reason}`);
  for (const warning of warnings) tell("warning", inWords(warning));
  if (account.units === 0) return;
  const saved = `${formatCount(account.progress.paths)} saved ${method === "tps" ? "moves" : "paths"}`;
  tell("note", account.finished ? `The ${saved} already meet the goal.` : `Resuming from ${saved}.`);
}

/** Feeds a run or a shard until it ends. `save` is called every few seconds, and last of all. */
export async function sample(
  account: Account,
  session: Session,
  limit: TimeLimit,
  save = (): void => {},
): Promise<Ending> {
  const { pool, signal, onProgress } = session;
  announce(account, session);
  onProgress(progressOf(account, "sampling"));
  let [saved, nextSave, nextShow] = [account.units, performance.now() + SAVE_EVERY, 0];
  const saveNow = (): void => {
    if (saved === account.units) return;
    const start = performance.now();
    saved = account.units;
    save();
    nextSave = start + Math.max(SAVE_EVERY, (performance.now() - start) / SAVING_SHARE);
  };
  const onUnit = (): void => {
    const now = performance.now();
    if (now >= nextSave) saveNow();
    if (now < nextShow) return;
    nextShow = now + SHOW_EVERY;
    onProgress(progressOf(account, "sampling"));
  };
  try {
    return await limit.drive(account, pool, { signal, onUnit });
  } finally {
    saveNow();
  }
}
