import type { Point } from "./svg.ts";

/** Following a flow, in the page's units. */

/** The direction of a flow at a point, as a unit vector; null where lines should end. */
export type Flow = (point: Point) => Point | null;

/** Points in square cells, for quick look-ups of neighbours. */
class Crowd {
  private readonly cells = new Map<number, Point[]>();
  private readonly size: number;

  constructor(size: number) {
    this.size = size;
  }

  private key([x, y]: Point, di = 0, dj = 0): number {
    return (Math.floor(x / this.size) + di) * 65536 + Math.floor(y / this.size) + dj;
  }

  add(point: Point): void {
    const cell = this.cells.get(this.key(point));
    if (cell) cell.push(point);
    else this.cells.set(this.key(point), [point]);
  }

  /** `distance` is at most the cells' size. */
  near(point: Point, distance: number): boolean {
    for (let k = 0; k < 9; k++) {
      for (const [x, y] of this.cells.get(this.key(point, (k % 3) - 1, Math.floor(k / 3) - 1)) ?? []) {
        if ((x - point[0]) ** 2 + (y - point[1]) ** 2 < distance ** 2) return true;
      }
    }
    return false;
  }
}

export const STEPS_PER_GAP = 8;
const MOST_STEPS = 4000;
/** So much of a whole line must lie in strong flow, since elsewhere noise leads it astray. */
const STRONG_SHARE = 0.75;

/** A step of the midpoint rule. A sharp turn within it is a source, a sink or noise, and gives null. */
function advance(flow: Flow, [x, y]: Point, h: number): Point | null {
  const first = flow([x, y]);
  const middle = first && flow([x + (h * first[0]) / 2, y + (h * first[1]) / 2]);
  if (!first || !middle || first[0] * middle[0] + first[1] * middle[1] < 0.9) return null;
  return [x + h * middle[0], y + h * middle[1]];
}

/** Tries a gap to either side of the lines that there are, and then the next seed. `start` may add to `lines`. */
function sow(
  flow: Flow,
  seeds: readonly Point[],
  gap: number,
  lines: readonly Point[][],
  start: (seed: Point) => void,
): void {
  let flanked = 0;
  for (const seed of seeds) {
    start(seed);
    for (; flanked < lines.length; flanked++) {
      for (const [x, y] of lines[flanked].filter((_, k) => k % 4 === 0)) {
        const [ux, uy] = flow([x, y]) ?? [0, 0];
        for (const side of [gap, -gap]) start([x - side * uy, y + side * ux]);
      }
    }
  }
}

/**
 * Lines about `gap` apart, after Jobard and Lefer: each new one starts a gap to the side of an earlier one,
 * or else at the next free seed, and ends where it comes within `closest` of another. `wrap` brings
 * a point that has crossed a seam back in at the other side.
 */
export function evenStreamlines(
  flow: Flow,
  seeds: readonly Point[],
  gap: number,
  wrap = (point: Point) => point,
  closest = gap / 2,
): Point[][] {
  const step = gap / STEPS_PER_GAP;
  const drawn = new Crowd(gap);
  const lines: Point[][] = [];

  const follow = (seed: Point, h: number, own: Crowd): Point[] => {
    const points = [seed];
    for (let here = seed; points.length < MOST_STEPS; ) {
      const next = advance(flow, here, h);
      if (!next) break;
      here = wrap(next);
      if (drawn.near(here, closest) || own.near(here, gap / 2)) break;
      points.push(here);
      // A line must not spiral into itself, but is always near its own last points.
      if (points.length > 2 * STEPS_PER_GAP) own.add(points[points.length - STEPS_PER_GAP]);
    }
    return points;
  };

  const start = (seed: Point): void => {
    if (drawn.near(seed, 0.95 * gap)) return;
    const own = new Crowd(gap);
    const ahead = follow(seed, step, own);
    const points = [...follow(seed, -step, own).slice(1).reverse(), ...ahead];
    if (points.length < 2.5 * STEPS_PER_GAP) return;
    for (const point of points) drawn.add(point);
    lines.push(points);
  };

  sow(flow, seeds, gap, lines, (seed) => start(wrap(seed)));
  return lines;
}

/**
 * The same for a flow that has no sources or sinks but the places that `endAt` names. Each line runs from one such place to
 * another, or closes on itself, so lines crowd where the flow narrows. Null if they miss much of the seeds.
 */
export function wholeStreamlines(
  flow: Flow,
  seeds: readonly Point[],
  gap: number,
  endAt: (point: Point) => string | undefined,
  wrap: (point: Point) => Point,
  isStrong: (point: Point) => boolean,
): Point[][] | null {
  const [drawn, tried] = [new Crowd(2 * gap), new Crowd(gap)];
  const lines: Point[][] = [];

  const follow = (seed: Point, h: number): { points: Point[]; ending: "end" | "loop" | "lost" } => {
    const points = [seed];
    for (
      let next = advance(flow, seed, h);
      next && points.length < MOST_STEPS;
      next = advance(flow, next, h)
    ) {
      next = wrap(next);
      points.push(next);
      if (endAt(next)) return { points, ending: "end" };
      if (points.length > 3 * STEPS_PER_GAP && Math.hypot(next[0] - seed[0], next[1] - seed[1]) < gap / 2) {
        // The miss is spread over the loop.
        const miss = (k: number, d: number) =>
          ((points[points.length - 1][d] - seed[d]) * k) / (points.length - 1);
        return { points: points.map(([x, y], k) => [x - miss(k, 0), y - miss(k, 1)]), ending: "loop" };
      }
    }
    return { points, ending: "lost" };
  };

  const start = (seed: Point): void => {
    if (drawn.near(seed, 0.95 * gap) || tried.near(seed, gap / 4) || endAt(seed) || !isStrong(seed)) return;
    const ahead = follow(seed, gap / STEPS_PER_GAP);
    const behind = ahead.ending === "end" ? follow(seed, -gap / STEPS_PER_GAP) : undefined;
    const points = [...(behind?.points.slice(1).reverse() ?? []), ...ahead.points];
    const clear = points.filter((point) => !drawn.near(point, 0.6 * gap)).length;
    const isWhole =
      ahead.ending === "loop" ||
      (behind?.ending === "end" && endAt(points[0]) !== endAt(points[points.length - 1]));
    const stays =
      isWhole &&
      clear > Math.max(2 * STEPS_PER_GAP, 0.4 * points.length) &&
      points.filter(isStrong).length > STRONG_SHARE * points.length;
    for (const point of points) (stays ? drawn : tried).add(point);
    if (stays) lines.push(points);
  };

  sow(flow, seeds, gap, lines, (seed) => start(wrap(seed)));
  const free = seeds.filter((seed) => !endAt(seed));
  return free.filter((seed) => drawn.near(seed, 2 * gap)).length > 0.7 * free.length ? lines : null;
}
