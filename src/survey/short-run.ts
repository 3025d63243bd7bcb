import { onSphere, withinWalls } from "../dynamics/constraints.ts";
import { drift, type Equations, rotate } from "../dynamics/equations.ts";
import { restingStates } from "../dynamics/resting-state.ts";
import { meanOverStep } from "../dynamics/step.ts";
import { jacobian } from "../expression/derivative.ts";
import { evaluator } from "../expression/evaluate.ts";
import { add, type Expr, mul, sqrt, variable } from "../expression/graph.ts";
import { type Point, span } from "../geometry/box.ts";
import { spectralRadius } from "../geometry/matrix.ts";
import { Random } from "../kernel/random.ts";
import { memoize } from "../memoize.ts";
import type { Exploration } from "./explore.ts";

/** A short simulation in double precision, before any scale or time step is known. Each step is as long as it may be. */

const [STEPS, BURN_IN] = [1500, 500];
const FASTEST = 1e30;

export interface ShortRun {
  readonly walkers: number;
  readonly start: Point;
  /** How far a step from a state may go along a coordinate of the position. */
  readonly stride: (d: number, state: Point) => number;
  /** Where a walker starts again. */
  readonly restarts: (state: Point) => boolean;
}

export interface Visit {
  readonly state: Point;
  readonly dt: number;
}

/** Kept, since with many variables it takes about as long as a run. */
const compile = memoize((equations: Equations) => {
  const { coordinates, names, state: here, rotation } = equations;
  const [velocity, dt] = [drift(equations), variable("dt")];
  const kicks = rotate(
    rotation,
    coordinates.map(({ diffusion }, d) => mul(sqrt(mul(mul(2, dt), diffusion)), variable(`z${d}`))),
  );
  const stepBy = (speeds: readonly Expr[]): Expr[] => speeds.map((part, d) => add(mul(part, dt), kicks[d]));
  const heun = stepBy(meanOverStep(equations, stepBy(velocity)));
  const moved = withinWalls(equations, onSphere(equations, heun)).map((part, d) => add(here[d], part));
  const step = evaluator(moved, [...names, "dt", ...names.map((_, d) => `z${d}`)]);
  const motion = evaluator([...velocity, ...coordinates.map(({ diffusion }) => diffusion)], names);
  const slopes = evaluator(jacobian(velocity, names), names);
  return { step, motion, slopes };
});

/** Gives each walker's visits in turn. They do not depend on the study's seed. */
export function* shortRun(
  { mirrored: equations, faults }: Exploration,
  { walkers, start, stride, restarts }: ShortRun,
): Generator<Visit[]> {
  const { coordinates, names, dimension } = equations;
  const { step, motion, slopes } = compile(equations);
  const [draw, random] = [restingStates(equations, start), new Random("short run")];
  const [n, tumbles] = [names.length, coordinates.some(({ tumbleRate }) => tumbleRate > 0)];
  const input = new Float64Array(2 * n + 1);

  /** One over the longest step that resolves the stiffness, the strides and the tumbles. */
  const rateAt = (state: Point, stiffness: number): number => {
    const at = motion(state);
    let rate = 5 * stiffness;
    for (let d = 0; d < n; d++) {
      const length = d < dimension ? stride(d, state) : span(coordinates[d].range) / 20;
      const pace = Math.abs(at[d]) / length + (2 * at[n + d]) / (length * length);
      rate = Math.max(rate, pace, 5 * coordinates[d].tumbleRate);
    }
    return rate;
  };
  const advance = (state: Point, rate: number): Point => {
    const fresh = tumbles ? draw(random) : state;
    const chance = random.uniform() * rate;
    input[n] = 1 / rate;
    for (let d = 0; d < n; d++) {
      input[d] = state[d];
      input[n + 1 + d] = random.normal();
    }
    const next = step(input);
    return fresh.map((value, d) => (chance < coordinates[d].tumbleRate ? value : next[d]));
  };

  for (let walker = 0; walker < walkers; walker++) {
    const visits: Visit[] = [];
    let state: Point = draw(random);
    for (let i = 0, stiffness = 0, rate = 0; i < STEPS; i++) {
      // It is let fall only slowly, since at an inflection it says nothing of the next place.
      if (i % Math.max(8, n) === 0)
        stiffness = Math.max(0.8 * stiffness, spectralRadius(slopes(state), 6) || 0);
      faults.require(state, rate && 1 / rate);
      // A step grows only by degrees, and from next to nothing where the state at first shows no time scale.
      rate = Math.max(rateAt(state, stiffness), rate / 2) || FASTEST;
      const next = advance(state, rate);
      const again = restarts(next);
      if (i >= BURN_IN && !again) visits.push({ state, dt: 1 / rate });
      state = again ? draw(random) : next;
    }
    yield visits;
  }
}
