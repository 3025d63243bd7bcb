import type { Statistics } from "../analysis/jackknife.ts";
import { type AveragedFormula, meansOf, prefixOf, stdOf } from "../analysis/observables/path-averages.ts";
import type { System } from "../dynamics/system.ts";
import { toDigits } from "../results/estimate.ts";
import type { Estimate, PathAverage, Summary } from "../results/summary.ts";
import { rhoNoise } from "../samplers/shooting/diagnostics.ts";
import type { RunState } from "./question.ts";
import { PREFIX } from "./repeats.ts";

/** The study's own observables in the summary, with all their errors. */

/** The share of the change at four times the step that counts as the error: averages converge at first order or better. */
const STEP_SHARE = 1 / 3;
/** The same once the first order is taken out: about twice what is left of the exact Euler chain's error in a double well. */
const REMAINING_SHARE = 1 / 8;
/** The variance is ill known if the batches that make it up count as fewer than this. */
const FEWEST_CARRIERS = 4;

const hasMeans = ({ total }: Statistics, { name }: AveragedFormula): boolean =>
  total("weight") > 0 && total(`${prefixOf(name)}not finite`) === 0;

/** The means at one step, with the noise of the rho that all chains share, which no scatter shows. */
function sampledMeans(statistics: Statistics, bins: AveragedFormula): Estimate[] {
  const shared = bins.width * rhoNoise(statistics, (mean) => mean(prefixOf(bins.name)), false);
  return meansOf(statistics, bins).map(({ value, error }) => ({ value, error: Math.hypot(error, shared) }));
}

/** A mean in the limit dt -> 0. Euler's error is proportional to dt, so there it is (4 A(dt) - A(4 dt)) / 3. */
function inLimit({ scheme }: System, fine: Estimate, coarse: Estimate): Estimate {
  const change = coarse.value - fine.value;
  const seen = Math.sqrt(Math.max(0, change ** 2 - coarse.error ** 2 - fine.error ** 2));
  const [removed, left] = scheme === "euler" ? [STEP_SHARE, REMAINING_SHARE] : [0, STEP_SHARE];
  return {
    value: fine.value - removed * change,
    error: Math.hypot((1 + removed) * fine.error, removed * coarse.error, left * seen),
  };
}

function averageOf(
  { problem, assessment: { statistics, review } }: RunState,
  bins: AveragedFormula,
): PathAverage {
  const { formula } = bins;
  if (!hasMeans(statistics, bins)) return { formula, mean: null, std: null, time_weighted_mean: null };
  const std = stdOf(statistics.total, bins);
  const repeats = problem.system.continuum ? statistics.within(PREFIX) : null;
  const coarse = repeats && hasMeans(repeats, bins) ? sampledMeans(repeats, bins) : null;
  // Nor does any scatter show weights that are off by a share.
  const unrelaxed = std * (review.startError ?? 0);
  const [mean, time_weighted_mean] = sampledMeans(statistics, bins).map((fine, i) => {
    const { value, error } = coarse ? inLimit(problem.system, fine, coarse[i]) : fine;
    return { value, error: Math.hypot(error, unrelaxed) };
  });
  return { formula, mean, std, time_weighted_mean };
}

function doubtOf({ assessment: { statistics } }: RunState, bins: AveragedFormula): string[] {
  const { name, width } = bins;
  const of = (what: string): number => statistics.total(prefixOf(name) + what);
  const beyond = of("beyond") / statistics.total("weight");
  if (of("not finite") > 0)
    return [
      `The observable ${name} has no value, since it is not finite on ${of("not finite")} paths. Guard it with abs, max or where.`,
    ];
  if (stdOf(statistics.total, bins) < 0.01 * width)
    return [
      `The observable ${name} hardly differs from path to path, so its error says nothing of rarer paths. If it should differ, sample longer.`,
    ];
  return [
    ...(statistics.carriers(`${prefixOf(name)}squares`) < FEWEST_CARRIERS
      ? [
          `A few paths carry the observable ${name}, so its errors are unreliable. Sample longer, or average a formula with a lighter tail.`,
        ]
      : []),
    ...(beyond > 0.01
      ? [
          `${toDigits(100 * beyond, 2)}% of the paths lie beyond the histogram of ${name}; its means hold them all. To see them, average its logarithm.`,
        ]
      : []),
  ];
}

export function withObservables(state: RunState, summary: Summary): Summary {
  const { observables } = state.plan.layout;
  if (!observables) return summary;
  return {
    ...summary,
    observables: Object.fromEntries(observables.map((bins) => [bins.name, averageOf(state, bins)])),
    warnings: [...summary.warnings, ...observables.flatMap((bins) => doubtOf(state, bins))],
  };
}
