import { derivative } from "../expression/derivative.ts";
import { evaluator } from "../expression/evaluate.ts";
import { isConstant, variablesIn } from "../expression/graph.ts";
import { type Point, span } from "../geometry/box.ts";
import type { Random } from "../kernel/random.ts";
import type { Search } from "../study/study.ts";
import { drift, type Equations, middleOf, sphereOf } from "./equations.ts";
import { PHASE } from "./landscape.ts";
import { stateAtRest } from "./view.ts";

/** The law of all that follows the position, as it would be far from any force: uniform, or else Gaussian. */

/** By coordinate: the standard deviation, sqrt(diffusion / relaxation rate). Failing that, a range spans about nine. */
export function restingSpreads(equations: Equations, point: Point): number[] {
  const { coordinates, names } = equations;
  const graphs = drift(equations).flatMap((velocity, d) => [
    coordinates[d].diffusion,
    derivative(velocity, names[d]),
  ]);
  const values = evaluator(graphs, names)(stateAtRest(equations, point));
  return coordinates.map(({ range }, d) => {
    const variance = values[2 * d] / -values[2 * d + 1];
    return variance > 0 && variance < Infinity ? Math.sqrt(variance) : span(range) / 9;
  });
}

/** Whether each internal coordinate is uniform, or Gaussian around the middle of its range, whatever the others do. */
export function hasPlainLaw(system: Equations, start: Point): boolean {
  const { coordinates, names } = system;
  const internal = [...names.keys()]
    .slice(system.dimension + system.velocity.length)
    .filter((d) => names[d] !== PHASE);
  const velocity = drift(system);
  const atRest = evaluator(velocity, names)(stateAtRest(system, start));
  return internal.every((d) => {
    const { manifold, diffusion } = coordinates[d];
    if (manifold === "sphere") return true;
    const slopes = internal.map((j) => derivative(velocity[d], names[j]));
    const isLinear = slopes.every((slope, i) =>
      internal[i] === d ? slope.op === "const" : isConstant(slope, 0),
    );
    const isEven = !internal.some((j) => variablesIn([diffusion]).has(names[j]));
    return isLinear && isEven && (manifold !== "line" || atRest[d] === 0);
  });
}

/** The values of the heading's coordinates, if the study gives it. */
export function givenHeading(
  { heading, coordinates }: Equations,
  { heading: given }: Search,
): number[] | null {
  if (given === undefined) return null;
  if (typeof given !== "number") return given.map((part) => part / Math.hypot(...given));
  if (heading.length > 1) return [Math.cos(given), Math.sin(given), 0];
  return [coordinates[heading[0]].manifold === "sign" ? (Math.cos(given) < 0 ? Math.PI : 0) : given];
}

/** Draws states at a point, in the study's units. */
export function restingStates(equations: Equations, point: Point): (random: Random) => number[] {
  const { coordinates, dimension } = equations;
  const spreads = restingSpreads(equations, point);
  return (random) => {
    const state = coordinates.map((each, d) => {
      if (d < dimension) return point[d];
      if (each.manifold === "circle") return middleOf(each) + span(each.range) * (random.uniform() - 0.5);
      return each.manifold === "sign"
        ? Math.PI * random.below(2)
        : middleOf(each) + spreads[d] * random.normal();
    });
    return state.map((value, d) =>
      coordinates[d].manifold === "sphere"
        ? value / Math.hypot(...sphereOf(coordinates, d).map((each) => state[each]))
        : value,
    );
  };
}
