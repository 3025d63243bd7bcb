import { Statistics } from "../../analysis/jackknife.ts";
import type { Batch } from "../../analysis/ledger.ts";
import { withChance } from "../../committor/committor.ts";
import { REACTANT, TARGET } from "../../dynamics/system.ts";
import { ffs } from "../../samplers/ffs.ts";
import { rateFrom, recrossingShare } from "../../samplers/rates.ts";
import type { SamplerPlan } from "../../samplers/sampler.ts";
import type { Problem } from "../../simulation/problem.ts";
import type { ExcursionPlan } from "../../simulation/steering.ts";
import { Unit } from "../../simulation/work-unit.ts";
import { sampledTime } from "../question.ts";
import { pathCounter } from "../repeats.ts";
import type { CrossCheck } from "./plan.ts";

/** Independent repeats, at least and at most; the trials in each; and the steps after which there are enough. */
const [FEWEST, MOST, TRIALS, BUDGET] = [8, 48, 256, 1e7];
/** The share of the paths on excursions from the target below which that side is left out. */
const NEGLIGIBLE = 0.02;

/** A second opinion on a learned committor: a short run of forward flux by excursions that do not use it. */
export function byForwardFlux(
  problem: Problem,
  total: Unit,
  guided: SamplerPlan,
  unguided: ExcursionPlan,
): CrossCheck | undefined {
  const plan: SamplerPlan = {
    ...guided,
    committors: withChance(guided.committors, REACTANT, null),
    excursions: [unguided, recrossingShare(guided) < NEGLIGIBLE ? null : guided.excursions[TARGET]],
  };
  const [batches, before]: [Batch[], number] = [[], total.sums.steps];
  for (let index = 0; index < FEWEST || (index < MOST && total.sums.steps < before + BUDGET); index++) {
    const work = { problem, plan, unit: new Unit(total.random), index, size: TRIALS };
    ffs.sample({ ...work, sink: pathCounter(work) });
    batches.push({ sums: { ...work.unit.sums, size: TRIALS }, times: new Float64Array() });
    total.count("steps", work.unit.sums.steps);
  }
  const statistics = new Statistics({ batches });
  const rate = statistics.estimate(rateFrom(REACTANT, plan, problem.system.dt));
  return rate.value > 0 ? { rate, pathTime: statistics.estimate(sampledTime(problem, plan)) } : undefined;
}
