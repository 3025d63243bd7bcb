import type { KeptPath } from "./kept-paths/reservoir.ts";
import type { WeightedSample } from "./kept-paths/weighted-sample.ts";

/** Named sums. One that is absent is 0. */
export type Sums = Record<string, number>;

export const MAPS = [
  "density",
  "currentX",
  "currentY",
  "headingByX",
  "headingByY",
  "probes",
  "gates",
  "lengths",
  "projections",
] as const;
export type Maps = Record<(typeof MAPS)[number], Float64Array>;

/** What one work unit found. Every part adds up over units. */
export interface Tally {
  readonly sums: Sums;
  /** Weight by bin of path time. */
  readonly times: Float64Array;
  readonly maps: Maps;
  /** By channel: weight, and weight times length. */
  readonly channels: Record<string, [number, number]>;
  readonly paths: readonly KeptPath[];
  /** With `stored_paths`. */
  readonly ensemble?: WeightedSample;
}

export function count(sums: Sums, name: string, value = 1): void {
  sums[name] = (sums[name] ?? 0) + value;
}

/**
 * Rounds to a multiple of 2^-20. Such numbers add up without any rounding to 8e9, so a total does not depend
 * on the order of its terms. Samplers keep weights near 1.
 */
export const exact = (value: number): number => Math.round(value * 2 ** 20) / 2 ** 20 + 0;

/** Path lengths are binned singly up to 512 steps, and then 256 to a doubling. */
export const LENGTH_BINS = 256 * 20;

export function lengthBin(steps: number): number {
  const shift = Math.max(0, 23 - Math.clz32(steps));
  return steps < 2 ** 27 ? 256 * shift + (steps >> shift) : LENGTH_BINS - 1;
}

/** The mean of the lengths in a bin. */
export function binLength(bin: number): number {
  const shift = Math.max(0, (bin >> 8) - 1);
  return (bin - 256 * shift) * 2 ** shift + (2 ** shift - 1) / 2;
}
