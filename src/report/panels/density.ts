import { extent, greatest, max, quantile, range } from "d3-array";
import { extentOf, pitchOf, type Range } from "../../results/plane.ts";
import type { Plane, Result } from "../../results/result.ts";
import { isLine, isPlanar, viewOf } from "../../results/view.ts";
import { type Label, math, parameterSymbol } from "../label.ts";
import { upTo } from "../plot/axis.ts";
import { type ColorScale, RAMPS, VERMILION } from "../plot/colors.ts";
import { raster } from "../plot/heat-map.ts";
import { area } from "../plot/marks.ts";
import type { Panel } from "../plot/panel.ts";
import { extended } from "../plot/smooth.ts";
import {
  axisLabel,
  basinNames,
  basinOutlines,
  currentLines,
  energyContours,
  mapPanel,
  outsideReactant,
  regions,
  sameLandscape,
  withWindow,
} from "./landscape.ts";
import { densityCurves } from "./line.ts";

/** One scale for all the fields. It ignores a few stray cells, which would bleach the rest. */
export function densityScale(fields: readonly Float64Array[], label: Label = math`Density *m*`): ColorScale {
  const peak = max(fields, (field) =>
    quantile(
      field.filter((value) => value > 0),
      0.998,
    ),
  );
  return { label, ramp: RAMPS.density, domain: upTo(peak ?? 1) };
}

export interface DensityOptions {
  title?: Label;
  /** Give several panels the same one to compare them. */
  colorScale?: ColorScale;
  /** False leaves the streamlines out. */
  current?: boolean;
}

/** The density m, with the streamlines of J, over the landscape. On a line, it is a curve. */
export function densityPanel(result: Result, options: DensityOptions = {}): Panel {
  const { maps, landscape } = result;
  if (isLine(maps)) return { ...densityCurves([{ result }]), title: options.title };
  const marks = [
    raster(maps, maps.density, options.colorScale ?? densityScale([maps.density])),
    energyContours(landscape),
    ...(options.current === false ? [] : [currentLines(maps, landscape, "#0b3c6f")]),
    ...regions(landscape),
    ...basinNames(landscape),
  ];
  return withWindow(mapPanel(landscape, marks, options.title), [extentOf(maps.x), extentOf(maps.y)]);
}

/** In three dimensions: m as seen along y and along x. */
export function projectionPanels(
  { projections = [] }: Result,
  ramp: ColorScale["ramp"] = RAMPS.density,
): Panel[] {
  return projections.map((plane) => ({
    x: { label: parameterSymbol(plane.names[0]), domain: extentOf(plane.x) },
    y: { label: parameterSymbol(plane.names[1]), domain: extentOf(plane.y) },
    map: true,
    marks: [raster(plane, plane.density, { ...densityScale([plane.density]), ramp })],
  }));
}

const lengthOf = ([low, high]: Range) => high - low;

/**
 * Several runs' densities, made easy to compare: in one window, unless they lie far apart or differ much in size,
 * and under one colour bar. If their peaks differ much, each is `relative` to its own.
 */
export function densityPanels(runs: readonly { result: Result; title?: Label }[]): {
  panels: Panel[];
  relative: boolean;
} {
  const results = runs.map((run) => run.result);
  const peaks = results.map(({ maps }) => max(maps.density) ?? 0);
  const relative = Math.max(...peaks) > 2.5 * Math.min(...peaks) && !results.some(({ maps }) => isLine(maps));
  const colorScale: ColorScale = relative
    ? { label: math`*m* / max *m*`, ramp: RAMPS.density, domain: [0, 1] }
    : densityScale(results.flatMap(({ maps }) => (isLine(maps) ? [] : [maps.density])));

  const axes = ["x", "y"] as const;
  const union = axes.map((axis): Range => {
    const [low = 0, high = 1] = extent(results.flatMap(({ maps }) => extentOf(maps[axis])));
    return [low, high];
  });
  const shared = results.every(
    ({ maps, landscape }) =>
      viewOf(landscape).spatial &&
      !isLine(maps) &&
      axes.every((axis, c) => lengthOf(extentOf(maps[axis])) > lengthOf(union[c]) / 4),
  );
  const widest = greatest(
    results,
    ({ maps }) => lengthOf(extentOf(maps.x)) * lengthOf(extentOf(maps.y)),
  )?.landscape;

  const panels = runs.map(({ result, title }, i) => {
    const density = result.maps.density.map((value) => (relative ? value / peaks[i] : value));
    // A run's own contours end at its own window.
    const landscape = shared && widest && sameLandscape(result.landscape, widest) ? widest : result.landscape;
    const panel = densityPanel(
      { ...result, landscape, maps: { ...result.maps, density } },
      { title, colorScale },
    );
    return shared ? withWindow(panel, union) : panel;
  });
  return { panels, relative };
}

/** m(x) or m(y). */
export function marginalPanel({ maps, landscape }: Result, axis: "x" | "y"): Panel {
  const along = maps[axis];
  const marginal = axis === "x" ? maps.marginalX : maps.marginalY;
  const symbol = axisLabel(landscape, axis);
  return {
    x: { label: symbol, domain: extentOf(along) },
    y: { label: math`Density *m*(${symbol})`, zero: true },
    marks: area(along, marginal, VERMILION),
  };
}

/** The window around the cells in which a density is above a share of its peak, with some room. */
export function occupied(plane: Plane, density: Float64Array, share: number): Range[] {
  const [least, nx] = [share * (max(density) ?? 0), plane.x.length];
  const cells = range(density.length).filter((k) => density[k] > least);
  return [plane.x, plane.y].map((centres, d) => {
    const [low = centres[0], high = centres[centres.length - 1]] = extent(
      cells,
      (k) => centres[d ? Math.floor(k / nx) : k % nx],
    );
    const room = pitchOf(centres) / 2 + 0.07 * (high - low);
    return [low - room, high + room];
  });
}

export const QUADRANTS = ["0", "π/2", "π", "3π/2"];

/** rho in the reactant: whole, and then by quadrant of the heading on a scale of their own. */
export function rhoPanels(result: Result): Panel[] {
  const { rho, landscape } = result;
  // In any other view, rho is a projection, which the outline of a section does not bound.
  const cover = isPlanar(result) ? outsideReactant(landscape) : undefined;
  const window = occupied(rho, rho.density, cover ? -1 : 0.003);
  // rho drops to 0 at the basin's edge. Carried a little further and cut along the outline, it has no jagged rim.
  const carried = (field: Float64Array) =>
    extended(
      rho,
      field.map((value, k) => (rho.density[k] > 0 ? value : Number.NaN)),
      2,
    );
  const panel = (field: Float64Array, colors: ColorScale, title?: Label) => {
    const marks = cover
      ? [raster(rho, carried(field), colors), cover, basinOutlines(landscape)]
      : [raster(rho, field, colors)];
    return withWindow(mapPanel(landscape, marks, title), window);
  };
  const label = math`Density *ρ*`;
  const parts = densityScale(rho.quadrants, label);
  return [
    panel(
      rho.density,
      densityScale([rho.density], label),
      rho.quadrants.length > 0 ? "All headings" : undefined,
    ),
    ...rho.quadrants.map((field, i) => panel(field, parts, math`*θ* ≈ ${QUADRANTS[i]}`)),
  ];
}
