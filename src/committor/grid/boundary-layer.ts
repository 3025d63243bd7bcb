import { OVERSHOOT } from "../../dynamics/region-edges.ts";
import { perNoise, type Side, type System } from "../../dynamics/system.ts";
import { gradient } from "../../expression/derivative.ts";
import { add, div, type Expr, norm } from "../../expression/graph.ts";
import type { Field } from "../../expression/interpolate.ts";
import { tabulator } from "../../expression/tabulate.ts";
import { toDigits } from "../../results/estimate.ts";
import { conditionsOf, type EdgeScales, edgeDistance } from "../ends.ts";
import { logField } from "./fields.ts";
import type { Grid } from "./grid.ts";

/**
 * The chance to get away from a core vanishes as the distance d from its edge. No grid resolves the log of that, yet
 * it is what keeps a guided walker from falling back. So q is held as a smooth field times d / (d + depth).
 */
export interface BoundaryLayer extends EdgeScales {
  readonly depth: number;
}

export interface GridChance extends Field {
  readonly layer?: BoundaryLayer;
}

/** In units of the distance of the first nodes outside: the layer's depth, and where a node is too near to divide by. */
const [DEPTH, TOO_NEAR] = [2, 0.1];

export function layerFactor(system: System, layer: BoundaryLayer): Expr {
  const distance = edgeDistance(system, layer, 0);
  return div(distance, add(distance, layer.depth));
}

/** ln of a chance that was solved for on the way from a core. Where no noise crosses its edge, there is no layer. */
export function gridChance(grid: Grid, from: Side, chance: Float64Array): GridChance {
  const { system, lattice, mesh } = grid;
  const atNodes = (graphs: readonly Expr[]): Float64Array[] =>
    tabulator(graphs, system.names.slice(0, lattice.axes.length))(mesh.states);
  const ends = { from, home: "core", goal: "basin" } as const;
  const changes = conditionsOf(system, ends)[0].map((f) => norm(perNoise(system, gradient(f, system.names))));
  const steps = grid.atExits(from, chance, atNodes(changes)).map((step) => toDigits(step));
  if (!steps.every((step) => step > 0)) return grid.withoutBystanders(logField(lattice, chance), from);

  const scales = { ...ends, steps: [steps], dt: system.dt };
  const [distances] = atNodes([edgeDistance(system, scales, 0)]);
  const [first] = grid.atExits(from, chance, [distances]);
  const depth = toDigits(DEPTH * first);
  const smooth = chance.map((q, node) =>
    distances[node] > OVERSHOOT + TOO_NEAR * (first - OVERSHOOT) ? q * (1 + depth / distances[node]) : 0,
  );
  return {
    ...grid.withoutBystanders(logField(lattice, smooth, 0), from),
    layer: { ...scales, depth },
  };
}
