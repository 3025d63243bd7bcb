import { GRACE } from "../../committor/grid/deadline.ts";
import { TIME_LEFT } from "../../committor/learned/features.ts";
import { signedDistance } from "../../dynamics/region-edges.ts";
import { forwardMove } from "../../dynamics/step.ts";
import { TARGET } from "../../dynamics/system.ts";
import { add, le, log, lt, max, mul, or, sub, variable } from "../../expression/graph.ts";
import { LANES } from "../../kernel/layout.ts";
import type { Problem } from "../problem.ts";
import { Walkers } from "../walkers.ts";
import type { Unit } from "../work-unit.ts";
import { type Searches, stepsPerReset } from "./searchers.ts";
import { startStates } from "./start-states.ts";

/**
 * A search by adaptive multilevel splitting (Cérou and Guyader), which needs no guide. Its order parameter is
 * -ln(distance / sqrt(time left)), on which alone the chance of free diffusion depends.
 */

/** The trials of a stage, of which so many go on. */
const [TRIALS, SURVIVORS] = [128, 32];
/** A walker is noted whenever it betters its own level by this much. */
const RISE = 0.01;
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

function splittingWalkers(problem: Problem, { limit, oneAttempt }: Limits): Walkers {
  const { system, survey } = problem;
  const [timeLeft, left, best] = [TIME_LEFT, "left", "best"].map(variable);
  const { distance } = signedDistance(system.basins[TARGET], system.names);
  const near = max(distance, 1e-6 * survey.lengths[0]);
  const level = sub(mul(oneAttempt ? 0 : 0.5, log(add(GRACE, timeLeft))), log(near));
  const [arrived, risen] = [system.inside[TARGET], lt(add(best, RISE), level)];
  const walkers = new Walkers(problem, forwardMove(system), {
    next: { [TIME_LEFT]: sub(timeLeft, system.dt / limit), left: sub(left, 1), best, level, arrived, risen },
    stop: or(or(arrived, risen), le(left, 0)),
  });
  walkers.history = () => 2;
  return walkers;
}

/** Null if its walkers get no nearer. */
export function split(problem: Problem, unit: Unit, limits: Limits): Splitting | null {
  const { limit, oneAttempt } = limits;
  const { random } = unit;
  const walkers = problem.once(`splitting ${limit} ${oneAttempt}`, () => splittingWalkers(problem, limits));
  const [timeLeft, left, best, level] = [TIME_LEFT, "left", "best", "level"].map((name) =>
    walkers.register(name),
  );
  const [arrived, risen] = ["arrived", "risen"].map((name) => walkers.flag(name));
  const draw = startStates(problem, unit);
  const last = limit / problem.system.dt;

  /** By trial: the marks that it set, in rising order. An arrival's level is infinite. */
  const tryFrom = (starts: readonly Omit<Mark, "level">[]): Mark[][] => {
    const trials: Mark[][] = [];
    const [marks, begun] = [new Array<Mark[]>(LANES), new Array<number>(LANES)];
    const launch = (lane: number, state: ArrayLike<number>, steps: number): void => {
      begun[lane] = steps;
      timeLeft[lane] = 1 - steps / last;
      left[lane] = Math.min(Math.floor(last) - steps, -stepsPerReset(problem) * Math.log(random.uniform()));
      walkers.launchFrom(lane, state, 0);
    };
    const start = (lane: number): void => {
      walkers.halt(lane);
      if (trials.length === starts.length) return;
      const { state, steps } = starts[trials.length];
      [marks[lane], best[lane]] = [[], -Infinity];
      trials.push(marks[lane]);
      launch(lane, state, steps);
    };
    walkers.drive(unit, {
      start,
      stopped(lane) {
        const steps = begun[lane] + walkers.age(lane) - 1;
        if (arrived[lane]) {
          marks[lane].push({
            level: Infinity,
            state: walkers.frames(lane, Math.min(2, walkers.age(lane))),
            steps,
          });
          return start(lane);
        }
        if (risen[lane]) {
          best[lane] = level[lane];
          marks[lane].push({ level: level[lane], state: walkers.frames(lane, 1), steps });
        }
        if (left[lane] > -1) return;
        if (oneAttempt || steps + 1 > last) return start(lane);
        walkers.halt(lane);
        launch(lane, draw(), steps);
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
