import type { Statistics } from "../../analysis/jackknife.ts";
import { REACTANT } from "../../dynamics/system.ts";
import { recrossingShare } from "../../samplers/rates.ts";
import { SAMPLERS } from "../../samplers/registry.ts";
import type { Problem } from "../../simulation/problem.ts";
import type { Setup } from "../../simulation/setup.ts";
import { needsArrivals } from "../../simulation/steady-state/watch.ts";
import { type Estimates, estimatesOf } from "../estimates.ts";
import { coarseRepeats, stepError } from "../timestep-error.ts";
import type { Trial } from "../timestep-pilot.ts";

/** The time step's error in a transition's rates and mean path time. */

/** Relative errors. */
export interface StepErrors {
  readonly rate: number;
  readonly reverse_rate: number;
  readonly pathTime: number;
}

export function stepErrors(
  problem: Problem,
  setup: Setup,
  statistics: Statistics,
  fine: Estimates,
): StepErrors {
  const [coarsened, repeats] = coarseRepeats(problem, statistics);
  const coarse = estimatesOf(coarsened, setup, repeats);
  const of = (key: keyof StepErrors): number => stepError(problem, fine[key], coarse[key]);
  // A long tail drowns any change in the mean path time. Its weight is a rate of escape, and errs as one.
  return {
    rate: of("rate"),
    reverse_rate: of("reverse_rate"),
    pathTime: of(setup.remaining && fine.rate ? "rate" : "pathTime"),
  };
}

/** How a pilot judges the step. */
export function stepTrial(problem: Problem, planned: Setup): Trial {
  // Shooting samples the same chain as the methods that give it its first paths, and those are quicker.
  const plan = planned.plans[REACTANT];
  const forward = plan ? (plan.levels ? "ffs" : "guided") : "direct";
  const method = SAMPLERS[planned.method].shoots ? forward : planned.method;
  const needsReturn = recrossingShare(planned) > 0.01 || needsArrivals(planned, REACTANT);
  const setup = {
    ...planned,
    plans: needsReturn ? planned.plans : [plan, null],
    method,
    schedule: SAMPLERS[method].plan(problem, { ...planned, remaining: null }),
  };
  return {
    setup,
    sample: SAMPLERS[method].sample,
    precision: 0.015,
    estimates(coarsened, statistics) {
      const { rate = null, pathTime } = estimatesOf(coarsened, setup, statistics);
      return [rate, planned.remaining ? null : pathTime];
    },
  };
}
