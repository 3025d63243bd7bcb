import { diffuses } from "../dynamics/equations.ts";
import { type Landscape, timeAverage, wrapped } from "../dynamics/landscape.ts";
import { evaluator } from "../expression/evaluate.ts";
import { add, and, div, type Expr, le, lift, mul, norm, not, sub, variable } from "../expression/graph.ts";
import { type Point, roundDown, snap } from "../geometry/box.ts";
import { between, separation, shortest } from "../geometry/space.ts";
import { reorientationRate } from "../study/peclet.ts";
import type { Landmarks } from "./basin-points.ts";
import type { Exploration } from "./explore.ts";
import { isCutOff } from "./walls.ts";

/** The wells outside the basins that may hold a share of the steady state, however seldom they are entered. */
export interface SideWell {
  readonly at: Point;
  /** The end to which it drains most easily. */
  readonly side: number;
  /** About ln of the time that it holds, over that which this end does. */
  readonly logWeight: number;
}

/** A well with a smaller ln weight changes no result, and a higher barrier counts as a wall. */
const [NEGLIGIBLE, UNSURMOUNTABLE] = [-8, 100];
/** Wells count up to so many times the distance between the ends, and the way to one is followed through so many points. */
const [FARTHEST, POINTS] = [30, 600];

const onlyAt = ({ position, periods }: Landscape, point: Point): Expr =>
  le(norm(position.map((name, d) => wrapped(sub(variable(name), point[d]), periods[d]))), 0);

/**
 * The work against the mean drift along the straight line from one point to another, in units of the noise: in all,
 * and up to its highest. In equilibrium the first is the difference of U / kT. A swimmer counts by its effective temperature.
 */
function climber({
  study,
  mirrored,
}: Exploration): (from: Point, to: Point) => { rise: number; peak: number } {
  const { landscape, meanDrift, coordinates, propulsion } = mirrored;
  const { v = 0 } = study.particle?.values ?? {};
  const active = v && v ** 2 / (2 * ((study.particle && reorientationRate(study.particle)) ?? 0));
  const slopes = meanDrift.map((part, d) =>
    propulsion || diffuses(coordinates[d])
      ? div(mul(-1, part), timeAverage(propulsion ? add(landscape.D, active) : coordinates[d].diffusion))
      : lift(0),
  );
  const slopeAt = evaluator(slopes, landscape.position);
  return (from, to) => {
    const stride = from.map((value, d) => shortest(to[d] - value, landscape.periods[d]) / POINTS);
    let [rise, peak] = [0, 0];
    for (let i = 0; i < POINTS; i++) {
      rise +=
        slopeAt(between(landscape, from, to, (i + 0.5) / POINTS)).reduce(
          (work, part, d) => work + part * stride[d],
          0,
        ) || 0;
      peak = Math.max(peak, rise);
    }
    return { rise, peak };
  };
}

/** The heaviest first. Nothing returns from a target that absorbs, so nothing behind it counts. */
export function findSideWells(
  exploration: Exploration,
  { volumes }: Landmarks,
  absorbing: boolean,
): SideWell[] {
  const { landscape } = exploration.equations;
  const apart = separation(landscape, volumes[0].anchor, volumes[1].anchor);
  const outside = exploration.wells
    .map(({ at }) => at)
    .filter((at) => !volumes.some(({ inside }) => inside(at)));
  if (landscape.several || outside.length === 0) return [];
  const [climb, ends] = [
    climber(exploration),
    volumes.slice(0, absorbing ? 1 : 2).map(({ anchor }) => anchor),
  ];
  const open = absorbing ? and(landscape.domain, not(volumes[1].condition)) : landscape.domain;
  return outside
    .filter((at) => separation(landscape, ends[0], at) < FARTHEST * apart)
    .map((at) => {
      const ways = ends.map((end) => climb(at, end));
      // The way to the further end may lead through the nearer, and over the same barrier.
      const [first, second] = ways.map(
        ({ peak }, end) => peak + separation(landscape, at, ends[end]) / apart,
      );
      const side = Number(second < first);
      const { rise, peak } = ways[side];
      const rounded = at.map((value, d) =>
        snap(value, roundDown(Math.abs(value - ends[0][d]) / 1e4 + apart / 1e12)),
      );
      return { at: rounded, side, logWeight: peak - rise < UNSURMOUNTABLE ? snap(rise, 0.1) : -Infinity };
    })
    .filter(
      ({ at, logWeight }) =>
        logWeight > NEGLIGIBLE && !isCutOff(landscape, open, ends[0], onlyAt(landscape, at), at),
    )
    .sort((a, b) => b.logWeight - a.logWeight);
}
