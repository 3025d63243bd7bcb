/**
 * Solves a network's balance by multilevel aggregation. Nothing is ever subtracted, so a value of 1e-100 keeps
 * its digits, and on the coarse levels a deep trap is a single node, so it cannot stall the sweeps.
 */
export const MULTILEVEL = `
// A flow so near to underflow that it need not settle.
const NEGLIGIBLE = 1e-280;
// Piecewise constant corrections fall short, and are stretched by this power.
const STRETCH = 1.3;
const MOST_CYCLES = 120;
// A network of up to so many nodes is solved outright, before groups come to straddle the barriers.
const FEW = 48;

// By node, "stay" is the inverse of its rate of leaving. The rest is of the next level, once that is formed.
struct Level { network: Network, stay: real[], coarsening: Coarsening, coarser: Level, factor: real[] }

function levelOf(network: Network): Level {
  return new Level(network, new real[network.size], 0, 0, 0);
}

// Call after the rates have changed.
function refresh(level: Level) {
  let { network, stay } = level;
  let { size, first, twin, rate, leak } = network;
  for (i in 0..size) {
    let leaving = leak[i];
    for (link in first[i]..first[i + 1]) leaving += rate[twin[link]];
    stay[i] = 1 / leaving;
  }
}

// One Gauss-Seidel sweep, up or down the nodes.
function sweep(level: Level, y: real[], sense: int) {
  let { network, stay } = level;
  let { size, first, source, rate, inflow } = network;
  let i = sense > 0 ? 0 : size - 1;
  for (n in 0..size) {
    let arriving = inflow[i];
    for (link in first[i]..first[i + 1]) arriving += rate[link] * y[source[link]];
    let value = arriving * stay[i];
    if (value < Infinity) y[i] = value + FLOOR;
    i += sense;
  }
}

function smooth(level: Level, y: real[]) {
  sweep(level, y, 1);
  sweep(level, y, -1);
}

// A factor near 1 is stretched, a large one is not: far from the solution that would overshoot.
function correct(y: real[], factor: real[], group: int[]) {
  for (g in 0..factor.length) {
    let excess = (factor[g] - 1) / (factor[g] + 1);
    let nearness = 1 - abs(excess);
    factor[g] *= 1 + 2 * (STRETCH - 1) * excess * nearness * nearness;
  }
  for (i in 0..y.length) y[i] *= factor[group[i]];
}

// A W-cycle. Groups are formed on the first visit, from the flows as they then are.
function cycle(level: Level, y: real[]) {
  let { network } = level;
  if (network.size <= FEW) {
    eliminate(network, y);
    return;
  }
  smooth(level, y);
  if (!level.coarser) {
    level.coarsening = coarsen(network, y);
    level.coarser = levelOf(level.coarsening.network);
    level.factor = new real[level.coarser.network.size];
  }
  let { coarsening, coarser, factor } = level;
  if (factor.length == y.length) return;
  restrict(network, y, coarsening);
  refresh(coarser);
  cycle(coarser, fill(factor, 1));
  if (factor.length > FEW) cycle(coarser, factor);
  correct(y, factor, coarsening.group);
  smooth(level, y);
}

function normalize(y: real[]) {
  let most = 0.0;
  for (i in 0..y.length) if (y[i] > most) most = y[i];
  for (i in 0..y.length) y[i] *= 1 / most;
}

// Improves the guess y in place, until it is close to the solution relative to itself.
// Returns whether it got there.
function balance(network: Network, y: real[], closed: int, tolerance: real): int {
  let { size } = network;
  let before = new real[size];
  let change = new real[size];
  let top = levelOf(network);
  refresh(top);
  let mark = allocated;
  let grouped = Infinity;
  let last = Infinity;
  // A guess from a coarser grid is rough from node to node, which sweeps mend sooner than cycles.
  for (pass in 0..2) smooth(top, y);
  for (count in 0..MOST_CYCLES) {
    // Groups that were formed from a poor guess are formed again.
    if (count % 30 == 0 || (grouped > 0.3 && count % (last < 0.3 ? 8 : 4) == 0)) {
      top.coarser = 0;
      allocated = mark;
      grouped = last;
    }
    for (i in 0..size) before[i] = y[i];
    cycle(top, y);
    if (closed) normalize(y);
    let squares = 0.0;
    let overlap = 0.0;
    for (i in 0..size) {
      // About ln(after / before).
      let step = y[i] < NEGLIGIBLE * top.stay[i] ? 0 : (2 * (y[i] - before[i])) / (y[i] + before[i]);
      squares += step * step;
      overlap += step * change[i];
      change[i] = step;
    }
    let moved = sqrt(squares / size);
    if (moved != moved) return 0;
    if (count == 0) grouped = moved;
    // Changes that shrink by a steady ratio have ratio / (1 - ratio) of the last one still to come.
    let ratio = min(moved / last, 0.998);
    let toCome = ratio / (1 - ratio);
    if (moved * max(1, toCome) < tolerance) return 1;
    // A group that straddles a high barrier leaves one slow mode, the wells' weights. Leap to its end.
    // Where the flow is upwind, a stretched correction overshoots, and a mode alternates. Go halfway back.
    let cosine = overlap / (size * moved * last);
    let creeps = ratio > 0.8 && cosine > 0.995;
    if (creeps || cosine < -0.5) {
      for (i in 0..size) y[i] *= exp(max(-1, min(1, (creeps ? toCome : -0.5) * change[i])));
      fill(change, 0);
    }
    last = moved;
  }
  return 0;
}`;
