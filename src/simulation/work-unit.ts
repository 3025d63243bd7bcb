import type { PathSink } from "../analysis/path.ts";
import { count, type Sums } from "../analysis/tally.ts";
import type { Random } from "../kernel/random.ts";
import type { Plan } from "./plan.ts";
import type { Problem } from "./problem.ts";

/** The random stream and the running sums of one piece of work. Its `setupSteps` are those that enter no result. */
export class Unit {
  readonly sums: Sums = { steps: 0, setupSteps: 0 };
  readonly random: Random;
  /** Before the first round, a study is refused rather than have path after path followed to the length cap. */
  readonly isTrial: boolean;

  constructor(random: Random, isTrial = false) {
    this.random = random;
    this.isTrial = isTrial;
  }

  count(name: string, value = 1): void {
    count(this.sums, name, value);
  }

  /** Does work that enters no result. */
  discarding<T>(work: () => T): T {
    const counted = this.sums.steps - this.sums.setupSteps;
    const result = work();
    this.sums.setupSteps = this.sums.steps - counted;
    return result;
  }
}

/** One work unit, as a sampler sees it. */
export interface Work<P extends Plan = Plan> {
  readonly problem: Problem;
  readonly plan: P;
  readonly unit: Unit;
  readonly index: number;
  /** In the sampler's own measure: cycles, moves per chain, roots or trials. */
  readonly size: number;
  readonly sink: PathSink;
  /** Whether it is the repeat at a longer step. */
  readonly isRepeat?: boolean;
}
