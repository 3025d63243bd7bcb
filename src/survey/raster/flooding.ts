import { cellsUpTo, neighbourSteps, type Raster } from "../../geometry/raster.ts";

/** Floods a raster of energies from below, to find its pits, what drains to each, and the passes between them. */

export interface Pit {
  readonly cell: number;
  /** The level at which it joins a deeper pit, and that level above its own. Infinity if it never does. */
  saddle: number;
  persistence: number;
  /** The pit across that saddle. */
  spillsTo?: number;
}

export interface Watershed {
  /** Deepest first. They are known by their place in this list. */
  readonly pits: readonly Readonly<Pit>[];
  /** By cell: the pit to which it drains; -1 in a wall, where the value is not finite. */
  readonly drainsTo: Int32Array;
  /** The lowest cell on the border between two pits' catchments, lowest first. */
  readonly passes: readonly { readonly a: number; readonly b: number; readonly cell: number }[];
}

/** With each cell's number in the last bits of its value, the native sort will do, without a comparator. */
function ascending(values: Float64Array): Int32Array {
  const cells = cellsUpTo(values, Number.MAX_VALUE);
  const keys = new Float64Array(cells.length);
  const [words, mask] = [new Int32Array(keys.buffer), -1 >>> Math.clz32(values.length)];
  let lowest = Infinity;
  for (let k = 0; k < cells.length; k++) lowest = Math.min(lowest, values[cells[k]]);
  for (let k = 0; k < cells.length; k++) {
    // No key is negative, so ties fall in the same order wherever the zero of U lies.
    keys[k] = values[cells[k]] - lowest;
    words[2 * k] = (words[2 * k] & ~mask) | cells[k];
  }
  keys.sort();
  for (let k = 0; k < cells.length; k++) cells[k] = words[2 * k] & mask;
  return cells;
}

/** The lowest neighbour favours the raster's axes. So on a border, a cell drains as the last flooded one `downstream` does. */
export function flood(
  raster: Raster,
  values: Float64Array,
  downstream?: (cell: number) => number[],
): Watershed {
  const stepsFrom = neighbourSteps(raster);
  const drainsTo = new Int32Array(values.length).fill(-1);
  const pits: Pit[] = [];
  const passes = new Map<number, Watershed["passes"][number]>();
  // A union-find forest over the pits, in which each lake's root is its deepest.
  const parent: number[] = [];
  const lakeOf = (start: number): number => {
    let pit = start;
    while (parent[pit] !== pit) pit = parent[pit] = parent[parent[pit]];
    return pit;
  };
  const onBorder = (cell: number): void => {
    for (const other of downstream?.(cell) ?? []) if (drainsTo[other] >= 0) drainsTo[cell] = drainsTo[other];
    for (const step of stepsFrom(cell)) {
      const [a, b] = [drainsTo[cell], drainsTo[cell + step]].sort((p, q) => p - q);
      if (a < 0 || a === b || passes.has(a * values.length + b)) continue;
      passes.set(a * values.length + b, { a, b, cell });
      const [deep, shallow] = lakeOf(a) < lakeOf(b) ? [a, b] : [b, a];
      if (lakeOf(deep) === lakeOf(shallow)) continue;
      const pit = pits[lakeOf(shallow)];
      [pit.saddle, pit.persistence, pit.spillsTo] = [values[cell], values[cell] - values[pit.cell], deep];
      parent[lakeOf(shallow)] = lakeOf(deep);
    }
  };
  ascending(values).forEach((cell) => {
    const steps = stepsFrom(cell);
    let lowest = -1;
    let isBorder = false;
    for (let k = 0; k < steps.length; k++) {
      const other = cell + steps[k];
      if (drainsTo[other] < 0) continue;
      isBorder ||= lowest >= 0 && drainsTo[other] !== drainsTo[lowest];
      if (lowest < 0 || values[other] < values[lowest]) lowest = other;
    }
    drainsTo[cell] = lowest < 0 ? pits.length : drainsTo[lowest];
    if (lowest < 0) parent.push(pits.push({ cell, saddle: Infinity, persistence: Infinity }) - 1);
    if (isBorder) onBorder(cell);
  });
  return { pits, drainsTo, passes: [...passes.values()] };
}
