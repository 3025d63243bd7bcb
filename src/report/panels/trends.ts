import { extent, group, median } from "d3-array";
import { estimateOf, type Quantity } from "../../results/quantities.ts";
import type { Estimate, Summary } from "../../results/summary.ts";
import type { FinishedPoint } from "../../results/sweep.ts";
import { type Label, parameterSymbol, parametersLabel, parameterValue } from "../label.ts";
import { type Axis, categoryAxis, domainOf, spansDecades } from "../plot/axis.ts";
import { type ColorScale, RAMPS } from "../plot/colors.ts";
import { heatMap } from "../plot/heat-map.ts";
import { band, line, lineWithBand, points, type Style } from "../plot/marks.ts";
import type { Panel } from "../plot/panel.ts";
import { MEAN_PATH_TIME, RATE } from "./statistics.ts";

/** A quantity as a figure has it. */
export interface Plotted {
  label: Label;
  of(summary: Summary): Estimate | null;
}

/** The labels that are typeset with a symbol. */
const LABELS: Partial<Record<string, Label>> = { rate: RATE, "path_time.mean": MEAN_PATH_TIME };

export const plotted = ({ key, label }: Pick<Quantity, "key" | "label">): Plotted => ({
  label: LABELS[key] ?? label,
  of: (summary) => estimateOf(summary, key),
});

const valueIn = (quantity: Plotted, point: Summary) => quantity.of(point)?.value ?? Number.NaN;
const errorIn = (quantity: Plotted, point: Summary) => quantity.of(point)?.error ?? Number.NaN;

export function hasValues(quantity: Plotted, runs: readonly Summary[]): boolean {
  return runs.some((run) => Number.isFinite(valueIn(quantity, run)));
}

/** Logarithmic for values decades apart. A rate of zero does not prevent that: it is left out. */
function quantityAxis(quantity: Plotted, runs: readonly Summary[]): Axis {
  const values = runs.map((run) => valueIn(quantity, run));
  return {
    label: quantity.label,
    log: spansDecades(
      values.filter((value) => value !== 0),
      12,
    ),
  };
}

/** Logarithmic if the values, in increasing order, are more evenly spaced that way. */
export function parameterAxis(name: string, values: readonly number[]): Axis {
  const unevenness = (list: readonly number[]) => {
    const [least = 1, most = 1] = extent(list.slice(1), (value, i) => value - list[i]);
    return most / least;
  };
  const log =
    spansDecades(values, 1000) ||
    (spansDecades(values, 7) && unevenness(values.map(Math.log)) < unevenness(values));
  const axis = { label: parameterSymbol(name), log };
  return { ...axis, domain: domainOf(axis, values) };
}

export interface Series extends Style {
  points: readonly FinishedPoint[];
}

export interface NumericParameter {
  name: string;
  values: readonly number[];
}

/** A quantity against a parameter, with error bars. A line joins the points of each series. */
export function trendPanel(quantity: Plotted, parameter: NumericParameter, series: readonly Series[]): Panel {
  const marks = series.flatMap((style) => {
    const place = (point: FinishedPoint) => Number(point.parameters[parameter.name]);
    const sorted = style.points.toSorted((a, b) => place(a) - place(b));
    const x = sorted.map(place);
    const [y, error] = [valueIn, errorIn].map((read) => sorted.map((point) => read(quantity, point)));
    const thin = { ...style, width: 1 };
    return x.length <= 40
      ? [line(x, y, thin), points(x, y, style, { y: error })]
      : lineWithBand(x, y, error, thin);
  });
  const y = quantityAxis(
    quantity,
    series.flatMap((one) => one.points),
  );
  return { x: parameterAxis(parameter.name, parameter.values), y, marks };
}

/** One row per run, named by the given parameters. */
export function dotPanel(quantity: Plotted, runs: readonly FinishedPoint[], names: readonly string[]): Panel {
  const rows = runs.toReversed();
  const [x, error] = [valueIn, errorIn].map((read) => rows.map((run) => read(quantity, run)));
  return {
    x: quantityAxis(quantity, runs),
    y: categoryAxis(
      "",
      rows.map((run) => parametersLabel(run.parameters, names)),
    ),
    marks: [points(x, [...rows.keys()], {}, { x: error })],
    height: Math.max(90, 19 * rows.length + 8),
  };
}

/** The median and the range of a quantity at each value of one parameter, over all values of the others. */
export function spreadPanel(quantity: Plotted, runs: readonly FinishedPoint[], name: string): Panel {
  const groups = [...group(runs, (run) => run.parameters[name])];
  const numeric = groups.every(([value]) => typeof value === "number");
  if (numeric) groups.sort(([a], [b]) => Number(a) - Number(b));
  const x = groups.map(([value], i) => (numeric ? Number(value) : i));
  const values = groups.map(([, members]) => members.map((run) => valueIn(quantity, run)));
  const [low, high] = [0, 1].map((end) => values.map((list) => extent(list)[end] ?? Number.NaN));
  const middle = values.map((list) => median(list) ?? Number.NaN);
  const ranges = numeric
    ? [band(x, low, high), line(x, middle, { width: 1 })]
    : x.map((at, i) => band([at - 0.15, at + 0.15], [low[i], low[i]], [high[i], high[i]]));
  return {
    x: numeric
      ? parameterAxis(name, x)
      : categoryAxis(
          parameterSymbol(name),
          groups.map(([value]) => parameterValue(value)),
        ),
    y: quantityAxis(quantity, runs),
    marks: [...ranges, ...(numeric && x.length > 25 ? [] : [points(x, middle, { size: 2.4 })])],
  };
}

export function quantityScale(quantity: Plotted, runs: readonly Summary[]): ColorScale {
  const axis = quantityAxis(quantity, runs);
  const values = runs.map((run) => valueIn(quantity, run)).filter((value) => !axis.log || value > 0);
  const [low = 0, high = 1] = extent(values);
  return { ...axis, ramp: RAMPS.viridis, domain: domainOf({ ...axis, domain: [low, high] }, values) };
}

/** Cell edges halfway between the values, and the axis that holds them. */
function cellsAlong({ name, values }: NumericParameter): { edges: number[]; axis: Axis } {
  const axis = parameterAxis(name, values);
  const [warp, unwarp] = axis.log ? [Math.log, Math.exp] : [Number, Number];
  const at = values.map((value) => warp(value));
  const padded = [2 * at[0] - at[1], ...at, 2 * at[at.length - 1] - at[at.length - 2]];
  const edges = padded.slice(1).map((value, i) => unwarp((value + padded[i]) / 2));
  const ticks =
    values.length <= 4 ? values.map((value) => ({ value, label: parameterValue(value) })) : undefined;
  return { edges, axis: { ...axis, ticks, domain: [edges[0], edges[edges.length - 1]] } };
}

/** A quantity over two parameters, each with at least two values. Cells without a value are grey. */
export function heatMapPanel(
  quantity: Plotted,
  runs: readonly FinishedPoint[],
  [across, up]: readonly NumericParameter[],
  colors: ColorScale,
): Panel {
  const values = new Float64Array(across.values.length * up.values.length).fill(Number.NaN);
  for (const run of runs) {
    const [i, j] = [across, up].map((axis) => axis.values.indexOf(Number(run.parameters[axis.name])));
    if (i >= 0 && j >= 0) values[j * across.values.length + i] = valueIn(quantity, run);
  }
  const [x, y] = [across, up].map(cellsAlong);
  return { x: x.axis, y: y.axis, marks: [heatMap(x.edges, y.edges, values, colors)] };
}
