import type { Layout } from "../analysis/binning.ts";
import type { Committors } from "../committor/committor.ts";
import type { Note } from "../results/notes.ts";
import type { ReactantDensity, Result } from "../results/result.ts";
import type { Summary } from "../results/summary.ts";
import type { Survey } from "../survey/survey.ts";
import type { Schedule } from "./unit-sizes.ts";

/** What the work units of one round follow, as plain data. Each question adds its own part. */
export interface Plan {
  /** The question's name in the registry. */
  readonly question: string;
  readonly survey: Survey;
  readonly method: Summary["method"];
  /** Why `auto` chose the method, in words. */
  readonly reason: string | null;
  readonly layout: Layout;
  readonly schedule: Schedule;
  /** How often it was revised, and the number of units after which it will be again: Infinity once it is final. */
  readonly round: number;
  readonly until: number;
  /** The steps outside the units, which enter no result. */
  readonly steps: number;
  readonly warnings: readonly Note[];
  /** Warnings that mean that the answer may be wrong beyond its error bar. */
  readonly doubts: readonly Note[];
  /** For the maps that need no paths. */
  readonly committors?: Committors | null;
  readonly rho?: ReactantDensity;
  /** Of `method = "grid"`, which has no units: the whole result, and the precision that it was solved for. */
  readonly solution?: { readonly result: Result; readonly precision: number };
}

/** The rounds end after these numbers of units. Then the plan is final, so that shards can share it. */
export const ROUND_ENDS = [4, 16, 32, 48] as const;

export const FIRST_ROUND = { round: 0, until: ROUND_ENDS[0] };

/** The warning, if any, that a stated step is too coarse. */
export const stepWarnings = ({ dt, tooCoarseFor: limits, advised }: Survey): Note[] =>
  limits.length ? [{ code: "coarseStep", dt, limits, advised }] : [];

/** The parts of a plan that are not the very same as an earlier one's. Most are large, and need not be sent or stored again. */
export const changesFrom = (earlier: Plan, plan: Plan): Partial<Plan> =>
  Object.fromEntries(Object.entries(plan).filter(([key, value]) => value !== earlier[key as keyof Plan]));
