import type { Equations } from "../dynamics/equations.ts";
import type { OfPosition } from "../dynamics/landscape.ts";
import { InputError } from "../errors.ts";
import { evaluator } from "../expression/evaluate.ts";
import { boundingBox, describePoint, type Point, pad } from "../geometry/box.ts";
import { between, imageNear, separation, shortest } from "../geometry/space.ts";
import { tidy } from "../results/estimate.ts";
import type { Interval } from "../study/study.ts";
import { requireApart, shareBetween } from "./basin-points.ts";
import type { Landmarks } from "./raster/reach.ts";
import { shortRun } from "./short-run.ts";
import type { Geometry } from "./survey.ts";

/** The basins and the space around them, from short simulations. It serves any number of coordinates. */

/** A walker has run away at so many times the basins' distance, or once its spread has grown so much. */
const [FAR, GROWTH] = [30, 1e4];

/** The positions that are visited after one basin, and any past which a walker ran away. */
function walkAround(
  equations: Equations,
  inside: readonly OfPosition[],
  anchors: readonly Point[],
  side: number,
) {
  const { landscape, dimension, propulsion } = equations;
  const [start, apart] = [anchors[side], separation(landscape, anchors[0], anchors[1])];
  const offset = (state: Point, d: number): number =>
    Math.abs(shortest(state[d] - start[d], landscape.periods[d]));
  // The basins' distance says nothing of a variable in which they hardly differ.
  const measured = start.map((_, d) => propulsion !== null || offset(anchors[1 - side], d) > apart / 5);
  let runaway: Point | undefined;
  const restarts = (state: Point): boolean => {
    if (inside[1 - side](state)) return true;
    if (start.every((_, d) => offset(state, d) < (measured[d] ? FAR * apart : Infinity))) return false;
    runaway ??= state.slice(0, dimension);
    return true;
  };
  const stride = (d: number, state: Point): number =>
    measured[d] ? Math.max(apart, offset(state, d)) / 15 : Infinity;
  const walkers = [...shortRun(equations, { start, stride, restarts })].map((visits) =>
    visits.map(({ state }) => state),
  );
  for (const d of start.keys()) {
    const [early, late] = [0, -1].map((end) =>
      Math.max(...walkers.map((states) => offset(states.at(end) ?? start, d))),
    );
    if (late > GROWTH * early && early > 0) runaway ??= walkers[0].at(-1)?.slice(0, dimension);
  }
  const points = walkers.flat().filter((_, i) => i % 4 === 0);
  return {
    points: [start, ...points.map((state) => imageNear(landscape, state.slice(0, dimension), start))],
    runaway,
  };
}

/** Whether the target goes on for ever, away from the reactant, with no drift that would bring a walker back. */
function leadsAway(
  { landscape, meanDrift }: Equations,
  inTarget: OfPosition,
  [from, to]: readonly Point[],
  cloud: readonly Point[],
): boolean {
  const velocity = evaluator(meanDrift, landscape.position);
  const usual = cloud.reduce(
    (most, point) => Array.from(velocity(point), (value, d) => Math.max(most[d], Math.abs(value))),
    from.map(() => 0),
  );
  const away = from.map((value, d) => to[d] - value);
  if (away.some((part, d) => landscape.periods[d] && Math.abs(part) > Math.hypot(...away) / 5)) return false;
  return [2, 5, FAR, 10 * FAR].every((times) => {
    const point = to.map((value, d) => value + times * away[d]);
    const drift = Array.from(velocity(point));
    const isLevel = drift.every((value, d) => Math.abs(value) <= 0.01 * usual[d]);
    const outward = drift.reduce((total, value, d) => total + value * away[d], 0);
    return (
      inTarget(point) &&
      (times < FAR || isLevel || outward > 0.5 * Math.hypot(...drift) * Math.hypot(...away))
    );
  });
}

/** How far a region reaches behind and ahead of a point, in units of a vector, and at most one. */
function chord(inside: OfPosition, point: Point, vector: Point): number[] {
  return [-1, 1].map((sense) => {
    let reach = 0.001;
    while (reach < 1 && inside(point.map((value, d) => value + sense * reach * vector[d]))) reach *= 1.1;
    return reach;
  });
}

export function geometryBySimulation(
  equations: Equations,
  { inside, anchors, wells, goals = [] }: Landmarks,
): Geometry {
  const { landscape } = equations;
  const [own, other] = [0, 1].map((side) => walkAround(equations, inside, anchors, side));
  if (own.runaway) {
    const where = own.runaway.every(Number.isFinite)
      ? `past ${describePoint(own.runaway)}`
      : "or stop being finite";
    throw new InputError(
      `the equations blow up: from the reactant, walkers run off to infinity, ${where}`,
      "Add a term that confines them, such as -x^3 in a drift. Or make the region into which they escape part of the target.",
      { key: landscape.key },
    );
  }
  const absorbing =
    other.runaway !== undefined ||
    (!wells.some(inside[1]) && leadsAway(equations, inside[1], anchors, own.points));
  const clouds = [own.points, absorbing ? [anchors[1]] : other.points];
  const geometry = geometryOfClouds(equations, { inside, anchors, wells }, clouds);
  const extent = geometry.extent.map(([from, to], d): Interval => {
    const [places, room] = [goals.map(({ anchor }) => anchor[d]), geometry.lengths[d] / 2];
    return [Math.min(from, Math.min(...places) - room), Math.max(to, Math.max(...places) + room)];
  });
  return { ...geometry, extent, absorbing };
}

/** From the positions that are visited after each basin. */
export function geometryOfClouds(
  { landscape, propulsion }: Equations,
  { inside, anchors, wells }: Landmarks,
  clouds: readonly (readonly Point[])[],
): Omit<Geometry, "absorbing"> {
  requireApart(inside, clouds.flat());
  const apart = anchors[0].map((value, d) => shortest(anchors[1][d] - value, landscape.periods[d]));
  const spans = clouds.map((points) =>
    apart.map(
      (_, d): Interval => [
        Math.min(...points.map((point) => point[d])),
        Math.max(...points.map((point) => point[d])),
      ],
    ),
  );
  const lengths = apart.map((part, d) => {
    const length = propulsion
      ? Math.hypot(...apart) / 2
      : Math.max(Math.abs(part) / 2, ...spans.map((each) => (each[d][1] - each[d][0]) / 4));
    return tidy(length) || Math.abs(anchors[0][d]) || 1;
  });

  // Chords along the line between the basins, and along each axis.
  const vectors = [
    apart.map((part) => part / 4),
    ...lengths.map((length, d) => apart.map(() => 0).with(d, length / 2)),
  ];
  const measure = (vector: Point): number =>
    lengths[0] * Math.hypot(...vector.map((part, d) => part / lengths[d]));
  const basins = anchors.map((anchor, side) => {
    const centred = (point: Point, vector: Point): Point => {
      const [behind, ahead] = chord(inside[side], point, vector);
      return point.map((value, d) => value + ((ahead - behind) / 2.2) * vector[d]);
    };
    const centre = wells.some((well) => inside[side](well)) ? anchor : vectors.reduce(centred, anchor);
    const radius = Math.min(
      ...vectors.map(
        (vector) =>
          chord(inside[side], centre, vector).reduce((a, b) => (Math.max(a, b) < 1 ? (a + b) / 2 : 2)) *
          measure(vector),
      ),
    );
    const box = boundingBox([centre, ...clouds[side].filter(inside[side])]);
    return { centre, radius, box: pad(box, lengths[0] / 20, (lengths[1] ?? 0) / 20) };
  });
  const [from, to] = basins.map(({ centre }) => centre);
  // The cloud of the reactant, carried along the way, stands for the paths.
  const onTheWay = clouds[0].map((point, i) =>
    between(landscape, from, to, (i % 50) / 50).map((value, d) => value + point[d] - from[d]),
  );
  return {
    basins,
    gap: shareBetween(inside, from, to) * measure(apart),
    lengths,
    reach: null,
    extent: apart.map((_, d) => [
      Math.min(spans[0][d][0], spans[1][d][0]) - lengths[d] / 4,
      Math.max(spans[0][d][1], spans[1][d][1]) + lengths[d] / 4,
    ]),
    probes: [...clouds.flat(), ...onTheWay.filter((point) => !inside[1](point))],
  };
}
