import { type Figure, figure } from "../../report/plot/figure.ts";
import type { LegendEntry } from "../../report/plot/legend.ts";
import { type Evaluation, OBJECTIVES } from "../question.ts";
import type { OptimizationSummary } from "../summary.ts";
import { Surface } from "../surrogate/surface.ts";
import { capitalized } from "./descriptions.ts";
import { closeUp, type Fitted, historyPanels, KEYS, kindOf, mapPanels, profilePanel } from "./panels.ts";

const keysOf = (runs: readonly Evaluation[]): LegendEntry[] =>
  (["converged", "doubtful", "failed", "repeat"] as const)
    .filter((kind) => runs.some((run) => kindOf(run) === kind))
    .map((kind) => KEYS[kind]);

function fitFigures(fitted: Fitted): Figure[] {
  const { objective, vary, evaluations } = fitted.summary;
  const noun = capitalized(OBJECTIVES[objective].noun);
  const fresh = fitted.optimum.value
    ? " The optimum’s value comes from fresh runs, which the fit has not seen."
    : "";
  const legend = [KEYS.surface, KEYS.optimum, KEYS.interval];
  if (vary.length === 1) {
    const window = closeUp(fitted, 0);
    const close = window[1] - window[0] < 0.8 ? [profilePanel(fitted, 0, window)] : [];
    return [
      figure({
        name: "objective",
        title: `${noun} over the range`,
        caption: `The evaluations and the fit, each with one standard error${close.length > 0 ? "; (b) is a close-up" : ""}.${fresh}`,
        panels: [profilePanel(fitted, 0), ...close],
        legend: [...keysOf(evaluations), ...legend],
      }),
    ];
  }
  const cut =
    vary.length > 2
      ? " Each map is a cut through the optimum, and shows all evaluations, also those off it."
      : "";
  return [
    figure({
      name: "map",
      title: `${noun} over the ranges`,
      caption: `The fit, which is least certain far from the optimum. Yellow is best, and blank is where runs fail. The bars on the optimum are its 95% intervals.${cut}`,
      panels: mapPanels(fitted),
      legend: [...keysOf(evaluations), KEYS.optimum],
    }),
    figure({
      name: "objective",
      title: `${noun} along each parameter`,
      caption: `The fit with one standard error, with the other parameters held at the optimum.${fresh}`,
      panels: vary.map((_, d) => profilePanel(fitted, d)),
      legend,
    }),
  ];
}

export function optimizationFigures(summary: OptimizationSummary): Figure[] {
  const { optimum, evaluations, repeats } = summary;
  const history = figure({
    name: "search",
    title: "The course of the optimization",
    caption:
      "The first evaluations are spread over the range. Later ones go where they best fix the optimum’s place, which is often on its flanks.",
    panels: historyPanels(summary),
    legend: [...keysOf([...evaluations, ...repeats]), ...(optimum ? [KEYS.interval] : [])],
  });
  return optimum
    ? [...fitFigures({ summary, optimum, surface: new Surface(summary, evaluations) }), history]
    : [history];
}
