import { mean } from "d3-array";
import type { Path } from "../../analysis/path.ts";
import type { ChanceEnds } from "../../committor/ends.ts";
import type { Random } from "../../kernel/random.ts";
import { stagesFrom } from "../interfaces.ts";
import { lastFrame } from "../lineage.ts";
import type { Problem } from "../problem.ts";
import type { Residence } from "../steady-state/residence.ts";
import type { Unit } from "../work-unit.ts";

/** What training begins from: some states, each with a rough ln q, and how paths begin and end. */
export interface FirstGuess {
  readonly states: readonly Float32Array[];
  readonly values: readonly number[];
  /** Frames that end with a step into the goal. */
  readonly arrivals: readonly Float32Array[];
  /** The steps in a path. */
  readonly pathSteps: number;
}

const [TRIALS, STATES] = [200, 1024];

/** From one run of forward flux: each state gets its interface's chance to reach the goal. Null if none got there. */
export function guessByInterfaces(
  problem: Problem,
  unit: Unit,
  { from, goal }: ChanceEnds,
  exits: Residence,
  levels: readonly number[],
): FirstGuess | null {
  const stages = stagesFrom(problem, { committors: null }, from, goal);
  for (let trials = TRIALS; trials <= 16 * TRIALS; trials *= 4) {
    const layers = [stages.exits(exits)];
    for (const level of [...levels, Infinity]) layers.unshift(stages.advance(unit, layers[0], trials, level));
    const { paths: arrivals } = layers[0];
    if (arrivals.length === 0) continue;
    const [states, values]: [Float32Array[], number[]] = [[], []];
    const { width } = stages.walkers;
    let logChance = 0;
    for (const { paths } of layers) {
      for (let i = 0; i < STATES / layers.length; i++) {
        states.push(lastFrame(paths[unit.random.below(paths.length)], width));
        values.push(logChance);
      }
      logChance += Math.log(paths.length / trials);
    }
    const pathSteps = Math.ceil(mean(arrivals, ({ steps }) => steps) as number);
    return {
      states,
      values,
      arrivals: arrivals.map(({ frames, start, end }) => frames.slice(start, end)),
      pathSteps,
    };
  }
  return null;
}

/** From paths alone. `valueAt` is told a frame, and the share of its path that lies ahead. */
export function guessAlong(
  paths: readonly Path[],
  random: Random,
  valueAt: (frame: Float32Array, ahead: number) => number,
): FirstGuess | null {
  if (paths.length === 0) return null;
  const [states, values]: [Float32Array[], number[]] = [[], []];
  for (let i = 0; i < STATES; i++) {
    const { frames, width, steps } = paths[random.below(paths.length)];
    const back = random.below(steps);
    states.push(frames.slice(frames.length - (back + 1) * width, frames.length - back * width));
    values.push(valueAt(states[i], back / steps));
  }
  const pathSteps = Math.ceil(mean(paths, ({ steps }) => steps) as number);
  return { states, values, arrivals: paths.map(({ frames }) => frames), pathSteps };
}
