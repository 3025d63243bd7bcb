import { sum } from "d3-array";
import { drawByWeight, type Path } from "../../analysis/path.ts";
import type { LogChance } from "../../committor/committor.ts";
import { gridChance } from "../../committor/grid/boundary-layer.ts";
import type { Grid } from "../../committor/grid/grid.ts";
import { parseRegion } from "../../dynamics/parse-region.ts";
import { REACTANT, TARGET } from "../../dynamics/system.ts";
import { toDigits } from "../../results/estimate.ts";
import { pairsOf } from "../../results/quantities.ts";
import { recrossingShare } from "../../samplers/rates.ts";
import { SAMPLERS } from "../../samplers/registry.ts";
import { type Problem, problemOf } from "../../simulation/problem.ts";
import type { Study } from "../../study/study.ts";
import { basinRegion } from "../../survey/survey.ts";
import { type Exploration, explore } from "../transition/explore.ts";
import { planTransition } from "../transition/first-plan.ts";
import type { TransitionPlan } from "../transition/plan.ts";
import { endsOfStates } from "./ends.ts";
import { type Matrix, passageTime } from "./markov.ts";
import type { Exit, StateNetwork } from "./plan.ts";
import { type Hops, kineticsFrom } from "./quantities.ts";
import { destinationFinder } from "./sample.ts";

/** Round 0 of the ways out of each of some states. */

/** A destination is steered to if that multiplies its share of the paths by more than this. */
const WORTH_STEERING = 3;

/** An exit as round 0 found it. */
export interface TriedExit extends Pick<Exit, "from" | "to" | "plan" | "shares">, Hops {
  readonly problem: Problem;
  /** By place in `to`: the weight and the number of paths per size, and some paths drawn by weight. */
  readonly weights: readonly number[];
  readonly counts: readonly number[];
  readonly paths: readonly (readonly Path[])[];
  /** By place in `to`: by how much of a relative change in its rate any passage time changes. */
  readonly sensitivities: readonly number[];
}

/** `[from][to]`: the greatest change of the log of a passage time with that of the rate. */
function sensitivitiesOf(rates: Matrix): Matrix {
  const pairs = pairsOf([...rates.keys()]);
  const times = (each: Matrix): number[] => pairs.map(([from, to]) => passageTime(each, from, to));
  const usual = times(rates);
  return rates.map((row, from) =>
    row.map((rate, to) => {
      const changed = rate > 0 ? times(rates.with(from, row.with(to, 1.01 * rate))) : usual;
      return Math.max(...changed.map((time, i) => 100 * Math.abs(Math.log(time / usual[i])) || 0));
    }),
  );
}

/** Guides to each destination as often as it matters, however seldom it is taken. Undefined if none needs that. */
function mixedGuide(
  grid: Grid,
  ways: readonly ReturnType<Grid["towards"]>[],
  sensitivities: readonly number[],
): LogChance | undefined {
  const total = sum(ways, ({ rate }) => rate);
  const boosts = ways.map(({ rate }, to) => Math.max(1, toDigits((sensitivities[to] * total) / rate) || 1));
  if (Math.max(...boosts) < WORTH_STEERING) return undefined;
  // Guidance ends where it is near 1, so that must be its highest value.
  const highest = Math.max(...boosts);
  const mixed = ways[0].chance.map((_, node) =>
    sum(ways, ({ chance }, to) => (boosts[to] / highest) * chance[node]),
  );
  return gridChance(grid, REACTANT, mixed);
}

/** Round 0 of an exit, with its paths sorted by their destinations. */
function tryExit(exploration: Exploration, formulas: readonly string[], guide?: LogChance) {
  const { plan, paths, rate } = planTransition(exploration, { guide, isExit: true });
  const problem = problemOf(exploration.problem.study, plan.survey);
  const destinations = paths.map(({ path }) => destinationFinder(problem, formulas)(path));
  const groups = formulas.map((_, to) => paths.filter((_, i) => destinations[i] === to));
  const weights = groups.map((group) => sum(group, ({ weight }) => weight));
  const shares = weights.map((weight) => weight / sum(weights));
  // Samplers scale their weights to be 1 on average.
  const perSize = SAMPLERS[plan.method].schedule(problem, plan).paths;
  return {
    plan: oneWay(plan),
    problem,
    rates: shares.map((share) => rate * share),
    times: groups.map(
      (group, to) =>
        (problem.system.dt * sum(group, ({ path, weight }) => weight * path.steps)) / weights[to],
    ),
    shares: shares.map((share) => toDigits(share) || 1),
    weights: shares.map((share) => perSize * share),
    counts: groups.map(({ length }) => (perSize * length) / paths.length),
    paths: groups.map((group) => drawByWeight(group, exploration.unit.random)),
  };
}

/** The way back, and what was said of it, are dropped unless the steady state or the count of crossings needs them. */
function oneWay(plan: TransitionPlan): TransitionPlan {
  if (!plan.cores[REACTANT].metastable || recrossingShare(plan) > 0) return plan;
  const [warnings, doubts] = [plan.warnings, plan.doubts].map((notes) =>
    notes.filter((note) => !("basin" in note && note.basin === OTHERS.name)),
  );
  return { ...plan, excursions: plan.excursions.with(TARGET, null), warnings, doubts };
}

const OTHERS = { name: "target", key: "states" };

/** The exits of the network of some states. One that is `absorbing` has none. */
export function tryExits(
  study: Study,
  { names, formulas, areTraps }: Pick<StateNetwork, "names" | "formulas" | "areTraps">,
  states: readonly number[],
  absorbing?: number,
): TriedExit[] {
  const byName = Object.fromEntries(names.map((name, state) => [name, formulas[state]]));
  const exits = states
    .filter((from) => from !== absorbing)
    .map((from) => {
      const to = states.filter((state) => state !== from);
      const ends = areTraps
        ? {
            regions: [from, ...to].map((state, i) => basinRegion(formulas[state], Math.min(i, TARGET))),
            isStepShared: true,
          }
        : endsOfStates(
            byName,
            [from, ...to].map((state) => names[state]),
          );
      const own = { name: `state ${names[from]}`, key: ends.regions?.[0].key ?? "states" };
      const exploration = explore(study, ends, [own, OTHERS], true);
      const { grid, problem } = exploration;
      const regionOf = (state: number) => parseRegion(formulas[state], problem.system.landscape, "states");
      return { from, to, exploration, ways: grid && to.map((state) => grid.towards(regionOf(state))) };
    });
  const sensitivitiesBy = (ratesOf: (index: number) => readonly number[]): number[][] => {
    const all = sensitivitiesOf(
      kineticsFrom(exits, (index) => ({ rates: ratesOf(index), times: [] }))(states).rates,
    );
    return exits.map(({ from, to }) => to.map((state) => all[states.indexOf(from)][states.indexOf(state)]));
  };
  const onGrid = sensitivitiesBy((index) => exits[index].ways?.map(({ rate }) => rate) ?? []);
  const maySteer = study.sampling.method === "auto" || study.sampling.method === "guided";
  const tried = exits.map(({ from, to, exploration, ways }, index) => {
    const { grid } = exploration;
    const guide = grid && ways && maySteer ? mixedGuide(grid, ways, onGrid[index]) : undefined;
    return {
      from,
      to,
      ...tryExit(
        exploration,
        to.map((state) => formulas[state]),
        guide,
      ),
    };
  });
  const sampled = sensitivitiesBy((index) => tried[index].rates);
  return tried.map((exit, index) => ({ ...exit, sensitivities: sampled[index] }));
}
