import { nearestFinder } from "../../analysis/channels.ts";
import { relevantCoordinates } from "../../committor/grid/axes.ts";
import { isPeriodic } from "../../dynamics/equations.ts";
import { PHASE } from "../../dynamics/landscape.ts";
import type { Side } from "../../dynamics/system.ts";
import type { Point } from "../../geometry/box.ts";
import { shortest } from "../../geometry/space.ts";
import { drivingOf } from "../../study/space.ts";
import type { Start } from "../plain-walkers.ts";
import type { Problem } from "../problem.ts";
import type { Unit } from "../work-unit.ts";
import { simulate } from "./residence.ts";

/** Walkers that are set down in some wells, and watched until they have forgotten that. */

export const WALKERS = 256;
const WALKERS_PER_WELL = 48;
/** Steps after which what is still remembered counts as slow, and after which the watch ends. */
const [FAST, LONGEST] = [2048, 32_768];
/** A correlation below this counts as decayed. It lies well above the noise. */
const DECAYED = 0.3;
/** One that would keep this share over the longest window is not seen to decay at all. That is judged from so many steps on. */
const [STALLED, JUDGED] = [0.9, 4096];
/** In correlation times: the wait until a start is forgotten, and the time over which snapshots are then taken. */
export const WARM_UP = 4;
const [WATCHED, SNAPSHOTS] = [2, 8];

export interface Correlation {
  /** The longest correlation time, in steps. It is extrapolated if it outlasts the watch, and may be infinite. */
  readonly longest: number;
  /** The longest of the fast ones. */
  readonly fast: number;
  /** Whether it is the position that outlasts the watch. */
  readonly unmixed: boolean;
}

export interface Relaxation extends Correlation {
  /** Snapshots of the walkers in the end. */
  readonly states: readonly Start[];
}

/** For a coordinate: the cosine and sine of an angle; or else its value and its distance from the median, less outliers. */
function featuresOf(periodic: boolean, starts: Float64Array): ((value: number) => number)[] {
  if (periodic) return [Math.cos, Math.sin].map((f) => (turns) => f(2 * Math.PI * turns));
  const sorted = starts.toSorted();
  const [low, median, high] = [0.03, 0.5, 0.97].map((share) => sorted[Math.floor(share * sorted.length)]);
  const clipped = (value: number): number => Math.min(high, Math.max(low, value));
  return [clipped, (value) => Math.abs(clipped(value) - median)];
}

/** The covariance over the greater variance, which also decays for a coordinate that relaxes without noise. */
function correlation(before: Float64Array, after: Float64Array): number {
  const { length } = before;
  let [a, b, aa, ab, bb] = [0, 0, 0, 0, 0];
  for (let i = 0; i < length; i++) {
    a += before[i];
    b += after[i];
    aa += before[i] * before[i];
    ab += before[i] * after[i];
    bb += after[i] * after[i];
  }
  const variance = Math.max(aa - (a * a) / length, bb - (b * b) / length);
  return variance > 1e-11 * length ? (ab - (a * b) / length) / variance : 0;
}

/** How much of a coordinate some walkers remember. */
function autocorrelation(periodic: boolean, before: Float64Array, after: Float64Array): number {
  const [f, g] = featuresOf(periodic, before);
  const between = (a: typeof f, b: typeof f): number => correlation(before.map(a), after.map(b));
  // An angle that turns steadily is remembered all the same.
  return periodic
    ? Math.hypot(between(f, f) + between(g, g), between(f, g) - between(g, f)) / 2
    : Math.max(Math.abs(between(f, f)), between(g, g));
}

/**
 * Each window is as long as all before it. A cloud that is still spreading then keeps a correlation of a half, and so
 * is never taken to have relaxed.
 */
export function measureCorrelation(
  problem: Problem,
  unit: Unit,
  side: Side,
  frames: readonly ArrayLike<number>[],
): Relaxation & { readonly steps: number } {
  const { system, survey } = problem;
  const { coordinates, dimension, names } = system;
  const relevant = relevantCoordinates(system, survey);
  const watched = [...coordinates.keys()].filter(
    (d) => d < system.degrees && names[d] !== PHASE && (relevant[d] || (d < dimension && survey.reach)),
  );
  // With one phase of the driving for all, what follows that phase does not count as remembered.
  let walkers: readonly Start[] = frames.map((frame) => ({
    state: Float32Array.from(frame, (value, d) => (names[d] === PHASE ? 0 : value)),
    side,
  }));
  const walk = (window: number): readonly Start[] =>
    simulate(problem, unit, { starts: walkers, warmUp: 0, window }).ends;

  const times = watched.map(() => 0);
  let [left, steps] = [watched.map(() => 1), 16];
  for (walkers = walk(steps); steps <= LONGEST && left.some((value) => value >= DECAYED); steps *= 2) {
    const clouds = [walkers, walk(steps)];
    const stayed = [...walkers.keys()].filter((i) => clouds.every((cloud) => cloud[i].side === side));
    const now = watched.map((d) => {
      const [before, after] = clouds.map((cloud) => Float64Array.from(stayed, (i) => cloud[i].state[d]));
      // Where few are left, the side itself has relaxed.
      return stayed.length < walkers.length / 4
        ? 0
        : autocorrelation(isPeriodic(coordinates[d]), before, after);
    });
    // A position that has stopped forgetting, with no slow internal state to hold it, lies in parts that do not mix.
    const hasStalled = (d: number, i: number): boolean =>
      d < dimension && now[i] > STALLED ** (steps / LONGEST) * left[i];
    const isOver =
      steps >= JUDGED &&
      watched.every(
        (d, i) => now[i] < DECAYED || (hasStalled(d, i) && (steps === LONGEST || now[i] > STALLED)),
      );
    for (const [i, value] of now.entries()) {
      if (Math.max(value, left[i]) < DECAYED) continue;
      times[i] =
        isOver && value >= DECAYED ? Infinity : steps / -Math.log(Math.min(1, Math.max(0.1, value)) - 1e-9);
    }
    [walkers, left] = [clouds[1], now];
    if (isOver) break;
  }

  return {
    longest: Math.max(0, ...times),
    fast: Math.max(0, ...times.filter((each) => each <= FAST)),
    unmixed: watched.some((d, i) => d < dimension && left[i] >= DECAYED),
    states: walkers,
    steps,
  };
}

/** Sets walkers down in some wells, and takes snapshots once they have relaxed. Those span any period of the driving. */
export function relax(problem: Problem, unit: Unit, side: Side, wells: readonly Point[]): Relaxation {
  const draws = wells.map((well) => problem.restingFrames(well));
  const frames = Array.from({ length: Math.max(WALKERS, WALKERS_PER_WELL * wells.length) }, (_, i) =>
    draws[i % wells.length](unit.random),
  );
  const { steps, ...found } = measureCorrelation(problem, unit, side, frames);
  const time = Math.min(LONGEST / WARM_UP, Math.max(16, found.longest));
  const period = Math.min(LONGEST, (drivingOf(problem.study).period ?? 0) / problem.system.dt);
  let starts = found.states;
  const snapshots = Array.from({ length: SNAPSHOTS }, (_, i) => {
    const warmUp = i ? 0 : Math.ceil(Math.max(0, WARM_UP * time - steps));
    const window = Math.ceil(Math.max(WATCHED * time, period) / SNAPSHOTS);
    starts = simulate(problem, unit, { starts, warmUp, window }).ends;
    return starts;
  });
  return { ...found, states: snapshots.flat() };
}

/** Some walkers' states, by coordinate and in the study's units. What wraps is taken near a point. */
export function columnsNear({ system }: Problem, states: readonly Start[], point: Point): Float64Array[] {
  return system.origin.map((origin, d) =>
    Float64Array.from(states, ({ state }) => {
      const value = origin + system.scale[d] * state[d];
      return d < point.length ? point[d] + shortest(value - point[d], system.landscape.periods[d]) : value;
    }),
  );
}

/** The states by the well that each is nearest to. */
export function byWell(
  { system, survey }: Problem,
  states: readonly Start[],
  wells: readonly Point[],
): Start[][] {
  const [nearest, groups] = [nearestFinder(system, survey, wells), wells.map((): Start[] => [])];
  for (const start of states) groups[nearest(start.state as Float32Array, 0)].push(start);
  return groups;
}
