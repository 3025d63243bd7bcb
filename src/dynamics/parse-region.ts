import { type Bounds, throughout } from "../expression/bounds.ts";
import {
  add,
  type Expr,
  isConstant,
  lift,
  or,
  substitute,
  variable,
  variablesIn,
} from "../expression/graph.ts";
import { parseFormula } from "../expression/parse.ts";
import { span } from "../geometry/box.ts";
import type { Interval } from "../study/study.ts";
import type { Landscape } from "./landscape.ts";

/** Further out than any coordinate goes. */
const FAR = 1e30;

const unwrapped = (name: string): string => `unwrapped ${name}`;
const disjuncts = (region: Expr): Expr[] => (region.op === "or" ? region.args.flatMap(disjuncts) : [region]);

/** Whether interval arithmetic shows that a region has no point with one variable in an interval. */
function avoids(region: Expr, name: string, interval: Interval): boolean {
  // Each of several conditions by itself, since one that cannot be bounded would hide the others.
  if (region.op === "and") return region.args.some((part) => avoids(part, name, interval));
  const boundsOf = (other: string): Bounds =>
    other === name ? [lift(interval[0]), lift(interval[1])] : [lift(-FAR), lift(FAR)];
  const bounds = Object.fromEntries([...variablesIn([region])].map((other) => [other, boundsOf(other)]));
  return isConstant(throughout(region, bounds), 0);
}

/** A region, and the images of what sticks out of the cell if it is bounded along that variable. */
function withImages(region: Expr, name: string, [from, to]: Interval): Expr[] {
  const period = span([from, to]);
  if (!avoids(region, name, [to + period, FAR]) || !avoids(region, name, [-FAR, from - period]))
    return [region];
  const shifts = [period, -period].filter((shift) => !avoids(region, name, [from + shift, to + shift]));
  return [region, ...shifts.map((shift) => substitute([region], { [name]: add(variable(name), shift) })[0])];
}

/** A basin, a target or a state. Around a circle, "3 < x < 4" goes on past the seam, while "x > 3" ends there. */
export function parseRegion(formula: string, { scope, wrapping }: Landscape, key: string): Expr {
  const free = new Map([
    ...scope,
    ...[...wrapping.keys()].map((name) => [name, variable(unwrapped(name))] as const),
  ]);
  const region = parseFormula(formula, free, key, "condition");
  let parts = disjuncts(region);
  const { length } = parts;
  for (const [name, period] of wrapping)
    parts = parts.flatMap((part) => withImages(part, unwrapped(name), period));
  const values = Object.fromEntries(
    [...wrapping.keys()].map((name) => [unwrapped(name), scope.get(name) as Expr]),
  );
  return substitute([parts.length > length ? parts.reduce(or) : region], values)[0];
}
