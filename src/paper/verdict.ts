import { chanceLimit, sigmas } from "../results/agreement.ts";
import type { Estimate } from "../results/summary.ts";

/** How an estimate with its error becomes a verdict on a claim. */

export const VERDICTS = ["agrees", "disagrees", "undecided"] as const;
export type Verdict = (typeof VERDICTS)[number];

export const SIGMAS = 3;
/** "Greater" means by more than this share, so that two equal values can refute it. */
export const MARGIN = 0.02;
/** "About" a number means within this factor of it. */
export const ROUGHLY = 2;

/** Agrees if the whole error interval lies in the range, and disagrees if none of it does. */
export function within({ value, error }: Estimate, low: number, high: number): Verdict {
  const [least, most] = [value - SIGMAS * error, value + SIGMAS * error];
  if (least >= low && most <= high) return "agrees";
  return most < low || least > high ? "disagrees" : "undecided";
}

export const above = (estimate: Estimate, low: number): Verdict => within(estimate, low, Infinity);
export const below = (estimate: Estimate, high: number): Verdict => within(estimate, -Infinity, high);

/** As `within`, for a positive estimate whose error may be a large part of it. */
export function withinFactors({ value, error }: Estimate, low: number, high: number): Verdict {
  return within({ value: Math.log(value), error: error / value }, Math.log(low), Math.log(high));
}

/** One part that fails refutes a claim, and all must hold to confirm it. */
export function allOf(...parts: (Verdict | readonly Verdict[])[]): Verdict {
  const verdicts = parts.flat();
  if (verdicts.includes("disagrees")) return "disagrees";
  return verdicts.includes("undecided") ? "undecided" : "agrees";
}

export const negated = (verdict: Verdict): Verdict =>
  verdict === "undecided" ? verdict : verdict === "agrees" ? "disagrees" : "agrees";

export const scaled = ({ value, error }: Estimate, factor: number): Estimate => ({
  value: value * factor,
  error: error * Math.abs(factor),
});

/** Of independent estimates. */
export function ratio(a: Estimate, b: Estimate): Estimate {
  const value = a.value / b.value;
  return { value, error: Math.hypot(a.error, value * b.error) / Math.abs(b.value) };
}

/** Whether one positive estimate is greater than another, independent one. */
export function exceeds(a: Estimate, b: Estimate): Verdict {
  const bar = scaled(b, 1 + MARGIN);
  return above({ value: a.value - bar.value, error: Math.hypot(a.error, bar.error) }, 0);
}

export const rising = (series: readonly Estimate[]): Verdict =>
  allOf(series.slice(1).map((estimate, i) => exceeds(estimate, series[i])));

export const falling = (series: readonly Estimate[]): Verdict => rising(series.toReversed());

/** A dip counts as a second peak's only if it is this deep, as a share of the highest bin. */
const SHALLOWEST_DIP = 0.05;

export interface Dip {
  verdict: Verdict;
  /** The bins of the first peak, the trough and the second peak. */
  bins: [number, number, number];
  /** How far the trough lies below the lower peak, in standard errors. */
  sigmas: number;
  limit: number;
}

/**
 * Whether a histogram has two peaks. It does if some bin lies below one on each side by more than chance explains,
 * given that every pair of bins was tried. It does not if the errors leave no room for a dip worth the name.
 */
export function twoPeaks(bins: readonly Estimate[]): Dip {
  const limit = chanceLimit((bins.length * (bins.length - 1)) / 2);
  let best: Omit<Dip, "verdict" | "limit"> = { bins: [0, 0, 0], sigmas: -Infinity };
  let room = -Infinity;
  for (let trough = 1; trough < bins.length - 1; trough++) {
    const low = bins[trough];
    const sides = [
      [0, trough],
      [trough + 1, bins.length],
    ].map(([from, to]) => {
      const side = bins.slice(from, to);
      const rises = side.map((bin) => sigmas(bin, low));
      const rise = Math.max(...rises);
      const most = side.map((bin) => bin.value - low.value + SIGMAS * Math.hypot(bin.error, low.error));
      return { peak: from + rises.indexOf(rise), rise, most: Math.max(...most) };
    });
    const rise = Math.min(sides[0].rise, sides[1].rise);
    if (rise > best.sigmas) best = { bins: [sides[0].peak, trough, sides[1].peak], sigmas: rise };
    room = Math.max(room, Math.min(sides[0].most, sides[1].most));
  }
  const isFlat = room < SHALLOWEST_DIP * Math.max(...bins.map(({ value }) => value));
  return { ...best, limit, verdict: best.sigmas > limit ? "agrees" : isFlat ? "disagrees" : "undecided" };
}
