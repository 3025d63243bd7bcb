import { isPeriodic } from "../../dynamics/equations.ts";
import type { System } from "../../dynamics/system.ts";
import type { Visitor } from "../../simulation/steady-state/residence.ts";
import type { Interval } from "../../study/study.ts";

/** The walkers are split into independent groups, whose differences show how noisy the histogram is. */
export const RHO_GROUPS = 8;

/** By the number of internal coordinates: cells along x and y in a plane, and along each internal one. */
const CELLS = [
  [64, 1],
  [32, 32],
  [18, 24],
  [12, 10],
  [10, 6],
];
/** Cells beyond the box on each side, so that smoothing sees the true neighbours of the basin's edge. */
const MARGIN = 2;
/** The count of a cell that nothing came near. No cell may be 0, or a chain could never start there. */
const FLOOR = 1e-6;

interface Bins {
  readonly cells: number;
  readonly periodic?: boolean;
}

/** One pass of (1, 2, 1) / 4 along every axis of a histogram, whose first axis runs fastest. */
export function smooth(values: Float64Array, axes: readonly Bins[]): Float64Array {
  let stride = 1;
  return axes.reduce((from, { cells, periodic }) => {
    const to = new Float64Array(from.length);
    for (let cell = 0; cell < from.length; cell++) {
      const i = ((cell / stride) | 0) % cells;
      const below = i > 0 ? -1 : periodic ? cells - 1 : 0;
      const above = i < cells - 1 ? 1 : periodic ? 1 - cells : 0;
      to[cell] = (from[cell + below * stride] + 2 * from[cell] + from[cell + above * stride]) / 4;
    }
    stride *= cells;
    return to;
  }, values);
}

/** The steady density rho in and around the reactant, over position and internal state, in the kernel's units. */
export class RhoHistogram {
  private readonly axes: readonly Bins[];
  /** By axis: cell = (value - from) * gain. A periodic value is first brought within half a turn of the middle. */
  private readonly from: Float64Array;
  private readonly gain: Float64Array;
  private readonly middle: Float64Array;
  private readonly cells: Int32Array;
  private readonly wraps: Uint8Array;
  /** By cell, then by group. */
  private readonly counts: Float32Array;

  constructor({ coordinates, dimension, degrees, origin, scale }: System, box: readonly Interval[]) {
    const [inPlane, inner] = CELLS[Math.min(degrees - dimension, CELLS.length - 1)];
    const across = [2 * inPlane, inPlane, inPlane / 2][dimension - 1];
    this.from = new Float64Array(degrees);
    this.gain = new Float64Array(degrees);
    this.middle = new Float64Array(degrees);
    this.axes = coordinates.slice(0, degrees).map((coordinate, d) => {
      const [from, to] = (box[d] ?? coordinate.range).map((value) => (value - origin[d]) / scale[d]);
      const periodic = isPeriodic(coordinate) && to - from > 0.8;
      const [cells, margin] = [d < dimension ? across : inner, d < dimension && !periodic ? MARGIN : 0];
      this.middle[d] = (from + to) / 2;
      this.gain[d] = (cells - 2 * margin) / (periodic ? 1 : to - from);
      this.from[d] = this.middle[d] - cells / (2 * this.gain[d]);
      return { cells, periodic };
    });
    this.cells = Int32Array.from(this.axes, ({ cells }) => cells);
    this.wraps = Uint8Array.from(coordinates, (coordinate) => Number(isPeriodic(coordinate)));
    this.counts = new Float32Array(this.cells.reduce((product, cells) => product * cells, RHO_GROUPS));
  }

  /** The cell that holds the frame that begins at `at`, or -1 outside the histogram. */
  private cellOf(frames: Float32Array, at = 0): number {
    const { cells, wraps, from, gain, middle } = this;
    let cell = 0;
    for (let d = 0, stride = 1; d < cells.length; stride *= cells[d++]) {
      const value = frames[at + d];
      const place = ((wraps[d] ? value - Math.floor(value - middle[d] + 0.5) : value) - from[d]) * gain[d];
      if (!(place >= 0 && place < cells[d])) return -1;
      cell += stride * (place | 0);
    }
    return cell;
  }

  readonly visit: Visitor = (frames, at, walker) => {
    const cell = this.cellOf(frames, at);
    if (cell >= 0) this.counts[cell * RHO_GROUPS + (walker % RHO_GROUPS)]++;
  };

  /** Adds to each group's sums a path's weight and weighted value, reweighted as if that group alone gave rho. */
  reweigh(frame: Float32Array, weight: number, value: number, sums: Float64Array): boolean {
    const { counts } = this;
    const first = this.cellOf(frame) * RHO_GROUPS;
    let total = 0;
    for (let group = 0; first >= 0 && group < RHO_GROUPS; group++) total += counts[first + group];
    for (let group = 0; total > 0 && group < RHO_GROUPS; group++) {
      const share = (weight * counts[first + group] * RHO_GROUPS) / total;
      sums[2 * group] += share;
      sums[2 * group + 1] += share * value;
    }
    return total > 0;
  }

  /**
   * ln rho at a frame, up to a constant. Binning, smoothing and reading by cell blur rho with a variance of
   * 1/12 + 1/2 + 1/12 cells^2. One more smoothing shows what 1/2 does, and 4/3 of that is taken back.
   */
  logDensity(): (frame: Float32Array) => number {
    const { axes, counts } = this;
    const totals = new Float64Array(counts.length / RHO_GROUPS);
    for (let i = 0; i < counts.length; i++) totals[(i / RHO_GROUPS) | 0] += counts[i];
    const once = smooth(totals, axes);
    const twice = smooth(once, axes);
    const logs = new Float32Array(
      once.map((value, cell) =>
        Math.log(value * (value / twice[cell] || 0) ** (4 / 3) + 1e-3 * twice[cell] + FLOOR),
      ),
    );
    return (frame) => {
      const cell = this.cellOf(frame);
      return cell < 0 ? Math.log(FLOOR) : logs[cell];
    };
  }
}
