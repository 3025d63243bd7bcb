import type { Ledger } from "../analysis/ledger.ts";
import type { Tally } from "../analysis/tally.ts";
import type { Progress } from "../questions/assess.ts";
import type { Ending } from "../questions/summarize.ts";
import type { Plan } from "../simulation/plan.ts";
import type { Study } from "../study/study.ts";
import type { Pool } from "./pool.ts";

/** Something that takes units in order until it has enough: a run, or a shard of one. */
export interface Account {
  readonly study: Study;
  readonly plan: Plan;
  readonly finished: boolean;
  /** How many it has taken. */
  readonly units: number;
  /** The index of the n-th that it takes. */
  indexOf(nth: number): number;
  add(tally: Tally): void;
  /** What the next plan is made from, and the way to take that up. */
  readonly sums: Pick<Ledger, "batches">;
  adopt(plan: Plan): void;
  readonly progress: Progress;
}

export interface DriveOptions {
  /** Ends the run as "interrupted". What was entered stays. */
  readonly signal?: AbortSignal;
  /** Seconds. It does not end a run that has no unit yet. */
  readonly timeLimit?: number;
  /** Called when a thread takes up the first unit of all. */
  readonly onStart?: () => void;
  /** Called after each unit is entered. */
  readonly onUnit?: () => void;
}

/** The longest that a timer can wait, in milliseconds. */
export const LONGEST_TIMER = 2 ** 31 - 1;

/** A further thread costs about a second to warm up. So one works alone for so many milliseconds, or while no more are left. */
const ALONE = 1200;

/** Feeds an account from a pool. Units are made ahead but entered in order, so threads do not change the numbers. */
export async function drive(
  account: Account,
  pool: Pool,
  { signal, timeLimit, onStart, onUnit }: DriveOptions = {},
): Promise<Ending> {
  const ahead: { tally: Promise<Tally>; cancel: AbortController }[] = [];
  let ending = (signal?.aborted ? "interrupted" : undefined) as Ending | undefined;
  const [stopped, began] = [new AbortController(), performance.now()];
  let isLong = false;
  const cancelAll = (): void => {
    stopped.abort();
    for (const { cancel } of ahead) cancel.abort();
  };
  const stop = (why: Ending): void => {
    ending = why;
    if (why === "interrupted" || account.units > 0) cancelAll();
  };
  const interrupt = (): void => stop("interrupted");
  const timer = setTimeout(() => stop("time limit"), Math.min(LONGEST_TIMER, 1000 * (timeLimit ?? Infinity)));
  if (timeLimit === undefined) clearTimeout(timer);
  signal?.addEventListener("abort", interrupt);
  pool.runs++;
  try {
    while (!account.finished && (!ending || (ending === "time limit" && account.units === 0))) {
      if (account.units === account.plan.until) {
        const plan = await pool
          .replan(account.study, account.plan, account.sums, stopped.signal)
          .catch((error) => {
            if (!stopped.signal.aborted) throw error;
          });
        if (!plan) break;
        account.adopt(plan);
        onUnit?.();
        continue;
      }
      const elapsed = performance.now() - began;
      isLong ||=
        account.units > 0 && elapsed > ALONE && elapsed * (1 / account.progress.fraction - 1) > ALONE;
      const wanted = isLong ? 1 + Math.ceil((2 * pool.size) / pool.runs) : 1;
      while (ahead.length < Math.min(wanted, account.plan.until - account.units)) {
        const cancel = new AbortController();
        const tally = pool.unit(
          account.study,
          account.plan,
          account.indexOf(account.units + ahead.length),
          cancel.signal,
          account.units + ahead.length === 0 ? onStart : undefined,
        );
        // A unit that is never awaited must not count as an unhandled failure.
        tally.catch(() => {});
        ahead.push({ tally, cancel });
      }
      const { tally, cancel } = ahead[0];
      try {
        account.add(await tally);
      } catch (error) {
        if (cancel.signal.aborted) break;
        throw error;
      }
      ahead.shift();
      onUnit?.();
    }
    return account.finished ? "finished" : (ending ?? "interrupted");
  } finally {
    pool.runs--;
    clearTimeout(timer);
    signal?.removeEventListener("abort", interrupt);
    cancelAll();
  }
}
