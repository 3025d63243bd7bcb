import { GRACE } from "../../../committor/grid/deadline.ts";
import { TIME_LEFT } from "../../../committor/learned/features.ts";
import { signedDistance } from "../../../dynamics/region-edges.ts";
import { afterStep, forwardMove } from "../../../dynamics/step.ts";
import { TARGET } from "../../../dynamics/system.ts";
import { add, log, max, mul, sub, variable } from "../../../expression/graph.ts";
import { Population } from "../../../simulation/population.ts";
import type { Problem } from "../../../simulation/problem.ts";
import type { Unit } from "../../../simulation/work-unit.ts";
import { type Searches, stepsPerReset } from "./searchers.ts";
import { startStates } from "./start-states.ts";

/**
 * A search by adaptive multilevel splitting (Cérou and Guyader), which needs no guide. Its order parameter is
 * -ln(distance / sqrt(time left)), on which alone the chance of free diffusion depends.
 */

/** The trials of a stage, of which so many go on. */
const [TRIALS, SURVIVORS] = [128, 32];
/** A walker's level is noted every so many steps, if it is its highest yet. */
const BLOCK = 2;
const MOST_STAGES = 120;

export type Limits = Pick<Searches, "limit" | "oneAttempt">;

export interface Splitting {
  readonly chance: number;
  /** Frames, each followed by the share of the time that is left; and the ln of their stage's chance to arrive. */
  readonly states: Float32Array[];
  readonly values: number[];
  /** The last two frames of each arrival, and the steps that it took. */
  readonly arrivals: Float32Array[];
  readonly steps: number[];
}

interface Mark {
  readonly level: number;
  readonly state: Float32Array;
  readonly steps: number;
}

/** A trial's marks in rising order, the steps before it began, and those at which it is next reset. */
interface Trial {
  readonly marks: Mark[];
  readonly begun: number;
  resetAt: number;
}

function splittingWalkers(problem: Problem, { limit, oneAttempt }: Limits): Population<Trial> {
  const { system, survey } = problem;
  const timeLeft = variable(TIME_LEFT);
  const { distance } = signedDistance(system.basins[TARGET], system.names);
  const near = max(distance, 1e-6 * survey.lengths[0]);
  const level = sub(mul(oneAttempt ? 0 : 0.5, log(add(GRACE, timeLeft))), log(near));
  const arrived = system.inside[TARGET];
  const next = { [TIME_LEFT]: sub(timeLeft, mul(system.stepFactor, system.dt / limit)) };
  const [stop] = afterStep(system, [arrived]);
  return new Population(problem, forwardMove(system), { next, stop, observed: { level, arrived } }, BLOCK);
}

/** Null if its walkers get no nearer. */
export function split(problem: Problem, unit: Unit, limits: Limits): Splitting | null {
  const { limit, oneAttempt } = limits;
  const { random } = unit;
  const walkers = problem.once(`splitting ${limit} ${oneAttempt}`, () => splittingWalkers(problem, limits));
  const [timeLeft, level] = [TIME_LEFT, "level"].map((name) => walkers.register(name));
  const arrived = walkers.flag("arrived");
  const draw = startStates(problem, unit);
  const last = limit / problem.system.dt;
  const nextReset = (steps: number): number =>
    Math.ceil(steps - stepsPerReset(problem) * Math.log(random.uniform()));

  /** By trial: the marks that it set, in rising order. An arrival's level is infinite. */
  const tryFrom = (starts: readonly Omit<Mark, "level">[]): Mark[][] => {
    const trials: Mark[][] = [];
    walkers.run(unit, {
      launch() {
        if (trials.length === starts.length) return false;
        const { state, steps } = starts[trials.length];
        const trial = { marks: [], begun: steps, resetAt: nextReset(steps) };
        timeLeft[walkers.add(trial, state)] = 1 - steps / last;
        trials.push(trial.marks);
        return true;
      },
      review(slot) {
        const trial = walkers.tags[slot];
        const steps = trial.begun + walkers.walked[slot];
        if (arrived[slot]) {
          const state = walkers.frames.slice(0, walkers.readPath(slot, Math.max(0, walkers.made[slot] - 1)));
          trial.marks.push({ level: Infinity, state, steps });
          return 0;
        }
        if (level[slot] > (trial.marks.at(-1)?.level ?? -Infinity))
          trial.marks.push({ level: level[slot], state: walkers.stateOf(slot), steps });
        if (steps + 1 > last || (oneAttempt && steps >= trial.resetAt)) return 0;
        if (steps >= trial.resetAt) {
          walkers.place(slot, draw());
          trial.resetAt = nextReset(steps);
        }
        walkers.allow(slot, Math.min(Math.floor(last), trial.resetAt) - steps);
        return 1;
      },
    });
    return trials;
  };

  const isArrival = (mark: Mark): boolean => mark.level === Infinity;
  const layers: Mark[][] = [];
  let starts: Omit<Mark, "level">[] = Array.from({ length: TRIALS }, () => ({
    state: Float32Array.from(draw()),
    steps: 0,
  }));
  // Those that have arrived pass every later stage without a trial.
  let done: Mark[] = [];
  while (starts.length > 0 && layers.length < MOST_STAGES) {
    const trials = [...tryFrom(starts), ...done.map((mark) => [mark])];
    const tops = Float64Array.from(trials, (marks) => marks.at(-1)?.level ?? -Infinity).sort();
    const threshold = Math.min(Number.MAX_VALUE, tops[TRIALS - SURVIVORS - 1]);
    const layer = trials.flatMap((marks) => marks.find((mark) => mark.level > threshold) ?? []);
    if (layer.length === 0) return null;
    layers.push(layer);
    const drawn = Array.from(random.resample(new Array(layer.length).fill(1), TRIALS), (i) => layer[i]);
    [done, starts] = [drawn.filter(isArrival), drawn.filter((mark) => !isArrival(mark))];
  }
  if (starts.length > 0) return null;

  const [states, values]: [Float32Array[], number[]] = [[], []];
  let logChance = 0;
  for (const layer of layers.toReversed()) {
    for (const { state, steps } of layer) {
      states.push(Float32Array.of(...state.subarray(-walkers.width), 1 - steps / last));
      values.push(logChance);
    }
    logChance += Math.log(layer.length / TRIALS);
  }
  const ends = layers[layers.length - 1];
  return {
    chance: Math.exp(logChance),
    states,
    values,
    arrivals: ends.map(({ state }) => state).filter(({ length }) => length > walkers.width),
    steps: ends.map(({ steps }) => steps),
  };
}
