import type { System } from "../../dynamics/system.ts";
import { toDigits, widen } from "../../results/estimate.ts";
import type { Estimate } from "../../results/summary.ts";
import type { Survey } from "../../survey/survey.ts";
import { firstNodes, isUpwind, refinedAxes } from "./axes.ts";
import { fitExtent } from "./extent.ts";
import { Grid } from "./grid.ts";

/** Rates and the mean path time in the limit of a fine grid, by Richardson's extrapolation. */
export interface GridLimit {
  /** By the basin that is left. */
  readonly rates: readonly Estimate[];
  readonly pathTime: Estimate;
}

/** The ratio of two grids' spacings. */
const REFINEMENT = 1.5;
const [MOST_NODES, MOST_REFINEMENTS] = [500_000, 4];

/**
 * The limit of a positive number that each grid gives, from a grid and the two under it. The error is how far the
 * extrapolation has moved since the two grids before, and a part of the correction that grows with it.
 */
export function extrapolate<G extends Grid>(grid: G, of: (grid: G) => number): Estimate {
  const grids = [grid, grid.coarser, grid.coarser?.coarser] as G[];
  const [fine, coarse, coarsest] = grids.map((each) => Math.log(of(each)));
  const unknown =
    grid.settled && grids[1].settled && grid.isFinerThan(grids[1])
      ? grid.mesh.defect * grid.action
      : Infinity;
  const gain = REFINEMENT ** (isUpwind(grid.system) ? 1 : 2) - 1;
  const correction = (fine - coarse) / gain;
  const drift = fine + correction - coarse - (coarse - coarsest) / gain;
  const value = Math.exp(fine + correction);
  return {
    value: toDigits(value, 5),
    error: toDigits(value * Math.hypot(drift, correction / 3, correction ** 2, unknown)),
  };
}

export function gridLimit(grid: Grid): GridLimit {
  const rates = [0, 1].map((side) => extrapolate(grid, (each) => each.estimates().rates[side]));
  // Where the rate is far off, so are the paths, however still their time stands.
  return {
    rates,
    pathTime: widen(
      extrapolate(grid, (each) => each.estimates().pathTime),
      (0.15 * rates[0].error) / rates[0].value,
    ),
  };
}

/**
 * Refines a grid while the relative error of its rate, or that of its path time times a weight, is above a
 * tolerance, which may depend on the next grid's nodes.
 */
export function refined(start: Grid, tolerance: (nodes: number) => number, timeWeight = 0): Grid {
  const growth = growthOf(start.system);
  for (let [grid, count] = [start, 0]; ; [grid, count] = [grid.withNodes(growth * grid.nodes), count + 1]) {
    const { rates, pathTime } = gridLimit(grid);
    const error = Math.max(rates[0].error / rates[0].value, (timeWeight * pathTime.error) / pathTime.value);
    const { size } = grid.mesh.network;
    if (error <= tolerance(growth * size) || growth * size > MOST_NODES || count === MOST_REFINEMENTS)
      return grid;
  }
}

/** The ratio of two grids' nodes. */
export const growthOf = (system: System): number => REFINEMENT ** refinedAxes(system);

/** The second of the three grids that give an error bar. It is fine enough to steer by. */
export function coarseGrid(system: System, survey: Survey, nodes = firstNodes(system)): Grid {
  const growth = growthOf(system);
  const fitted = fitExtent(system, survey, firstNodes(system) / growth ** 2);
  return new Grid(system, fitted, nodes / growth ** 2).withNodes(nodes / growth);
}

/** A grid with two coarser ones under it. Unless its nodes are given, more are spent only on a larger error. */
export function trustedGrid(coarse: Grid, nodes?: number): Grid {
  const { system } = coarse;
  const grid = coarse.withNodes(nodes ?? firstNodes(system));
  return nodes
    ? grid
    : refined(
        grid,
        (next) => (next > 3e5 ? Infinity : Math.max(isUpwind(system) ? 0.1 : 0.03, 0.04 * (next / 1e5) ** 2)),
        // A path time converges unevenly, as the basins' edges cut the cells, so more nodes repay it less.
        0.25,
      );
}

export const solveGrid = (system: System, survey: Survey, nodes?: number): Grid =>
  trustedGrid(coarseGrid(system, survey, nodes), nodes);
