import { contours } from "d3-contour";
import { bilinear, pitchOf } from "../../results/plane.ts";
import type { Plane } from "../../results/result.ts";
import { type Mark, onPage, type Style, stroke } from "./marks.ts";
import { type Point, polyline, stretches } from "./svg.ts";

/** The rings around the values at or above the level, in fractional columns and rows. */
function rings(plane: Plane, values: ArrayLike<number>, level: number): Point[][] {
  if (plane.x.length < 2 || plane.y.length < 2 || !Number.isFinite(level)) return [];
  const region = contours().size([plane.x.length, plane.y.length]).contour(Array.from(values), level);
  return region.coordinates.flat().map((ring) => ring.map(([u, v]) => [u - 0.5, v - 0.5]));
}

function inData(plane: Plane, points: readonly Point[]): Point[] {
  const [dx, dy] = [pitchOf(plane.x), pitchOf(plane.y)];
  return points.map(([u, v]) => [plane.x[0] + u * dx, plane.y[0] + v * dy]);
}

/** The closed borders of the region at or above the level. */
export function regionBorders(plane: Plane, values: ArrayLike<number>, level: number): Point[][] {
  return rings(plane, values, level).map((ring) => inData(plane, ring));
}

/** Where the field equals the level. Rings also run along the plane's edge and around NaN: that part is cut. */
export function levelLines(plane: Plane, values: ArrayLike<number>, level: number): Point[][] {
  const onLevel = ([u, v]: Point) =>
    Math.abs(bilinear(plane, values, u, v) - level) <= 1e-6 * (Math.abs(level) || 1);
  return rings(plane, values, level)
    .flatMap((ring) => stretches(ring, onLevel))
    .filter((points) => points.length > 1)
    .map((points) => inData(plane, points));
}

/** Smooth curves, drawn with no more points than the page can show. */
export function curves(lines: readonly (readonly Point[])[], style: Style): Mark {
  return {
    draw: (frame) => stroke(lines.map((points) => polyline(onPage(frame, points), 2)).join(""), style),
  };
}
