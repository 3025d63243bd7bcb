import type { Equations } from "../../dynamics/equations.ts";
import { isConstant } from "../../expression/graph.ts";
import type { Point } from "../../geometry/box.ts";
import { separation } from "../../geometry/space.ts";
import { pastHalfway, shortRun, WALKERS } from "../short-run.ts";

/** How high in a well a swimmer sits. A cold one stays where mu grad U = v u. */

/** A basin in which a walker spends this share of its time is visited often enough. */
const FAIR_SHARE = 0.01;
/** The share of the time that a raised basin holds. */
const MOST = 0.8;

export interface Site {
  readonly bottom: Point;
  /** The other well. A walker that gets nearer to it starts again. */
  readonly other: Point;
  /** The energy above the bottom. */
  readonly height: (point: Point) => number;
}

/** `depth` if the particle spends a fair share of its time below that, and else the height that holds most of it. */
export function occupiedDepth(equations: Equations, { bottom, other, height }: Site, depth: number): number {
  const { landscape, propulsion } = equations;
  if (propulsion?.every((part) => isConstant(part, 0))) return depth;
  const visits: { height: number; share: number }[] = [];
  const stride = separation(landscape, bottom, other) / 50;
  const restarts = pastHalfway(landscape, bottom, other);
  let inside = 0;
  for (const own of shortRun(equations, { start: bottom, stride: () => stride, restarts })) {
    const time = own.reduce((sum, { dt }) => sum + dt, 0);
    for (const { state, dt } of own) {
      const visit = { height: height(state.slice(0, bottom.length)), share: dt / time / WALKERS };
      visits.push(visit);
      if (visit.height <= depth) inside += visit.share;
    }
    if (inside >= FAIR_SHARE) return depth;
  }
  let held = 0;
  for (const visit of visits.sort((a, b) => a.height - b.height)) {
    held += visit.share;
    if (held >= MOST) return visit.height;
  }
  return depth;
}
