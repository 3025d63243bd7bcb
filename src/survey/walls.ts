import { type Landscape, ofPosition } from "../dynamics/landscape.ts";
import { edgesOf } from "../dynamics/region-edges.ts";
import { throughout } from "../expression/bounds.ts";
import { derivative } from "../expression/derivative.ts";
import { evaluator } from "../expression/evaluate.ts";
import { abs, div, type Expr, lift, min, variable, variablesIn } from "../expression/graph.ts";
import { tabulator } from "../expression/tabulate.ts";
import { type Point, span } from "../geometry/box.ts";
import { between, separation } from "../geometry/space.ts";
import type { Geometry } from "./geometry.ts";
import { quantile, thinned } from "./start-points.ts";

/** What hard walls do to the space: how thin they are, and what they keep apart. */

/** Lines are followed along each axis in strides of at most and at least this share of the extent, and at most so many. */
const [LINES, LONGEST_STRIDE, SHORTEST_STRIDE, MOST_STRIDES] = [48, 1 / 100, 1e-7, 2000];

/** The width of the narrow passages between hard walls, and of the thin walls. */
export function wallWidths(
  { domain, position, periods }: Landscape,
  { probes, extent, lengths }: Geometry,
): { passage: number; wall: number } {
  if (domain.op === "const") return { passage: Infinity, wall: Infinity };
  const runs: number[][] = [[], []];
  for (const [d, interval] of extent.entries()) {
    // A stride stops short of where Newton's method expects an edge, and so steps over no wall.
    const toEdge = edgesOf(domain).reduce(
      (a, f) => min(a, abs(div(f, derivative(f, position[d])))),
      lift(Infinity),
    );
    const evaluate = evaluator([domain, toEdge], position);
    // Twice round a circle, for what lies across its seam.
    const length = (periods[d] ? 2 : 1) * span(interval);
    for (const point of thinned(probes, extent.length > 1 ? LINES : 1)) {
      for (let [along, begun, was, count] = [0, 0, Number.NaN, 0]; along < length; count++) {
        const [within, ahead] = evaluate(point.with(d, interval[0] + along));
        if (within !== was && begun > 0) runs[was].push(((along - begun) * lengths[0]) / lengths[d]);
        if (within !== was) [begun, was] = [along, within];
        const stride = count < MOST_STRIDES ? Math.max(0.95 * ahead, SHORTEST_STRIDE * length) : Infinity;
        along += Math.min(stride, LONGEST_STRIDE * length);
      }
    }
  }
  // Quantiles, since a line that grazes a round wall shows a run of any length.
  const [wall = Infinity, passage = Infinity] = runs.map((widths) => quantile(widths, 0.15));
  return { passage, wall };
}

/** By the number of variables that a region reads: the cells along each. */
const CELLS = [8001, 201, 35];
/** Along a line the cells widen outward, to this many times the distance that is asked about. The last ones have no end. */
const [WIDEST, ENDLESS] = [30, 1e30];

/** The edges of the cells along a coordinate, of which the middle one holds a value. */
function cellEdges(centre: number, scale: number, cells: number, period: number | null): number[] {
  return Array.from({ length: cells + 1 }, (_, i) => {
    const share = (2 * i) / cells - 1;
    if (period) return centre + (share * period) / 2;
    return centre + (Math.abs(share) === 1 ? share * ENDLESS : scale * Math.sinh(share * Math.asinh(WIDEST)));
  });
}

/**
 * Whether it can be proved that no way within the `open` region leads from a point into a goal. Interval arithmetic
 * finds the cells that are surely closed, and a flood passes through all others. `near` is a point of the goal.
 */
export function isCutOff(landscape: Landscape, open: Expr, from: Point, goal: Expr, near: Point): boolean {
  const isOpen = ofPosition(open, landscape);
  const line = Array.from({ length: 1000 }, (_, i) => between(landscape, from, near, i / 1000));
  const { position, periods } = landscape;
  const axes = [...position.keys()].filter((d) => variablesIn([open]).has(position[d]));
  const cells = CELLS[axes.length - 1];
  if (!cells || line.every(isOpen)) return false;
  const scale = separation(landscape, from, near);
  const edges = axes.map((d) => cellEdges(from[d], scale, cells, periods[d] && span(periods[d])));
  const strides = axes.map((_, a) => cells ** a);
  const columns = axes.flatMap((_, a) =>
    [0, 1].map((end) =>
      new Float64Array(cells ** axes.length).map(
        (_, cell) => edges[a][(Math.floor(cell / strides[a]) % cells) + end],
      ),
    ),
  );
  const ends = axes.flatMap((d) => [`${d} from`, `${d} to`]);
  const bounds = Object.fromEntries(
    position.map((name, d) => [
      name,
      axes.includes(d)
        ? ([variable(`${d} from`), variable(`${d} to`)] as const)
        : ([lift(-ENDLESS), lift(ENDLESS)] as const),
    ]),
  );
  const [passable, arrives] = tabulator([throughout(open, bounds), throughout(goal, bounds)], ends)(columns);
  const reached = new Set([(passable.length - 1) / 2]);
  for (const cell of reached) {
    if (arrives[cell] !== 0) return false;
    for (const [a, stride] of strides.entries()) {
      const i = Math.floor(cell / stride) % cells;
      for (const next of [i - 1, i + 1].map((to) => (periods[axes[a]] ? (to + cells) % cells : to)))
        if (next >= 0 && next < cells && passable[cell + (next - i) * stride] !== 0)
          reached.add(cell + (next - i) * stride);
    }
  }
  return true;
}
