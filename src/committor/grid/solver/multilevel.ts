import { type Coarsening, coarsen, restrict } from "./coarsen.ts";
import { eliminate } from "./eliminate.ts";
import type { Network } from "./jump-process.ts";

/**
 * Solves a network's balance by multilevel aggregation. Nothing is ever subtracted, so a value of 1e-100 keeps
 * its digits, and on the coarse levels a deep trap is a single node, so it cannot stall the sweeps.
 */

const FLOOR = 1e-290;
/** A flow so near to underflow that it need not settle. */
const NEGLIGIBLE = 1e-280;
/** Piecewise constant corrections fall short, and are stretched by this power. */
const STRETCH = 1.3;
/** On the root-mean-square relative error. */
const TOLERANCE = 1.5e-3;
const MOST_CYCLES = 120;
/** A network of up to so many nodes is solved outright, before groups come to straddle the barriers. */
const FEW = 48;

function addLeaving(leaving: Float64Array, { source, rate }: Network): void {
  for (let link = 0; link < source.length; link++) leaving[source[link]] += rate[link];
}

/** One Gauss-Seidel sweep, up or down the nodes. */
function sweep(
  { size, first, source, rate, inflow }: Network,
  leaving: Float64Array,
  y: Float64Array,
  sense: number,
): void {
  for (let n = 0, i = sense > 0 ? 0 : size - 1; n < size; n++, i += sense) {
    const stay = 1 / leaving[i];
    let arriving = inflow[i];
    for (let link = first[i], end = first[i + 1]; link < end; link++)
      arriving += rate[link] * y[source[link]];
    if (arriving * stay < Infinity) y[i] = arriving * stay + FLOOR;
  }
}

/** A factor near 1 is stretched, a large one is not: far from the solution that would overshoot. */
function stretch(factor: Float64Array): void {
  for (let g = 0; g < factor.length; g++) {
    const excess = (factor[g] - 1) / (factor[g] + 1);
    const nearness = 1 - Math.abs(excess);
    factor[g] *= 1 + 2 * (STRETCH - 1) * excess * nearness * nearness;
  }
}

function applyFactors(y: Float64Array, factor: Float64Array, group: Int32Array): void {
  for (let i = 0; i < y.length; i++) y[i] *= factor[group[i]];
}

class Level {
  private readonly network: Network;
  /** Each node's total rate of leaving. */
  readonly leaving: Float64Array;
  private coarse: {
    readonly coarsening: Coarsening;
    readonly level: Level;
    readonly factor: Float64Array;
  } | null = null;

  constructor(network: Network) {
    this.network = network;
    this.leaving = new Float64Array(network.size);
  }

  /** Call after the rates have changed. */
  refresh(): void {
    this.leaving.set(this.network.leak);
    addLeaving(this.leaving, this.network);
  }

  smooth(y: Float64Array): void {
    sweep(this.network, this.leaving, y, 1);
    sweep(this.network, this.leaving, y, -1);
  }

  /** A W-cycle. Groups are formed on the first visit, from the flows as they then are. */
  cycle(y: Float64Array): void {
    if (y.length <= FEW) {
      eliminate(this.network, y);
      return;
    }
    this.smooth(y);
    if (this.network.source.length === 0) return;
    if (!this.coarse) {
      const coarsening = coarsen(this.network, y);
      const { network } = coarsening;
      this.coarse = { coarsening, level: new Level(network), factor: new Float64Array(network.size) };
    }
    const { level, factor, coarsening } = this.coarse;
    if (factor.length === y.length) return;
    restrict(this.network, y, coarsening);
    level.refresh();
    level.cycle(factor.fill(1));
    if (factor.length > FEW) level.cycle(factor);
    stretch(factor);
    applyFactors(y, factor, coarsening.group);
    this.smooth(y);
  }
}

/** Sets `change` to about ln(after / before), and returns its products with itself and with the last change. */
function compare(
  before: Float64Array,
  after: Float64Array,
  leaving: Float64Array,
  change: Float64Array,
): [number, number] {
  const products: [number, number] = [0, 0];
  for (let i = 0; i < change.length; i++) {
    const step =
      after[i] * leaving[i] < NEGLIGIBLE ? 0 : (2 * (after[i] - before[i])) / (after[i] + before[i]);
    products[0] += step * step;
    products[1] += step * change[i];
    change[i] = step;
  }
  return products;
}

function leap(y: Float64Array, change: Float64Array, cycles: number): void {
  for (let i = 0; i < y.length; i++) y[i] *= Math.exp(Math.max(-1, Math.min(1, cycles * change[i])));
}

function scale(y: Float64Array, factor: number): void {
  for (let i = 0; i < y.length; i++) y[i] *= factor;
}

/** Improves the guess y in place, until it is close to the solution relative to itself. Returns whether it got there. */
export function balance(network: Network, y: Float64Array): boolean {
  if (y.length === 0) return true;
  const closed = network.inflow.every((value) => value === 0);
  const [before, change] = [0, 1].map(() => new Float64Array(y.length));
  let top = new Level(network);
  let [grouped, last] = [Infinity, Infinity];
  for (let cycle = 0; cycle < MOST_CYCLES; cycle++) {
    // Groups that were formed from a poor guess are formed again.
    if (cycle % 30 === 0 || (grouped > 0.3 && cycle % (last < 0.3 ? 8 : 4) === 0)) {
      top = new Level(network);
      top.refresh();
      grouped = last;
    }
    // A guess from a coarser grid is rough from node to node, which sweeps mend sooner than cycles.
    if (cycle === 0) for (let pass = 0; pass < 2; pass++) top.smooth(y);
    before.set(y);
    top.cycle(y);
    if (closed) scale(y, 1 / y.reduce((a, b) => Math.max(a, b)));
    const [squares, overlap] = compare(before, y, top.leaving, change).map((product) => product / y.length);
    const size = Math.sqrt(squares);
    if (Number.isNaN(size)) return false;
    if (cycle === 0) grouped = size;
    // Changes that shrink by a steady ratio have ratio / (1 - ratio) of the last one still to come.
    const ratio = Math.min(size / last, 0.998);
    const toCome = ratio / (1 - ratio);
    if (size * Math.max(1, toCome) < TOLERANCE) return true;
    // A group that straddles a high barrier leaves one slow mode, the wells' weights. Leap to where it is going.
    // Where the flow is upwind, a stretched correction overshoots, and a mode alternates. Go halfway back.
    const [creeps, alternates] = [ratio > 0.8 && overlap > 0.995 * size * last, overlap < -0.5 * size * last];
    if (creeps || alternates) {
      leap(y, change, creeps ? toCome : -0.5);
      change.fill(0);
    }
    last = size;
  }
  return false;
}
