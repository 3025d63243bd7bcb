import type { Statistics } from "../analysis/jackknife.ts";
import { pathAverages } from "../analysis/observables/path-averages.ts";
import type { PathSink } from "../analysis/path.ts";
import type { Sums } from "../analysis/tally.ts";
import { InputError } from "../errors.ts";
import { Random } from "../kernel/random.ts";
import type { Estimate } from "../results/summary.ts";
import type { Work } from "../samplers/sampler.ts";
import type { Problem } from "../simulation/problem.ts";
import { Unit } from "../simulation/work-unit.ts";

/**
 * What is left of the time step's error in the limit dt -> 0. Every unit is sampled again at a longer step, where
 * that error is many times greater, and so is seen above the noise.
 */

export const COARSE = 4;
export const PREFIX = "coarse ";
/**
 * By the step's order: the share of the change at `COARSE` that counts as the error, for the second with a margin of
 * two; and the repeat's size, which a greater share needs greater against the noise.
 */
export const ORDERS = { 1: { share: 1 / 3, repeat: 1 }, 2: { share: 1 / 8, repeat: 0.5 } };

export type Sample = (work: Work) => void;

/** The sums of a unit, without maps. Null if the walkers blow up at its step. */
export function sampleCoarsely(work: Omit<Work, "sink">, sample: Sample): Sums | null {
  const { problem, setup, unit, size } = work;
  const observe = problem.once("path averages", () =>
    pathAverages(problem.system, setup.survey, setup.layout),
  );
  const count = unit.count.bind(unit);
  const sink: PathSink = (path, weight) => {
    count("weight", weight);
    count("length", (weight * path.steps) / setup.layout.typicalSteps);
    observe?.(path, weight, count);
  };
  unit.count("size", size);
  try {
    // Long paths are slow to sample, so they are not sought out again.
    sample({ ...work, setup: { ...setup, remaining: null }, sink });
    return unit.sums;
  } catch (error) {
    if (error instanceof InputError) return null;
    throw error;
  }
}

/** Samples a unit and, for the limit dt -> 0, adds the sums of its repeat at the longer step. */
export function sampleWithRepeat(work: Work, sample: Sample): void {
  const { problem, setup, unit, index } = work;
  sample(work);
  if (!problem.system.continuum) return;
  const repeat = new Unit(new Random(problem.study.sampling.seed, "coarse", index));
  const size = Math.ceil(work.size * ORDERS[problem.system.order].repeat);
  const sums = sampleCoarsely(
    { problem: problem.coarsened(COARSE), setup, unit: repeat, index, size },
    sample,
  );
  for (const [name, value] of Object.entries(sums ?? {})) unit.count(PREFIX + name, value);
  unit.aside(() => unit.count("steps", repeat.sums.steps));
}

/** The relative change between two estimates, less so many standard errors in quadrature. */
export function change(
  a: Estimate | null | undefined,
  b: Estimate | null | undefined,
  noise: number,
): number {
  if (!a || !b) return 0;
  const variance = (a.error / a.value) ** 2 + (b.error / b.value) ** 2;
  return Math.sqrt(Math.max(0, Math.log(a.value / b.value) ** 2 - noise ** 2 * variance));
}

/** The problem at the longer step, and the sums of its repeats. */
export const coarseRepeats = (problem: Problem, statistics: Statistics): [Problem, Statistics] => [
  problem.coarsened(COARSE),
  statistics.within(PREFIX),
];

/** The relative error of an estimate, from the same of the repeats. With nothing to compare, nothing is known. */
export function stepError({ system }: Problem, fine?: Estimate | null, coarse?: Estimate | null): number {
  const found = ORDERS[system.order].share * change(fine, coarse, 1);
  return Number.isFinite(found) ? found : 1;
}
