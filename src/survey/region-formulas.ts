import { roundDown, snap, span } from "../geometry/box.ts";
import { toDigits } from "../results/estimate.ts";
import type { Interval } from "../study/study.ts";

/** Pieces of the formulas that are written for basins and traps. */

export const plus = (term: string, value: number, factor = ""): string =>
  value ? `${term} ${value < 0 ? "-" : "+"} ${Math.abs(value)}${factor}` : term;

/** A coordinate less a centre. Where a radius around that meets the seam of a circle, it is the chord. */
export function offsetFormula(name: string, centre: number, radius: number, period: Interval | null): string {
  if (!period || (centre - radius > period[0] && centre + radius < period[1])) return plus(name, -centre);
  const diameter = toDigits(span(period) / Math.PI, 8);
  return `${diameter}*sin((${plus(name, -centre)})/${diameter})`;
}

/** The same, with the centre rounded to suit the radius. */
export const roundedOffset: typeof offsetFormula = (name, centre, radius, period) =>
  offsetFormula(name, snap(centre, roundDown(radius / 20)), radius, period);

export const lengthFormula = (parts: readonly string[]): string =>
  `${parts.length > 1 ? "hypot" : "abs"}(${parts.join(", ")})`;
