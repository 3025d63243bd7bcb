import type { Plane } from "../../results/result.ts";
import type { StoredGroup } from "./read.ts";
import type { Attributes, DataGroup, Variable } from "./write.ts";

/** Arrays as the variables of a group, and back. */

/** A variable over the axes that `axes` lists, such as "y x". */
export function over(axes: string, data: Variable["data"], description: string): Variable {
  return { axes: axes.split(" "), data, description };
}

export function group(
  title: string,
  variables: DataGroup["variables"],
  attributes: Attributes = {},
): DataGroup {
  return { attributes: { title, ...attributes }, variables };
}

export const indices = (length: number) => new Int32Array(length).map((_, i) => i);

export const binCentres = (edges: Float64Array): Float64Array =>
  edges.slice(1).map((edge, i) => (edges[i] + edge) / 2);

/** The rows one after another, each padded with NaN to `width`. */
export function stack(rows: readonly ArrayLike<number>[], width = rows[0]?.length ?? 0): Float64Array {
  const table = new Float64Array(rows.length * width).fill(Number.NaN);
  for (const [i, row] of rows.entries()) table.set(row, i * width);
  return table;
}

export function planeAxes(plane: Plane) {
  return { x: over("x", plane.x, "x"), y: over("y", plane.y, "y") };
}

export const optional = (group: StoredGroup, name: string) =>
  group.has(name) ? group.numbers(name) : new Float64Array();

export const plane = (group: StoredGroup): Plane => ({ x: group.numbers("x"), y: group.numbers("y") });

export function unstack(table: Float64Array, rows: number): Float64Array[] {
  const width = table.length / rows;
  return Array.from({ length: rows }, (_, i) => table.slice(i * width, (i + 1) * width));
}
