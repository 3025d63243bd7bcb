import { inWords } from "../../results/notes.ts";
import { basinRegion } from "../../survey/survey.ts";
import { planThroughTraps } from "../network/first-plan.ts";
import { type Question, shownOpinion } from "../question.ts";
import { explore } from "./explore.ts";
import { planTransition } from "./first-plan.ts";
import { transitionOnGrid } from "./on-grid.ts";
import { sampleTransition, type TransitionPlan } from "./plan.ts";
import { opinionsOf, reviewTransition, transitionQuantities } from "./quantities.ts";
import { replanTransition } from "./replan.ts";

/** The rate from the reactant to the target, and the paths that make it. */
export const transition: Question<TransitionPlan> = {
  ends: ({ landscape: { reactant, target } }) =>
    reactant && target ? { regions: [reactant, target].map(basinRegion) } : {},

  plan(study, ends) {
    const exploration = explore(study, ends);
    return planThroughTraps(exploration) ?? planTransition(exploration).plan;
  },

  onGrid: transitionOnGrid,
  sample: sampleTransition,
  replan: replanTransition,
  quantities: transitionQuantities,
  review: reviewTransition,

  summary({ plan, assessment: { gaps } }, ofPaths) {
    // The grid's rate is told also by a method that samples none.
    const [{ rate }, { second_opinion }] = [opinionsOf(plan), ofPaths];
    const summary = {
      ...ofPaths,
      second_opinion: second_opinion && { ...second_opinion, rate: shownOpinion(rate) },
    };
    if (!gaps.reverse_rate) return summary;
    const warning = inWords({ code: "withheldFlux", ...gaps.reverse_rate });
    return { ...summary, flux: null, reverse_rate: null, warnings: [...ofPaths.warnings, warning] };
  },
};
