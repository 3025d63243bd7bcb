import { groups, range } from "d3-array";
import { estimateOf, quantitiesAmong } from "../results/quantities.ts";
import {
  type FinishedPoint,
  hasSummary,
  type ParameterValues,
  type SweepPoint,
  sweptParameters,
} from "../results/sweep.ts";
import { parametersLabel } from "./label.ts";
import { RATE } from "./panels/statistics.ts";
import {
  dotPanel,
  hasValues,
  heatMapPanel,
  type NumericParameter,
  type Plotted,
  plotted,
  quantityScale,
  spreadPanel,
  trendPanel,
} from "./panels/trends.ts";
import { seriesColors } from "./plot/colors.ts";
import type { FigureSpec } from "./plot/figure.ts";
import { SHAPES } from "./plot/marks.ts";

export const varying = (points: readonly { parameters: ParameterValues }[]) =>
  sweptParameters(points).filter((parameter) => parameter.values.length > 1);

/** The items in groups that agree in the named parameters, each with its label. */
export function groupedBy<T extends { parameters: ParameterValues }>(
  items: readonly T[],
  names: readonly string[],
) {
  return groups(items, (item) => JSON.stringify(names.map((name) => item.parameters[name]))).map(
    ([, members]) => ({
      members,
      label: parametersLabel(members[0].parameters, names),
    }),
  );
}

const MOST_SERIES = 8;
const MOST_ROWS = 40;
const MOST_MAP_ROWS = 3;

/** The rates of a network against one parameter. */
function rateTrends(points: readonly FinishedPoint[], parameter: NumericParameter): FigureSpec[] {
  // Those without a column are between traps, which differ from point to point.
  const quantities = quantitiesAmong(points, "rate")
    .filter(({ columns }) => columns)
    .map(
      ({ key, short, label }): Plotted => ({
        label: short ?? label,
        of: (summary) => (estimateOf(summary, key)?.value ? estimateOf(summary, key) : null),
      }),
    )
    .filter((quantity) => hasValues(quantity, points));
  const styles = seriesColors(quantities.length).map((color, i) => ({
    color,
    shape: SHAPES[i % SHAPES.length],
    width: 1,
  }));
  const panels = quantities.map((quantity, i) => trendPanel(quantity, parameter, [{ points, ...styles[i] }]));
  if (panels.length === 0) return [];
  return [
    {
      name: "rates",
      title: `Rates between the states against ${parameter.name}`,
      caption: "Bars are one standard error. Lines join the points.",
      panels: [
        { x: panels[0].x, y: { label: RATE, log: true }, marks: panels.flatMap(({ marks }) => marks) },
      ],
      legend: quantities.map(({ label }, i) => ({ label, key: "joined", ...styles[i] })),
    },
  ];
}

/** Some quantities against the swept parameters, in the forms that suit their number. */
function trendsOf(points: readonly SweepPoint[], asked: readonly Plotted[]): FigureSpec[] {
  const finished = points.filter(hasSummary);
  const swept = varying(points);
  const quantities = asked.filter((quantity) => hasValues(quantity, finished));
  if (swept.length === 0 || quantities.length === 0) return [];
  const numeric = swept.filter((p) => p.numeric).sort((a, b) => b.values.length - a.values.length);
  const besides = (count: number) => swept.filter((p) => !numeric.slice(0, count).some((n) => n === p));
  const by = (count: number) =>
    groupedBy<FinishedPoint>(
      finished,
      besides(count).map((p) => p.name),
    );
  const trends = { name: "trends", title: "Estimates", columns: quantities.length };
  const specs: FigureSpec[] = [];

  if (numeric.length === 0 && finished.length <= MOST_ROWS) {
    const panels = quantities.map((quantity) =>
      dotPanel(
        quantity,
        finished,
        swept.map((p) => p.name),
      ),
    );
    return [{ ...trends, caption: "The estimates of each run, with one standard error.", panels }];
  }

  const lines = by(1);
  if (numeric.length >= 1 && lines.length <= MOST_SERIES) {
    const colors = seriesColors(lines.length, besides(1).length === 1 && besides(1)[0].numeric);
    // Two methods should agree, so the later one's markers are small enough to sit inside the first's.
    const series = lines.map(({ members, label }, i) => {
      const look = lines.length === 2 ? [{ open: true, size: 4.2 }, { size: 2 }][i] : {};
      return {
        points: members,
        label,
        color: colors[i],
        shape: SHAPES[i % SHAPES.length],
        width: 1,
        ...look,
      };
    });
    specs.push({
      ...trends,
      title: `Estimates against ${numeric[0].name}`,
      caption: "Bars and bands are one standard error. Lines join the points.",
      panels: quantities.map((quantity) => trendPanel(quantity, numeric[0], series)),
      legend: series.length > 1 ? series.map((one) => ({ ...one, key: "joined" })) : undefined,
    });
  }

  if (numeric.length >= 2) {
    const all = by(2);
    const slices = all.length <= MOST_MAP_ROWS ? all : [all[Math.floor(all.length / 2)]];
    const scales = quantities.map((quantity) =>
      quantityScale(
        quantity,
        slices.flatMap((slice) => slice.members),
      ),
    );
    specs.push({
      name: "heat-maps",
      title: `Estimates over ${numeric[0].name} and ${numeric[1].name}`,
      caption:
        "Each cell is one run; grey cells have no value." +
        (slices.length < all.length ? ` This is one of ${all.length} slices through the sweep.` : ""),
      panels: slices.flatMap(({ members, label }) =>
        quantities.map((quantity, i) => ({
          ...heatMapPanel(quantity, members, numeric, scales[i]),
          title: swept.length > 2 ? label : undefined,
        })),
      ),
      columns: quantities.length,
      // Each panel has a colour bar to make room for.
      frameWidth: [340, 230][quantities.length - 1] ?? 135,
    });
  }

  if (lines.length > MOST_SERIES || numeric.length === 0) {
    specs.push({
      ...trends,
      title: "Estimates against each parameter",
      caption:
        "The median (points and lines) and the full range (shaded) over all values of the other parameters.",
      panels: swept.flatMap(({ name }) =>
        quantities.map((quantity) => spreadPanel(quantity, finished, name)),
      ),
    });
  }
  return specs;
}

/** The main numbers, a network's rates, and the observables three at a time. */
export function trendFigures(points: readonly SweepPoint[]): FigureSpec[] {
  const [finished, swept] = [points.filter(hasSummary), varying(points)];
  const means = quantitiesAmong(finished, "observable").map(plotted);
  return [
    ...trendsOf(points, quantitiesAmong(finished, "main").map(plotted)),
    ...(swept.length === 1 && swept[0].numeric && finished.length ? rateTrends(finished, swept[0]) : []),
    ...range(0, means.length, 3).flatMap((first) =>
      trendsOf(points, means.slice(first, first + 3)).map((spec) => ({
        ...spec,
        name: `observables-${first / 3 + 1}-${spec.name}`,
        title: spec.title.replace("Estimates", "Observables"),
      })),
    ),
  ];
}
