import { range } from "d3-array";
import { Random } from "../kernel/random.ts";
import { findOptimum, type Optimum, valuesOf } from "./optimum.ts";
import { type Evaluation, isMeasured, type Question, type Trial } from "./question.ts";
import { describeValues, type Site, valuesAt } from "./space.ts";
import { propose, spreadOut } from "./surrogate/propose.ts";
import { Surface } from "./surrogate/surface.ts";

/** Evaluations that are chosen together. It is fixed, so that the number of threads changes nothing. */
const BATCH = 4;
/** Fresh runs at the optimum. */
export const REPEATS = 4;

/** The first evaluations, which are spread over the whole range. */
const opening = (dimension: number): number => 8 * dimension;

/** A fit costs the cube of the number of evaluations, which sets the most. */
export const budgets = (dimension: number) => ({
  least: opening(dimension) + BATCH,
  usual: 20 * dimension,
  most: 200,
});

export interface Findings {
  readonly evaluations: readonly Evaluation[];
  /** Null while too few evaluations have a value. */
  readonly optimum: Optimum | null;
  readonly repeats: readonly Evaluation[];
  /** True if the optimization was stopped before its end. */
  readonly partial: boolean;
}

/** Makes the runs. If it is stopped, it returns only those that ended. */
export type Evaluate = (trials: readonly Trial[]) => Promise<Evaluation[]>;

const seedOf = (...keys: (number | string)[]): number => Math.floor(new Random(...keys).uniform() * 2 ** 48);

const canFit = ({ vary }: Question, evaluations: readonly Evaluation[]): boolean =>
  evaluations.filter(isMeasured).length >= vary.length + 2;

/** A batch depends on the seed and on the batches before it, but not on the budget: a larger one extends an optimization. */
function nextSites(question: Question, earlier: readonly Evaluation[], count: number): Site[] {
  const random = new Random(question.seed, "sites", earlier.length);
  const dimension = question.vary.length;
  if (earlier.length === 0) return spreadOut(dimension, count, random);
  if (canFit(question, earlier)) return propose(new Surface(question, earlier, 1), count, random);
  return range(count).map(() => range(dimension).map(() => random.uniform()));
}

/** Homes in on the optimum, and then measures it afresh. What is among `known` is not run again. */
export async function runLoop(
  question: Question,
  evaluate: Evaluate,
  known: readonly Evaluation[] = [],
): Promise<Findings> {
  const { vary, seed, budget } = question;
  const complete = async (had: readonly Evaluation[], trials: readonly Trial[]) => {
    const missing = trials.filter(({ index }) => !had.some((each) => each.index === index));
    return [...had, ...(await evaluate(missing))].sort((a, b) => a.index - b.index);
  };

  const evaluations: Evaluation[] = [];
  let stopped = false;
  while (evaluations.length < budget && !stopped) {
    const start = evaluations.length;
    const size = Math.min(start === 0 ? opening(vary.length) : BATCH, budget - start);
    const had = known.filter(
      ({ stage, index }) => stage === "search" && index >= start && index < start + size,
    );
    const trials = (had.length < size ? nextSites(question, evaluations, size) : []).map(
      (site, i): Trial => ({
        stage: "search",
        index: start + i,
        parameters: valuesAt(vary, site),
        seed: seedOf(seed, "search", start + i),
      }),
    );
    evaluations.push(...(await complete(had, trials)));
    stopped = evaluations.length < start + size;
    // What fails all over the range is the study's fault.
    if (!evaluations.some(isMeasured)) break;
  }

  const optimum = canFit(question, evaluations)
    ? findOptimum(question, new Surface(question, evaluations))
    : null;
  if (stopped || !optimum) return { evaluations, optimum, repeats: [], partial: stopped };
  const parameters = valuesOf(optimum);
  const trials = range(REPEATS).map(
    (index): Trial => ({
      stage: "repeat",
      index,
      parameters,
      seed: seedOf(seed, "repeat", describeValues(parameters), index),
    }),
  );
  const had = known.filter((each) => trials.some((trial) => trial.seed === each.seed));
  const repeats = await complete(had, trials);
  return { evaluations, optimum, repeats, partial: repeats.length < REPEATS };
}
