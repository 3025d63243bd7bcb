import { extent, range } from "d3-array";
import { type Label, parameterSymbol } from "../../report/label.ts";
import { plotted } from "../../report/panels/trends.ts";
import { type Axis, domainOf, spansDecades } from "../../report/plot/axis.ts";
import { BLUE, type ColorScale, GREY, INK, RAMPS, VERMILION } from "../../report/plot/colors.ts";
import { raster } from "../../report/plot/heat-map.ts";
import type { LegendEntry } from "../../report/plot/legend.ts";
import { line, lineWithBand, type Mark, points, rule } from "../../report/plot/marks.ts";
import type { Panel } from "../../report/plot/panel.ts";
import { element } from "../../report/plot/svg.ts";
import type { Range } from "../../results/plane.ts";
import { valuesOf } from "../optimum.ts";
import { type Evaluation, isMeasured, OBJECTIVES } from "../question.ts";
import { type Bounds, clampToUnit, fromUnit, type Site, siteOf, toUnit } from "../space.ts";
import type { OptimizationSummary } from "../summary.ts";
import type { Surface } from "../surrogate/surface.ts";

/** An optimization that has an optimum, with the surface that it was found on. */
export interface Fitted {
  readonly summary: OptimizationSummary;
  readonly optimum: NonNullable<OptimizationSummary["optimum"]>;
  readonly surface: Surface;
}

export const KEYS = {
  converged: { label: "Evaluation", key: "marker", color: INK, size: 2.2 },
  doubtful: { label: "Not converged", key: "marker", color: INK, size: 2.2, open: true },
  failed: { label: "Failed", key: "marker", color: GREY, shape: "triangle" },
  surface: { label: "Fit", key: "band", color: BLUE },
  optimum: { label: "Optimum", key: "marker", color: VERMILION, shape: "diamond", size: 3.4 },
  repeat: { label: "Repeat", key: "marker", color: VERMILION, size: 2.2 },
  interval: { label: "95% interval", key: "bar", color: VERMILION, opacity: 0.15 },
} as const satisfies Record<string, LegendEntry>;

export function kindOf(run: Evaluation): "converged" | "doubtful" | "failed" | "repeat" {
  if (!isMeasured(run)) return "failed";
  return !run.converged ? "doubtful" : run.stage === "repeat" ? "repeat" : "converged";
}

type Reading = (run: Evaluation) => number;
const measured: Reading = (run) => (isMeasured(run) ? run.estimate.value : Number.NaN);
const errorOf: Reading = (run) => (isMeasured(run) ? run.estimate.error : 0);

function markers(runs: readonly Evaluation[], x: Reading, y: Reading, error: Reading = () => 0): Mark[] {
  return [...new Set(runs.map(kindOf))].map((kind) => {
    const some = runs.filter((run) => kindOf(run) === kind);
    return points(some.map(x), some.map(y), KEYS[kind], { y: some.map(error) });
  });
}

/** With a margin, so that a marker on a bound shows whole. */
function axisOf(bounds: Bounds, [low, high]: Range = [0, 1]): Axis {
  const margin = 0.03 * (high - low);
  const domain: Range = [fromUnit(bounds, low - margin), fromUnit(bounds, high + margin)];
  // A short logarithmic axis would have too few ticks.
  const log = bounds.scale === "log" && spansDecades(domain, 4);
  return { label: parameterSymbol(bounds.name), log, domain };
}

function objectiveLabel({ objective }: OptimizationSummary): Label {
  const { key, noun } = OBJECTIVES[objective];
  return plotted({ key, label: noun[0].toUpperCase() + noun.slice(1) }).label;
}

/** Shades the panel between two values of x or of y. */
function stripe(axis: "x" | "y", ends: Range): Mark {
  return {
    draw(frame) {
      const [start = 0, end = 0] = extent(ends, (value) => frame[axis](value));
      const size = Math.max(1, end - start);
      const box =
        axis === "x"
          ? { x: start, width: size, height: frame.height }
          : { y: start, height: size, width: frame.width };
      return element("rect", { ...box, fill: KEYS.interval.color, "fill-opacity": KEYS.interval.opacity });
    },
  };
}

const bestSite = ({ summary, optimum }: Fitted): Site => siteOf(summary.vary, valuesOf(optimum));

/** The fit, but NaN where runs fail. */
const fitAt = ({ surface }: Fitted, site: Site) =>
  surface.isOpen(site) ? surface.predict(site) : { value: Number.NaN, error: Number.NaN };

/** The part of a range, from 0 to 1, that shows the optimum and its flanks. */
export function closeUp({ summary, optimum }: Fitted, d: number): Range {
  const bounds = summary.vary[d];
  const [low, high] = optimum.parameters[bounds.name].interval.map((end) => toUnit(bounds, end));
  const room = Math.max(0.1, 2 * (high - low));
  return [clampToUnit(low - room), clampToUnit(high + room)];
}

/** The objective along one parameter, through the optimum. Evaluations lie on that line only if there is no other. */
export function profilePanel(fitted: Fitted, d: number, window: Range = [0, 1]): Panel {
  const { summary, optimum } = fitted;
  const bounds = summary.vary[d];
  const { value, interval } = optimum.parameters[bounds.name];
  const steps = range(161).map((i) => window[0] + ((window[1] - window[0]) * i) / 160);
  const fits = steps.map((t) => fitAt(fitted, bestSite(fitted).with(d, t)));
  const heights = fits.map((fit) => fit.value);
  const x: Reading = ({ parameters }) => parameters[bounds.name];
  const inView = (run: Evaluation) =>
    Math.abs(2 * toUnit(bounds, x(run)) - window[0] - window[1]) <= window[1] - window[0];
  const runs = summary.vary.length === 1 ? summary.evaluations.filter(inView) : [];
  const axis = { label: objectiveLabel(summary), log: spansDecades(heights) };
  const along = steps.map((t) => fromUnit(bounds, t));
  const marks = [
    stripe("x", interval),
    // On a logarithmic axis, a band that reached zero would have no lower edge.
    ...lineWithBand(
      along,
      heights,
      fits.map((fit) => Math.min(fit.error, 0.9 * fit.value)),
      KEYS.surface,
    ),
    ...markers(runs.filter(isMeasured), x, measured, errorOf),
    points([value], [(optimum.value ?? optimum.fitted).value], KEYS.optimum, {
      y: [optimum.value?.error ?? 0],
    }),
  ];
  const domain = domainOf(
    axis,
    marks.flatMap(({ outline = [] }) => outline.flat().map(([, y]) => y)),
  );
  const floor = fromUnit(
    { name: "", from: domain[0], to: domain[1], scale: axis.log ? "log" : "linear" },
    0.04,
  );
  const failed = markers(
    runs.filter((run) => !isMeasured(run)),
    x,
    () => floor,
  );
  return { x: axisOf(bounds, window), y: { ...axis, domain }, marks: [...marks, ...failed] };
}

const CELLS = 48;

/** The fit over each pair of parameters, through the optimum, under one colour bar. */
export function mapPanels(fitted: Fitted): Panel[] {
  const { summary, optimum } = fitted;
  const pairs = summary.vary.flatMap((_, a) => range(a + 1, summary.vary.length).map((b) => [a, b]));
  const centres = range(CELLS).map((i) => (i + 0.5) / CELLS);
  const site = bestSite(fitted);
  const fields = pairs.map(([a, b]) =>
    centres.flatMap((v) => centres.map((u) => fitAt(fitted, site.with(a, u).with(b, v)).value)),
  );
  const [least = 0, most = 1] = extent(fields.flat());
  const colors: ColorScale = {
    label: objectiveLabel(summary),
    ramp: (t) => RAMPS.viridis(0.2 + 0.8 * (OBJECTIVES[summary.objective].sign > 0 ? t : 1 - t)),
    domain: [least, most],
    log: spansDecades([least, most], 5),
  };
  return pairs.map((pair, i) => {
    const [across, up] = pair.map((d) => summary.vary[d]);
    // The image is stretched between the bounds, so its cells are even on a logarithmic axis too.
    const [x, y] = [across, up].map(({ from, to }) =>
      Float64Array.from(centres, (t) => from + (to - from) * t),
    );
    const [u, v] = [across, up].map(({ name }) => optimum.parameters[name]);
    const bars = [
      line(u.interval, [v.value, v.value], { color: VERMILION }),
      line([u.value, u.value], v.interval, { color: VERMILION }),
    ];
    const marks = [
      raster({ x, y }, fields[i], colors),
      ...markers(
        summary.evaluations,
        (run) => run.parameters[across.name],
        (run) => run.parameters[up.name],
      ),
      ...bars,
      points([u.value], [v.value], KEYS.optimum),
    ];
    return { x: axisOf(across), y: axisOf(up), marks, height: pairs.length > 1 ? 180 : 340 };
  });
}

/** The objective and each parameter, in the order of the evaluations. */
export function historyPanels(summary: OptimizationSummary): Panel[] {
  const { vary, optimum } = summary;
  const runs = [...summary.evaluations, ...summary.repeats];
  const order: Reading = (run) => runs.indexOf(run) + 1;
  const x: Axis = { label: "Evaluation", domain: [0, runs.length + 1] };
  const values: Panel = {
    x,
    y: { label: objectiveLabel(summary), log: spansDecades(runs.map(measured)) },
    marks: [
      ...(optimum?.value ? [rule("y", optimum.value.value)] : []),
      ...markers(runs.filter(isMeasured), order, measured, errorOf),
    ],
  };
  const places = vary.map(
    (bounds): Panel => ({
      x,
      y: axisOf(bounds),
      marks: [
        ...(optimum ? [stripe("y", optimum.parameters[bounds.name].interval)] : []),
        ...markers(runs, order, (run) => run.parameters[bounds.name]),
      ],
    }),
  );
  return [values, ...places];
}
