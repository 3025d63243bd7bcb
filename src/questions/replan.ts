import { Statistics } from "../analysis/jackknife.ts";
import type { Ledger } from "../analysis/ledger.ts";
import { Random } from "../kernel/random.ts";
import { toDigits } from "../results/estimate.ts";
import { type Plan, ROUND_ENDS } from "../simulation/plan.ts";
import type { Problem } from "../simulation/problem.ts";
import { Unit } from "../simulation/work-unit.ts";
import { type Assessment, assess } from "./assess.ts";
import { questionOf } from "./registry.ts";
import { stepError } from "./repeats.ts";

/** Every plan is made for at least this precision, so that looser goals share their plans and their units. */
const USUAL = 0.009;
/** As shares of the precision: the step's error from which it is shortened, and the one that is then aimed at. */
const [TOLERATED, AIMED_AT] = [0.45, 0.2];
/** In standard errors: what a change at the longer step must exceed. */
const EVIDENCE = 3;
/** Below this share of the advised step, another cut would cost more than any run can pay. */
const SHORTEST = 0.005;

/**
 * The least that the step's error is, by the evidence. The last round cannot wait for more: it goes by the error bar
 * if the step rules that, and in a precise run by the most that the error may be.
 */
function errorToCut(
  problem: Problem,
  { measured, scatter }: Assessment,
  isLast: boolean,
  goal: number,
): number {
  const compared = Object.values(measured).flatMap((each) =>
    each?.coarse && each.quantity.isGoal && !each.quantity.stepError ? [[each.sampled, each.coarse]] : [],
  );
  const worst = (evidence: number): number =>
    Math.max(0, ...compared.map(([fine, coarse]) => stepError(problem, fine, coarse, evidence)));
  if (!isLast) return worst(EVIDENCE);
  const { dt, order } = problem.system;
  // The advised step is good for the usual precision, unless the evidence says otherwise.
  const expected = TOLERATED * USUAL * (dt / problem.survey.advised) ** order;
  const bound = goal < USUAL ? Math.min(expected, worst(-1)) : 0;
  const inErrorBar = worst(1);
  return Math.max(worst(EVIDENCE), bound, inErrorBar > 2 * scatter ? inErrorBar : 0);
}

/** A plan for a shorter step. Its sums begin anew, since they count in steps. */
function shortened(plan: Plan, factor: number, steps: number): Plan {
  const { survey, layout } = plan;
  const dt = toDigits(survey.dt * factor, 2);
  const [typicalSteps, binSteps] = [layout.typicalSteps, layout.binSteps].map((each) =>
    Math.ceil(each / factor),
  );
  return {
    ...plan,
    survey: { ...survey, dt, limitedBy: "the error that its first rounds found at a longer step" },
    layout: { ...layout, typicalSteps, binSteps },
    until: ROUND_ENDS[0],
    steps: plan.steps + steps,
  };
}

/** The plan for the next round: a pure function of the study, the last plan, and the sums so far. */
export function replan(problem: Problem, plan: Plan, ledger: Pick<Ledger, "batches">): Plan {
  const [question, statistics] = [questionOf(plan), new Statistics(ledger)];
  const { seed, precision = USUAL } = problem.study.sampling;
  const goal = Math.min(USUAL, precision);
  const assessment = assess(question, problem, plan, statistics, plan.until);
  const { scatter } = assessment;
  const until = ROUND_ENDS.find((end) => end > plan.until) ?? Infinity;
  const done = statistics.total("steps");
  const ahead = done * (Number.isFinite(scatter) ? Math.max(1, (scatter / goal) ** 2) : 1);
  const unit = new Unit(new Random(seed, "plan", plan.round), true);
  const revised = question.replan?.(problem, plan, statistics, { ahead, unit }) ?? plan;
  const next = { ...revised, round: plan.round + 1, until, steps: plan.steps + unit.sums.steps };

  // An error bar from the first few units is itself too rough to cut the step by, unless walkers blew up.
  const error = errorToCut(problem, assessment, until === Infinity, goal);
  const isClear = plan.until > ROUND_ENDS[0] ? error > TOLERATED * goal : error > 4 * USUAL;
  if (!isClear || plan.survey.dt < SHORTEST * plan.survey.advised) return next;
  const factor = error < 1 ? ((AIMED_AT * goal) / error) ** (1 / problem.system.order) : 0.4;
  return shortened(next, Math.max(0.1, factor), done);
}
