/**
 * A jump process, open or closed, as the balance of its nodes:
 *
 *     y_i (leak_i + sum_j rate_ij) = inflow_i + sum_j rate_ji y_j
 *
 * Links are stored by the node that they lead to, and each has a twin that leads back.
 */
export interface Network {
  readonly size: number;
  /** The links into node i are `first[i]` up to `first[i + 1]`. */
  readonly first: Int32Array;
  readonly source: Int32Array;
  readonly twin: Int32Array;
  /** It has one spare entry, which spares a test in the loop that fills it. */
  readonly rate: Float64Array;
  readonly inflow: Float64Array;
  readonly leak: Float64Array;
}

const emptyNetwork = (size: number, links: number): Network => ({
  size,
  first: new Int32Array(size + 1),
  source: new Int32Array(links),
  twin: new Int32Array(links),
  rate: new Float64Array(links + 1),
  inflow: new Float64Array(size),
  leak: new Float64Array(size),
});

/** Collects pairs of opposite jumps into a closed network. */
export class NetworkBuilder {
  private readonly ends: Int32Array;
  private readonly rates: Float64Array;
  private count = 0;

  constructor(mostPairs: number) {
    this.ends = new Int32Array(2 * mostPairs);
    this.rates = new Float64Array(2 * mostPairs);
  }

  /** Returns the pair's number. */
  link(a: number, b: number, there: number, back: number): number {
    this.ends[this.count] = a;
    this.rates[this.count++] = there;
    this.ends[this.count] = b;
    this.rates[this.count++] = back;
    return this.count / 2 - 1;
  }

  /** `slots` tells where the jump from a to b of pair n went (at 2n), and its twin (at 2n + 1). */
  build(size: number): { network: Network; slots: Int32Array } {
    const { ends, rates, count } = this;
    const built = { network: emptyNetwork(size, count), slots: new Int32Array(count) };
    const { first } = built.network;
    countLinks(ends, count, first);
    accumulate(first);
    fillLinks(ends, rates, first.slice(), built.network, built.slots);
    return built;
  }
}

function countLinks(ends: Int32Array, count: number, first: Int32Array): void {
  for (let k = 0; k < count; k++) first[ends[k] + 1]++;
}

function accumulate(values: Int32Array): void {
  for (let i = 1; i < values.length; i++) values[i] += values[i - 1];
}

function fillLinks(
  ends: Int32Array,
  rates: Float64Array,
  next: Int32Array,
  { source, twin, rate }: Network,
  slots: Int32Array,
): void {
  for (let k = 0; k < slots.length; k += 2) {
    const there = next[ends[k + 1]]++;
    const back = next[ends[k]]++;
    slots[k] = twin[back] = there;
    slots[k + 1] = twin[there] = back;
    source[there] = ends[k];
    source[back] = ends[k + 1];
    rate[there] = rates[k];
    rate[back] = rates[k + 1];
  }
}

/** The same process run backwards from its steady state. Its unknowns are shares of that state, and what was fed in leaks out. */
export function timeReversed(network: Network, steady: Float64Array, leak = network.leak): Network {
  const { first, twin } = network;
  const rate = new Float64Array(network.rate.length);
  for (let i = 0; i < network.size; i++) {
    for (let link = first[i]; link < first[i + 1]; link++) rate[link] = steady[i] * network.rate[twin[link]];
  }
  const { size, source, inflow } = network;
  return { size, first, source, twin, rate, inflow, leak };
}

/** Sets to 0 the values that are not given (NaN) where nothing flows in, as behind a basin. They would never settle. */
export function zeroUnreached(
  { size, first, source }: Network,
  given: Float64Array,
  inflow?: Float64Array,
): void {
  const reached = new Uint8Array(size);
  const queue = new Int32Array(size);
  let count = 0;
  for (let i = 0; i < size; i++) {
    reached[i] = Number(given[i] > 0 || (Number.isNaN(given[i]) && inflow !== undefined && inflow[i] > 0));
    if (reached[i]) queue[count++] = i;
  }
  for (let k = 0; k < count; k++) {
    for (let link = first[queue[k]]; link < first[queue[k] + 1]; link++) {
      const j = source[link];
      if (reached[j] || !Number.isNaN(given[j])) continue;
      reached[j] = 1;
      queue[count++] = j;
    }
  }
  for (let i = 0; i < size; i++) if (!reached[i]) given[i] = 0;
}

/** Numbers the nodes whose value is not given (NaN) and the links among them, with -1 for the others. Gives both counts. */
function numberFree(
  { size, first, source }: Network,
  given: Float64Array,
  nodes: Int32Array,
  links: Int32Array,
): [number, number] {
  const counts: [number, number] = [0, 0];
  for (let i = 0; i < size; i++) {
    if (!Number.isNaN(given[i])) continue;
    nodes[i] = counts[0]++;
    for (let link = first[i]; link < first[i + 1]; link++)
      if (Number.isNaN(given[source[link]])) links[link] = counts[1]++;
  }
  return counts;
}

/** Cuts out the nodes whose value is given (not NaN): jumps from them become inflow, and jumps to them leaks. */
export function pin(network: Network, given: Float64Array): { open: Network; free: Int32Array } {
  const { first, source, twin, rate } = network;
  const [nodes, links] = [network.size, source.length].map((length) => new Int32Array(length).fill(-1));
  const [size, count] = numberFree(network, given, nodes, links);
  const pinned = { open: emptyNetwork(size, count), free: new Int32Array(size) };
  const { open, free } = pinned;
  for (let i = 0, kept = 0; i < network.size; i++) {
    const own = nodes[i];
    if (own < 0) continue;
    free[own] = i;
    open.leak[own] = network.leak[i];
    for (let link = first[i]; link < first[i + 1]; link++) {
      if (links[link] < 0) {
        open.inflow[own] += rate[link] * given[source[link]];
        open.leak[own] += rate[twin[link]];
      } else {
        open.source[kept] = nodes[source[link]];
        open.twin[kept] = links[twin[link]];
        open.rate[kept++] = rate[link];
      }
    }
    open.first[own + 1] = kept;
  }
  return pinned;
}
