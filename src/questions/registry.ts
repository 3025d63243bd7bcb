import type { Plan } from "../simulation/plan.ts";
import type { Study } from "../study/study.ts";
import type { Ends } from "../survey/survey.ts";
import { network } from "./network/question.ts";
import { precisionOf } from "./on-grid.ts";
import type { Question } from "./question.ts";
import { search } from "./search/question.ts";
import { transition } from "./transition/question.ts";

const QUESTIONS: Readonly<Record<string, Question>> = { search, network, transition };

export const questionOf = (plan: Plan): Question => QUESTIONS[plan.question];

/** The first question that takes a study, with its name and where its paths begin and end. */
export function askedBy(study: Study): { name: string; question: Question; ends: Ends } {
  for (const [name, question] of Object.entries(QUESTIONS)) {
    const ends = question.ends(study);
    if (ends) return { name, question, ends };
  }
  throw new Error("No question takes this study.");
}

/** Everything that comes before the first work unit. A pure function of the study. */
export function firstPlan(study: Study): Plan {
  const { name, question, ends } = askedBy(study);
  if (study.sampling.method !== "grid") return question.plan(study, ends);
  const { survey, window, result } = question.onGrid(study, ends);
  return {
    ...{ question: name, survey, method: "grid", reason: null, round: 0, until: Infinity, steps: 0 },
    layout: { window, typicalSteps: 1, binSteps: 1, stripWidth: 0, probes: [] },
    ...{ schedule: { first: 0, last: 0 }, warnings: [], doubts: [] },
    solution: { result, precision: precisionOf(study) },
  };
}

/** Whether a stored plan serves a study's goal. A grid's does not if it was solved for a looser one, or failed a tighter one. */
export function servesGoal({ solution }: Plan, study: Study): boolean {
  if (!solution || solution.precision === precisionOf(study)) return true;
  return solution.precision < precisionOf(study) && solution.result.summary.converged;
}
