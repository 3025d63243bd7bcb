import { toDigits } from "../results/estimate.ts";
import type { Interval } from "../study/study.ts";

/** By coordinate. */
export type Point = readonly number[];

/** Over the first two coordinates. On a line, y means nothing. */
export interface Box {
  readonly x: Interval;
  readonly y: Interval;
}

export const span = (interval: Interval): number => interval[1] - interval[0];
export function distance(a: Point, b: Point): number {
  let squares = 0;
  for (let d = 0; d < a.length; d++) squares += (a[d] - b[d]) * (a[d] - b[d]);
  return Math.sqrt(squares);
}
export const contains = (box: Box, [x, y = 0]: Point): boolean =>
  x >= box.x[0] && x <= box.x[1] && y >= box.y[0] && y <= box.y[1];

export const pad = (box: Box, dx: number, dy = dx): Box => ({
  x: [box.x[0] - dx, box.x[1] + dx],
  y: [box.y[0] - dy, box.y[1] + dy],
});

export function boundingBox(points: Iterable<Point>): Box {
  const [x, y]: [number, number][] = [0, 1].map(() => [Infinity, -Infinity]);
  for (const point of points) {
    x[0] = Math.min(x[0], point[0]);
    x[1] = Math.max(x[1], point[0]);
    y[0] = Math.min(y[0], point[1] ?? 0);
    y[1] = Math.max(y[1], point[1] ?? 0);
  }
  return { x, y };
}

export const corners = (box: Box): Point[] => [
  [box.x[0], box.y[0]],
  [box.x[1], box.y[1]],
];

/** The greatest of 1, 2 or 5 times a power of ten that does not exceed a value. */
export function roundDown(value: number): number {
  const [digits, power] = value.toExponential(6).split("e").map(Number);
  return Number(`${[5, 2, 1].find((step) => step <= digits)}e${power}`);
}

/** The nearest multiple of a round step, without the float noise of a product. */
export const snap = (value: number, step: number): number =>
  toDigits(Math.round(value / step) * step, 14) + 0;

/** Widens a box to round numbers, which read well and do not hang on the last digits of a search. */
export function roundOut(box: Box): Box {
  const [x, y] = [box.x, box.y].map(([from, to]): Interval => {
    if (from === to) return [from, to];
    const step = roundDown((to - from) / 30);
    return [snap(from - 0.499 * step, step), snap(to + 0.499 * step, step)];
  });
  return { x, y };
}

export const describePoint = (point: Point): string =>
  `(${point.map((value) => toDigits(value)).join(", ")})`;
