import {
  abs,
  add,
  binary,
  clamp,
  div,
  type Expr,
  fold,
  le,
  lift,
  lt,
  max,
  min,
  mul,
  neg,
  rebuild,
  select,
  sub,
  sum,
} from "./graph.ts";

/** Interval arithmetic on graphs. */

export type Bounds = readonly [Expr, Expr];

/** By operation that is monotone: whether it rises or falls with each argument. */
const SLOPES: Partial<Record<Expr["op"], readonly number[]>> = {
  ...Object.fromEntries(
    ["add", "min", "max", "and", "or", "sqrt", "exp", "log", "tanh", "floor", "round"].map((op) => [
      op,
      [1, 1],
    ]),
  ),
  neg: [-1],
  not: [-1],
  sub: [1, -1],
  lt: [-1, 1],
  le: [-1, 1],
};

const UNKNOWN: Bounds = [lift(Number.NaN), lift(Number.NaN)];
const hull = (values: readonly Expr[]): Bounds => [
  values.reduce((a, b) => min(a, b)),
  values.reduce((a, b) => max(a, b)),
];
const corners = (op: "mul" | "div", a: Bounds, b: Bounds): Bounds =>
  hull(a.flatMap((x) => b.map((y) => binary(op, x, y))));
const magnitude = ([low, high]: Bounds): Bounds => [max(0, max(low, neg(high))), max(high, neg(low))];
const both = (of: (end: number) => Expr): Bounds => [of(0), of(1)];

function boundsOf(node: Expr, args: readonly Bounds[]): Bounds {
  const [[a, b, c], slopes] = [args, SLOPES[node.op]];
  if (slopes)
    return both((end) =>
      rebuild(
        node,
        args.map((arg, i) => arg[slopes[i] > 0 ? end : 1 - end]),
      ),
    );
  switch (node.op) {
    case "const":
      return [node, node];
    case "abs":
      return magnitude(a);
    case "mul":
      return a === b ? both((end) => mul(magnitude(a)[end], magnitude(a)[end])) : corners("mul", a, b);
    case "div":
      return both((end) => select(le(mul(b[0], b[1]), 0), Number.NaN, corners("div", a, b)[end]));
    case "sin":
    case "cos":
      return both((end) =>
        clamp(add(rebuild(node, [div(add(a[0], a[1]), 2)]), mul(end - 0.5, sub(a[1], a[0]))), -1, 1),
      );
    case "select":
      return both((end) => select(a[0], b[end], select(a[1], hull([b[end], c[end]])[end], c[end])));
    default:
      return UNKNOWN;
  }
}

/** 1 if a condition holds wherever its variables are within their bounds, 0 if it holds nowhere there, and NaN if in doubt. */
export function throughout(condition: Expr, variables: Readonly<Record<string, Bounds>>): Expr {
  const all: Expr[] = [];
  const [[always, ever]] = fold<Bounds>([condition], (node, args) => {
    const bounds = node.op === "var" ? (variables[node.name] ?? UNKNOWN) : boundsOf(node, args);
    all.push(...bounds);
    return bounds;
  });
  // A comparison would hide a NaN.
  const finite = lt(abs(sum(all)), Infinity);
  return select(finite, select(always, 1, select(ever, Number.NaN, 0)), Number.NaN);
}
