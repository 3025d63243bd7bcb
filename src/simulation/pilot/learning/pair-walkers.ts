import { type LearnedChance, logChanceAt } from "../../../committor/committor.ts";
import { regionsOf } from "../../../committor/ends.ts";
import { GRACE } from "../../../committor/grid/deadline.ts";
import { features, TIME_LEFT } from "../../../committor/learned/features.ts";
import { ARRIVED, FAILED, type Pairs } from "../../../committor/learned/pairs.ts";
import { le, or, sub, variable } from "../../../expression/graph.ts";
import { LANES } from "../../../kernel/layout.ts";
import type { Problem } from "../../problem.ts";
import { branch, shiftedMove, weightWindow } from "../../shifted-noise.ts";
import { driveQueue } from "../../walker-queue.ts";
import { Walkers } from "../../walkers.ts";
import type { Unit } from "../../work-unit.ts";

/** A walker is split no more once its root has had so many offspring. */
const MOST_OFFSPRING = 24;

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

interface Walker {
  readonly state: Float32Array;
  readonly family: { readonly index: number; offspring: number };
  /** Its latest row, which a root has yet to get, and its log weight there. */
  row: number | null;
  logWeight: number;
  /** The ln(weight times q) that it is held near. */
  readonly level: number;
  steps: number;
}

/** Guided walkers that stop now and then, to leave the pairs of states that their network is trained on. */
export class PairWalkers {
  private readonly walkers: Walkers;
  private readonly inputs: number;
  private readonly clock: Clock | undefined;

  constructor(problem: Problem, chance: LearnedChance, clock?: Clock) {
    const { system } = problem;
    const logQ = logChanceAt(system, chance);
    const { move, gain } = shiftedMove(problem, logQ, (state) => logChanceAt(system, chance, state));
    const { next, stop } = weightWindow(gain, logQ);
    const [home, arrived] = regionsOf(system, chance);
    const timeLeft = variable(TIME_LEFT);
    const returned = clock ? le(timeLeft, -GRACE) : home;
    const left = sub(variable("left"), 1);
    const extras = [timeLeft, ...features(system, chance)];
    this.walkers = new Walkers(problem, move, {
      next: {
        ...next,
        returned,
        arrived,
        left,
        strayed: stop,
        [TIME_LEFT]: sub(timeLeft, 1 / (clock?.steps ?? Infinity)),
      },
      stop: or(or(returned, arrived), or(stop, le(left, 0))),
      extras,
    });
    this.walkers.history = () => 0;
    this.clock = clock;
    this.inputs = chance.network.centre.length;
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
    const width = walkers.state.length;
    const [logWeight, level, logWeightHere, excess, left, timeLeft] = [
      "logWeight",
      "level",
      "logWeightHere",
      "excess",
      "left",
      TIME_LEFT,
    ].map((name) => walkers.register(name));
    const [returned, arrived, strayed] = ["returned", "arrived", "strayed"].map((name) => walkers.flag(name));
    const yields = new Float64Array(roots.length);
    const waiting = roots.map(
      (state, index): Walker => ({
        state,
        family: { index, offspring: 0 },
        row: null,
        logWeight: 0,
        level: 0,
        steps: 0,
      }),
    );
    const resets = new Array<boolean>(LANES);

    /** Sets the lane's next stop. They come closer together before a deadline, where the chance falls fast. */
    const wind = (lane: number): void => {
      const steps = clock ? Math.min(interval, 2 + (timeLeft[lane] * clock.steps) / 3) : interval;
      const toReset = clock ? -clock.stepsPerReset * Math.log(unit.random.uniform()) : Infinity;
      [left[lane], resets[lane]] = [Math.min(steps, toReset), toReset < steps];
    };

    const launch = (lane: number, walker: Walker): void => {
      logWeight[lane] = walker.logWeight;
      level[lane] = walker.level;
      [timeLeft[lane], left[lane], resets[lane]] = [walker.state[width] ?? 0, 0, false];
      if (walker.row !== null) wind(lane);
      walkers.launchFrom(lane, walker.state, 0);
    };
    const stopped = (lane: number, walker: Walker): boolean => {
      const { row, family } = walker;
      const here = logWeightHere[lane];
      const isReset = resets[lane] && left[lane] <= 0;
      if (arrived[lane] || returned[lane] || (isReset && !clock?.restart)) {
        if (row !== null) pairs.add(row, arrived[lane] ? ARRIVED : FAILED, here - walker.logWeight);
        if (arrived[lane]) yields[family.index] += Math.exp(here);
        return false;
      }
      if (isReset && clock?.restart) {
        // The pair ends at the start, on the first frame there.
        walker.steps += walkers.age(lane);
        [logWeight[lane], left[lane], resets[lane]] = [here, 0, false];
        walkers.halt(lane);
        walkers.launchFrom(lane, clock.restart(), 0);
        return true;
      }
      if (!Number.isFinite(excess[lane])) return false;
      const state = walkers.frames(lane, 1);
      const end = pairs.row(state, walkers.width - this.inputs);
      if (row === null) {
        waiting.push({ ...walker, row: end, logWeight: -excess[lane] });
        return false;
      }
      pairs.add(row, end, here - walker.logWeight);
      const steps = walker.steps + walkers.age(lane);
      if (steps > life || level[lane] + excess[lane] - here > highest) {
        yields[family.index] += Math.exp(level[lane] + excess[lane]);
        return false;
      }
      if (!strayed[lane]) {
        [walker.row, walker.logWeight] = [end, here];
        wind(lane);
        return true;
      }
      const { copies, less } = branch(excess[lane], family, unit.random, MOST_OFFSPRING);
      for (let i = 0; i < copies; i++)
        waiting.push({
          state,
          family,
          row: end,
          logWeight: here - less,
          level: level[lane] + excess[lane] - less,
          steps,
        });
      return false;
    };

    walkers.reload();
    driveQueue(walkers, unit, waiting, { launch, stopped });
    return yields;
  }
}
