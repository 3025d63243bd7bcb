import type { Landscape } from "../../dynamics/landscape.ts";
import { signedDistance } from "../../dynamics/region-edges.ts";
import { throughout } from "../../expression/bounds.ts";
import { abs, add, and, lt, mul, not, select, variable } from "../../expression/graph.ts";
import { type Axis, nodeAt } from "../../expression/interpolate.ts";
import { tabulator } from "../../expression/tabulate.ts";
import { columnsAt, indicesOf } from "./node-values.ts";

/** Cut cells: how much of each cell, and of its faces, the hard walls leave open. */

export interface Apertures {
  /** By place. */
  readonly volume: Float64Array;
  /** By axis and place: the face towards the next place. */
  readonly faces: readonly Float64Array[];
}

/** By dimension: the samples along a cell's edge. */
const SAMPLES = [32, 8, 3, 2];
/** Along a link, in cells: from the far face of one to the middle of the next. */
const ALONG = Array.from({ length: 13 }, (_, i) => i / 8 - 0.5);
const ACROSS = ALONG.filter((offset) => offset <= 0.5);

/** A wall that is thinner than a cell shows as a line that leaves the domain and comes back. */
function crossesWall(line: readonly Float64Array[], place: number): boolean {
  let entries = line[0][place];
  for (let i = 1; i < line.length; i++) if (line[i][place] > line[i - 1][place]) entries++;
  return entries > 1;
}

/** `axes` are those of the position. Null without walls. */
export function aperturesOf({ domain, position }: Landscape, axes: readonly Axis[]): Apertures | null {
  if (domain.op === "const") return null;
  const samples = SAMPLES[axes.length - 1];
  const indices = indicesOf(axes);
  const [lows, highs] = ["from", "to"].map((end) => position.map((name) => `${name} ${end}`));
  const box = Object.fromEntries(
    position.map((name, d) => [name, [variable(lows[d]), variable(highs[d])] as const]),
  );
  const corner = (offset: number): Float64Array[] =>
    columnsAt(
      axes,
      indices,
      axes.map(() => offset),
    );
  const [clear] = tabulator(
    [throughout(domain, box)],
    [...lows, ...highs],
  )([...corner(ALONG[0]), ...corner(ALONG[ALONG.length - 1])]);
  // Only the cells that a wall may come near are sampled.
  const near = Int32Array.from(clear.keys()).filter((place) => Number.isNaN(clear[place]));
  const nearIndices = indices.map((index) => near.map((place) => index[place]));
  const tabulate = tabulator([select(domain, 1, 0)], position);
  const within = (offsets: readonly number[]): Float64Array =>
    tabulate(columnsAt(axes, nearIndices, offsets))[0];
  /** The mean of a flag over evenly spaced offsets along so many axes. */
  const averaged = (count: number, flags: (offsets: number[]) => Float64Array): Float64Array => {
    const [means, weight] = [clear.slice(), samples ** -count];
    for (const place of near) means[place] = 0;
    for (let k = 0; k < samples ** count; k++) {
      const open = flags(
        Array.from(
          { length: count },
          (_, d) => ((Math.floor(k / samples ** d) % samples) + 0.5) / samples - 0.5,
        ),
      );
      for (let i = 0; i < near.length; i++) means[near[i]] += open[i] * weight;
    }
    return means;
  };
  const volume = averaged(axes.length, within);
  // One node cannot stand for both sides of a wall, so a cell that one splits is closed.
  const closeSplit = (line: readonly Float64Array[]): void => {
    for (const [i, place] of near.entries()) if (crossesWall(line, i)) volume[place] = 0;
  };
  for (let diagonal = 0; diagonal < 2 ** (axes.length - 1); diagonal++)
    closeSplit(ACROSS.map((offset) => within(axes.map((_, d) => ((diagonal >> d) & 1 ? -offset : offset)))));
  const { distance, normal } = signedDistance(domain, position);
  const faces = axes.map((axis, d) => {
    // Each point of a line stands for the stretch around it, so that no wall is thin enough to lie between two.
    // The points lie an eighth of a cell apart, and a little over half of that makes the stretches overlap.
    const halves = Float64Array.from(nearIndices[d], (i) => (nodeAt(axis, i + 1) - nodeAt(axis, i)) / 14);
    const touches = lt(0, add(distance, mul(abs(normal[d]), variable("half a stretch"))));
    const isClear = tabulator([select(and(domain, not(touches)), 1, 0)], [...position, "half a stretch"]);
    return averaged(axes.length - 1, (across) => {
      const at = (offset: number): number[] => across.toSpliced(d, 0, offset);
      const line = ALONG.map((offset) => isClear([...columnsAt(axes, nearIndices, at(offset)), halves])[0]);
      closeSplit(line.slice(0, ACROSS.length));
      return within(at(0.5)).map((open, i) => (crossesWall(line, i) ? 0 : open));
    });
  });
  return { volume, faces };
}
