import { type Box, type Point, span } from "../geometry/box.ts";
import { type Space, wrap } from "../geometry/space.ts";
import { Random } from "../kernel/random.ts";
import type { Interval } from "../study/study.ts";

/** Points from which searches start. They do not depend on the study's seed. */

export function pointsWithin(intervals: readonly Interval[], count: number): Point[] {
  const random = new Random("within");
  return Array.from({ length: count }, () =>
    intervals.map((interval) => interval[0] + span(interval) * random.uniform()),
  );
}

/** Around a point, from far nearer than any unit of length in use to far further; and within a box, if one is hinted at. */
export function pointsAround(space: Space, centre: Point, hint?: Box): Point[] {
  const random = new Random("around");
  const points = hint
    ? pointsWithin(
        centre.map((value, d) => [hint.x, hint.y][d] ?? [value, value]),
        32,
      )
    : [];
  for (let [radius, k] = [1e-13, 0]; radius < 1e10; radius *= 3, k++) {
    const offset = centre.map(() => radius * random.normal());
    // Also along one axis alone, since variables may differ in their units by many decades.
    const offsets =
      centre.length > 1 ? [offset, offset.map((part, d) => (d === k % centre.length ? part : 0))] : [offset];
    for (const sense of [1, -1])
      points.push(
        ...offsets.map((by) =>
          wrap(
            space,
            centre.map((value, d) => value + sense * by[d]),
          ),
        ),
      );
  }
  return points;
}

/** At most so many, evenly picked. */
export const thinned = (points: readonly Point[], most: number): Point[] =>
  points.filter((_, i) => i % Math.ceil(points.length / most) === 0);
