// Further internal coordinates, in the form of ../internal.ts, with their steady law as `weights`.
import { sum } from "../chain.ts";
import { heading, ornsteinUhlenbeck } from "../internal.ts";

const range = (count) => Array.from({ length: count }, (_, k) => k);
const pairs = (count) => range(count).flatMap((k) => range(count).flatMap((l) => (k === l ? [] : [[k, l]])));

/** The swimming velocity along x. A heading gets `cells` per half turn, and an aoup the nodes `us`. */
export function swimming(particle, dimension, cells, us) {
  const { model, v, tau, tumble_rate } = particle;
  if (model === "passive") return weighted({ speeds: [0], jumps: [] });
  if (model === "aoup") {
    // The nodes have a mean square of 1/2, and a component of u has 1 / dimension.
    const states = ornsteinUhlenbeck({ v: v * Math.sqrt(2 / dimension), tau }, us);
    return weighted(
      states,
      us.map((u) => Math.exp(-u * u)),
    );
  }
  if (dimension === 3) return sphere(particle, cells);
  if (dimension === 2 || model === "abp") return weighted(heading(particle, cells));
  return weighted({ speeds: [-v, v], jumps: pairs(2).map((pair) => [...pair, tumble_rate / 2]) });
}

function weighted(states, weights = states.speeds.map(() => 1)) {
  const total = sum(weights);
  return { ...states, weights: weights.map((weight) => weight / total) };
}

/** The angle from the x axis, in zones of equal width: dp/dt = Dr (sin p')' / sin. */
function sphere({ v, Dr = 0, tumble_rate = 0 }, cells) {
  const h = Math.PI / cells;
  const weights = range(cells).map((k) => (Math.cos(k * h) - Math.cos((k + 1) * h)) / 2);
  const jumps = pairs(cells).flatMap(([k, l]) => {
    const turn = Math.abs(k - l) === 1 ? (Dr * Math.sin(Math.max(k, l) * h)) / (2 * h * weights[k]) : 0;
    return turn || tumble_rate ? [[k, l, turn + tumble_rate * weights[l]]] : [];
  });
  return { speeds: range(cells).map((k) => v * Math.cos((k + 0.5) * h)), jumps, weights };
}

/** An abp's heading by a cosine series, which needs few cells if the swimming is weak. Some rates are negative. */
export function smoothHeading({ v, Dr }, cells) {
  const mode = (n, k) => Math.cos((n * (k + 0.5) * Math.PI) / cells);
  const rate = (k, l) => ((-2 * Dr) / cells) * sum(range(cells).map((n) => n * n * mode(n, k) * mode(n, l)));
  const jumps = pairs(cells).map(([k, l]) => [k, l, rate(k, l)]);
  return weighted({ speeds: range(cells).map((k) => v * mode(1, k)), jumps });
}

/** An aoup's velocity on a line by a Hermite series, at Gauss's nodes. It too needs few, and has negative rates. */
export function smoothVelocity({ v, tau }, count) {
  const modesAt = (u) => {
    const h = [1];
    for (const n of range(count)) h.push((u * h[n] - Math.sqrt(n) * (h[n - 1] ?? 0)) / Math.sqrt(n + 1));
    return h;
  };
  const bisect = (a, b) => {
    const middle = (a + b) / 2;
    if (b - a < 1e-13) return middle;
    return modesAt(a)[count] * modesAt(middle)[count] <= 0 ? bisect(a, middle) : bisect(middle, b);
  };
  const us = range(200)
    .map((i) => (i - 100.3) / 10)
    .flatMap((u) => (modesAt(u)[count] * modesAt(u + 0.1)[count] < 0 ? bisect(u, u + 0.1) : []));
  const modes = us.map((u) => modesAt(u).slice(0, count));
  const weights = modes.map((h) => 1 / sum(h.map((value) => value * value)));
  const rate = (k, l) => (-weights[l] / tau) * sum(range(count).map((n) => n * modes[k][n] * modes[l][n]));
  return { speeds: us.map((u) => v * u), jumps: pairs(count).map(([k, l]) => [k, l, rate(k, l)]), weights };
}

/** Repeats the states at an odd `count` of phases, whose advance is the derivative of a Fourier series. */
export function driven({ speeds, jumps }, period, count) {
  const m = speeds.length;
  const rate = (p, q) => (Math.PI * (-1) ** (p - q)) / (period * Math.sin(((p - q) * Math.PI) / count));
  return {
    speeds: range(count).flatMap(() => speeds),
    phases: range(count * m).map((s) => (2 * Math.PI * Math.floor(s / m)) / count),
    jumps: [
      ...range(count).flatMap((p) => jumps.map(([k, l, value]) => [p * m + k, p * m + l, value])),
      ...pairs(count).flatMap(([p, q]) => range(m).map((k) => [p * m + k, q * m + k, rate(p, q)])),
    ],
  };
}
