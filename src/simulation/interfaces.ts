import { kindOf } from "../committor/committor.ts";
import type { Extent } from "../committor/grid/grid.ts";
import { forwardMove } from "../dynamics/step.ts";
import type { Side } from "../dynamics/system.ts";
import { InputError } from "../errors.ts";
import { le, max, variable } from "../expression/graph.ts";
import { exitStep, type Lineage, LineageWalkers } from "./lineage.ts";
import { type OrderParameter, orderParameter } from "./order-parameter.ts";
import type { Problem } from "./problem.ts";
import type { Steering } from "./setup.ts";
import type { Residence } from "./steady-state/residence.ts";
import { driveQueue } from "./walker-queue.ts";
import type { Unit } from "./work-unit.ts";

/** Interfaces are placed so that about this share of the trials gets from one to the next. */
const CROSSING = 0.25;
const [PILOT_TRIALS, MOST_INTERFACES] = [500, 300];

interface Trial {
  /** It got to the level, or to the other basin, which lies beyond every level. */
  readonly succeeded: boolean;
  readonly peak: number;
}

/** Forward shots from one interface to the next. */
export class Stages {
  private readonly walkers: LineageWalkers;

  constructor(problem: Problem, from: Side, end: Extent, { level }: OrderParameter) {
    const [goal, peak] = ["goal", "peak"].map(variable);
    this.walkers = new LineageWalkers(problem, from, end, forwardMove(problem.system), {
      next: { goal, peak: max(peak, level) },
      stop: le(goal, level),
    });
  }

  get width(): number {
    return this.walkers.width;
  }

  exits(residence: Residence): Lineage[] {
    return residence.exitLanes.map((_, i) => exitStep(residence, i, this.width));
  }

  /** Shoots from states drawn evenly from `starts`. One that is already past the goal succeeds at once. */
  shoot(
    unit: Unit,
    starts: readonly Lineage[],
    trials: number,
    goal: number,
    ended: (trial: Trial, path: () => Lineage) => void,
  ): void {
    if (starts.length === 0) return;
    const { walkers } = this;
    const [goals, peak] = [walkers.register("goal"), walkers.register("peak")];
    const drawn = unit.random.resample(new Float32Array(starts.length).fill(1), trials);
    const waiting = Array.from(drawn, (i) => starts[i]).reverse();
    driveQueue(walkers, unit, waiting, {
      launch(lane, start) {
        goals[lane] = goal;
        peak[lane] = -Infinity;
        walkers.launchLineage(lane, start);
      },
      stopped(lane) {
        ended({ succeeded: !walkers.returned[lane], peak: peak[lane] }, () => walkers.lineage(lane));
        return false;
      },
      length: walkers.length,
    });
  }

  /** The trials that succeed. */
  advance(unit: Unit, starts: readonly Lineage[], trials: number, goal: number): Lineage[] {
    const crossed: Lineage[] = [];
    this.shoot(unit, starts, trials, goal, ({ succeeded }, path) => succeeded && crossed.push(path()));
    return crossed;
  }

  /** Places each interface at a quantile of how far trials from the last one get. */
  place(unit: Unit, residence: Residence): number[] {
    const levels: number[] = [];
    for (let starts = this.exits(residence); starts.length > 0 && levels.length < MOST_INTERFACES; ) {
      const peaks: number[] = [];
      this.shoot(unit, starts, PILOT_TRIALS, Infinity, ({ succeeded, peak }) =>
        peaks.push(succeeded ? Infinity : peak),
      );
      const last = levels.at(-1) ?? -Infinity;
      const further = peaks.filter((peak) => peak > last).sort((a, b) => b - a || 0);
      // A last stage that is a little harder than the others is cheaper than one more stage.
      const enough = further[Math.floor(0.6 * CROSSING * further.length)] === Infinity;
      if (enough && levels.length > 0) return levels;
      const next = further.slice(Math.floor(CROSSING * further.length)).find(Number.isFinite);
      if (next === undefined) return levels;
      levels.push(next);
      starts = this.advance(unit, starts, PILOT_TRIALS, next);
    }
    throw new InputError(
      "following the order parameter upwards does not lead to the other basin",
      "Choose one that grows along the way, or leave it out to use the committor.",
      { key: "sampling.order_parameter" },
    );
  }
}

/** The way to a core goes on where the committor has reached 1, so it cannot be laid on that. */
export function stagesFrom(
  problem: Problem,
  steering: Pick<Steering, "committors">,
  side: Side,
  end: Extent = "basin",
): Stages {
  const committors = end === "basin" ? steering.committors : null;
  return problem.once(
    `stages ${side} ${end} ${kindOf(committors?.logChance[side])}`,
    () => new Stages(problem, side, end, orderParameter(problem, side, committors)),
  );
}
