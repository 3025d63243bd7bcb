import { LANES } from "../../kernel/layout.ts";
import { Excursions } from "../../simulation/excursions.ts";
import type { Sampler } from "../sampler.ts";
import { requireRetraceable } from "./backward.ts";
import {
  bookPath,
  chainSchedule,
  chainStatistics,
  pathTimeNoise,
  rhoFor,
  unmixed,
  unseenStarts,
} from "./diagnostics.ts";
import { Shooting } from "./shooting.ts";

/** Transition-path sampling. Each unit runs 16 new chains, from paths of its own. */
export const tps: Sampler = {
  shoots: true,
  admit: requireRetraceable,

  schedule(problem, { layout, backward }) {
    const steps = backward === "reversed" ? 2e8 : 6e8;
    return { ...chainSchedule(problem, 64, steps, layout.typicalSteps), paths: LANES };
  },

  sample(work) {
    const { problem, plan, unit, size } = work;
    const rho = rhoFor(work);
    const first = unit.discarding(() => new Excursions(problem, plan, unit).reactivePaths(LANES));
    const shooting = problem.once("tps", () => new Shooting(problem, plan.backward, plan.reversal, null));
    shooting.run(unit, first, size, {
      name: "tps",
      levels: null,
      logRho: rho.logAt,
      sink: (chain, moves) => bookPath(work, rho, chain, moves),
    });
    rho.close();
  },

  rates: () => ({}),

  sharedErrors: (_, statistics) => ({ pathTime: pathTimeNoise(statistics) }),

  diagnose(problem, plan, statistics) {
    const chains = { backward: plan.backward, ...chainStatistics(statistics, "tps") };
    return { chains, doubts: unseenStarts(statistics), unsettled: unmixed(problem, plan, chains) };
  },
};
