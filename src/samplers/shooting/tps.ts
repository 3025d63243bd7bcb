import { REACTANT } from "../../dynamics/system.ts";
import { LANES } from "../../kernel/layout.ts";
import { Excursions } from "../../simulation/excursions.ts";
import { requireExits } from "../../simulation/pilot/plan-excursions.ts";
import { makesRoundTrips } from "../../simulation/steady-state/watch.ts";
import type { Sampler } from "../sampler.ts";
import { requireRetraceable } from "./backward.ts";
import { bookPath, chainSchedule, chainStatistics, rhoFindings, rhoFor, unmixed } from "./diagnostics.ts";
import { Shooting } from "./shooting.ts";

/** Transition-path sampling. Each unit runs 16 new chains, from paths of its own. */
export const tps: Sampler = {
  shoots: true,
  admit: requireRetraceable,

  prepare(pilot) {
    requireExits(pilot.steering, REACTANT);
    if (!makesRoundTrips(pilot.steering) || !pilot.findPathsDirectly()) pilot.require(REACTANT);
  },

  plan(problem, { layout, backward }) {
    const steps = backward === "reversed" ? 2e8 : 6e8;
    return { ...chainSchedule(problem, 64, steps, layout.typicalSteps), paths: LANES };
  },

  sample(work) {
    const { problem, setup, unit, size } = work;
    const rho = rhoFor(work);
    const first = unit.aside(() => new Excursions(problem, setup, unit).reactivePaths(LANES));
    const shooting = problem.once("tps", () => new Shooting(problem, setup.backward, setup.reversal, null));
    shooting.run(unit, first, size, {
      name: "tps",
      levels: null,
      logRho: rho.logAt,
      sink: (chain, moves) => bookPath(work, rho, chain, moves),
    });
    rho.close();
  },

  conclude(statistics, problem, setup) {
    const chains = { backward: setup.backward, ...chainStatistics(statistics, "tps") };
    return { chains, ...rhoFindings(statistics), unsettled: unmixed(problem, setup, chains) };
  },
};
