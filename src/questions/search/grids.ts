import { mapMeanTime } from "../../analysis/grid-maps.ts";
import type { Path } from "../../analysis/path.ts";
import { firstNodes } from "../../committor/grid/axes.ts";
import { solveDeadline, stacked } from "../../committor/grid/deadline.ts";
import { extrapolate, gridLimit, growthOf, refined } from "../../committor/grid/extrapolate.ts";
import {
  enclosing,
  type SearchGrid,
  type Start,
  searchGrid,
  trimmed,
} from "../../committor/grid/first-passage.ts";
import { givenHeading } from "../../dynamics/resting-state.ts";
import { REACTANT } from "../../dynamics/system.ts";
import type { Raster } from "../../geometry/raster.ts";
import { memoize } from "../../memoize.ts";
import { toDigits, widen } from "../../results/estimate.ts";
import type { Problem } from "../../simulation/problem.ts";
import type { Interval, Search } from "../../study/study.ts";
import type { Survey } from "../../survey/survey.ts";
import type { ChancePlan, Searching } from "./plan.ts";

/** What grids give a search: its guides, its second opinion, and the map of the mean search time. */

/** A grid for a guide is refined until ln of its chance moves by less than this, up to so many times its nodes, and a limit. */
const [SETTLED, FINEST, MOST_NODES] = [0.2, 16, 120_000];
/** It reaches so many times the target's distance around all that round 0 saw, for the target's far parts. */
const WIDE = 1.3;
/** The relative error that a guide's steps in time may leave, for each e-fold of the chance. */
const PER_E_FOLD = 0.005;

const startOf = ({ system, study }: Problem): Start => ({
  heading: givenHeading(system, study.search as Search)?.[0],
  resetRate: study.search?.reset_rate ?? 0,
});

/** The survey, with an extent that holds some paths too, and a margin of so many times the target's distance. */
function holding(problem: Problem, paths: readonly Path[], margin: number): Survey {
  const { system, survey } = problem;
  const extent = survey.extent.map(([from, to], d): Interval => {
    let [low, high] = [from, to];
    for (const { frames, width } of paths) {
      for (let at = d; at < frames.length; at += width) {
        const value = system.origin[d] + system.scale[d] * frames[at];
        [low, high] = [Math.min(low, value), Math.max(high, value)];
      }
    }
    const [start, reach] = [survey.basins[REACTANT].centre[d], 2 * margin * survey.lengths[d]];
    const room = 0.1 * (high - low);
    return (
      system.landscape.periods[d] ?? [
        Math.min(low - room, start - reach),
        Math.max(high + room, start + reach),
      ]
    );
  });
  return trimmed(system, { ...survey, extent });
}

/** A guide to the target within a deadline or, without one, before the next reset. `paths` show where walkers go. */
export function gridGuide(
  problem: Problem,
  paths: readonly Path[],
  deadline: number | null,
): Pick<ChancePlan, "guide" | "onGrid"> {
  const { system, study } = problem;
  const solve = memoize((grid: SearchGrid) =>
    deadline
      ? solveDeadline(grid, deadline)
      : { slices: [grid.attemptChance], byHorizon: grid.attemptChance },
  );
  const chanceOn = (grid: SearchGrid): number => grid.atStart(solve(grid).byHorizon);
  const { grid_nodes } = study.sampling;
  let grid = searchGrid(
    system,
    holding(problem, paths, WIDE),
    grid_nodes ?? firstNodes(system),
    startOf(problem),
  );
  // The rarer a find, the steeper the chance.
  const most = grid_nodes ?? Math.min(MOST_NODES, FINEST * firstNodes(system));
  const isRough = (): boolean =>
    !(Math.abs(Math.log(chanceOn(grid) / chanceOn(grid.coarser as SearchGrid))) < SETTLED);
  while (isRough() && growthOf(system) * grid.nodes <= most)
    grid = grid.withNodes(growthOf(system) * grid.nodes) as SearchGrid;
  const level = toDigits(Math.log(chanceOn(grid)), 5);
  if (!(level > -Infinity)) return { guide: null, onGrid: null };
  return {
    guide: { logChance: stacked(grid, solve(grid).slices), level },
    onGrid: widen(extrapolate(grid, chanceOn), PER_E_FOLD * level),
  };
}

/** The mean search time from the start, and over a window. A search that is `rare` may end far from all of its `paths`. */
export function meanTimeOnGrid(
  problem: Problem,
  paths: readonly Path[],
  rare: boolean,
  window: Raster,
): Pick<Searching, "onGrid" | "meanTime"> {
  const { system, survey, study } = problem;
  const { grid_nodes } = study.sampling;
  const whole = enclosing(system, holding(problem, paths, rare ? WIDE : 0), startOf(problem));
  if (!whole) return { onGrid: null, meanTime: null };
  const first = searchGrid(system, whole, grid_nodes ?? firstNodes(system), startOf(problem));
  const grid = (grid_nodes ? first : refined(first, (next) => (next > 1e5 ? Infinity : 0.03))) as SearchGrid;
  const onGrid = gridLimit(grid).pathTime;
  return { onGrid, meanTime: onGrid.error < onGrid.value ? mapMeanTime(grid, survey, window) : null };
}
