import type { Statistics } from "../analysis/jackknife.ts";
import { pathDuration, REACTANT } from "../dynamics/system.ts";
import { widen } from "../results/estimate.ts";
import type { Estimate } from "../results/summary.ts";
import { SAMPLERS } from "../samplers/registry.ts";
import type { Findings } from "../samplers/sampler.ts";
import type { Problem } from "../simulation/problem.ts";
import type { Setup } from "../simulation/setup.ts";

export interface Estimates extends Findings {
  readonly pathTime: Estimate;
  /** That of the paths as they were sampled, if they are only pieces of the whole ones. */
  readonly sampledTime?: Estimate;
}

/** What the sums of some units say, with their statistical errors. */
export function estimatesOf(problem: Problem, setup: Setup, statistics: Statistics): Estimates {
  const { system } = problem;
  const findings = SAMPLERS[setup.method].conclude(statistics, problem, setup);
  // The exits that the control foresees may have shorter paths than the others, or longer ones.
  const { value, error } = statistics.controlled(
    (total) => (setup.layout.typicalSteps * system.dt * total("length")) / total("weight"),
    `control ${REACTANT}`,
  );
  return {
    ...findings,
    ...(system.absorbing && { flux: null, reverse_rate: null }),
    pathTime: widen({ value: value + pathDuration(system, 0), error }, findings.sharedError ?? 0),
  };
}
