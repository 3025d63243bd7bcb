import { pathAverages } from "../analysis/observables/path-averages.ts";
import type { PathSink } from "../analysis/path.ts";
import { lengthOf } from "../analysis/path-length.ts";
import { InputError } from "../errors.ts";
import { Random } from "../kernel/random.ts";
import type { Estimate } from "../results/summary.ts";
import type { Problem } from "../simulation/problem.ts";
import { Unit, type Work } from "../simulation/work-unit.ts";

/**
 * What is left of the time step's error in the limit dt -> 0. Every unit is sampled again at a longer step, where
 * that error is many times greater, and so is seen above the noise.
 */

const COARSE = 4;
export const PREFIX = "coarse ";
/**
 * By the step's order: the share of the change at `COARSE` that counts as the error, for the second with a margin of
 * two; and the repeat's size, which a greater share needs greater against the noise.
 */
export const ORDERS = { 1: { share: 1 / 3, repeat: 1 }, 2: { share: 1 / 8, repeat: 0.5 } };

export const coarsened = (problem: Problem): Problem => problem.atStep(COARSE * problem.system.dt);

/** Counts a path into the sums that estimates need, without maps. */
export function pathCounter({ problem, plan, unit }: Omit<Work, "sink">): PathSink {
  const observe = problem.once("path averages", () => pathAverages(problem.system, plan.survey, plan.layout));
  const count = unit.count.bind(unit);
  return (path, weight) => {
    count("weight", weight);
    count("length", (weight * lengthOf(problem.system, path)) / plan.layout.typicalSteps);
    observe?.(path, weight, count);
  };
}

/** Adds the sums of a unit's repeat at the longer step. There are none if the walkers blow up there. */
export function sampleRepeat(work: Work, sample: (work: Work) => void): void {
  const { problem, plan, index } = work;
  const unit = new Unit(new Random(problem.study.sampling.seed, "coarse", plan.survey.dt, index));
  const size = Math.ceil(work.size * ORDERS[problem.system.order].repeat);
  const repeat = { problem: coarsened(problem), plan, unit, index, size, isRepeat: true };
  try {
    sample({ ...repeat, sink: pathCounter(repeat) });
    for (const [name, value] of Object.entries({ ...unit.sums, size })) work.unit.count(PREFIX + name, value);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
  }
  for (const name of ["steps", "setupSteps"]) work.unit.count(name, unit.sums[name]);
}

/** The relative error of the step, with so many standard errors taken off in quadrature. With nothing to compare, it is 1. */
export function stepError({ system }: Problem, fine: Estimate, coarse: Estimate, evidence = 1): number {
  const variance = (fine.error / fine.value) ** 2 + (coarse.error / coarse.value) ** 2;
  const change = Math.log(fine.value / coarse.value) ** 2 - evidence * Math.abs(evidence) * variance;
  const error = ORDERS[system.order].share * Math.sqrt(Math.max(0, change));
  return Number.isFinite(error) ? error : 1;
}
