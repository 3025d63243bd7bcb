import { sum } from "d3-array";
import { hasGrid } from "../../committor/grid/axes.ts";
import { coarseGrid, gridLimit, refined, trustedGrid } from "../../committor/grid/extrapolate.ts";
import type { Grid } from "../../committor/grid/grid.ts";
import { isAdaptive, REACTANT, SIDES, type Side, sidesLeft } from "../../dynamics/system.ts";
import { boundingBox, type Point } from "../../geometry/box.ts";
import { LANES } from "../../kernel/layout.ts";
import { Random } from "../../kernel/random.ts";
import { toDigits } from "../../results/estimate.ts";
import type { Note } from "../../results/notes.ts";
import { SAMPLERS } from "../../samplers/registry.ts";
import { checkOrderParameter } from "../../simulation/order-parameter.ts";
import { stepWarnings } from "../../simulation/plan.ts";
import { Problem, problemOf } from "../../simulation/problem.ts";
import { requireSinglePrecision } from "../../simulation/single-precision.ts";
import { findCore, wellsAround } from "../../simulation/steady-state/cores.ts";
import {
  type Correlation,
  measureCorrelation,
  relax,
  WALKERS,
  WARM_UP,
} from "../../simulation/steady-state/relaxation.ts";
import { simulate } from "../../simulation/steady-state/residence.ts";
import { startsFromGrid, startsFromWalkers, wellsHolding } from "../../simulation/steady-state/starts.ts";
import { drawStates } from "../../simulation/steady-state/watch.ts";
import type { CoreStatistics } from "../../simulation/steering.ts";
import { Unit } from "../../simulation/work-unit.ts";
import type { Study } from "../../study/study.ts";
import { type Ends, type Survey, surveyStudy } from "../../survey/survey.ts";
/** What is known of a transition before any path is sampled. */
export interface Exploration {
  readonly problem: Problem;
  /** By side: what messages call it, and its key in the study. */
  readonly basins: readonly { readonly name: string; readonly key: string }[];
  readonly cores: readonly CoreStatistics[];
  /** The coarsest that will do to begin with. */
  readonly grid: Grid | undefined;
  /** Takes the steps of round 0. */
  readonly unit: Unit;
  readonly warnings: readonly Note[];
  readonly doubts: readonly Note[];
}

/** In correlation times: the residence from which the way of arriving hardly matters. */
const METASTABLE = 100;
/** Correlation times, in steps, that are waited for: in any case, where the grid is coarse, and where there is none. */
const [CHEAP, AFFORDABLE, LONGEST] = [3e4, 3e5, 2e6];
/** A grid that is this accurate may stand in for the waiting. */
const ACCURATE = 0.004;
/** What no refinement shows: the tolerance of its solver, and the states beyond its rim. */
const GRID_TOLERANCE = 0.002;
const [ENOUGH_EXITS, ENOUGH_TRANSITIONS, FEWEST_TRANSITIONS] = [200, 50, 5];
/** Direct simulation begins with so many steps, without a grid calls crossings rare after so many, and ends after so many. */
const [FIRST_STEPS, RARE_STEPS, MOST_STEPS] = [3e4, 1e6, 1e7];

/** A target that is never left, and in which no time counts. */
const ABSORBING: CoreStatistics = {
  ...{ starts: new Float32Array(), entries: new Float32Array(), warmUp: 0, startError: 0 },
  ...{ metastable: true, residence: 0, residenceKnown: true, exitInterval: Infinity, exitBox: null },
};

/** Counts exits, and transitions too if no accurate grid tells the residence. */
function countExits(
  problem: Problem,
  unit: Unit,
  side: Side,
  states: Float32Array,
  time: number,
  grid?: Grid,
) {
  const { dt, state } = problem.system;
  const [exits, arrivals]: [Point[], Float32Array[]] = [[], []];
  const onGrid = grid?.residence(side) ?? Number.NaN;
  const trusted = Math.abs(Math.log(onGrid / (grid?.coarser?.residence(side) ?? Number.NaN))) < 0.2;
  const before = unit.sums.steps;
  let [steps, count, transitions] = [0, 0, 0];
  // Where crossings are this rare, paths will be steered, and their rate need not be known yet.
  const rare = Math.max(grid ? 0 : RARE_STEPS, 10 * METASTABLE * time);
  const isRare = (): boolean =>
    problem.study.sampling.method === "direct"
      ? transitions === 0 && onGrid > 10 * MOST_STEPS * dt
      : transitions < FEWEST_TRANSITIONS && (steps > rare || (transitions === 0 && onGrid > rare * dt));
  const isKnown = (): boolean => trusted || isRare() || transitions >= ENOUGH_TRANSITIONS;
  while (steps < MOST_STEPS && (count < ENOUGH_EXITS || !isKnown())) {
    const starts = drawStates(problem, unit, states, 4 * LANES).map((each) => ({ state: each, side }));
    const window = Math.ceil(Math.max(FIRST_STEPS, steps) / starts.length);
    const simulation = { starts, warmUp: 32, window, entries: states, keepsExits: true };
    const seen = simulate(problem, unit, simulation).seen[side];
    steps += seen.steps;
    count += sum(seen.exitWeights);
    transitions += seen.transitions;
    arrivals.push(...seen.arrivals);
    for (let i = 0; i < 2 * Math.min(1000, seen.exitWeights.length); i++)
      exits.push(problem.positionAt(seen.exitFrames.atLeast(0), i * state.length, side));
  }
  const [isSeen, counted] = [transitions >= FEWEST_TRANSITIONS, (steps * dt) / Math.max(1, transitions)];
  return {
    arrivals: Float32Array.from(arrivals.length >= 32 ? arrivals.flatMap((each) => [...each]) : []),
    residence: toDigits(grid && (trusted || !isSeen) ? Math.max(onGrid, trusted ? 0 : counted) : counted),
    residenceKnown: grid !== undefined || isSeen,
    ...(isAdaptive(problem.system) && { stepsPerDt: toDigits((unit.sums.steps - before) / steps) }),
    exitInterval: (steps * dt) / Math.max(1, count),
    exitBox: count >= 20 ? boundingBox(exits) : null,
  };
}

/** The correlation time that is waited for, in steps, and the error that the grid's steady state leaves beyond it. */
function chooseWait(side: Side, { longest, fast }: Correlation, grid?: Grid) {
  if (longest <= (grid ? CHEAP : LONGEST)) return { time: Math.max(4, longest), startError: 0 };
  if (!grid) return { time: Math.max(64, fast), startError: 0 };
  const { value, error } = gridLimit(grid).rates[side];
  if (error > ACCURATE * value && longest <= AFFORDABLE) return { time: longest, startError: 0 };
  return {
    time: Math.max(64, fast),
    startError: Math.min(1, Math.hypot(error / value, GRID_TOLERANCE)) || 1,
  };
}

const coarseGrids = new WeakMap<Survey["basins"], Grid>();

/** The coarsest grid that may steer. It serves every step, and is kept for the rounds that refine it. */
export function coarseGridOf(problem: Problem): Grid {
  const { survey, study } = problem;
  const { system } = survey.continuum ? problem.atStep(survey.advised) : problem;
  const grid = coarseGrids.get(survey.basins) ?? coarseGrid(system, survey, study.sampling.grid_nodes);
  coarseGrids.set(survey.basins, grid);
  return grid;
}

/** The grid that guides paths and gives the second opinion, on top of one that may be coarse. */
export const fineGrid = (grid: Grid): Grid => (grid.coarser?.coarser ? grid : trustedGrid(grid));

/** Undefined if there is none, or if one that had to find its own extent cannot tell the rate within a factor of 20. */
function chooseGrid(problem: Problem, needsFine: boolean): Grid | undefined {
  const { survey, system, study } = problem;
  const { grid_nodes, method } = study.sampling;
  if (!hasGrid(system)) return undefined;
  if (survey.reach && !needsFine && !grid_nodes) return coarseGridOf(problem);
  const grid = trustedGrid(coarseGridOf(problem), grid_nodes);
  const { value, error } = gridLimit(grid).rates[REACTANT];
  const isNeeded = grid_nodes || method === "tps" || method === "tis";
  if (!survey.reach && !isNeeded && !(error < Math.log(20) * value)) return undefined;
  return grid;
}

const BASINS: Exploration["basins"] = SIDES.map((side) => ({ name: side, key: `landscape.${side}` }));

/** Surveys a transition between some regions, and finds the cores, the steady state in them, and a first grid. */
export function explore(study: Study, ends: Ends, basins = BASINS, needsFine = false): Exploration {
  const { seed, method } = study.sampling;
  const surveyed = surveyStudy(study, ends);
  // Cores must not hang on the step that a study in the limit begins with.
  const reference = new Problem(study, surveyed.continuum ? { ...surveyed, dt: surveyed.advised } : surveyed);
  const sampler = method in SAMPLERS ? SAMPLERS[method as keyof typeof SAMPLERS] : undefined;
  sampler?.admit?.(reference.system);
  checkOrderParameter(reference);
  requireSinglePrecision(reference);
  const unit = new Unit(new Random(seed, "round 0"), true);
  const sides = sidesLeft(surveyed);
  const relaxed = sides.map((side) => relax(reference, unit, side, wellsAround(reference, side)));
  // Shooting needs rho at the basin's own edge.
  const regions = surveyed.cores.map((_, side) =>
    relaxed[side] && !sampler?.shoots ? findCore(reference, side as Side, relaxed[side]) : null,
  );
  const problem = problemOf(study, { ...surveyed, cores: regions });
  const laysInterfaces = method === "ffs" || Boolean(sampler?.shoots);
  const first = chooseGrid(problem, needsFine || laysInterfaces);
  const startsOf = (side: Side, grid?: Grid): Float32Array =>
    grid
      ? startsFromGrid(problem, grid, side, unit.random)
      : startsFromWalkers(problem, side, relaxed[side], unit.random);
  const firstStarts = sides.map((side) => startsOf(side, first));
  // The warm-up must also mend what a grid gets wrong. If walkers forget too slowly for that, the grid is refined.
  const correlations = sides.map((side): Correlation => {
    if (!first) return relaxed[side];
    const own = measureCorrelation(
      reference,
      unit,
      side,
      drawStates(problem, unit, firstStarts[side], WALKERS),
    );
    const { longest, unmixed } = relaxed[side];
    return { ...own, longest: Math.max(longest, own.longest), unmixed: unmixed || own.unmixed };
  });
  const isSlow = correlations.some(({ longest }) => longest > CHEAP) && !study.sampling.grid_nodes;
  const grid = first && isSlow ? refined(fineGrid(first), () => ACCURATE) : first;

  const [warnings, doubts]: Note[][] = [stepWarnings(surveyed), []];
  const found = sides.map((side) => {
    const { longest, unmixed } = correlations[side];
    const { time, startError } = chooseWait(side, correlations[side], grid);
    const starts = grid === first ? firstStarts[side] : startsOf(side, grid);
    if (longest > 2 * time) {
      const facts = { basin: basins[side].name, wells: unmixed ? wellsHolding(problem, side, starts) : [] };
      if (!grid) doubts.push({ code: "unrelaxed", ...facts });
      else if (facts.wells.length > 1) warnings.push({ code: "unmixedParts", ...facts });
    }
    const correlationTime = time * reference.system.dt;
    const counted = countExits(problem, unit, side, starts, correlationTime / surveyed.dt, grid);
    return {
      ...counted,
      starts,
      warmUp: toDigits((grid ? 1 : 1.5) * WARM_UP * correlationTime),
      startError: toDigits(startError),
      metastable: !counted.residenceKnown || counted.residence > METASTABLE * correlationTime,
    };
  });
  const cores = found.map(({ arrivals: _, ...own }, side) => ({
    ...own,
    entries: found[1 - side]?.arrivals ?? new Float32Array(),
  }));
  return {
    problem,
    basins,
    cores: surveyed.absorbing ? [...cores, ABSORBING] : cores,
    grid,
    unit,
    warnings,
    doubts,
  };
}
