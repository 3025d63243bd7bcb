import { chooseWindow } from "../../analysis/binning.ts";
import { mapFlow, mapSteadyState, ProjectedGrid } from "../../analysis/grid-maps.ts";
import { mapLandscape } from "../../analysis/landscape-map.ts";
import { mapCommittor } from "../../analysis/static-maps.ts";
import { firstNodes, isUpwind } from "../../committor/grid/axes.ts";
import { extrapolate, gridLimit, growthOf, solveGrid } from "../../committor/grid/extrapolate.ts";
import { logField } from "../../committor/grid/fields.ts";
import type { Grid } from "../../committor/grid/grid.ts";
import { REACTANT } from "../../dynamics/system.ts";
import { type Expr, lift, select } from "../../expression/graph.ts";
import { tabulator } from "../../expression/tabulate.ts";
import type { Point } from "../../geometry/box.ts";
import type { Result } from "../../results/result.ts";
import type { Estimate, Summary } from "../../results/summary.ts";
import { WITHOUT_PATHS } from "../../results/without-paths.ts";
import type { Study } from "../../study/study.ts";
import { type Ends, type Survey, surveyStudy } from "../../survey/survey.ts";
import { gridSummary, refineFor, type Solution, systemOnGrid, withTruncation } from "../on-grid.ts";

/** A transition by transition path theory on a grid. */

/** The coarsest grid between a survey's basins that gives an error bar. */
export function firstGrid(study: Study, survey: Survey): Grid {
  const system = systemOnGrid(study, survey);
  // On a line, one step coarser than the grid of a guide is still near its limit, and most often precise enough.
  const isLine = system.dimension === 1 && !isUpwind(system);
  const nodes = firstNodes(system) / (isLine ? growthOf(system) : 1);
  return solveGrid(system, survey, study.sampling.grid_nodes ?? nodes);
}

/** The rate and the mean path time, to which `precision` applies. */
export function transitionGoals(grid: Grid): Estimate[] {
  const { rates, pathTime } = gridLimit(grid);
  return [rates[REACTANT], pathTime].map(withTruncation);
}

const fluxOf = (grid: Grid): number => {
  const [there, back] = grid.estimates().rates;
  return grid.system.absorbing ? there : 1 / (1 / there + 1 / back);
};

export function transitionAnswers(grid: Grid): Pick<Summary, "rate" | "flux" | "reverse_rate" | "path_time"> {
  const [rate, mean] = transitionGoals(grid);
  const known = (estimate: Estimate): Estimate | null =>
    !grid.system.absorbing && estimate.error < estimate.value ? withTruncation(estimate) : null;
  return {
    rate,
    flux: known(extrapolate(grid, fluxOf)),
    reverse_rate: known(gridLimit(grid).rates[1]),
    path_time: { mean, std: null, quantiles: null },
  };
}

/** The maps of the reactive paths. Their window also holds the places that are `shown`, and their density leaves out the waits in a `hidden` region. */
export function transitionMaps(
  study: Study,
  survey: Survey,
  grid: Grid,
  { shown = [], hidden = lift(0) }: { shown?: readonly Point[]; hidden?: Expr } = {},
): Omit<Result, "summary"> & Pick<Solution, "window"> {
  const { system, lattice, mesh, committor } = grid;
  const fromReactant = grid.lastIn(REACTANT, "basin");
  const whole = fromReactant.map((density, n) => density * committor[n] * mesh.volumeBetween[n]);
  const flux = whole.reduce((a, b) => a + b) / grid.estimates().pathTime;
  const [counted] = tabulator([select(hidden, 0, 1)], system.landscape.position)(mesh.states);
  const masses = whole.map((mass, n) => mass * counted[n]);
  const projected = new ProjectedGrid(grid);
  const window = chooseWindow(study, survey, system, [...projected.bounds(masses), ...shown]);
  const transport = projected.transport(
    fromReactant,
    committor.map((q) => q / flux),
  );
  return {
    window,
    ...WITHOUT_PATHS,
    landscape: mapLandscape(study, system, survey, window),
    maps: mapFlow(projected, window, masses, transport),
    rho: mapSteadyState(grid, survey, projected),
    committor:
      study.analysis.committor === false
        ? null
        : mapCommittor(
            system,
            survey,
            { logChance: [], logCommittor: logField(lattice, committor), live: lattice.live },
            window,
          ),
  };
}

export function transitionOnGrid(study: Study, ends: Ends): Solution {
  const survey = surveyStudy(study, ends);
  const grid = refineFor(study, firstGrid(study, survey), transitionGoals);
  const summary = { ...gridSummary(study, survey, transitionGoals(grid)), ...transitionAnswers(grid) };
  const { window, ...maps } = transitionMaps(study, survey, grid);
  return { survey, window, result: { summary, ...maps } };
}
