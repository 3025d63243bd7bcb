import { chooseLayout } from "../../analysis/binning.ts";
import { hasGrid } from "../../committor/grid/axes.ts";
import { InputError } from "../../errors.ts";
import { Random } from "../../kernel/random.ts";
import { tidy } from "../../results/estimate.ts";
import { roughly, samplesFor } from "../../samplers/cost.ts";
import { validate } from "../../simulation/pilot/validate.ts";
import { Problem } from "../../simulation/problem.ts";
import { FAR } from "../../simulation/search/searchers.ts";
import { split } from "../../simulation/search/splitting.ts";
import { fitSchedule } from "../../simulation/unit-sizes.ts";
import { Unit } from "../../simulation/work-unit.ts";
import { refuseWholePaths } from "../../study/checks/question.ts";
import type { Study } from "../../study/study.ts";
import { requireLearnable } from "../../survey/learnable.ts";
import { type Survey, surveyStudy, withStep } from "../../survey/survey.ts";
import { firstDigit } from "../../survey/timestep.ts";
import { planAtShortStep, type Trial } from "../timestep-pilot.ts";
import { searchEstimates } from "./estimates.ts";
import { gridGuide, meanTimeOnGrid } from "./grids.ts";
import { type Learned, learnGuide } from "./learned-guide.ts";
import { type ChanceTrial, needsRenewal, searchUnaided, tryChance } from "./pilot.ts";
import type { ChancePlan, SearchSetup } from "./plan.ts";
import { sampleSearches } from "./sample.ts";

/** Unaided searches that may not end are followed as long as they take at most so many steps on average. */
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

const UNKNOWN_WAYS =
  "Walkers that were heated found the target by ways that the learned guide does not account for, so the chance may be too low. Compare with another seed.";

const NO_RHO = {
  x: new Float64Array(1),
  y: new Float64Array(1),
  density: new Float64Array(1),
  quadrants: [],
};

const limitsOf = ({ search }: Study, deadline: number | null) => ({
  limit: deadline ?? ATTEMPT_LIMIT / (search?.reset_rate ?? 0),
  oneAttempt: deadline === null,
});

/** By deadline, or null for a single attempt. */
type Guides = (deadline: number | null) => Learned;

const costOf = (trial: ChanceTrial | null, perStep: number): number =>
  trial ? perStep * trial.steps * Math.max(LEAST_EFFORT, trial.variance) : Infinity;

const needsGuide = ({ sampling }: Study, unaided: ChanceTrial | null): boolean =>
  sampling.method === "auto"
    ? costOf(unaided, 1) * samplesFor(sampling) > GUIDING
    : sampling.method !== "direct";

/** The survey with a step that is short enough for a guide to a chance of exp(level) by the horizon. */
function hasty({ search }: Study, survey: Survey, level: number): Survey {
  const longest = (search?.horizon ?? Infinity) / (STEPS_PER_E_FOLD * Math.abs(level));
  return survey.continuum && survey.dt > longest
    ? { ...withStep(survey, firstDigit(longest)), limitedBy: "the haste to be in time" }
    : survey;
}

/** A network learns from walkers, and so needs their step short enough already. Splitting at a longer one tells how short. */
function learnedGuide(problem: Problem, unit: Unit, deadline: number | null): Learned {
  const { study, survey, system } = problem;
  requireLearnable(system);
  const limits = limitsOf(study, deadline);
  if (!survey.continuum || deadline !== study.search?.horizon) return learnGuide(problem, unit, limits);
  const rough = new Problem(study, hasty(study, survey, RAREST));
  const chance = split(rough, unit, limits)?.chance ?? Math.exp(RAREST);
  return learnGuide(new Problem(study, hasty(study, survey, Math.log(chance))), unit, limits);
}

/** Each is solved once, since it serves any step. */
function guidesOf(problem: Problem, unit: Unit): Guides {
  return (deadline) =>
    problem.once(`guide ${deadline}`, () => {
      const unaided = tryChance(
        problem,
        unit,
        { ...limitsOf(problem.study, deadline), guide: null },
        TRIAL / 4,
      );
      if (hasGrid(problem.system)) return gridGuide(problem, unaided?.paths ?? [], deadline);
      return needsGuide(problem.study, unaided)
        ? learnedGuide(problem, unit, deadline)
        : { guide: null, onGrid: null };
    });
}

/** Plans a chance, unaided if that is cheap and guided if not. Also gives its cost and its paths for one size. */
function planChance(problem: Problem, unit: Unit, deadline: number | null, guideTo: Guides) {
  const { sampling, search } = problem.study;
  const limits = limitsOf(problem.study, deadline);
  const unaided = tryChance(
    problem,
    unit,
    { ...limits, guide: null },
    sampling.method === "direct" ? 10 * TRIAL : TRIAL / 4,
  );
  const { guide, onGrid, bySplitting, fault } = guideTo(deadline);
  const guided =
    guide && needsGuide(problem.study, unaided)
      ? tryChance(problem, unit, { ...limits, guide }, 5 * TRIAL)
      : null;
  const guides =
    guided !== null && (sampling.method === "guided" || costOf(guided, GUIDED_STEP) < costOf(unaided, 1));
  const trial = guides ? guided : unaided;
  if (!trial)
    throw new InputError(
      `no search of the pilot found the target${deadline ? ` by t = ${tidy(deadline)}` : ""}`,
      sampling.method === "direct"
        ? 'Use method = "auto", which guides the searches.'
        : `Check that it can be reached at all, past any walls and at the particle's speed. Or ${hasGrid(problem.system) ? "raise grid_nodes" : "try another seed"}.`,
      { key: search?.horizon ? "search.horizon" : "landscape.target" },
    );
  const effort = tidy(Math.max(LEAST_EFFORT, trial.variance));
  const plan: ChancePlan = {
    ...limits,
    guide: guides ? guide : null,
    effort,
    scale: tidy(trial.arrivals / trial.chance),
    onGrid,
    ...(guides && bySplitting && { bySplitting }),
  };
  return {
    plan,
    cost: costOf(trial, guides ? GUIDED_STEP : 1),
    arrivals: effort * trial.arrivals,
    paths: trial.paths,
    doubts: guides && fault ? [UNKNOWN_WAYS] : [],
  };
}

/** The set-up at one time step, and the way to complete it with the grid's mean times. */
function plan(problem: Problem, guideTo: Guides): { setup: SearchSetup; complete: () => SearchSetup } {
  const { study, survey, system } = problem;
  const { sampling, search } = study;
  const unit = new Unit(new Random(sampling.seed, "pilot"), true);
  const rounds = searchUnaided(problem, unit);
  const last = rounds[rounds.length - 1];
  const renewal = needsRenewal(study, last) ? planChance(problem, unit, null, guideTo) : null;
  const ends = last.found === 1 || renewal !== null;
  const spreads = last.distance >= 1.4 * (rounds.at(-2)?.distance ?? Infinity) || last.distance >= FAR;
  const endless = ends ? null : spreads && !search?.reset_rate ? "unbounded" : "rare";
  const affordable = rounds.findLast(({ mean }) => mean <= AFFORDABLE) ?? rounds[0];
  const round = ends ? last : affordable.found < FEW ? rounds[0] : affordable;
  const cutoff = tidy((ends ? 16 : 1) * round.cutoff * system.dt, 1);
  const horizon = search?.horizon ?? (endless && round.found < FEW ? cutoff : null);
  const deadline = horizon ? planChance(problem, unit, horizon, guideTo) : null;

  if (renewal && !deadline)
    refuseWholePaths(
      study,
      "searches that reset so often are sampled attempt by attempt",
      'Use method = "direct".',
    );

  const variance = ends ? round.variance : deadline ? 0 : (1 - round.found) / round.found;
  const effort = renewal ? 0 : tidy(Math.max(LEAST_EFFORT, variance));
  const shown = deadline ?? renewal ?? { paths: round.paths, arrivals: effort * round.found };
  // Without a mean there is no end to how far paths go, so the maps hold the shorter half.
  const byLength = shown.paths.toSorted((a, b) => a.steps - b.steps);
  const layout = chooseLayout(
    study,
    survey,
    system,
    endless && !deadline ? byLength.slice(0, (byLength.length + 1) >> 1) : byLength,
  );
  const cost = effort * round.mean + (deadline?.cost ?? 0) + (renewal?.cost ?? 0);
  const first = Math.min(256, Math.max(64, 3e6 / cost));
  const isGuided = Boolean(deadline?.plan.guide ?? renewal?.plan.guide);
  if (sampling.method === "guided" && !isGuided)
    throw new InputError(
      "there is nothing to guide here",
      'Guides serve a horizon, or a search that resets far more often than it ends. Use method = "auto".',
      { key: "sampling.method" },
    );
  const setup: SearchSetup = {
    survey,
    method: isGuided ? "guided" : "direct",
    reason:
      sampling.method !== "auto"
        ? null
        : isGuided
          ? `Unaided searches seldom find the target ${deadline?.plan.guide ? "in time" : "before a reset"}.`
          : `Unaided searches need about ${roughly(cost * samplesFor(sampling))} steps.`,
    cores: [],
    committors: null,
    remaining: null,
    plans: [],
    backward: sampling.backward,
    reversal: null,
    gridLimit: null,
    layout,
    schedule: fitSchedule(
      { first, last: Math.max(first, Math.min(2e4, 5e7 / cost)), paths: shown.arrivals },
      sampling.paths,
    ),
    rho: NO_RHO,
    steps: unit.sums.steps,
    warnings: survey.warnings,
    doubts: [...new Set([deadline, renewal].flatMap((chance) => chance?.doubts ?? []))],
    search: {
      effort,
      cutoff,
      typicalSteps: Math.ceil(round.mean),
      endless,
      deadline: deadline?.plan ?? null,
      renewal: renewal?.plan ?? null,
      onGrid: null,
      meanTime: null,
    },
  };
  const complete = (): SearchSetup => {
    if (!hasGrid(system) || endless === "unbounded") return setup;
    const paths = [...last.paths, ...(renewal?.paths ?? [])];
    return {
      ...setup,
      search: { ...setup.search, ...meanTimeOnGrid(problem, paths, last.found < 1, layout.window) },
    };
  };
  return { setup, complete };
}

const trialOf = (setup: SearchSetup): Trial => ({
  setup,
  sample: sampleSearches,
  precision: 0.008,
  estimates(problem, statistics) {
    const { mean, found } = searchEstimates(problem, setup, statistics);
    return [mean, mean && !setup.search.deadline ? null : found];
  },
});

/** Runs the pilots, at shorter steps until one is short enough. */
export function prepareSearch(study: Study): SearchSetup {
  let survey = surveyStudy(study);
  // Guides must not hang on where the search for a step begins, so that the step found repeats the run.
  const reference = new Problem(study, survey.continuum ? withStep(survey, survey.advised) : survey);
  validate(reference);
  const guideTo = guidesOf(reference, new Unit(new Random(study.sampling.seed, "guides"), true));
  const horizon = study.search?.horizon;
  if (horizon) survey = hasty(study, survey, guideTo(horizon).guide?.level ?? 0);
  const planAt = (surveyed: Survey) => {
    const problem = new Problem(study, surveyed);
    return { problem, ...plan(problem, guideTo) };
  };
  const { planned, steps } = planAtShortStep(survey, planAt, ({ problem, setup }) => [
    problem,
    trialOf(setup),
  ]);
  return { ...planned.complete(), steps: planned.setup.steps + steps };
}
