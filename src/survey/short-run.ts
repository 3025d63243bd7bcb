import { after, onSphere, withinWalls } from "../dynamics/constraints.ts";
import { drift, type Equations, rotate } from "../dynamics/equations.ts";
import { restingStates } from "../dynamics/resting-state.ts";
import { jacobian } from "../expression/derivative.ts";
import { evaluator } from "../expression/evaluate.ts";
import { add, mul, sqrt, variable } from "../expression/graph.ts";
import { type Point, span } from "../geometry/box.ts";
import { spectralRadius } from "../geometry/matrix.ts";
import { type Space, separation } from "../geometry/space.ts";
import { Random } from "../kernel/random.ts";

/** A short simulation in double precision, before any scale or time step is known. Each step is as long as it may be. */

export const WALKERS = 16;
const [STEPS, BURN_IN] = [1500, 500];

export interface ShortRun {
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

/** Restarts a walker that is no longer nearer to its own well than to the other. */
export const pastHalfway =
  (space: Space, own: Point, other: Point) =>
  (state: Point): boolean =>
    !(separation(space, own, state) < separation(space, other, state));

/** Gives each walker's visits in turn. They do not depend on the study's seed. */
export function* shortRun(equations: Equations, { start, stride, restarts }: ShortRun): Generator<Visit[]> {
  const { coordinates, names, state: here, dimension, rotation } = equations;
  const [velocity, dt] = [drift(equations), variable("dt")];
  const kicks = rotate(
    rotation,
    coordinates.map(({ diffusion }, d) => mul(sqrt(mul(mul(2, dt), diffusion)), variable(`z${d}`))),
  );
  const ahead = after(
    equations,
    velocity.map((part, d) => add(mul(part, dt), kicks[d])),
    velocity,
  );
  const heun = velocity.map((part, d) => add(mul(mul(0.5, dt), add(part, ahead[d])), kicks[d]));
  const moved = withinWalls(equations, onSphere(equations, heun)).map((part, d) => add(here[d], part));
  const step = evaluator(moved, [...names, "dt", ...names.map((_, d) => `z${d}`)]);
  const motion = evaluator([...velocity, ...coordinates.map(({ diffusion }) => diffusion)], names);
  const slopes = evaluator(jacobian(velocity, names), names);
  const [draw, random] = [restingStates(equations, start), new Random("short run")];

  for (let walker = 0; walker < WALKERS; walker++) {
    const visits: Visit[] = [];
    for (let [i, state, stiffness] = [0, draw(random), 0]; i < STEPS; i++) {
      // It is let fall only slowly, since at an inflection it says nothing of the next place.
      if (i % Math.max(8, names.length) === 0)
        stiffness = Math.max(0.8 * stiffness, spectralRadius(slopes(state), 6) || 0);
      const at = motion(state);
      const rate = coordinates.reduce((most, { range, tumbleRate }, d) => {
        const length = d < dimension ? stride(d, state) : span(range) / 20;
        return Math.max(
          most,
          Math.abs(at[d]) / length + (2 * at[names.length + d]) / length ** 2,
          5 * tumbleRate,
        );
      }, 5 * stiffness);
      const fresh = coordinates.some(({ tumbleRate }) => tumbleRate > 0) ? draw(random) : state;
      const chance = random.uniform() * rate;
      const next = Array.from(step([...state, 1 / rate, ...names.map(() => random.normal())]), (value, d) =>
        chance < coordinates[d].tumbleRate ? fresh[d] : value,
      );
      const again = restarts(next);
      if (i >= BURN_IN && !again) visits.push({ state, dt: 1 / rate });
      state = again ? draw(random) : next;
    }
    yield visits;
  }
}
