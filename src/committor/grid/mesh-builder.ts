/** Collects a mesh's jumps in pairs, and adds the nodes that are not the lattice's. */
export const MESH_BUILDER = `
// By place and direction, "at" is one more than the number of the cut. Shares and points are by that number.
struct Cuts { at: int[], shares: real[], points: real[][] }
// Jumps 2k and 2k + 1 are opposite, and each begins at its entry in "ends".
struct Builder {
  lattice: Lattice, cuts: Cuts[], states: real[][], between: real[], size: int,
  ends: int[], rates: real[], count: int
}

// The directions are the axes, and then two diagonals of the first two: downwards and upwards.
function nodeAhead(lattice: Lattice, n: int, direction: int): int {
  let site = lattice.site[n];
  let diagonal = direction - lattice.axes.length;
  if (diagonal < 0) site = beside(lattice, site, direction, 1);
  else site = beside(lattice, beside(lattice, site, 0, 1), 1, diagonal ? 1 : -1);
  return site < 0 ? -1 : lattice.node[site];
}

function cutSlot(lattice: Lattice, n: int, direction: int): int {
  return (lattice.site[n] % lattice.live.length) * (lattice.axes.length + 2) + direction;
}

function addJumps(builder: Builder, a: int, b: int, there: real, back: real) {
  let { ends, rates, count } = builder;
  ends[count] = a;
  ends[count + 1] = b;
  rates[count] = there;
  rates[count + 1] = back;
  builder.count += 2;
}

// A node without volume, in the state of another.
function addNode(builder: Builder, like: int): int {
  for (d in 0..builder.states.length) builder.states[d][builder.size] = builder.states[d][like];
  builder.size++;
  return builder.size - 1;
}

// A share of a link's length. Bernoulli's function B(z) is z / (e^z - 1), and B(-z) = B(z) + z.
function join(builder: Builder, a: int, b: int, conductance: real, rise: real, tilt: real, share: real) {
  let z = abs(rise * share);
  // The cap keeps every rate above zero.
  let uphill = z < 1e-6 ? 1 : z / (exp(min(z, 40)) - 1);
  let lean = tilt == 0 ? 1 : exp((tilt * share) / 2);
  let there = (conductance / share) * (uphill + (rise > 0 ? z : 0));
  let back = (conductance / share) * (uphill + (rise < 0 ? z : 0));
  addJumps(builder, a, b, there * lean, back / lean);
}

// The share of a link at which it meets a basin's edge, or else 0.
function shareAt(cuts: Cuts, slot: int): real {
  return cuts.at[slot] ? cuts.shares[cuts.at[slot] - 1] : 0;
}

// The flow from a to b is conductance (B(-rise) y_a - B(rise) y_b), so that rise in ln(density) stops it.
// It is taken relative to a density near the steady one, whose rise is the tilt. An upwind flow then keeps that
// density, and does not heat the particle. Where the link meets a basin's edge, it gets a node.
function link(builder: Builder, a: int, b: int, direction: int, conductance: real, rise: real, tilt: real) {
  if (!(conductance > 0)) return;
  let { lattice, cuts, between } = builder;
  let slot = cutSlot(lattice, a, direction);
  let nearer = shareAt(cuts[1], slot) < shareAt(cuts[0], slot);
  let isDiagonal = direction >= lattice.axes.length;
  let last = a;
  let done = 0.0;
  for (k in 0..2) {
    let basin = cuts[k != nearer];
    let share = shareAt(basin, slot);
    if (share == 0 || share == 1) continue;
    let edge = addNode(builder, a);
    for (d in 0..lattice.dimension) builder.states[d][edge] = basin.points[d][basin.at[slot] - 1];
    join(builder, last, edge, conductance, rise, tilt, max(share - done, LEAST_SHARE));
    if (last == a && !isDiagonal) between[a] *= (1 + share) / 2;
    last = edge;
    done = share;
  }
  join(builder, last, b, conductance, rise, tilt, 1 - done);
  if (!isDiagonal) between[b] *= (2 - done) / 2;
}

function networkOf(builder: Builder): Network {
  let { size, ends, rates, count } = builder;
  let network = emptyNetwork(size, count);
  let { first, source, twin, rate } = network;
  for (k in 0..count) first[ends[k] + 1]++;
  let next = new int[size];
  for (i in 0..size) {
    next[i] = first[i];
    first[i + 1] += first[i];
  }
  for (pair in 0..count / 2) {
    let a = ends[2 * pair];
    let b = ends[2 * pair + 1];
    let there = next[b];
    let back = next[a];
    next[b]++;
    next[a]++;
    twin[back] = there;
    twin[there] = back;
    source[there] = a;
    source[back] = b;
    rate[there] = rates[2 * pair];
    rate[back] = rates[2 * pair + 1];
  }
  return network;
}`;
