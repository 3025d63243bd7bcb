import { sum } from "d3-array";
import { copyPath, drawByWeight, type Path, type PathSink, type Weighted } from "../analysis/path.ts";
import type { LogChance } from "../committor/committor.ts";
import type { Extent } from "../committor/grid/grid.ts";
import { opposite, REACTANT, SIDES, type Side, TARGET } from "../dynamics/system.ts";
import type { Random } from "../kernel/random.ts";
import { type Carried, guide } from "./guided-paths.ts";
import { stagesFrom } from "./interfaces.ts";
import type { Problem } from "./problem.ts";
import type { Residence } from "./steady-state/residence.ts";
import { makesRoundTrips, needsArrivals, type Observation, roundTrips, watch } from "./steady-state/watch.ts";
import type { ExcursionPlan, Route, Steering } from "./steering.ts";
import { type Following, follow, Transitions } from "./transitions.ts";
import type { Unit } from "./work-unit.ts";

/**
 * What the excursions from one core do in `residence.steps` steps after it. An excursion runs until it is in a core
 * again, and every transition on it counts, so nothing hangs on where the basins' edges lie.
 */
export interface ExcursionSums {
  readonly residence: Residence;
  /** Transitions out of the core's own basin, and back into it. */
  readonly leaving: number;
  readonly returning: number;
  /** Arrivals in the other core. */
  readonly crossing: number;
  /** Steps during which the other basin was the last visited. */
  readonly away: number;
  /** How many paths reached the other basin, and the steps that were spent on them. */
  readonly paths: number;
  readonly steps: number;
  /** Of guided paths: their weights by the exit from which they descend, and each exit's chance. */
  readonly families: readonly number[];
  readonly chances: Float64Array;
}

/** Shown how many trials got through each stage of forward flux. */
export type StageObserver = (stage: number, crossed: number) => void;

const ENTRIES = 1024;
/** The walkers per root that are followed to a core. A poor guide may have split each a thousandfold. */
const MOST_FOLLOWED = 4;

/** At most so many, with the same weight in all. */
function thinned(carried: readonly Carried[], count: number, random: Random): readonly Carried[] {
  if (carried.length <= count) return carried;
  const weight = sum(carried, (each) => each.weight) / count;
  return drawByWeight(carried, random, count).map((path) => ({ path, weight }));
}

/** The excursions of one work unit, from exits of its own. */
export class Excursions {
  private readonly problem: Problem;
  private readonly steering: Steering;
  private readonly unit: Unit;
  /** On round trips, the exits from the target come with those from the reactant. */
  private spare: Residence | undefined;
  /** By core: weighted states in which this unit's walkers have arrived there. */
  private readonly arrivals = SIDES.map(() => ({ states: [] as Float32Array[], weights: [] as number[] }));

  constructor(problem: Problem, steering: Steering, unit: Unit) {
    this.problem = problem;
    this.steering = steering;
    this.unit = unit;
  }

  plan(side: Side): ExcursionPlan {
    const plan = this.steering.excursions[side];
    if (!plan) throw new Error("No excursions from this basin were planned.");
    return plan;
  }

  /** A draw from the arrivals in a core, frame after frame. */
  entries(side: Side): Float32Array {
    const { states, weights } = this.arrivals[side];
    const drawn = states.length ? this.unit.random.resample(weights, ENTRIES) : [];
    const width = this.problem.system.state.length;
    const entries = new Float32Array(drawn.length * width);
    for (let k = 0; k < drawn.length; k++) entries.set(states[drawn[k]], k * width);
    return entries;
  }

  /** Direct simulation after one core. Where it matters, walkers come back as this unit's own have arrived. */
  watch(side: Side, time: number, observation: Observation): Residence[] {
    const { problem, unit, steering } = this;
    if (!needsArrivals(steering, side) || !steering.excursions[opposite(side)])
      return watch(problem, unit, steering, side, time, observation);
    const wanted = Math.min(4096, Math.max(128, time / steering.cores[side].residence));
    if (this.arrivals[side].states.length === 0) this.from(opposite(side), Math.ceil(wanted), () => {});
    return watch(problem, unit, steering, side, time, { ...observation, entries: this.entries(side) });
  }

  /** The exits in about so much time. */
  exits(side: Side, time: number): Residence {
    if (side === TARGET && this.spare?.exitWeights.length) return this.spare;
    const controls = this.steering.excursions[side]?.control;
    const seen = this.watch(side, time, { keepsExits: true, controls });
    if (side === REACTANT && makesRoundTrips(this.steering)) this.spare = seen[TARGET];
    return seen[side];
  }

  /** Takes weighted walkers from the exits to a goal, and from there by plain dynamics to a core. */
  private carry(
    from: Side,
    [goal, route]: [Extent, Route],
    [residence, size]: [Residence, number],
    following: Pick<Following, "sink" | "ended">,
    staged?: StageObserver,
  ) {
    const { problem, unit, steering } = this;
    const totals = new Transitions();
    const take = (carried: readonly Carried[], roots: number): void => {
      const followed = thinned(carried, MOST_FOLLOWED * roots, unit.random);
      const starts = followed.map(({ path, weight }) => ({ path, weight, side: from }));
      follow(problem, unit, { ...following, starts }, totals);
    };
    if ("logChance" in route) {
      const remaining = from === REACTANT && goal === "basin" ? steering.remaining : null;
      return {
        totals,
        ...guide(problem, unit, { from, goal, ...route, remaining }, [residence, size], take),
      };
    }
    const stages = stagesFrom(problem, steering, from, goal);
    let layer = stages.exits(residence);
    let weight = 1;
    for (const [stage, level] of [...route.levels, Infinity].entries()) {
      weight *= sum(layer.weights) / size;
      layer = stages.advance(unit, layer, size, level);
      staged?.(stage, layer.paths.length);
    }
    take(
      layer.paths.map((path) => ({ path, weight })),
      size,
    );
    return { totals, families: [], chances: new Float64Array() };
  }

  /** Samples the excursions from one core that reach the other basin. The sink takes their reactive paths. */
  from(side: Side, size: number, sink: PathSink, staged?: StageObserver): ExcursionSums {
    const { unit, steering } = this;
    const [{ levels, toCore, exitTime }, other] = [this.plan(side), opposite(side)];
    const residence = this.exits(side, size * exitTime);
    const before = unit.sums.steps;
    const route = levels ? { levels } : { logChance: steering.committors?.logChance[side] as LogChance };
    let crossing = 0;
    const ended: Following["ended"] = (core, state, weight) => {
      if (core !== other) return;
      crossing += weight;
      this.arrivals[other].states.push(state);
      this.arrivals[other].weights.push(weight);
    };
    const following = { sink, ended: toCore ? undefined : ended };
    const { totals, ...guided } = this.carry(side, ["basin", route], [residence, size], following, staged);
    if (toCore) this.carry(side, ["core", toCore], [residence, size], { sink() {}, ended });
    return {
      ...guided,
      residence,
      leaving: totals.transitions[side],
      returning: totals.transitions[other],
      crossing,
      away: totals.steps[other],
      paths: totals.paths[side],
      steps: unit.sums.steps - before,
    };
  }

  /** Reactive paths with interior frames, drawn from very nearly the right ensemble. */
  reactivePaths(count: number): Path[] {
    const { problem, unit, steering } = this;
    const paths: Weighted<Path>[] = [];
    const sink: PathSink = (path, weight) => path.steps > 1 && paths.push({ path: copyPath(path), weight });
    const plan = steering.excursions[REACTANT];
    for (let size = count; paths.length === 0; size *= 2) {
      if (size > 1000 * count) throw new Error("No reactive path was found to start from.");
      if (plan) this.from(REACTANT, Math.ceil((6 * size) / plan.paths), sink);
      else roundTrips(problem, unit, steering, 2 * size, sink);
    }
    return drawByWeight(paths, unit.random, count);
  }
}
