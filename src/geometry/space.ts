import type { Interval } from "../study/study.ts";
import { type Box, type Point, span } from "./box.ts";
import type { Raster } from "./raster.ts";

/** Coordinates, of which some may wrap. */
export interface Space {
  /** By coordinate: the interval around which it wraps, or null. */
  readonly periods: readonly (Interval | null)[];
}

/** A difference, by the shorter way round. */
export const shortest = (difference: number, period?: Interval | null): number =>
  period ? difference - span(period) * Math.round(difference / span(period)) : difference;

export const wrap = ({ periods }: Space, point: Point): Point =>
  point.map((value, d) => {
    const middle = ((periods[d]?.[0] ?? 0) + (periods[d]?.[1] ?? 0)) / 2;
    return middle + shortest(value - middle, periods[d]);
  });

/** The image of a point that is nearest to another. */
export const imageNear = ({ periods }: Space, point: Point, other: Point): Point =>
  point.map((value, d) => (periods[d] ? other[d] + shortest(value - other[d], periods[d]) : value));

/** The distance by the shorter way round; with `units`, each coordinate counts in its own. */
export function separation({ periods }: Space, a: Point, b: Point, units?: readonly number[]): number {
  let squares = 0;
  for (let d = 0; d < a.length; d++) {
    const part = shortest(b[d] - a[d], periods[d]) / (units ? units[d] : 1);
    squares += part * part;
  }
  return Math.sqrt(squares);
}

/** The point a share of the way from a to b. */
export const between = ({ periods }: Space, a: Point, b: Point, share: number): Point =>
  a.map((value, d) => value + share * shortest(b[d] - value, periods[d]));

/** A raster that does not wrap. On a line it is one row of squares. */
export function patchOf({ periods }: Space, { x, y }: Box, cells: number): Raster {
  const half = span(x) / (2 * cells);
  return periods.length > 1 ? { x, y, nx: cells, ny: cells } : { x, y: [-half, half], nx: cells, ny: 1 };
}

/** A raster that holds a box. Along a coordinate whose seam the box meets, it goes all the way round. */
export function rasterOn(space: Space, box: Box, cells: number): Raster {
  const whole = [box.x, box.y].map(([from, to], d) => {
    const period = space.periods[d];
    return period && (from <= period[0] || to >= period[1]) ? period : undefined;
  });
  const raster = patchOf(space, { x: whole[0] ?? box.x, y: whole[1] ?? box.y }, cells);
  return whole.some(Boolean) ? { ...raster, wraps: whole.map(Boolean) } : raster;
}
