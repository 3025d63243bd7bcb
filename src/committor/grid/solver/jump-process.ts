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
  readonly rate: Float64Array;
  readonly inflow: Float64Array;
  readonly leak: Float64Array;
}

export const NETWORK = `
struct Network {
  size: int, first: int[], source: int[], twin: int[], rate: real[], inflow: real[], leak: real[]
}

function emptyNetwork(size: int, links: int): Network {
  return new Network(size, new int[size + 1], new int[links], new int[links], new real[links],
    new real[size], new real[size]);
}`;

/** Nodes whose values are given. Without `values`, they are 0. */
export interface Held {
  readonly where: Float64Array;
  readonly values?: Float64Array;
}

/** From a network and its held nodes to the open network of the others. */
export const BOUNDARIES = `
struct Held { where: real[], values: real[] }

// The same process run backwards from its steady state. Its unknowns are shares of that state.
function reverseTime(network: Network, steady: real[]) {
  let { source, twin, rate } = network;
  for (link in 0..network.first[network.size]) {
    let back = twin[link];
    if (back < link) continue;
    let flow = rate[link] * steady[source[link]];
    rate[link] = rate[back] * steady[source[back]];
    rate[back] = flow;
  }
}

// By node: its value in the first region that holds it, or else NaN, which alone differs from itself.
function givenValues(size: int, held: Held[]): real[] {
  let given = new real[size];
  for (i in 0..size) given[i] = NaN;
  for (k in 0..held.length) {
    let { where, values } = held[k];
    for (i in 0..size) if (where[i] > 0 && given[i] != given[i]) given[i] = values ? values[i] : 0;
  }
  return given;
}

// Gives 0 to the nodes into which nothing flows, as behind a basin. They would never settle.
function zeroUnreached(network: Network, given: real[]) {
  let { size, first, source, inflow } = network;
  let reached = new int[size];
  let queue = new int[size + 1];
  let count = 0;
  for (i in 0..size) {
    reached[i] = given[i] > 0 || (given[i] != given[i] && inflow[i] > 0);
    queue[count] = i;
    count += reached[i];
  }
  let done = 0;
  while (done < count) {
    for (link in first[queue[done]]..first[queue[done] + 1]) {
      let j = source[link];
      if (reached[j] || given[j] == given[j]) continue;
      reached[j] = 1;
      queue[count] = j;
      count++;
    }
    done++;
  }
  for (i in 0..size) if (!reached[i]) given[i] = 0;
}

// The network of some free nodes. Jumps from the others become inflow, and jumps to them leaks.
function pin(network: Network, given: real[], free: int[]): Network {
  let { first, source, twin, rate } = network;
  let most = 0;
  for (k in 0..free.length) most += first[free[k] + 1] - first[free[k]];
  let open = emptyNetwork(free.length, most);
  let mark = allocated;
  let nodes = new int[network.size];
  let links = new int[source.length];
  for (k in 0..free.length) nodes[free[k]] = k + 1;
  let kept = 0;
  for (k in 0..free.length) {
    let i = free[k];
    open.inflow[k] = network.inflow[i];
    open.leak[k] = network.leak[i];
    for (link in first[i]..first[i + 1]) {
      let other = nodes[source[link]] - 1;
      if (other < 0) {
        open.inflow[k] += rate[link] * given[source[link]];
        open.leak[k] += rate[twin[link]];
        continue;
      }
      open.source[kept] = other;
      open.rate[kept] = rate[link];
      links[link] = kept;
      if (other < k) {
        open.twin[kept] = links[twin[link]];
        open.twin[open.twin[kept]] = kept;
      }
      kept++;
    }
    open.first[k + 1] = kept;
  }
  allocated = mark;
  return open;
}`;
