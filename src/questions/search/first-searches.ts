import { median, sum } from "d3-array";
import { copyPath, type Path } from "../../analysis/path.ts";
import { LANES } from "../../kernel/layout.ts";
import type { Problem } from "../../simulation/problem.ts";
import type { Unit } from "../../simulation/work-unit.ts";
import type { Study } from "../../study/study.ts";
import type { ChancePlan } from "./plan.ts";
import { type Searches, search } from "./walkers/searchers.ts";

/** Round 0 of a search: plain searches with later and later cutoffs, and a trial of each chance. */

/** The first cutoff in steps, and the factor by which it grows. */
const [FIRST_CUTOFF, GROWTH] = [4096, 4];
/** The searches of one round, at least and at most, and the steps that they should take. */
const [FEWEST, MOST, ROUND_STEPS] = [64, 512, 3e7];
/** Or so many that this number would outlast the round before. A tail that falls as a power then shows. */
const SURVIVORS = 24;
/** An attempt with a smaller chance is sampled alone, and the search time is then exponential. */
const RARE_ATTEMPT = 0.01;
/** Paths are kept up to so many numbers, but at least so many paths. */
const [KEPT_NUMBERS, KEPT_PATHS] = [4e6, 24];

function keep(paths: Path[], path: Path | null): void {
  const held = paths.reduce((total, { frames }) => total + frames.length, 0);
  if (path && (held < KEPT_NUMBERS || paths.length < KEPT_PATHS)) paths.push(copyPath(path));
}

/** Plain searches up to one cutoff. Lengths are in steps. */
export interface Round {
  readonly cutoff: number;
  /** The share that found the target, and the same of single attempts, at most. */
  readonly found: number;
  readonly attemptChance: number;
  /** Of the lengths, cut off; the variance is relative. */
  readonly mean: number;
  readonly variance: number;
  /** The median distance of those that were given up. */
  readonly distance: number;
  readonly paths: readonly Path[];
}

function runRound(problem: Problem, unit: Unit, cutoff: number, count: number): Round {
  const [lengths, distances, paths]: [number[], number[], Path[]] = [[], [], []];
  const { attempts } = search(problem, unit, {
    count,
    limit: cutoff * problem.system.dt,
    keepsPaths: true,
    found(steps, _, path) {
      lengths.push(steps);
      keep(paths, path);
    },
    unfinished: (distance) => distances.push(distance),
  });
  const [mean, square] = [1, 2].map(
    (power) => (sum(lengths, (steps) => steps ** power) + distances.length * cutoff ** power) / count,
  );
  return {
    cutoff,
    found: lengths.length / count,
    attemptChance: (lengths.length + 3) / attempts,
    mean,
    variance: square / mean ** 2 - 1,
    distance: median(distances) ?? 0,
    paths,
  };
}

export const needsRenewal = ({ search, sampling }: Study, { attemptChance }: Round): boolean =>
  Boolean(search?.reset_rate) && sampling.method !== "direct" && attemptChance < RARE_ATTEMPT;

/** Goes on until all searches end, or resets make attempts the better measure, or no longer round could be afforded. */
export function searchPlainly(problem: Problem, unit: Unit): Round[] {
  const rounds: Round[] = [];
  for (let cutoff = Math.min(FIRST_CUTOFF, problem.longestPath); ; cutoff *= GROWTH) {
    const { mean = 1, found = 0 } = rounds.at(-1) ?? {};
    const affordable = ROUND_STEPS / (GROWTH * mean);
    const count = Math.round(
      Math.max(FEWEST, Math.min(MOST, affordable), Math.min(SURVIVORS / (1 - found), 8 * affordable)),
    );
    const round = runRound(problem, unit, cutoff, count);
    rounds.push(round);
    const longest = (round.found > 0.9 ? 2 : 0.5) * problem.longestPath;
    if (round.found === 1 || cutoff >= longest || needsRenewal(problem.study, round)) return rounds;
  }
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
  const [weights, paths]: [number[], Path[]] = [[], []];
  let [starts, arrivals] = [0, 0];
  for (
    let count = 8 * LANES;
    weights.length < 200 && unit.sums.steps - before < budget;
    count = Math.min(1e5, starts)
  ) {
    const found: Searches["found"] = (_, __, path) => {
      if (arrivals++ < MOST) keep(paths, path);
    };
    weights.push(
      ...search(problem, unit, { ...plan, count, keepsPaths: true, found }).weights.filter(
        (weight) => weight > 0,
      ),
    );
    starts += count;
  }
  const total = sum(weights);
  if (weights.length < 10 || paths.length === 0) return null;
  return {
    chance: total / starts,
    variance: starts * sum(weights, (weight) => (weight / total) ** 2) - 1,
    steps: (unit.sums.steps - before) / starts,
    arrivals: arrivals / starts,
    paths,
  };
}
