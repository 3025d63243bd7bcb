import type { Equations } from "../dynamics/equations.ts";
import { ofPosition, timeAverage } from "../dynamics/landscape.ts";
import { InputError } from "../errors.ts";
import { jacobian } from "../expression/derivative.ts";
import { evaluator } from "../expression/evaluate.ts";
import { type Box, type Point, roundDown, snap } from "../geometry/box.ts";
import { isStable, solveLinear, spectralRadius } from "../geometry/matrix.ts";
import { imageNear, separation, shortest, wrap } from "../geometry/space.ts";
import { tidy } from "../results/estimate.ts";
import type { Well } from "./potential/minima.ts";
import { lengthFormula, roundedOffset } from "./region-formulas.ts";
import { pastHalfway, shortRun } from "./short-run.ts";
import { pointsAround } from "./start-points.ts";

/** The stable fixed points of the mean drift, which stand for wells where there is no potential. */

const [FLOW_STEPS, NEWTON_STEPS, MOST] = [50, 30, 30];

/** Follows the drift by Runge-Kutta steps as long as its Jacobian allows, and ends with Newton's method. */
function attractorFinder({ meanDrift, landscape }: Equations): (start: Point) => Point | undefined {
  const velocity = evaluator(meanDrift, landscape.position);
  const slopes = evaluator(jacobian(meanDrift, landscape.position), landscape.position);
  const moved = (point: Point, by: ArrayLike<number>, time: number): Point =>
    point.map((value, d) => value + time * by[d]);
  return (start) => {
    let point = start;
    let dt = (0.2 * Math.hypot(...start)) / Math.hypot(...velocity(start)) || Infinity;
    for (let i = 0; i < FLOW_STEPS && Number.isFinite(point[0]); i++) {
      dt = Math.min(2 * dt, 1.2 / spectralRadius(slopes(point), 6));
      const from = point;
      let stage = from;
      for (const [weight, ahead] of [
        [1, 0.5],
        [2, 0.5],
        [2, 1],
        [1, 0],
      ]) {
        const slope = velocity(stage);
        [point, stage] = [moved(point, slope, (weight * dt) / 6), moved(from, slope, ahead * dt)];
      }
    }
    for (let [i, first] = [0, 0]; i < NEWTON_STEPS && Number.isFinite(point[0]); i++) {
      const step = solveLinear(slopes(point), velocity(point));
      point = moved(point, step, -1);
      first ||= Math.hypot(...step);
      if (
        Math.hypot(...step) <=
        1e-12 * Math.max(Math.hypot(...point), 1e-6 * Math.min(first, Math.hypot(...start)))
      )
        return isStable(slopes(point)) ? wrap(landscape, point) : undefined;
    }
    return undefined;
  };
}

/** Lowest first; and among equals, those that draw most of the starts. */
export function findAttractors(equations: Equations, hint?: Box): Well[] {
  const { landscape } = equations;
  const find = attractorFinder(equations);
  const [energy, allowed] = [timeAverage(landscape.energy), landscape.domain].map((expr) =>
    ofPosition(expr, landscape),
  );
  const found: { at: Point; energy: number; hits: number }[] = [];
  const search = (centre: Point): void => {
    for (const at of pointsAround(landscape, centre, hint).map(find)) {
      if (!at || !allowed(at)) continue;
      const twin = found.find(
        (known) => separation(landscape, known.at, at) <= 1e-12 + 1e-6 * Math.hypot(...at),
      );
      if (twin) twin.hits++;
      else found.push({ at, energy: snap(energy(at), roundDown(landscape.energyScale / 1e4)), hits: 1 });
    }
  };
  search(landscape.position.map(() => 0));
  if (found.length === 1) search(found[0].at);
  return found.slice(0, MOST).sort((a, b) => a.energy - b.energy || b.hits - a.hits);
}

/** Basins for a study that names none, the reactant on the left: two standard deviations around the two foremost attractors. */
export function attractorBasins(
  equations: Equations,
  attractors: readonly Well[],
  names: readonly string[],
): string[] {
  if (attractors.length < 2) {
    throw new InputError(
      `no basins are given, and the drift shows ${attractors.length ? "only one" : "no"} stable fixed point`,
      "Set reactant and target under [landscape]. If the fixed points lie far from the origin, give x and y ranges too.",
      { key: "landscape" },
    );
  }
  const { landscape, propulsion } = equations;
  const pair = attractors.slice(0, 2).map(({ at }) => at);
  const apart = pair[0].map((value, d) => shortest(pair[1][d] - value, landscape.periods[d]));
  const gap = Math.hypot(...apart);
  const first = apart.findIndex((part) => Math.abs(part) > 1e-3 * gap);
  if (pair[0][first] > pair[1][first]) pair.reverse();
  return pair.map((centre, side) => {
    const restarts = pastHalfway(landscape, centre, pair[1 - side]);
    const stride = (d: number): number => (propulsion || Math.abs(apart[d]) > gap / 5 ? gap / 30 : Infinity);
    const visits = [...shortRun(equations, { start: centre, stride, restarts })].flat();
    const time = visits.reduce((total, { dt }) => total + dt, 0);
    const spreads = centre.map((value, d) => {
      const squares = visits.reduce(
        (total, { state, dt }) => total + dt * (imageNear(landscape, state, centre)[d] - value) ** 2,
        0,
      );
      return Math.max(Math.sqrt(squares / time), Math.abs(apart[d]) / 100);
    });
    // A variable such as a momentum, which does not tell the two apart, is left free.
    const bounded = [...centre.keys()].filter((d) =>
      propulsion ? spreads[d] > 0 : Math.abs(apart[d]) > spreads[d] / 4,
    );
    const size = Math.min(2, Math.hypot(...bounded.map((d) => apart[d] / spreads[d])) / 4);
    const terms = bounded.map((d) => {
      const radius = tidy(size * spreads[d], 2);
      return `(${roundedOffset(names[d], centre[d], radius, landscape.periods[d])})/${radius}`;
    });
    return `${lengthFormula(terms)} < 1`.replace(/\((\p{L}[\p{L}\d_]*)\)\//gu, "$1/");
  });
}
