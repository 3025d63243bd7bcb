import { sum } from "d3-array";
import type { Totals } from "../analysis/jackknife.ts";
import { copyPath, type Path, type PathSink } from "../analysis/path.ts";
import { isLearned } from "../committor/committor.ts";
import { opposite, REACTANT, type Side, TARGET } from "../dynamics/system.ts";
import { type ExcursionSums, Excursions, type StageObserver } from "../simulation/excursions.ts";
import type { Problem } from "../simulation/problem.ts";
import { byWalker } from "../simulation/steady-state/residence.ts";
import { needsArrivals } from "../simulation/steady-state/watch.ts";
import type { ExcursionPlan, Steering } from "../simulation/steering.ts";
import type { Unit, Work } from "../simulation/work-unit.ts";
import type { Rates, SamplerPlan } from "./sampler.ts";

/**
 * What `guided` and `ffs` share: rates from the excursions out of both cores. In the steady state as many arrive in
 * the one core as in the other, which fixes the two sides' weights.
 */

/** The share of the reactive paths that lie on excursions from the target's core, in round 0. */
export function recrossingShare({ excursions: [there, back] }: Steering): number {
  const ratio = there && back ? there.crossings * back.recrossings : 0;
  return ratio / (1 + ratio);
}

/**
 * The size of the way back, against the way there. Its error enters the flux in proportion to the target's share of
 * the time, so it gets the square of that share, and less where it is dearer. With a network it is a third of that.
 */
function returnEffort(steering: Steering): number {
  if (recrossingShare(steering) > 0.1) return 1;
  const [there, back] = steering.excursions as readonly ExcursionPlan[];
  const needed = (there.rate / (there.rate + back.rate)) ** 2 * Math.min(1, there.cost / back.cost);
  return Math.max(0.1, needed / (isLearned(steering.committors?.logChance[TARGET]) ? 3 : 1));
}

/** What the split of the work between exits and roots hangs on, per root: its steps, and two relative variances. */
export function costsOf({ residence, families, chances, steps }: ExcursionSums, size: number) {
  const concentration = (weights: readonly number[]): number =>
    sum(weights, (weight) => weight * weight) / sum(weights) ** 2 || 0;
  const { walkers } = residence;
  return {
    steps: steps / size,
    roots: size * concentration(families),
    // Times the steps of direct simulation.
    exits: Math.max(
      0,
      (residence.steps * (walkers * concentration(byWalker(residence, chances)) - 1)) / (walkers - 1),
    ),
  };
}

function enterSums(
  unit: Unit,
  { system }: Problem,
  plan: ExcursionPlan,
  side: Side,
  sums: ExcursionSums,
): void {
  const { residence, leaving, returning, crossing, away, families } = sums;
  const count = (name: string, value: number): void => unit.count(`${name} ${side}`, plan.weight * value);
  const ahead = sum(residence.controls, (sums) => sums?.[0] ?? 0) / system.dt;
  const perCrossing = plan.scale / plan.crossings;
  count("residence", residence.steps + ahead);
  count("control", ahead);
  count("leaving", leaving * plan.scale);
  count("crossing", crossing * perCrossing);
  count("returning", returning * perCrossing);
  count("away", Math.round(away * perCrossing));
  for (const power of [1, 2, 4])
    unit.count(
      `family ${side} ${power}`,
      sum(families, (weight) => (weight * plan.scale * plan.weight) ** power),
    );
}

/** Samples both sides' excursions, and enters their sums. */
export function sampleExcursions(work: Work<SamplerPlan>, staged?: StageObserver): void {
  const { problem, plan, unit, sink } = work;
  const excursions = new Excursions(problem, plan, unit);
  const there = excursions.plan(REACTANT);
  const pathScale = there.scale * there.weight * (1 - recrossingShare(plan));
  const enter: PathSink = (path, weight) => {
    unit.count("paths");
    sink(path, weight * pathScale);
  };
  const recrossings: [Path, number][] = [];
  const crossings = [0, 0];
  // A side that needs arrivals comes second.
  const sides: Side[] = needsArrivals(plan, REACTANT) ? [TARGET, REACTANT] : [REACTANT, TARGET];
  for (const side of sides.filter((each) => plan.excursions[each])) {
    const size = side === REACTANT ? work.size : Math.ceil(work.size * returnEffort(plan));
    const sums =
      side === REACTANT
        ? excursions.from(side, size, enter, staged)
        : excursions.from(side, size, (path, weight) => recrossings.push([copyPath(path), weight]));
    crossings[side] = sums.crossing;
    enterSums(unit, problem, excursions.plan(side), side, sums);
    for (const [name, value] of Object.entries({ size: 1, ...costsOf(sums, size) }))
      unit.count(`cost ${side} ${name}`, size * value);
  }
  if (!(crossings[TARGET] > 0)) return;
  for (const [path, weight] of recrossings) enter(path, (weight * crossings[REACTANT]) / crossings[TARGET]);
}

/** Each side's time per transition is measured on its own, so the starts' shares play no part in the flux. */
export const bothWays = (
  rate: (total: Totals) => number,
  reverse_rate: (total: Totals) => number,
): Rates => ({
  rate,
  reverse_rate,
  flux: (total) => 1 / (1 / rate(total) + 1 / reverse_rate(total)),
});

/** Transitions out of a basin, per time during which it was the last visited. */
export const rateFrom =
  (side: Side, { excursions }: Steering, dt: number) =>
  (total: Totals): number => {
    const { scale, crossings } = excursions[side] as ExcursionPlan;
    /** What the other side adds: so much for each of its crossings, of which there are as many as of this side's. */
    const fromOther = (what: string): number =>
      (total(`crossing ${side}`) * total(`${what} ${opposite(side)}`)) /
        total(`crossing ${opposite(side)}`) || 0;
    const transitions = total(`leaving ${side}`) + crossings * fromOther("returning");
    const steps =
      total(`residence ${side}`) + ((fromOther("away") - total(`away ${side}`)) * crossings) / scale;
    return transitions / (steps * dt * scale);
  };
