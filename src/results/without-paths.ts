import type { Gate, Result } from "./result.ts";

const NONE = new Float64Array();
const NO_GATE: Gate = { centre: [Number.NaN, Number.NaN], angle: NONE, density: NONE };

/** The parts of a result that only paths can give, as they are in one from the grid: empty. */
export const WITHOUT_PATHS = {
  pathTimes: { time: NONE, weight: NONE, edges: NONE, density: NONE, error: NONE },
  headings: null,
  exits: NO_GATE,
  entries: NO_GATE,
  paths: [],
  convergence: { steps: NONE, pathTime: NONE, pathTimeError: NONE, rate: NONE, rateError: NONE },
} satisfies Partial<Result>;

/** The same for a search. */
export const WITHOUT_SEARCHES = {
  time: NONE,
  survival: NONE,
  survivalError: NONE,
  density: NONE,
  densityError: NONE,
  hits: NONE,
};

export const hasPaths = ({ summary }: Pick<Result, "summary">): boolean => summary.method !== "grid";

/** The grid has none for a search without a mean time. */
export const hasDensity = ({ maps }: Result): boolean => maps.density.some((value) => value > 0);
