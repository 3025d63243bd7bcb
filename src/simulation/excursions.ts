import { sum } from "d3-array";
import { copyPath, type Path, type PathSink, Scratch } from "../analysis/path.ts";
import type { Committors, LogChance } from "../committor/committor.ts";
import type { Extent } from "../committor/grid/grid.ts";
import { opposite, REACTANT, type Side, TARGET } from "../dynamics/system.ts";
import type { Random } from "../kernel/random.ts";
import { guide } from "./importance-sampling.ts";
import { stagesFrom } from "./interfaces.ts";
import { type Lineage, lastFrame, wholePath } from "./lineage.ts";
import type { Problem } from "./problem.ts";
import type { ExcursionPlan, Route, Steering } from "./setup.ts";
import type { Residence } from "./steady-state/residence.ts";
import { makesRoundTrips, needsArrivals, type Observation, roundTrips, watch } from "./steady-state/watch.ts";
import { follow, noTransitions } from "./transitions.ts";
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
  /** How many walkers reached the other basin, and their weights by the exit from which they descend. */
  readonly walkers: number;
  readonly families: readonly number[];
}

/** Shown the walkers that got through each stage of forward flux. */
export type StageObserver = (stage: number, crossed: readonly Lineage[]) => void;

const ENTRIES = 1024;
/** The walkers per root that are followed beyond the other basin. A poor guide may have split each a thousandfold. */
const MOST_FOLLOWED = 4;

interface Arrival {
  readonly state: Float32Array;
  readonly side: Side;
  readonly weight: number;
}

/** At most so many, with the same weight in all. */
function thinned(starts: readonly Arrival[], count: number, random: Random): readonly Arrival[] {
  if (starts.length <= count) return starts;
  const weights = starts.map(({ weight }) => weight);
  const weight = sum(weights) / count;
  return Array.from(random.resample(weights, count), (i) => ({ ...starts[i], weight }));
}

/** The excursions of one work unit, from exits of its own. */
export class Excursions {
  private readonly problem: Problem;
  private readonly steering: Steering;
  private readonly unit: Unit;
  /** On round trips, the exits from the target come with those from the reactant. */
  private spare: Residence | undefined;
  /** By core: weighted states in which this unit's walkers have arrived there. */
  private readonly arrivals = [REACTANT, TARGET].map(() => ({
    states: [] as Float32Array[],
    weights: [] as number[],
  }));

  constructor(problem: Problem, steering: Steering, unit: Unit) {
    this.problem = problem;
    this.steering = steering;
    this.unit = unit;
  }

  plan(side: Side): ExcursionPlan {
    const plan = this.steering.plans[side];
    if (!plan) throw new Error("The set-up planned no excursions from this basin.");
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
    if (!needsArrivals(steering, side) || !steering.plans[opposite(side)])
      return watch(problem, unit, steering, side, time, observation);
    const wanted = Math.min(4096, Math.max(128, time / steering.cores[side].residence));
    if (this.arrivals[side].states.length === 0) this.from(opposite(side), Math.ceil(wanted), () => {});
    return watch(problem, unit, steering, side, time, { ...observation, entries: this.entries(side) });
  }

  /** The exits that a number of roots or trials calls for. */
  exits(side: Side, size: number): Residence {
    return this.exitsIn(side, size * this.plan(side).exitTime);
  }

  /** The exits in about so much time. */
  exitsIn(side: Side, time: number): Residence {
    if (side === TARGET && this.spare?.exitLanes.length) return this.spare;
    const exitStrides = this.steering.cores.map(({ exitStride }) => exitStride);
    const controls = this.steering.plans[side]?.control;
    const seen = this.unit.aside(() => this.watch(side, time, { exitStrides, controls }));
    if (side === REACTANT && makesRoundTrips(this.steering)) this.spare = seen[TARGET];
    return seen[side];
  }

  /** Takes weighted walkers from the exits to a goal. Their weights add up to the exits that would get there unaided. */
  private carry(
    from: Side,
    [goal, route]: [Extent, Route],
    [residence, size]: [Residence, number],
    arrive: (lineage: Lineage, weight: number) => void,
    staged?: StageObserver,
  ): number[] {
    const { problem, unit, steering } = this;
    if ("logChance" in route) {
      const remaining = from === REACTANT && goal === "basin" ? steering.remaining : null;
      return guide(problem, unit, { from, goal, ...route, remaining }, residence, size, arrive);
    }
    const stages = stagesFrom(problem, steering, from, goal);
    let starts = stages.exits(residence);
    let weight = residence.exitStride;
    for (const [stage, level] of [...route.levels, Infinity].entries()) {
      weight *= starts.length / size;
      starts = stages.advance(unit, starts, size, level);
      staged?.(stage, starts);
    }
    for (const lineage of starts) arrive(lineage, weight);
    return [];
  }

  /** Samples the excursions from one core that reach the other basin. The sink takes their reactive paths. */
  from(side: Side, size: number, sink: PathSink, staged?: StageObserver): ExcursionSums {
    const { problem, unit, steering } = this;
    const { levels, toCore } = this.plan(side);
    const [other, width] = [opposite(side), problem.system.state.length];
    const residence = this.exits(side, size);
    const route = levels
      ? { levels }
      : { logChance: (steering.committors as Committors).logChance[side] as LogChance };

    const starts: Arrival[] = [];
    const scratch = problem.once("path", () => new Scratch());
    const totals = noTransitions();
    const inBasin = (lineage: Lineage, weight: number): void => {
      starts.push({ state: lastFrame(lineage, width), side: other, weight });
      totals.transitions[side] += weight;
      if (side === REACTANT) sink(wholePath(lineage, width, scratch), weight);
    };
    const families = this.carry(side, ["basin", route], [residence, size], inBasin, staged);

    let crossing = 0;
    const inCore = (state: Float32Array, weight: number): void => {
      crossing += weight;
      this.arrivals[other].states.push(state);
      this.arrivals[other].weights.push(weight);
    };
    if (toCore) {
      this.carry(side, ["core", toCore], [residence, size], (lineage, weight) =>
        inCore(lastFrame(lineage, width), weight),
      );
    }
    const ended = (core: Side, state: Float32Array, weight: number): void => {
      if (core === other && !toCore) inCore(state, weight);
    };
    const followed = thinned(starts, MOST_FOLLOWED * size, unit.random);
    // Where the basin is its own core, the excursions have ended already.
    if (problem.survey.cores[other]) follow(problem, unit, { starts: followed, sink, ended }, totals);
    else for (const { state, weight } of followed) ended(other, state, weight);
    return {
      residence,
      leaving: totals.transitions[side],
      returning: totals.transitions[other],
      crossing,
      away: totals.steps[other],
      walkers: starts.length,
      families,
    };
  }

  /** Reactive paths with interior frames, drawn from very nearly the right ensemble. */
  reactivePaths(count: number): Path[] {
    const { problem, unit, steering } = this;
    const [paths, weights]: [Path[], number[]] = [[], []];
    const sink: PathSink = (path, weight) => {
      if (path.steps < 2) return;
      paths.push(copyPath(path));
      weights.push(weight);
    };
    const plan = steering.plans[REACTANT];
    for (let size = count; paths.length === 0; size *= 2) {
      if (size > 1000 * count) throw new Error("No reactive path was found to start from.");
      if (plan) this.from(REACTANT, Math.ceil((6 * size) / plan.paths), sink);
      else roundTrips(problem, unit, steering, 2 * size, sink);
    }
    return Array.from(unit.random.resample(weights, count), (i) => paths[i]);
  }
}
