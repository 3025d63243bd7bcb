import { diffuse, diffuses, drift, unitVector } from "../../dynamics/equations.ts";
import type { System } from "../../dynamics/system.ts";
import { derivative } from "../../expression/derivative.ts";
import { sub, sum } from "../../expression/graph.ts";
import { nodeAt } from "../../expression/interpolate.ts";
import { tabulator } from "../../expression/tabulate.ts";
import type { Lattice } from "./lattice.ts";
import { alongAxes, gather } from "./node-values.ts";

/** The flows between neighbouring cells of a lattice. */

/** By axis and index on it: the coordinate, the distance to the next node, and the cell's width. */
export type Geometry = Record<"nodes" | "gaps" | "widths", Float64Array[]>;

export const geometryOf = ({ axes }: Lattice): Geometry => ({
  nodes: alongAxes(axes, nodeAt),
  gaps: alongAxes(axes, (axis, i) => nodeAt(axis, i + 1) - nodeAt(axis, i)),
  widths: alongAxes(axes, (axis, i) => nodeAt(axis, i + 0.5) - nodeAt(axis, i - 0.5)),
});

export const GEOMETRY = `
struct Geometry { nodes: real[][], gaps: real[][], widths: real[][] }

// Walls aside.
function cellVolume(lattice: Lattice, geometry: Geometry, n: int): real {
  let volume = 1.0;
  for (d in 0..lattice.axes.length) volume *= geometry.widths[d][lattice.index[d][n]];
  return volume;
}`;

/** By node: the current is (drift - div D) rho - D grad rho, and the velocity is its first factor. */
export interface Coefficients {
  /** By axis: the velocity at the node and midway to the next, and the diffusion there. */
  readonly along: readonly (Record<"here" | "midway" | "diffusion", Float64Array> & { isExact: boolean })[];
  readonly logEquilibrium: Float64Array;
  /** Where diffusion is slanted to the axes: xx, yy and xy. */
  readonly tensor: readonly Float64Array[] | null;
}

export function coefficientsOf(
  system: System,
): (lattice: Lattice, geometry: Geometry, states: Float64Array[]) => Coefficients {
  const { degrees, dimension, names, rotation, coordinates } = system;
  const [onAxes, drifts] = [names.slice(0, degrees), drift(system)];
  const tensor = onAxes.map((_, d) => diffuse(system, unitVector(d, names.length)));
  const velocity = tensor.map((row, d) =>
    sub(drifts[d], sum(row.map((part, j) => derivative(part, names[j])))),
  );
  const slanted = rotation ? [tensor[0][0], tensor[1][1], tensor[0][1]] : [];
  const atNodes = tabulator([system.logEquilibrium, ...velocity, ...slanted], onAxes);
  const between = velocity.map((part, d) => tabulator([part, tensor[d][d]], onAxes));
  return ({ index }, { nodes, gaps }, states) => {
    const [logEquilibrium, ...here] = atNodes(states);
    const along = between.map((tabulate, d) => {
      const midpoints = nodes[d].map((value, i) => value + gaps[d][i] / 2);
      const [midway, diffusion] = tabulate(states.with(d, gather(midpoints, index[d])));
      return { here: here[d], midway, diffusion, isExact: d < dimension && diffuses(coordinates[d]) };
    });
    return { along, logEquilibrium, tensor: rotation && here.slice(degrees) };
  };
}

/** Scharfetter-Gummel links, which are exact for a constant drift and never negative. */
export const LINKS = `
// The greatest Péclet number of a cell along an internal axis, and where no noise acts.
// Beyond about 4, a flow is upwind anyway.
const INTERNAL = 10;
const UPWIND = 4;
const STEEPEST = 3;

struct Along { here: real[], midway: real[], diffusion: real[], isExact: int }
struct Coefficients { along: Along[], logEquilibrium: real[], tensor: real[][] }

function orZero(value: real): real {
  return value == value ? value : 0;
}

// Within an absorbing target, the drift may be anything.
function meanDrift(along: Along, n: int, m: int): real {
  let mean = (along.here[n] + along.here[m]) / 2;
  return mean == mean ? mean : orZero(along.here[n]) + orZero(along.here[m]);
}

// The open share of a cell's face towards the next.
function opening(lattice: Lattice, n: int, d: int): real {
  let { apertures } = lattice;
  if (!apertures) return 1;
  let place = lattice.site[n] % lattice.live.length;
  return d < lattice.dimension ? apertures.faces[d][place] : apertures.volume[place];
}

// Links a node to those ahead of it. Returns the share of the diffusion that they cannot carry.
function linkAhead(builder: Builder, geometry: Geometry, coefficients: Coefficients, n: int): real {
  let { lattice } = builder;
  let { index } = lattice;
  let { gaps, widths } = geometry;
  let whole = cellVolume(lattice, geometry, n);
  let { along, logEquilibrium, tensor } = coefficients;
  // Diffusion that is slanted to the axes goes along the cell's diagonal, as far as the axes can spare it.
  let Dxx = tensor ? tensor[0][n] : 1;
  let Dyy = tensor ? tensor[1][n] : 1;
  let Dxy = tensor ? tensor[2][n] : 0;
  let aspect = tensor ? widths[0][index[0][n]] / widths[1][index[1][n]] : 1;
  let slanted = tensor ? min(abs(Dxy), min((0.9 * Dxx) / aspect, 0.9 * Dyy * aspect)) : 0;
  let sense = Dxy > 0 ? 1 : -1;
  for (d in 0..along.length) {
    let m = nodeAhead(lattice, n, d);
    if (m < 0) continue;
    let h = gaps[d][index[d][n]];
    // By Simpson's rule.
    let speed = (meanDrift(along[d], n, m) + 2 * orZero(along[d].midway[n])) / 3;
    let perDiffusion = (opening(lattice, n, d) * whole) / (widths[d][index[d][n]] * h);
    let own = along[d].diffusion[n];
    if (slanted > 0 && d < 2) {
      let other = d ? Dxx : Dyy;
      let spared = d ? slanted / aspect : slanted * aspect;
      let pull = other * speed - sense * slanted * meanDrift(along[1 - d], n, m);
      let rise = orZero((h * pull) / (own * other - slanted * slanted));
      link(builder, n, m, d, perDiffusion * (own - spared), rise, 0);
    } else {
      let least = (abs(speed) * h) / (own > 0 ? INTERNAL : UPWIND);
      let diffusion = along[d].isExact && own > 0 ? own : max(orZero(own), least);
      let tilt = max(-STEEPEST, min(STEEPEST, orZero(logEquilibrium[m] - logEquilibrium[n])));
      link(builder, n, m, d, perDiffusion * diffusion, orZero((speed * h - tilt * own) / diffusion), tilt);
    }
  }
  let diagonal = along.length + (sense > 0);
  let m = slanted > 0 ? nodeAhead(lattice, n, diagonal) : -1;
  if (m >= 0) {
    let pullX = Dyy * meanDrift(along[0], n, m) - sense * slanted * meanDrift(along[1], n, m);
    let pullY = Dxx * meanDrift(along[1], n, m) - sense * slanted * meanDrift(along[0], n, m);
    let up = sense * gaps[1][index[1][sense > 0 ? n : m]];
    let rise = (gaps[0][index[0][n]] * pullX + up * pullY) / (Dxx * Dyy - slanted * slanted);
    let area = widths[0][index[0][n]] * widths[1][index[1][n]];
    let conductance = (opening(lattice, n, 0) * slanted * whole) / area;
    link(builder, n, m, diagonal, conductance, orZero(rise), 0);
  }
  return (abs(Dxy) - slanted) / sqrt(Dxx * Dyy);
}`;
