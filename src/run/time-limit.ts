import { InputError } from "../errors.ts";
import type { Ending } from "../questions/summarize.ts";
import type { Plan } from "../simulation/plan.ts";
import type { Study } from "../study/study.ts";
import { type Account, type DriveOptions, drive, LONGEST_TIMER } from "./dispatch.ts";
import type { Pool } from "./pool.ts";

/** Holds a run to its `time_limit`, set-up included. The clock is outside the threads, whose work stays pure. */

/** A run has nothing to show before its first unit, so a shorter limit is overrun up to here to get that. */
export const LEAST_SECONDS = 10;

/** The time of one run, point or shard. A wait for a lock, or for a thread to set it up, is not counted. */
export class TimeLimit {
  private readonly seconds: number | undefined;
  private spent = 0;

  constructor({ sampling }: Study) {
    this.seconds = sampling.time_limit;
  }

  async setUp(study: Study, pool: Pool, signal?: AbortSignal): Promise<Plan> {
    const watch = this.watch("the set-up", signal);
    try {
      return await pool.task("firstPlan", study, watch.signal, watch.start);
    } finally {
      this.spent += watch.stop();
    }
  }

  /** Samples for the time that is left. */
  async drive(account: Account, pool: Pool, { signal, onUnit }: DriveOptions = {}): Promise<Ending> {
    const timeLimit = this.seconds === undefined ? undefined : Math.max(0, this.seconds - this.spent);
    if (account.units > 0) return drive(account, pool, { signal, timeLimit, onUnit });
    const watch = this.watch("the first work unit", signal);
    try {
      const ending = await drive(account, pool, {
        signal: watch.signal,
        timeLimit,
        onStart: watch.start,
        onUnit() {
          watch.stop();
          onUnit?.();
        },
      });
      if (!signal?.aborted) watch.signal.throwIfAborted();
      return ending;
    } finally {
      watch.stop();
    }
  }

  /** A signal that also aborts, with an error, if `work` outlasts the limit. `stop` gives the seconds since `start`. */
  private watch(work: string, signal?: AbortSignal) {
    const most = Math.max(LEAST_SECONDS, this.seconds ?? Infinity);
    const overdue = new AbortController();
    const expire = (): void => {
      const problem = `${work} had not ended after ${most} seconds, so there are no results yet`;
      const remedy = `Run it again with a time_limit well above ${most}, or without one.`;
      overdue.abort(new InputError(problem, remedy, { key: "sampling.time_limit" }));
    };
    let started: number | undefined;
    let timer: ReturnType<typeof setTimeout> | undefined;
    return {
      start: (): void => {
        started = performance.now();
        if (most < Infinity) timer = setTimeout(expire, Math.min(LONGEST_TIMER, 1000 * (most - this.spent)));
      },
      signal: AbortSignal.any([overdue.signal, ...(signal ? [signal] : [])]),
      stop(): number {
        clearTimeout(timer);
        return started === undefined ? 0 : (performance.now() - started) / 1000;
      },
    };
  }
}
