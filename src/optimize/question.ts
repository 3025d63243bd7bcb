import { estimateOf } from "../results/quantities.ts";
import type { Estimate, Summary } from "../results/summary.ts";
import type { Method } from "../study/study.ts";
import type { Bounds, Values } from "./space.ts";

/** What an optimization is asked, and what it is told of each run. */

interface Objective {
  /** That of its quantity. */
  readonly key: string;
  /** 1 to maximize, -1 to minimize. */
  readonly sign: 1 | -1;
  readonly noun: string;
  /** The word for its optimum. */
  readonly best: string;
  /** The methods that do not estimate it. */
  readonly lacking: readonly Method[];
}

export type ObjectiveName = "flux" | "rate" | "path_time" | "search_time" | "found_by_horizon";

export const OBJECTIVES: Readonly<Record<ObjectiveName, Objective>> = {
  flux: { key: "flux", sign: 1, noun: "flux", best: "highest", lacking: ["tps", "ffs", "tis"] },
  rate: { key: "rate", sign: 1, noun: "rate", best: "highest", lacking: ["tps"] },
  path_time: { key: "path_time.mean", sign: -1, noun: "mean path time", best: "shortest", lacking: [] },
  search_time: { key: "search_time.mean", sign: -1, noun: "mean search time", best: "shortest", lacking: [] },
  found_by_horizon: {
    key: "found_by_horizon",
    sign: 1,
    noun: "chance by the horizon",
    best: "highest",
    lacking: [],
  },
};

export interface Question {
  readonly objective: ObjectiveName;
  readonly vary: readonly Bounds[];
  readonly seed: number;
  /** The evaluations of the optimization. The repeats at the optimum come on top. */
  readonly budget: number;
}

/** A run to be made. */
export interface Trial {
  readonly stage: "search" | "repeat";
  /** Within its stage, from 0. */
  readonly index: number;
  readonly parameters: Values;
  readonly seed: number;
}

export interface Measurement {
  /** Its value and its error are both positive. */
  readonly estimate: Estimate;
  readonly converged: boolean;
  readonly method: Summary["method"];
  readonly warnings: readonly string[];
}

export type Outcome = Measurement | { readonly error: string };
export type Evaluation = Trial & Outcome;

export const isMeasured = (evaluation: Evaluation): evaluation is Trial & Measurement =>
  "estimate" in evaluation;

/** What a run's summary says of the objective. */
export function outcomeOf(objective: ObjectiveName, summary: Summary): Outcome {
  const { key, noun } = OBJECTIVES[objective];
  const { converged, method, warnings } = summary;
  const estimate = estimateOf(summary, key);
  if (estimate && [estimate.value, estimate.error].every((part) => part > 0 && part < Infinity)) {
    return { estimate, converged, method, warnings };
  }
  return { error: [`The method ${method} gave no ${noun} with an error bar.`, ...warnings].join(" ") };
}
