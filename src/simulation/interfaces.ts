import type { Extent } from "../committor/grid/grid.ts";
import { afterStep, forwardMove } from "../dynamics/step.ts";
import type { Side } from "../dynamics/system.ts";
import { InputError } from "../errors.ts";
import { le, max, variable } from "../expression/graph.ts";
import { ExcursionWalkers } from "./excursion-walkers.ts";
import type { Lineage } from "./lineage.ts";
import { type OrderParameter, orderParameter } from "./order-parameter.ts";
import type { Problem } from "./problem.ts";
import type { Residence } from "./steady-state/residence.ts";
import type { Steering } from "./steering.ts";
import type { Unit } from "./work-unit.ts";

/** Interfaces are placed so that about this share of the trials gets from one to the next. */
const CROSSING = 0.25;
const [PLACING_TRIALS, MOST_INTERFACES] = [500, 300];
const BLOCK = 16;

/** The paths that have reached an interface, with their weights. */
export interface Layer {
  readonly paths: readonly Lineage[];
  readonly weights: readonly number[];
}

export const evenLayer = (paths: readonly Lineage[]): Layer => ({ paths, weights: paths.map(() => 1) });

/** Takes a trial that has ended. It succeeded if it got to the level, or to the other basin, which lies beyond every level. */
type TrialObserver = (succeeded: boolean, peak: number, path: () => Lineage) => void;

/** Forward shots from one interface to the next. */
export class Stages {
  readonly walkers: ExcursionWalkers<null>;

  constructor(problem: Problem, from: Side, end: Extent, { level }: OrderParameter) {
    const [[reached], goal] = [afterStep(problem.system, [level]), variable("goal")];
    const next = { goal, peak: max(variable("peak"), reached) };
    const own = { next, stop: le(goal, reached), observed: { level } };
    this.walkers = new ExcursionWalkers(problem, from, end, forwardMove(problem.system), own, BLOCK);
  }

  exits(residence: Residence): Layer {
    const { exitWeights: weights } = residence;
    return { paths: weights.map((_, i) => residence.exit(i, this.walkers.width)), weights };
  }

  /** Shoots from states drawn from a layer. One that is already past the goal succeeds at once. */
  shoot(unit: Unit, { paths, weights }: Layer, trials: number, goal: number, ended: TrialObserver): void {
    const { walkers } = this;
    const [goals, peak, level] = ["goal", "peak", "level"].map((name) => walkers.register(name));
    const waiting = paths.length ? [...unit.random.resample(weights, trials)] : [];
    walkers.run(unit, {
      launch() {
        const start = waiting.pop();
        if (start === undefined) return false;
        goals[walkers.resume(null, paths[start])] = goal;
        return true;
      },
      review(slot) {
        if (walkers.walked[slot] === 0) peak[slot] = level[slot];
        if (walkers.isOverdue(unit, slot)) return 0;
        if (walkers.returned[slot] || walkers.arrived[slot] || peak[slot] >= goals[slot]) {
          ended(!walkers.returned[slot], peak[slot], () => walkers.pathOf(slot));
          return 0;
        }
        walkers.pathOf(slot);
        return 1;
      },
    });
  }

  /** The trials that succeed. */
  advance(unit: Unit, layer: Layer, trials: number, goal: number): Layer {
    const crossed: Lineage[] = [];
    this.shoot(unit, layer, trials, goal, (succeeded, _, path) => succeeded && crossed.push(path()));
    return evenLayer(crossed);
  }

  /** Places each interface at a quantile of how far trials from the last one get. */
  place(unit: Unit, residence: Residence): number[] {
    const levels: number[] = [];
    for (let layer = this.exits(residence); layer.paths.length > 0 && levels.length < MOST_INTERFACES; ) {
      const peaks: number[] = [];
      this.shoot(unit, layer, PLACING_TRIALS, Infinity, (succeeded, peak) =>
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
      layer = this.advance(unit, layer, PLACING_TRIALS, next);
    }
    throw new InputError(
      "following the order parameter upwards does not lead to the other basin",
      this.walkers.problem.study.sampling.order_parameter
        ? "Choose one that grows along the way, or leave it out to use the committor."
        : "Check that the particle can get there. For one transition, give an order_parameter that grows along the way.",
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
  const build = (): Stages => new Stages(problem, side, end, orderParameter(problem, side, committors));
  return problem.once(`stages ${side} ${end}`, build, committors?.logChance[side]);
}
