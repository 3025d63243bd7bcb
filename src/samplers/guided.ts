import type { Statistics } from "../analysis/jackknife.ts";
import { REACTANT, type Side, TARGET } from "../dynamics/system.ts";
import { LANES } from "../kernel/layout.ts";
import type { ExcursionPlan } from "../simulation/steering.ts";
import { bothWays, rateFrom, recrossingShare, sampleExcursions } from "./rates.ts";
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
  schedule(_, { excursions, remaining }) {
    const { cost, paths } = excursions[REACTANT] as ExcursionPlan;
    // A unit needs enough long paths to keep its lanes busy.
    const first = Math.max(96, LANES * (remaining?.walkersPerLongPath ?? 0));
    return { first, last: Math.max(remaining ? 16 * first : first, Math.min(20_000, 4e7 / cost)), paths };
  },

  sample: (work) => sampleExcursions(work),

  rates({ system: { dt } }, plan, statistics) {
    const [there, back] = ([REACTANT, TARGET] as const).map((side) => rateFrom(side, plan, dt));
    const isReversible =
      plan.excursions[TARGET] &&
      statistics.total(`leaving ${TARGET}`) > 0 &&
      !(evenness(statistics, TARGET).families < FEWEST_FAMILIES / 4);
    return isReversible ? bothWays(there, back) : { rate: there };
  },

  diagnose(_, plan, statistics) {
    const [forward, backward] = ([REACTANT, TARGET] as const).map((side) => evenness(statistics, side));
    const backMatters = backward.uneven && recrossingShare(plan) > 0.2 && !plan.excursions[TARGET]?.levels;
    const { families, uneven } = backMatters ? backward : forward;
    const facts = {
      paths: statistics.total("paths"),
      families,
      hasGrid: Boolean(plan.committors?.live.length),
    };
    return uneven ? { unsettled: { code: "unevenWeights", ...facts } } : {};
  },
};
