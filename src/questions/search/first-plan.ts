import { chooseLayout } from "../../analysis/binning.ts";
import { hasGrid } from "../../committor/grid/axes.ts";
import { InputError } from "../../errors.ts";
import { Random } from "../../kernel/random.ts";
import { toDigits } from "../../results/estimate.ts";
import { roughly } from "../../results/notes.ts";
import { FIRST_ROUND, stepWarnings } from "../../simulation/plan.ts";
import { type Problem, problemOf } from "../../simulation/problem.ts";
import { requireSinglePrecision } from "../../simulation/single-precision.ts";
import { fitSchedule } from "../../simulation/unit-sizes.ts";
import { Unit } from "../../simulation/work-unit.ts";
import { refuseWholePaths } from "../../study/checks/question.ts";
import type { Study } from "../../study/study.ts";
import { requireLearnable } from "../../survey/learnable.ts";
import { type Ends, surveyStudy } from "../../survey/survey.ts";
import { firstDigit } from "../../survey/timestep.ts";
import { samplesFor } from "../question.ts";
import {
  type ChanceTrial,
  findTrap,
  hasLongTail,
  needsRenewal,
  searchPlainly,
  tryChance,
} from "./first-searches.ts";
import { gridGuide, meanTimeOnGrid } from "./grids.ts";
import { type Learned, learnGuide } from "./learned-guide.ts";
import { type ChancePlan, MOST_MAPPED, type SearchPlan } from "./plan.ts";
import { split } from "./walkers/splitting.ts";

/** Plain searches that may not end are followed as long as they take at most so many steps on average. */
const AFFORDABLE = 5e4;
/** If fewer of them find the target, those that do are guided. */
const FEW = 0.03;
/** Searches that have no goal of their own, and only draw the survival curve, get this effort. */
const LEAST_EFFORT = 0.1;
/** In plain steps: a guide's set-up, a guided step, and the budget of a trial. */
const [GUIDING, GUIDED_STEP, TRIAL] = [2e8, 4, 2e7];
/** A single attempt is given so many mean times between resets, beyond those that its small chance can pay for. */
const ATTEMPT_LIMIT = 1000;
/** A guided step should be shifted by well under its noise, which takes so many steps for each e-fold of the chance. */
const STEPS_PER_E_FOLD = 7;
/** ln of a chance that is assumed until a better one is known. */
const RAREST = -30;

const limitsOf = ({ search }: Study, deadline: number | null) => ({
  limit: deadline ?? ATTEMPT_LIMIT / (search?.reset_rate ?? 0),
  oneAttempt: deadline === null,
});

const costOf = (trial: ChanceTrial | null, perStep: number): number =>
  trial ? perStep * trial.steps * Math.max(LEAST_EFFORT, trial.variance) : Infinity;

const needsGuide = ({ sampling }: Study, plain: ChanceTrial | null): boolean =>
  sampling.method === "auto"
    ? costOf(plain, 1) * samplesFor(sampling) > GUIDING
    : sampling.method !== "direct";

/** The problem at a step that is short enough for a guide to a chance of exp(level) by the horizon. */
function shortEnoughFor(problem: Problem, level: number): Problem {
  const { study, survey } = problem;
  const longest = (study.search?.horizon ?? Infinity) / (STEPS_PER_E_FOLD * Math.abs(level));
  if (!survey.continuum || survey.dt <= longest) return problem;
  return problemOf(study, { ...survey, dt: firstDigit(longest), limitedBy: "the haste to be in time" });
}

/** A network learns from walkers, and so needs their step short enough already. Splitting at a longer one tells how short. */
function learnedGuide(problem: Problem, unit: Unit, deadline: number | null): Learned {
  requireLearnable(problem.system, problem.study);
  const limits = limitsOf(problem.study, deadline);
  if (!problem.system.continuum || deadline !== problem.study.search?.horizon)
    return learnGuide(problem, unit, limits);
  const chance = split(shortEnoughFor(problem, RAREST), unit, limits)?.chance ?? Math.exp(RAREST);
  return learnGuide(shortEnoughFor(problem, Math.log(chance)), unit, limits);
}

/** A trial of plain searches for a chance, and a guide to it if there is a grid or one is needed. Both serve any step. */
function findGuide(problem: Problem, unit: Unit, deadline: number | null) {
  const { study, system } = problem;
  const budget = study.sampling.method === "direct" ? 10 * TRIAL : TRIAL / 4;
  const plain = tryChance(problem, unit, { ...limitsOf(study, deadline), guide: null }, budget);
  const none: Learned = { guide: null, onGrid: null };
  if (hasGrid(system)) return { ...none, plain, ...gridGuide(problem, plain?.paths ?? [], deadline) };
  return { plain, ...(needsGuide(study, plain) ? learnedGuide(problem, unit, deadline) : none) };
}

/** Plans a chance, by plain searches if that is cheap and by guided ones if not. Also gives its cost and its paths for one size. */
function planChance(
  problem: Problem,
  unit: Unit,
  deadline: number | null,
  found = findGuide(problem, unit, deadline),
) {
  const { sampling, search } = problem.study;
  const limits = limitsOf(problem.study, deadline);
  const { plain, guide, onGrid, bySplitting, fault } = found;
  const guided =
    guide && needsGuide(problem.study, plain)
      ? tryChance(problem, unit, { ...limits, guide }, 5 * TRIAL)
      : null;
  const guides =
    guided !== null && (sampling.method === "guided" || costOf(guided, GUIDED_STEP) < costOf(plain, 1));
  const trial = guides ? guided : plain;
  if (!trial)
    throw new InputError(
      `no search of the first round found the target${deadline ? ` by t = ${toDigits(deadline)}` : ""}`,
      sampling.method === "direct"
        ? 'Use method = "auto", which guides the searches.'
        : `Check that it can be reached at all, past any walls and at the particle's speed. Or ${hasGrid(problem.system) ? "raise grid_nodes" : "try another seed"}.`,
      { key: search?.horizon ? "search.horizon" : "landscape.target" },
    );
  const effort = toDigits(Math.max(LEAST_EFFORT, trial.variance));
  const plan: ChancePlan = {
    ...limits,
    guide: guides ? guide : null,
    effort,
    scale: toDigits(trial.arrivals / trial.chance),
    onGrid,
    ...(guides && bySplitting && { bySplitting }),
  };
  return {
    plan,
    cost: costOf(trial, guides ? GUIDED_STEP : 1),
    arrivals: effort * trial.arrivals,
    paths: trial.paths,
    missesWays: guides && Boolean(fault),
  };
}

/** Surveys a search, and runs round 0. */
export function planSearch(study: Study, ends: Ends): SearchPlan {
  const { sampling, search } = study;
  const surveyed = problemOf(study, surveyStudy(study, ends));
  requireSinglePrecision(surveyed);
  const unit = new Unit(new Random(sampling.seed, "round 0"), true);
  const inTime = search?.horizon ? findGuide(surveyed, unit, search.horizon) : undefined;
  const problem = shortEnoughFor(surveyed, inTime?.guide?.level ?? 0);
  const { survey, system } = problem;
  const rounds = searchPlainly(problem, unit);
  const last = rounds[rounds.length - 1];
  const renewal = needsRenewal(study, last) ? planChance(problem, unit, null) : null;
  const trap = findTrap(problem, unit, last);
  const allEnd = (last.found === 1 && !trap) || renewal !== null;
  const isUnbounded = survey.isOpen && !search?.reset_rate && last.found < 1 && hasLongTail(rounds);
  const endless = allEnd ? null : isUnbounded ? "unbounded" : "rare";
  const affordable = rounds.findLast(({ steps }) => steps <= AFFORDABLE) ?? rounds[0];
  const round = allEnd ? last : affordable.found < FEW ? rounds[0] : affordable;
  const cutoff = toDigits((allEnd ? 16 : 1) * round.cutoff * system.dt, 1);
  const horizon = search?.horizon ?? (endless && round.found < FEW ? cutoff : null);
  const deadline = horizon ? planChance(problem, unit, horizon, inTime) : null;

  if (renewal && !deadline)
    refuseWholePaths(
      study,
      "searches that reset so often are sampled attempt by attempt",
      'Use method = "direct".',
    );

  const variance = allEnd ? round.variance : deadline ? 0 : (1 - round.found) / round.found;
  const effort = renewal ? 0 : toDigits(Math.max(LEAST_EFFORT, variance));
  const shown = deadline ??
    renewal ?? { paths: round.paths, arrivals: Math.min(effort, MOST_MAPPED) * round.arrivals };
  // Without a mean there is no end to how far paths go, so the maps hold the shorter half.
  const byLength = shown.paths.toSorted((a, b) => a.steps - b.steps);
  const layout = chooseLayout(
    study,
    survey,
    system,
    endless && !deadline ? byLength.slice(0, (byLength.length + 1) >> 1) : byLength,
  );
  const cost = effort * round.steps + (deadline?.cost ?? 0) + (renewal?.cost ?? 0);
  const first = Math.min(256, Math.max(64, 3e6 / cost));
  const isGuided = Boolean(deadline?.plan.guide ?? renewal?.plan.guide);
  if (sampling.method === "guided" && !isGuided)
    throw new InputError(
      "there is nothing to guide here",
      'Guides serve a horizon, or a search that resets far more often than it ends. Use method = "auto".',
      { key: "sampling.method" },
    );
  const paths = [...last.paths, ...(renewal?.paths ?? [])];
  const isSolved = hasGrid(system) && endless !== "unbounded";
  return {
    ...FIRST_ROUND,
    question: "search",
    survey,
    method: isGuided ? "guided" : "direct",
    reason:
      sampling.method !== "auto"
        ? null
        : isGuided
          ? `Plain searches seldom find the target ${deadline?.plan.guide ? "in time" : "before a reset"}.`
          : `Plain searches need about ${roughly(cost * samplesFor(sampling))} steps.`,
    layout,
    schedule: fitSchedule(
      { first, last: Math.max(first, Math.min(2e4, 5e7 / cost)), paths: shown.arrivals },
      sampling.paths,
    ),
    steps: unit.sums.steps,
    warnings: stepWarnings(survey),
    doubts: deadline?.missesWays || renewal?.missesWays ? [{ code: "missedWay" }] : [],
    search: {
      effort,
      cutoff,
      typicalSteps: Math.ceil(round.mean),
      splits: allEnd ? round.splits : [],
      endless,
      trap,
      deadline: deadline?.plan ?? null,
      renewal: renewal?.plan ?? null,
      ...(isSolved
        ? meanTimeOnGrid(problem, paths, last.found < 1, layout.window)
        : { onGrid: null, meanTime: null }),
    },
  };
}
