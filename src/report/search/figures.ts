import { extent, max, min, range, sum } from "d3-array";
import { pitchOf } from "../../results/plane.ts";
import type { LandscapeMap, MeanTimeMaps, Result, SearchResults } from "../../results/result.ts";
import { isLine, isPlanar, isProjected } from "../../results/view.ts";
import { ensembleOf, mapNote, sentences } from "../captions.ts";
import { formatAngle, formatNumber } from "../format.ts";
import { math } from "../label.ts";
import {
  basinNames,
  energyContours,
  landscapePanel,
  mapPanel,
  openEdges,
  regions,
  windowAround,
  withSmoothRim,
  withWindow,
} from "../panels/landscape.ts";
import { linePanel } from "../panels/line.ts";
import { type Axis, upTo } from "../plot/axis.ts";
import { type ColorScale, PALETTE, RAMPS } from "../plot/colors.ts";
import type { FigureSpec } from "../plot/figure.ts";
import { raster } from "../plot/heat-map.ts";
import type { LegendEntry } from "../plot/legend.ts";
import { line, lineWithBand, type Mark, marker, onPage, rule, type Style } from "../plot/marks.ts";
import type { Panel } from "../plot/panel.ts";
import type { Point } from "../plot/svg.ts";

/** The figures that only a search has. */

/** Bins are joined until their density is known to this share, or they span a doubling. */
const [NOISE, MOST_JOINED] = [0.04, 16];

function joinedBins({ time, density, densityError }: SearchResults): number[][] {
  const bins: number[][] = [];
  for (let [first, last, mass, variance] = [0, 0, 0, 0]; last < density.length; last++) {
    const width = time[last + 1] - time[last];
    [mass, variance] = [mass + width * density[last], variance + (width * densityError[last]) ** 2];
    if (!(Math.sqrt(variance) < NOISE * mass) && last - first < MOST_JOINED && last < density.length - 1)
      continue;
    const whole = time[last + 1] - time[first];
    if (mass > 0)
      bins.push([Math.sqrt(time[first] * time[last + 1]), mass / whole, Math.sqrt(variance) / whole]);
    [first, mass, variance] = [last + 1, 0, 0];
  }
  return [0, 1, 2].map((column) => bins.map((bin) => bin[column]));
}

export interface SearchSeries extends Style {
  readonly search: SearchResults;
}

const timeAxis = (series: readonly SearchSeries[]): Axis => ({
  label: math`Search time *t*`,
  log: true,
  domain: [
    (min(series, ({ search }) => search.time[0]) ?? 1) / 1.2,
    1.2 * (max(series, ({ search }) => search.time.at(-1)) ?? 1),
  ],
});

export function searchTimePanel(series: readonly SearchSeries[]): Panel {
  const joined = series.map(({ search }) => joinedBins(search));
  const [low = 0.1, high = 1] = extent(joined.flatMap(([, density]) => density));
  return {
    x: timeAxis(series),
    y: {
      label: math`Probability density *P*(*t*)`,
      log: true,
      domain: [Math.max(low / 2, high * 1e-7), 2 * high],
    },
    marks: joined.flatMap(([time, density, error], i) =>
      lineWithBand(
        time,
        density,
        error.map((each, k) => Math.min(each, 0.9 * density[k])),
        series[i],
      ),
    ),
  };
}

export const survivalPanel = (series: readonly SearchSeries[]): Panel => ({
  x: timeAxis(series),
  y: { label: math`Survival *S*(*t*)`, domain: [0, 1.05] },
  marks: series.flatMap((style) =>
    lineWithBand(style.search.time, style.search.survival, style.search.survivalError, style),
  ),
});

/** Whether any unguided search ended. */
export const hasSearchTimes = (search: SearchResults): boolean => search.density.some((value) => value > 0);

export function searchTimes({ search, summary }: Result): FigureSpec[] {
  if (!search || !hasSearchTimes(search)) return [];
  const mean = summary.search_time?.mean.value;
  const panels = [searchTimePanel, survivalPanel].map((panelOf) => panelOf([{ search }]));
  return [
    {
      name: "search-times",
      title: "Search times",
      caption: sentences(
        "(a) The distribution of the time from the start to the target, where sparse bins are joined. (b) The chance that the search still goes on.",
        "Bands are one standard error.",
        mean
          ? "The dashed line is the mean."
          : `Searches were followed to t = ${formatNumber(summary.censored?.time ?? null)}.`,
      ),
      panels: panels.map((panel) => ({
        ...panel,
        marks: [...(mean ? [rule("x", mean)] : []), ...panel.marks],
      })),
    },
  ];
}

/** A dot on each cell that is hit, coloured by the hits around it. */
function hitPanel(result: Result, hits: Float64Array): Panel {
  const { maps, landscape } = result;
  const cells = range(hits.length).filter((cell) => hits[cell] > 0);
  const places = cells.map(
    (cell): Point => [maps.x[cell % maps.x.length], maps.y[Math.floor(cell / maps.x.length)]],
  );
  // Cells hold very unequal parts of the edge, so the hits around each are divided by the length around it.
  const edges = isPlanar(result) ? openEdges(landscape) : [];
  const shares = places.map(([x, y]) => {
    const near = ([u, v]: Point): number =>
      Math.exp(-(((u - x) / pitchOf(maps.x)) ** 2 + ((v - y) / pitchOf(maps.y)) ** 2) / 4);
    // The floor serves a projection, and a target too small to have an outline.
    const length = Math.max(
      pitchOf(maps.x),
      sum(edges, ({ at, length }) => length * near(at)),
    );
    return sum(places, (place, i) => hits[cells[i]] * near(place)) / length;
  });
  const colorScale: ColorScale = { label: "Hits per length, relative", ramp: RAMPS.viridis, domain: [0, 1] };
  const most = max(shares) ?? 1;
  const dots: Mark = {
    colorScale,
    draw: (frame) =>
      onPage(frame, places)
        .map((at, i) => marker(at, { color: colorScale.ramp(shares[i] / most), size: 4 }))
        .join(""),
  };
  return withWindow(landscapePanel(landscape, [dots]), windowAround(landscape, places));
}

export const meanTimeScale = ({ time }: MeanTimeMaps): ColorScale => ({
  label: "Mean search time",
  ramp: RAMPS.viridis,
  domain: upTo(max(time, (plane) => max(plane)) ?? 1),
});

const headingTitle = ({ heading }: MeanTimeMaps, index: number) =>
  heading.length ? math`*θ* = ${formatAngle(heading[index])}` : undefined;

/** On a line, at some of the headings. */
export function meanTimeCurves(landscape: LandscapeMap, maps: MeanTimeMaps, shown: readonly number[]): Panel {
  const { label, domain } = meanTimeScale(maps);
  const marks = shown.map((index, i) => line(maps.x, maps.time[index], { color: PALETTE[i] }));
  const legend = shown.flatMap((index, i): LegendEntry[] =>
    shown.length > 1 ? [{ label: headingTitle(maps, index) ?? "", key: "line", color: PALETTE[i] }] : [],
  );
  return { ...linePanel(landscape, { label, domain: [0, 1.12 * domain[1]] }, marks), legend };
}

function meanTimePanels(landscape: LandscapeMap, maps: MeanTimeMaps): Panel[] {
  const count = Math.min(isLine(maps) ? 2 : 4, maps.time.length);
  const shown = range(count).map((i) => Math.round((i * maps.time.length) / count));
  if (isLine(maps)) return [meanTimeCurves(landscape, maps, shown)];
  const colors = meanTimeScale(maps);
  return shown.map((index) => {
    const [time, cover] = withSmoothRim(landscape, maps, maps.time[index]);
    return mapPanel(
      landscape,
      [
        raster(maps, time, colors),
        energyContours(landscape, "#fff", 0.35),
        cover,
        ...regions(landscape),
        ...basinNames(landscape),
      ],
      headingTitle(maps, index),
    );
  });
}

export function searchMaps(result: Result): FigureSpec[] {
  const { search, landscape } = result;
  if (!search) return [];
  const { hits, meanTime } = search;
  return [
    {
      name: "hits",
      title: "Where the target is hit",
      caption: sentences(
        `Where the ${ensembleOf(result).paths} end, coloured by how often.`,
        mapNote(result),
      ),
      panels: isLine(landscape) || hits.length === 0 ? [] : [hitPanel(result, hits)],
    },
    {
      name: "mean-time",
      title: "Mean search time by start",
      caption: sentences(
        `The mean time to the target from each place${meanTime?.heading.length ? ", by the heading there" : ""}, as solved on a grid. Any resets go to S.`,
        isProjected(result) && "It is the section through S.",
      ),
      panels: meanTime ? meanTimePanels(landscape, meanTime) : [],
    },
  ];
}
