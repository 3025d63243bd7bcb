import { extent as extremes, least, mean } from "d3-array";
import type { Equations } from "../dynamics/equations.ts";
import { type OfPosition, ofPosition } from "../dynamics/landscape.ts";
import { REACTANT, type Regions } from "../dynamics/system.ts";
import { InputError } from "../errors.ts";
import { type Box, boundingBox, distance, type Point, pad, roundDown, snap, span } from "../geometry/box.ts";
import { imageNear, separation, shortest, wrap } from "../geometry/space.ts";
import { toDigits } from "../results/estimate.ts";
import type { Interval } from "../study/study.ts";
import { type Landmarks, requireApart, shareBetween, type Volume } from "./basin-points.ts";
import { leadsAway } from "./open-space.ts";
import type { Reach } from "./raster/reach.ts";
import type { SideWell } from "./side-wells.ts";

/** Measures the basins, from the positions that are visited. */

export interface Visited extends Pick<Regions, "absorbing"> {
  /** The positions that follow each end and each side well; or, from a raster, one even spread over all. */
  readonly clouds: readonly (readonly Point[])[];
  /** For a particle on a line or in a plane. */
  readonly reach: Reach | null;
  readonly sideWells: readonly SideWell[];
}

export interface Basin {
  /** Its deepest minimum or, if it holds none, a point near its middle. */
  readonly centre: Point;
  /** The part that is visited. */
  readonly box: Box;
  /** About its least half-width. */
  readonly radius: number;
}

/** Where the basins lie, and where the state goes. Lengths are in the units of the first coordinate. */
export interface Geometry extends Omit<Visited, "clouds">, Pick<Regions, "lengths" | "avoidsWalls"> {
  readonly basins: readonly Basin[];
  /** Whether a searcher can leave for good. */
  readonly isOpen: boolean;
  /** Between the basins. */
  readonly gap: number;
  /** By coordinate of the position: about where it goes. */
  readonly extent: readonly Interval[];
  /** Positions that are visited in any long run. */
  readonly probes: readonly Point[];
}

const along = (point: Point, vector: Point, times: number): Point =>
  point.map((value, d) => value + times * vector[d]);

/** How far a region reaches behind and ahead of a point, in units of a vector. The behind is negative, and neither exceeds 1. */
function chord(inside: OfPosition, point: Point, vector: Point): number[] {
  return [-1, 1].map((sense) => {
    let [reached, step] = [0, 2 ** -20];
    while (reached < 1 && inside(along(point, vector, sense * (reached + step)))) {
      reached += step;
      step = Math.min(reached, 1 / 16);
    }
    for (let i = 1; i <= 10 && reached < 1; i++)
      if (inside(along(point, vector, sense * (reached + step / 2 ** i)))) reached += step / 2 ** i;
    return sense * reached;
  });
}

/** From the points of a basin that are visited, by chords along some vectors. */
function measureBasin(
  { inside, anchor }: Volume,
  members: readonly Point[],
  vectors: readonly Point[],
  size: (vector: Point) => number,
  isMirror: (point: Point) => boolean,
) {
  const centred = (point: Point, vector: Point): Point => {
    const [behind, ahead] = chord(inside, point, vector);
    return along(point, vector, (Math.max(behind, -0.5) + Math.min(ahead, 0.5)) / 2);
  };
  // In a corner, where an anchor may lie, every chord is short.
  const centroid = anchor.map((_, d) => Number(mean(members, (point) => point[d])));
  const central = least(members, (point) => size(along(point, centroid, -1))) as Point;
  const middle = [...vectors, ...vectors.slice(0, 3)].reduce(centred, central);
  const widths = vectors.map((vector) => {
    const [behind, ahead] = chord(inside, middle, vector);
    // To a step, a wall is a mirror, which doubles the width.
    const walls = [behind, ahead].filter((end) => isMirror(along(middle, vector, 1.01 * end)));
    return 2 ** walls.length * (ahead - behind) * size(vector);
  });
  const isResolved = members.length > 30 && inside(centroid);
  return { radius: Math.min(...widths) / 2, middle: isResolved ? centroid : middle, centred };
}

export function geometryOf(equations: Equations, landmarks: Landmarks, visited: Visited): Geometry {
  const { landscape, propulsion } = equations;
  const { volumes, goals, wells, start } = landmarks;
  const { clouds, absorbing, reach, sideWells } = visited;
  const [points, anchors] = [clouds.flat(), volumes.map(({ anchor }) => anchor)];
  requireApart(landmarks, points);
  const apart = anchors[0].map((value, d) => shortest(anchors[1][d] - value, landscape.periods[d]));
  const spanOf = (cloud: readonly Point[], d: number) => extremes(cloud, (point) => point[d]) as Interval;
  const lengths = apart.map((part, d) => {
    const spreads = propulsion
      ? [Math.hypot(...apart) / 2]
      : clouds.slice(0, 2).map((cloud) => span(spanOf(cloud, d)) / 4);
    return toDigits(Math.max(Math.abs(part) / 2, ...spreads)) || Math.abs(anchors[0][d]) || 1;
  });
  const zero = apart.map(() => 0);
  const size = (vector: Point): number => lengths[0] * separation({ periods: [] }, zero, vector, lengths);
  const measure = (a: Point, b: Point): number => lengths[0] * separation(landscape, a, b, lengths);
  const allowed = ofPosition(landscape.domain, landscape);
  // Off a raster, a basin at a wall is mostly a small window, which must be resolved as it is.
  const isMirror = (point: Point): boolean => reach !== null && !allowed(point);

  const vectors = [apart.map((part) => part / 2), ...lengths.map((length, d) => zero.with(d, length))];
  const known = reach ? [...wells, ...points] : points;
  const members = volumes.map(({ inside, anchor }) =>
    [anchor, ...known.filter(inside)].map((point) => imageNear(landscape, point, anchor)),
  );
  const basins = volumes.map((volume, side): Basin => {
    const { inside, anchor, key } = volume;
    const box = pad(boundingBox(members[side]), lengths[0] / 20, (lengths[1] ?? 0) / 20);
    // So that nothing downstream hangs on the last digits of a search.
    const rounded = (point: Point): Point => {
      const near = wrap(landscape, point).map((value, d) => snap(value, roundDown(lengths[d] / 5e3)));
      return inside(near) ? near : wrap(landscape, point);
    };
    // A start has no size, and a raster ends at the edge of a target that absorbs.
    if (side === REACTANT ? start : reach && absorbing)
      return { centre: rounded(anchor), box, radius: Infinity };
    const { radius, middle, centred } = measureBasin(volume, members[side], vectors, size, isMirror);
    if (!(radius > 0)) throw new InputError("this basin has no area", "Widen it.", { key });
    // What escapes starts anew from the lowest point. And the centroid of a short run is too noisy.
    const isAnchored = wells.some(inside) || (reach && absorbing && wells.length > 0);
    return {
      centre: rounded(isAnchored ? anchor : reach ? middle : vectors.reduce(centred, anchor)),
      box,
      radius,
    };
  });

  const [from, to] = basins.map(({ centre }) => centre);
  // Alternating between the basins leads to about their closest points.
  const closest = [from, to];
  for (const side of [1, 0, 1])
    closest[side] = least(members[side], (point) => measure(point, closest[1 - side])) as Point;
  const gaps = [closest, [from, to]].map(([a, b]) => shareBetween(landmarks, a, b) * measure(a, b));
  const isOpen = start !== undefined && leadsAway(equations, landmarks, REACTANT);
  const found = { basins, gap: Math.min(...gaps), absorbing, reach, sideWells, isOpen };
  if (reach) {
    const extent = [reach.raster.x, reach.raster.y].slice(0, from.length);
    return { ...found, lengths: from.map(() => distance(from, to) / 2), extent, probes: points };
  }
  const extent = lengths.map((length, d): Interval => {
    const [low, high] = spanOf(points, d);
    const places = goals.length > 1 ? goals.map(({ anchor }) => anchor[d]) : [];
    const room = length / 4;
    return [
      Math.min(low, Math.min(...places) - room) - room,
      Math.max(high, Math.max(...places) + room) + room,
    ];
  });
  // The cloud of the reactant, carried along the way, stands for the paths.
  const onTheWay = clouds[REACTANT].map((point, i) => along(point, apart, (i % 49) / 49));
  const probes = [...points, ...onTheWay.filter((point) => allowed(point) && !volumes[1].inside(point))];
  // A short run sees only the middle of each cloud, and a search goes beyond its range.
  const widened = clouds.flatMap((cloud) =>
    cloud.map((point) => along(cloud[0], along(point, cloud[0], -1), 1.5)),
  );
  const carried = widened
    .slice(0, clouds[REACTANT].length)
    .map((point, i) => along(point, apart, (i % 49) / 49));
  return {
    ...found,
    lengths,
    extent,
    probes,
    avoidsWalls: !start && [...widened, ...carried].every(allowed),
  };
}
