import { gradient, type Landscape, type OfPosition, ofPosition, timeAverage } from "../dynamics/landscape.ts";
import { parseRegion } from "../dynamics/parse-region.ts";
import { signedDistance } from "../dynamics/region-edges.ts";
import { NOWHERE } from "../dynamics/system.ts";
import { InputError } from "../errors.ts";
import { evaluator } from "../expression/evaluate.ts";
import { and, type Expr, isConstant, neg } from "../expression/graph.ts";
import { type Box, describePoint, type Point, roundDown, snap } from "../geometry/box.ts";
import { between, separation, wrap } from "../geometry/space.ts";
import { toDigits } from "../results/estimate.ts";
import { particleCount } from "../study/space.ts";
import { descend, flowOf } from "./descent.ts";
import type { Exploration } from "./explore.ts";
import { relaxed } from "./several.ts";
import { pointsAround } from "./start-points.ts";
import type { Ends, Region } from "./survey.ts";
import { isCutOff } from "./walls.ts";

/** Finds a point in each region, wherever and however small it is. */

export interface Volume extends Region {
  readonly condition: Expr;
  /** Whether a point meets it within the walls. */
  readonly inside: OfPosition;
  /** Its foremost well or, for want of one, a point near the other end. */
  readonly anchor: Point;
}

export interface Landmarks extends Ends {
  /** What is left, and the target. A start is an empty volume with an anchor. */
  readonly volumes: readonly Volume[];
  /** The regions that make up the target. The way to each matters, however much rarer than another's. */
  readonly goals: readonly Volume[];
  readonly wells: readonly Point[];
}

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

export function requireRoom(landscape: Landscape, hint?: Box): void {
  const { domain, position } = landscape;
  const project = projector(domain, landscape);
  if (
    isConstant(domain, 1) ||
    pointsAround(
      landscape,
      position.map(() => 0),
      hint,
    ).some((start) => project(start))
  )
    return;
  throw new InputError(
    "is empty: no point meets its condition",
    "Widen it, or give x and y ranges under [landscape] that show where to look.",
    { key: "landscape.domain" },
  );
}

function emptyBasin({ equations, wells }: Exploration, key: string): InputError {
  const { kT, energyScale } = equations.landscape;
  const lows = wells
    .slice(0, 3)
    .map(({ energy, at }) => `U = ${snap(energy, roundDown(energyScale / 100))} at ${describePoint(at)}`);
  const remedy =
    lows.length && kT > 0
      ? `Widen it. The lowest minima are ${lows.join(", ")}, and kT = ${toDigits(kT, 4)}.`
      : "Widen it, or give x and y ranges under [landscape] that show where to look.";
  return new InputError("this basin is empty: no point meets its condition", remedy, { key });
}

/** A region's point nearest to another, let run downhill unless it runs away. */
function nearestPoint(
  exploration: Exploration,
  { condition, inside, key }: Omit<Volume, "anchor">,
  from: Point,
): Point {
  const { energy, hint, wells, equations, mirrored } = exploration;
  const { landscape } = equations;
  const starts = [from, ...pointsAround(landscape, from, hint)];
  const within = (region: Expr): Point[] => {
    const project = projector(region, landscape);
    return starts.map((start) => project(start)).filter((point) => point !== undefined);
  };
  // Until they are scattered, several particles lie on top of each other, where a pair's energy may be infinite.
  const isAllowed = landscape.several
    ? ofPosition(mirrored.landscape.domain, landscape)
    : (point: Point) => Number.isFinite(energy(point));
  const found = within(and(condition, landscape.domain)).filter(isAllowed);
  if (found.length === 0 && landscape.domain.op !== "const" && within(condition).length > 0)
    throw new InputError(
      "this basin lies outside the walls",
      "Move it to where the domain's condition holds, or widen the domain.",
      { key },
    );
  if (found.length === 0) throw emptyBasin(exploration, key);
  const away = (point: Point): number => separation(landscape, from, point);
  const nearest = found.reduce((a, b) => (away(b) < 0.95 * away(a) ? b : a));
  if (nearest.length <= 2) {
    const confined = Object.assign((point: Point) => (inside(point) ? energy(point) : Infinity), energy);
    return (wells.length > 0 && descend(confined, nearest, away(nearest) / 50)?.at) || nearest;
  }
  if (landscape.several) return nearest;
  const until = (point: Point): boolean => away(point) > 3 * away(nearest);
  const force = gradient(timeAverage(landscape.energy), landscape).map(neg);
  const { at } = flowOf(force, landscape)(nearest, { within: inside, until });
  return until(at) ? nearest : wrap(landscape, at);
}

/** The nearest points along each axis that rounding tells from a point. */
const neighbours = (point: Point): Point[] =>
  point.flatMap((value, d) =>
    [-1, 1].map((sense) => point.with(d, value + sense * (1e-9 * Math.abs(value) || 1e-100))),
  );

/** Refuses a point that lies both in what is left and in the target. */
export function requireApart(
  { volumes: [from], goals }: Pick<Landmarks, "volumes" | "goals">,
  points: readonly Point[],
): void {
  for (const goal of goals) {
    const shared = points.find((point) => from.inside(point) && goal.inside(point));
    if (!shared) continue;
    throw new InputError(
      `${from.name} and ${goal.name} overlap, as at ${describePoint(shared)}`,
      'Tell them apart by position, as in "U <= 2*kT and x < 0" and "U <= 2*kT and x > 0".',
      { key: goal.key },
    );
  }
}

/** The share of the straight way from a to b that lies in neither basin. Refuses basins that meet there. */
export function shareBetween(landmarks: Pick<Landmarks, "volumes" | "goals">, a: Point, b: Point): number {
  const [[from, to], { goals }] = [landmarks.volumes, landmarks];
  const { space } = from.inside;
  const line = Array.from({ length: 400 }, (_, i) => between(space, a, b, (i + 0.5) / 400));
  requireApart(landmarks, line);
  const open = line.filter((point) => !from.inside(point) && !to.inside(point));
  if (open.length > 1) return open.length / line.length;
  const goal = goals.find(({ inside }) => inside(line.find(to.inside) ?? b)) ?? to;
  throw new InputError(
    `${from.name} and ${goal.name} touch near ${describePoint(wrap(space, line.findLast(from.inside) ?? a))}, so a path has nowhere to run`,
    "Leave a gap between them, for instance by lowering their energy bounds below the saddle.",
    { key: goal.key },
  );
}

function requireConnected(landscape: Landscape, from: Volume, goals: readonly Volume[]): void {
  const goal = goals.find(({ condition, anchor }) =>
    isCutOff(landscape, landscape.domain, from.anchor, condition, anchor),
  );
  if (!goal) return;
  throw new InputError(
    `walls part ${from.name} from ${goal.name}, so no path leads from the one to the other`,
    "Open a passage between them, or move them into one part of the domain.",
    { key: "landscape.domain" },
  );
}

export function findLandmarks(exploration: Exploration, ends: Ends, regions: readonly Region[]): Landmarks {
  const { equations, energy, hint, study } = exploration;
  const { landscape } = equations;
  const start = ends.start && wrap(landscape, ends.start);
  // A search runs to the nearest part of its target, wherever the wells lie.
  const wells = start ? [] : exploration.wells.map(({ at }) => at);
  const parsed = (region: Region): Omit<Volume, "anchor"> => {
    const condition = parseRegion(region.formula, landscape, region.key);
    return { ...region, condition, inside: ofPosition(and(condition, landscape.domain), landscape) };
  };
  const nowhere = { formula: NOWHERE, name: "the start", key: "search.start" };
  const [left, ...parts] = (start ? [nowhere, ...regions] : regions).map(parsed);
  const formula = parts.map((part) => `(${part.formula})`).join(" or ");
  const name = parts.map((part) => part.name).join(" or ");
  const target = parts.length > 1 ? parsed({ formula, name, key: parts[0].key }) : parts[0];
  const place = { key: left.key };
  if (start && !Number.isFinite(energy(start)))
    throw new InputError(
      "lies in a wall, or where the energy is not finite",
      "Move it to where the particle can be.",
      place,
    );
  if (start && [start, ...neighbours(start)].some(target.inside))
    throw new InputError(
      "lies in the target already, or on its edge",
      "Move it out, or shrink the target.",
      place,
    );

  const origin = landscape.periods.map((period, d) => {
    const [from, to] = period ?? (hint && [hint.x, hint.y][d]) ?? [0, 0];
    return (from + to) / 2;
  });
  /** Of wells that are alike, as those of a washboard are, the nearest. */
  const foremost = (inside: OfPosition, from: Point): Point | undefined => {
    const own = wells.filter(inside);
    const alike = own.filter((at) => energy(at) < energy(own[0]) + 1e-3 * landscape.energyScale);
    const away = (at: Point): number => separation(landscape, from, at);
    return alike.find((at) => alike.every((other) => away(at) < 1.5 * away(other) + Number.MIN_VALUE));
  };
  const anchored = (volume: Omit<Volume, "anchor">, from: Point): Volume => ({
    ...volume,
    anchor:
      foremost(volume.inside, from) ??
      nearestPoint({ ...exploration, wells: start ? [] : exploration.wells }, volume, from),
  });
  const first = start
    ? { ...left, anchor: start }
    : anchored(left, wells.find((at) => !target.inside(at)) ?? wells[0] ?? origin);
  const goals = parts.map((part) => anchored(part, first.anchor));
  const pair = [first, goals.length > 1 ? anchored(target, first.anchor) : goals[0]];
  const anchors = [first, ...goals].map(({ anchor }) => anchor);
  requireApart({ volumes: pair, goals }, anchors);
  if (!landscape.several) {
    shareBetween({ volumes: pair, goals }, first.anchor, pair[1].anchor);
    requireConnected(landscape, first, goals);
  }

  const apart = separation(landscape, first.anchor, pair[1].anchor);
  const scatters = landscape.several && !start;
  const volumes = pair.map((volume, side) => {
    const { condition, inside, anchor } = volume;
    // Off the edge, where rounding could put it outside.
    const depth = (start ? 0.02 : 1e-3) * remoteness(condition, landscape, anchor, pair[1 - side].anchor);
    const deeper = projector(and(condition, landscape.domain), landscape)(anchor, depth) ?? anchor;
    return {
      ...volume,
      anchor: scatters ? relaxed(exploration.mirrored, inside, deeper, apart / particleCount(study)) : deeper,
    };
  });
  // Of several particles' minima, only those in the basins are known.
  const known = scatters
    ? volumes.filter(({ inside }) => wells.some(inside)).map(({ anchor }) => anchor)
    : wells;
  return { ...ends, volumes, goals: goals.length > 1 ? goals : [volumes[1]], wells: known };
}

/** The refusal of a system that leaves for good. */
export const escapes = (
  { escapeRemedy, volumes }: Landmarks,
  key: string,
  problem: string,
  remedy: string,
): InputError =>
  new InputError(problem, `${remedy} ${escapeRemedy ?? "Or make all that lies beyond part of the target."}`, {
    key: escapeRemedy ? volumes[0].key : key,
  });
