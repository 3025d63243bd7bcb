import { mean, median, sum, variance } from "d3-array";

/** When training may stop. A walker's yield is its weight times q where it ends, over q where it began. */

export interface Round {
  /** The mean yield from the edge of home. It is 1 if the network is right, and near 0 if it has collapsed. */
  readonly yield: number;
  readonly error: number;
  /** The steps that those walkers took, and the steps that give their mean a relative variance of 1. */
  readonly steps: number;
  readonly work: number;
  /** The share of the scouts that yielded far more than 1. They have found a way that the network does not know. */
  readonly surprised: number;
}

const [FEWEST_ROUNDS, MOST_ROUNDS] = [10, 48];
/** The rounds that are judged together. */
const RECENT = 3;
/** A yield that surprises, and the share of such scouts that is put down to chance. */
const [SURPRISE, BY_CHANCE] = [10, 0.02];
/** The mean yield of those rounds may be this far from 1, or so many of its errors. */
const [DRIFT, ERRORS] = [0.12, 2];
/** Training may cost this share of the steps that sampling will, and ends sooner if it no longer saves a fifth of them. */
const [EFFORT, PROGRESS] = [0.1, 0.8];

export function roundOf(yields: Float64Array, steps: number, scouts: Float64Array): Round {
  const average = mean(yields) as number;
  return {
    yield: average,
    error: Math.sqrt((variance(yields) as number) / yields.length),
    steps,
    work:
      average > 0 ? ((steps / yields.length) * (variance(yields) as number)) / (average * average) : Infinity,
    surprised: mean(scouts, (found) => Number(found > SURPRISE)) ?? 0,
  };
}

/** What the last rounds show of a network: its walkers yield far from what it expects, or its scouts still find ways that it does not know. */
export type Fault = "collapsed" | "incomplete";

export const isPlausible = (meanYield: number): boolean => meanYield > 1 / 3 && meanYield < 3;

export function faultOf(rounds: readonly Round[]): Fault | null {
  const recent = rounds.slice(-RECENT);
  if (!recent.every((round) => isPlausible(round.yield))) return "collapsed";
  return (mean(recent, ({ surprised }) => surprised) as number) > BY_CHANCE ? "incomplete" : null;
}

/**
 * A network whose walkers yield less than it expects is still sinking. It then guides too hard, and the weight that is
 * missing lies in a tail that no sample shows.
 */
export function isSettled(rounds: readonly Round[]): boolean {
  const recent = rounds.slice(-RECENT);
  const error = Math.hypot(...recent.map((round) => round.error)) / RECENT;
  return Math.abs((mean(recent, (round) => round.yield) as number) - 1) < Math.max(DRIFT, ERRORS * error);
}

/** `samples` are the independent paths that sampling will want. */
export function isTrained(rounds: readonly Round[], samples: number): boolean {
  if (rounds.length < FEWEST_ROUNDS || faultOf(rounds) || !isSettled(rounds))
    return rounds.length >= MOST_ROUNDS;
  const [before, now] = [rounds.slice(-3 * RECENT, -RECENT), rounds.slice(-RECENT)].map(
    (some) => median(some, ({ work }) => work) as number,
  );
  return (
    rounds.length >= MOST_ROUNDS ||
    now > PROGRESS * before ||
    sum(rounds, ({ steps }) => steps) > EFFORT * now * samples
  );
}
