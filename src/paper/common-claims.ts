import { formatEstimate, formatFixed, formatList, formatNumber } from "../report/format.ts";
import { chanceLimit, sigmas } from "../results/agreement.ts";
import type { SampledResult } from "../results/result.ts";
import type { Case } from "./cases.ts";
import { distributionGap, peakIn, type Region, widthOf } from "./measures.ts";
import { type Claim, type Finding, named } from "./topic.ts";
import { allOf, exceeds, ratio, rising, type Verdict, within } from "./verdict.ts";

/** Claims of a kind that the paper makes more than once. */

export const peOf = ({ swimmer }: Case): string => `Pe = ${swimmer.Pe}`;

/** "At Pe = 0, 5 and 10" */
export const atEachPe = (cases: readonly Case[]): string =>
  `At Pe = ${formatList(cases.map((one) => one.swimmer.Pe))}`;

/** A comparison that could miss a shift of the mean by this share confirms nothing. */
const RESOLUTION = 0.1;

/** That each pair of runs has one distribution of path times. */
export function sameTimes(
  id: string,
  says: string,
  pairs: readonly (readonly [Case, Case])[],
  remark = "",
): Claim {
  const limit = chanceLimit(2 * pairs.length);
  return {
    id,
    says,
    test:
      `The means, and the whole distributions by the Kolmogorov–Smirnov test, differ by under ${formatFixed(limit, 1)} ` +
      `standard errors, and the means by under ${100 * RESOLUTION}%.${remark && ` ${remark}`}`,
    judge(runs) {
      const compared = pairs.map((pair) => {
        const [a, b] = pair.map(runs);
        const means = [a, b].map(({ summary }) => summary.path_time.mean);
        const gap = distributionGap(a, b);
        const apart = Math.max(Math.abs(sigmas(means[0], means[1])), gap.sigmas);
        const quotient = ratio(means[0], means[1]);
        const verdict: Verdict =
          apart > limit ? "disagrees" : within(quotient, 1 - RESOLUTION, 1 + RESOLUTION);
        return { quotient, distance: gap.distance, apart, verdict };
      });
      const firsts = pairs.map(([first]) => first);
      const quotients = compared.map(({ quotient }) => quotient);
      const widest = Math.max(...compared.map(({ apart }) => apart));
      const distance = Math.max(...compared.map((one) => one.distance));
      return {
        verdict: allOf(compared.map(({ verdict }) => verdict)),
        found:
          `${atEachPe(firsts)} the ratio of the mean path times is ${formatList(quotients.map(formatEstimate))}. ` +
          `The cumulative distributions differ by at most ${formatNumber(distance, 2)}, and the widest gap of ` +
          `either kind is ${formatFixed(widest, 1)} standard errors.`,
        values: {
          ...named(firsts, (one) => `ratio of means, ${peOf(one)}`, quotients),
          "widest gap": widest,
        },
      };
    },
  };
}

/** That the mean and the width of the path times both grow along a series. */
export function longerTimes(id: string, says: string, series: readonly Case[]): Claim {
  return {
    id,
    says,
    test: "The mean and the standard deviation of the path time are greater at each next Pe.",
    judge(runs) {
      const means = series.map((one) => runs(one).summary.path_time.mean);
      const widths = series.map((one) => widthOf(runs(one)));
      return {
        verdict: allOf(rising(means), rising(widths)),
        found:
          `${atEachPe(series)} the mean is ${formatList(means.map(formatEstimate))}, and the standard deviation ` +
          `${formatList(widths.map(formatEstimate))}.`,
        values: {
          ...named(series, (one) => `mean, ${peOf(one)}`, means),
          ...named(series, (one) => `standard deviation, ${peOf(one)}`, widths),
        },
      };
    },
  };
}

/** Parts of the double well, whose minima lie at x = -1 and 1. */
export const AT_SADDLE: Region = (x) => Math.abs(x) < 0.5;
export const BEHIND_BASINS: Region = (x) => Math.abs(x) > 1;

export const placeOf = ({ x, y }: { x: number; y: number }): string =>
  `(${formatFixed(x, 2)}, ${formatFixed(y, 2)})`;

/** Whether m is highest within a region. */
export function peakLiesIn(result: SampledResult, region: Region): Finding {
  const [inside, outside] = [peakIn(result, region), peakIn(result, (x, y) => !region(x, y))];
  const top = inside.height.value >= outside.height.value ? inside : outside;
  return {
    verdict: exceeds(inside.height, outside.height),
    found:
      `m peaks at ${placeOf(top)}. It reaches ${formatEstimate(inside.height)} in that region, and ` +
      `${formatEstimate(outside.height)} outside it.`,
    values: {
      "peak x": top.x,
      "peak y": top.y,
      "highest inside": inside.height,
      "highest outside": outside.height,
    },
  };
}
