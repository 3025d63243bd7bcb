import { REACTANT, type Side, type System } from "../dynamics/system.ts";
import { add, type Expr, log, substitute } from "../expression/graph.ts";
import { type Field, interpolate } from "../expression/interpolate.ts";
import { type GridChance, gridChance, layerFactor } from "./grid/boundary-layer.ts";
import { logField, reversalCorrection } from "./grid/fields.ts";
import type { Extent, Grid } from "./grid/grid.ts";
import { features, type Inputs } from "./learned/features.ts";
import { type Network, networkGraph } from "./learned/network.ts";

/** The fields that steer the samplers. They may cost speed if they are wrong, but never correctness. */

/** ln of the chance to reach a goal, over all states. */
export type LogChance = GridChance | LearnedChance;

export interface LearnedChance extends Inputs {
  readonly network: Network;
}

/** Above this ln q, guidance is not worth its cost. */
export const NEARLY_CERTAIN = { learned: -0.15, grid: -0.02 };

export const isLearned = (logChance: LogChance | null | undefined): logChance is LearnedChance =>
  Boolean(logChance && "network" in logChance);

/** Its graph at a state. A grid's field is `read` by linear interpolation, unless another way is given. */
export function logChanceAt(
  system: System,
  logChance: LogChance,
  state = system.state,
  read: (field: Field, point: readonly Expr[]) => Expr = interpolate,
): Expr {
  const values = Object.fromEntries(system.names.map((name, d) => [name, state[d]]));
  if (isLearned(logChance))
    return networkGraph(logChance.network, substitute(features(system, logChance), values));
  const layer = logChance.layer ? substitute([layerFactor(system, logChance.layer)], values)[0] : 1;
  return add(read(logChance, state), log(layer));
}

export interface Committors {
  /** By the side that paths start from: ln of the chance to reach the other basin before its core. Finite everywhere. Null if it was not learned. */
  readonly logChance: readonly (LogChance | null)[];
  /** ln q, for the basins themselves. Null if it was not solved for. */
  readonly logCommittor: LogChance | null;
  /** By place on the axes of the position: whether the state goes there. Empty without a grid. */
  readonly live: Uint8Array;
  /** With a learned ln q: frames of reactive paths, one after another. It holds only where they lie. */
  readonly visited?: Float32Array;
}

/** Before anything is learned. */
const NONE: Committors = { logChance: [null, null], logCommittor: null, live: new Uint8Array() };

export const withChance = (
  committors: Committors | null,
  from: Side,
  logChance: LogChance | null,
): Committors => ({
  ...(committors ?? NONE),
  logChance: (committors ?? NONE).logChance.with(from, logChance),
});

export interface Reversal {
  /** ln rho_R: the steady density of particles that were last in the reactant. */
  readonly logDensity: Field;
  /** By coordinate: what turns the `odd` rule's drift into the time-reversed one, in steps of the grid per `dt`. */
  readonly correction: readonly Field[];
  readonly dt: number;
}

/** Where rare long paths carry much of the mean path time: ln of the time that a path still takes, from each state. */
export interface Remaining {
  readonly logTime: Field;
  /** The mean path time, and about how many walkers it takes for one long path. */
  readonly pathTime: number;
  readonly walkersPerLongPath: number;
}

export const logChance = (grid: Grid, from: Side, goal: Extent): GridChance =>
  gridChance(grid, from, grid.chance(from, "core", goal));

/** Those of a grid that are mapped. */
export const committorsOf = (grid: Grid): Committors => ({
  logChance: [null, null],
  logCommittor: logField(grid.lattice, grid.committor),
  live: grid.lattice.live,
});

export function reversalOf(grid: Grid, system: System): Reversal {
  const logDensity = logField(grid.lattice, grid.lastIn(REACTANT, "basin"));
  return { logDensity, correction: reversalCorrection(system, grid.lattice, logDensity), dt: system.dt };
}
