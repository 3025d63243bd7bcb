import { Random } from "../../src/kernel/random.ts";
import { budgets, type Evaluate, runLoop } from "../../src/optimize/loop.ts";
import type { Evaluation, ObjectiveName, Outcome, Question, Trial } from "../../src/optimize/question.ts";
import { type Bounds, boundsOf, type Values } from "../../src/optimize/space.ts";
import { type OptimizationSummary, summarizeOptimization } from "../../src/optimize/summary.ts";

/** Objectives with known optima, measured with 1% of noise. */

export interface Case {
  readonly vary: readonly Bounds[];
  readonly truth: (values: Values) => number;
  readonly optimum: Values;
  readonly objective?: ObjectiveName;
  /** Replaces what is measured. */
  readonly spoil?: (trial: Trial) => Outcome | undefined;
}

export const NOISE = 0.01;
const DR = boundsOf("Dr", 0.2, 5);
const V = boundsOf("v", 0, 4);
const OMEGA = boundsOf("omega", -3, 3);

/** Lopsided, and about as broad as the flux of the double well. */
const hump = (Dr: number, top: number): number => (Dr / top) * Math.exp(2 - 2 * Math.sqrt(Dr / top));

export const PEAK: Case = { vary: [DR], truth: ({ Dr }) => 0.06 * hump(Dr, 1.4), optimum: { Dr: 1.4 } };

export const RISING: Case = { vary: [V], truth: ({ v }) => 1 + v, optimum: { v: 4 } };

export const FLAT: Case = { vary: [DR], truth: () => 0.3, optimum: {} };

/** It climbs through fourteen decades to a gentle top. */
export const CLIFF: Case = {
  vary: [V],
  truth: ({ v }) => Math.exp(-36 * Math.exp(-1.6 * v) - 1.6 * 36 * Math.exp(-1.6 * 2.8) * v),
  optimum: { v: 2.8 },
};

/** The narrow peak is higher by a fifth. */
export const TWO_PEAKS: Case = {
  vary: [V],
  truth: ({ v }) => 1 + Math.exp(-(((v - 1) / 0.6) ** 2)) + 1.4 * Math.exp(-(((v - 3.1) / 0.35) ** 2)),
  optimum: { v: 3.1 },
};

/** A slanting valley, to be minimized. */
export const VALLEY: Case = {
  objective: "path_time",
  vary: [DR, V],
  truth: ({ Dr, v }) => (1 + 0.3 * (v - 2.5) ** 2) / hump(Dr, 0.8 * Math.exp(0.4 * (v - 2.5))),
  optimum: { Dr: 0.8, v: 2.5 },
};

export const HILL: Case = {
  vary: [DR, V, OMEGA],
  truth: ({ Dr, v, omega }) =>
    (hump(Dr, 1.4) * v ** 2 * Math.exp(-v) + 0.1) / (1 + 0.1 * (omega - v / 2) ** 2),
  optimum: { Dr: 1.4, v: 2, omega: 1 },
};

export function measure({ truth, spoil }: Case, trial: Trial): Evaluation {
  const value = truth(trial.parameters) * (1 + NOISE * new Random(trial.seed).normal());
  const estimate = { value, error: NOISE * value };
  return { ...trial, ...(spoil?.(trial) ?? { estimate, converged: true, method: "direct", warnings: [] }) };
}

interface Options {
  readonly budget?: number;
  readonly known?: readonly Evaluation[];
  readonly evaluate?: Evaluate;
}

export async function solve(
  problem: Case,
  seed: number,
  options: Options = {},
): Promise<OptimizationSummary> {
  const { vary, objective = "flux" } = problem;
  const { budget = budgets(vary.length).usual, known } = options;
  const { evaluate = async (trials) => trials.map((trial) => measure(problem, trial)) } = options;
  const question: Question = { objective, vary, seed, budget };
  return summarizeOptimization(
    question,
    { method: "auto", dt: 0.01 },
    await runLoop(question, evaluate, known),
  );
}

export function optimumOf({ optimum }: OptimizationSummary): NonNullable<OptimizationSummary["optimum"]> {
  if (!optimum) throw new Error("The optimization found no optimum.");
  return optimum;
}
