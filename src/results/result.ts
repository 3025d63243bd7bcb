import type { SampledSummary, Summary } from "./summary.ts";

/**
 * Evenly spaced cell centres. Values over a plane run row by row: `values[j * x.length + i]`. On a line, `y` is the
 * single value 0, and densities are per length.
 */
export interface Plane {
  x: Float64Array;
  y: Float64Array;
}

/** What the maps' `x` and `y` stand for. */
export interface View {
  /** Their formulas; on a line, only one. */
  names: string[];
  /** For each: the interval around which it wraps, or null. Paths are stored wrapped. */
  periods: ([number, number] | null)[];
  /** Whether they are the x and y of a particle, or of a centre of mass, and so share a unit. */
  spatial: boolean;
  /** Where the maps do not show all that wraps: the same as `periods`, for each coordinate of a particle's space. */
  box?: ([number, number] | null)[];
}

/** The landscape over the map window, finer than the maps, for contours. */
export interface LandscapeMap extends Plane {
  /** Absent for x and y in a plane that does not wrap. With further coordinates, this map is a section through the basins. */
  view?: View;
  /** In the study's units, and averaged over any driving; not finite where the formula is not, and in a table's walls. */
  energy: Float64Array;
  /** 0 without thermal noise, and for equations. */
  kT: number;
  /** With a `domain`: the share of each cell that lies in the walls. */
  walls?: Float64Array;
  /** The velocity that the `flow` and the `force` give, or the drift of equations. Absent without any. */
  flow?: { x: Float64Array; y: Float64Array };
  /** The share of each cell that lies in the basin: its outline is the 0.5 contour. */
  reactant: Float64Array;
  target: Float64Array;
  /** Of a search, whose reactant is empty. */
  start?: [number, number];
  /** Of a network: each state's share of each cell, by its name. */
  states?: Record<string, Float64Array>;
}

export interface Maps extends Plane {
  /** m: integrates to 1. */
  density: Float64Array;
  /** J: one unit crosses every line between the basins. */
  currentX: Float64Array;
  currentY: Float64Array;
  /** m(x) and m(y). */
  marginalX: Float64Array;
  marginalY: Float64Array;
}

/** In three dimensions: m integrated along y, or along x. The plane's `y` is z. */
export interface Projection extends Plane {
  names: [string, string];
  density: Float64Array;
}

/** When, within the period of the driving, paths begin and end. */
export interface Phases {
  period: number;
  /** Bin centres, from 0 to the period. */
  time: Float64Array;
  /** Each has a mean of 1, so the rate at a phase is the mean rate times this. */
  departures: Float64Array;
  arrivals: Float64Array;
}

export interface PathTimes {
  /** Every path time that occurred (to 0.2% beyond 512 steps), with its share of the ensemble. */
  time: Float64Array;
  weight: Float64Array;
  /** A histogram with standard errors. It has one more edge than bins; the far tail may lie beyond the last. */
  edges: Float64Array;
  density: Float64Array;
  error: Float64Array;
}

/** The distribution of headings in a strip (one of x and y is null) or at a point. */
export interface HeadingProbe {
  x: number | null;
  y: number | null;
  /** Over `Headings.angle`; integrates to 1, or is all zero if no path came by. */
  density: Float64Array;
}

/** Headings on reactive paths, in radians from -pi to pi. */
export interface Headings {
  /** Circular mean and standard deviation over `Maps.x` and `Maps.y`; NaN where no path came by. */
  meanX: Float64Array;
  spreadX: Float64Array;
  meanY: Float64Array;
  spreadY: Float64Array;
  angle: Float64Array;
  stripWidth: number;
  probes: HeadingProbe[];
}

/** The steady state rho within the reactant, over a window of its own. It is 0 outside the reactant. */
export interface ReactantDensity extends Plane {
  /** Integrates to 1. */
  density: Float64Array;
  /** The parts of `density` with headings around 0, pi/2, pi and 3 pi/2; none without a heading. */
  quadrants: Float64Array[];
}

/** Where paths leave the reactant, or enter the target: by direction as seen from the basin's centre. */
export interface Gate {
  centre: [number, number];
  angle: Float64Array;
  /** Integrates to 1 over the angle. */
  density: Float64Array;
}

/** The chance to reach the target before the reactant, from the grid, over the grid's own window. */
export interface CommittorMaps extends Plane {
  /** Evenly spaced from 0; empty without a heading. */
  heading: Float64Array;
  /** One plane per heading, or a single plane. NaN where the particle never goes. */
  q: Float64Array[];
  /** Where the coordinates that the maps do not show are held, if there are any: "z = 0". */
  section?: string;
  /** Without a grid: it is a learned estimate, averaged over the states of reactive paths in each cell. */
  learned?: true;
}

export interface SamplePath {
  /** `fast` and `slow` are drawn from the outer tenths of the ensemble, `random` from all of it. */
  kind: "fast" | "slow" | "random" | "channel";
  /** For the kind `channel`: the index in `Summary.channels` of the channel that it typifies. */
  channel: number | null;
  /** Every frame, unless the path has over 4,096: then evenly spaced ones, with both ends. */
  time: Float64Array;
  x: Float64Array;
  y: Float64Array;
  /** In three dimensions, that of the heading's projection on the plane of x and y. */
  heading: Float64Array | null;
  z?: Float64Array;
  /** With driving: the time within its period, from 0. */
  phase?: Float64Array;
  /** Of several particles, each one's own path. `x` and `y` above are then the centre of mass. */
  particles?: Pick<SamplePath, "x" | "y" | "z" | "heading">[];
}

/** The mean search time from each place, by the grid. */
export interface MeanTimeMaps extends Plane {
  /** Evenly spaced from 0; empty without a heading. */
  heading: Float64Array;
  /** One plane per heading, or a single plane. NaN in the walls. */
  time: Float64Array[];
}

/** What a search adds to the results. */
export interface SearchResults {
  /** The edges of bins that widen with time, and the chance that the search outlasts each. */
  time: Float64Array;
  survival: Float64Array;
  survivalError: Float64Array;
  /** The density of search times in the bins between those edges. */
  density: Float64Array;
  densityError: Float64Array;
  /** Over `Maps.x` and `Maps.y`: the share of the paths that hit the target in each cell. */
  hits: Float64Array;
  /** Null without a grid, or a finite mean. */
  meanTime: MeanTimeMaps | null;
}

/** A probability density with standard errors. It has one more edge than bins; the far tails may lie beyond them. */
export type Histogram = Pick<PathTimes, "edges" | "density" | "error">;

/** A weighted sample of the paths, with their whole state. */
export interface Ensemble {
  /** The state's names, as formulas have them. */
  coordinates: string[];
  paths: {
    /** The weights add up to 1. */
    weight: number;
    /** The path time. */
    duration: number;
    /** The work unit that gave the path. Paths of one unit may be correlated, and those of two are not. */
    unit: number;
    /** Every frame; or, of a long path, evenly spaced ones with both ends. */
    time: Float64Array;
    /** Frame by frame: `state[frame * coordinates.length + d]`. */
    state: Float64Array;
  }[];
}

/** The estimates as the run went on. Without a rate, its two arrays are empty. */
export interface Convergence {
  steps: Float64Array;
  pathTime: Float64Array;
  pathTimeError: Float64Array;
  rate: Float64Array;
  rateError: Float64Array;
}

/** Everything that one run found, in the study's units. */
export interface Result<S extends Summary = Summary> {
  summary: S;
  landscape: LandscapeMap;
  maps: Maps;
  projections?: Projection[];
  phases?: Phases;
  pathTimes: PathTimes;
  /** Null for a model without a heading. */
  headings: Headings | null;
  rho: ReactantDensity;
  exits: Gate;
  entries: Gate;
  committor: CommittorMaps | null;
  paths: SamplePath[];
  convergence: Convergence;
  /** The distribution of each observable's average along a path. */
  observables?: Record<string, Histogram>;
  /** With `stored_paths`. */
  ensemble?: Ensemble;
  search?: SearchResults;
  /**
   * Of several particles: their density as the centre of mass passes the top. `x` runs along the way and `y` across
   * it, both from the centre of mass. It integrates to their number.
   */
  arrangement?: Plane & { density: Float64Array };
}

/** That of any method but the grid. */
export type SampledResult = Result<SampledSummary>;
