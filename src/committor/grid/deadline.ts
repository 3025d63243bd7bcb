import { REACTANT } from "../../dynamics/system.ts";
import { type Axis, type Field, nodeAt } from "../../expression/interpolate.ts";
import { routines } from "../../kernel/routines/routines.ts";
import type { Mesh } from "./discretize.ts";
import { logField } from "./fields.ts";
import type { SearchGrid } from "./first-passage.ts";
import { NETWORK, type Network } from "./solver/jump-process.ts";

/** The chance to reach the target within a time, from the backward equation by explicit steps, which keep the digits of the smallest chances. */

/**
 * A guide allows this share of the horizon more than is left. Towards the deadline the true chance gets steeper than
 * any grid, and a guide that is too low there would hide the paths that come last.
 */
export const GRACE = 0.005;
/** The times that are kept are evenly spaced in their logs. */
const SLICES = 24;
const TIME_AXIS: Axis = { from: Math.log(GRACE), to: Math.log(1 + GRACE), nodes: SLICES };
/** No field falls further below the chance at the start, in e-folds. */
const DEPTH = 30;

const routine = routines(`
// A time is reached in at least so many steps. After so many updates of a link, the chances are extrapolated instead.
const FEWEST_STEPS = 24.0;
const MOST_UPDATES = 4e8;
${NETWORK}
function outflow(network: Network, n: int): real {
  let total = 0.0;
  for (link in network.first[n]..network.first[n + 1]) total += network.rate[network.twin[link]];
  return total;
}

function jumpRates(network: Network, volume: real[]): real[] {
  let rates = new real[network.size];
  for (n in 0..network.size) if (volume[n] > 0) rates[n] = outflow(network, n) / volume[n];
  return rates;
}

struct Steps { network: Network, volume: real[], inTarget: real[], feed: real[], longest: real, resetRate: real }

function advance(steps: Steps, chances: real[], resets: real, now: real[], next: real[]) {
  let { network, inTarget, feed } = steps;
  let { size, first, source } = network;
  let afresh = 0.0;
  for (n in 0..size) {
    if (inTarget[n] == 0) {
      let own = now[n];
      let change = 0.0;
      for (link in first[n]..first[n + 1]) change += chances[link] * (now[source[link]] - own);
      next[n] = own + change;
    }
    afresh += feed[n] * next[n];
  }
  if (resets > 0) for (n in 0..size) if (inTarget[n] == 0) next[n] += resets * (afresh - next[n]);
}

// The chance that a step takes each link, by the node that it leaves.
function weigh(steps: Steps, step: real, chances: real[]) {
  let { network, volume } = steps;
  let { size, first, twin, rate } = network;
  for (n in 0..size) {
    let capacity = max(volume[n] / step, outflow(network, n));
    for (link in first[n]..first[n + 1]) chances[link] = rate[twin[link]] / capacity;
  }
}

function march(steps: Steps, times: real[]): real[][] {
  let { network, inTarget, longest, resetRate } = steps;
  let { size, rate } = network;
  let chances = new real[rate.length];
  let now = new real[size];
  let before = new real[size];
  for (n in 0..size) {
    now[n] = inTarget[n];
    before[n] = inTarget[n];
  }
  let slices = new real[][times.length];
  let time = 0.0;
  let step = 0.0;
  let updates = 0.0;
  for (k in 0..times.length) {
    if (updates < MOST_UPDATES) {
      let count = 1 + int(min(1e9, (times[k] - time) / min(longest, times[k] / FEWEST_STEPS)));
      step = (times[k] - time) / count;
      weigh(steps, step, chances);
      while (count > 0 && updates < MOST_UPDATES) {
        let spare = before;
        before = now;
        now = spare;
        advance(steps, chances, -expm1(-resetRate * step), before, now);
        time += step;
        updates += chances.length;
        count -= 1;
      }
    }
    // The hazard of the last step is carried on.
    slices[k] = new real[size];
    for (n in 0..size) {
      let hazard = (now[n] - before[n]) / (1 - now[n]);
      slices[k][n] = now[n];
      if (hazard > 0 && hazard < Infinity) slices[k][n] -= (1 - now[n]) * expm1((-hazard * (times[k] - time)) / step);
    }
  }
  return slices;
}`);

type Steps = Pick<SearchGrid, "inTarget" | "feed"> & Mesh & { longest: number; resetRate: number };
const jumpRates = routine<(network: Network, volume: Float64Array) => Float64Array>("jumpRates");
const march = routine<(steps: Steps, times: number[]) => Float64Array[]>("march");

/** The chances by node at some increasing times. Stiff nodes, which would jump more than once in a step, jump once. */
const chancesAt = (
  { mesh, inTarget, feed, start }: SearchGrid,
  longest: number,
  times: number[],
): Float64Array[] => march({ ...mesh, inTarget, feed, longest, resetRate: start.resetRate }, times);

/** For a guide, at some shares of the horizon. The step suits the start and most nodes, but not those high up a slope or cut by a wall. */
function chancesInTime(grid: SearchGrid, horizon: number, shares: readonly number[]): Float64Array[] {
  const { mesh, start } = grid;
  const rates = jumpRates(mesh.network, mesh.volume);
  const usual =
    Math.max(grid.atStart(rates), rates.toSorted()[Math.floor(0.6 * rates.length)]) + start.resetRate;
  return chancesAt(
    grid,
    0.5 / usual,
    shares.map((share) => horizon * share),
  );
}

/** The chance from the start, in at least so many steps. They suit the nodes at which a search spends all but a thousandth of its time. */
export function chanceBy(grid: SearchGrid, horizon: number, steps: number): number {
  const { steady, mesh, start } = grid;
  const rates = jumpRates(mesh.network, mesh.volume);
  const times = steady.map((density, n) => density * mesh.volume[n]);
  const fastestFirst = Int32Array.from(rates.keys()).sort((a, b) => rates[b] - rates[a]);
  let left = 1e-3 * times.reduce((a, b) => a + b);
  const visited = fastestFirst.find((n) => {
    left -= times[n];
    return left < 0;
  });
  const fastest = Math.max(2 * grid.atStart(rates), rates[visited ?? fastestFirst[0]]);
  const step = Math.min(1 / (fastest + 2 * start.resetRate), horizon / steps);
  return grid.atStart(chancesAt(grid, step, [horizon])[0]);
}

/** Fields of chances by node, stacked along the axis of time. */
export function stacked(grid: SearchGrid, slices: readonly Float64Array[]): Field {
  const floor = Math.exp(-DEPTH) * grid.atStart(slices[slices.length - 1]);
  const fields = slices.map((chances) =>
    grid.withoutBystanders(
      logField(
        grid.lattice,
        chances.map((chance) => Math.max(floor, chance)),
      ),
      REACTANT,
    ),
  );
  const {
    axes,
    values: { length },
  } = fields[0];
  const values = new Float32Array(length * fields.length);
  for (const [k, field] of fields.entries()) values.set(field.values, k * length);
  return { axes: [...axes, { ...TIME_AXIS, nodes: fields.length }], values };
}

/** By node: the chance to arrive by each time of a guide's axis, and by the horizon. */
export function solveDeadline(
  grid: SearchGrid,
  horizon: number,
): { slices: Float64Array[]; byHorizon: Float64Array } {
  const shares = Array.from({ length: SLICES }, (_, k) => Math.exp(nodeAt(TIME_AXIS, k)));
  const slices = chancesInTime(grid, horizon, shares.toSpliced(-1, 0, 1));
  return { slices: slices.toSpliced(-2, 1), byHorizon: slices[SLICES - 1] };
}
