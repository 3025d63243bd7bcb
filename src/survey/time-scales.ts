import { diffuses, drift, type Equations, probeStates } from "../dynamics/equations.ts";
import type { Landscape } from "../dynamics/landscape.ts";
import { derivative, jacobian } from "../expression/derivative.ts";
import { evaluator } from "../expression/evaluate.ts";
import { type Expr, select, variablesIn } from "../expression/graph.ts";
import { tabulator } from "../expression/tabulate.ts";
import { contains, type Point, span } from "../geometry/box.ts";
import { spectralRadius } from "../geometry/matrix.ts";
import { cellAt } from "../geometry/raster.ts";
import type { Geometry } from "./geometry.ts";
import { thinned } from "./start-points.ts";

/** The rates and lengths that a time step must resolve, where the state goes. */

/** Fewer states are tried where a Jacobian's spectrum is dear. */
const probeCount = (size: number): number => Math.max(60, Math.min(500, 3e5 / size ** 3));

const quantile = (values: readonly number[], share: number): number =>
  Float64Array.from(values).sort()[Math.floor(share * values.length)];

export function timeScales(
  equations: Equations,
  { probes, basins, lengths }: Geometry,
  regions: readonly Expr[],
) {
  const { coordinates, names, dimension, degrees, velocity } = equations;
  const rest = probeStates(equations);
  const moving = dimension + velocity.length;
  const states = thinned(probes, probeCount(moving)).map((point, i) => point.concat(rest[i % rest.length]));
  const centres = basins.flatMap(({ centre }) => rest.map((other) => [...centre, ...other]));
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
    speed: Math.max(
      ...position.map((each, d) =>
        diffuses(each) || !crosses(d)
          ? 0
          : (quantile(over(states, [speeds[d]], size), velocity.length ? 0.3 : 0.5) * lengths[0]) /
            lengths[d],
      ),
    ),
  };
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

const [SCAN_LINES, SCAN_POINTS] = [48, 1000];

/** The width of the narrow passages between hard walls, and of the thin walls, from lines along each axis. */
export function wallWidths(
  { domain, position, periods }: Landscape,
  { probes, extent, lengths }: Geometry,
): { passage: number; wall: number } {
  if (domain.op === "const") return { passage: Infinity, wall: Infinity };
  const tabulate = tabulator([select(domain, 1, 0)], position);
  const runs: number[][] = [[], []];
  for (const point of thinned(probes, extent.length > 1 ? SCAN_LINES : 1)) {
    for (const [d, interval] of extent.entries()) {
      // Twice round a circle, for what lies across its seam.
      const step = ((periods[d] ? 2 : 1) * span(interval)) / SCAN_POINTS;
      const columns = point.map((value) => new Float64Array(SCAN_POINTS).fill(value));
      for (let k = 0; k < SCAN_POINTS; k++) columns[d][k] = interval[0] + k * step;
      const [within] = tabulate(columns);
      for (let k = 1, begun = 0; k < SCAN_POINTS; k++) {
        if (within[k] === within[k - 1]) continue;
        if (begun > 0) runs[within[begun]].push(((k - begun) * step * lengths[0]) / lengths[d]);
        begun = k;
      }
    }
  }
  // Quantiles, since a line that grazes a round wall shows a run of any length.
  const [wall = Infinity, passage = Infinity] = runs.map((widths) => quantile(widths, 0.15));
  return { passage, wall };
}
