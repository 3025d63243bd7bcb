import type { Ledger } from "../../analysis/ledger.ts";
import type { Exit, NetworkPlan, StateNetwork } from "../../questions/network/plan.ts";
import type { Searching, SearchPlan } from "../../questions/search/plan.ts";
import type { TransitionPlan } from "../../questions/transition/plan.ts";
import type { Note } from "../../results/notes.ts";
import type { ExcursionPlan } from "../../simulation/steering.ts";
import type { Study } from "../../study/study.ts";
import type { Survey } from "../../survey/survey.ts";

/** Checkpoints of format 2, in today's terms. Their sums mean what today's do, so their set-up becomes a final plan. */

export interface SetupOfFormat2
  extends Pick<
      TransitionPlan,
      "method" | "reason" | "backward" | "reversal" | "layout" | "schedule" | "rho" | "steps"
    >,
    Pick<TransitionPlan, "cores" | "committors" | "remaining" | "gridLimit" | "crossCheck"> {
  readonly survey: Omit<Survey, "tooCoarseFor" | "sideWells" | "isOpen">;
  readonly plans: readonly (Omit<ExcursionPlan, "weight"> | null)[];
  readonly warnings: readonly string[];
  readonly doubts: readonly string[];
  readonly search?: Searching;
  readonly network?: Omit<StateNetwork, "exits" | "areTraps"> & {
    readonly exits: readonly (Omit<Exit, "plan"> & { readonly setup: SetupOfFormat2 })[];
  };
}

export const surveyOfFormat2 = (old: SetupOfFormat2["survey"]): Survey => ({
  ...old,
  tooCoarseFor: [],
  sideWells: [],
  isOpen: true,
});

function transitionOf({
  plans,
  survey,
  warnings,
  doubts,
  search: _,
  network: __,
  ...rest
}: SetupOfFormat2): TransitionPlan {
  const stored = (text: string): Note => ({ code: "stored", text });
  return {
    ...rest,
    ...{ question: "transition", round: 1, until: Infinity, guideNodes: 0 },
    survey: surveyOfFormat2(survey),
    excursions: plans.map((plan) => plan && { ...plan, weight: 1 }),
    warnings: warnings.map(stored),
    doubts: doubts.map(stored),
  };
}

export function planOfFormat2(study: Study, old: SetupOfFormat2): TransitionPlan | SearchPlan | NetworkPlan {
  const [{ search, network }, plan] = [old, transitionOf(old)];
  if (search) return { ...plan, question: "search", search };
  if (!network) return plan;
  const exits = network.exits.map(({ setup, ...exit }) => ({ ...exit, plan: transitionOf(setup) }));
  // The check of a network's first exit was no check of the whole.
  return {
    ...plan,
    question: "network",
    crossCheck: undefined,
    network: { ...network, exits, areTraps: !study.states },
  };
}

/** Each exit of a network had repeats of its own. */
export function ledgersOfFormat2(ledgers: readonly Ledger[]): void {
  for (const { sums } of ledgers.flatMap(({ batches }) => Object.values(batches))) {
    for (const name of Object.keys(sums)) {
      const renamed = name.replace(/^(exit \d+ )coarse /, "coarse $1");
      if (renamed === name) continue;
      [sums[renamed], sums["coarse size"]] = [sums[name], sums.size / 2];
      delete sums[name];
    }
  }
}
