import type { PathSink } from "../../analysis/path.ts";
import { opposite, REACTANT, type Side, TARGET } from "../../dynamics/system.ts";
import { LANES } from "../../kernel/layout.ts";
import type { Start } from "../plain-walkers.ts";
import type { Problem } from "../problem.ts";
import type { Steering } from "../steering.ts";
import { follow, type Transitions } from "../transitions.ts";
import type { Unit } from "../work-unit.ts";
import { type Residence, type Simulation, simulate } from "./residence.ts";

/** Direct simulation in the steady state: walkers start near it, warm up, and are watched for a fixed time. */

type Cores = Pick<Steering, "cores">;

/** A walker is watched for so many warm-ups, at least and at most. Many short windows sample slow modes best. */
const [SHORTEST_WINDOW, LONGEST_WINDOW] = [0.5, 30];
/** A warm-up is repaid by a window of so many, unless that is longer than so many steps. */
const [REPAYING_WINDOW, CHEAP_WINDOW] = [4, 5000];

/** Whether the particle passes to and fro so often that it can be left to do so. */
export const makesRoundTrips = ({ cores }: Cores): boolean => cores.every(({ metastable }) => !metastable);

/** Whether the steady state after a core hangs on how the rare paths from the other one arrive. */
export const needsArrivals = ({ cores }: Cores, side: Side): boolean =>
  !cores[side].metastable && cores[opposite(side)].metastable && cores[opposite(side)].residence > 0;

/** The mean time from one arrival in a core to the next. */
export const cycleTime = ({ cores }: Cores): number => cores[REACTANT].residence + cores[TARGET].residence;

/** The same in steps. */
export const cycleSteps = ({ cores }: Cores, dt: number): number =>
  cores.reduce((steps, { residence, stepsPerDt = 1 }) => steps + (residence * stepsPerDt) / dt, 0);

/** On round trips the shares of the two sides must relax too, unless both forget how they were entered. */
function roundTripWarmUp(steering: Cores): number {
  const [there, back] = steering.cores;
  const sharing =
    there.metastable && back.metastable ? 0 : (there.residence * back.residence) / cycleTime(steering);
  return Math.max(there.warmUp, back.warmUp) + 2 * sharing;
}

/** The least time that is worth the warm-up of a vector of walkers. */
const repaying = ({ system }: Problem, warmUp: number): number =>
  LANES * Math.min(REPAYING_WINDOW * warmUp, CHEAP_WINDOW * system.dt);

/** The fewest cycles that are worth the warm-up of round trips. */
export const fewestCycles = (problem: Problem, steering: Cores): number =>
  Math.max(LANES, repaying(problem, roundTripWarmUp(steering)) / cycleTime(steering));

/** Splits a time among walkers. */
function windows({ system: { dt } }: Problem, time: number, warmUp: number) {
  const walkers = LANES * Math.max(1, Math.ceil(time / (LANES * LONGEST_WINDOW * warmUp)));
  const window = Math.ceil(Math.max(time / walkers, SHORTEST_WINDOW * warmUp) / dt);
  return { walkers, warmUp: Math.ceil(warmUp / dt), window };
}

/** Evenly spaced draws from states that lie frame after frame. */
export function drawStates(
  { system }: Problem,
  unit: Unit,
  states: Float32Array,
  count: number,
): Float32Array[] {
  const [width, phase] = [system.state.length, unit.random.uniform()];
  return Array.from({ length: count }, (_, k) => {
    const at = width * Math.floor(((k + phase) / count) * (states.length / width));
    return states.subarray(at, at + width);
  });
}

/** Starts on both sides, in proportion to the time spent there. */
function startsOnBothSides(problem: Problem, unit: Unit, steering: Cores, count: number): Start[] {
  const share = steering.cores[REACTANT].residence / cycleTime(steering);
  const inReactant = Math.floor(count * share + unit.random.uniform());
  return ([REACTANT, TARGET] as const).flatMap((side) =>
    drawStates(problem, unit, steering.cores[side].starts, side ? count - inReactant : inReactant).map(
      (state) => ({
        state,
        side,
      }),
    ),
  );
}

export interface Observation extends Pick<Simulation, "keepsExits" | "visit" | "controls"> {
  /** The states in which walkers are put back, if not those of round 0. */
  readonly entries?: Float32Array;
  /** A rough look, which takes about the time asked for however slow the particle is. */
  readonly brief?: boolean;
}

/**
 * About so much time after one core. A walker that reaches the other core is put back as real ones come back, which
 * leaves out only the time in between. On round trips it finds its own way, and the other side is seen as well.
 */
export function watch(
  problem: Problem,
  unit: Unit,
  steering: Cores,
  side: Side,
  time: number,
  { entries = steering.cores[side].entries, brief, ...observers }: Observation,
): Residence[] {
  const own = steering.cores[side];
  const split = (whole: number, warmUp: number) =>
    brief
      ? windows(problem, time, Math.min(warmUp, time / LANES))
      : windows(problem, Math.max(whole, repaying(problem, warmUp)), warmUp);
  if (makesRoundTrips(steering)) {
    const whole = (time * cycleTime(steering)) / own.residence;
    const { walkers, ...steps } = split(whole, roundTripWarmUp(steering));
    const starts = startsOnBothSides(problem, unit, steering, walkers);
    return simulate(problem, unit, { ...observers, ...steps, starts }).seen;
  }
  const { walkers, ...steps } = split(time, own.warmUp);
  const starts = drawStates(problem, unit, own.starts, walkers).map((state) => ({ state, side }));
  return simulate(problem, unit, {
    ...observers,
    ...steps,
    starts,
    entries: entries.length ? entries : own.starts,
  }).seen;
}

/** About so many cycles of plain dynamics, with all their reactive paths. */
export function roundTrips(
  problem: Problem,
  unit: Unit,
  steering: Cores,
  cycles: number,
  sink: PathSink,
): Transitions {
  const { walkers, warmUp, window } = windows(
    problem,
    cycles * cycleTime(steering),
    roundTripWarmUp(steering),
  );
  const starts = startsOnBothSides(problem, unit, steering, walkers).map((start) => ({
    ...start,
    weight: 1,
  }));
  return follow(problem, unit, { starts, window: [warmUp, warmUp + window], sink });
}
