import { OVERSHOOT } from "../../dynamics/region-edges.ts";
import { inFrame, type System } from "../../dynamics/system.ts";
import { add, div, type Expr, log, max, mul, norm, sqrt, unary, variable } from "../../expression/graph.ts";
import { span } from "../../geometry/box.ts";
import { type EdgeScales, edgeDistance } from "../ends.ts";
import { GRACE } from "../grid/deadline.ts";

/** What a network is shown of the state. */
export interface Inputs extends EdgeScales {
  /** The coordinates that matter. */
  readonly shown: readonly number[];
  /** Whether the goal must be reached by a deadline. */
  readonly timed?: boolean;
}

/** The register that holds the share of the time to a deadline that is left. */
export const TIME_LEFT = "timeLeft";

/** The coordinates themselves, and the cosine and sine of angles. */
export function coordinateFeatures(system: System, shown: readonly number[]): Expr[] {
  const { coordinates, state } = system;
  const spherical = [...coordinates.keys()].filter((d) => coordinates[d].manifold === "sphere");
  return shown.flatMap((d) => {
    const { manifold, range } = coordinates[d];
    if (manifold === "line") return inFrame(system, d);
    if (manifold === "sphere") {
      // Normalised, or the slope along the vector, which no data pin down, would shift the noise in vain.
      const first = spherical.indexOf(d) - (spherical.indexOf(d) % 3);
      return div(state[d], norm(spherical.slice(first, first + 3).map((each) => state[each])));
    }
    const angle = mul(state[d], (2 * Math.PI) / span(range));
    return manifold === "sign" ? unary("cos", angle) : [unary("cos", angle), unary("sin", angle)];
  });
}

/** Those, and ln of the distances to both ends. With a deadline, the chance of free diffusion depends on distance / sqrt(time left). */
export function features(system: System, inputs: Inputs): Expr[] {
  // At a shorter step than it was trained at, a network must not be shown distances that it has never seen.
  const distances = [0, 1].map((end) => edgeDistance(system, inputs, end, OVERSHOOT));
  const left = add(GRACE, max(0, variable(TIME_LEFT)));
  const haste = div(distances[1], sqrt(left));
  return [
    ...coordinateFeatures(system, inputs.shown),
    ...distances.map(log),
    ...(inputs.timed ? [left, log(left), haste] : []),
  ];
}
