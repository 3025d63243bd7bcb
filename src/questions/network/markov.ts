import { sum } from "d3-array";

/** A Markov jump process on a few states. Nothing is subtracted, so rates may lie any number of decades apart. */

/** `[from][to]`. */
export type Matrix = readonly (readonly number[])[];

export interface Kinetics {
  readonly rates: Matrix;
  /** The mean time of the path from one state to the next. */
  readonly hopTimes: Matrix;
}

/**
 * The mean of the time integral of `source` until one of `ends` is reached, by the state at the start, with an
 * optional rate of discounting. The states are eliminated one by one, as by Grassmann, Taksar and Heyman.
 */
export function accumulated(
  rates: Matrix,
  ends: readonly number[],
  source: (state: number) => number,
  discount = 0,
): number[] {
  const free = [...rates.keys()].filter(
    (state) => !ends.includes(state) && rates[state].some((rate) => rate > 0),
  );
  const rows = free.map((i) => ({
    rates: free.map((j) => rates[i][j]),
    leak: discount + sum(ends, (j) => rates[i][j]),
    source: source(i),
    total: 0,
  }));
  for (const [n, row] of rows.entries()) {
    row.total = row.leak + sum(row.rates.slice(n + 1));
    for (const other of rows.slice(n + 1)) {
      const share = other.rates[n] && other.rates[n] / row.total;
      other.rates = other.rates.map((rate, j) => rate + share * row.rates[j]);
      other.leak += share * row.leak;
      other.source += share * row.source;
    }
  }
  const values = rates.map(() => 0);
  for (const [n, row] of [...rows.entries()].reverse())
    values[free[n]] = (row.source + sum(free, (j, m) => (m > n ? row.rates[m] * values[j] : 0))) / row.total;
  return values;
}

const at = (state: number) => (other: number) => Number(other === state);

export const passageTime = (rates: Matrix, from: number, to: number): number =>
  accumulated(rates, [to], () => 1)[from] || Infinity;

/** The time spent in a state between leaving another and reaching one of `ends`, per time spent in that other. */
const visits = (rates: Matrix, from: number, ends: readonly number[], state: number): number =>
  state === from ? 1 : sum(accumulated(rates, ends, at(state)), (time, next) => rates[from][next] * time);

export function populations(rates: Matrix): number[] {
  const times = rates.map((_, state) => visits(rates, 0, [0], state));
  return times.map((time) => time / sum(times));
}

/** The rates among some of the states, per time during which each was the last of them to be visited. */
export function ratesAmong(rates: Matrix, kept: readonly number[]): Matrix {
  const others = [...rates.keys()].filter((state) => !kept.includes(state));
  return kept.map((from) => {
    const through = [from, ...others].map((state) => ({ state, time: visits(rates, from, kept, state) }));
    const whole = sum(through, ({ time }) => time);
    return kept.map((to) =>
      to === from ? 0 : sum(through, ({ state, time }) => time * rates[state][to]) / whole,
    );
  });
}

/** The chance to reach the last state before the first. */
export function committor(rates: Matrix): number[] {
  const last = rates.length - 1;
  return accumulated(rates, [0, last], (state) => rates[state][last]).with(last, 1);
}

/** The mean number of each hop on a reactive path from the first state to the last. */
export function reactiveHops(rates: Matrix): Matrix {
  const q = committor(rates);
  const flux = sum(rates[0], (rate, to) => rate * q[to]);
  return rates.map((row, from) => {
    const time = visits(rates, 0, [0, rates.length - 1], from);
    return row.map((rate, to) => (time * rate * q[to]) / flux);
  });
}

/** A hop from a state on the way is waited for as long as is left of its mean residence after a mean hop. */
export function meanPathTime({ rates, hopTimes }: Kinetics): number {
  return sum(reactiveHops(rates), (row, from) => {
    const wait = from && (1 - sum(rates[from], (rate, to) => rate * hopTimes[from][to])) / sum(rates[from]);
    return sum(row, (count, to) => count && count * (wait + hopTimes[from][to]));
  });
}

/** Routes take only hops that are made so often per reactive path, and at most so many are begun. */
const [LEAST_HOP, MOST_ROUTES] = [1e-4, 500];

/** Every way from the first state to the last that visits none twice. */
export function routes(rates: Matrix): number[][] {
  const hops = reactiveHops(rates);
  const [open, done]: number[][][] = [[[0]], []];
  for (const route of open) {
    for (const [to, count] of hops[route[route.length - 1]].entries())
      if (count > LEAST_HOP && !route.includes(to) && open.length < MOST_ROUTES)
        (to === rates.length - 1 ? done : open).push([...route, to]);
  }
  return done;
}

/**
 * The share of the reactive paths that are this route when their loops are erased, and their mean time. The
 * share is a product of Green's functions (Lawler), and its slope with a discount gives the time.
 */
export function routeStatistics(
  { rates, hopTimes }: Kinetics,
  route: readonly number[],
): { share: number; time: number } {
  const last = rates.length - 1;
  const flux = (discount: number): number =>
    route.slice(0, -1).reduce((product, state, i) => {
      const time = i ? accumulated(rates, [last, ...route.slice(0, i)], at(state), discount)[state] : 1;
      return product * time * rates[state][route[i + 1]];
    }, 1);
  const q = committor(rates);
  const discount =
    1e-5 *
    Math.min(
      ...route.slice(1, -1).map((state) => 1 / accumulated(rates, [0, last], () => 1)[state]),
      Number.MAX_VALUE,
    );
  return {
    share: flux(0) / sum(rates[0], (rate, to) => rate * q[to]),
    time: hopTimes[0][route[1]] + Math.log(flux(0) / flux(discount)) / discount,
  };
}
