import { greatest } from "d3-array";
import type { Statistics } from "../analysis/jackknife.ts";
import { memoize } from "../memoize.ts";
import { CLEAR } from "../results/agreement.ts";
import { widen } from "../results/estimate.ts";
import type { Disagreement, Note } from "../results/notes.ts";
import type { Estimate } from "../results/summary.ts";
import type { Plan } from "../simulation/plan.ts";
import type { Problem } from "../simulation/problem.ts";
import { FEWEST_UNITS, grownAfter } from "../simulation/unit-sizes.ts";
import type { Goal } from "../study/study.ts";
import type { Quantity, Question, Review } from "./question.ts";
import { coarsened, PREFIX, stepError } from "./repeats.ts";

/** A quantity with all its errors. */
export interface Measured extends Estimate {
  readonly quantity: Quantity;
  /** The same with only the error that more sampling lessens; and that of the repeats at a longer step. */
  readonly sampled: Estimate;
  readonly coarse: Estimate | undefined;
  /** Relative. */
  readonly stepError: number;
}

/** Where a run stands. */
export interface Assessment {
  readonly statistics: Statistics;
  /** By key, the main answer first. */
  readonly measured: Readonly<Record<string, Measured | undefined>>;
  readonly review: Review;
  /** By key: where the second opinion differs. And what is said of that, if it casts doubt on the run. */
  readonly gaps: Readonly<Record<string, Disagreement>>;
  readonly objection: Note | undefined;
  readonly paths: number;
  readonly steps: number;
  /** The greatest relative error among the goals; and the same of what more sampling can lessen. */
  readonly precision: number;
  readonly scatter: number;
  /** Whether no round is left that could shorten the step. */
  readonly isPlanFinal: boolean;
  /** Whether the error bars can be trusted. */
  readonly sound: boolean;
  /** Whether they still cannot, after so much sampling that more will not help. */
  readonly stuck: boolean;
}

export const plain = ({ value, error }: Estimate): Estimate => ({ value, error });

function sampledOf(statistics: Statistics, { estimate, control, sharedError = 0 }: Quantity): Estimate {
  return widen(
    control ? statistics.controlled(estimate, control) : statistics.estimate(estimate),
    sharedError,
  );
}

/** Each of some quantities, which are also asked of the repeats at the longer step. */
export function measure(
  problem: Problem,
  statistics: Statistics,
  quantities: (problem: Problem, statistics: Statistics) => Quantity[],
): Measured[] {
  const repeats = statistics.within(PREFIX);
  const repeated = problem.system.continuum ? quantities(coarsened(problem), repeats) : [];
  const found = quantities(problem, statistics).map((quantity) => {
    const twin = repeated.find(({ key }) => key === quantity.key);
    const [sampled, coarse] = [sampledOf(statistics, quantity), twin && sampledOf(repeats, twin)];
    // What is hardly ever seen says nothing of the step.
    const tells = coarse && (quantity.isGoal || sampled.error < 0.3 * sampled.value);
    return { quantity, sampled, coarse, stepError: tells ? stepError(problem, sampled, coarse) : 0 };
  });
  const ownError = (key: string): number =>
    found.find(({ quantity }) => quantity.key === key)?.stepError ?? 0;
  return found.map((own) => {
    const error = own.quantity.stepError?.(ownError) ?? own.stepError;
    return { ...own, ...widen(own.sampled, error, own.quantity.systematicError ?? 0), stepError: error };
  });
}

function gapOf({
  value,
  error,
  quantity: { label, secondOpinion: other },
}: Measured): Disagreement | undefined {
  if (!other || !(other.error < other.value)) return undefined;
  const gap = Math.log(other.value / value) / Math.hypot(error / value, other.error / other.value);
  const evidence = other.onlyIf ? gap * { above: 1, below: -1, never: 0 }[other.onlyIf] : Math.abs(gap);
  return evidence > CLEAR ? { label, sampled: { value, error }, other, source: other.source } : undefined;
}

const worstOf = (estimates: readonly Estimate[]): number =>
  Math.max(...estimates.map(({ value, error }) => (value > 0 ? error / value : Infinity)));

/**
 * The jackknife, the step's error and the second opinion, for any question. `units` is how far down the list of
 * units the sums reach, which for a shard is further than they count.
 */
export function assess(
  question: Question,
  problem: Problem,
  plan: Plan,
  statistics: Statistics,
  units: number,
): Assessment {
  const measured = measure(problem, statistics, (own, sums) => question.quantities(own, plan, sums));
  const goals = measured.filter(({ quantity }) => quantity.isGoal);
  // The tests are dear, and say nothing before there are enough units.
  const reviewed = memoize((sums: Statistics) => question.review(problem, plan, sums));
  const early = units < FEWEST_UNITS;
  const gaps = Object.fromEntries(
    measured.flatMap((each) => {
      const gap = gapOf(each);
      return gap ? [[each.quantity.key, gap]] : [];
    }),
  );
  const grown = units - grownAfter(plan.schedule);
  return {
    statistics,
    measured: Object.fromEntries(measured.map((each) => [each.quantity.key, each])),
    get review() {
      return reviewed(statistics);
    },
    gaps,
    objection: Object.keys(gaps).length ? reviewed(statistics).objection(gaps) : undefined,
    paths: statistics.total("paths"),
    steps: plan.steps + statistics.total("steps"),
    precision: worstOf(goals),
    scatter: worstOf(goals.map(({ sampled }) => sampled)),
    isPlanFinal: plan.until === Infinity,
    get sound() {
      return !early && !reviewed(statistics).unsettled;
    },
    get stuck() {
      if (early || grown < -24) return false;
      const { unsettled, chains } = reviewed(statistics);
      return unsettled !== undefined && (grown >= 24 || (chains ? (chains.r_hat ?? Infinity) > 1.6 : false));
    },
  };
}

/** Whether to stop here. Against a second opinion, or an error that is not scatter, a run goes on to half its precision. */
export function isFinished(assessment: Assessment, goal: Goal): boolean {
  const { paths, precision, scatter, objection } = assessment;
  if (goal.paths !== undefined && paths >= goal.paths) return true;
  if (goal.precision === undefined) return false;
  const isPrecise =
    (precision <= goal.precision && !objection) || (scatter <= goal.precision / 2 && assessment.isPlanFinal);
  return (isPrecise && assessment.sound) || assessment.stuck;
}

/** What to tell someone who is waiting. */
export interface Progress {
  /** About how much of the work is done, from 0 to 1. */
  readonly fraction: number;
  /** The relative error so far; Infinity until there is one. */
  readonly precision: number;
  readonly paths: number;
  readonly steps: number;
  /** What keeps the run going, if that is not plain from the precision. */
  readonly waitingFor?: string;
}

function awaited(assessment: Assessment, goal: Goal, units: number): string | undefined {
  const { measured, precision, scatter, objection } = assessment;
  if (goal.precision === undefined || units < 4) return undefined;
  const goals = Object.values(measured).flatMap((each) => (each?.quantity.isGoal ? each : []));
  if (scatter > goal.precision)
    return `the ${greatest(goals, ({ value, error }) => (value > 0 ? error / value : Infinity))?.quantity.label}`;
  if (units < FEWEST_UNITS) return `${FEWEST_UNITS} independent repeats`;
  if (!assessment.sound) return assessment.review.chains ? "the chains to mix" : "the weights to even out";
  if (objection) return "the second opinion to agree";
  return precision > goal.precision ? "room for the error that is not scatter" : undefined;
}

export function progressOf(assessment: Assessment, goal: Goal, units: number): Progress {
  const { paths, steps, precision, sound } = assessment;
  const byPaths = goal.paths ? paths / goal.paths : 0;
  // R-hat - 1 falls as one over the chains' length.
  const chains = sound || units < FEWEST_UNITS ? null : assessment.review.chains;
  const mixing = chains ? 0.1 / Math.max(0.1, (chains.r_hat ?? Infinity) - 1) : 1;
  const known = units >= 4 ? precision : Infinity;
  const byPrecision = Math.min(((goal.precision ?? 0) / known) ** 2, (units / FEWEST_UNITS) ** 1.5, mixing);
  return {
    fraction: Math.min(1, Math.max(byPaths, byPrecision || 0)),
    precision: known,
    paths,
    steps,
    waitingFor: awaited(assessment, goal, units),
  };
}
