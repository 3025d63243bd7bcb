import { extent, least, mean, min, pairs, quantile, range, tickStep } from "d3-array";
import { memoize } from "../../memoize.ts";
import { bilinear, extentOf, pitchOf, type Range } from "../../results/plane.ts";
import type { LandscapeMap, Maps, Plane } from "../../results/result.ts";
import { regionsOf, viewOf } from "../../results/view.ts";
import { formatNumber } from "../format.ts";
import { type Label, math, parameterSymbol } from "../label.ts";
import { INK } from "../plot/colors.ts";
import { curves, levelLines, regionBorders } from "../plot/contours.ts";
import { type Mark, note, onPage, points } from "../plot/marks.ts";
import type { Panel } from "../plot/panel.ts";
import { blur, extended } from "../plot/smooth.ts";
import { streamlines } from "../plot/streamlines.ts";
import { element, type Point, polyline } from "../plot/svg.ts";

interface Basin {
  name: string;
  borders: Point[][];
  middles: Point[];
}

interface Relief {
  /** Between contours, in the unit of `energyOf`. */
  step: number;
  contours: Point[][];
  walls: Point[][];
  basins: Basin[];
}

/** The cells of a region in connected parts, the largest first. */
function partsOf({ x }: Plane, share: Float64Array): number[][] {
  const left = new Set(range(share.length).filter((k) => share[k] > 0));
  const parts: number[][] = [];
  for (const start of left) {
    const part = [start];
    left.delete(start);
    for (const k of part) {
      const beside = [k - 1, k + 1].filter((n) => Math.floor(n / x.length) === Math.floor(k / x.length));
      part.push(...[...beside, k - x.length, k + x.length].filter((n) => left.delete(n)));
    }
    parts.push(part);
  }
  return parts.sort((a, b) => b.length - a.length);
}

/** For each large part of a basin, the cell nearest to its centroid, which a bent part may not contain. */
export function middlesOf(plane: Plane, share: Float64Array): Point[] {
  const nx = plane.x.length;
  const parts = partsOf(plane, share);
  return parts
    .filter((part) => part.length > parts[0].length / 4)
    .map((part) => {
      const cells = part.map((k): Point => [k % nx, Math.floor(k / nx)]);
      const [u, v] = [0, 1].map((c) => mean(cells, (cell) => cell[c]) ?? 0);
      const [i, j] = least(cells, (cell) => Math.hypot(cell[0] - u, cell[1] - v)) ?? cells[0];
      return [plane.x[i], plane.y[j]];
    });
}

/** In kT, or in the study's units where there is no temperature. */
export const energyOf = memoize(({ energy, kT }: LandscapeMap) => ({
  label: kT > 0 ? math`Energy *U* / *kT*` : math`Energy *U*`,
  values: energy.map((value) => value / (kT || 1)),
}));

export const hasPotential = memoize(({ energy }: LandscapeMap): boolean => {
  const [low = 0, high = 0] = extent(energy.filter(Number.isFinite));
  return high > low;
});

/** Kept per landscape, since most panels of a report draw it. */
const reliefOf = memoize((landscape: LandscapeMap): Relief => {
  const energy = energyOf(landscape).values;
  const finite = energy.filter((value, k) => Number.isFinite(value) && !landscape.walls?.[k]);
  const lowest = min(finite) ?? 0;
  // The corners of a window can lie thousands of kT up: the step must suit the lower half.
  const depth = (quantile(finite, 0.55) ?? 0) - lowest;
  const step = depth > 0 ? tickStep(0, depth, 6) : 1;
  return {
    step,
    contours: hasPotential(landscape)
      ? range(1, 13).flatMap((i) => levelLines(landscape, energy, lowest + i * step))
      : [],
    walls: landscape.walls ? regionBorders(landscape, landscape.walls, 0.5) : [],
    basins: regionsOf(landscape).map(([name, share]) => ({
      name,
      borders: regionBorders(landscape, share, 0.5),
      middles: middlesOf(landscape, share),
    })),
  };
});

/** For captions: what a map's contours, walls and edges are. */
export function groundNote(landscape: LandscapeMap): string {
  const { names, periods } = viewOf(landscape);
  const wrapping = names.filter((_, d) => periods[d]);
  const { step, contours } = reliefOf(landscape);
  const notes = [
    contours.length > 0 &&
      `Grey contours of U are ${formatNumber(step)}${landscape.kT > 0 ? " kT" : ""} apart.`,
    landscape.walls?.some((share) => share > 0.5) && "Walls are solid grey.",
    wrapping.length > 0 && `The space is periodic in ${wrapping.join(" and ")}.`,
  ];
  return notes.filter(Boolean).join(" ");
}

export function energyContours(landscape: LandscapeMap, color = "#000", opacity = 0.24): Mark {
  return curves(reliefOf(landscape).contours, { color, opacity, width: 0.55 });
}

function region(borders: readonly Point[][], fill: string): Mark {
  return {
    draw(frame) {
      const d = borders.map((ring) => `${polyline(onPage(frame, ring), 1.5)}Z`).join("");
      return d && element("path", { d, fill, "fill-rule": "evenodd", stroke: INK, "stroke-width": 1 });
    },
  };
}

/** The outlines of R and T, filled with `fill` if one is given. */
export const basinOutlines = (landscape: LandscapeMap, fill = "none"): Mark =>
  region(
    reliefOf(landscape).basins.flatMap((basin) => basin.borders),
    fill,
  );

export const walls = (landscape: LandscapeMap): Mark => region(reliefOf(landscape).walls, "#b4bac2");

/** Streamlines of the flow and the force, if there are any. */
export function flowLines(landscape: LandscapeMap, color: string): Mark[] {
  if (!landscape.flow) return [];
  const [u, v] = [landscape.flow.x, landscape.flow.y].map((part) =>
    part.map((value, k) => (landscape.walls?.[k] === 1 ? Number.NaN : value)),
  );
  return [streamlines(landscape, u, v, { color, periods: viewOf(landscape).periods, exact: true })];
}

/** A field of the landscape at a point, or NaN beyond it. */
const valueAt = (landscape: LandscapeMap, values: Float64Array, x: number, y: number): number =>
  bilinear(
    landscape,
    values,
    (x - landscape.x[0]) / pitchOf(landscape.x),
    (y - landscape.y[0]) / pitchOf(landscape.y),
  );

/** The outlines of the basins in short pieces, without those that run along a wall. */
export const openEdges = (landscape: LandscapeMap): { at: Point; length: number }[] =>
  reliefOf(landscape)
    .basins.flatMap(({ borders }) => borders.flatMap((ring) => pairs(ring)))
    .map(([[x, y], [u, v]]) => ({
      at: [(x + u) / 2, (y + v) / 2] as const,
      length: Math.hypot(u - x, v - y),
    }))
    .filter(({ at }) => !(landscape.walls && valueAt(landscape, landscape.walls, ...at) > 0.25));

/** Streamlines of the current J, from the start or a basin to another. */
export function currentLines(maps: Maps, landscape: LandscapeMap, color: string): Mark {
  const { start } = landscape;
  const regions = regionsOf(landscape);
  const ends = (x: number, y: number): string | undefined =>
    start && Math.hypot((x - start[0]) / pitchOf(maps.x), (y - start[1]) / pitchOf(maps.y)) < 2
      ? "the start"
      : regions.find(([, share]) => valueAt(landscape, share, x, y) > 0.5)?.[0];
  return streamlines(maps, maps.currentX, maps.currentY, { color, periods: viewOf(landscape).periods, ends });
}

/** The cells by which a field is continued past its rim, to be cut along a smooth line. */
const BEYOND_RIM = 4;

/** A field that is NaN in places, whose rim would be as ragged as its cells: continued a little, and what covers that. */
export function withSmoothRim(
  landscape: LandscapeMap,
  plane: Plane,
  field: Float64Array,
): [Float64Array, Mark] {
  const [{ walls }, nx] = [landscape, plane.x.length];
  // On a log scale, the zeros within a basin would darken the cells along its outline.
  const inBasin = extended(
    plane,
    field.map((value) => value || Number.NaN),
    1,
  );
  const values = extended(
    plane,
    field.map((value, k) => (value === 0 ? inBasin[k] || 0 : value)),
    BEYOND_RIM,
  );
  if (!field.some(Number.isNaN)) return [values, blankOutside([])];
  // The walls have their own outline.
  const known = field.map((value, k) =>
    Number(
      !Number.isNaN(value) ||
        (walls && valueAt(landscape, walls, plane.x[k % nx], plane.y[Math.floor(k / nx)]) > 0) === true,
    ),
  );
  return [values, blankOutside(regionBorders(plane, blur(plane, known, 2 * BEYOND_RIM), 0.5))];
}

/** Covers all but the reactant; unless that is open, and so may go on beyond the landscape's window. */
export function outsideReactant(landscape: LandscapeMap): Mark | undefined {
  const { x, reactant } = landscape;
  const isOpen = reactant.some(
    (share, k) => share > 0 && (k < x.length || k >= reactant.length - x.length || (k + 1) % x.length < 2),
  );
  return isOpen ? undefined : blankOutside(reliefOf(landscape).basins[0].borders);
}

/** Paints everything outside some rings white. */
function blankOutside(borders: readonly Point[][]): Mark {
  return {
    draw(frame) {
      const holes = borders.map((ring) => `${polyline(onPage(frame, ring), 1.5)}Z`).join("");
      const d = `M0,0H${frame.width}V${frame.height}H0Z${holes}`;
      return holes && element("path", { d, fill: "#fff", "fill-rule": "evenodd" });
    },
  };
}

/** With the start of a search. */
export function basinNames(landscape: LandscapeMap): Mark[] {
  const { start } = landscape;
  const style = { size: 13, bold: true, halo: true };
  return [
    ...reliefOf(landscape).basins.flatMap(({ name, middles }) =>
      middles.map((middle) => note(name, middle, style)),
    ),
    ...(start
      ? [
          points([start[0]], [start[1]], { color: INK, shape: "diamond", size: 3.2 }),
          note("S", start, { ...style, dy: -12 }),
        ]
      : []),
  ];
}

/** The filled basins and the walls, which cover whatever was drawn before them. */
export const regions = (landscape: LandscapeMap): Mark[] => [
  basinOutlines(landscape, "#e9ecef"),
  walls(landscape),
];

/** What the maps' x or y stands for. */
export const axisName = (landscape: LandscapeMap, axis: "x" | "y"): string =>
  viewOf(landscape).names[axis === "x" ? 0 : 1];

export const axisLabel = (landscape: LandscapeMap, axis: "x" | "y"): Label =>
  parameterSymbol(axisName(landscape, axis));

/** A map with nothing but the given marks. Only the two axes of a position have equal scales. */
export function mapPanel(landscape: LandscapeMap, marks: readonly Mark[], title?: Label): Panel {
  return {
    x: { label: axisLabel(landscape, "x"), domain: extentOf(landscape.x) },
    y: { label: axisLabel(landscape, "y"), domain: extentOf(landscape.y) },
    map: viewOf(landscape).spatial,
    marks,
    title,
  };
}

/** The same map over another window. */
export function withWindow(panel: Panel, [x, y]: readonly Range[]): Panel {
  return { ...panel, x: { ...panel.x, domain: x }, y: { ...panel.y, domain: y } };
}

/** The part of the landscape's window that holds the basins and the points, with some room around them. */
export function windowAround(landscape: LandscapeMap, points: readonly Point[]): Range[] {
  const all = [...points, ...reliefOf(landscape).basins.flatMap((basin) => basin.borders.flat())];
  return [extentOf(landscape.x), extentOf(landscape.y)].map(([start, end], c) => {
    const [low = start, high = end] = extent(all, (point) => point[c]);
    const room = 0.07 * (end - start);
    return [Math.max(start, low - room), Math.min(end, high + room)];
  });
}

/** Whether `wide` shows the same energies and basins as `narrow` does, as far as their grids can tell. */
export function sameLandscape(narrow: LandscapeMap, wide: LandscapeMap): boolean {
  const nx = narrow.x.length;
  const differences = (key: "energy" | "reactant" | "target") =>
    narrow[key].map((value, k) => {
      const u = (narrow.x[k % nx] - wide.x[0]) / pitchOf(wide.x);
      const v = (narrow.y[Math.floor(k / nx)] - wide.y[0]) / pitchOf(wide.y);
      return Math.abs(value - bilinear(wide, wide[key], u, v));
    });
  return (
    // Walls and flows are not compared.
    [narrow, wide].every(({ walls, flow }) => !walls && !flow) &&
    (quantile(differences("energy"), 0.75) ?? Infinity) < 0.05 * narrow.kT &&
    (["reactant", "target"] as const).every((key) => !differences(key).some((value) => value > 0.9))
  );
}

/** Contours, flow lines, basins and walls, with the given marks on top. */
export function landscapePanel(landscape: LandscapeMap, marks: readonly Mark[], title?: Label): Panel {
  // Under paths, the flow lines must stay in the background.
  const flow = flowLines(landscape, marks.length > 0 ? "#b5d9cb" : "#007a59");
  const [basins, solid] = regions(landscape);
  const ground = [energyContours(landscape), basins, ...flow, solid];
  return mapPanel(landscape, [...ground, ...marks, ...basinNames(landscape)], title);
}
