import { relevantCoordinates } from "../../committor/grid/axes.ts";
import { isPeriodic } from "../../dynamics/equations.ts";
import { PHASE } from "../../dynamics/landscape.ts";
import type { Side } from "../../dynamics/system.ts";
import type { Problem } from "../problem.ts";
import { simulate } from "../steady-state/residence.ts";
import { drawStates } from "../steady-state/watch.ts";
import type { Start } from "../walkers.ts";
import type { Unit } from "../work-unit.ts";

/** How soon walkers forget their starts, measured on functions of each coordinate. */

const WALKERS = 384;
/** Steps after which what is still remembered counts as slow, and after which the measurement ends. */
const [FAST, LONGEST] = [2048, 32_768];
/** A correlation below this counts as decayed. It lies well above the noise. */
const DECAYED = 0.3;
/** One that keeps this share over the last doubling of the time is not seen to decay at all. */
const STALLED = 0.9;

export interface Correlation {
  /** The longest correlation time, in steps. It is extrapolated if it outlasts the measurement, and may be infinite. */
  readonly longest: number;
  /** The longest of the fast ones. */
  readonly fast: number;
  /** Whether it is the position that outlasts the measurement. */
  readonly unmixed: boolean;
}

/** For a coordinate: the cosine and sine of an angle; or else its value and its distance from the median, less outliers. */
function featuresOf(periodic: boolean, starts: readonly number[]): ((value: number) => number)[] {
  if (periodic) return [Math.cos, Math.sin].map((f) => (turns) => f(2 * Math.PI * turns));
  const sorted = starts.toSorted((a, b) => a - b);
  const [low, median, high] = [0.03, 0.5, 0.97].map((share) => sorted[Math.floor(share * sorted.length)]);
  const clipped = (value: number): number => Math.min(high, Math.max(low, value));
  return [clipped, (value) => Math.abs(clipped(value) - median)];
}

/** The covariance over the greater variance, which also decays for a coordinate that relaxes without noise. */
function correlation(before: readonly number[], after: readonly number[]): number {
  const covariance = (a: readonly number[], b: readonly number[]): number => {
    const [meanA, meanB] = [a, b].map(
      (values) => values.reduce((total, value) => total + value, 0) / a.length,
    );
    return a.reduce((total, value, i) => total + (value - meanA) * (b[i] - meanB), 0);
  };
  const variance = Math.max(covariance(before, before), covariance(after, after));
  return variance > 1e-12 ? covariance(before, after) / variance : 0;
}

/** By coordinate: how much of it the walkers that are on their first side still remember. */
function autocorrelations(
  { system, survey }: Problem,
  starts: readonly Start[],
  ends: readonly Start[],
): number[] {
  const stayed = [...starts.keys()].filter((i) => ends[i].side === starts[i].side);
  const relevant = relevantCoordinates(system, survey);
  return system.coordinates.slice(0, system.degrees).map((coordinate, d) => {
    const periodic = isPeriodic(coordinate);
    // Where few are left, the side itself has relaxed.
    if (
      stayed.length < starts.length / 4 ||
      coordinate.name === PHASE ||
      ((d >= system.dimension || !survey.reach) && !relevant[d])
    )
      return 0;
    const [before, after] = [starts, ends].map((walkers) => stayed.map((i) => walkers[i].state[d]));
    const [f, g] = featuresOf(periodic, before);
    const between = (a: typeof f, b: typeof f): number => correlation(before.map(a), after.map(b));
    // An angle that turns steadily is remembered all the same.
    return periodic
      ? Math.hypot(between(f, f) + between(g, g), between(f, g) - between(g, f)) / 2
      : Math.max(Math.abs(between(f, f)), between(g, g));
  });
}

export function measureCorrelation(
  problem: Problem,
  unit: Unit,
  side: Side,
  states: Float32Array,
): Correlation {
  const { names, dimension, degrees } = problem.system;
  // With one phase of the driving for all, what follows that phase does not count as remembered.
  const starts = drawStates(problem, unit, states, WALKERS).map((state) => ({
    state: state.map((value, d) => (names[d] === PHASE ? 0 : value)),
    side,
  }));
  const times = new Array<number>(degrees).fill(0);
  let left = times.map(() => 1);
  let walkers: readonly Start[] = starts;
  for (
    let [done, steps] = [0, 16];
    steps <= LONGEST && Math.max(...left) >= DECAYED;
    [done, steps] = [steps, 2 * steps]
  ) {
    walkers = simulate(problem, unit, { starts: walkers, warmUp: 0, window: steps - done }).ends;
    const now = autocorrelations(problem, starts, walkers);
    for (const [d, value] of now.entries()) {
      if (Math.max(value, left[d]) >= DECAYED)
        times[d] = steps / -Math.log(Math.min(1, Math.max(0.1, value)) - 1e-9);
    }
    // A position that has stopped forgetting, with no slow internal state to hold it, lies in parts that do not mix.
    const stalled = (d: number): boolean => now[d] >= DECAYED && now[d] > STALLED * left[d];
    if (steps === LONGEST && Math.max(0, ...now.slice(dimension)) < DECAYED)
      for (const d of [...now.keys()].slice(0, dimension).filter(stalled)) times[d] = Infinity;
    left = now;
  }
  return {
    longest: Math.max(...times),
    fast: Math.max(0, ...times.filter((time) => time <= FAST)),
    unmixed: Math.max(...left.slice(0, dimension)) >= DECAYED,
  };
}

/**
 * The same for starts that may not be spread out yet, such as one point or a grid's node, with which nothing is correlated.
 * They first relax, for twice as long as is then measured.
 */
export function measureRelaxed(problem: Problem, unit: Unit, side: Side, states: Float32Array): Correlation {
  let [relaxed, waited] = [states, 0];
  for (let window = Math.ceil(Math.min(FAST, problem.survey.correlationSteps[side])); ; ) {
    const starts = drawStates(problem, unit, relaxed, WALKERS).map((state) => ({ state, side }));
    const stayed = simulate(problem, unit, { starts, warmUp: 0, window }).ends.filter(
      (end) => end.side === side,
    );
    if (stayed.length >= WALKERS / 4)
      relaxed = Float32Array.from(stayed.flatMap(({ state }) => Array.from(state)));
    waited += window;
    const found = measureCorrelation(problem, unit, side, relaxed);
    if (found.longest <= waited / 2 || found.longest > LONGEST || waited >= LONGEST) return found;
    window = Math.ceil(Math.min(LONGEST, 3 * found.longest));
  }
}
