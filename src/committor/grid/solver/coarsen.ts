/** Forms a network whose nodes are groups of a finer one's. Its unknowns are factors on the finer solution. */
export const COARSENING = `
// A link counts as strong from this share of a node's strongest.
const STRONG = 0.3;

// By fine node, its group. By fine link, the coarse link that it is part of, or the spare one within a group.
struct Coarsening { network: Network, group: int[], bundle: int[] }

// Pairs each node with the neighbour with which it trades most, so that no group straddles a barrier.
// Counts the groups.
function pairUp(network: Network, y: real[], group: int[]): int {
  let { size, first, source, twin, rate } = network;
  for (i in 0..size) group[i] = -1;
  let groups = 0;
  for (i in 0..size) {
    if (group[i] >= 0) continue;
    let strongest = -1;
    let single = -1;
    // A trade that has underflowed to 0 still pairs, or far tails would never coarsen.
    let most = -1.0;
    let mostSingle = -1.0;
    for (link in first[i]..first[i + 1]) {
      let j = source[link];
      let trade = rate[link] * y[j] + rate[twin[link]] * y[i];
      if (trade > most) {
        most = trade;
        strongest = j;
      }
      if (group[j] < 0 && trade > mostSingle) {
        mostSingle = trade;
        single = j;
      }
    }
    if (single >= 0 && mostSingle >= STRONG * most) group[single] = groups;
    else if (strongest >= 0) {
      group[i] = group[strongest];
      continue;
    }
    group[i] = groups;
    groups++;
  }
  return groups;
}

// Links the groups that touch. The coarse links are counted from 1, and the spare one is 0.
function linkGroups(fine: Network, group: int[], groups: int): Coarsening {
  let { size, first, source, twin } = fine;
  let bundle = new int[first[size]];
  let begins = new int[groups + 1];
  let mark = allocated;
  // Each group's members as a list, also counted from 1.
  let head = new int[groups];
  let next = new int[size];
  for (i in 0..size) {
    next[i] = head[group[i]];
    head[group[i]] = i + 1;
  }
  // By group: the latest coarse link from it.
  let latest = new int[groups];
  let count = 1;
  begins[0] = count;
  for (own in 0..groups) {
    let begin = count;
    let member = head[own];
    latest[own] = 0;
    while (member) {
      for (link in first[member - 1]..first[member]) {
        // Without a branch, which could not be predicted.
        let other = group[source[link]];
        let isNew = (other != own) * (latest[other] < begin);
        latest[other] += isNew * (count - latest[other]);
        count += isNew;
        bundle[link] = latest[other];
      }
      member = next[member - 1];
    }
    begins[own + 1] = count;
  }
  allocated = mark;
  let coarse = emptyNetwork(groups, count);
  coarse.first = begins;
  for (link in first[0]..first[size]) {
    coarse.source[bundle[link]] = group[source[link]];
    coarse.twin[bundle[link]] = bundle[twin[link]];
  }
  return new Coarsening(coarse, group, bundle);
}

// Sets the coarse rates to the flows between groups under the fine solution y.
function restrict(fine: Network, y: real[], coarsening: Coarsening) {
  let { network, group, bundle } = coarsening;
  let { rate, inflow, leak } = network;
  fill(rate, 0);
  fill(inflow, 0);
  fill(leak, 0);
  let fineRate = fine.rate;
  let source = fine.source;
  for (link in fine.first[0]..bundle.length) rate[bundle[link]] += fineRate[link] * y[source[link]];
  let fineInflow = fine.inflow;
  let fineLeak = fine.leak;
  for (i in 0..y.length) {
    inflow[group[i]] += fineInflow[i];
    leak[group[i]] += fineLeak[i] * y[i];
  }
}

// Groups of about four, by pairing twice.
function coarsen(fine: Network, y: real[]): Coarsening {
  let group = new int[fine.size];
  let mark = allocated;
  let pairs = linkGroups(fine, group, pairUp(fine, y, group));
  restrict(fine, y, pairs);
  let ofPair = new int[pairs.network.size];
  let groups = pairUp(pairs.network, fill(new real[ofPair.length], 1), ofPair);
  for (i in 0..fine.size) group[i] = ofPair[group[i]];
  allocated = mark;
  return linkGroups(fine, group, groups);
}`;
