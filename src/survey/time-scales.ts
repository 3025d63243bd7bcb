import { diffuses, drift, type Equations, probeStates } from "../dynamics/equations.ts";
import type { Landscape } from "../dynamics/landscape.ts";
import { STIFF_STEP, stiffnessOf } from "../dynamics/local-step.ts";
import { derivative, jacobian } from "../expression/derivative.ts";
import { evaluator } from "../expression/evaluate.ts";
import { type Expr, variablesIn } from "../expression/graph.ts";
import { contains, type Point, span } from "../geometry/box.ts";
import { spectralRadius } from "../geometry/matrix.ts";
import { cellAt } from "../geometry/raster.ts";
import type { Geometry } from "./geometry.ts";
import { quantile, thinned } from "./start-points.ts";

/** The rates and lengths that a time step must resolve, where the state goes. */

/** Fewer states are tried where a Jacobian's spectrum is dear. */
const probeCount = (size: number): number => Math.max(60, Math.min(500, 3e5 / size ** 3));

/** States in the places that are visited. */
function probedStates(equations: Equations, probes: readonly Point[]): Point[] {
  const rest = probeStates(equations);
  const count = probeCount(equations.dimension + equations.velocity.length);
  return thinned(probes, count).map((point, i) => point.concat(rest[i % rest.length]));
}

export function timeScales(
  equations: Equations,
  { probes, basins, lengths, absorbing }: Geometry,
  regions: readonly Expr[],
) {
  const { coordinates, names, dimension, degrees, velocity } = equations;
  const rest = probeStates(equations);
  const moving = dimension + velocity.length;
  const states = probedStates(equations, probes);
  const centres = basins
    .slice(0, absorbing ? 1 : 2)
    .flatMap(({ centre }) => rest.map((other) => [...centre, ...other]));
  /** A measure of some graphs' values, at each of some states; or once, if they are constant. */
  const over = (
    at: readonly Point[],
    graphs: readonly Expr[],
    measure: (values: Float64Array) => number,
  ): number[] => {
    const evaluate = evaluator(graphs, names);
    return at
      .slice(0, graphs.every(({ op }) => op === "const") ? 1 : undefined)
      .map((state) => measure(evaluate(state)) || 0);
  };
  const size = (values: Float64Array): number => Math.abs(values[0]);
  const greatest = (graph: Expr): number => Math.max(...over(states, [graph], size));

  const restoring = jacobian(
    coordinates.slice(0, moving).map(({ even }) => even),
    names.slice(0, moving),
  );
  // A quantile, so that the tip of a cone does not count.
  const stiffness = quantile(over(states, restoring, spectralRadius), 0.995);
  const carrying = jacobian(
    coordinates.slice(0, dimension).map(({ odd }) => odd),
    names.slice(0, dimension),
  );
  const transposed = (at: number): number => (at % dimension) * dimension + Math.floor(at / dimension);
  const [shear, stirring] = [
    (matrix: Float64Array) => Math.max(spectralRadius(matrix), ...matrix.map(Math.abs)),
    (matrix: Float64Array) => Math.max(...matrix.map((value, at) => (value - matrix[transposed(at)]) / 2)),
  ].map((measure) => Math.max(...over(states, carrying, measure)));

  const speeds = drift(equations);
  const internal = [...coordinates.keys()].slice(moving, degrees);
  // A variable of equations that crosses no edge need not resolve any.
  const bounded = variablesIn([...regions, equations.landscape.domain]);
  const crosses = (d: number): boolean => equations.propulsion !== null || bounded.has(names[d]);
  const free = [...coordinates.keys()].slice(0, dimension).filter((d) => !crosses(d));
  const turning = [...free, ...internal].map((d) => {
    const { manifold, diffusion, tumbleRate, range } = coordinates[d];
    if (manifold === "line") return 0;
    const radians = manifold === "sphere" ? 1 : (2 * Math.PI) / span(range);
    const spreading = (manifold === "sphere" ? 2 : radians ** 2) * greatest(diffusion);
    return Math.max(spreading + tumbleRate, (radians * greatest(speeds[d])) / 5);
  });
  const position = coordinates.slice(0, dimension);
  const usualSpeeds = position.map((_, d) =>
    crosses(d)
      ? (quantile(over(states, [speeds[d]], size), velocity.length ? 0.3 : 0.5) * lengths[0]) / lengths[d]
      : 0,
  );
  const read = variablesIn([
    ...restoring,
    ...carrying,
    ...speeds.slice(moving),
    ...coordinates.map(({ diffusion }) => diffusion),
  ]);
  return {
    stiffness,
    inBasins: Math.min(stiffness, Math.max(...over(centres, restoring, spectralRadius))),
    shear,
    thermal: greatest(equations.landscape.mu) * equations.landscape.energyScale,
    stirring,
    turning: Math.max(0, ...turning),
    relaxing: Math.max(0, ...internal.map((d) => greatest(derivative(speeds[d], names[d])))),
    /** These two are in the units of the first coordinate. The speed is that of coordinates without noise. */
    D: Math.max(
      ...position.map(({ diffusion }, d) =>
        crosses(d) ? greatest(diffusion) * (lengths[0] / lengths[d]) ** 2 : 0,
      ),
    ),
    speed: Math.max(...usualSpeeds.map((speed, d) => (diffuses(position[d]) ? 0 : speed))),
    drifting: Math.max(...usualSpeeds),
    /** Whether the motion is the same everywhere, but for a force that is linear. */
    isUniform: !names.slice(0, dimension).some((name) => read.has(name)),
  };
}

/** The most coordinates for which the stiffness is worked out in every step. */
const MOST_FOLLOWED = 6;

/**
 * The longest step, of those that halve one, at which steps may follow the stiffness: none that the particle takes
 * leads to a place that is too stiff for it. 0 if that is below the `shortest`.
 */
export function stepOverStiffness(
  equations: Equations,
  { probes }: Geometry,
  [shortest, longest]: readonly [number, number],
): number {
  const { names, coordinates, dimension, velocity, landscape } = equations;
  if (dimension + velocity.length > MOST_FOLLOWED || !(shortest < longest && longest < Infinity)) return 0;
  const stiffness = evaluator([stiffnessOf(equations), landscape.domain], names);
  const motion = evaluator([...drift(equations), ...coordinates.map(({ diffusion }) => diffusion)], names);
  const states = probedStates(equations, probes);
  const stumbles = (state: Point, dt: number): boolean => {
    const [step, at] = [Math.min(dt, STIFF_STEP / stiffness(state)[0]), motion(state)];
    const ahead = state.map((value, d) => value + step * at[d]);
    return ahead.some((value, d) =>
      [-3, 3].some((z) => {
        const [there, allowed] = stiffness(
          ahead.with(d, value + z * Math.sqrt(2 * step * at[names.length + d])),
        );
        return allowed && there * step > 1;
      }),
    );
  };
  for (let dt = longest; dt >= shortest; dt /= 2) if (!states.some((state) => stumbles(state, dt))) return dt;
  return 0;
}

/** The half-thickness of a table's thinnest wall that the particle meets. */
export function thinnestRidge({ ridges }: Landscape, { reach }: Geometry): number {
  const isMet = ({ at, depth }: Landscape["ridges"][number]): boolean => {
    if (!reach) return true;
    const beside = at.flatMap((value, d) => [-3, 3].map((by) => at.with(d, value + by * depth)));
    return (
      contains(reach.raster, at) &&
      beside.some((point) => reach.quasiPotential[cellAt(reach.raster, point)] <= 0)
    );
  };
  return ridges.filter(isMet).reduce((thinnest, { depth }) => Math.min(thinnest, depth), Infinity);
}
