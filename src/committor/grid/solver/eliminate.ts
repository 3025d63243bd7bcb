/** Solves a network's balance outright, by Grassmann, Taksar and Heyman's elimination, which never subtracts. */
export const ELIMINATION = `
// Up to this bandwidth, elimination is no slower than cycles.
const NARROW = 40;
const HUGE = 1e150;

// The nodes breadth first, which keeps neighbours close. None unless that gives one narrow band, as on a line.
function bandOrder(network: Network): int[] {
  let { size, first, source } = network;
  let order = new int[size];
  let seen = new int[size];
  seen[0] = 1;
  let count = 1;
  for (k in 0..size) {
    if (k == count || count - k > NARROW) return new int[0];
    for (link in first[order[k]]..first[order[k] + 1]) {
      if (seen[source[link]]) continue;
      seen[source[link]] = 1;
      order[count] = source[link];
      count++;
    }
  }
  return order;
}

// Reroutes the jumps through node k, whose neighbours begin at low. Returns its rate of leaving.
function bypass(into: real[], row: int, gains: real[], losses: real[], low: int, k: int): real {
  let leaving = losses[k];
  for (i in low..k) leaving += into[i * row + k];
  if (!(leaving > 0)) return 0;
  let last = k * row + k - 1;
  let lost = losses[k] / leaving;
  if (lost > 0) for (j in low..k) losses[j] += into[k * row + j] * lost;
  for (i in low..k) {
    let share = into[i * row + k] / leaving;
    if (share == 0) continue;
    gains[i] += share * gains[k];
    let to = i * row + low;
    let from = k * row + low;
    while (from + 2 < last) {
      addScaledPair(into[to], into[from], share);
      addScaledPair(into[to + 2], into[from + 2], share);
      to += 4;
      from += 4;
    }
    for (j in 0..last + 1 - from) into[to + j] += share * into[from + j];
  }
  return leaving;
}

// In a closed network, the last node that is left keeps its value.
function eliminate(network: Network, y: real[]) {
  let { size, first, source, rate } = network;
  let mark = allocated;
  // By node: the first that is ever linked to it.
  let lowest = new int[size];
  let low = size;
  let band = 0;
  for (n in 0..size) {
    let k = size - 1 - n;
    if (k < low) low = k;
    for (link in first[k]..first[k + 1]) if (source[link] < low) low = source[link];
    lowest[k] = low;
    if (k - low > band) band = k - low;
  }
  // The jump from j to i is at i * row + j. Rows overlap outside the band.
  let row = 2 * band;
  let into = new real[size * (row + 1)];
  let gains = new real[size];
  let losses = new real[size];
  let leaving = new real[size];
  for (i in 0..size) {
    gains[i] = network.inflow[i];
    losses[i] = network.leak[i];
    for (link in first[i]..first[i + 1]) into[i * row + source[link]] += rate[link];
  }
  for (n in 0..size) {
    let k = size - 1 - n;
    leaving[k] = bypass(into, row, gains, losses, lowest[k], k);
  }
  for (k in 0..size) {
    let arriving = gains[k];
    for (j in lowest[k]..k) arriving += into[k * row + j] * y[j];
    let value = arriving / leaving[k];
    if (value < Infinity) y[k] = value + FLOOR;
    // That node may lie so far out in a tail that the peak would overflow.
    if (y[k] > HUGE && leaving[0] == 0) for (j in 0..k + 1) y[j] = y[j] / HUGE + FLOOR;
  }
  allocated = mark;
}`;
