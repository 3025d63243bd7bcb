import { least, mean } from "d3-array";
import { type Landscape, type OfPosition, ofPosition } from "../dynamics/landscape.ts";
import { and, type Expr } from "../expression/graph.ts";
import type { Point } from "../geometry/box.ts";
import { between, imageNear, type Space, separation, wrap } from "../geometry/space.ts";
import { projector, remoteness } from "./basin-points.ts";
import type { Geometry } from "./geometry.ts";
import { pointsWithin } from "./start-points.ts";

/** The connected parts of the target, each as some of its points. The first is its middle, if that lies in it. */

const [POINTS, MOST_PIECES, BENDS] = [120, 12, 4];

const SHARES = Array.from({ length: 24 }, (_, i) => (i + 0.5) / 24);

export const seesEachOther = (inside: OfPosition, a: Point, b: Point): boolean =>
  SHARES.every((share) => inside(between(inside.space, a, b, share)));

/** A distance in which each coordinate counts by its length. */
export const scaledDistance = (space: Space, lengths: readonly number[], a: Point, b: Point): number =>
  separation(space, a, b, lengths);

/** Empty if it is in one piece, or in too many to tell apart. */
export function findPieces(
  landscape: Landscape,
  target: Expr,
  { extent, lengths, basins }: Geometry,
): Point[][] {
  const region = and(target, landscape.domain);
  const [inside, project] = [ofPosition(region, landscape), projector(region, landscape)];
  const depth = remoteness(target, landscape, basins[1].centre, basins[0].centre) / 50;
  const joined = (a: Point, b: Point, bends = BENDS): boolean => {
    if (seesEachOther(inside, a, b)) return true;
    // From deep within the region, one sees round the corners of what it surrounds.
    const [c, d] = [a, b].map((point) => project(point, 2 * separation(landscape, a, b)) ?? point);
    if (seesEachOther(inside, a, c) && seesEachOther(inside, c, d) && seesEachOther(inside, d, b))
      return true;
    const middle = bends > 0 && project(between(landscape, a, b, 0.47), depth);
    return Boolean(middle && joined(a, middle, bends - 1) && joined(middle, b, bends - 1));
  };
  // An exit opposite the nearest one may lie as far off.
  const bounds = extent.map(([from, to], d) => [from - 3 * lengths[d], to + 3 * lengths[d]]);
  let pieces: Point[][] = [[basins[1].centre]];
  for (const start of pointsWithin(extent, POINTS)) {
    const point = project(start, depth);
    if (!point?.every((value, d) => value >= bounds[d][0] && value <= bounds[d][1])) continue;
    const away = (other: Point): number => scaledDistance(landscape, lengths, other, point);
    const touched = pieces.filter(
      (piece) => seesEachOther(inside, point, piece[0]) || joined(point, least(piece, away) as Point),
    );
    pieces = [...pieces.filter((piece) => !touched.includes(piece)), [...touched.flat(), point]];
    if (pieces.length > MOST_PIECES) return [];
  }
  const withMiddle = (piece: Point[]): Point[] => {
    const images = piece.map((point) => imageNear(landscape, point, piece[0]));
    const middle = piece[0].map((_, d) => Number(mean(images, (point) => point[d])));
    return inside(middle) ? [wrap(landscape, middle), ...piece] : piece;
  };
  return pieces.length > 1 ? pieces.map(withMiddle).sort((a, b) => a[0][0] - b[0][0]) : [];
}
