import { wrapped } from "../dynamics/landscape.ts";
import { onFrames, type System } from "../dynamics/system.ts";
import {
  abs,
  add,
  and,
  clamp,
  div,
  dot,
  type Expr,
  fetch,
  le,
  lift,
  lt,
  mul,
  not,
  select,
  square,
  sub,
  unary,
} from "../expression/graph.ts";
import { indexOf } from "../expression/interpolate.ts";
import { span } from "../geometry/box.ts";
import { EARLIER, here, LATER, next, Scanner } from "../kernel/frame-scan.ts";
import type { Interval } from "../study/study.ts";
import { ANGLE_BINS, DEPTH_CELLS, type Layout } from "./binning.ts";
import { columnsOf } from "./frame-columns.ts";
import { stepHere } from "./path-length.ts";

/** The scans that take a path's frames into the maps. Frames are in the kernel's units. */

/** A value's cell along an interval that is cut into `cells`, and whether it lies within. */
function along(value: Expr, interval: Interval, cells: number) {
  const cell = unary("floor", mul(sub(value, interval[0]), cells / span(interval)));
  return { cell, within: and(le(0, cell), lt(cell, cells)) };
}

/** The bin in a row and a column, or none if the frame does not count. */
const binOf = (counts: Expr, row: Expr, columns: number, column: Expr): Expr =>
  select(counts, indexOf([column, row], [1, columns]), -1);

/** The first totals of `positionScanner`, which are sums over the interior frames. */
export const FRAME_SUMS = ["frames", "outside", "x", "y", "x2", "y2"] as const;

/**
 * From the totals after those, with the basins at (-1, 0) and (1, 0). III (2): the path passes x > 1/2 and returns
 * to x < -1/2. Otherwise II (1) if the sums of y over -1 < x < 0 and over 0 < x < 1 differ in sign, or else I (0).
 */
export function pathType(totals: Float64Array, steps: number): number {
  const at = FRAME_SUMS.length;
  const firstAhead = steps - totals[at + 2];
  const lastBehind = totals[at + 3];
  return firstAhead < lastBehind ? 2 : Number(totals[at] * totals[at + 1] < 0);
}

/** Fills the density from the interior frames, and the current's two parts from each step at its midpoint; then any projections. */
export function positionScanner(system: System, layout: Layout): Scanner {
  const { axes, periods, scale, towards } = system.view;
  const { window, depth } = layout;
  const { nx, ny } = window;
  const locate = (point: readonly Expr[], counts: Expr) => {
    const [x, y] = [along(point[0], window.x, nx), along(point[1], window.y, ny)];
    const within = and(x.within, y.within);
    return { x, y, within, bin: binOf(and(counts, within), y.cell, nx, x.cell) };
  };
  const [now, then] = [here, next].map((held) => onFrames(system, axes, held));
  const step = now.map((value, i) => wrapped(sub(then[i], value), periods[i]));
  const [stepsOn, time] = [lt(0, LATER), stepHere(system)];
  const interior = and(lt(0, EARLIER), stepsOn);
  const frame = locate(now, interior);
  const middle = periods.map((period) => (period ? (period[0] + period[1]) / 2 : 0));
  const midpoint = locate(
    now.map((value, i) => add(middle[i], wrapped(sub(add(value, mul(0.5, step[i])), middle[i]), periods[i]))),
    stepsOn,
  );
  const z = depth && along(onFrames(system, [system.state[2]], here)[0], depth, DEPTH_CELLS);
  const projections = z
    ? [frame.x, frame.y].map(({ cell, within }, i) => {
        const cells = i ? ny : nx;
        return {
          size: cells * DEPTH_CELLS,
          bin: binOf(and(interior, and(within, z.within)), z.cell, cells, cell),
          value: time,
        };
      })
    : [];
  const columns = columnsOf(system);
  const position = [columns.x, columns.y];
  const ahead = dot(position, [lift(towards[0]), lift(towards[1])]);
  const aside = dot(position, [lift(-towards[1]), lift(towards[0])]);
  const between = lt(abs(ahead), 1);
  return new Scanner({
    histograms: [
      { size: nx * ny, bin: frame.bin, value: time },
      ...step.map((value, i) => ({ size: nx * ny, bin: midpoint.bin, value: div(value, scale[i]) })),
      ...projections,
    ],
    sums: [
      select(interior, time, 0),
      select(and(interior, not(frame.within)), time, 0),
      ...[...position, ...position.map(square)].map((value) => select(interior, mul(time, value), 0)),
      ...[lt(ahead, 0), le(0, ahead)].map((half) => select(and(between, half), mul(time, aside), 0)),
    ],
    maxima: [select(lt(0.5, ahead), LATER, 0), select(lt(ahead, -0.5), EARLIER, 0)],
  });
}

/** Strips are resolved to this many parts of a map cell. */
const SUBCELLS = 32;

/** Cuts an axis into zones, within each of which the same probes apply. Gives those as bits, and each subcell's zone. */
function zonesAlong(
  { window, probes, stripWidth }: Layout,
  d: number,
): { covers: number[]; zoneOf: Float32Array } {
  const interval = d ? window.y : window.x;
  const zoneOf = new Float32Array(SUBCELLS * (d ? window.ny : window.nx));
  const subcell = (value: number): number => ((value - interval[0]) / span(interval)) * zoneOf.length;
  const ranges = probes.map((probe) => {
    const centre = d ? probe.y : probe.x;
    if (centre === null) return [0, zoneOf.length];
    return [Math.floor(subcell(centre - stripWidth / 2)), Math.ceil(subcell(centre + stripWidth / 2))];
  });
  const covers: number[] = [];
  for (const start of new Set([0, ...ranges.flat().filter((end) => end > 0)].sort((a, b) => a - b))) {
    const bits = ranges.reduce(
      (all, [from, to], bit) => (start >= from && start < to ? all | (1 << bit) : all),
      0,
    );
    if (!covers.includes(bits)) covers.push(bits);
    zoneOf.fill(covers.indexOf(bits), start);
  }
  return { covers, zoneOf };
}

/** Fills the histograms of the heading by column, by row and by zone. `covers` has each zone's probes, as bits. */
export function headingScanner(system: System, layout: Layout): { scanner: Scanner; covers: number[] } {
  const { nx, ny } = layout.window;
  const turns = columnsOf(system).heading;
  const position = onFrames(system, system.view.axes, here);
  const angle = clamp(unary("floor", mul(add(turns, 0.5), ANGLE_BINS)), 0, ANGLE_BINS - 1);
  const [x, y] = [nx, ny].map((cells, d) => {
    const { covers, zoneOf } = zonesAlong(layout, d);
    const { cell, within } = along(position[d], d ? layout.window.y : layout.window.x, zoneOf.length);
    const zone = fetch(zoneOf, clamp(cell, 0, zoneOf.length - 1));
    return { cells, within, covers, zone, cell: unary("floor", mul(cell, 1 / SUBCELLS)) };
  });
  const within = and(x.within, y.within);
  const covers = y.covers.flatMap((inY) => x.covers.map((inX) => inX & inY));
  const rows = [x, y, { cells: covers.length, cell: indexOf([x.zone, y.zone], [1, x.covers.length]) }];
  const histograms = rows.map(({ cells, cell }) => ({
    size: cells * ANGLE_BINS,
    bin: binOf(within, cell, ANGLE_BINS, angle),
    value: stepHere(system),
  }));
  return { scanner: new Scanner({ histograms, sums: [], maxima: [] }), covers };
}
