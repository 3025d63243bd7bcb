import { add, clamp, div, type Expr, fetch, lift, min, mul, square, sub, sum, unary } from "./graph.ts";
import { compress, compressed, expand, type Stretch } from "./stretch.ts";

/** Nodes that are evenly spaced, unless stretched. On a periodic axis the last node repeats the first. */
export interface Axis {
  readonly from: number;
  readonly to: number;
  readonly nodes: number;
  readonly periodic?: boolean;
  readonly stretch?: Stretch;
}

/** Values on the nodes of some axes, the first axis running fastest. */
export interface Field {
  readonly axes: readonly Axis[];
  readonly values: Float32Array;
}

/** Of a stretched axis, the least. */
export const spacing = ({ from, to, nodes, stretch }: Axis): number =>
  (compress(stretch, to) - compress(stretch, from)) / (nodes - 1);

/** The coordinate of a node, or of a place between two. */
export const nodeAt = (axis: Axis, index: number): number =>
  expand(axis.stretch, compress(axis.stretch, axis.from) + index * spacing(axis));

export const nearestNode = (axis: Axis, coordinate: number): number =>
  Math.round((compress(axis.stretch, coordinate) - compress(axis.stretch, axis.from)) / spacing(axis));

/** A point's place along an axis, in nodes. Beyond the axis' ends, less a margin, a field stays level. */
export function placeOn(axis: Axis, coordinate: Expr, margin = 0): Expr {
  const [from, to] = [axis.from, axis.to].map((end) => compress(axis.stretch, end));
  const turns = div(sub(compressed(axis.stretch, coordinate), (from + to) / 2), to - from);
  const wrapped = axis.periodic ? sub(turns, unary("round", turns)) : turns;
  return clamp(mul(add(wrapped, 0.5), axis.nodes - 1), margin, axis.nodes - 1 - margin);
}

/** The step between neighbours along each axis, the first running fastest. */
export const stridesOf = (sizes: readonly number[]): number[] =>
  sizes.map((_, d) => sizes.slice(0, d).reduce((product, size) => product * size, 1));

/** A cell's number. Rounding shields each product from constant folding, which would cost it its exactness. */
export const indexOf = (cells: readonly Expr[], strides: readonly number[]): Expr =>
  sum(cells.map((cell, d) => (d ? unary("round", mul(cell, strides[d])) : cell)));

/** The field with one coordinate held at a node, so that it is level along that axis and cheaper to read. */
export function slice({ axes, values }: Field, d: number, node: number): Field {
  const [stride, { nodes }] = [stridesOf(axes.map((axis) => axis.nodes))[d], axes[d]];
  const kept = new Float32Array(values.length / nodes).map(
    (_, i) => values[(Math.floor(i / stride) * nodes + node) * stride + (i % stride)],
  );
  return { axes: axes.with(d, { ...axes[d], nodes: 1 }), values: kept };
}

/** Adds a node at each end of an axis: the next one round, or else a linear continuation. */
function extended(values: Float32Array, stride: number, { nodes, periodic }: Axis): Float32Array {
  const longer = new Float32Array((values.length / nodes) * (nodes + 2));
  for (let from = 0, to = 0; from < values.length; from += stride * nodes, to += stride * (nodes + 2)) {
    longer.set(values.subarray(from, from + stride * nodes), to + stride);
    for (let i = 0; i < stride; i++) {
      const at = (node: number): number => values[from + node * stride + i];
      longer[to + i] = periodic ? at(nodes - 2) : 2 * at(0) - at(1);
      longer[to + (nodes + 1) * stride + i] = periodic ? at(1) : 2 * at(nodes - 1) - at(nodes - 2);
    }
  }
  return longer;
}

/**
 * Linear interpolation along each axis. Along a `curved` one it is a quadratic B-spline instead, which reads
 * three nodes for two, and whose slope is right to second order.
 */
export function interpolate(
  field: Field,
  point: readonly Expr[],
  curved = (_axis: number): boolean => false,
): Expr {
  const { axes } = field;
  const level = axes.findIndex(({ nodes }) => nodes === 1);
  if (level >= 0) {
    const rest = { axes: axes.toSpliced(level, 1), values: field.values };
    return interpolate(rest, point.toSpliced(level, 1), (d) => curved(d < level ? d : d + 1));
  }
  const strides = stridesOf(axes.map(({ nodes }, d) => nodes + (curved(d) ? 2 : 0)));
  const values = axes.reduce(
    (table, axis, d) => (curved(d) ? extended(table, strides[d], axis) : table),
    field.values,
  );
  const places = axes.map((axis, d) => placeOn(axis, point[d]));
  const cells = places.map((place, d) =>
    curved(d) ? unary("round", place) : min(unary("floor", place), axes[d].nodes - 2),
  );
  const index = indexOf(cells, strides);
  const within = places.map((place, d) => sub(place, cells[d]));
  const along = (d: number, offset: number): Expr => {
    if (d < 0) return fetch(values, index, offset);
    const [a, b] = [along(d - 1, offset), along(d - 1, offset + strides[d])];
    if (!curved(d)) return add(a, mul(within[d], sub(b, a)));
    const c = along(d - 1, offset + 2 * strides[d]);
    const [before, after] = [square(sub(within[d], 0.5)), square(add(within[d], 0.5))];
    return add(b, mul(0.5, sub(mul(after, sub(c, b)), mul(before, sub(b, a)))));
  };
  return along(axes.length - 1, 0);
}

/** By node: half the difference between its two neighbours along an axis. At an end, the difference to the one. */
function centralDifferences({ axes, values }: Field, d: number, stride: number): Float32Array {
  const { nodes, periodic } = axes[d];
  const differences = new Float32Array(values.length);
  for (let at = 0; at < values.length; at++) {
    const i = ((at / stride) | 0) % nodes;
    const below = i > 0 ? -1 : periodic ? nodes - 2 : 0;
    const above = i < nodes - 1 ? 1 : periodic ? 2 - nodes : 0;
    differences[at] = (values[at + above * stride] - values[at + below * stride]) / (below && above ? 2 : 1);
  }
  return differences;
}

/** The tangent plane at the nearest node. Each component of its gradient takes a single look-up. */
export function tangent(field: Field, point: readonly Expr[]): Expr {
  const strides = stridesOf(field.axes.map(({ nodes }) => nodes));
  const places = field.axes.map((axis, d) => (axis.nodes > 1 ? placeOn(axis, point[d]) : lift(0)));
  const nearest = places.map((place) => unary("round", place));
  const index = indexOf(nearest, strides);
  const slopes = places.map((_, d) => fetch(centralDifferences(field, d, strides[d]), index));
  return sum([
    fetch(field.values, index),
    ...slopes.map((slope, d) => mul(slope, sub(places[d], nearest[d]))),
  ]);
}
