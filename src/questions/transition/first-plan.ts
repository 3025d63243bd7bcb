import { mean } from "d3-array";
import { chooseLayout } from "../../analysis/binning.ts";
import { drawByWeight } from "../../analysis/path.ts";
import {
  type Committors,
  committorsOf,
  isLearned,
  type LogChance,
  logChanceAt,
  type Remaining,
  reversalOf,
  withChance,
} from "../../committor/committor.ts";
import { hasGrid } from "../../committor/grid/axes.ts";
import { solveGrid } from "../../committor/grid/extrapolate.ts";
import { buildSystem, REACTANT, TARGET } from "../../dynamics/system.ts";
import { InputError } from "../../errors.ts";
import { evaluator } from "../../expression/evaluate.ts";
import { toDigits } from "../../results/estimate.ts";
import type { Note } from "../../results/notes.ts";
import { SAMPLERS } from "../../samplers/registry.ts";
import { withCommittor } from "../../simulation/learning/learn.ts";
import { FIRST_ROUND } from "../../simulation/plan.ts";
import { type Problem, problemOf } from "../../simulation/problem.ts";
import { fitSchedule } from "../../simulation/unit-sizes.ts";
import type { Study } from "../../study/study.ts";
import { type Ends, LONGEST_PATH, type Survey, surveyStudy } from "../../survey/survey.ts";
import { samplesFor } from "../question.ts";
import { type Choice, chooseMethod, cycleOf } from "./choose-method.ts";
import { byForwardFlux } from "./cross-check.ts";
import { type Exploration, explore, fineGrid } from "./explore.ts";
import { attemptExcursions, type Draft, emptyDraft, unlessRefused, withGuide } from "./first-excursions.ts";
import type { TransitionPlan } from "./plan.ts";
import { withGridLimit } from "./replan.ts";
import { mapRho } from "./steady-density-map.ts";

/** Path times with a greater relative variance than this have a long tail. */
const LONG_TAIL = 6;
/** The mean steps in such a tail that can still be followed, and the cap on a path in units of that mean. */
const [LONGEST_TAIL, CAP] = [5e6, 20];

/** What the grid says of long paths: the relative variance of the path time, and how to sample a long tail. */
function longPaths({ grid, problem: { system } }: Exploration) {
  const none = {
    variance: 1,
    remaining: null as Remaining | null,
    longestPath: LONGEST_PATH,
    doubts: [] as Note[],
  };
  if (!grid) return none;
  const { logTime, mean, tail } = grid.remainingTime();
  const { pathTime } = grid.estimates();
  const [variance, steps] = [(2 * mean) / pathTime - 1, tail / system.dt];
  if (!(steps <= LONGEST_TAIL))
    return { ...none, doubts: variance > LONG_TAIL ? [{ code: "endlessPaths", steps } as const] : [] };
  const walkersPerLongPath = toDigits((tail / mean) * Math.sqrt(tail / pathTime));
  return {
    ...none,
    variance,
    remaining: variance > LONG_TAIL ? { logTime, pathTime: toDigits(pathTime), walkersPerLongPath } : null,
    longestPath: Math.max(LONGEST_PATH, Number((CAP * steps).toPrecision(1))),
  };
}

/** The chance to cross from the reactant's own edge, below which no path from the target turns back there. */
const DEEP_EDGE = 1e-3;

/** Whether the rate needs the way back, for its steady state or for paths that turn back short of the reactant's core. */
function needsWayBack(problem: Problem, { cores, committors, paths }: Choice): boolean {
  const chance = committors?.logChance[REACTANT];
  if (!chance || !cores[REACTANT].metastable) return true;
  const logQ = evaluator([logChanceAt(problem.system, chance)], problem.system.names);
  return !(
    Number(mean(paths, ({ path }) => Math.exp(logQ(problem.stateAt(path.frames, path.width))[0]))) < DEEP_EDGE
  );
}

/** Plans the way back. It gives the flux, and its excursions that turn back short of the reactant's core add to the rate. */
function withWayBack(
  exploration: Exploration,
  choice: Choice,
  givesFlux: boolean,
): Choice & { readonly warnings: Note[] } {
  const { problem, grid, basins } = exploration;
  const { absorbing, cores } = problem.survey;
  const isWanted = choice.method === "guided" || (choice.method === "ffs" && cores[REACTANT]);
  if (!isWanted || absorbing || choice.excursions[TARGET] || !(givesFlux || needsWayBack(problem, choice)))
    return { ...choice, warnings: [] };
  const planned = unlessRefused(() => attemptExcursions(exploration, choice, TARGET));
  if (planned) return { ...choice, ...planned, warnings: [] };
  const basin = basins[TARGET].name;
  return {
    ...choice,
    doubts: [...choice.doubts, ...(!grid && cores[REACTANT] ? [{ code: "noWayBack", basin } as const] : [])],
    warnings: choice.method === "guided" ? [{ code: "noFlux", basin }] : [],
  };
}

/** With the committor of the basins themselves, learned along the paths. */
export function withLearnedMap(exploration: Exploration, given: Draft): Draft {
  const draft = unlessRefused(() => withGuide(exploration, given, REACTANT));
  if (!draft?.committors || !isLearned(draft.committors.logChance[REACTANT])) return given;
  const { problem, unit } = exploration;
  return {
    ...given,
    committors: withCommittor(problem, unit, draft.committors, drawByWeight(given.paths, unit.random)),
  };
}

/** Runs round 0. A `guide` steers in place of the grid's own chance. An exit of a network gives no flux and no maps. */
export function planTransition(
  explored: Exploration,
  { guide, isExit }: { guide?: LogChance; isExit?: boolean } = {},
): Pick<Draft, "paths" | "rate"> & { readonly plan: TransitionPlan } {
  const { variance, remaining, longestPath, doubts } = longPaths(explored);
  const { study, survey: surveyed } = explored.problem;
  const survey = longestPath === surveyed.longestPath ? surveyed : { ...surveyed, longestPath };
  const exploration = { ...explored, problem: problemOf(study, survey) };
  const { problem, grid, unit } = exploration;
  const { sampling, analysis } = study;
  const committors = guide ? withChance(null, REACTANT, guide) : null;
  const first = { ...emptyDraft(exploration), committors, remaining, doubts };
  const chosen = withWayBack(
    exploration,
    chooseMethod(exploration, first, variance, guide ? "guided" : sampling.method),
    !isExit,
  );
  // Beyond a grid, a committor is not learned for its maps alone unless they are asked for.
  const isMapped =
    !grid && !isExit && (analysis.committor ?? isLearned(chosen.committors?.logChance[REACTANT]));
  const { unguided, paths, rate, ...choice } = {
    ...chosen,
    ...(isMapped && withLearnedMap(exploration, chosen)),
  };

  const sampler = SAMPLERS[choice.method];
  const reverses = sampler.shoots && sampling.backward === "reversed";
  const perPath = cycleOf(exploration).steps;
  const cost = { perPath, steps: perPath * samplesFor(sampling) };
  const isSlow = choice.method === "direct" && perPath > 1e5 && cost.steps > 5e10;
  const unscheduled = {
    ...choice,
    ...FIRST_ROUND,
    question: "transition",
    survey,
    backward: reverses && !grid ? ("odd" as const) : sampling.backward,
    reversal: reverses && grid ? reversalOf(grid, problem.system) : null,
    guideNodes:
      grid && !guide && !sampling.grid_nodes && choice.method === "guided" ? fineGrid(grid).nodes : 0,
    ...(!grid && { gridLimit: null }),
    layout: chooseLayout(study, survey, problem.system, drawByWeight(paths, unit.random)),
    rho: mapRho(problem, choice, unit),
    warnings: [
      ...exploration.warnings,
      ...choice.warnings,
      ...(isSlow ? [{ code: "slowRun", ...cost } as const] : []),
      ...(reverses && !grid ? [{ code: "oddRule" } as const] : []),
    ],
    doubts: [...exploration.doubts, ...choice.doubts],
    steps: 0,
  };
  const isFixed = sampler.shoots && sampling.chain_length !== undefined;
  const plan = {
    ...unscheduled,
    schedule: fitSchedule(sampler.schedule(problem, unscheduled), sampling.paths, isFixed),
  };
  const isSteered = choice.method !== "direct" && isLearned(choice.committors?.logChance[REACTANT]);
  const crossCheck =
    isSteered && unguided && plan.excursions[REACTANT]
      ? byForwardFlux(problem, unit, plan, unguided)
      : undefined;
  // Direct simulation needs no fine grid to begin with, so its second opinion can wait.
  const checked =
    grid && (choice.committors || grid.coarser?.coarser)
      ? withGridLimit(problem, plan, fineGrid(grid))
      : plan;
  return { plan: { ...checked, crossCheck, steps: unit.sums.steps }, paths, rate };
}

/** The grid's committors, or else learned ones, with the survey that they belong to. */
export function solveCommittors(study: Study, ends: Ends): { survey: Survey; committors: Committors } {
  if (ends.start)
    throw new InputError("a search has no committor", "Give a reactant in place of [search].", {
      key: "search",
    });
  const survey = surveyStudy(study, ends);
  const system = buildSystem(study, survey);
  if (hasGrid(system))
    return { survey, committors: committorsOf(solveGrid(system, survey, study.sampling.grid_nodes)) };
  const exploration = explore({ ...study, sampling: { ...study.sampling, method: "guided" } }, ends);
  const first = emptyDraft(exploration);
  const planned = attemptExcursions(exploration, first, REACTANT);
  const { committors } = planned ? withLearnedMap(exploration, planned) : first;
  if (committors?.logCommittor) return { survey: exploration.problem.survey, committors };
  throw new InputError(
    "no committor could be learned",
    "Try another seed, or give an order_parameter that grows along the way.",
    { key: "sampling.seed" },
  );
}
