import type { Statistics } from "../analysis/jackknife.ts";
import { REACTANT, type Side, TARGET } from "../dynamics/system.ts";
import { InputError } from "../errors.ts";
import { LANES } from "../kernel/layout.ts";
import type { ExcursionPlan } from "../simulation/setup.ts";
import { requireLearnable } from "../survey/learnable.ts";
import { rateFrom, recrossingShare, sampleExcursions } from "./rates.ts";
import type { Sampler } from "./sampler.ts";

/** The weights are too uneven for an error bar if they count as fewer families than this, or fewer carry their variance. */
const [FEWEST_FAMILIES, FEWEST_CARRIERS] = [100, 4];

/** How many equal families the weights from one side count as, and whether that is too few. */
function evenness({ total }: Statistics, side: Side): { families: number; uneven: boolean } {
  const [sum, squares, fourths] = [1, 2, 4].map((power) => total(`family ${side} ${power}`));
  const families = sum ** 2 / squares;
  return { families, uneven: !(families >= FEWEST_FAMILIES && squares ** 2 / fourths >= FEWEST_CARRIERS) };
}

/** Paths guided by the committor, with exact weights. The way back gives the flux. */
export const guided: Sampler = {
  admit: requireLearnable,

  prepare(pilot) {
    if (!pilot.steering.plans[REACTANT] && !(pilot.steer(REACTANT) && pilot.plan(REACTANT, false))) {
      const remedy = `Raise ${pilot.grid ? "grid_nodes or " : ""}max_path_steps, or use method = "ffs".`;
      throw new InputError("no guided path of the pilot reached the target", remedy, {
        key: "sampling.method",
      });
    }
    pilot.planReturn();
    if (!pilot.steering.plans[TARGET] && !pilot.problem.system.absorbing)
      pilot.warnings.push(
        "There is no flux, because the way back from the target was not found. Make the target smaller.",
      );
  },

  plan(_, { plans, remaining }) {
    const { cost, paths } = plans[REACTANT] as ExcursionPlan;
    // A unit needs enough long paths to keep its lanes busy.
    const first = Math.max(96, LANES * (remaining?.walkersPerLongPath ?? 0));
    return { first, last: Math.max(remaining ? 16 * first : first, Math.min(20_000, 4e7 / cost)), paths };
  },

  sample: (work) => sampleExcursions(work),

  conclude(statistics, { system: { dt } }, setup) {
    const [there, back] = ([REACTANT, TARGET] as const).map((side) => rateFrom(side, setup, dt));
    const [forward, backward] = ([REACTANT, TARGET] as const).map((side) => evenness(statistics, side));
    const worst =
      backward.uneven && recrossingShare(setup) > 0.2 && !setup.plans[TARGET]?.levels ? backward : forward;
    const reversible =
      setup.plans[TARGET] &&
      statistics.total(`leaving ${TARGET}`) > 0 &&
      !(backward.families < FEWEST_FAMILIES / 4);
    return {
      rate: statistics.estimate(there),
      reverse_rate: reversible ? statistics.estimate(back) : null,
      flux: reversible ? statistics.estimate((total) => 1 / (1 / there(total) + 1 / back(total))) : null,
      unsettled: worst.uneven
        ? `A few weights dominate: ${statistics.total("paths")} paths count as ${Math.round(worst.families || 0)}, so the errors are unreliable. Sample longer, ${setup.gridLimit ? "raise grid_nodes, " : ""}or confirm with method = "ffs".`
        : undefined,
    };
  },
};
