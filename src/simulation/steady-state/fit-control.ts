import { mean } from "d3-array";
import { relevantCoordinates } from "../../committor/grid/axes.ts";
import { coordinateFeatures } from "../../committor/learned/features.ts";
import type { Side } from "../../dynamics/system.ts";
import { evaluator } from "../../expression/evaluate.ts";
import { tabulator } from "../../expression/tabulate.ts";
import { stepwiseRegression } from "../../geometry/regression.ts";
import { LANES } from "../../kernel/layout.ts";
import { toDigits } from "../../results/estimate.ts";
import { exitChances, type Guidance } from "../guided-paths.ts";
import type { Start } from "../plain-walkers.ts";
import type { Problem } from "../problem.ts";
import type { Steering } from "../steering.ts";
import type { Unit } from "../work-unit.ts";
import { type Controls, controlValues } from "./control-variates.ts";
import { byWalker, simulate } from "./residence.ts";
import { drawStates, makesRoundTrips } from "./watch.ts";

/** The monomials that are tried, at most, and their highest degree. */
const [MOST_TERMS, HIGHEST_DEGREE] = [36, 4];
/** Windows of half a warm-up, one after another for each walker. */
const WINDOWS = 24;
/** The control must cut the variance so many times, to pay for itself. */
const WORTHWHILE = 1.5;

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
function candidates(problem: Problem, steering: Steering, from: Side): Controls {
  const { system, survey } = problem;
  const coordinates = relevantCoordinates(system, survey).flatMap((matters, d) => (matters ? d : []));
  const [{ starts }, width] = [steering.cores[from], system.state.length];
  const states = system.state.map((_, d) =>
    new Float64Array(starts.length / width).map(
      (_, i) => system.origin[d] + system.scale[d] * starts[i * width + d],
    ),
  );
  const columns = tabulator(coordinateFeatures(system, coordinates), system.names)(states);
  const means = columns.map((column) => toDigits(column.reduce((a, b) => a + b) / column.length));
  const deviations = columns.map((column, i) =>
    toDigits(Math.sqrt(column.reduce((sum, value) => sum + (value - means[i]) ** 2, 0) / column.length) || 1),
  );
  const polynomials = monomials(columns.length).map((factors) => [{ factors, coefficient: 1 }]);
  return { coordinates, means, deviations, polynomials };
}

/**
 * Regresses the q-weighted exits of short windows on C less the change of h, since in those that change is not small.
 * Null if no control is worth its cost.
 */
export function fitControl(
  problem: Problem,
  unit: Unit,
  steering: Steering,
  guidance: Guidance,
): Controls | null {
  const { from } = guidance;
  const { starts: states, entries, warmUp, startError } = steering.cores[from];
  // On round trips a window has both sides' exits. Where a mode is too slow to wait for, the walkers are too few.
  if (makesRoundTrips(steering) || startError > 0) return null;
  const controls = candidates(problem, steering, from);
  const window = Math.ceil(warmUp / 2 / problem.system.dt);
  const simulation = {
    warmUp: 0,
    window,
    controls,
    entries: entries.length ? entries : states,
    keepsExits: true,
  };
  const evaluate = evaluator(controlValues(problem.system, controls), problem.system.names);
  const valuesAt = ({ state }: Start): number[] => [...evaluate(problem.stateAt(state, 0))];
  const drawn = drawStates(problem, unit, states, LANES).map((state) => ({ state, side: from }));
  let starts = simulate(problem, unit, { ...simulation, starts: drawn, window: 2 * window }).ends;
  const [exits, values]: number[][][] = [[], []];
  for (let round = 0; round < WINDOWS; round++) {
    const { seen, ends } = simulate(problem, unit, { ...simulation, starts });
    const [before, after] = [starts, ends].map((walkers) => walkers.map(valuesAt));
    exits.push(byWalker(seen[from], exitChances(problem, guidance, seen[from])));
    values.push(
      ...seen[from].controls.map((sums, i) => sums.map((sum, c) => sum - after[i][c] + before[i][c])),
    );
    starts = ends;
  }
  const average = mean(exits.flat()) as number;
  const ahead = exits.flat().map((value) => window * problem.system.dt * (value / average - 1));
  const { coefficients, residual } = stepwiseRegression(values.map((row, i) => [...row, ahead[i]]));
  const unexplained = toDigits(residual / (mean(ahead, (time) => time * time) as number));
  const terms = controls.polynomials.flatMap(([{ factors }], c) =>
    coefficients[c] ? { factors, coefficient: toDigits(coefficients[c]) } : [],
  );
  return WORTHWHILE * unexplained < 1 ? { ...controls, polynomials: [terms], unexplained } : null;
}
