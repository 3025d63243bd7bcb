import { chooseLayout } from "../../analysis/binning.ts";
import { type Committors, isLearned, type Remaining, reversalOf } from "../../committor/committor.ts";
import { hasGrid } from "../../committor/grid/axes.ts";
import { gridLimit, solveGrid } from "../../committor/grid/extrapolate.ts";
import type { Grid } from "../../committor/grid/grid.ts";
import { buildSystem, REACTANT } from "../../dynamics/system.ts";
import { InputError } from "../../errors.ts";
import { Random } from "../../kernel/random.ts";
import { tidy } from "../../results/estimate.ts";
import { roughly } from "../../samplers/cost.ts";
import { SAMPLERS } from "../../samplers/registry.ts";
import { findCores } from "../../simulation/pilot/cores.ts";
import { Pilot } from "../../simulation/pilot/pilot.ts";
import { validate } from "../../simulation/pilot/validate.ts";
import { Problem } from "../../simulation/problem.ts";
import type { Setup } from "../../simulation/setup.ts";
import { fitSchedule } from "../../simulation/unit-sizes.ts";
import { Unit } from "../../simulation/work-unit.ts";
import type { Study } from "../../study/study.ts";
import { LONGEST_PATH, type Survey, surveyStudy, withStep } from "../../survey/survey.ts";
import { planAtShortStep } from "../timestep-pilot.ts";
import { chooseMethod } from "./choose-method.ts";
import { crossChecked } from "./cross-check.ts";
import { mapRho } from "./steady-density-map.ts";
import { stepTrial } from "./timestep-error.ts";

/** Path times with a greater relative variance than this have a long tail. */
const LONG_TAIL = 6;
/** The mean steps in such a tail that can still be followed, and the cap on a path in units of that mean. */
const [LONGEST_TAIL, CAP] = [5e6, 20];

/** What the grid says of long paths: the relative variance of the path time, and how to sample a long tail. */
function longPaths(grid: Grid | undefined, { dt }: Survey) {
  const none = {
    variance: 1,
    remaining: null as Remaining | null,
    longestPath: LONGEST_PATH,
    doubts: [] as string[],
  };
  if (!grid?.coarser) return none;
  const { logTime, mean, tail } = grid.coarser.remainingTime();
  const { pathTime } = grid.coarser.estimates();
  const variance = (2 * mean) / pathTime - 1;
  if (!(tail / dt <= LONGEST_TAIL)) {
    const doubt = `The grid shows rare paths of about ${roughly(tail / dt)} steps, too long to sample, which carry much of the mean path time. Make the trap that holds them a basin of its own.`;
    return { ...none, doubts: variance > LONG_TAIL ? [doubt] : [] };
  }
  const walkersPerLongPath = tidy((tail / mean) * Math.sqrt(tail / pathTime));
  return {
    ...none,
    variance,
    remaining: variance > LONG_TAIL ? { logTime, pathTime: tidy(pathTime), walkersPerLongPath } : null,
    longestPath: Math.max(LONGEST_PATH, Number(((CAP * tail) / dt).toPrecision(1))),
  };
}

interface Planned {
  readonly setup: Setup;
  readonly pilot: Pilot;
}

/** The set-up at one time step. */
function plan({ study, survey: surveyed, grid: first }: Groundwork, committors: Committors | null): Planned {
  const { variance, remaining, longestPath, doubts } = longPaths(first, surveyed);
  const survey = { ...surveyed, longestPath };
  const problem = new Problem(study, survey);
  const pilot = new Pilot(problem, first, remaining);
  pilot.steering = { ...pilot.steering, committors };
  const { sampling, analysis } = study;
  const { method, reason } =
    sampling.method === "auto" ? chooseMethod(pilot, variance) : { method: sampling.method, reason: null };
  const sampler = SAMPLERS[method];
  sampler.prepare(pilot);

  const { grid, unit } = pilot;
  const warnings = [...survey.warnings, ...pilot.warnings];
  const reverses = sampler.shoots && sampling.backward === "reversed";
  const reversal = reverses && grid ? reversalOf(grid, problem.system) : null;
  const backward = reverses && !grid ? "odd" : sampling.backward;
  if (backward !== sampling.backward)
    warnings.push('No grid can be had for this model, so the backward rule is "odd".');
  // Beyond a grid, a committor is not learned for its maps alone unless they are asked for.
  const cheap = grid
    ? sampling.method === "auto" || reversal !== null
    : isLearned(pilot.steering.committors?.logChance[REACTANT]);
  if (analysis.committor ?? cheap) pilot.mapCommittor();
  if (grid?.settled === false)
    warnings.push(
      "The grid did not settle, so it gives no second opinion, and may slow the run. Try other grid_nodes.",
    );

  const unscheduled = {
    ...pilot.steering,
    survey,
    method,
    reason,
    backward,
    reversal,
    gridLimit: grid ? gridLimit(grid) : null,
    layout: chooseLayout(study, survey, problem.system, pilot.paths),
    rho: mapRho(problem, pilot.steering, unit),
    warnings,
    doubts: [...pilot.doubts, ...doubts],
    steps: unit.sums.steps,
  };
  const fixed = sampler.shoots && sampling.chain_length !== undefined;
  const schedule = fitSchedule(sampler.plan(problem, unscheduled), sampling.paths, fixed);
  return { setup: { ...unscheduled, schedule }, pilot };
}

/** A study with its cores, and its grid if it can have one. */
export interface Groundwork {
  readonly study: Study;
  readonly survey: Survey;
  readonly grid: Grid | undefined;
  readonly steps: number;
}

/** A grid that had to find its own extent, and cannot tell the rate within a factor of 20, misleads more than it steers. */
function isAstray(grid: Grid, { reach }: Survey): boolean {
  const { value, error } = gridLimit(grid).rates[REACTANT];
  return !reach && !(error < Math.log(20) * value);
}

export function layGroundwork(study: Study, surveyed = surveyStudy(study)): Groundwork {
  const { seed, method, grid_nodes } = study.sampling;
  // Cores and the grid must not hang on where the search for a step begins, so that the step found repeats the run.
  const reference = new Problem(study, surveyed.continuum ? withStep(surveyed, surveyed.advised) : surveyed);
  if (method !== "auto") SAMPLERS[method].admit?.(reference.system);
  validate(reference);
  const unit = new Unit(new Random(seed, "cores"), true);
  // Shooting needs rho at the basin's own edge.
  const shoots = method !== "auto" && SAMPLERS[method].shoots;
  const cores = shoots ? surveyed.cores : findCores(reference, unit);
  const system = buildSystem(study, { ...reference.survey, cores });
  const grid = hasGrid(system) ? solveGrid(system, { ...reference.survey, cores }, grid_nodes) : undefined;
  const isKept = grid && (grid_nodes || shoots || !isAstray(grid, surveyed));
  return { study, survey: { ...surveyed, cores }, grid: isKept ? grid : undefined, steps: unit.sums.steps };
}

/** Where a network steers and there is no grid, a run that does without it gives the second opinion. */
function withOpinion({ problem, unaided }: Pilot, setup: Setup): Setup {
  const steered =
    setup.plans[REACTANT] && isLearned(setup.committors?.logChance[REACTANT]) && setup.method !== "direct";
  return steered && unaided ? crossChecked(problem, setup, unaided) : setup;
}

/** Runs the pilots, at shorter steps until one is short enough. Given `committors` steer in place of the grid's; learned ones, if they pass their tests. */
export function prepareTransition(groundwork: Groundwork, committors: Committors | null = null): Setup {
  let known = committors;
  const planAt = (survey: Survey): Planned => {
    const planned = plan({ ...groundwork, survey }, known);
    if (!groundwork.grid) known = planned.setup.committors;
    return planned;
  };
  const { planned, steps } = planAtShortStep(groundwork.survey, planAt, ({ pilot: { problem }, setup }) => [
    problem,
    stepTrial(problem, setup),
  ]);
  return withOpinion(planned.pilot, {
    ...planned.setup,
    steps: planned.setup.steps + groundwork.steps + steps,
  });
}

/** A study's committor beyond the grid, with the survey that it belongs to. */
export function learnCommittors(study: Study, surveyed: Survey): { survey: Survey; committors: Committors } {
  const { survey } = layGroundwork({ ...study, sampling: { ...study.sampling, method: "guided" } }, surveyed);
  const pilot = new Pilot(new Problem(study, survey), undefined, null);
  if (pilot.steer(REACTANT) && pilot.plan(REACTANT, false)) pilot.mapCommittor();
  const { committors } = pilot.steering;
  if (committors?.logCommittor) return { survey, committors };
  throw new InputError(
    "no committor could be learned",
    "Try another seed, or give an order_parameter that grows along the way.",
    { key: "sampling.seed" },
  );
}
