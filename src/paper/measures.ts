import { greatest, mean, range, sum } from "d3-array";
import { jackknife } from "../analysis/jackknife.ts";
import { pitchOf } from "../results/plane.ts";
import type { Gate, SampledResult } from "../results/result.ts";
import type { ChainStatistics, Estimate, SampledSummary } from "../results/summary.ts";
import { SIGMAS } from "./verdict.ts";

/** What the paper's claims speak of, with errors, where a summary does not already hold it. */

/** A share of so many independent samples. Even a share of 0 is uncertain by one sample. */
export const shareOf = (value: number, samples: number): Estimate => ({
  value,
  error: Math.sqrt((Math.max(0, value * (1 - value)) + 1 / samples) / samples),
});

/** The mean of independent values. */
export function meanOf(values: readonly number[]): Estimate {
  return jackknife(
    values.map(() => 1),
    (without) => mean(values.filter((_, i) => i !== without)) ?? Number.NaN,
  );
}

export function fluxOf({ summary }: SampledResult): Estimate {
  if (!summary.flux) throw new Error(`The method ${summary.method} gives no flux.`);
  return summary.flux;
}

export function chainsOf({ summary }: SampledResult): ChainStatistics {
  if (!summary.chains) throw new Error(`The method ${summary.method} has no chains.`);
  return summary.chains;
}

/** Some chains stick and others move, so beyond the counting error each is taken to be off by its whole mean. */
export function acceptanceOf(result: SampledResult): Estimate {
  const { acceptance, chains, moves } = chainsOf(result);
  return {
    value: acceptance,
    error: Math.hypot(shareOf(acceptance, moves).error, acceptance / Math.sqrt(chains)),
  };
}

/** The standard deviation of the path time. */
export function widthOf({ pathTimes: { time, weight }, summary }: SampledResult): Estimate {
  const { mean, std } = summary.path_time;
  const kurtosis = sum(weight, (share, i) => share * ((time[i] - mean.value) / std) ** 4);
  return { value: std, error: std * Math.sqrt((kurtosis - 1) / (4 * summary.effective_paths)) };
}

/** The share of paths that take longer than `from`, and at most `to`. */
export function shareOfTimes(
  { pathTimes: { time, weight }, summary }: SampledResult,
  from: number,
  to: number,
): Estimate {
  const share = sum(weight, (part, i) => (time[i] > from && time[i] <= to ? part : 0));
  return shareOf(share, summary.effective_paths);
}

/** The likeliest path time. Its error interval reaches every time whose window could be the fullest. */
export function modeOf(result: SampledResult): Estimate {
  const { dt, path_time } = result.summary;
  const steps = Math.ceil(path_time.quantiles["0.5"] / dt);
  const half = (Math.ceil(steps / 20) + 0.5) * dt;
  const windows = range(1, 2 * steps).map((step) => ({
    time: step * dt,
    ...shareOfTimes(result, step * dt - half, step * dt + half),
  }));
  const top = greatest(windows, ({ value }) => value) ?? windows[0];
  const rivals = windows.filter(
    ({ value, error }) => top.value - value < SIGMAS * Math.hypot(error, top.error),
  );
  return {
    value: top.time,
    error: Math.max(dt, ...rivals.map(({ time }) => Math.abs(time - top.time))) / SIGMAS,
  };
}

/**
 * Kolmogorov and Smirnov's distance between two runs' path times, and the number of standard errors at which a
 * normal deviate is as unlikely. Each run counts by its effective paths.
 */
export function distributionGap(a: SampledResult, b: SampledResult): { distance: number; sigmas: number } {
  const jumps = [a, b]
    .flatMap(({ pathTimes: { time, weight } }, side) =>
      Array.from(time, (at, i) => ({ at, by: side ? -weight[i] : weight[i] })),
    )
    .sort((p, q) => p.at - q.at);
  let [gap, distance] = [0, 0];
  for (const [i, { at, by }] of jumps.entries()) {
    gap += by;
    if (jumps[i + 1]?.at !== at) distance = Math.max(distance, Math.abs(gap));
  }
  const samples = 1 / sum([a, b], ({ summary }) => 1 / summary.effective_paths);
  // The two tails are 2 exp(-2 n D^2) and, near three standard errors, exp(-z^2 / 2) / 4.
  return { distance, sigmas: Math.sqrt(Math.max(0, 4 * samples * distance ** 2 - 2 * Math.log(8))) };
}

export type Region = (x: number, y: number) => boolean;

/** Fibonacci numbers, which spread so many points evenly over a cell. */
const [OFFSETS, SKEW] = [range(89).map((i) => (i + 0.5) / 89 - 0.5), 55];

/** The share of a cell, from -1/2 to 1/2, that passes a test. Whole cells would be off by more than the errors. */
const covered = (test: (offset: number) => boolean): number => OFFSETS.filter(test).length / OFFSETS.length;

/** Long paths weigh more in m, which leaves fewer independent samples. */
const mapSamples = ({ effective_paths, path_time }: SampledSummary): number =>
  effective_paths / (1 + (path_time.std / path_time.mean.value) ** 2);

/** The part of m in a region. Its error is a cautious one: that of paths which lie wholly in or out of it. */
export function densityIn({ maps, summary }: SampledResult, region: Region): Estimate {
  const { x, y, density } = maps;
  const [hx, hy] = [pitchOf(x), pitchOf(y)];
  const inside = sum(density, (value, k) => {
    const [cx, cy] = [x[k % x.length], y[Math.floor(k / x.length)]];
    return value && value * covered((u) => region(cx + u * hx, cy + ((((u + 0.5) * SKEW) % 1) - 0.5) * hy));
  });
  return shareOf(inside / sum(density), mapSamples(summary));
}

export interface Peak {
  x: number;
  y: number;
  /** m, averaged over a small square. */
  height: Estimate;
}

const PEAK_SQUARE = 0.25;

/** The highest point of m in a region. */
export function peakIn({ maps, summary }: SampledResult, region: Region): Peak {
  const { x, y, density } = maps;
  const [rx, ry] = [x, y].map((centres) => Math.round((PEAK_SQUARE / pitchOf(centres) - 1) / 2));
  let best = { x: Number.NaN, y: Number.NaN, total: 0 };
  for (let j = ry; j < y.length - ry; j++) {
    for (let i = rx; i < x.length - rx; i++) {
      if (!region(x[i], y[j])) continue;
      const row = (k: number) => density.subarray(k * x.length + i - rx, k * x.length + i + rx + 1);
      const total = sum(range(j - ry, j + ry + 1), (k) => sum(row(k)));
      if (total > best.total) best = { x: x[i], y: y[j], total };
    }
  }
  const cell = pitchOf(x) * pitchOf(y);
  const area = cell * (2 * rx + 1) * (2 * ry + 1);
  const { value, error } = shareOf(best.total * cell, mapSamples(summary));
  return { x: best.x, y: best.y, height: { value: value / area, error: error / area } };
}

/** The root mean square of y under m: how far paths stray from the double well's axis. */
export function strayOf({ summary }: SampledResult): Estimate {
  const { value, error } = summary.density.mean_y2;
  return { value: Math.sqrt(value), error: error / (2 * Math.sqrt(value)) };
}

/** The share of the net current through x = 0 that passes within `reach` of the axis. */
export function currentNearAxis(
  { maps: { x, y, currentX }, summary }: SampledResult,
  reach: number,
): Estimate {
  const column = x.findIndex((value) => value >= 0);
  const flow = range(y.length).map((j) => currentX[j * x.length + column]);
  return shareOf(
    sum(flow, (part, j) => part * covered((u) => Math.abs(y[j] + u * pitchOf(y)) < reach)) / sum(flow),
    summary.effective_paths,
  );
}

/** The share of paths that leave R more than an angle away from the direction of +x. */
export function exitsBeyond({ exits, summary }: SampledResult, angle: number): Estimate {
  const part = sum(exits.density, (value, i) => (Math.abs(exits.angle[i]) > angle ? value : 0));
  return shareOf(part / sum(exits.density), summary.effective_paths);
}

/** The circular mean of a distribution of angles. */
export function meanAngle({ angle, density }: Pick<Gate, "angle" | "density">): number {
  const [sine, cosine] = [Math.sin, Math.cos].map((f) => sum(density, (value, i) => value * f(angle[i])));
  return Math.atan2(sine, cosine);
}
