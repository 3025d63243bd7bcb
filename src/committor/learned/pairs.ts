import { EXPONENTIAL, type Schedule, type Trainer } from "./trainer.ts";

/** Where a walker may end, other than in a row: at its goal, where q = 1, or where q = 0. */
export const [ARRIVED, FAILED] = [-1, -2];

/**
 * The share of a row's value that is taken from the walkers that went on from it, and not from the network. Before a
 * deadline they stop many more times, and the network's errors would feed on themselves from stop to stop.
 */
const LAMBDA = { plain: 0.7, timed: 0.95 };

/**
 * States that walkers were seen in, as rows of features, and pairs of them: where a walker began, where it stopped,
 * and the log weight that it gained between. Wherever it began, q there is the mean of exp(gain) q at the stop.
 */
export class Pairs {
  readonly width: number;
  readonly rows: number[] = [];
  private readonly from: number[] = [];
  private readonly to: number[] = [];
  private readonly gains: number[] = [];
  private readonly lambda: number;

  constructor(width: number, timed = false) {
    this.width = width;
    this.lambda = timed ? LAMBDA.timed : LAMBDA.plain;
  }

  /** Keeps the features that begin at `at`, and gives their row. */
  row(features: ArrayLike<number>, at = 0): number {
    for (let i = 0; i < this.width; i++) this.rows.push(features[at + i]);
    return this.rows.length / this.width - 1;
  }

  /** Pairs that begin in a row come after the one that ends in it. */
  add(from: number, to: number, gain: number): void {
    this.from.push(from);
    this.to.push(to);
    this.gains.push(gain);
  }

  /** By row: ln of the mean over its pairs, given ln q by row; NaN if none begins there. These are TD(lambda)'s returns. */
  targets(logQ: ArrayLike<number>): Float64Array {
    const { from, to, gains, lambda } = this;
    // In units of the row's own q.
    const [sums, counts] = [new Float64Array(logQ.length), new Float64Array(logQ.length)];
    for (let pair = from.length - 1; pair >= 0; pair--) {
      const [start, end] = [from[pair], to[pair]];
      counts[start]++;
      if (end === FAILED) continue;
      const onward = end !== ARRIVED && counts[end] ? 1 - lambda + (lambda * sums[end]) / counts[end] : 1;
      sums[start] +=
        onward * Math.exp(Math.min(30, gains[pair] + (end === ARRIVED ? 0 : logQ[end]) - logQ[start]));
    }
    return sums.map((sum, row) => logQ[row] + Math.log(sum / counts[row]));
  }
}

/** Fits the network to several sets of pairs at once. Their targets hang on the network, and are renewed so many times. None lies below a floor. */
export function fitPairs(
  trainer: Trainer,
  sets: readonly Pairs[],
  renewals: number,
  schedule: Schedule,
  floor: number,
): void {
  const offsets = [0];
  for (const [i, { rows, width }] of sets.entries()) offsets.push(offsets[i] + rows.length / width);
  const { length: width } = trainer.network.centre;
  const [rows, targets] = [
    new Float32Array(width * offsets[sets.length]),
    new Float64Array(offsets[sets.length]),
  ];
  for (const [i, set] of sets.entries()) rows.set(set.rows, width * offsets[i]);
  for (let renewal = 0; renewal < renewals; renewal++) {
    const logQ = trainer.evaluate(rows);
    for (const [i, set] of sets.entries())
      targets.set(set.targets(logQ.subarray(offsets[i], offsets[i + 1])), offsets[i]);
    trainer.fit(
      rows,
      targets.map((target) => Math.max(floor, target)),
      EXPONENTIAL,
      schedule,
    );
  }
}
