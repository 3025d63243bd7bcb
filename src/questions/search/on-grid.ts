import { chooseWindow } from "../../analysis/binning.ts";
import { mapFlow, mapMeanTime, ProjectedGrid } from "../../analysis/grid-maps.ts";
import { mapLandscape } from "../../analysis/landscape-map.ts";
import { firstNodes, refinedAxes } from "../../committor/grid/axes.ts";
import { chanceBy } from "../../committor/grid/deadline.ts";
import { extrapolate, growthOf } from "../../committor/grid/extrapolate.ts";
import { enclosing, SearchGrid, searchGrid } from "../../committor/grid/first-passage.ts";
import { givenHeading, hasPlainLaw } from "../../dynamics/resting-state.ts";
import { REACTANT, type System } from "../../dynamics/system.ts";
import { isConstant } from "../../expression/graph.ts";
import { memoize } from "../../memoize.ts";
import type { Estimate } from "../../results/summary.ts";
import { WITHOUT_PATHS, WITHOUT_SEARCHES } from "../../results/without-paths.ts";
import type { Interval, Search, Study } from "../../study/study.ts";
import { type Ends, type Survey, surveyStudy } from "../../survey/survey.ts";
import { gridSummary, refineFor, type Solution, systemOnGrid, withTruncation } from "../on-grid.ts";

/** A search by the backward equation on a grid: its mean time, and the chance to end by a horizon. */

/** A grid begins so many times the target's distance around the start. */
const MARGIN = 1.3;
/** Within a horizon, searches stay inside the reach of those that are reset so many times as often. */
const RESETS_PER_HORIZON = 4;
/** The fewest steps to the horizon, on the first grid. */
const TIME_STEPS = 1000;

const NO_MEAN =
  "The grid gives no mean search time: searchers wander off beyond its reach, so the mean may be infinite. For a finite mean, give a domain or a reset_rate.";
const NOTHING_SOLVED = 'Give a horizon, or sample the search with method = "auto".';
const OTHER_START =
  'The grid starts from a velocity or an internal state that is not the steady one of this model, so it may be off by more than its error. Sample instead, with method = "auto".';

/** The survey, with an extent that reaches some way around the start. */
function around(system: System, survey: Survey): Survey {
  const extent = survey.extent.map(([from, to], d): Interval => {
    const [centre, reach] = [survey.basins[REACTANT].centre[d], 2 * MARGIN * survey.lengths[d]];
    return system.landscape.periods[d] ?? [Math.min(from, centre - reach), Math.max(to, centre + reach)];
  });
  return { ...survey, extent };
}

/** Whether a search begins as the grid's does: with its internal state uniform or Gaussian, and no mean velocity. */
const startsAtRest = (system: System, { basins }: Survey): boolean =>
  hasPlainLaw(system, basins[REACTANT].centre) &&
  (system.velocity.length === 0 || (system.propulsion ?? []).every((part) => isConstant(part, 0)));

export function searchOnGrid(study: Study, ends: Ends): Solution {
  const [survey, search] = [surveyStudy(study, ends), study.search as Search];
  const system = systemOnGrid(study, survey);
  const { horizon, reset_rate: resetRate = 0 } = search;
  const start = { heading: givenHeading(system, search)?.[0], resetRate };
  const nodes = study.sampling.grid_nodes ?? firstNodes(system);
  const solve = (within: Survey | null, of: (grid: SearchGrid) => number) => {
    if (!within) return null;
    const value = memoize(of);
    const limit = (grid: SearchGrid): Estimate => withTruncation(extrapolate(grid, value));
    const grid = refineFor(study, searchGrid(system, within, nodes, start), (each) => [limit(each)]);
    return { grid, estimate: limit(grid) };
  };

  const whole = enclosing(system, around(system, survey), start);
  const mean = solve(whole, (grid) => grid.estimates().pathTime);
  // The step in time shrinks with the square of the spacing, so that one extrapolation removes both errors.
  const found = horizon
    ? solve(
        enclosing(system, around(system, survey), {
          ...start,
          resetRate: resetRate + RESETS_PER_HORIZON / horizon,
        }),
        (grid) => chanceBy(grid, horizon, TIME_STEPS * (grid.nodes / nodes) ** (2 / refinedAxes(system))),
      )
    : null;

  const isSolved = horizon ? found : mean;
  const doubts = [
    ...(isSolved
      ? []
      : [
          horizon
            ? `Searchers outrun every grid by the horizon. Sample instead, with method = "auto".`
            : `${NO_MEAN} ${NOTHING_SOLVED}`,
        ]),
    ...(startsAtRest(system, survey) ? [] : [OTHER_START]),
  ];
  const goals = [mean, found].flatMap((solved) => solved?.estimate ?? []);
  const base = gridSummary(study, survey, goals, doubts);
  const summary = {
    ...base,
    search_time: mean && { mean: mean.estimate, std: null, quantiles: null },
    censored: null,
    found_by_horizon: found && { ...found.estimate, value: Math.min(1, found.estimate.value) },
    warnings: [...base.warnings, ...(horizon && !mean ? [NO_MEAN] : [])],
  };

  // Without a mean there is no density, and any grid will do for the window.
  const grid =
    mean?.grid ?? new SearchGrid(system, survey, firstNodes(system) / growthOf(system) ** 2, start);
  const density = mean ? grid.steady : grid.mesh.volume.map(() => 0);
  const masses = density.map((value, n) => value * grid.mesh.volume[n]);
  const projected = new ProjectedGrid(grid);
  const window = chooseWindow(study, survey, system, projected.bounds(mean ? masses : grid.mesh.volume));
  // Each search takes this many attempts, and the grid's density is that of one.
  const attempts = mean ? 1 / grid.atStart(grid.attemptChance) : 0;
  const one = new Float64Array(1);
  return {
    survey,
    window,
    result: {
      summary,
      ...WITHOUT_PATHS,
      landscape: mapLandscape(study, system, survey, window),
      maps: mapFlow(
        projected,
        window,
        masses,
        projected.transport(
          density,
          density.map(() => attempts),
        ),
      ),
      rho: { x: one, y: one, density: one, quadrants: [] },
      committor: null,
      search: { ...WITHOUT_SEARCHES, meanTime: mean && mapMeanTime(grid, survey, window) },
    },
  };
}
