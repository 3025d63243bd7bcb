import type { LogChance } from "../../committor/committor.ts";
import { relevantCoordinates } from "../../committor/grid/axes.ts";
import { coordinateFeatures } from "../../committor/learned/features.ts";
import type { Side } from "../../dynamics/system.ts";
import { evaluator } from "../../expression/evaluate.ts";
import { tabulator } from "../../expression/tabulate.ts";
import { stepwiseRegression } from "../../geometry/regression.ts";
import { LANES } from "../../kernel/layout.ts";
import { tidy } from "../../results/estimate.ts";
import { exitChances } from "../importance-sampling.ts";
import { type Controls, controlValues } from "../steady-state/control-variates.ts";
import { simulate } from "../steady-state/residence.ts";
import { drawStates, makesRoundTrips } from "../steady-state/watch.ts";
import type { Start } from "../walkers.ts";
import type { Context } from "./plan-excursions.ts";

/** The monomials that are tried, at most, and their highest degree. */
const [MOST_TERMS, HIGHEST_DEGREE] = [36, 4];
/** Windows of half a warm-up, one after another in each lane. */
const WINDOWS = 24;
/** The control must cut the variance so many times, to pay for itself. */
const WORTHWHILE = 1.5;

/** The relative variance of the q-weighted exits over a time, times that time: as they are, and under the control. */
export interface ExitVariance {
  readonly plain: number;
  readonly controlled: number;
  readonly control?: Controls;
}

/** All products of so many features, of as high a degree as there is room for. */
function monomials(features: number): number[][] {
  const all: number[][] = [];
  for (let [degree, last] = [1, [[]] as number[][]]; degree <= HIGHEST_DEGREE; degree++) {
    last = last.flatMap((factors) =>
      Array.from({ length: (factors.at(-1) ?? features - 1) + 1 }, (_, i) => [...factors, i]),
    );
    if (all.length + last.length > MOST_TERMS) break;
    all.push(...last);
  }
  return all;
}

/** Each monomial in the features that matter, as a function by itself. */
function candidates({ problem, steering }: Context, from: Side): Controls {
  const { system, survey } = problem;
  const coordinates = relevantCoordinates(system, survey).flatMap((matters, d) => (matters ? d : []));
  const [{ starts }, width] = [steering.cores[from], system.state.length];
  const states = system.state.map((_, d) =>
    new Float64Array(starts.length / width).map(
      (_, i) => system.origin[d] + system.scale[d] * starts[i * width + d],
    ),
  );
  const columns = tabulator(coordinateFeatures(system, coordinates), system.names)(states);
  const means = columns.map((column) => tidy(column.reduce((a, b) => a + b) / column.length));
  const deviations = columns.map((column, i) =>
    tidy(Math.sqrt(column.reduce((sum, value) => sum + (value - means[i]) ** 2, 0) / column.length) || 1),
  );
  const polynomials = monomials(columns.length).map((factors) => [{ factors, coefficient: 1 }]);
  return { coordinates, means, deviations, polynomials };
}

/** Regresses the q-weighted exits of short windows on C less the change of h, since in those that change is not small. */
export function fitControl(context: Context, from: Side, logChance: LogChance): ExitVariance {
  const { problem, unit, steering } = context;
  const { dt } = problem.system;
  const { starts: states, entries, warmUp, startError } = steering.cores[from];
  const controls = candidates(context, from);
  const window = Math.ceil(warmUp / 2 / dt);
  const simulation = {
    window,
    controls,
    entries: entries.length ? entries : states,
    exitStrides: steering.cores.map(({ exitStride }) => exitStride),
  };
  const [exits, values]: [number[], number[][]] = [[], []];
  const evaluate = evaluator(controlValues(problem.system, controls), problem.system.names);
  const valuesAt = ({ state }: Start): number[] => [...evaluate(problem.stateAt(state, 0))];
  const drawn = drawStates(problem, unit, states, LANES).map((state) => ({ state, side: from }));
  let starts = simulate(problem, unit, { ...simulation, starts: drawn, warmUp: 1, window: 2 * window }).ends;
  let before = starts.map(valuesAt);
  for (let round = 0; round < WINDOWS; round++) {
    const { seen, ends } = simulate(problem, unit, { ...simulation, starts, warmUp: 1 });
    const chances = exitChances(problem, { from, goal: "basin", logChance }, seen[from]);
    const byLane = new Array<number>(LANES).fill(0);
    for (const [i, lane] of seen[from].exitLanes.entries()) byLane[lane] += chances[i];
    exits.push(...byLane);
    const after = ends.map(valuesAt);
    values.push(
      ...seen[from].controls.map((sums, lane) =>
        sums.map((sum, c) => sum - after[lane][c] + before[lane][c]),
      ),
    );
    [starts, before] = [ends, after];
  }
  const [time, mean] = [window * dt, exits.reduce((a, b) => a + b) / exits.length];
  const ahead = exits.map((value) => time * (value / mean - 1));
  const { coefficients, residual } = stepwiseRegression(values.map((row, i) => [...row, ahead[i]]));
  const plain = ahead.reduce((sum, value) => sum + value ** 2, 0) / ahead.length / time;
  const controlled = residual / time;
  // On round trips a window has both sides' exits. Where a mode is too slow to wait for, the lanes are too few to fit it.
  if (makesRoundTrips(steering) || startError > 0 || !(WORTHWHILE * controlled < plain))
    return { plain, controlled: plain };
  const terms = controls.polynomials.flatMap(([{ factors }], c) =>
    coefficients[c] ? { factors, coefficient: tidy(coefficients[c]) } : [],
  );
  return { plain, controlled, control: { ...controls, polynomials: [terms] } };
}
