/** The library. docs/library.md describes it. Every name here is kept in later releases. */

import type { Result as ResultWith } from "./results/result.ts";
import type { SampledSummary, Summary } from "./results/summary.ts";
import type { SweepPoint as PointWith } from "./results/sweep.ts";
import type { SweepResult as SweepWith } from "./storage/outputs.ts";

/** These are of the methods that sample. With `AnySummary`, they are of the grid too. */
export type Result<S extends Summary = SampledSummary> = ResultWith<S>;
export type SweepPoint<S extends Summary = SampledSummary> = PointWith<S>;
export type SweepResult<S extends Summary = SampledSummary> = SweepWith<S>;

export type { CheckOptions, Committor, RunOptions, SweepOptions } from "./api/library.ts";
export { check, committor, load, loadSweep, run, sweep } from "./api/library.ts";
export { InputError, type Place } from "./errors.ts";
export type { Progress } from "./local/session.ts";
export type { InternalCoordinate, Model, ModelParameter } from "./models/model.ts";
export type { SamplePath } from "./results/result.ts";
export type { Estimate, SampledSummary as Summary, Summary as AnySummary } from "./results/summary.ts";
export type { Inspection } from "./run/inspect.ts";
export type { StudySource } from "./storage/load-study.ts";
export { defineModel } from "./study/checks/model.ts";
export type { StudyInput } from "./study/input.ts";
