import type { BackwardRule, Method, SamplingMethod } from "../study/study.ts";

/** The format number of everything in an output folder. */
export const FORMAT = 1;

/** A value with one standard error. */
export interface Estimate {
  value: number;
  error: number;
}

/** A route from the reactant to the target, as the minima that it passes. */
export interface Channel {
  /** Names of minima, from `"R"` to `"T"`. */
  minima: string[];
  share: Estimate;
  mean_path_time: Estimate;
}

export interface Minimum {
  /** `"R"`, `"T"`, or `"M1"`, `"M2"`, ... from the deepest up. */
  name: string;
  /** The first coordinates; on a line, y is 0. Where there is no potential, these are attractors, with an energy of 0. */
  x: number;
  y: number;
  z?: number;
  energy: number;
}

/** A connected part of the target, with its share of the paths. */
export interface TargetPiece {
  /** A point in it, by coordinate. */
  at: number[];
  share: Estimate;
}

export interface Saddle {
  between: [string, string];
  x: number;
  y: number;
  energy: number;
}

/** How the Markov chains of `tps` or `tis` fared. */
export interface ChainStatistics {
  backward: BackwardRule;
  chains: number;
  moves: number;
  acceptance: number;
  /** Split R-hat of the path time; null if no chain moved. */
  r_hat: number | null;
  /** Rejected moves by reason. */
  rejections: Record<string, number>;
}

/** One stage of `ffs`, or one ensemble of `tis`: from an interface to the next. */
export interface InterfaceStatistics {
  /** The order parameter where the stage ends; null for the last, which ends in the target. */
  to: number | null;
  trials: number;
  /** The chance to get there from the interface before (for the first, from the reactant's edge). */
  probability: Estimate;
  /** The chance to get there from the reactant's edge. */
  cumulative: Estimate;
  /** `tis` only. */
  acceptance: number | null;
  r_hat: number | null;
}

/** Checks of a run that share no assumption with its sampling. */
export interface SecondOpinion {
  /** False on a clear disagreement or a heavy tail. The run is then not converged. */
  agrees: boolean;
  /** From the Fokker-Planck equation on three grids; null where there is no grid. */
  rate: Estimate | null;
  mean_path_time: Estimate | null;
  /** The Pareto shape of the paths' weighted times. Above 0.7 the tail is too heavy for an error bar. */
  tail_shape: number | null;
  /** Relative errors that the error bars include. What is left of the time step's; null for an Euler chain. */
  step_error: { rate: number | null; mean_path_time: number } | null;
  /** That of the grid's steady state, if the walkers start from it and do not forget all of it. */
  start_error: number | null;
  /** Where `rate` and `mean_path_time` come from, if not from the grid: a short run that no learned committor steers. */
  source?: "ffs";
  /** Of a search, from the backward equation on two grids. */
  search_time?: Estimate | null;
  found_by_horizon?: Estimate | null;
}

export interface TimeStatistics {
  mean: Estimate;
  /** These two need paths. */
  std: number | null;
  quantiles: Record<"0.1" | "0.5" | "0.9", number> | null;
}

/** How several particles get over the barrier. Lists over the particles run from the foremost to the last. */
export interface Crossing {
  /** The share of the paths on which at most 1, 2, ... are on the barrier at once: the middle half of the way. */
  together: Estimate[];
  /** As the centre of mass passes the top: how far ahead of it each is, and the cosine of its heading with the way. */
  lead: Estimate[];
  alignment: Estimate[] | null;
}

/** A formula of `[analysis] observables`. Each path has one value: the formula's average along it. */
export interface PathAverage {
  formula: string;
  /** Over the ensemble of paths. All three are null if the formula is not finite on some path. */
  mean: Estimate | null;
  std: number | null;
  /** With each path counted by its duration. Times the mean path time, it is the mean of the formula's integral. */
  time_weighted_mean: Estimate | null;
}

/** What is known of a search that has no mean. */
export interface CensoredSearch {
  /** The time up to which searches were followed, and the chance to find the target by then. */
  time: number;
  found: Estimate;
  /** Null for those that lie beyond that time. */
  quantiles: Record<"0.1" | "0.5" | "0.9", number | null>;
}

/** The content of summary.json. What a method cannot estimate is null. It holds no clock time, so runs repeat. */
export interface Summary {
  format: number;
  method: Exclude<Method, "auto">;
  /** Why `auto` chose the method. */
  method_reason: string | null;
  converged: boolean;
  /** True if the run was interrupted before its goal. */
  partial: boolean;
  /** Reactive paths; for `tps`, shooting moves. */
  paths: number;
  /** (std / error of the mean path time)^2, and at most `paths`. */
  effective_paths: number;
  /** Every integration step, set-up included. */
  steps: number;
  /** The part of `steps` that enters no result: exploring, training, round 0 and warm-ups. */
  setup_steps: number;
  /** Null on the grid. */
  dt: number | null;
  /** True for the limit dt -> 0. Otherwise the results are the Euler chain's, and depend on `dt`. */
  continuum: boolean;
  seed: number;
  /** Of the particle's space; for equations, the number of variables. */
  dimension: number;
  /** How the landscape's table was read, if it has one. */
  table?: string;
  Pe: number | null;
  rate: Estimate | null;
  flux: Estimate | null;
  /** The rate from the target to the reactant. It and the flux are null if nothing returns. */
  reverse_rate: Estimate | null;
  /** Null for a search on the grid. */
  path_time: TimeStatistics | null;
  /** The next three are those of a search. Where the mean is infinite or out of reach, `censored` takes the place of `search_time`. */
  search_time?: TimeStatistics | null;
  censored?: CensoredSearch | null;
  found_by_horizon?: Estimate | null;
  /** The next four are those of a network: the study's `[states]`, or the basins and the deep traps between them. */
  states?: Record<string, string>;
  /** From one state straight to another, per time during which the first was the last visited. */
  rates?: Record<string, Record<string, Estimate>>;
  populations?: Record<string, Estimate>;
  /** Mean first-passage times. */
  passage_times?: Record<string, Record<string, Estimate>>;
  path_types: Record<"I" | "II" | "III", Estimate> | null;
  /** Empty unless the target is in several pieces. */
  target_pieces: TargetPiece[];
  /** Of several particles. */
  crossing?: Crossing;
  /** Those that the study names. */
  observables?: Record<string, PathAverage>;
  /** Moments of the density m, over the maps' axes. */
  density: Record<"mean_x" | "mean_y" | "mean_x2" | "mean_y2", Estimate> | null;
  /** The twenty busiest, busiest first. */
  channels: Channel[];
  minima: Minimum[];
  saddles: Saddle[];
  chains: ChainStatistics | null;
  /** `order_parameter` is the user's formula, or "committor". */
  interfaces: { order_parameter: string; stages: InterfaceStatistics[] } | null;
  second_opinion: SecondOpinion | null;
  /** Each names its remedy. */
  warnings: string[];
}

type Known<T, Keys extends keyof T = keyof T> = Omit<T, Keys> & { [Key in Keys]: NonNullable<T[Key]> };

/** The summary of any method but the grid, which has all that paths give. */
export interface SampledSummary extends Known<Summary, "dt" | "path_types" | "density"> {
  method: SamplingMethod;
  path_time: Known<TimeStatistics>;
  search_time?: Known<TimeStatistics> | null;
}
