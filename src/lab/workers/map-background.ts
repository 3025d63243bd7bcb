import {
  basinNames,
  basinOutlines,
  currentLines,
  energyContours,
  energyOf,
  flowLines,
  groundNote,
  hasPotential,
  walls,
} from "../../report/panels/landscape.ts";
import { energyRange } from "../../report/panels/line.ts";
import { type Frame, line, type Mark } from "../../report/plot/marks.ts";
import { extentOf, pitchOf } from "../../results/plane.ts";
import type { LandscapeMap, Maps, SamplePath } from "../../results/result.ts";
import { cutAtSeams, isLine, viewOf } from "../../results/view.ts";

/** Contours and streamlines take too long for the page's thread. A worker draws them once, and the page zooms. */

/** A landscape with its lines, as SVG in the frame that `sketchFrame` gives it. */
export interface Background {
  readonly landscape: LandscapeMap;
  /** On a line, the potential's curve. */
  readonly contours: string;
  readonly flow: string;
  readonly basins: string;
  readonly walls: string;
  readonly note: string;
}

const SKETCH_AREA = 480 ** 2;
/** Height over width, where the two axes share no unit. */
const ASPECT = 0.7;

/** A frame of the given width over a landscape. On a line, its y is the energy. */
export function frameOver(landscape: LandscapeMap, width: number): Frame {
  const [left, right] = extentOf(landscape.x);
  const [bottom, top] = isLine(landscape) ? energyRange(landscape) : extentOf(landscape.y);
  const equal = viewOf(landscape).spatial && !isLine(landscape);
  const height = width * (equal ? (top - bottom) / (right - left) : ASPECT);
  return {
    width,
    height,
    x: (x) => (width * (x - left)) / (right - left),
    y: (y) => (height * (top - y)) / (top - bottom),
  };
}

export const sketchFrame = (landscape: LandscapeMap): Frame =>
  frameOver(landscape, Math.sqrt(SKETCH_AREA / frameOver(landscape, 1).height));

export function sketchBackground(landscape: LandscapeMap): Background {
  const frame = sketchFrame(landscape);
  const draw = (...marks: Mark[]) => marks.map((mark) => mark.draw(frame)).join("");
  const note = groundNote(landscape);
  if (isLine(landscape)) {
    const contours = hasPotential(landscape) ? draw(line(landscape.x, energyOf(landscape).values)) : "";
    return { landscape, contours, flow: "", basins: "", walls: "", note };
  }
  return {
    landscape,
    contours: draw(energyContours(landscape)),
    flow: draw(...flowLines(landscape, "currentColor")),
    basins: draw(basinOutlines(landscape), ...basinNames(landscape)),
    walls: draw(walls(landscape)),
    note,
  };
}

export function sketchCurrent(maps: Maps, { landscape }: Background): string {
  if (isLine(maps)) return "";
  return currentLines(maps, landscape, "currentColor").draw(sketchFrame(landscape));
}

/** A path as it is played in the background's frame. On a line it rides on the potential, and heads left or right. */
export function pathOnBackground(whole: SamplePath, { landscape }: Background): SamplePath {
  const view = viewOf(landscape);
  const path = cutAtSeams(whole, view);
  if (!isLine(landscape)) return view.spatial ? path : { ...path, heading: null };
  const { values } = energyOf(landscape);
  const pitch = pitchOf(landscape.x);
  const y = path.x.map(
    (x) => values[Math.max(0, Math.min(values.length - 1, Math.round((x - landscape.x[0]) / pitch)))],
  );
  return { ...path, y, heading: path.heading?.map((angle) => (Math.cos(angle) < 0 ? Math.PI : 0)) ?? null };
}
