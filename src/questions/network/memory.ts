import { sum } from "d3-array";
import { REACTANT, type Side } from "../../dynamics/system.ts";
import { toDigits } from "../../results/estimate.ts";
import { follow } from "../../simulation/transitions.ts";
import type { Unit } from "../../simulation/work-unit.ts";
import type { TriedExit } from "./exits.ts";

/** Whether a state holds the particle until it has forgotten how it came. */

const WALKERS = 1024;
/** The greatest relative error that is put up with. */
const MOST = 0.004;

/** The share of some arrivals that leave again within the time that it takes to forget, beyond what the rate says. */
function earlyLeavers(
  { problem, plan, rates }: TriedExit,
  unit: Unit,
  arrivals: readonly number[][],
): number {
  const { warmUp } = plan.cores[REACTANT];
  const starts = Array.from({ length: WALKERS }, (_, i) => ({
    state: problem.frameOf(arrivals[i % arrivals.length]),
    side: REACTANT as Side,
    weight: 1 / WALKERS,
  }));
  const totals = follow(problem, unit, {
    starts,
    window: [0, Math.ceil(warmUp / problem.system.dt)],
    sink() {},
  });
  return totals.transitions[REACTANT] - warmUp * sum(rates);
}

/** The relative error of taking a state to forget. Null if that is too much. `exits` are those among all states. */
export function memoryOf(exits: readonly TriedExit[], state: number, unit: Unit): number | null {
  const own = exits.find(({ from }) => from === state);
  if (!own) return 0;
  // A warm-up is several correlation times.
  const relaxing = (own.plan.cores[REACTANT].warmUp / 4) * sum(own.rates);
  if (!(relaxing < MOST)) return null;
  const early = exits.map(({ problem, to, paths }) => {
    const arrivals = (paths[to.indexOf(state)] ?? []).map(({ frames, width, steps }) =>
      problem.stateAt(frames, steps * width),
    );
    return arrivals.length ? earlyLeavers(own, unit, arrivals) : 0;
  });
  const error = Math.max(relaxing, ...early);
  return error < MOST ? toDigits(error) : null;
}
