import { extent } from "d3-array";
import type { Convergence } from "../../results/result.ts";
import type { Summary } from "../../results/summary.ts";
import { formatShare } from "../format.ts";
import { type Label, math } from "../label.ts";
import { categoryAxis, spansDecades } from "../plot/axis.ts";
import { seriesColors, VERMILION } from "../plot/colors.ts";
import { bars, line, lineWithBand, note, points, rule } from "../plot/marks.ts";
import type { Panel } from "../plot/panel.ts";

export const RATE = math`Rate *k*`;
export const MEAN_PATH_TIME = math`Mean path time *t*_{TP}`;

/** The running estimates of the mean path time and, if there is one, of the rate. */
export function convergencePanels(convergence: Convergence, time: Label = MEAN_PATH_TIME): Panel[] {
  const { steps } = convergence;
  const [first = 0, last = 1] = extent(steps);
  const panel = (label: Label, value: Float64Array, error: Float64Array): Panel => ({
    x: { label: "Integration steps", log: spansDecades([first, last], 20), domain: [first, last] },
    y: { label },
    marks: [
      rule("y", value[value.length - 1]),
      ...(steps.length > 1 ? lineWithBand(steps, value, error) : [points(steps, value, {}, { y: error })]),
    ],
  });
  const rates = convergence.rate.length > 0 ? [panel(RATE, convergence.rate, convergence.rateError)] : [];
  return steps.length > 0 ? [panel(time, convergence.pathTime, convergence.pathTimeError), ...rates] : [];
}

const TYPES = ["I", "II", "III"] as const;

/** The shares of path types I, II and III: one bar per run, with its value if there is a single run. */
export function pathTypePanel(runs: readonly { summary: Summary; label?: Label; color?: string }[]): Panel {
  const colors = seriesColors(runs.length).map((color, i) => runs[i].color ?? color);
  const breadth = Math.min(0.55, 0.8 / runs.length);
  const marks = runs.flatMap(({ summary: { path_types } }, i) => {
    if (!path_types) return [];
    const shares = TYPES.map((type) => path_types[type]);
    const x = TYPES.map((_, k) => k + (i - (runs.length - 1) / 2) * breadth);
    const values = shares.map((share, k) =>
      note(formatShare(share), [x[k], Math.min(1, share.value + (share.error || 0))], { dy: -9, halo: true }),
    );
    return [
      bars(
        x,
        shares.map((s) => s.value),
        0.92 * breadth,
        { color: colors[i] },
        shares.map((s) => s.error),
      ),
      ...(runs.length === 1 ? values : []),
    ];
  });
  return {
    x: categoryAxis("Path type", TYPES),
    y: { label: "Share of paths", domain: [0, 1.12] },
    marks,
    legend: runs.flatMap(({ label }, i) => (label ? [{ label, key: "bar", color: colors[i] }] : [])),
  };
}

/** The chance to reach each interface, and finally the target, from the reactant's edge. */
export function crossingPanel({ order_parameter, stages }: NonNullable<Summary["interfaces"]>): Panel {
  const onCommittor = order_parameter === "committor";
  // The target lies at q = 1, but at no particular value of a user's order parameter.
  const x = stages.map((stage) => stage.to ?? (onCommittor ? 1 : Number.NaN));
  const y = stages.map((stage) => stage.cumulative.value);
  const target = { color: VERMILION, width: 1.1, dash: "4 3" };
  return {
    x: onCommittor
      ? { label: math`Committor *q*`, log: spansDecades(x, 10) }
      : { label: math`Order parameter *λ*` },
    y: { label: "Crossing probability", log: true },
    marks: [
      rule("y", y[y.length - 1], target),
      line(x, y, { width: 1 }),
      points(x, y, {}, { y: stages.map((stage) => stage.cumulative.error) }),
    ],
    legend: [
      { label: "To an interface", key: "joined", width: 1 },
      { label: "To the target", key: "line", ...target },
    ],
  };
}
