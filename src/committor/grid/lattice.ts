import { timeAverage } from "../../dynamics/landscape.ts";
import { type System, TARGET } from "../../dynamics/system.ts";
import { abs, lt, or, select } from "../../expression/graph.ts";
import { type Axis, nearestNode, stridesOf } from "../../expression/interpolate.ts";
import { tabulator } from "../../expression/tabulate.ts";
import type { Point } from "../../geometry/box.ts";
import { cellAt } from "../../geometry/raster.ts";
import { routines } from "../../kernel/routines/routines.ts";
import type { Survey } from "../../survey/survey.ts";
import { keptLevel } from "./axes.ts";
import { type Apertures, aperturesOf } from "./cut-cells.ts";
import { columnsAt, indicesOf } from "./node-values.ts";

/**
 * The cells of a grid to which the state goes. A site is a point on all the axes, the first running fastest, and a
 * place is one on the axes of the position.
 */
export interface Lattice {
  readonly axes: readonly Axis[];
  /** The number of the position's axes. */
  readonly dimension: number;
  readonly strides: readonly number[];
  /** By site: its node, or -1 beyond the reach. The two ends of a periodic axis share a node. */
  readonly node: Int32Array;
  /** By node. */
  readonly site: Int32Array;
  /** By place: whether the state goes there. */
  readonly live: Uint8Array;
  /** By axis and node: its index on the axis. */
  readonly index: readonly Int32Array[];
  readonly apertures: Apertures | null;
}

export function nearestPlace(axes: readonly Axis[], point: Point): number {
  const strides = stridesOf(axes.map(({ nodes }) => nodes));
  return point.reduce((place, value, d) => {
    const { nodes, periodic } = axes[d];
    const i = nearestNode(axes[d], value);
    return (
      place + strides[d] * (periodic ? (i + nodes - 1) % (nodes - 1) : Math.min(nodes - 1, Math.max(0, i)))
    );
  }, 0);
}

export const LATTICE = `
struct Axis { nodes: int, periodic: int }
struct Apertures { volume: real[], faces: real[][] }
struct Lattice {
  axes: Axis[], dimension: int, strides: int[], node: int[], site: int[], live: int[], index: int[][],
  apertures: Apertures
}

// The site before or after one along an axis; -1 past its end.
function beside(lattice: Lattice, site: int, d: int, sense: int): int {
  if (site < 0) return -1;
  let { nodes, periodic } = lattice.axes[d];
  let i = (site / lattice.strides[d]) % nodes;
  let next = periodic ? (i + sense + nodes - 1) % (nodes - 1) : i + sense;
  return next < 0 || next >= nodes ? -1 : site + (next - i) * lattice.strides[d];
}`;

const routine = routines(`${LATTICE}
function enter(lattice: Lattice, allowed: real[], queue: int[], place: int) {
  if (place < 0 || lattice.live[place] || allowed[place] == 0) return;
  lattice.live[place] = 1;
  queue[queue.length] = place;
  queue.length++;
}

// Diagonal neighbours keep a thin valley in one piece.
function enterAround(lattice: Lattice, allowed: real[], queue: int[], place: int, d: int) {
  if (d == lattice.dimension) enter(lattice, allowed, queue, place);
  else for (sense in -1..2)
    enterAround(lattice, allowed, queue, sense ? beside(lattice, place, d, sense) : place, d + 1);
}

// Marks the allowed places that hang together with the seeds. Walls are passed only through open faces.
function flood(lattice: Lattice, seeds: int[], allowed: real[], last: real[]) {
  let { live, apertures } = lattice;
  let queue = new int[live.length + seeds.length];
  queue.length = seeds.length;
  for (k in 0..seeds.length) {
    queue[k] = seeds[k];
    live[seeds[k]] = 1;
  }
  let done = 0;
  while (done < queue.length) {
    let place = queue[done];
    done++;
    if (last[place] > 0) continue;
    if (!apertures) enterAround(lattice, allowed, queue, place, 0);
    else for (k in 0..2 * lattice.dimension) {
      let other = beside(lattice, place, k / 2, k % 2 ? 1 : -1);
      if (other >= 0 && apertures.faces[k / 2][k % 2 ? place : other] > 0 && apertures.volume[other] > 0)
        enter(lattice, allowed, queue, other);
    }
  }
}

// The site that one repeats, at the other ends of the periodic axes.
function original(lattice: Lattice, site: int): int {
  for (d in 0..lattice.axes.length) if (lattice.axes[d].periodic) site = beside(lattice, site, d, 0);
  return site;
}

struct Nodes { node: int[], site: int[], live: int[], index: int[][] }

// The nodes of one place are numbered together, since the sweeps then read memory in order.
function numberNodes(lattice: Lattice, seeds: int[], allowed: real[], last: real[]): Nodes {
  let { axes, strides, live } = lattice;
  if (seeds.length) flood(lattice, seeds, allowed, last);
  let node = new int[strides[axes.length - 1] * axes[axes.length - 1].nodes];
  let site = new int[node.length];
  let count = 0;
  for (place in 0..live.length) {
    live[place] = !seeds.length || live[original(lattice, place)];
    for (state in 0..node.length / live.length) {
      let at = place + state * live.length;
      let repeated = live[place] ? original(lattice, at) : -1;
      node[at] = repeated < 0 ? -1 : repeated < at ? node[repeated] : count;
      if (repeated != at) continue;
      site[count] = at;
      count++;
    }
  }
  site.length = count;
  let index = new int[][axes.length];
  for (d in 0..axes.length) {
    index[d] = new int[count];
    for (n in 0..count) index[d][n] = (site[n] / strides[d]) % axes[d].nodes;
  }
  return new Nodes(node, site, live, index);
}`);

type Nodes = Pick<Lattice, "node" | "site" | "index"> & { readonly live: Int32Array };
const numberNodes =
  routine<(frame: Partial<Lattice>, seeds: number[], allowed?: Float64Array, last?: Float64Array) => Nodes>(
    "numberNodes",
  );

/** By place: whether the state may be there, and whether it goes no further. */
function limits(system: System, { reach }: Survey, axes: readonly Axis[], hasWalls: boolean): Float64Array[] {
  const { landscape, basins, absorbing } = system;
  const [x, y, ...rest] = columnsAt(axes, indicesOf(axes));
  const allowed = or(lt(abs(timeAverage(landscape.energy)), Infinity), basins[TARGET]);
  const flags = tabulator(
    [select(allowed, 1, 0), select(basins[TARGET], Number(absorbing), 0)],
    landscape.position,
  )([x, y, ...rest]);
  for (let place = 0; reach && place < x.length; place++) {
    const level = reach.quasiPotential[cellAt(reach.raster, [x[place], y?.[place]])];
    // The raster counts a whole cell as a wall.
    if (level > keptLevel(reach) && !(hasWalls && level === Infinity)) flags[1][place] = 1;
  }
  return flags;
}

export function buildLattice(system: System, survey: Survey, axes: readonly Axis[]): Lattice {
  const { dimension, landscape, absorbing } = system;
  const strides = stridesOf(axes.map(({ nodes }) => nodes));
  const position = axes.slice(0, dimension);
  const apertures = aperturesOf(landscape, position);
  const live = new Uint8Array(position.reduce((product, { nodes }) => product * nodes, 1));
  const frame = { axes, dimension, strides, apertures, live };
  const seeds = survey.basins.slice(0, absorbing ? 1 : 2).map(({ centre }) => nearestPlace(position, centre));
  const nodes =
    survey.reach || absorbing || apertures
      ? numberNodes(frame, seeds, ...limits(system, survey, position, apertures !== null))
      : numberNodes(frame, []);
  live.set(nodes.live);
  return { ...frame, ...nodes, live };
}
