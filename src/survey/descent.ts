import type { Landscape, OfPosition } from "../dynamics/landscape.ts";
import { jacobian } from "../expression/derivative.ts";
import { evaluator } from "../expression/evaluate.ts";
import type { Expr } from "../expression/graph.ts";
import { distance, type Point } from "../geometry/box.ts";
import { factorize, spectralRadius } from "../geometry/matrix.ts";
import { wrap } from "../geometry/space.ts";

/** Two ways downhill, neither of which needs a scale: along a smooth drift, and by the energy alone, past kinks and along walls. */

export interface Well {
  readonly at: Point;
  readonly energy: number;
}

export interface FlowOptions {
  /** A step is cut short where this fails. */
  readonly within?: (point: Point) => unknown;
  readonly until?: (point: Point) => boolean;
  /** Newton's method from the first step on, which finds saddles too. */
  readonly newton?: boolean;
}

export interface FlowEnd {
  readonly at: Point;
  /** The Jacobian, if it is a fixed point. */
  readonly slopes?: Float64Array;
}

const FLOW_STEPS = 150;

/**
 * Follows a vector field by linearly implicit Euler steps. They grow while the field is nearly linear over them, and so
 * end as Newton's method (pseudo-transient continuation).
 */
export function flowOf(
  field: readonly Expr[],
  { position }: Landscape,
): (start: Point, options?: FlowOptions) => FlowEnd {
  const velocityAt = evaluator(field, position);
  const slopesAt = evaluator(jacobian(field, position), position);
  const zero = position.map(() => 0);
  return (start, { within, until, newton } = {}) => {
    let [at, velocity, slopes] = [start, velocityAt(start).slice(), slopesAt(start)];
    const size = distance(start, zero);
    const pace = (5 * Math.hypot(...velocity)) / size;
    // One over the time step.
    let rate = newton ? 0 : Math.max(2 * spectralRadius(slopes, 4), pace < Infinity ? pace : 0);
    for (let i = 0; i < FLOW_STEPS && rate < Infinity; i++) {
      const { solve, sign } = factorize(slopes, rate);
      const step = solve(velocity);
      const [next, length] = [at.map((value, d) => value + step[d]), distance(step, zero)];
      const least = 1e-11 * Math.max(distance(at, zero), 1e-6 * size);
      if (!(length > least)) {
        const isFixed = distance(factorize(slopes, 0).solve(velocity), zero) <= 1e3 * least;
        if (isFixed || !(length > 0)) return isFixed ? { at: next, slopes } : { at };
      }
      const ahead = velocityAt(next);
      const error = distance(solve(step.map((part, d) => ahead[d] - rate * part)), zero) / length;
      // With a negative determinant the step outruns an unstable mode, and would lead up to a saddle.
      if (newton || (sign > 0 && (error < 0.5 || length <= least) && (within?.(next) ?? true))) {
        [at, velocity, slopes] = [next, ahead.slice(), slopesAt(next)];
        if (until?.(at)) break;
        if (!(error > 0.3)) rate /= 3;
      } else if (length > least) rate *= 4;
      else break;
    }
    return { at };
  };
}

/** Nelder and Mead's descent on a line or in a plane. Undefined if it runs away or stalls. */
export function descend(energy: OfPosition, start: Point, step: number): Well | undefined {
  const vertex = (from: Point, to: Point, share: number): Well => {
    const at = from.map((value, d) => value + share * (to[d] - value));
    const value = energy(at);
    return { at, energy: Number.isFinite(value) ? value : Infinity };
  };
  const n = start.length;
  let simplex = [start, ...start.map((value, d) => start.with(d, value + step))].map((at) =>
    vertex(at, at, 0),
  );
  for (let i = 0; i < 500; i++) {
    simplex.sort((a, b) => a.energy - b.energy);
    const [best, second, worst] = [simplex[0], simplex[n - 1], simplex[n]];
    if (distance(best.at, start) > 100 * step) return undefined;
    if (Math.max(distance(best.at, second.at), distance(best.at, worst.at)) <= 1e-7 * step)
      return { ...best, at: wrap(energy.space, best.at) };
    const centre = best.at.map((value, d) => (value + second.at[d]) / 2);
    let tried = vertex(centre, worst.at, -1);
    if (tried.energy < best.energy) {
      const expanded = vertex(centre, worst.at, -2);
      if (expanded.energy < tried.energy) tried = expanded;
    } else if (!(tried.energy < second.energy)) tried = vertex(centre, worst.at, 0.5);
    if (tried.energy < worst.energy) simplex[n] = tried;
    else simplex = simplex.map(({ at }) => vertex(at, best.at, 0.5));
  }
  return undefined;
}
