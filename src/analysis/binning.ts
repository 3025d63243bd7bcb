import { mean, sum } from "d3-array";
import { ofPosition } from "../dynamics/landscape.ts";
import type { System } from "../dynamics/system.ts";
import { showsSpace, type View } from "../dynamics/view.ts";
import { InputError } from "../errors.ts";
import {
  boundingBox,
  corners,
  distance,
  type Point,
  pad,
  roundDown,
  roundOut,
  snap,
  span,
} from "../geometry/box.ts";
import { boxUpTo, cellCentre, type Raster, rasterOf } from "../geometry/raster.ts";
import type { Interval, Study } from "../study/study.ts";
import type { Survey } from "../survey/survey.ts";
import { columnReader, columnsOf } from "./frame-columns.ts";
import { type AveragedFormula, chooseBins } from "./observables/path-averages.ts";
import type { Path } from "./path.ts";
import { lengthOf } from "./path-length.ts";

/** The bins in which a run's results are accumulated. Round 0 fixes them, so that all units share them. */
export interface Layout {
  readonly window: Raster;
  /** In three dimensions: the window along z. */
  readonly depth?: Interval;
  /** The unit in which path lengths are summed, near their mean. */
  readonly typicalSteps: number;
  /** Steps in each bin of the path-time histogram: a whole number, so that all bins hold equally many lengths. */
  readonly binSteps: number;
  readonly stripWidth: number;
  readonly probes: readonly { readonly x: number | null; readonly y: number | null }[];
  /** Absent if the study names none. */
  readonly observables?: readonly AveragedFormula[];
}

export const TIME_BINS = 80;
export const ANGLE_BINS = 72;
const MOST_PROBES = 30;
const [MAP_CELLS, LINE_CELLS] = [7000, 160];
export const DEPTH_CELLS = 60;

/** The share of round 0's frames that the window may miss on each side, before it is padded. */
const FAR_TAIL = 0.001;
const MOST_SORTED = 30_000;

/** What the survey knows that a map of the particle's position should show. */
function landmarks({ basins, reach, absorbing }: Survey, system: System): Point[] {
  const { centres } = system.view;
  const apart = distance(centres[0], centres[1]);
  const inside = system.basins.map((basin) => ofPosition(basin, system.landscape));
  const faces = basins.slice(0, absorbing ? 1 : 2).flatMap(({ box, centre }, side) =>
    [box.x, box.y].slice(0, centre.length).flatMap((ends, d) =>
      ends.map((end) => {
        // A closed basin is shown whole, and an open one to a little beyond its centre.
        const isOpen = inside[side](centre.with(d, centre[d] + 1.2 * (end - centre[d])));
        const most = (isOpen ? 0.15 : 0.5) * apart;
        return centres[side].with(d, centre[d] + Math.max(-most, Math.min(most, end - centre[d])));
      }),
    ),
  );
  if (!reach) return faces;
  // The first few paths may miss places in which the particle often lingers before it crosses.
  const commonest = reach.quasiPotential.reduce((a, b) => Math.min(a, b));
  const outside = reach.quasiPotential.map((value, cell) =>
    value > commonest + 1 || inside.some((basin) => basin(cellCentre(reach.raster, cell))) ? Infinity : value,
  );
  return outside.some(Number.isFinite)
    ? [...faces, ...corners(boxUpTo(reach.raster, outside, commonest + 1))]
    : faces;
}

/** The window of the maps, around some points of the view. */
export function chooseWindow(
  study: Study,
  survey: Survey,
  system: System,
  visited: readonly Point[],
): Raster {
  const { view } = system;
  const { centres, periods, spatial, names } = view;
  const all = boundingBox([...visited, ...centres, ...(spatial ? landmarks(survey, system) : [])]);
  // A window that is lopsided only by chance is evened out, so that a symmetric landscape looks it.
  const [x, y] = [all.x, all.y].map(([from, to], d): Interval => {
    const middle = (centres[0][d] + centres[1][d]) / 2;
    const half = Math.max(middle - from, to - middle);
    return 2 * half < 1.2 * (to - from) ? [middle - half, middle + half] : [from, to];
  });
  const found = roundOut(pad({ x, y }, 0.06 * span(all.x), 0.06 * span(all.y) || view.scale[1] / 10));
  const [across, up] = (["x", "y"] as const).map((axis, i) => {
    const [period, [from, to]] = [periods[i], found[axis]];
    return (
      study.landscape[axis] ??
      (period && (!spatial || from < period[0] || to > period[1]) ? period : found[axis])
    );
  });
  if (names.length === 1) return rasterOf({ x: across, y: [-0.5, 0.5] }, LINE_CELLS, 1);
  const aspect = showsSpace(study, system) ? Math.min(4, Math.max(0.25, span(across) / span(up))) : 1.4;
  return rasterOf(
    { x: across, y: up },
    2 * Math.round(Math.sqrt(MAP_CELLS * aspect) / 2),
    2 * Math.round(Math.sqrt(MAP_CELLS / aspect) / 2),
  );
}

/**
 * By default, strips through the basins and the midpoint and to either side, and points beside each basin. Where
 * paths keep close to the line between the basins (`spread` is their root-mean-square distance), so do the probes.
 */
function chooseProbes(
  { analysis }: Study,
  { centres: [from, to], names }: View,
  half: number,
  spread: number,
): Layout["probes"] {
  const snapped = (value: number): number => snap(value, roundDown(half / 100));
  const wide = spread > 0.45 * half;
  const aside = wide ? 0.72 * half : 1.2 * spread;
  const middle = [0, 1].map((d) => (from[d] + to[d]) / 2);
  const along = [0, 1].map((d) => (to[d] - from[d]) / (2 * half));
  const [xs, ys] = [0, 1].map((d) =>
    (Math.abs(along[d]) > 0.36
      ? [from[d], middle[d], to[d]]
      : [middle[d] - aside, middle[d], middle[d] + aside]
    ).map(snapped),
  );
  const beside = (wide ? [-half, half] : [-half / 2, half / 2]).flatMap((ahead) =>
    [aside, -aside].map((left) => [
      snapped(middle[0] + ahead * along[0] - left * along[1]),
      snapped(middle[1] + ahead * along[1] + left * along[0]),
    ]),
  );
  const probes = [
    ...(analysis.strips_x ?? xs).map((x) => ({ x, y: null })),
    ...(analysis.strips_y ?? (names.length > 1 ? ys : [])).map((y) => ({ x: null, y })),
    ...(analysis.points ?? (names.length > 1 ? beside : [])).map(([x, y]) => ({ x, y })),
  ];
  if (probes.length > MOST_PROBES) {
    const problem = `there are ${probes.length} strips and points in all`;
    throw new InputError(problem, `Keep to ${MOST_PROBES}.`, { key: "analysis" });
  }
  return probes;
}

/** Evenly spaced frames of some paths, one after another; with their width and their number. */
function spreadFrames(paths: readonly Path[]): [Float32Array, number, number] {
  const stride = Math.ceil(sum(paths, ({ steps }) => steps) / MOST_SORTED);
  const [{ width }, count] = [paths[0], sum(paths, ({ steps }) => 1 + Math.floor(steps / stride))];
  const spread = new Float32Array(count * width);
  let to = 0;
  for (const { frames, steps } of paths)
    for (let at = 0; at <= steps * width; at += stride * width)
      for (let d = 0; d < width; d++) spread[to++] = frames[at + d];
  return [spread, width, count];
}

/** `paths` are round 0's, drawn in proportion to their weights. The basins of a network's `parts` are shown too. */
export function chooseLayout(
  study: Study,
  survey: Survey,
  system: System,
  paths: readonly Path[],
  parts: readonly { survey: Survey; system: System }[] = [],
): Layout {
  const { origin, scale, towards } = system.view;
  const names = Object.keys(columnsOf(system));
  const columns = columnReader(system)(...spreadFrames(paths));
  const spread = Math.sqrt(
    mean(columns[0], (x, i) => (columns[1][i] * towards[0] - x * towards[1]) ** 2) ?? 0,
  );
  const sorted = columns.map((column) => column.sort());
  // Whether paths reach a table's edge is seen on the maps, so those hold all of round 0.
  const skipped = study.landscape.table ? 0 : Math.floor(FAR_TAIL * sorted[0].length);
  const [least, most] = [skipped, sorted[0].length - 1 - skipped].map((i) =>
    sorted.map((values) => values[i]),
  );
  const visited: Point[] = [least, most].map((corner) =>
    origin.map((zero, i) => zero + scale[i] * corner[i]),
  );
  if (system.view.spatial) visited.push(...parts.flatMap((part) => landmarks(part.survey, part.system)));
  // Several particles are drawn over the map of their centre of mass.
  for (const [i, { position }] of (showsSpace(study, system) ? (system.particles ?? []) : []).entries())
    for (const corner of [least, most])
      visited.push(
        ["x", "y"].map((axis, a) => {
          const d = position[a];
          return d === undefined
            ? 0
            : system.origin[d] + system.scale[d] * corner[names.indexOf(`${axis}${i + 1}`)];
        }),
      );
  const [low, high] = [least, most].map(
    (corner) => system.origin[2] + system.scale[2] * corner[names.indexOf("z")],
  );
  const depth = [low - 0.06 * (high - low), high + 0.06 * (high - low)] as const;
  const lengths = Float64Array.from(paths, (path) => lengthOf(system, path)).sort();
  const longest = Math.max(
    1.8 * lengths[Math.floor(0.99 * lengths.length)],
    3 * lengths[lengths.length >> 1],
  );
  const observables = chooseBins(study, system, paths);
  return {
    window: chooseWindow(study, survey, system, visited),
    ...(names.includes("z") && system.view.spatial && { depth: roundOut({ x: depth, y: depth }).x }),
    typicalSteps: Math.ceil(lengths.reduce((a, b) => a + b) / lengths.length),
    binSteps: Math.ceil(longest / TIME_BINS),
    stripWidth: study.analysis.strip_width ?? Number((0.08 * scale[0]).toPrecision(2)),
    probes: system.heading.length ? chooseProbes(study, system.view, scale[0], scale[0] * spread) : [],
    ...(observables.length > 0 && { observables }),
  };
}
