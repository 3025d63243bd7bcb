import { type Landscape, type OfPosition, ofPosition, timeAverage } from "../dynamics/landscape.ts";
import { signedDistance } from "../dynamics/region-edges.ts";
import { SIDES } from "../dynamics/system.ts";
import { InputError } from "../errors.ts";
import { gradient } from "../expression/derivative.ts";
import { evaluator } from "../expression/evaluate.ts";
import { and, type Expr } from "../expression/graph.ts";
import { type Box, describePoint, type Point, roundDown, snap } from "../geometry/box.ts";
import { between, separation, wrap } from "../geometry/space.ts";
import { tidy } from "../results/estimate.ts";
import { descend, type Well } from "./potential/minima.ts";
import { pointsAround } from "./start-points.ts";

/** Finds a point in each basin, wherever and however small it is. */

/** Newton's method for a point in a region, at least so deep if it can be. Undefined if it finds none. */
export function projector(
  region: Expr,
  landscape: Landscape,
): (start: Point, depth?: number) => Point | undefined {
  const { distance, normal } = signedDistance(region, landscape.position);
  const evaluate = evaluator([region, distance, ...normal], landscape.position);
  return (start, depth = 0) => {
    for (let [point, i] = [start, 0]; i < 40; i++) {
      const [inside, beyond, ...outward] = evaluate(point);
      const moved = (by: number): Point =>
        wrap(
          landscape,
          point.map((value, d) => value - by * outward[d]),
        );
      if (inside)
        return beyond > -depth && evaluate(moved(beyond + depth))[0] ? moved(beyond + depth) : point;
      if (!Number.isFinite(beyond)) return undefined;
      point = moved(1.02 * beyond + 1e-9 * Math.hypot(...point));
    }
    return undefined;
  };
}

/** How far from a region it is most of the way to a point outside, as `projector` measures depth, whatever the units. */
export const remoteness = (region: Expr, landscape: Landscape, inside: Point, outside: Point): number =>
  Math.min(
    Math.abs(
      ofPosition(
        signedDistance(region, landscape.position).distance,
        landscape,
      )(between(landscape, inside, outside, 0.83)),
    ),
    separation(landscape, inside, outside),
  ) || 0;

export interface Ground {
  readonly landscape: Landscape;
  readonly energy: OfPosition;
  /** Minima or attractors, the foremost first. */
  readonly wells: readonly Well[];
  readonly hint?: Box;
}

function emptyBasin({ landscape, wells }: Ground, key: string): InputError {
  const { kT, energyScale } = landscape;
  const lows = wells
    .slice(0, 3)
    .map(({ energy, at }) => `U = ${snap(energy, roundDown(energyScale / 100))} at ${describePoint(at)}`);
  const remedy =
    lows.length && kT > 0
      ? `Widen it. The lowest minima are ${lows.join(", ")}, and kT = ${tidy(kT, 4)}.`
      : "Widen it, or give x and y ranges under [landscape] that show where to look.";
  return new InputError("this basin is empty: no point meets its condition", remedy, { key });
}

/** Steepest descent in any dimension, to within a small part of kT. Undefined if it finds no end. */
function slideDown(landscape: Landscape, energy: (point: Point) => number, start: Point): Point | undefined {
  const slopeAt = evaluator(gradient(timeAverage(landscape.energy), landscape.position), landscape.position);
  // The fall that a step aims at, which doubles while it is at least half met.
  for (let [point, fall, i] = [start, landscape.energyScale, 0]; i < 400 && fall < Infinity; i++) {
    if (fall < landscape.energyScale / 20) return point;
    const slope = [...slopeAt(point)];
    const next = point.map((value, d) => value - (fall * slope[d]) / Math.hypot(...slope) ** 2);
    if (energy(next) < energy(point) - fall / 2) [point, fall] = [wrap(landscape, next), 2 * fall];
    else fall /= 2;
  }
  return undefined;
}

/** For want of a well in it: the basin's point nearest to another, let run downhill unless it runs away. */
export function nearestPoint(ground: Ground, basin: Expr, from: Point, key: string): Point {
  const { landscape, energy, hint } = ground;
  const within = (region: Expr): Point[] => {
    const project = projector(region, landscape);
    return [from, ...pointsAround(landscape, from, hint)].flatMap((start) => {
      const point = project(start);
      return point ? [point] : [];
    });
  };
  const found = within(and(basin, landscape.domain)).filter((point) => Number.isFinite(energy(point)));
  if (found.length === 0 && landscape.domain.op !== "const" && within(basin).length > 0)
    throw new InputError(
      "this basin lies outside the walls",
      "Move it to where the domain's condition holds, or widen the domain.",
      { key },
    );
  if (found.length === 0) throw emptyBasin(ground, key);
  const away = (point: Point): number => separation(landscape, from, point);
  const nearest = found.reduce((a, b) => (away(b) < 0.95 * away(a) ? b : a));
  const inside = ofPosition(basin, landscape);
  const confined = Object.assign((point: Point) => (inside(point) ? energy(point) : Infinity), energy);
  if (nearest.length > 2) return (!landscape.several && slideDown(landscape, confined, nearest)) || nearest;
  return (ground.wells.length > 0 && descend(confined, nearest, away(nearest) / 50)?.at) || nearest;
}

/** Rounded, so that nothing downstream hangs on the last digits of a search. */
export function roundedLike(anchors: readonly Point[]): (point: Point) => Point {
  const apart = anchors[0].map((value, d) => Math.abs(value - anchors[1][d]));
  const step = roundDown(Math.hypot(...apart) / 1e4);
  return (point) => point.map((value) => snap(value, step));
}

export function findAnchors(ground: Ground, basins: readonly Expr[]): Point[] {
  const { landscape, wells, hint } = ground;
  const inside = basins.map((basin) => ofPosition(basin, landscape));
  const origin = landscape.periods.map((period, d) => {
    const [from, to] = period ?? (hint && [hint.x, hint.y][d]) ?? [0, 0];
    return (from + to) / 2;
  });
  const known = inside.map((test) => wells.find(({ at }) => test(at))?.at);
  const [there, back] = SIDES.map((side) => `landscape.${side}`);
  const reactant =
    known[0] ??
    nearestPoint(ground, basins[0], wells.find(({ at }) => !inside[1](at))?.at ?? known[1] ?? origin, there);
  const anchors = [reactant, known[1] ?? nearestPoint(ground, basins[1], reactant, back)];
  requireApart(inside, anchors);
  return anchors.map((anchor, side) => {
    const depth = 1e-3 * remoteness(basins[side], landscape, anchor, anchors[1 - side]);
    return projector(and(basins[side], landscape.domain), landscape)(anchor, depth) ?? anchor;
  });
}

export function requireApart(inside: readonly OfPosition[], points: readonly Point[]): void {
  const shared = points.find((point) => inside[0](point) && inside[1](point));
  if (!shared) return;
  throw new InputError(
    `the reactant and the target overlap, as at ${describePoint(shared)}`,
    'Tell them apart by position, as in "U <= 2*kT and x < 0" and "U <= 2*kT and x > 0".',
    { key: "landscape.target" },
  );
}

/** The share of the straight way from a to b that lies in neither basin. Refuses basins that meet there. */
export function shareBetween(inside: readonly OfPosition[], a: Point, b: Point): number {
  const line = Array.from({ length: 400 }, (_, i) => between(inside[0].space, a, b, (i + 0.5) / 400));
  requireApart(inside, line);
  const open = line.filter((point) => !inside[0](point) && !inside[1](point));
  if (open.length > 1) return open.length / line.length;
  throw new InputError(
    `the basins touch near ${describePoint(wrap(inside[0].space, line.findLast(inside[0]) ?? a))}, so a path has nowhere to run`,
    "Leave a gap between them, for instance by lowering their energy bounds below the saddle.",
    { key: "landscape.target" },
  );
}
