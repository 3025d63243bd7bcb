import { range, sum } from "d3-array";
import { copyPath, type Path } from "../../analysis/path.ts";
import type { Point } from "../../geometry/box.ts";
import { LANES } from "../../kernel/layout.ts";
import { toDigits } from "../../results/estimate.ts";
import type { Problem } from "../../simulation/problem.ts";
import type { Unit } from "../../simulation/work-unit.ts";
import type { Study } from "../../study/study.ts";
import type { SideWell } from "../../survey/side-wells.ts";
import type { ChancePlan } from "./plan.ts";
import { search } from "./walkers/searchers.ts";

/** Round 0 of a search: plain searches with later and later cutoffs, and a trial of each chance. */

/** The first cutoff in steps, and the factor by which it grows. */
const [FIRST_CUTOFF, GROWTH, MOST_ROUNDS] = [4096, 4, 20];
/** In a long tail, searches are split until they are this share of the starts. Sums stay exact down to a weight of 2^-20. */
const [SPLIT_SHARE, MOST_SPLITS] = [0.4, 20];
const MOST_WELLS = 8;
/** The searches of one round, at least and at most, and the steps that they should take. */
const [FEWEST, MOST, ROUND_STEPS] = [64, 512, 3e7];
/** Or so many that this number would outlast the round before. A tail that falls as a power then shows. */
const SURVIVORS = 24;
/** An attempt with a smaller chance is sampled alone, and the search time is then exponential. */
const RARE_ATTEMPT = 0.01;
/** Paths are kept up to so many numbers, but at least so many paths. */
const [KEPT_NUMBERS, KEPT_PATHS] = [4e6, 24];

class KeptPaths {
  readonly paths: Path[] = [];
  offered = 0;
  private numbers = 0;

  offer(path: Path | null, isDrawn = true): void {
    const { length } = this.paths;
    this.offered++;
    if (!path || !isDrawn || length === MOST || (this.numbers > KEPT_NUMBERS && length >= KEPT_PATHS)) return;
    this.paths.push(copyPath(path));
    this.numbers += (path.steps + 1) * path.width;
  }
}

/** Plain searches up to one cutoff. Times are in units of dt. */
export interface Round {
  readonly cutoff: number;
  readonly splits: readonly number[];
  /** The share that found the target, and the same of single attempts, at most. */
  readonly found: number;
  readonly attemptChance: number;
  /** Of the times, cut off; the variance is relative. */
  readonly mean: number;
  readonly variance: number;
  /** By start. */
  readonly steps: number;
  readonly arrivals: number;
  readonly paths: readonly Path[];
}

function runRound(
  problem: Problem,
  unit: Unit,
  { cutoff, splits }: Pick<Round, "cutoff" | "splits">,
  count: number,
): Round {
  const [kept, before] = [new KeptPaths(), unit.sums.steps];
  const { families, attempts } = search(problem, unit, {
    ...{ count, splits, limit: cutoff * problem.system.dt, keepsPaths: true },
    found: (_, weight, path) => kept.offer(path, unit.random.uniform() < weight),
  });
  const [mean, square] = [1, 2].map((power) => sum(families, ({ time }) => time ** power) / count);
  const found = sum(families, ({ weight }) => weight);
  return {
    ...{ cutoff, splits, mean, variance: square / mean ** 2 - 1 },
    found: found / count,
    attemptChance: (found + 3) / attempts,
    steps: (unit.sums.steps - before) / count,
    arrivals: kept.offered / count,
    paths: kept.paths,
  };
}

/** Whether the searches that are left add as much to the mean as those of the round before did. */
export function hasLongTail(rounds: readonly Round[]): boolean {
  const [before, last] = [rounds.at(-2), rounds[rounds.length - 1]];
  return !before || GROWTH * (1 - last.found) > 1 - before.found;
}

export const needsRenewal = ({ search, sampling }: Study, { attemptChance }: Round): boolean =>
  Boolean(search?.reset_rate) && sampling.method !== "direct" && attemptChance < RARE_ATTEMPT;

/** Goes on until all searches end, or resets make attempts the better measure, or no longer round could be afforded. */
export function searchPlainly(problem: Problem, unit: Unit): Round[] {
  const rounds: Round[] = [];
  const withSplits = (splits: readonly number[], { found, cutoff }: Round): readonly number[] => {
    const wanted = Math.min(MOST_SPLITS, Math.round(Math.log2(SPLIT_SHARE / (1 - found))));
    return [...splits, ...range(splits.length, wanted).map(() => toDigits(cutoff * problem.system.dt))];
  };
  let splits: readonly number[] = [];
  for (let cutoff = Math.min(FIRST_CUTOFF, problem.longestPath); ; cutoff *= GROWTH) {
    const { steps = 1, found = 0 } = rounds.at(-1) ?? {};
    const affordable = ROUND_STEPS / (GROWTH * steps);
    const wanted = SURVIVORS / ((1 - found) * 2 ** splits.length);
    const count = Math.round(Math.max(FEWEST, Math.min(MOST, affordable), Math.min(wanted, 8 * affordable)));
    const round = runRound(problem, unit, { cutoff, splits }, count);
    rounds.push(round);
    const left = 1 - round.found;
    // The steps of a search that lasts. Where they lengthen in the open, its time does not tell.
    const cost = Math.min(cutoff, round.steps / (left * 2 ** splits.length));
    const longest = (left < 0.1 ? 2 : 0.5) * problem.longestPath;
    if (left === 0 || cost >= longest || rounds.length === MOST_ROUNDS || needsRenewal(problem.study, round))
      return rounds;
    if (rounds.length > 1 && hasLongTail(rounds) && !problem.survey.isOpen)
      splits = rounds.reduce(withSplits, splits);
  }
}

/** A side well from which most searches do not end by a cutoff. It may be entered too seldom to show, and yet rule the mean. */
export function findTrap(problem: Problem, unit: Unit, { cutoff }: Round): Point | undefined {
  const limit = Math.min(cutoff, problem.longestPath) * problem.system.dt;
  const holds = ({ at }: SideWell): boolean => {
    const { families } = search(problem, unit, {
      from: at,
      count: LANES,
      limit,
      keepsPaths: false,
      found() {},
    });
    return sum(families, ({ weight }) => weight) < LANES / 2;
  };
  return problem.study.search?.reset_rate
    ? undefined
    : problem.survey.sideWells.slice(0, MOST_WELLS).find(holds)?.at;
}

/** What a trial of a chance found. The variance is relative, and with the steps is that of one start. */
export interface ChanceTrial {
  readonly chance: number;
  readonly variance: number;
  readonly steps: number;
  readonly arrivals: number;
  readonly paths: readonly Path[];
}

/** Starts more and more walkers, within a budget of steps, until enough arrive. Null if too few do. */
export function tryChance(
  problem: Problem,
  unit: Unit,
  plan: Pick<ChancePlan, "limit" | "oneAttempt" | "guide">,
  budget: number,
): ChanceTrial | null {
  const before = unit.sums.steps;
  const [weights, kept] = [[] as number[], new KeptPaths()];
  let starts = 0;
  for (
    let count = 8 * LANES;
    weights.length < 200 && unit.sums.steps - before < budget;
    count = Math.min(1e5, starts)
  ) {
    const { families } = search(problem, unit, {
      ...plan,
      count,
      keepsPaths: true,
      found: (_, __, path) => kept.offer(path),
    });
    for (const { weight } of families) if (weight > 0) weights.push(weight);
    starts += count;
  }
  const total = sum(weights);
  if (weights.length < 10 || kept.paths.length === 0) return null;
  return {
    chance: total / starts,
    variance: starts * sum(weights, (weight) => (weight / total) ** 2) - 1,
    steps: (unit.sums.steps - before) / starts,
    arrivals: kept.offered / starts,
    paths: kept.paths,
  };
}
