import type { Committors, LogChance, Remaining } from "../committor/committor.ts";
import type { Box } from "../geometry/box.ts";
import type { Controls } from "./steady-state/control-variates.ts";

/** How the particle behaves while one core is the last that it visited. Times are in the study's units. */
export interface CoreStatistics {
  /** States near the steady state, frame after frame, from which walkers start. */
  readonly starts: Float32Array;
  /** The time that a walker needs to forget its start. */
  readonly warmUp: number;
  /** If some part of the start is not forgotten by then: the relative error that the grid's steady state leaves. */
  readonly startError: number;
  /** Whether it stays for many warm-ups, so that the way in which it came hardly matters. */
  readonly metastable: boolean;
  /** The mean time until it reaches the other core; a lower bound, unless it is known. An absorbing target takes none. */
  readonly residence: number;
  readonly residenceKnown: boolean;
  /** Where steps vary in length: how many are made in a time of dt. */
  readonly stepsPerDt?: number;
  /** The time between exits. */
  readonly exitInterval: number;
  /** Around the exits that were seen; null if there were hardly any. */
  readonly exitBox: Box | null;
  /** States in which it arrives here from the other core, frame after frame. Empty if it was not seen to. */
  readonly entries: Float32Array;
}

/** How walkers are carried to a goal: guided by ln of their chance to reach it, or over interfaces. */
export type Route = { readonly logChance: LogChance } | { readonly levels: readonly number[] };

/** How excursions from one core are sampled, per root of `guided` or trial of `ffs`. */
export interface ExcursionPlan {
  /** The interfaces on the way to the other basin; null if the committor guides. */
  readonly levels: readonly number[] | null;
  /** The way to the other core, if few of the walkers that reach its basin go on to it. */
  readonly toCore: Route | null;
  /** The time of direct simulation, for exit states. */
  readonly exitTime: number;
  /** Multiplies all sums. It undoes the changes of `exitTime`, so that each round counts by its size. */
  readonly weight: number;
  /** A control variate: the time by which a window's exits, weighted by q, run ahead of their mean. Null if none helps. */
  readonly control?: Controls | null;
  /** All the work, in plain steps; the paths that come of it; and the rate's relative variance. */
  readonly cost: number;
  readonly paths: number;
  readonly variance: number;
  /** Multiplies weights, to bring them near 1. */
  readonly scale: number;
  /** In round 0: the transitions to the other basin per time; the arrivals in the other core per such transition; */
  readonly rate: number;
  readonly crossings: number;
  /** and the transitions back, per arrival. */
  readonly recrossings: number;
}

/** What the samplers of a transition steer by. Pairs go by the side that is left. */
export interface Steering {
  readonly cores: readonly CoreStatistics[];
  readonly committors: Committors | null;
  readonly remaining: Remaining | null;
  readonly excursions: readonly (ExcursionPlan | null)[];
}
