import { type LearnedChance, logChanceAt } from "../../committor/committor.ts";
import { regionsOf } from "../../committor/ends.ts";
import { GRACE } from "../../committor/grid/deadline.ts";
import { features, TIME_LEFT } from "../../committor/learned/features.ts";
import { ARRIVED, FAILED, type Pairs } from "../../committor/learned/pairs.ts";
import { afterStep } from "../../dynamics/step.ts";
import { le, mul, or, sub, variable } from "../../expression/graph.ts";
import { Population } from "../population.ts";
import type { Problem } from "../problem.ts";
import { branch, isOutsideWindow, shiftedMove } from "../shifted-noise.ts";
import type { Unit } from "../work-unit.ts";

/** A walker is split no more once its root has had so many offspring. */
const MOST_OFFSPRING = 24;
/** An untrained network lets weights stray fast. */
const BLOCK = 8;

/** A walker stops every `interval` steps. It ends after `life` steps, or above the `highest` ln q. */
export interface Walk {
  readonly interval: number;
  readonly life: number;
  readonly highest: number;
}

/** What ends or interrupts a search: its deadline after so many steps, and resets. Without a `restart`, the first one ends it. */
export interface Clock {
  readonly steps: number;
  readonly stepsPerReset: number;
  readonly restart: (() => number[]) | null;
}

/** A walker as it was at its last stop. */
interface Walker {
  readonly family: { readonly index: number; offspring: number };
  /** Its row, which a root has yet to get; and its log weight there. */
  readonly row: number | null;
  readonly logWeight: number;
  /** Whether its next stop is a reset. */
  readonly resets: boolean;
}

/** Guided walkers that stop now and then, to leave the pairs of states that their network is trained on. */
export class PairWalkers {
  private readonly walkers: Population<Walker>;
  private readonly features: readonly Float32Array[];
  private readonly clock: Clock | undefined;

  constructor(problem: Problem, chance: LearnedChance, clock?: Clock) {
    const { system } = problem;
    const { move, next } = shiftedMove(problem, (state) => logChanceAt(system, chance, state));
    const [home, arrived] = regionsOf(system, chance);
    const timeLeft = variable(TIME_LEFT);
    const returned = clock ? le(timeLeft, -GRACE) : home;
    const shown = features(system, chance).map((graph, i) => [`feature ${i}`, graph] as const);
    const instrumentation = {
      next: { ...next, [TIME_LEFT]: sub(timeLeft, mul(system.stepFactor, 1 / (clock?.steps ?? Infinity))) },
      stop: afterStep(system, [or(returned, arrived)])[0],
      observed: { returned, arrived, logQ: logChanceAt(system, chance), ...Object.fromEntries(shown) },
    };
    this.walkers = new Population(problem, move, instrumentation, BLOCK);
    this.features = shown.map(([name]) => this.walkers.register(name));
    this.clock = clock;
  }

  /**
   * Follows a family from each root. Gives by root its yield: the sum of weight times q where its walkers ended, over
   * q at the root. That is 1 on average if the network is right.
   */
  follow(
    unit: Unit,
    roots: readonly Float32Array[],
    pairs: Pairs,
    { interval, life, highest }: Walk,
  ): Float64Array {
    const { walkers, clock } = this;
    const [logWeight, logQ, timeLeft] = ["logWeight", "logQ", TIME_LEFT].map((name) =>
      walkers.register(name),
    );
    const [returned, arrived] = ["returned", "arrived"].map((name) => walkers.flag(name));
    const yields = new Float64Array(roots.length);
    let launched = 0;

    /** Sets the next stop. They come closer together before a deadline, where the chance falls fast. */
    const schedule = (slot: number, { family, row }: Pick<Walker, "family" | "row">): void => {
      const steps = clock ? Math.min(interval, 2 + (timeLeft[slot] * clock.steps) / 3) : interval;
      const toReset = clock ? -clock.stepsPerReset * Math.log(unit.random.uniform()) : Infinity;
      walkers.allow(slot, Math.max(1, Math.ceil(Math.min(steps, toReset))));
      walkers.tags[slot] = { family, row, logWeight: logWeight[slot], resets: toReset < steps };
    };
    const review = (slot: number): number => {
      const { row, family, resets, logWeight: before } = walkers.tags[slot];
      const isDue = walkers.isDue(slot);
      if (arrived[slot] || returned[slot] || (isDue && resets && !clock?.restart)) {
        if (row !== null) pairs.add(row, arrived[slot] ? ARRIVED : FAILED, logWeight[slot] - before);
        if (arrived[slot]) yields[family.index] += Math.exp(logWeight[slot]);
        return 0;
      }
      if (isDue && resets && clock?.restart) {
        // The pair ends at the start.
        walkers.place(slot, clock.restart());
        walkers.observe(slot, slot + 1);
      }
      if (row === null) logWeight[slot] = -logQ[slot];
      const excess = logWeight[slot] + logQ[slot];
      if (!Number.isFinite(excess)) return 0;
      if (!isDue && !isOutsideWindow(excess)) return 1;
      const end = pairs.row(this.features.map((feature) => feature[slot]));
      if (row !== null) pairs.add(row, end, logWeight[slot] - before);
      if (row !== null && (walkers.walked[slot] > life || logQ[slot] > highest)) {
        yields[family.index] += Math.exp(excess);
        return 0;
      }
      const copies = isOutsideWindow(excess)
        ? branch(walkers, slot, logWeight, excess, family, MOST_OFFSPRING)
        : 1;
      schedule(slot, { family, row: end });
      return copies;
    };
    const launch = (): boolean => {
      if (launched === roots.length) return false;
      const root = roots[launched];
      const walker = { family: { index: launched++, offspring: 0 }, row: null, logWeight: 0, resets: false };
      timeLeft[walkers.add(walker, root, 0, 0)] = root[walkers.width] ?? 0;
      return true;
    };
    walkers.reload();
    walkers.run(unit, { launch, review, copied: (slot) => schedule(slot, walkers.tags[slot]) });
    return yields;
  }
}
