import { quantile } from "d3-array";
import { parseRegion } from "../../dynamics/parse-region.ts";
import { REACTANT } from "../../dynamics/system.ts";
import { and, or, select } from "../../expression/graph.ts";
import { tabulator } from "../../expression/tabulate.ts";
import type { Point } from "../../geometry/box.ts";
import { shortest } from "../../geometry/space.ts";
import { LANES } from "../../kernel/layout.ts";
import { toDigits } from "../../results/estimate.ts";
import type { Start } from "../../simulation/plain-walkers.ts";
import type { Problem } from "../../simulation/problem.ts";
import { byWell, columnsNear, relax } from "../../simulation/steady-state/relaxation.ts";
import { simulate } from "../../simulation/steady-state/residence.ts";
import type { Unit } from "../../simulation/work-unit.ts";
import { positionNames } from "../../study/space.ts";
import { lengthFormula, roundedOffset } from "../../survey/region-formulas.ts";
import type { Exploration } from "../transition/explore.ts";

/** Finds the minima outside the basins that hold the particle for very long. */

/** A grid weighs the wells beside the way, so with one, traps are sought only if paths have a tail of so many steps. */
const LONG = 5e4;
/** A trap reaches so many standard deviations from where the particle sits. */
const SPREADS = 1.7;
const MOST_TRAPS = 10;
/** A well traps walkers if this share of them is still there after so many steps. */
const [HELD, TRAPPED_STEPS] = [0.7, 2e4];

/** Whether most stay nearer to a minimum than to any other, for far longer than a path takes. */
function isDeep(problem: Problem, unit: Unit, minimum: Point, steps: number): boolean {
  const { floors, sites } = problem.survey.catchments;
  const draw = problem.restingFrames(minimum);
  let starts: readonly Start[] = Array.from({ length: 2 * LANES }, () => ({
    state: draw(unit.random),
    side: REACTANT,
  }));
  for (let window = steps / 16; window < steps; window *= 2) {
    starts = simulate(problem, unit, { starts, warmUp: 0, window }).ends;
    if (byWell(problem, starts, [minimum, ...floors.flat(), ...sites])[0].length < HELD * starts.length)
      return false;
  }
  return true;
}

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
    const radius = toDigits(Math.max((SPREADS * (high - low)) / 2, survey.lengths[d] / 100), 2);
    const differs = survey.catchments.sites.some(
      (site) => Math.abs(shortest(site[d] - minimum[d], periods[d])) > radius,
    );
    return differs ? `(${roundedOffset(name, centre, radius, periods[d])})/${radius}` : [];
  });
  return `${lengthFormula(terms)} < 1`;
}

/** Their regions, by the minima's names. */
export function findTraps({ problem: explored, grid, unit, doubts }: Exploration): [string, string][] {
  const { study, survey } = explored;
  const { names, sites } = survey.catchments;
  const { method, order_parameter, interfaces } = study.sampling;
  if (names.length === 2 || method !== "auto" || order_parameter !== undefined || interfaces) return [];
  if (grid && grid.remainingTime().tail < LONG * survey.advised) return [];
  const problem = survey.continuum ? explored.atStep(survey.advised) : explored;
  // A well that walkers could not be given the time to leave must be a state, even if it is less deep.
  const steps = TRAPPED_STEPS / (doubts.some(({ code }) => code === "unrelaxed") ? 10 : 1);
  const deep = [...names.keys()].slice(2).filter((i) => isDeep(problem, unit, sites[i], steps));
  const { basins, names: coordinates, landscape } = problem.system;
  return deep.slice(0, MOST_TRAPS).flatMap((i): [string, string][] => {
    const columns = columnsNear(problem, relax(problem, unit, REACTANT, [sites[i]]).states, sites[i]);
    const region = regionAround(problem, sites[i], columns);
    const shared = and(basins.reduce(or), parseRegion(region, landscape, "trap"));
    // A well that a basin reaches into holds no path for long.
    return tabulator([select(shared, 1, 0)], coordinates)(columns)[0].includes(1) ? [] : [[names[i], region]];
  });
}
