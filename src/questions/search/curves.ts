import type { Statistics } from "../../analysis/jackknife.ts";
import { pathDuration } from "../../dynamics/system.ts";
import type { SearchResults } from "../../results/result.ts";
import type { CensoredSearch, Estimate } from "../../results/summary.ts";
import type { Problem } from "../../simulation/problem.ts";
import { type ChancePlan, PREFIXES, type Searching } from "./plan.ts";
import { binStart, timeBin } from "./sample.ts";

type Curves = Omit<SearchResults, "hits" | "meanTime">;

function curves(
  time: readonly number[],
  survival: readonly Estimate[],
  density: readonly Estimate[],
): Curves {
  const [values, errors] = (["value", "error"] as const).map((key) =>
    [survival, density].map((estimates) => Float64Array.from(estimates, (estimate) => estimate[key])),
  );
  return {
    time: Float64Array.from(time),
    survival: values[0],
    survivalError: errors[0],
    density: values[1],
    densityError: errors[1],
  };
}

/** The mean time of the attempt that succeeds. */
const lastAttempt = (statistics: Statistics, { limit }: ChancePlan): number =>
  statistics.within(PREFIXES.renewal).ratio("share of limit", "found", limit).value;

/** The many attempts that fail, each with the same small chance of success, take an exponential time. The last adds a `delay`. */
function exponentialCurves({ value: mean, error }: Estimate, delay: number): Curves {
  const time = Array.from({ length: 177 }, (_, i) => delay + (i ? mean * 2 ** (i / 16 - 7.5) : 0));
  const survival = (t: number, m: number): number => Math.exp((delay - t) / (m - delay));
  const of = (f: (mean: number) => number): Estimate => ({
    value: f(mean),
    error: Math.abs(f(mean + error) - f(mean)),
  });
  return curves(
    time,
    time.map((t) => of((m) => survival(t, m))),
    time.slice(1).map((t, i) => of((m) => (survival(time[i], m) - survival(t, m)) / (t - time[i]))),
  );
}

/** The survival curve and the density of search times. */
export function curvesOf(
  { system }: Problem,
  plan: Searching,
  statistics: Statistics,
  mean: Estimate | null,
): Curves {
  if (plan.renewal && mean) return exponentialCurves(mean, lastAttempt(statistics, plan.renewal));
  const { total } = statistics.within(PREFIXES.plain);
  const [searches, last] = [total("size"), Math.ceil(plan.cutoff / system.dt)];
  const all = Array.from({ length: timeBin(last) + 1 }, (_, bin) => total(`bin ${bin}`));
  const first = Math.max(
    1,
    all.findIndex((count) => count > 0),
  );
  const counts = all.slice(first, mean ? all.findLastIndex((count) => count > 0) + 1 : undefined);
  // A bin's edges lie between whole steps.
  const time = [...counts, 0].map((_, i) =>
    Math.min(plan.cutoff, pathDuration(system, binStart(first + i) - 0.5)),
  );
  // Searches are independent, so counts are binomial. Where they are split, these errors are too wide.
  const share = (count: number, per = 1): Estimate => ({
    value: count / searches / per,
    error: Math.sqrt(count * (1 - count / searches)) / searches / per,
  });
  let left = searches;
  const survival = [0, ...counts].map((count) => {
    left -= count;
    return share(left);
  });
  return curves(
    time,
    survival,
    counts.map((count, i) => share(count, time[i + 1] - time[i] || Infinity)),
  );
}

/** Null for a quantile beyond the curve's end. */
export function quantilesOf({ time, survival }: Curves): CensoredSearch["quantiles"] {
  const at = (share: number): number | null => {
    const i = survival.findIndex((left) => left <= 1 - share);
    if (i < 1) return null;
    return time[i] - ((time[i] - time[i - 1]) * (1 - share - survival[i])) / (survival[i - 1] - survival[i]);
  };
  return { "0.1": at(0.1), "0.5": at(0.5), "0.9": at(0.9) };
}

export function stdOf({ system }: Problem, plan: Searching, statistics: Statistics, mean: Estimate): number {
  if (plan.renewal) return mean.value - lastAttempt(statistics, plan.renewal);
  const { total } = statistics.within(PREFIXES.plain);
  const [first, second] = ["length", "length2"].map((name) => total(name) / total("size"));
  return plan.typicalSteps * system.dt * Math.sqrt(Math.max(0, second - first ** 2));
}
