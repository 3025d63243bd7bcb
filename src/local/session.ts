import { setMaxListeners } from "node:events";
import { availableParallelism } from "node:os";
import { InputError } from "../errors.ts";
import { Pool } from "../run/pool.ts";
import type { Tell } from "../storage/messages.ts";
import { threadsThatFit } from "./address-space.ts";
import { spawnThread } from "./threads.ts";

/** Where a run or a sweep stands. */
export interface Progress {
  readonly phase: "set-up" | "sampling" | "writing";
  /** About how much of the sampling is done, from 0 to 1. */
  readonly fraction: number;
  /** The relative standard error so far; of a sweep, the worst among the points in hand. Null until there is one. */
  readonly precision: number | null;
  readonly paths: number;
  /** What keeps a single run going, in words: the quantity that is least precise, or a test that is yet to pass. */
  readonly waitingFor?: string;
  /** Null without a sweep. */
  readonly points: { readonly done: number; readonly total: number } | null;
}

/** What every piece of one command's work shares. */
export interface Session {
  readonly pool: Pool;
  readonly signal?: AbortSignal;
  readonly tell: Tell;
  readonly onProgress: (progress: Progress) => void;
}

export const NO_PROGRESS: Progress = {
  phase: "set-up",
  fraction: 0,
  precision: null,
  paths: 0,
  points: null,
};

const MOST_THREADS = 1024;

/** The cores that this process may run on. A Slurm job that is not bound to its cores sees them all, so its grant counts too. */
export function defaultThreads(
  env: Record<string, string | undefined> = process.env,
  cores = availableParallelism(),
): number {
  const granted = [env.SLURM_CPUS_PER_TASK, env.SLURM_CPUS_ON_NODE].map(Number).find((cpus) => cpus >= 1);
  return Math.min(MOST_THREADS, cores, Math.floor(granted ?? cores));
}

export async function withSession<T>(
  options: Partial<Omit<Session, "pool">> & { readonly threads?: number },
  work: (session: Session) => Promise<T>,
): Promise<T> {
  const { threads = defaultThreads(), signal, tell = () => {}, onProgress = () => {} } = options;
  if (!Number.isInteger(threads) || threads < 1 || threads > MOST_THREADS) {
    throw new InputError(`cannot be ${threads}`, `Give a whole number from 1 to ${MOST_THREADS}.`, {
      key: "threads",
    });
  }
  const fitting = Math.min(threads, threadsThatFit());
  if (fitting < threads) tell("note", `ulimit -v leaves room for only ${fitting} of ${threads} threads.`);
  const pool = new Pool(fitting, spawnThread);
  // A signal of our own, which any number of points may listen to.
  const own = new AbortController();
  setMaxListeners(0, own.signal);
  const relay = (): void => own.abort(signal?.reason);
  signal?.addEventListener("abort", relay);
  try {
    signal?.throwIfAborted();
    return await work({ pool, signal: own.signal, tell, onProgress });
  } finally {
    signal?.removeEventListener("abort", relay);
    pool.close();
  }
}
