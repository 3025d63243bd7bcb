import { quantile } from "d3-array";
import { REACTANT } from "../../dynamics/system.ts";
import { and, or, select } from "../../expression/graph.ts";
import { parseFormula } from "../../expression/parse.ts";
import { tabulator } from "../../expression/tabulate.ts";
import type { Point } from "../../geometry/box.ts";
import { shortest } from "../../geometry/space.ts";
import { Random } from "../../kernel/random.ts";
import { tidy } from "../../results/estimate.ts";
import { isDeep, settle } from "../../simulation/pilot/settle.ts";
import { Problem } from "../../simulation/problem.ts";
import { Unit } from "../../simulation/work-unit.ts";
import { positionNames } from "../../study/space.ts";
import { lengthFormula, roundedOffset } from "../../survey/region-formulas.ts";
import { withStep } from "../../survey/survey.ts";
import type { Groundwork } from "../transition/prepare.ts";

/** Finds the minima between two basins that hold a path for very long. */

/** With a grid, traps are sought only if paths have a tail of so many steps. */
const LONG = 5e4;
/** A trap reaches so many standard deviations from where the particle sits. */
const SPREADS = 1.7;
const MOST_TRAPS = 10;

/** An ellipse, over the coordinates in which the minimum differs from some other. */
function regionAround(
  { study, system, survey }: Problem,
  minimum: Point,
  columns: readonly Float64Array[],
): string {
  const { periods } = system.landscape;
  const terms = positionNames(study).flatMap((name, d) => {
    // Quantiles, since a few walkers may have left.
    const [low, centre, high] = [0.16, 0.5, 0.84].map((share) => quantile(columns[d], share) ?? 0);
    const radius = tidy(Math.max((SPREADS * (high - low)) / 2, survey.lengths[d] / 100), 2);
    const differs = survey.catchments.sites.some(
      (site) => Math.abs(shortest(site[d] - minimum[d], periods[d])) > radius,
    );
    return differs ? `(${roundedOffset(name, centre, radius, periods[d])})/${radius}` : [];
  });
  return `${lengthFormula(terms)} < 1`;
}

/** Their regions, by the minima's names. */
export function findTraps({ study, survey, grid }: Groundwork): Record<string, string> {
  const { names, sites } = survey.catchments;
  const { method, order_parameter, interfaces, seed } = study.sampling;
  if (names.length === 2 || method !== "auto" || order_parameter !== undefined || interfaces) return {};
  if (grid?.coarser && grid.coarser.remainingTime().tail < LONG * survey.advised) return {};
  const [problem, unit] = [
    new Problem(study, survey.continuum ? withStep(survey, survey.advised) : survey),
    new Unit(new Random(seed, "traps"), true),
  ];
  const deep = [...names.keys()].slice(2).filter((i) => isDeep(problem, unit, REACTANT, sites[i]));
  const { basins, names: coordinates, landscape } = problem.system;
  const traps = deep.slice(0, MOST_TRAPS).flatMap((i) => {
    const columns = settle(problem, unit, REACTANT, sites[i], sites[i]);
    const region = regionAround(problem, sites[i], columns);
    const shared = and(basins.reduce(or), parseFormula(region, landscape.scope, "trap", "condition"));
    // A well that a basin reaches into holds no path for long.
    return tabulator([select(shared, 1, 0)], coordinates)(columns)[0].includes(1) ? [] : [[names[i], region]];
  });
  return Object.fromEntries(traps);
}
