import { mean } from "d3-array";
import { type LearnedChance, NEARLY_CERTAIN } from "../../committor/committor.ts";
import { features, type Inputs, TIME_LEFT } from "../../committor/learned/features.ts";
import { newNetwork } from "../../committor/learned/network.ts";
import { fitPairs, Pairs } from "../../committor/learned/pairs.ts";
import { SQUARES, Trainer } from "../../committor/learned/trainer.ts";
import { evaluator } from "../../expression/evaluate.ts";
import type { Problem } from "../problem.ts";
import type { Unit } from "../work-unit.ts";
import type { FirstGuess } from "./first-guess.ts";
import { type Clock, PairWalkers } from "./pair-walkers.ts";
import { type Fault, faultOf, isPlausible, isSettled, isTrained, type Round, roundOf } from "./rounds.ts";

/** Trains a network on the walkers that it guides, round after round. */

/** Walkers per round: roots; and scouts, from the first guess and again from the hot paths. */
const [ROOTS, SCOUTS] = [256, 192];
/** A walker stops so often on a path, and a scout is followed for so many of these intervals. */
const [STOPS, SCOUT_LIFE] = [8, 2];
/** The rounds whose pairs are fitted. */
const REMEMBERED = 5;
/** Before a deadline ln q falls without bound. States this far below the start are not scouted, since their errors would rule the fit. */
const HOPELESS = 6;
/** Behind home q all but vanishes. A network that followed it further down than this would be too steep in front of home too. */
const FLOOR = 4;

/** With a `clock`, each state is a frame followed by the share of the time that is left. */
export interface TrainingData {
  readonly inputs: Inputs;
  readonly guess: FirstGuess;
  /** The states in which paths begin. */
  readonly roots: readonly Float32Array[];
  /** States at which the network must be right, whether or not it would lead walkers there. */
  readonly scouts: readonly Float32Array[];
  /** The independent paths that sampling will want. */
  readonly samples: number;
  readonly clock?: Clock;
}

export interface Trained {
  readonly chance: LearnedChance;
  readonly fault: Fault | null;
  /** ln of the mean chance that it gives the roots. */
  readonly level: number;
}

export function train(problem: Problem, unit: Unit, data: TrainingData): Trained {
  const { system } = problem;
  const { inputs, guess, roots, scouts, clock } = data;
  const { random } = unit;
  const graphs = features(system, inputs);
  const featuresAt = evaluator(graphs, [...system.names, TIME_LEFT]);
  const rowsOf = (states: readonly Float32Array[]): Float32Array => {
    const rows = new Float32Array(states.length * graphs.length);
    for (const [i, state] of states.entries())
      rows.set(featuresAt([...problem.stateAt(state, 0), state[system.state.length]]), i * graphs.length);
    return rows;
  };
  const pick = <T>(items: readonly T[]): T => items[random.below(items.length)];
  const [rootRows, scoutRows] = [roots, scouts].map(rowsOf);

  const spread = rowsOf([...guess.states, ...scouts.slice(0, guess.states.length / 2)]);
  const trainer = new Trainer(newNetwork(spread, graphs.length, random), random);
  trainer.fit(rowsOf(guess.states), guess.values, SQUARES, { batches: 400, rate: 0.03 });
  const chance = { ...inputs, network: trainer.network };
  const walkers = new PairWalkers(problem, chance, clock);
  const interval = Math.max(4, Math.round(guess.pathSteps / STOPS));
  const whole = {
    interval,
    life: 20 * guess.pathSteps,
    highest: inputs.timed ? Infinity : NEARLY_CERTAIN.learned,
  };
  // A deadline ends every walker soon, so there no value need rest on the network's word alone.
  const brief = { interval, life: inputs.timed ? Infinity : SCOUT_LIFE * interval, highest: Infinity };
  const rootChances = (): Float64Array => trainer.evaluate(rootRows).map(Math.exp);
  const drawRoots = (): Float32Array[] => Array.from(random.resample(rootChances(), ROOTS), (i) => roots[i]);
  const level = (): number => Math.log(mean(rootChances()) as number);
  const hopefulScouts = (): Float32Array[] => {
    const [logQ, lowest] = [trainer.evaluate(scoutRows), level() - HOPELESS];
    return scouts.filter((_, i) => logQ[i] > lowest);
  };

  const sets: Pairs[] = [];
  const rounds: Round[] = [];
  while (!isTrained(rounds, data.samples)) {
    const [pairs, before] = [new Pairs(graphs.length, inputs.timed), unit.sums.steps];
    const yields = walkers.follow(unit, drawRoots(), pairs, whole);
    const steps = unit.sums.steps - before;
    const known = Array.from({ length: SCOUTS }, (_, i) => pick(i % 2 ? roots : guess.states));
    walkers.follow(unit, known, pairs, brief);
    const hopeful = clock ? hopefulScouts() : scouts;
    const hot = Array.from({ length: hopeful.length && SCOUTS }, () => pick(hopeful));
    rounds.push(roundOf(yields, steps, walkers.follow(unit, hot, pairs, brief)));
    sets.push(pairs);
    fitPairs(
      trainer,
      sets.slice(-REMEMBERED),
      3,
      { batches: 120, rate: 0.02 },
      inputs.timed ? -Infinity : level() - FLOOR,
    );
  }
  // Those walkers ended where the network called arrival nearly certain. These do not take its word.
  const arrived = walkers.follow(unit, drawRoots(), new Pairs(graphs.length), {
    ...whole,
    highest: Infinity,
  });
  // What an unsettled network leaves out of a search is its early arrivals, and splitting is too rough to object.
  const isSound = isPlausible(mean(arrived) as number) && (!inputs.timed || isSettled(rounds));
  return {
    chance,
    fault: isSound ? faultOf(rounds) : "collapsed",
    level: level(),
  };
}
