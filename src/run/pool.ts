import type { Ledger } from "../analysis/ledger.ts";
import type { Tally } from "../analysis/tally.ts";
import { InputError } from "../errors.ts";
import type { Plan } from "../simulation/plan.ts";
import type { Study } from "../study/study.ts";
import type { Held, Reply, Request, TaskName } from "./protocol.ts";
import type { TASKS } from "./tasks.ts";

/** A worker thread of Node or of a browser, which answers each request with `taskServer`'s reply. */
export interface Thread {
  post(request: Request): void;
  terminate(): void;
}

export type Spawn = (reply: (reply: Reply) => void) => Thread;

interface Job {
  readonly request: Request;
  /** For a unit or a new plan: its run, by which threads are reused. */
  readonly run?: Held;
  /** Called when it leaves the queue for a thread. */
  readonly onStart?: () => void;
  readonly settle: (reply: Reply) => void;
}

interface Slot {
  thread?: Thread;
  job?: Job;
  holds?: Held;
  timer?: ReturnType<typeof setTimeout>;
}

/** A thread keeps a plan that it has made. Of a revised one, it sends only the changes. */
function heldAfter({ request, run }: Job, value: unknown): Held | undefined {
  if (request.task === "firstPlan") return { study: request.study, plan: value as Plan };
  return run && request.task === "replan"
    ? { ...run, plan: { ...run.plan, ...(value as Partial<Plan>) } }
    : run;
}

/** A thread whose job is cancelled gets this many milliseconds to finish, since a new one starts cold. */
const GRACE = 250;

/** Runs tasks and work units on threads. A thread keeps to the run whose kernels it has compiled. */
export class Pool {
  /** The runs that are drawing on the pool now. */
  runs = 0;
  private readonly spawn: Spawn;
  private readonly slots: Slot[];
  private queue: Job[] = [];

  constructor(size: number, spawn: Spawn) {
    this.spawn = spawn;
    this.slots = Array.from({ length: size }, () => ({}));
  }

  get size(): number {
    return this.slots.length;
  }

  /** Starts the threads, so that they load while the first is at work. */
  warm(count = this.size): void {
    for (const slot of this.slots.slice(0, count)) this.threadOf(slot);
  }

  task<Name extends TaskName>(
    task: Name,
    study: Study,
    signal?: AbortSignal,
    onStart?: () => void,
  ): Promise<ReturnType<(typeof TASKS)[Name]>> {
    return this.submit({ task, study }, undefined, signal, onStart);
  }

  point<T>(point: unknown, signal?: AbortSignal): Promise<T> {
    return this.submit({ task: "point", point }, undefined, signal);
  }

  unit(study: Study, plan: Plan, index: number, signal?: AbortSignal, onStart?: () => void): Promise<Tally> {
    return this.submit({ task: "unit", index }, { study, plan }, signal, onStart);
  }

  replan(study: Study, plan: Plan, sums: Pick<Ledger, "batches">, signal?: AbortSignal): Promise<Plan> {
    return this.submit({ task: "replan", sums }, { study, plan }, signal);
  }

  /** Stops every thread. Jobs that are still open fail. */
  close(): void {
    const open = [...this.queue, ...this.slots.flatMap(({ job }) => job ?? [])];
    this.queue = [];
    for (const slot of this.slots) this.retire(slot);
    for (const job of open) job.settle({ failure: new Error("The pool was closed.") });
  }

  private submit<T>(
    request: Request,
    run: Job["run"],
    signal?: AbortSignal,
    onStart?: () => void,
  ): Promise<T> {
    return new Promise((resolve, reject) => {
      signal?.throwIfAborted();
      const cancel = (): void => {
        reject(signal?.reason);
        this.queue = this.queue.filter((waiting) => waiting !== job);
        const slot = this.slots.find((busy) => busy.job === job);
        if (!slot) return;
        slot.timer = setTimeout(() => {
          this.retire(slot);
          this.dispatch();
        }, GRACE);
      };
      const settle = (reply: Reply): void => {
        signal?.removeEventListener("abort", cancel);
        if ("value" in reply) resolve(reply.value as T);
        else if ("failure" in reply) reject(reply.failure);
        else reject(new InputError(reply.refusal.problem, reply.refusal.remedy, reply.refusal.place));
      };
      const job = { request, run, onStart, settle };
      signal?.addEventListener("abort", cancel, { once: true });
      this.queue.push(job);
      this.dispatch();
    });
  }

  private retire(slot: Slot): void {
    clearTimeout(slot.timer);
    slot.thread?.terminate();
    slot.thread = slot.job = slot.holds = undefined;
  }

  private threadOf(slot: Slot): Thread {
    if (slot.thread) return slot.thread;
    const thread = this.spawn((reply) => {
      if (slot.thread !== thread) return;
      const { job } = slot;
      clearTimeout(slot.timer);
      slot.job = undefined;
      if (job && "value" in reply) slot.holds = heldAfter(job, reply.value);
      const answer = job?.request.task === "replan" && "value" in reply ? { value: slot.holds?.plan } : reply;
      // After a failure the thread may be dead or confused.
      if ("failure" in reply) this.retire(slot);
      this.dispatch();
      job?.settle(answer);
    });
    slot.thread = thread;
    return thread;
  }

  /** Threads that hold a waiting job's run come first. */
  private dispatch(): void {
    const holds = ({ holds: held }: Slot, { run }: Job): boolean =>
      run !== undefined && run.plan === held?.plan && run.study === held.study;
    const isAwaited = (slot: Slot): number => Number(this.queue.some((job) => holds(slot, job)));
    for (const slot of this.slots.toSorted((a, b) => isAwaited(b) - isAwaited(a))) {
      if (slot.job || this.queue.length === 0) continue;
      const own = this.queue.findIndex((job) => holds(slot, job));
      const unclaimed = this.queue.findIndex((job) => !this.slots.some((other) => holds(other, job)));
      const [job] = this.queue.splice(own >= 0 ? own : Math.max(0, unclaimed), 1);
      const news = job.run && !holds(slot, job) ? { run: job.run } : {};
      slot.job = job;
      slot.holds = job.run;
      job.onStart?.();
      this.threadOf(slot).post({ ...job.request, ...news });
    }
  }
}
