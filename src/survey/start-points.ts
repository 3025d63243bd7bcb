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

/** From far smaller than any unit of length in use to far larger. */
export const SCALES = [1e-13];
while (SCALES.length < 49) SCALES.push(3 * SCALES[SCALES.length - 1]);

/** Around a point, at each scale; and within a box, if one is hinted at. */
export function pointsAround(space: Space, centre: Point, hint?: Box): Point[] {
  const random = new Random("around");
  const points = hint
    ? pointsWithin(
        centre.map((value, d) => [hint.x, hint.y][d] ?? [value, value]),
        32,
      )
    : [];
  for (const [k, radius] of SCALES.entries()) {
    const offset = centre.map(() => radius * random.normal());
    // Also along one axis alone, since variables may differ in their units by many decades.
    const offsets =
      centre.length > 1 ? [offset, offset.map((part, d) => (d === k % centre.length ? part : 0))] : [offset];
    for (const sense of [1, -1])
      points.push(...offsets.map((by) => centre.map((value, d) => value + sense * by[d])));
  }
  return points.map((point) => wrap(space, point));
}

/** At most so many, evenly picked. */
export function thinned<T>(items: ArrayLike<T>, most: number): T[] {
  const stride = Math.ceil(items.length / most) || 1;
  return Array.from({ length: Math.ceil(items.length / stride) }, (_, i) => items[i * stride]);
}

/** The value below which a share of them lie, which may be infinite. */
export const quantile = (values: readonly number[], share: number): number =>
  Float64Array.from(values).sort()[Math.floor(share * values.length)];
