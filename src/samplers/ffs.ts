import type { Statistics, Totals } from "../analysis/jackknife.ts";
import { REACTANT } from "../dynamics/system.ts";
import type { InterfaceStatistics, Summary } from "../results/summary.ts";
import { orderParameter } from "../simulation/order-parameter.ts";
import type { Problem } from "../simulation/problem.ts";
import type { ExcursionPlan } from "../simulation/steering.ts";
import { rateFrom, sampleExcursions } from "./rates.ts";
import type { Sampler, SamplerPlan } from "./sampler.ts";

/** The table of stages, given the chance to get from the reactant's edge through each. */
export function interfaceTable(
  statistics: Statistics,
  problem: Problem,
  { committors, excursions }: SamplerPlan,
  through: (stage: number, total: Totals) => number,
  describe: (stage: number) => Pick<InterfaceStatistics, "trials" | "acceptance" | "r_hat">,
): Summary["interfaces"] {
  const order = orderParameter(problem, REACTANT, committors);
  const stages = [...((excursions[REACTANT] as ExcursionPlan).levels ?? []), null].map((level, stage) => ({
    to: level === null ? null : Number(order.toValue(level).toPrecision(7)),
    probability: statistics.estimate(
      (total) => through(stage, total) / (stage ? through(stage - 1, total) : 1),
    ),
    cumulative: statistics.estimate((total) => through(stage, total)),
    ...describe(stage),
  }));
  return { order_parameter: order.name, stages };
}

/** Forward flux sampling. Each unit is a whole repeat, since paths within one share ancestors. */
export const ffs: Sampler = {
  schedule(_, { excursions }) {
    const { cost, paths } = excursions[REACTANT] as ExcursionPlan;
    return { first: 256, last: Math.max(256, Math.min(8192, 1e8 / cost)), paths };
  },

  sample(work) {
    const { plan, unit, size } = work;
    let lnChance = 0;
    sampleExcursions(work, (stage, crossed) => {
      if (lnChance > -Infinity) unit.count(`trials ${stage}`, size);
      // Over the chance that the interfaces aim at, which keeps the sum near the unit's size.
      lnChance += Math.log(crossed / size) - lnStage(plan);
      unit.count(`through ${stage}`, size * Math.exp(lnChance));
    });
  },

  rates: ({ system }, plan) => ({ rate: rateFrom(REACTANT, plan, system.dt) }),

  diagnose(problem, plan, statistics) {
    const through = (stage: number, total: Totals): number =>
      (total(`through ${stage}`) / total("size")) * Math.exp((stage + 1) * lnStage(plan));
    return {
      interfaces: interfaceTable(statistics, problem, plan, through, (stage) => ({
        trials: statistics.total(`trials ${stage}`),
        acceptance: null,
        r_hat: null,
      })),
      unsettled: statistics.evenness("weight") >= 0.6 ? undefined : { code: "unevenRepeats" },
    };
  },
};

/** ln of the chance to pass an average stage, in round 0. */
function lnStage({ excursions, cores }: SamplerPlan): number {
  const { rate, levels } = excursions[REACTANT] as ExcursionPlan;
  return Math.log(Number((rate * cores[REACTANT].exitInterval).toPrecision(2))) / ((levels?.length ?? 0) + 1);
}
