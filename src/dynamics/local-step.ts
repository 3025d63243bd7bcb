import { jacobian } from "../expression/derivative.ts";
import {
  abs,
  add,
  div,
  dot,
  type Expr,
  lift,
  lt,
  max,
  min,
  mul,
  neg,
  select,
  sqrt,
  square,
  sub,
  substitute,
  sum,
  unary,
} from "../expression/graph.ts";
import { span } from "../geometry/box.ts";
import { diffuse, drift, type Equations, middleOf } from "./equations.ts";
import { wrapped } from "./landscape.ts";
import { signedDistance } from "./region-edges.ts";

/** Steps whose length depends on the state, so that a small or a stiff spot does not set it everywhere. */

/** Times are those at the advised dt. With another, all scale alike. */
export interface LocalSteps {
  readonly advised: number;
  readonly longest: number;
  /** For the reactant, the target and the walls: the step at that edge. Null if it needs none of its own. */
  readonly atEdges: readonly (number | null)[];
  /** The step that would cover a fifth of the thinnest wall. Longer ones are kept from passing through it. */
  readonly overWall: number | null;
  /** Whether steps shorten where the drift is stiff. */
  readonly followsDrift: boolean;
  /** A speed that the state may take on within a step, whatever its drift is now. */
  readonly speed: number;
}

/** A step covers this share of the distance to an edge, so that one of four times its length seldom gets there. */
const APPROACH = 1 / 6;
/** The stiffness times the step. */
export const STIFF_STEP = 0.1;

/** About the spectral radius of the drift's Jacobian, whatever the units of the coordinates. */
export function stiffnessOf(equations: Equations): Expr {
  const size = equations.dimension + equations.velocity.length;
  const slopes = jacobian(drift(equations).slice(0, size), equations.names.slice(0, size));
  return sqrt(
    sum(slopes.map((slope, at) => abs(mul(slope, slopes[(at % size) * size + Math.floor(at / size)])))),
  );
}

/** The step that approaches a region, or with `isWall` its outside. It may lie just across a seam. */
function stepToward(equations: Equations, region: Expr, isWall: boolean, speed: number): Expr {
  const { landscape, state, coordinates } = equations;
  const stepOver = (length: Expr, direction: readonly Expr[]): Expr => {
    const stride = mul(APPROACH, max(0, length));
    const pace = max(speed, abs(dot(direction, drift(equations))));
    const spread = mul(2, dot(direction, diffuse(equations, direction)));
    return div(square(stride), max(spread, mul(stride, pace)));
  };
  const { distance, normal } = signedDistance(region, landscape.position);
  const here = stepOver(isWall ? neg(distance) : distance, normal);
  return landscape.periods.reduce((step, period, d) => {
    if (!period) return step;
    const offset = wrapped(sub(state[d], middleOf(coordinates[d])), period);
    const half = 0.49999 * span(period);
    const across = add(middleOf(coordinates[d]), select(lt(offset, 0), half, -half));
    const toSeam = stepOver(
      sub(half, abs(offset)),
      normal.map((_, other) => lift(Number(other === d))),
    );
    return min(step, max(toSeam, substitute([step], { [landscape.position[d]]: across })[0]));
  }, here);
}

/** Whether a displacement goes three tenths into a thin wall. From past its middle, a mirror would put it out on the far side. */
export function piercesWall(
  equations: Equations,
  displacement: readonly Expr[],
  local?: LocalSteps | null,
): Expr {
  const step = local?.overWall;
  if (!local || !step) return lift(0);
  const { distance, normal } = signedDistance(equations.landscape.domain, equations.landscape.position);
  const length = max(local.speed * step, sqrt(mul(2 * step, dot(normal, diffuse(equations, normal)))));
  return lt(mul(3 / 2, length), add(distance, dot(normal, displacement.slice(0, normal.length))));
}

/** The length of the step from each state, in units of dt. */
export function stepFactorOf(equations: Equations, basins: readonly Expr[], local?: LocalSteps | null): Expr {
  if (!local) return lift(1);
  const { advised, longest, atEdges, followsDrift, speed } = local;
  const edges = [...basins, equations.landscape.domain];
  // Where a length is not a number, `max` and `min` give their first argument.
  const factors = atEdges.flatMap((shortest, i) =>
    shortest === null
      ? []
      : max(shortest / advised, div(stepToward(equations, edges[i], i === basins.length, speed), advised)),
  );
  if (followsDrift) factors.push(div(STIFF_STEP / advised, stiffnessOf(equations)));
  const factor = factors.reduce((a, b) => min(a, b), lift(longest / advised));
  // Long steps are whole ones, so that arrivals still fall on the times by which they are binned.
  return longest > advised ? min(factor, max(1, unary("floor", factor))) : factor;
}
