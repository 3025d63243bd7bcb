import { OVERSHOOT } from "../dynamics/region-edges.ts";
import { opposite, type Side, type System } from "../dynamics/system.ts";
import { add, and, balanced, div, type Expr, lift, max, mul, norm, sub } from "../expression/graph.ts";
import type { Extent } from "./grid/grid.ts";

/** A chance is that of reaching the `goal` on the other side before `home` on this one. */
export interface ChanceEnds {
  readonly from: Side;
  readonly home: Extent;
  readonly goal: Extent;
}

/** The scale on which distances to the ends are measured. */
export interface EdgeScales extends ChanceEnds {
  /** By end, and by its condition f <= 0: how much f changes in a step of `dt` near that end. */
  readonly steps: readonly (readonly number[])[];
  readonly dt: number;
}

/** Home and the goal, as the chain is tested against them. */
export const regionsOf = ({ core, inside }: System, { from, home, goal }: ChanceEnds): Expr[] => [
  (home === "core" ? core : inside)[from],
  (goal === "core" ? core : inside)[opposite(from)],
];

/** The same as they are written, which is cheaper to compute. */
const written = ({ basins, typical }: System, { from, home, goal }: ChanceEnds): Expr[] =>
  [from, opposite(from)].map((side, end) =>
    [home, goal][end] === "core" ? and(basins[side], typical[side]) : basins[side],
  );

/** The distance to a region, from that to each of its conditions f <= 0. Where all must hold, it is Pythagoras'. */
function distanceTo(region: Expr, toCondition: (f: Expr) => Expr, negated = false): Expr {
  if (region.op === "const") return lift(Boolean(region.value) === negated ? 1e6 : 0);
  if (region.op === "not") return distanceTo(region.args[0], toCondition, !negated);
  if (region.op === "lt" || region.op === "le")
    return toCondition(mul(negated ? -1 : 1, sub(region.args[0], region.args[1])));
  const terms = (part: Expr): Expr[] => (part.op === region.op ? part.args.flatMap(terms) : [part]);
  const distances = terms(region).map((part) => distanceTo(part, toCondition, negated));
  return (region.op === "and") === negated ? balanced("min", distances) : norm(distances);
}

/** By end: the f of its conditions. */
export const conditionsOf = (system: System, ends: ChanceEnds): Expr[][] =>
  written(system, ends).map((region) => {
    const conditions: Expr[] = [];
    distanceTo(region, (f) => conditions[conditions.push(f) - 1]);
    return conditions;
  });

/**
 * The distance to home (0) or to the goal (1), in steps, plus a discrete walk's overshoot. Near its edge, the chance
 * to avoid a region grows as that. What is added is never less than `least`.
 */
export function edgeDistance(system: System, scales: EdgeScales, end: number, least = 0): Expr {
  const overshoot = OVERSHOOT * Math.sqrt(system.dt / scales.dt);
  // A basin's conditions come first, and its edges may have been moved by the overshoot.
  const side = end ? opposite(scales.from) : scales.from;
  const moved =
    system.inside[side] === system.basins[side]
      ? 0
      : conditionsOf(system, { ...scales, home: "basin", goal: "basin" })[end].length;
  let k = -1;
  const distance = distanceTo(written(system, scales)[end], (f) =>
    max(0, sub(div(f, scales.steps[end][++k]), k < moved ? overshoot : 0)),
  );
  return add(distance, Math.max(least, overshoot));
}
