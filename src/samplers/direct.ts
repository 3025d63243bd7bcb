import type { Totals } from "../analysis/jackknife.ts";
import { REACTANT, TARGET } from "../dynamics/system.ts";
import { LANES } from "../kernel/layout.ts";
import { cycleSteps, fewestCycles, roundTrips } from "../simulation/steady-state/watch.ts";
import { bothWays } from "./rates.ts";
import type { Sampler } from "./sampler.ts";

/** Brute force: plain dynamics in the steady state. Its measure of work is a cycle from core to core and back. */
export const direct: Sampler = {
  schedule(problem, plan) {
    const cycle = cycleSteps(plan, problem.system.dt);
    const first = Math.max(fewestCycles(problem, plan), 3e5 / cycle);
    // Each walker warms up for most of a cycle, so even slow cycles come many to a unit.
    return { first, last: Math.max(first, 5e7 / cycle, Math.min(32 * LANES, 1e9 / cycle)), paths: 1 };
  },

  sample({ problem, plan, unit, size, sink }) {
    const { transitions, steps } = roundTrips(problem, unit, plan, size, sink);
    unit.count("paths", transitions[REACTANT]);
    unit.count("returns", transitions[TARGET]);
    for (const side of [REACTANT, TARGET]) unit.count(`residence ${side}`, steps[side]);
  },

  rates({ system: { dt } }) {
    const rate = (total: Totals): number => total("paths") / (dt * total(`residence ${REACTANT}`));
    return bothWays(rate, (total) => total("returns") / (dt * total(`residence ${TARGET}`)));
  },
};
