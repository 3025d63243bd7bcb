import { hasGrid } from "../committor/grid/axes.ts";
import { growthOf } from "../committor/grid/extrapolate.ts";
import type { Grid } from "../committor/grid/grid.ts";
import { buildSystem, type System } from "../dynamics/system.ts";
import { InputError } from "../errors.ts";
import type { Raster } from "../geometry/raster.ts";
import { toDigits, widen } from "../results/estimate.ts";
import type { Result } from "../results/result.ts";
import { type Estimate, FORMAT, type Summary } from "../results/summary.ts";
import { peclet } from "../study/peclet.ts";
import { dimensionOf } from "../study/space.ts";
import { PRECISION, type Study } from "../study/study.ts";
import type { Survey } from "../survey/survey.ts";

/** What the questions share under `method = "grid"`, which solves the Fokker-Planck equation and samples nothing. */

export interface Solution {
  readonly survey: Survey;
  /** That of the maps. */
  readonly window: Raster;
  readonly result: Result;
}

/** A larger grid takes over a gigabyte. */
const MOST_NODES = 1_500_000;
/** On a line, nodes are cheap enough to be refined without end. This bounds the work on what never settles. */
const MOST_REFINEMENTS = 8;
/** The relative error that no refinement shows: a grid leaves out what is rarer than a crossing by 9 e-folds. */
const TRUNCATION = 5e-4;

/** Of each solve. Its error is passed on from grid to grid, where no comparison shows it, so it must be well below that. */
const TOLERANCE = 3e-5;

export const precisionOf = ({ sampling }: Study): number => sampling.precision ?? PRECISION;

export function systemOnGrid(study: Study, survey: Survey): System {
  const system = buildSystem(study, survey);
  if (hasGrid(system)) return system;
  throw new InputError(
    `a grid can hold four coordinates, but the state has ${system.degrees}`,
    'Sample it, with method = "auto".',
    { key: "sampling.method" },
  );
}

/** What a grid's error bar must also cover, however fine it is. */
export const withTruncation = (estimate: Estimate): Estimate => widen(estimate, TRUNCATION);

/** The greatest relative error; Infinity if a value is not known at all. */
export const worstError = (estimates: readonly Estimate[]): number =>
  Math.max(...estimates.map(({ value, error }) => (value > 0 && error >= 0 ? error / value : Infinity)));

/** Refines a grid, yet unsolved, until the errors of some estimates meet the precision, or a finer one would not help or fit. */
export function refineFor<G extends Grid>(
  study: Study,
  first: G,
  goals: (grid: G) => readonly Estimate[],
): G {
  const growth = growthOf(first.system);
  let grid = first;
  for (let each: Grid | undefined = first; each; each = each.coarser) each.tolerance = TOLERANCE;
  for (let count = 0; count < MOST_REFINEMENTS && growth * grid.mesh.network.size <= MOST_NODES; count++) {
    const floor = Math.hypot(TRUNCATION, grid.mesh.defect * grid.action);
    const wanted = precisionOf(study) > floor ? precisionOf(study) : 1.5 * floor;
    if (worstError(goals(grid)) <= wanted) break;
    grid = grid.withNodes(growth * grid.nodes) as G;
  }
  return grid;
}

const percent = (share: number): string => `${toDigits(100 * share, 2)}%`;

function shortfall(study: Study, reached: number): string[] {
  if (reached <= precisionOf(study)) return [];
  const state = reached < 1 ? `ended at a precision of ${percent(reached)}` : "did not settle on an answer";
  return [
    `The grid ${state}, short of ${percent(precisionOf(study))}, and cannot be refined further. Sample instead, with method = "auto".`,
  ];
}

/** A summary without its answers. `goals` are the estimates to which `precision` applies, and any `doubts` keep it from converging. */
export function gridSummary(
  study: Study,
  { catchments }: Survey,
  goals: readonly Estimate[],
  doubts: readonly string[] = [],
): Summary {
  const objections = [...shortfall(study, worstError(goals)), ...doubts];
  return {
    format: FORMAT,
    method: "grid",
    method_reason: null,
    converged: objections.length === 0,
    partial: false,
    paths: 0,
    effective_paths: 0,
    steps: 0,
    setup_steps: 0,
    dt: null,
    continuum: true,
    seed: study.sampling.seed,
    dimension: dimensionOf(study),
    ...(study.landscape.table?.description && { table: study.landscape.table.description }),
    Pe: peclet(study),
    rate: null,
    flux: null,
    reverse_rate: null,
    path_time: null,
    path_types: null,
    target_pieces: [],
    density: null,
    channels: [],
    minima: [...catchments.minima],
    saddles: [...catchments.saddles],
    chains: null,
    interfaces: null,
    second_opinion: null,
    warnings: objections,
  };
}
