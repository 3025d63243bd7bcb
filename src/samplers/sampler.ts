import type { Statistics, Totals } from "../analysis/jackknife.ts";
import type { Reversal } from "../committor/committor.ts";
import type { System } from "../dynamics/system.ts";
import type { Note } from "../results/notes.ts";
import type { Summary } from "../results/summary.ts";
import type { Plan } from "../simulation/plan.ts";
import type { Problem } from "../simulation/problem.ts";
import type { Steering } from "../simulation/steering.ts";
import type { Schedule } from "../simulation/unit-sizes.ts";
import type { Work } from "../simulation/work-unit.ts";
import type { BackwardRule, SamplingMethod } from "../study/study.ts";

/** The plan of a transition, as far as its sampler reads it. */
export interface SamplerPlan extends Omit<Plan, "committors">, Steering {
  readonly method: SamplingMethod;
  readonly backward: BackwardRule;
  readonly reversal: Reversal | null;
}

/** The rates that a sampler gives, as functions of the totals. */
export type Rates = Partial<Record<"rate" | "reverse_rate" | "flux", (total: Totals) => number>>;

/** What a sampler's own tests say. */
export interface Diagnosis extends Partial<Pick<Summary, "chains" | "interfaces">> {
  /** Why the errors cannot be trusted yet. More sampling may clear it. */
  readonly unsettled?: Note;
  /** Why the answer may be wrong however long the run. */
  readonly doubts?: readonly Note[];
}

export interface Sampler {
  /** Whether it shoots backwards, in Markov chains. */
  readonly shoots?: true;
  /** Refuses at once the equations that it cannot sample. */
  admit?(system: System): void;
  /** The sizes of its units, and the paths that it counts per size. */
  schedule(problem: Problem, plan: Omit<SamplerPlan, "schedule">): Schedule & { readonly paths: number };
  /** Hands weighted reactive paths to the sink, and counts "paths" and its own sums. */
  sample(work: Work<SamplerPlan>): void;
  rates(problem: Problem, plan: SamplerPlan, statistics: Statistics): Rates;
  /** Relative errors that all units share, so that their scatter hides them. */
  sharedErrors?(
    plan: SamplerPlan,
    statistics: Statistics,
  ): { readonly rate?: number; readonly pathTime: number };
  diagnose?(problem: Problem, plan: SamplerPlan, statistics: Statistics): Diagnosis;
}
