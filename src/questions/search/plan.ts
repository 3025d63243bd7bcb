import type { Point } from "../../geometry/box.ts";
import type { MeanTimeMaps } from "../../results/result.ts";
import type { Estimate } from "../../results/summary.ts";
import type { Plan } from "../../simulation/plan.ts";
import type { Guide } from "./walkers/searchers.ts";

/** How a chance to find the target is sampled. Times are in the study's units, so that a plan serves any step. */
export interface ChancePlan {
  /** The deadline. For a single attempt it is so late that a reset comes first. */
  readonly limit: number;
  readonly oneAttempt: boolean;
  readonly guide: Guide | null;
  /** Starts per size of a unit: about the relative variance of one. */
  readonly effort: number;
  /** Multiplies weights, to bring them near 1. */
  readonly scale: number;
  /** The grid's own answer. */
  readonly onGrid: Estimate | null;
  /** Its stand-in where the guide is learned: what splitting found without it. */
  readonly bySplitting?: Estimate;
}

export interface Searching {
  /** Plain searches per size of a unit, and the time at which they are given up. None if `renewal` stands for them. */
  readonly effort: number;
  readonly cutoff: number;
  /** The times at which they are split in two. */
  readonly splits?: readonly number[];
  /** The unit in which their lengths are summed. */
  readonly typicalSteps: number;
  /** Why round 0 expects no mean. */
  readonly endless: "unbounded" | "rare" | null;
  /** A well that may hold them for too long. */
  readonly trap?: Point;
  /** The chance by the horizon or, without one, by a cutoff at which hardly any plain search has ended. */
  readonly deadline: ChancePlan | null;
  /** The chance p of one attempt between resets, if it is small. The mean search time is (1 - p) / (p rate). */
  readonly renewal: ChancePlan | null;
  /** The grid's mean search time from the start, and from everywhere. */
  readonly onGrid: Estimate | null;
  readonly meanTime: MeanTimeMaps | null;
}

export interface SearchPlan extends Plan {
  readonly search: Searching;
}

/** The sums of each kind of search begin with its name. */
export const PREFIXES = { plain: "search ", deadline: "deadline ", renewal: "renewal " } as const;

/** Which kind gives the paths for the maps. */
export const shownKind = ({
  deadline,
  renewal,
}: Pick<Searching, "deadline" | "renewal">): keyof typeof PREFIXES =>
  deadline ? "deadline" : renewal ? "renewal" : "plain";

/** The plain searches per size that are mapped. A long tail needs many more for the mean, and to map those would take most of the time. */
export const MOST_MAPPED = 8;
