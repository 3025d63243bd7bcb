import { deviation, mean } from "d3-array";
import { REACTANT } from "../../dynamics/system.ts";
import { toDigits } from "../../results/estimate.ts";
import { hotPaths, scoutsAlong } from "../../simulation/learning/hot-paths.ts";
import { chooseInputs } from "../../simulation/learning/inputs.ts";
import type { Fault } from "../../simulation/learning/rounds.ts";
import { train } from "../../simulation/learning/train.ts";
import type { Problem } from "../../simulation/problem.ts";
import type { Unit } from "../../simulation/work-unit.ts";
import type { ChancePlan } from "./plan.ts";
import { stepsPerReset } from "./walkers/searchers.ts";
import { type Limits, type Splitting, split } from "./walkers/splitting.ts";
import { startStates } from "./walkers/start-states.ts";

/** What stands in for a search's grid: a network for its guide, and the splitting that it is begun from for the second opinion. */

/** The independent runs of splitting, the starts that are trained from, and the independent paths that are trained for. */
const [REPEATS, STARTS, SAMPLES] = [8, 1024, 10_000];
/** The noise of a hot walker grows by a factor e in the time of so many searches. */
const RAMP = 1;

export type Learned = Pick<ChancePlan, "guide" | "onGrid" | "bySplitting"> & {
  readonly fault?: Fault | null;
};

export function learnGuide(problem: Problem, unit: Unit, limits: Limits): Learned {
  const runs = Array.from({ length: REPEATS }, () => split(problem, unit, limits));
  const found = runs.filter((run): run is Splitting => run !== null);
  if (found.length === 0) return { guide: null, onGrid: null };
  const chances = runs.map((run) => run?.chance ?? 0);
  const bySplitting = {
    value: toDigits(mean(chances) as number),
    error: toDigits((deviation(chances) as number) / Math.sqrt(REPEATS)),
  };

  const draw = startStates(problem, unit);
  const roots = Array.from({ length: STARTS }, () => Float32Array.of(...draw(), 1));
  const last = limits.limit / problem.system.dt;
  const guess = {
    states: found.flatMap(({ states }) => states),
    values: found.flatMap(({ values }) => values),
    arrivals: found.flatMap(({ arrivals }) => arrivals),
    pathSteps: Math.ceil(limits.oneAttempt ? (mean(found.flatMap(({ steps }) => steps)) as number) : last),
  };
  const ends = { from: REACTANT, home: "basin", goal: "basin" } as const;
  const inputs = { ...chooseInputs(problem, ends, [], guess.arrivals), timed: !limits.oneAttempt };
  const hot = hotPaths(problem, unit, ends, roots, guess.pathSteps, RAMP);
  const scouts = scoutsAlong(hot, unit.random, (frame, ahead) =>
    Float32Array.of(...frame, ahead + (1 - ahead) * unit.random.uniform()),
  );
  const clock = {
    steps: last,
    stepsPerReset: stepsPerReset(problem),
    restart: limits.oneAttempt ? null : draw,
  };
  const { chance, fault, level } = train(problem, unit, {
    inputs,
    guess,
    roots,
    scouts,
    samples: SAMPLES,
    clock,
  });
  const guide = fault === "collapsed" ? null : { logChance: chance, level: toDigits(level, 5) };
  return { guide, onGrid: null, bySplitting, fault };
}
