import { gridLimit, refined } from "../../committor/grid/extrapolate.ts";
import type { Grid } from "../../committor/grid/grid.ts";
import { REACTANT, SIDES, type Side, sidesLeft } from "../../dynamics/system.ts";
import { InputError } from "../../errors.ts";
import { boundingBox, describePoint, type Point } from "../../geometry/box.ts";
import { LANES } from "../../kernel/layout.ts";
import type { Random } from "../../kernel/random.ts";
import { tidy } from "../../results/estimate.ts";
import type { Problem } from "../problem.ts";
import type { CoreStatistics } from "../setup.ts";
import { simulate } from "../steady-state/residence.ts";
import { startsAtRest, startsFromGrid, wellsAround, wellsHolding } from "../steady-state/starts.ts";
import { drawStates } from "../steady-state/watch.ts";
import type { Unit } from "../work-unit.ts";
import { type Correlation, measureCorrelation, measureRelaxed } from "./correlation.ts";

/** The first pilot: short direct simulations after each core. */

/** In correlation times: the warm-up, and the residence from which the way of arriving hardly matters. */
const [WARM_UP, METASTABLE] = [4, 100];
/** Correlation times, in steps, that are waited for: in any case, where the grid is coarse, and where there is none. */
const [CHEAP, AFFORDABLE, LONGEST] = [3e4, 3e5, 2e6];
/** A grid that is this accurate may stand in for the waiting. */
const ACCURATE = 0.004;
/** What no refinement shows: the tolerance of its solver, and the states beyond its rim. */
const GRID_TOLERANCE = 0.002;
const [ENOUGH_EXITS, ENOUGH_TRANSITIONS, RARE_STEPS, MOST_STEPS] = [200, 100, 1e6, 1e7];

/** A target that is never left, and in which no time counts. */
const ABSORBING: CoreStatistics = {
  ...{ starts: new Float32Array(), entries: new Float32Array(), warmUp: 0, startError: 0 },
  ...{
    metastable: true,
    residence: 0,
    residenceKnown: true,
    exitInterval: Infinity,
    exitStride: 1,
    exitBox: null,
  },
};

export interface PilotStatistics {
  readonly cores: readonly CoreStatistics[];
  /** It may have been refined. */
  readonly grid: Grid | undefined;
  readonly warnings: readonly string[];
  readonly doubts: readonly string[];
}

/** That of the rate from a side. */
function relativeError(grid: Grid, side: Side): number {
  const { value, error } = gridLimit(grid).rates[side];
  return error / value;
}

/** Counts exits, and transitions too if no accurate grid tells the residence. */
function countExits(
  problem: Problem,
  unit: Unit,
  side: Side,
  states: Float32Array,
  time: number,
  grid?: Grid,
) {
  const width = problem.system.state.length;
  const [exits, arrivals]: [Point[], Float32Array[]] = [[], []];
  const trusted =
    grid?.coarser !== undefined &&
    Math.abs(Math.log(grid.residence(side) / grid.coarser.residence(side))) < 0.2;
  let [steps, count, transitions, exitStride] = [0, 0, 0, 1];
  // Where crossings are this rare, paths will be steered, and their rate need not be known yet.
  const rare = (): boolean =>
    !(grid && grid.residence(side) < 100 * MOST_STEPS * problem.system.dt) &&
    problem.study.sampling.method !== "direct" &&
    transitions === 0 &&
    steps > Math.max(RARE_STEPS, 10 * METASTABLE * time);
  while (
    steps < MOST_STEPS &&
    (count < ENOUGH_EXITS || (!trusted && !rare() && transitions < ENOUGH_TRANSITIONS))
  ) {
    const starts = drawStates(problem, unit, states, 4 * LANES).map((state) => ({ state, side }));
    const window = Math.ceil(Math.max(2e5, steps) / starts.length);
    const exitStrides = [exitStride, exitStride];
    const seen = simulate(problem, unit, { starts, warmUp: 32, window, entries: states, exitStrides }).seen[
      side
    ];
    steps += seen.steps;
    count += exitStride * seen.exitLanes.length;
    transitions += seen.transitions;
    arrivals.push(...seen.arrivals);
    const frames = seen.exitFrames.atLeast(0);
    for (let i = 0; i < 2 * seen.exitLanes.length; i += Math.ceil(seen.exitLanes.length / 2000))
      exits.push(problem.positionAt(frames, i * width, side));
    // Exits closer together than this tell little more, and each costs a stop.
    exitStride = Math.max(1, Math.round((Math.max(10, time / 8) * count) / steps));
  }
  const { dt } = problem.system;
  const [seen, counted] = [transitions >= 5, (steps * dt) / Math.max(1, transitions)];
  return {
    arrivals,
    residence: grid && (trusted || !seen) ? Math.max(grid.residence(side), trusted ? 0 : counted) : counted,
    residenceKnown: grid !== undefined || seen,
    exitInterval: (steps * dt) / Math.max(1, count),
    exitStride,
    exitBox: count >= 20 ? boundingBox(exits) : null,
  };
}

/** Names the minima among which walkers hardly pass. */
function unmixedParts(problem: Problem, side: Side, starts: Float32Array): string | undefined {
  const wells = wellsHolding(problem, side, starts);
  if (wells.length < 2) return undefined;
  const parts = wells
    .map(({ at, share }) => `${describePoint(at)} (${Math.round(100 * share)}%)`)
    .join(" and ");
  return `The ${SIDES[side]}'s side has ${wells.length} parts that hardly mix, around ${parts}.`;
}

/** A well that holds little of the steady state may still carry the flux, so walkers are tried in each well too. */
function correlationAfter(problem: Problem, unit: Unit, side: Side, starts: Float32Array): Correlation {
  const usual = measureRelaxed(problem, unit, side, starts);
  const wells = wellsAround(problem, side);
  if (wells.length < 2) return usual;
  const inEach = wells.flatMap((well) =>
    new Array<Random>(64).fill(unit.random).map(problem.restingFrames(well)),
  );
  const among = measureCorrelation(problem, unit, side, Float32Array.from(inEach.flat()));
  return {
    ...usual,
    longest: Math.max(usual.longest, among.longest),
    unmixed: usual.unmixed || among.unmixed,
  };
}

/** The correlation time that is waited for, in steps, and the error that the grid's steady state leaves beyond it. */
function chooseWait(problem: Problem, side: Side, { longest, fast }: Correlation, grid?: Grid) {
  if (!grid) {
    const time = Math.max(problem.survey.correlationSteps[side], longest > LONGEST ? fast : longest);
    if (time <= LONGEST) return { time, startError: 0 };
    throw new InputError(
      `the particle takes ${time.toExponential(0)} steps to forget its state, so its steady state is out of reach`,
      "Let it turn or relax faster, or raise dt.",
      { key: "particle" },
    );
  }
  const error = relativeError(grid, side);
  if (longest <= (error <= ACCURATE ? CHEAP : AFFORDABLE)) return { time: longest, startError: 0 };
  return {
    time: Math.max(64, fast),
    startError: Math.min(1, Math.hypot(error, GRID_TOLERANCE)) || 1,
  };
}

export function observeCores(problem: Problem, unit: Unit, first: Grid | undefined): PilotStatistics {
  const sides = sidesLeft(problem.system);
  const startsOf = (side: Side, grid?: Grid): Float32Array =>
    grid ? startsFromGrid(problem, grid, side, unit.random) : startsAtRest(problem, side, unit.random);
  // The warm-up mends what a coarse grid gets wrong, unless the walkers forget too slowly.
  const rough = first?.coarser;
  const starts = sides.map((side) => startsOf(side, rough));
  const correlations = sides.map((side) => correlationAfter(problem, unit, side, starts[side]));
  const refine = first && correlations[REACTANT].longest > CHEAP && !problem.study.sampling.grid_nodes;
  const grid = refine ? refined(first, () => ACCURATE) : first;
  const sources = sides.map((side) => (correlations[side].longest > CHEAP ? grid : rough));
  for (const side of sides) if (sources[side] !== rough) starts[side] = startsOf(side, sources[side]);

  const [warnings, doubts]: string[][] = [[], []];
  const found = sides.map((side) => {
    const { time, startError } = chooseWait(problem, side, correlations[side], grid);
    const waited = correlations[side].longest <= 2 * time;
    const parts = correlations[side].unmixed && !waited && unmixedParts(problem, side, starts[side]);
    if (parts && grid)
      warnings.push(
        `${parts} The results are the steady state's, with these shares from the grid. A shorter experiment stays in one part.`,
      );
    if (!waited && !grid)
      doubts.push(
        `${parts || `After the ${SIDES[side]}, walkers do not forget how they started.`} With no grid, the steady state is only guessed. Keep the basin to one well, or let the internal state relax faster.`,
      );
    const counted = countExits(problem, unit, side, starts[side], time, sources[side]);
    const correlationTime = time * problem.system.dt;
    return {
      ...counted,
      starts: starts[side],
      residence: tidy(counted.residence),
      warmUp: tidy((grid ? 1 : 1.5) * WARM_UP * correlationTime),
      startError: tidy(startError),
      metastable: !counted.residenceKnown || counted.residence > METASTABLE * correlationTime,
    };
  });
  const cores = found.map(({ arrivals: _, ...own }, side) => {
    const arrivals = found[1 - side]?.arrivals ?? [];
    return {
      ...own,
      entries: Float32Array.from(arrivals.length >= 32 ? arrivals.flatMap((state) => [...state]) : []),
    };
  });
  return { cores: problem.system.absorbing ? [...cores, ABSORBING] : cores, grid, warnings, doubts };
}
