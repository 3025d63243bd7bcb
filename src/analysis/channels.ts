import { wrapped } from "../dynamics/landscape.ts";
import { onFrames, REACTANT, type System, TARGET } from "../dynamics/system.ts";
import {
  clamp,
  div,
  type Expr,
  fetch,
  lift,
  lt,
  min,
  mul,
  select,
  square,
  sub,
  sum,
  unary,
} from "../expression/graph.ts";
import { indexOf } from "../expression/interpolate.ts";
import { compress, compressed } from "../expression/stretch.ts";
import type { Point } from "../geometry/box.ts";
import { shortest } from "../geometry/space.ts";
import { mapper } from "../kernel/frame-evaluator.ts";
import { here } from "../kernel/frame-scan.ts";
import type { Survey } from "../survey/survey.ts";
import type { Path } from "./path.ts";

export const CHANNEL_SEPARATOR = " ";

/** The index of the point that is nearest to a frame's position. */
export function nearestFinder(
  { origin, scale, landscape }: System,
  { lengths }: Survey,
  points: readonly Point[],
): (frames: Float32Array, at: number) => number {
  return (frames, at) => {
    let [nearest, least] = [0, Infinity];
    for (let i = 0; i < points.length; i++) {
      let squared = 0;
      for (let d = 0; d < lengths.length; d++)
        squared +=
          (shortest(origin[d] + scale[d] * frames[at + d] - points[i][d], landscape.periods[d]) /
            lengths[d]) **
          2;
      if (squared < least) [nearest, least] = [i, squared];
    }
    return nearest;
  };
}

/** The catchment in which the state lies, as a graph: by the raster's labels, or else by the nearest minimum. */
function catchmentOf(
  { state, landscape }: System,
  { reach, catchments: { label, sites }, lengths }: Survey,
): Expr {
  if (reach && label) {
    const { x, y, nx, ny, stretch } = reach.raster;
    const cells = lengths.map((_, d) => {
      const [count, [from, to]] = [d ? ny : nx, (d ? y : x).map((end) => compress(stretch?.[d], end))];
      return clamp(
        unary("floor", mul(sub(compressed(stretch?.[d], state[d]), from), count / (to - from))),
        0,
        count - 1,
      );
    });
    return fetch(Float32Array.from(label), indexOf(cells, [1, nx]));
  }
  const distanceTo = (site: Point): Expr =>
    sum(
      lengths.map((length, d) => square(div(wrapped(sub(state[d], site[d]), landscape.periods[d]), length))),
    );
  let [nearest, least] = [lift(0), distanceTo(sites[0])];
  for (const [i, distance] of sites.slice(1).map(distanceTo).entries())
    [nearest, least] = [select(lt(distance, least), i + 1, nearest), min(least, distance)];
  return nearest;
}

/** Frames whose catchments are looked up together. */
const AT_ONCE = 1024;

/** Quenches each frame of a path, and names the minima that remain when its loops are erased, as "R M2 T". */
export function channelFinder(system: System, survey: Survey): (path: Path) => string {
  const { names } = survey.catchments;
  const name = (route: readonly number[]): string =>
    route.map((minimum) => names[minimum]).join(CHANNEL_SEPARATOR);
  const straight = name([REACTANT, TARGET]);
  if (names.length === 2) return () => straight;

  const lookUp = mapper(onFrames(system, [catchmentOf(system, survey)], here)[0]);
  const found = new Float64Array(AT_ONCE);
  return ({ frames, width, steps }) => {
    const route: number[] = [REACTANT];
    const visit = (minimum: number): void => {
      const earlier = route.indexOf(minimum);
      if (earlier < 0) route.push(minimum);
      else route.length = earlier + 1;
    };
    for (let first = 1, last = REACTANT as number; first < steps; first += AT_ONCE) {
      const count = Math.min(AT_ONCE, steps - first);
      lookUp(frames, first * width, width, count, found);
      for (let i = 0; i < count; i++) {
        if (found[i] === last) continue;
        last = found[i];
        visit(Math.round(last));
      }
    }
    visit(TARGET);
    return name(route);
  };
}
