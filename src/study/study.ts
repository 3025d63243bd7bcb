import type { Model } from "../models/model.ts";

export const METHODS = ["auto", "direct", "tps", "guided", "ffs", "tis", "grid"] as const;
export type Method = (typeof METHODS)[number];

/** Those that sample paths. */
export type SamplingMethod = Exclude<Method, "auto" | "grid">;

/** The default. */
export const PRECISION = 0.01;

export const BACKWARD_RULES = ["odd", "even", "flipped", "reversed"] as const;
export type BackwardRule = (typeof BACKWARD_RULES)[number];

export type Interval = readonly [number, number];

/** A measured landscape on an evenly spaced grid. */
export interface Table {
  /** The file's name, as the study gives it. */
  readonly file: string;
  /** The first and last node. */
  readonly x: Interval;
  readonly y: Interval;
  readonly nx: number;
  /** 1 for a table of one variable. Its `y` is then [0, 0]. */
  readonly ny: number;
  /** For x and y, if either wraps. On such an axis the last node repeats the first. */
  readonly periodic?: readonly [boolean, boolean];
  /** Row by row, `energy[j * nx + i]`. A wall is +Infinity. */
  readonly energy: Float64Array;
  /** One line on how the file was read: its axes, its energy and its walls. */
  readonly description?: string;
}

/** The Itô equation of one variable: d w = drift dt + sqrt(2 diffusion) dW. */
export interface Equation {
  readonly drift: string;
  readonly diffusion?: string;
  readonly range?: "angle";
}

/** A model with its numbers. */
export interface Particle {
  readonly model: Model;
  /** A formula, if it varies with position or time. `kT` is then given in place of `mu`. */
  readonly D: number | string;
  readonly mu?: number;
  readonly kT?: number;
  readonly mass?: number;
  /** Of several particles: how many, and the energy of each two at the distance `r`. */
  readonly number?: number;
  readonly pair?: string;
  /** Every parameter of the model, defaults filled in and `Pe` turned into `v`; but no default that follows a `D` that varies or is 0. */
  readonly values: Readonly<Record<string, number>>;
  /** Every field of the model, defaults filled in. */
  readonly fields: Readonly<Record<string, string>>;
}

/** First passage from a given start to the target. */
export interface Search {
  /** The position; for equations, every variable. */
  readonly start: readonly number[];
  /** In radians from +x; in three dimensions, also as a vector. By default it is drawn from its steady law. */
  readonly heading?: number | readonly number[];
  /** A deadline. */
  readonly horizon?: number;
  /** The rate of returning to the start. */
  readonly reset_rate?: number;
}

/** One checked parameter point, as plain data that can go to a worker. Keys are those of the study file. */
export interface Study {
  readonly title?: string;
  readonly landscape: {
    /** At most one of `potential` and `table` is present. */
    readonly potential?: string;
    readonly table?: Table;
    /** Of a table: the axes and then the energy, by name or by number from 1. */
    readonly columns?: readonly (string | number)[];
    /** `dimensionOf` knows the default. */
    readonly dimension?: number;
    /** The coordinates that wrap. A table brings its own. */
    readonly periodic?: Readonly<Record<string, Interval>>;
    /** The condition that holds within hard walls. */
    readonly domain?: string;
    /** A force without a potential, and a fluid's velocity, by component. */
    readonly force?: readonly string[];
    readonly flow?: readonly string[];
    /** Of the formulas that use the time `t`. */
    readonly period?: number;
    /** Both basins or neither: by default they surround the two dominant wells or attractors. A search has only a target. */
    readonly reactant?: string;
    readonly target?: string;
    readonly x?: Interval;
    readonly y?: Interval;
  };
  readonly parameters: Readonly<Record<string, number>>;
  /** Exactly one of `particle` and `equations` is present. */
  readonly particle?: Particle;
  readonly equations?: Readonly<Record<string, Equation>>;
  readonly search?: Search;
  /** Three or more named regions, in place of the two basins. */
  readonly states?: Readonly<Record<string, string>>;
  readonly sampling: Goal & {
    readonly method: Method;
    readonly backward: BackwardRule;
    readonly dt?: number;
    /** Whether to give the limit dt -> 0 instead of the Euler chain. By default, exactly when `dt` is absent. */
    readonly continuum?: boolean;
    /** A whole number from 0 to 2^53 - 1. */
    readonly seed: number;
    /** `ffs`, `tis`: a formula that grows from the reactant to the target. By default, the committor. */
    readonly order_parameter?: string;
    /** `ffs`, `tis`: increasing values of the order parameter. By default round 0 places them. */
    readonly interfaces?: readonly number[];
    /** `tps`, `tis`: moves per chain. By default chains lengthen as the run goes on. */
    readonly chain_length?: number;
    /** About how many nodes the grid has. */
    readonly grid_nodes?: number;
    /** A path longer than this is given up, counted and warned of. */
    readonly max_path_steps?: number;
  };
  readonly analysis: {
    /** Centres of the strips, and the points, at which headings are recorded. Chosen from the basins if absent. */
    readonly strips_x?: readonly number[];
    readonly strips_y?: readonly number[];
    readonly points?: readonly Interval[];
    readonly strip_width?: number;
    /** Solve the committor for the results even if the method does not need it. */
    readonly committor?: boolean;
    /** The two formulas over which maps are drawn. By default, the first two coordinates. */
    readonly view?: readonly [string, string];
    /** Formulas of the state by name, each to be averaged along every path. */
    readonly observables?: Readonly<Record<string, string>>;
    /** How many weighted paths the results hold, with their whole state. */
    readonly stored_paths?: number;
  };
}

/** When to stop: at whichever comes first. Changing only these extends a run instead of starting another. */
export interface Goal {
  /** Relative standard error. The reader sets 0.01 when neither it nor `paths` is given. */
  readonly precision?: number;
  readonly paths?: number;
  /** Seconds. */
  readonly time_limit?: number;
}
