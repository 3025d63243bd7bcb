import {
  add,
  and,
  div,
  dot,
  type Expr,
  mul,
  norm,
  not,
  select,
  sub,
  substitute,
} from "../expression/graph.ts";
import { diffuse, diffuses, type Equations, sphereOf } from "./equations.ts";
import { piercesWall } from "./local-step.ts";
import { signedDistance } from "./region-edges.ts";
import type { Discretization } from "./system.ts";

/** What keeps a step within the walls and on the sphere. Each takes a displacement, and gives the one that is made. */

/** Graphs of the state, after a displacement. */
export const after = (
  { names, state }: Equations,
  displacement: readonly Expr[],
  graphs: readonly Expr[],
): Expr[] =>
  substitute(graphs, Object.fromEntries(displacement.map((part, d) => [names[d], add(state[d], part)])));

export function onSphere({ coordinates, state }: Equations, displacement: readonly Expr[]): Expr[] {
  const moved = displacement.map((part, d) => add(state[d], part));
  const lengths = new Map<number, Expr>();
  return displacement.map((part, d) => {
    if (coordinates[d].manifold !== "sphere") return part;
    const own = sphereOf(coordinates, d);
    if (d === own[0]) lengths.set(d, norm(own.map((each) => moved[each])));
    return sub(div(moved[d], lengths.get(own[0]) as Expr), state[d]);
  });
}

const conjuncts = (region: Expr): Expr[] => (region.op === "and" ? region.args.flatMap(conjuncts) : [region]);

/** The way back from beyond a wall, per depth. Where diffusion is not isotropic, only D n lets no current through. */
function conormal(equations: Equations, normal: readonly Expr[]): readonly Expr[] {
  const position = equations.coordinates.slice(0, equations.dimension);
  if (!position.every(diffuses) || (equations.propulsion && !equations.rotation)) return normal;
  const pushed = diffuse(equations, normal);
  return pushed.map((part) => div(part, dot(pushed, normal)));
}

/** The normal is taken on the wall itself. That beyond it would err at order sqrt(dt) where the wall is curved. */
function reflect(equations: Equations, displacement: readonly Expr[], wall: Expr): Expr[] {
  const { landscape, dimension, velocity, state } = equations;
  const { distance, normal } = signedDistance(wall, landscape.position);
  const graphs = [distance, ...conormal(equations, normal)];
  const [within, beyond, ...outward] = after(equations, displacement, [wall, ...graphs]);
  const toWall = displacement.map((part, d) => (d < dimension ? sub(part, mul(beyond, outward[d])) : part));
  const [rest, ...direction] = after(equations, toWall, graphs);
  const speed = dot(
    velocity.map((d) => add(state[d], displacement[d])),
    direction,
  );
  const back = [add(beyond, rest), ...(velocity.length ? [speed] : [])].flatMap((size) =>
    direction.map((part) => mul(mul(2, size), part)),
  );
  return displacement.map((part, d) => (back[d] ? sub(part, select(within, 0, back[d])) : part));
}

/** A wall mirrors the part of a step that passes it, and the velocity. In too tight a corner, or too deep in a thin wall, the particle stays and turns round. */
export function withinWalls(
  equations: Equations & Pick<Discretization, "localSteps">,
  displacement: readonly Expr[],
): readonly Expr[] {
  const {
    landscape: { domain },
    dimension,
    velocity,
    state,
  } = equations;
  if (domain.op === "const") return displacement;
  const mirrored = conjuncts(domain).reduce(
    (step, wall) => reflect(equations, step, wall),
    [...displacement],
  );
  const holds = not(piercesWall(equations, displacement, equations.localSteps));
  const [isFree, within] = [displacement, mirrored].map((step) =>
    and(after(equations, step, [domain])[0], holds),
  );
  return displacement.map((part, d) =>
    d < dimension + velocity.length
      ? select(isFree, part, select(within, mirrored[d], d < dimension ? 0 : mul(-2, state[d])))
      : part,
  );
}
