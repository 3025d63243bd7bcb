// Graded grids, their refinement, and Richardson's extrapolation to a spacing of zero.
import { sum } from "./chain.ts";

/** Nodes that include all `breaks`, with about `density(x)` cells per length and `least` between two breaks. */
export function gradedNodes(breaks, density, least = 1) {
  const samples = 200;
  const nodes = [breaks[0]];
  for (let b = 1; b < breaks.length; b++) {
    const [from, step] = [breaks[b - 1], (breaks[b] - breaks[b - 1]) / samples];
    const counts = [0];
    for (let s = 0; s < samples; s++) counts.push(counts[s] + step * density(from + (s + 0.5) * step));
    const cells = Math.max(least, Math.ceil(counts[samples]));
    for (let c = 1, s = 0; c < cells; c++) {
      const count = (c * counts[samples]) / cells;
      while (counts[s + 1] < count) s++;
      nodes.push(from + step * (s + (count - counts[s]) / (counts[s + 1] - counts[s])));
    }
    nodes.push(breaks[b]);
  }
  return nodes;
}

/** Splits every cell into `level` equal ones, so that the error is a series in 1 / level^2. */
export function subdivide(nodes, level) {
  const split = (x, i) => Array.from({ length: level }, (_, k) => x + (k * (nodes[i + 1] - x)) / level);
  return [...nodes.slice(0, -1).flatMap(split), nodes.at(-1)];
}

/** The widths of the finite volumes around the nodes. */
export const widths = (nodes) => nodes.map((x, i) => ((nodes[i + 1] ?? x) - (nodes[i - 1] ?? x)) / 2);

/** Cells per length that resolve the Boltzmann factor of `U` at x, before subdivision. */
export function thermalDensity(U, x, swimming = 0) {
  const h = 1e-3;
  const [left, middle, right] = [U(x - h), U(x), U(x + h)];
  const drift = Math.abs(right - left) / (2 * h) + swimming;
  return Math.sqrt(Math.abs(left - 2 * middle + right) / h ** 2 + (drift / 3) ** 2);
}

/** The run of nodes that holds all but a trace of each distribution, and one more at either end. */
export function support(nodes, distributions) {
  const totals = distributions.map(sum);
  const matters = nodes.map((_, i) => distributions.some((weights, d) => weights[i] > 1e-7 * totals[d]));
  return nodes.slice(Math.max(0, matters.indexOf(true) - 1), matters.lastIndexOf(true) + 2);
}

const LEVELS = [1, 2, 3, 4, 6, 8, 12, 16];
const MAX_WORK = 8e9;

/**
 * Refines until the relative error is under `tolerance`, or the next grid takes too much `work` (multiplications,
 * which grow as level^4). Logarithms are extrapolated, since a rate's error lies in its exponent. The value is
 * from the last three grids; its error is half the difference of the extrapolations from their two pairs.
 */
export function extrapolate(solveAt, tolerance, maxWork = MAX_WORK) {
  const runs = [];
  let answer = null;
  for (const level of LEVELS) {
    if (answer && runs.at(-1).work * (level / runs.at(-1).level) ** 4 > maxWork) break;
    const { rate, flux, time, shares, work } = solveAt(level);
    runs.push({ rate, flux, time, ...shares, work, level });
    if (runs.length < 3) continue;
    const [a, b, c] = runs.slice(-3);
    const limit = (coarse, fine, ratio) => fine + (fine - coarse) / (ratio ** 2 - 1);
    const estimate = (key) => {
      const pair = (p, q) => limit(Math.log(p[key]), Math.log(q[key]), q.level / p.level);
      const value = Math.exp(limit(pair(a, b), pair(b, c), c.level / a.level));
      return [value, (value * Math.abs(pair(a, b) - pair(b, c))) / 2];
    };
    answer = { rate: estimate("rate"), flux: flux && estimate("flux"), time: estimate("time") };
    const isGood = Object.values(answer).every((found) => !found || found[1] < tolerance * found[0]);
    if (shares) answer.shares = shares.map((_, piece) => estimate(piece));
    if (isGood) break;
  }
  return answer;
}

/** An answer in units where the old unit of time is `unit` long. */
export function inTimeUnit({ rate, flux, time, search, ...rest }, unit) {
  if (search) return { search: search.map((t) => t * unit) };
  return {
    rate: rate.map((r) => r / unit),
    flux: flux?.map((f) => f / unit) ?? null,
    time: time.map((t) => t * unit),
    ...rest,
  };
}
