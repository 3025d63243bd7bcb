import type { Path } from "../../analysis/path.ts";
import { type Committors, type LearnedChance, logChanceAt } from "../../committor/committor.ts";
import { REACTANT, type Side } from "../../dynamics/system.ts";
import { evaluator } from "../../expression/evaluate.ts";
import { Excursions } from "../excursions.ts";
import { MARKED_BLOCK } from "../plain-walkers.ts";
import type { Problem } from "../problem.ts";
import type { Steering } from "../steering.ts";
import type { Unit } from "../work-unit.ts";
import { type FirstGuess, guessAlong, guessByInterfaces } from "./first-guess.ts";
import { hotPaths, scoutsAlong } from "./hot-paths.ts";
import { chooseInputs } from "./inputs.ts";
import { type Trained, train } from "./train.ts";

/** Where there is no grid, the committors are learned from walkers. */

/** The independent paths that a network is trained for, by the side that is left. The way back only gives the flux. */
const SAMPLES = [10_000, 1000];
/** The exits that training starts walkers from, and the frames that are kept to show where it holds. */
const [EXITS, VISITED] = [8000, 8000];
/** The ln q that a hot path is guessed to begin at. Too low a guess is mended sooner than too high a one. */
const LOWEST_GUESS = -25;
/** The noise of a hot walker grows by a factor e in the time of so many paths. */
const RAMP = 24;

/**
 * The chance to reach the other basin before the core that is left. Training begins from forward flux over the
 * `levels`, if there are any; and, failing that, anew from the hot paths. Null if it collapses, or finds no way across.
 */
export function learnChance(
  problem: Problem,
  unit: Unit,
  steering: Steering,
  from: Side,
  levels: readonly number[] | null,
): Trained | null {
  const { state, dt } = problem.system;
  const ends = { from, home: "core", goal: "basin" } as const;
  const { exitInterval, warmUp } = steering.cores[from];
  const residence = new Excursions(problem, steering, unit).exits(
    from,
    EXITS * Math.max(exitInterval, MARKED_BLOCK * dt),
  );
  const frames = residence.exitFrames.atLeast(0);
  const exits = Array.from(unit.random.resample(residence.exitWeights, residence.exitWeights.length), (i) =>
    frames.subarray(2 * i * state.length, 2 * (i + 1) * state.length),
  );
  if (exits.length === 0) return null;
  const roots = exits.map((frames) => frames.subarray(state.length));
  const staged = levels && guessByInterfaces(problem, unit, ends, residence, levels);
  // A path takes about as long as a walker needs to forget its start.
  const scouted = hotPaths(problem, unit, ends, roots, staged?.pathSteps ?? Math.ceil(warmUp / dt / 3), RAMP);
  const data = { roots, scouts: scoutsAlong(scouted, unit.random), samples: SAMPLES[from] };
  const trainFrom = (guess: FirstGuess | null): Trained | null =>
    guess &&
    train(problem, unit, { ...data, guess, inputs: chooseInputs(problem, ends, exits, guess.arrivals) });
  const alongScouts = guessAlong(scouted, unit.random, (_, ahead) => LOWEST_GUESS * ahead);
  const first = trainFrom(staged);
  if (first && !first.fault) return first;
  const second = trainFrom(alongScouts);
  return [second, first].find((trained) => trained && trained.fault !== "collapsed") ?? null;
}

/** Adds the committor of the basins themselves, from reactive paths and the chance that guided them. */
export function withCommittor(
  problem: Problem,
  unit: Unit,
  committors: Committors,
  paths: readonly Path[],
): Committors {
  const { system, survey } = problem;
  const guide = committors.logChance[REACTANT] as LearnedChance;
  const long = paths.filter(({ steps }) => steps > 1);
  const logQ = evaluator([logChanceAt(system, guide)], system.names);
  const guess = guessAlong(long, unit.random, (frame) => logQ(problem.stateAt(frame, 0))[0]);
  if (!guess) return committors;
  const ends = { from: REACTANT, home: "basin", goal: "basin" } as const;
  const exits = long.map(({ frames, width }) => frames.subarray(0, 2 * width));
  const { chance, fault } = survey.cores[REACTANT]
    ? train(problem, unit, {
        inputs: chooseInputs(problem, ends, exits, guess.arrivals),
        guess,
        roots: exits.map((frames) => frames.subarray(system.state.length)),
        scouts: scoutsAlong(long, unit.random),
        samples: 0,
      })
    : { chance: guide, fault: null };
  const visited = new Float32Array(VISITED * system.state.length);
  for (let at = 0; at < visited.length; at += system.state.length) {
    const { frames, width, steps } = long[unit.random.below(long.length)];
    const from = width * (1 + unit.random.below(steps - 1));
    visited.set(frames.subarray(from, from + width), at);
  }
  return fault ? committors : { ...committors, logCommittor: chance, visited };
}
