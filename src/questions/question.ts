import type { Statistics, Totals } from "../analysis/jackknife.ts";
import type { Ledger } from "../analysis/ledger.ts";
import { pathDuration } from "../dynamics/system.ts";
import { widen } from "../results/estimate.ts";
import type { Disagreement, Note } from "../results/notes.ts";
import type { Result } from "../results/result.ts";
import type { Estimate, Summary } from "../results/summary.ts";
import type { Diagnosis } from "../samplers/sampler.ts";
import type { Plan } from "../simulation/plan.ts";
import type { Problem } from "../simulation/problem.ts";
import type { Unit, Work } from "../simulation/work-unit.ts";
import type { Goal, Study } from "../study/study.ts";
import type { Ends } from "../survey/survey.ts";
import type { Assessment } from "./assess.ts";
import type { Solution } from "./on-grid.ts";

/** One number that a question answers. */
export interface Quantity {
  /** Its place in summary.json. */
  readonly key: string;
  /** As messages name it. */
  readonly label: string;
  readonly estimate: (total: Totals) => number;
  /** Whether `precision` applies. */
  readonly isGoal: boolean;
  /** A sum with a mean of zero, on which it is regressed. */
  readonly control?: string;
  /** Relative errors that no scatter shows: noise that all units share, and what no sampling lessens. */
  readonly sharedError?: number;
  readonly systematicError?: number;
  /** Its relative error from the time step, if that is better told by those of other quantities. */
  readonly stepError?: (of: (key: string) => number) => number;
  readonly secondOpinion?: Opinion | null;
}

/** An answer that shares no assumption with the sampling. */
export interface Opinion extends Estimate {
  readonly source: Disagreement["source"];
  /** Whether it is evidence only where it lies above the sampled value, only below, or is just shown. */
  readonly onlyIf?: "above" | "below" | "never";
}

/** A grid's answer with some relative errors added. */
export function gridOpinion(estimate: Estimate | null | undefined, ...allowances: number[]): Opinion | null {
  return estimate ? { ...widen(estimate, ...allowances), source: "grid" } : null;
}

/** An opinion as results show it. Null if it says nothing at all. */
export const shownOpinion = (opinion: Opinion | null | undefined): Estimate | null =>
  opinion && opinion.error < opinion.value ? { value: opinion.value, error: opinion.error } : null;

/** What a question's own tests say. */
export interface Review extends Diagnosis {
  /** The Pareto shape of the heaviest tail, and whether that is too heavy. */
  readonly tailShape: number | null;
  readonly heavyTail: boolean;
  /** The relative error of a steady state that the walkers do not forget. */
  readonly startError?: number;
  /** What to say of the quantities on which the second opinion differs. Nothing, if they cast no doubt on the run. */
  objection(gaps: Readonly<Record<string, Disagreement>>): Note | undefined;
}

/** A run as it stands. */
export interface RunState<P extends Plan = Plan> {
  readonly problem: Problem;
  readonly plan: P;
  readonly ledger: Ledger;
  readonly assessment: Assessment;
}

/** What a study asks. Each question has weighted paths, from which the maps and a first summary are made alike. */
export interface Question<P extends Plan = Plan> {
  /** Where a study's paths begin and end. Null if it asks something else. */
  ends(study: Study): Ends | null;
  /** Explores the study, and runs round 0 for the first plan. It may turn out to be another question's. */
  plan(study: Study, ends: Ends): Plan;
  /** The whole answer of `method = "grid"`. */
  onGrid(study: Study, ends: Ends): Solution;
  /** One work unit. */
  sample(work: Work<P>): void;
  /** The plan for the next round. It may change anything but what the sums mean. */
  replan?(problem: Problem, plan: P, statistics: Statistics, budget: Budget): P;
  /** The first is the main answer. Every question has the mean time of its paths, as "path_time". */
  quantities(problem: Problem, plan: P, statistics: Statistics): Quantity[];
  review(problem: Problem, plan: P, statistics: Statistics): Review;
  /** These add its own answers to those that the paths give. */
  summary(state: RunState<P>, ofPaths: Summary): Summary;
  result?(state: RunState<P>, ofPaths: Result): Result;
}

/** What a revision of the plan may spend. */
export interface Budget {
  /** The work that the run is expected to do from here on, in plain steps. */
  readonly ahead: number;
  /** Takes the steps of any simulation. */
  readonly unit: Unit;
}

/** The mean time of the weighted paths whose sums begin with a prefix. */
export const sampledTime =
  ({ system }: Problem, { layout }: Plan, prefix = "") =>
  (total: Totals): number =>
    pathDuration(system, (layout.typicalSteps * total(`${prefix}length`)) / total(`${prefix}weight`));

/** The samples needed for a goal, at a relative variance of 1 each. */
export const samplesFor = ({ precision, paths = Infinity }: Goal): number =>
  Math.min(paths, precision ? precision ** -2 : Infinity);
