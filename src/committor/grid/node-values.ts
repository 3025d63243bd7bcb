import { type Axis, nodeAt, stridesOf } from "../../expression/interpolate.ts";
import { routines } from "../../kernel/routines/routines.ts";
import type { Network } from "./solver/jump-process.ts";

/** Arithmetic on columns of values by node. */

const routine = routines(`
function gather(table: real[], index: int[]): real[] {
  let values = new real[index.length];
  for (n in 0..index.length) values[n] = table[index[n]];
  return values;
}

function product(columns: real[][]): real[] {
  let values = columns[0];
  for (k in 1..columns.length) for (n in 0..values.length) if (values[n] != 0) values[n] *= columns[k][n];
  return values;
}

function total(columns: real[][]): real {
  let values = product(columns);
  let sum = 0.0;
  for (n in 0..values.length) sum += values[n];
  return sum;
}

struct Network { size: int, first: int[], source: int[], rate: real[] }

function arrivals(network: Network, density: real[]): real[] {
  let { size, first, source, rate } = network;
  let flows = new real[size];
  for (i in 0..size) for (link in first[i]..first[i + 1]) flows[i] += density[source[link]] * rate[link];
  return flows;
}`);

/** The entries of a table that some indices pick. */
export const gather = routine<(table: Float64Array, index: Int32Array) => Float64Array>("gather");

/** By axis and index on it: the values of a function. */
export const alongAxes = (
  axes: readonly Axis[],
  of: (axis: Axis, i: number, d: number) => number,
): Float64Array[] => axes.map((axis, d) => new Float64Array(axis.nodes).map((_, i) => of(axis, i, d)));

/** By axis: the coordinates at some indices, so many nodes further on. */
export const columnsAt = (
  axes: readonly Axis[],
  indices: readonly Int32Array[],
  offsets: readonly number[] = [],
): Float64Array[] =>
  alongAxes(axes, (axis, i, d) => nodeAt(axis, i + (offsets[d] ?? 0))).map((table, d) =>
    gather(table, indices[d]),
  );

/** By axis and point of some axes, the first running fastest: its index on the axis. */
export function indicesOf(axes: readonly Axis[]): Int32Array[] {
  const strides = stridesOf([...axes.map(({ nodes }) => nodes), 1]);
  return axes.map(({ nodes }, d) => {
    const index = new Int32Array(strides[axes.length]);
    for (let i = 0; i < nodes; i++) index.fill(i, i * strides[d], (i + 1) * strides[d]);
    for (let done = strides[d + 1]; done < index.length; done *= 2) index.copyWithin(done, 0, done);
    return index;
  });
}

/** Node by node. After a 0, a factor need not be finite. */
export const product = routine<(columns: readonly Float64Array[]) => Float64Array>("product");

/** The sum of that product. */
export const total = routine<(columns: readonly Float64Array[]) => number>("total");

/** By node: the flow of a density into it. */
export const arrivals = routine<(network: Network, density: Float64Array) => Float64Array>("arrivals");

export function normalized(weights: Float64Array): Float64Array {
  const sum = total([weights]);
  return weights.map((weight) => weight / sum);
}
