import { isWholeSearch } from "../../report/captions.ts";
import { math } from "../../report/label.ts";
import { projectionPanels } from "../../report/panels/density.ts";
import { decadesPanel, pathTimePanel } from "../../report/panels/path-times.ts";
import { phasePanel } from "../../report/panels/phases.ts";
import { convergencePanels, RATE } from "../../report/panels/statistics.ts";
import type { Panel } from "../../report/plot/panel.ts";
import { translate } from "../../report/plot/svg.ts";
import { hasSearchTimes, survivalPanel } from "../../report/search/figures.ts";
import { togetherPanel } from "../../report/several.ts";
import type { Result } from "../../results/result.ts";
import { hasPaths } from "../../results/without-paths.ts";
import { byId, setSvg, setText, whenChanged } from "../dom.ts";
import type { Palette } from "./theme.ts";
import { drawThemed } from "./themed.ts";

const MARGIN = { left: 58, right: 10, top: 8, bottom: 40 };

const DENSITY = math`*P*(*t*_{TP})`;

const blank = (x: Panel["x"]["label"], y: Panel["y"]["label"]): Panel => ({
  x: { label: x, ticks: [] },
  y: { label: y, ticks: [] },
  marks: [],
});

function draw(id: string, panel: Panel, palette: Palette): void {
  const svg = byId<SVGSVGElement>(id);
  const { width, height } = svg.getBoundingClientRect();
  const within = (left: number) =>
    drawThemed(panel, width - left - MARGIN.right, height - MARGIN.top - MARGIN.bottom, id, palette);
  // The charts line up, unless one has longer ticks than the margin holds.
  const usual = within(MARGIN.left);
  const left = Math.max(MARGIN.left, Math.ceil(usual.left));
  setSvg(svg, translate(left + 0.5, MARGIN.top + 0.5, (left > MARGIN.left ? within(left) : usual).svg));
}

function timesChart(
  live: Result | undefined,
  pinned: Result | undefined,
  palette: Palette,
): [title: string, Panel] {
  const series = [
    ...(pinned && hasPaths(pinned) ? [{ result: pinned, color: palette.pinned, dash: "5 3" }] : []),
    ...(live ? [{ result: live, color: palette.live }] : []),
  ];
  if (series.length === 0) return ["Path times", blank(math`Path time *t*_{TP}`, DENSITY)];
  const searches = series.flatMap(({ result: { search }, ...style }) =>
    search && hasSearchTimes(search) ? { search, ...style } : [],
  );
  if (live?.search && searches.length > 0) return ["Search times", survivalPanel(searches)];
  const decades = live && !pinned && decadesPanel(live, palette.live);
  if (decades) return ["Path times", decades];
  const panel = pathTimePanel(series);
  return ["Path times", { ...panel, y: { ...panel.y, label: DENSITY } }];
}

/** What only some studies have: how several particles cross, crossings against the driving's phase, or the density from the side. */
function furtherChart(result: Result, palette: Palette): [title: string, Panel] | undefined {
  if (result.summary.crossing)
    return ["Together or one by one", togetherPanel(result.summary.crossing, palette.live)];
  if (result.phases) return ["Crossings by phase", phasePanel(result.phases)];
  const [side] = projectionPanels(result, palette.density);
  const marks = side?.marks.map((mark) => ({ ...mark, colorScale: undefined }));
  return side && ["Density from the side", { ...side, marks }];
}

/** The distribution of path times, and how the rate settles; or the mean path time, if there is no rate. */
function showCharts(live: Result | undefined, pinned: Result | undefined, palette: Palette): void {
  const further = live && furtherChart(live, palette);
  byId("further").hidden = !further;
  if (further) {
    setText(byId("further-title"), further[0]);
    draw("further-chart", further[1], palette);
  }
  // The grid has no paths to time, and no running estimate.
  const isSampled = !live || hasPaths(live);
  for (const id of ["times", "convergence"])
    byId(id).closest("figure")?.toggleAttribute("hidden", !isSampled);
  if (!isSampled) return;
  const [title, times] = timesChart(live, pinned, palette);
  setText(byId("times-title"), title);
  draw("times", times, palette);
  const settling =
    live && convergencePanels(live.convergence, isWholeSearch(live) ? "Mean search time" : undefined).at(-1);
  draw("convergence", settling ?? blank("Integration steps", RATE), palette);
}

/** Returns what draws the charts. They redraw themselves when their room changes. */
export function chartsView(): typeof showCharts {
  let redraw: (() => void) | undefined;
  const observer = new ResizeObserver(() => redraw?.());
  for (const figure of document.querySelectorAll("figure")) observer.observe(figure);
  return whenChanged((...shown: Parameters<typeof showCharts>) => {
    redraw = () => showCharts(...shown);
    redraw();
  });
}
