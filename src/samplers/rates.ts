import type { Totals } from "../analysis/jackknife.ts";
import { copyPath, type Path, type PathSink } from "../analysis/path.ts";
import { isLearned } from "../committor/committor.ts";
import { opposite, REACTANT, type Side, TARGET } from "../dynamics/system.ts";
import { type ExcursionSums, Excursions, type StageObserver } from "../simulation/excursions.ts";
import type { ExcursionPlan, Steering } from "../simulation/setup.ts";
import { needsArrivals } from "../simulation/steady-state/watch.ts";
import type { Work } from "./sampler.ts";

/**
 * What `guided` and `ffs` share: rates from the excursions out of both cores. In the steady state as many arrive in
 * the one core as in the other, which fixes the two sides' weights.
 */

/** The share of the reactive paths that lie on excursions from the target's core, by the pilot. */
export function recrossingShare({ plans: [there, back] }: Steering): number {
  const ratio = there && back ? there.crossings * back.recrossings : 0;
  return ratio / (1 + ratio);
}

/**
 * The size of the way back, against the way there. Its error enters the flux in proportion to the target's share of
 * the time, so it gets the square of that share, and less where it is dearer. With a network it is a third of that.
 */
function returnEffort(steering: Steering): number {
  if (recrossingShare(steering) > 0.1) return 1;
  const [there, back] = steering.plans as readonly ExcursionPlan[];
  const needed = (there.rate / (there.rate + back.rate)) ** 2 * Math.min(1, there.cost / back.cost);
  return Math.max(0.1, needed / (isLearned(steering.committors?.logChance[TARGET]) ? 3 : 1));
}

/** Samples both sides' excursions, and enters their sums. */
export function sampleExcursions({ problem, setup, unit, size, sink }: Work, staged?: StageObserver): void {
  const excursions = new Excursions(problem, setup, unit);
  const share = recrossingShare(setup);
  const pathScale = excursions.plan(REACTANT).scale * (1 - share);
  const enter: PathSink = (path, weight) => {
    unit.count("paths");
    sink(path, weight * pathScale);
  };
  const recrossings: [Path, number][] = [];
  const sums: ExcursionSums[] = [];
  const sample = (side: Side): ExcursionSums =>
    side === REACTANT
      ? excursions.from(side, size, enter, staged)
      : unit.aside(() =>
          excursions.from(side, Math.ceil(size * returnEffort(setup)), (path, weight) =>
            recrossings.push([copyPath(path), weight]),
          ),
        );
  // A side that needs arrivals comes second.
  for (const side of needsArrivals(setup, REACTANT)
    ? ([TARGET, REACTANT] as const)
    : ([REACTANT, TARGET] as const)) {
    const plan = setup.plans[side];
    if (!plan) continue;
    sums[side] = sample(side);
    const { residence, leaving, returning, crossing, away, families } = sums[side];
    const perCrossing = plan.scale / plan.crossings;
    const ahead = residence.controls.reduce((sum, [time = 0]) => sum + time, 0);
    unit.count(`residence ${side}`, residence.steps + ahead / problem.system.dt);
    unit.count(`control ${side}`, ahead / problem.system.dt);
    unit.count(`leaving ${side}`, leaving * plan.scale);
    unit.count(`crossing ${side}`, crossing * perCrossing);
    unit.count(`returning ${side}`, returning * perCrossing);
    unit.count(`away ${side}`, Math.round(away * perCrossing));
    for (const power of [1, 2, 4])
      unit.count(
        `family ${side} ${power}`,
        families.reduce((sum, weight) => sum + (weight * plan.scale) ** power, 0),
      );
  }
  if (!(sums[TARGET]?.crossing > 0)) return;
  for (const [path, weight] of recrossings)
    enter(path, (weight * sums[REACTANT].crossing) / sums[TARGET].crossing);
}

/** Transitions out of a basin, per time during which it was the last visited. */
export const rateFrom =
  (side: Side, { plans }: Steering, dt: number) =>
  (total: Totals): number => {
    const { scale, crossings } = plans[side] as ExcursionPlan;
    /** What the other side adds: so much for each of its crossings, of which there are as many as of this side's. */
    const fromOther = (what: string): number =>
      (total(`crossing ${side}`) * total(`${what} ${opposite(side)}`)) /
        total(`crossing ${opposite(side)}`) || 0;
    const transitions = total(`leaving ${side}`) + crossings * fromOther("returning");
    const steps =
      total(`residence ${side}`) + ((fromOther("away") - total(`away ${side}`)) * crossings) / scale;
    return transitions / (steps * dt * scale);
  };
