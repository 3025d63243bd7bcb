import { mean, quantile, range } from "d3-array";
import { onFrames, type System } from "../../dynamics/system.ts";
import { InputError } from "../../errors.ts";
import { evaluator } from "../../expression/evaluate.ts";
import { add, div, type Expr, le, lift, lt, mul, select, sub, variable } from "../../expression/graph.ts";
import { parseFormula } from "../../expression/parse.ts";
import { roundDown, snap } from "../../geometry/box.ts";
import { EARLIER, here, LATER, next, Scanner } from "../../kernel/frame-scan.ts";
import type { Histogram } from "../../results/result.ts";
import type { Estimate } from "../../results/summary.ts";
import type { Study } from "../../study/study.ts";
import type { Statistics, Totals } from "../jackknife.ts";
import type { Path } from "../path.ts";
import { lengthOf, stepHere } from "../path-length.ts";
import type { Observable } from "./observable.ts";

/** The study's own observables: for each formula f, the distribution of A = (1/T) int f dt over the paths. */

/** Sums hold (A - centre) / width, which also numbers the bins. */
export interface AveragedFormula {
  readonly name: string;
  readonly formula: string;
  readonly centre: number;
  readonly width: number;
}

/** The bins to either side of the centre, and those between round 0's 5% and 95%. */
const [REACH, BULK] = [150, 24];
const FRAMES_PER_FIRST_PATH = 64;

const keyOf = (name: string): string => `analysis.observables.${name}`;
export const prefixOf = (name: string): string => `observable ${name} `;

const graphOf = (system: System, name: string, formula: string, held: (d: number) => Expr): Expr =>
  onFrames(system, [parseFormula(formula, system.symbols, keyOf(name))], held)[0];

/** Bins from the paths of round 0. */
export function chooseBins({ analysis }: Study, system: System, paths: readonly Path[]): AveragedFormula[] {
  return Object.entries(analysis.observables ?? {}).map(([name, formula]) => {
    const evaluate = evaluator(
      [graphOf(system, name, formula, (d) => variable(system.names[d]))],
      system.names,
    );
    const values = paths.map(({ frames, width, steps }) =>
      range(0, steps + 1, Math.ceil(steps / FRAMES_PER_FIRST_PATH)).map(
        (i) => evaluate(frames.subarray(i * width))[0],
      ),
    );
    if (!values.every((along) => along.every(Number.isFinite)))
      throw new InputError(
        "is not finite everywhere on the paths, whose ends may lie a step within the basins",
        "Guard it with abs, max or where.",
        { key: keyOf(name) },
      );
    const averages = values.map((along) => mean(along) ?? 0);
    const [least, low, middle, high, most] = [0, 0.05, 0.5, 0.95, 1].map((p) => quantile(averages, p) ?? 0);
    // Single precision resolves no finer bins. A formula that was always 0 is taken for a rare condition.
    const spread = Math.max(high - low, (most - least) / 4, 1e-4 * Math.abs(middle)) || 0.1;
    const width = roundDown((1.5 * spread) / BULK);
    return { name, formula, centre: snap(middle, width), width };
  });
}

/** Gives a path's averages in the units of the sums, by the trapezoidal rule. The array is used again. */
export function pathAverager(
  system: System,
  observables: readonly AveragedFormula[],
): (path: Path) => Float64Array {
  // The first and the last step count less by the part that lies within the basins.
  const inBasins = Math.min(0.5, system.overhang) / 2;
  const [first, last] = [le(EARLIER, 0), le(LATER, 1)].map((isEnd) => select(isEnd, 0.5 - inBasins, 0.5));
  const overStep = (at: (held: (d: number) => Expr) => Expr): Expr =>
    select(lt(0, LATER), mul(stepHere(system), add(mul(first, at(here)), mul(last, at(next)))), 0);
  const sums = observables.map(({ name, formula, centre, width }) =>
    overStep((held) => div(sub(graphOf(system, name, formula, held), centre), width)),
  );
  const scanner = new Scanner({ histograms: [], sums: [...sums, overStep(() => lift(1))], maxima: [] });
  const { totals } = scanner;
  return ({ frames, width, steps }) => {
    scanner.scan(frames, 0, width, steps + 1, 1);
    for (let i = 0; i < sums.length; i++) totals[i] /= totals[sums.length];
    return totals;
  };
}

export const pathAverages: Observable = (system, _, layout) => {
  if (!layout.observables) return null;
  const averagesOf = pathAverager(system, layout.observables);
  const names = layout.observables.map(({ name }) => {
    const prefix = prefixOf(name);
    const [sum, squares, timed, lost] = ["sum", "squares", "timed", "not finite"].map(
      (what) => prefix + what,
    );
    return {
      sum,
      squares,
      timed,
      lost,
      bins: range(-REACH, REACH).map((bin) => prefix + bin),
      beyond: `${prefix}beyond`,
    };
  });
  return (path, weight, count) => {
    const [averages, duration] = [
      averagesOf(path),
      (lengthOf(system, path) - system.overhang) / layout.typicalSteps,
    ];
    count("duration", weight * duration);
    for (const [i, { sum, squares, timed, lost, bins, beyond }] of names.entries()) {
      const value = averages[i];
      if (!Number.isFinite(value)) {
        count(lost, 1);
        continue;
      }
      count(sum, weight * value);
      count(squares, weight * value * value);
      count(timed, weight * duration * value);
      // An average that lies on an edge, as that of a condition may, goes above it whatever the rounding.
      count(bins[Math.floor(value + 1e-3) + REACH] ?? beyond, weight);
    }
  };
};

/** The mean and the time-weighted mean, with their statistical errors. */
export const meansOf = (statistics: Statistics, { name, centre, width }: AveragedFormula): Estimate[] =>
  [
    ["sum", "weight"],
    ["timed", "duration"],
  ].map(([above, below]) => {
    const { value, error } = statistics.ratio(prefixOf(name) + above, below, width);
    return { value: centre + value, error };
  });

export function stdOf(total: Totals, { name, width }: AveragedFormula): number {
  const [first, second] = ["sum", "squares"].map((what) => total(prefixOf(name) + what) / total("weight"));
  return width * Math.sqrt(Math.max(0, second - first ** 2));
}

/** From the first bin that any path fell in to the last. */
export function distributionOf(statistics: Statistics, { name, centre, width }: AveragedFormula): Histogram {
  const filled = range(-REACH, REACH).filter((bin) => statistics.total(prefixOf(name) + bin) > 0);
  const edges = range(filled[0] ?? 0, (filled.at(-1) ?? 0) + 2);
  const bins = edges.slice(0, -1).map((bin) => statistics.ratio(prefixOf(name) + bin, "weight", 1 / width));
  return {
    edges: Float64Array.from(edges, (edge) => snap(centre + edge * width, width)),
    density: Float64Array.from(bins, ({ value }) => value),
    error: Float64Array.from(bins, ({ error }) => error),
  };
}
