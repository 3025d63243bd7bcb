import { sum } from "d3-array";
import { mapStates } from "../../analysis/landscape-map.ts";
import { extrapolate, gridLimit } from "../../committor/grid/extrapolate.ts";
import type { Grid } from "../../committor/grid/grid.ts";
import { parseRegion } from "../../dynamics/parse-region.ts";
import { REACTANT } from "../../dynamics/system.ts";
import { InputError } from "../../errors.ts";
import { type Expr, or } from "../../expression/graph.ts";
import { corners } from "../../geometry/box.ts";
import { memoize } from "../../memoize.ts";
import type { Estimate } from "../../results/summary.ts";
import type { Study } from "../../study/study.ts";
import { type Survey, surveyStudy } from "../../survey/survey.ts";
import { gridSummary, refineFor, type Solution, withTruncation } from "../on-grid.ts";
import { firstGrid, transitionAnswers, transitionGoals, transitionMaps } from "../transition/on-grid.ts";
import { endsOfStates } from "./ends.ts";
import { MAIN_SHARE } from "./quantities.ts";

/**
 * A network of states on grids: one from each state to all the others, for its rates and its population, and one
 * between each two, for their passage times. So no state is taken to forget how it was entered.
 */

type States = Readonly<Record<string, string>>;

const regionOf = ({ system }: Grid, states: States, name: string): Expr =>
  parseRegion(states[name], system.landscape, `states.${name}`);

/** With one state as the reactant, and some others as the target. */
function surveyFrom(study: Study, states: States, from: string, to: readonly string[]): Survey {
  const ends = endsOfStates(states, [from, ...to]);
  const survey = surveyStudy(study, ends);
  if (!survey.absorbing) return survey;
  throw new InputError(`nothing returns to ${from} from ${to.join(" or ")}`, ends.escapeRemedy ?? "", {
    key: `states.${from}`,
  });
}

function solveExits(study: Study, states: States, from: string) {
  const to = Object.keys(states).filter((name) => name !== from);
  const survey = surveyFrom(study, states, from, to);
  const flows = memoize((grid: Grid) => to.map((name) => grid.towards(regionOf(grid, states, name)).rate));
  const answers = (grid: Grid) => {
    // On a line, a state may lie behind another.
    const rates = flows(grid).map((rate, i) =>
      rate === 0 ? { value: 0, error: 0 } : withTruncation(extrapolate(grid, (each) => flows(each)[i])),
    );
    const population = withTruncation(
      extrapolate(grid, (each) => {
        const [out, back] = each.estimates().rates;
        return back / (out + back);
      }),
    );
    const main = rates.filter((_, i) => !(flows(grid)[i] <= MAIN_SHARE * sum(flows(grid))));
    return {
      rates: Object.fromEntries(to.map((name, i) => [name, rates[i]])),
      population,
      goals: [population, ...main],
    };
  };
  const grid = refineFor(study, firstGrid(study, survey), (each) => answers(each).goals);
  return { ...answers(grid), basin: survey.basins[REACTANT] };
}

/** There and back. */
const passageTimes = (grid: Grid): Estimate[] =>
  gridLimit(grid).rates.map(({ value, error }) =>
    withTruncation({ value: 1 / value, error: error / value ** 2 }),
  );

export function networkOnGrid(study: Study, states: States): Solution {
  const names = Object.keys(states);
  const [first, last] = [names[0], names[names.length - 1]];
  const exits = names.map((from) => solveExits(study, states, from));
  const survey = surveyFrom(study, states, first, [last]);
  const grid = refineFor(study, firstGrid(study, survey), (each) => [
    ...transitionGoals(each),
    ...passageTimes(each),
  ]);
  const passage_times = Object.fromEntries(
    names.map((name): [string, Record<string, Estimate>] => [name, {}]),
  );
  for (const [i, from] of names.entries()) {
    for (const to of names.slice(i + 1)) {
      const own =
        from === first && to === last
          ? grid
          : refineFor(study, firstGrid(study, surveyFrom(study, states, from, [to])), passageTimes);
      [passage_times[from][to], passage_times[to][from]] = passageTimes(own);
    }
  }

  const goals = [
    ...transitionGoals(grid),
    ...exits.flatMap((exit) => exit.goals),
    ...Object.values(passage_times).flatMap(Object.values<Estimate>),
  ];
  const whole = sum(exits, ({ population }) => population.value);
  const summary = {
    ...gridSummary(study, survey, goals),
    ...transitionAnswers(grid),
    states: { ...states },
    rates: Object.fromEntries(names.map((name, i) => [name, exits[i].rates])),
    populations: Object.fromEntries(
      exits.map(({ population: { value, error } }, i) => [
        names[i],
        { value: value / whole, error: error / whole },
      ]),
    ),
    passage_times,
  };
  const shown = grid.system.view.spatial ? exits.flatMap(({ basin }) => corners(basin.box)) : [];
  const hidden = names
    .slice(1, -1)
    .map((name) => regionOf(grid, states, name))
    .reduce(or);
  const { window, ...maps } = transitionMaps(study, survey, grid, { shown, hidden });
  const regions = names.map((name, i) => ({ name, formula: states[name], centre: exits[i].basin.centre }));
  const landscape = { ...maps.landscape, states: mapStates(grid.system, survey, maps.landscape, regions) };
  return { survey, window, result: { summary, ...maps, landscape } };
}
