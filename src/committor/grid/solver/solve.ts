import { routines } from "../../../kernel/routines/routines.ts";
import { COARSENING } from "./coarsen.ts";
import { ELIMINATION } from "./eliminate.ts";
import { BOUNDARIES, type Held, NETWORK, type Network } from "./jump-process.ts";
import { MULTILEVEL } from "./multilevel.ts";

/** A network's balance, with some of its values given. */
export interface Balance {
  readonly network: Network;
  /** If time is to be reversed: the steady state. */
  readonly steady?: Float64Array;
  /** The first region that holds a node counts. Without any, the network is closed, and the greatest value is 1. */
  readonly held: readonly Held[];
}

const routine = routines(`
const FLOOR = 1e-290;

function fill(values: real[], value: real): real[] {
  for (i in 0..values.length) values[i] = value;
  return values;
}
${NETWORK} ${BOUNDARIES} ${ELIMINATION} ${COARSENING} ${MULTILEVEL}

struct Balance { network: Network, steady: real[], held: Held[] }
struct Solution { values: real[], settled: int }

function solve(problem: Balance, order: int[], tolerance: real, guess: real[]): Solution {
  let { network, steady, held } = problem;
  if (steady) reverseTime(network, steady);
  let values = givenValues(network.size, held);
  let closed = held.length == 0;
  if (!closed) zeroUnreached(network, values);
  let free = new int[network.size];
  let y = new real[network.size];
  let count = 0;
  for (k in 0..network.size) {
    let i = order.length ? order[k] : k;
    if (values[i] == values[i]) continue;
    free[count] = i;
    y[count] = guess ? guess[i] : 0.5;
    count++;
  }
  free.length = count;
  y.length = count;
  let open = closed && !order.length ? network : pin(network, values, free);
  let settled = 1;
  if (order.length || !count) eliminate(open, y);
  else settled = balance(open, y, closed, tolerance);
  if (closed) normalize(y);
  for (k in 0..count) values[free[k]] = y[k];
  return new Solution(values, settled);
}`);

/** An order of the nodes in which elimination is cheap, or an empty one. */
export const bandOrder = routine<(network: Network) => Int32Array>("bandOrder");

/** Outright in a `bandOrder`, or else by cycles from a guess, which is 1/2 unless it is given. */
export const solve =
  routine<
    (
      problem: Balance,
      order: Int32Array,
      tolerance: number,
      guess?: Float64Array,
    ) => { values: Float64Array; settled: number }
  >("solve");
