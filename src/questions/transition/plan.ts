import type { GridLimit } from "../../committor/grid/extrapolate.ts";
import type { Estimate } from "../../results/summary.ts";
import { SAMPLERS } from "../../samplers/registry.ts";
import type { SamplerPlan } from "../../samplers/sampler.ts";
import type { Work } from "../../simulation/work-unit.ts";

/** What a short run of forward flux found without the network. */
export interface CrossCheck {
  readonly rate: Estimate;
  readonly pathTime: Estimate;
}

export interface TransitionPlan extends SamplerPlan {
  /** The nodes of the grid that the guides come from; 0 if they come from none, or must stay as they are. */
  readonly guideNodes: number;
  /** The grid's own answer, which decides no number of the run but may object to one. Absent until it is solved. */
  readonly gridLimit?: GridLimit | null;
  /** Its stand-in where a learned committor steers. */
  readonly crossCheck?: CrossCheck;
}

/** Long paths are slow to sample, so a repeat does not seek them out again. */
export const sampleTransition = (work: Work<TransitionPlan>): void =>
  SAMPLERS[work.plan.method].sample(
    work.isRepeat ? { ...work, plan: { ...work.plan, remaining: null } } : work,
  );
