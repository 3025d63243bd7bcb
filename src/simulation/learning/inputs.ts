import { median } from "d3-array";
import { type ChanceEnds, conditionsOf } from "../../committor/ends.ts";
import { relevantCoordinates } from "../../committor/grid/axes.ts";
import type { Inputs } from "../../committor/learned/features.ts";
import { evaluator } from "../../expression/evaluate.ts";
import type { Expr } from "../../expression/graph.ts";
import type { Problem } from "../problem.ts";

/** The typical change of each condition in the last step of some frames. */
function changesOf(problem: Problem, conditions: readonly Expr[], walks: readonly Float32Array[]): number[] {
  const { names } = problem.system;
  const evaluate = evaluator(conditions, names);
  const changes = walks.slice(0, 200).map((frames) => {
    const [before, after] = [2, 1].map((back) => [
      ...evaluate(problem.stateAt(frames, frames.length - back * names.length)),
    ]);
    return after.map((value, k) => Math.abs(value - before[k]));
  });
  // The median of |z| is 2/3.
  return conditions.map((_, k) => 1.5 * (median(changes, (change) => change[k]) ?? 0) || 1);
}

/** What a network is to be shown, from frames that end with a step out of home and from those that end with one into the goal. */
export function chooseInputs(
  problem: Problem,
  ends: ChanceEnds,
  exits: readonly Float32Array[],
  arrivals: readonly Float32Array[],
): Inputs {
  const { system, survey } = problem;
  const relevant = relevantCoordinates(system, survey);
  return {
    ...ends,
    shown: [...relevant.keys()].filter((d) => relevant[d]),
    steps: conditionsOf(system, ends).map((conditions, end) =>
      changesOf(problem, conditions, end ? arrivals : exits),
    ),
    dt: system.dt,
  };
}
