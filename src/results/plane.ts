import type { Plane } from "./result.ts";

export type Range = readonly [number, number];

/** The distance between evenly spaced cell centres. */
export function pitchOf(centres: ArrayLike<number>): number {
  return centres.length > 1 ? (centres[centres.length - 1] - centres[0]) / (centres.length - 1) : 0;
}

/** From the first cell's outer edge to the last cell's. */
export function extentOf(centres: ArrayLike<number>): Range {
  const half = pitchOf(centres) / 2;
  return [centres[0] - half, centres[centres.length - 1] + half];
}

/** Bilinear interpolation at a fractional column `u` and row `v`; NaN beyond the outermost centres. */
export function bilinear(plane: Plane, values: ArrayLike<number>, u: number, v: number): number {
  const nx = plane.x.length;
  const ny = plane.y.length;
  if (!(u >= 0 && v >= 0 && u <= nx - 1 && v <= ny - 1)) return Number.NaN;
  const i = Math.min(Math.floor(u), nx - 2);
  const j = Math.min(Math.floor(v), ny - 2);
  const a = u - i;
  const b = v - j;
  const k = j * nx + i;
  return (
    (1 - b) * ((1 - a) * values[k] + a * values[k + 1]) +
    b * ((1 - a) * values[k + nx] + a * values[k + nx + 1])
  );
}
