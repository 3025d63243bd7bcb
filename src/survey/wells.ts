import { extent } from "d3-array";
import type { Equations } from "../dynamics/equations.ts";
import type { OfPosition } from "../dynamics/landscape.ts";
import { evaluator } from "../expression/evaluate.ts";
import { type Box, boundingBox, type Point, pad, roundDown, snap } from "../geometry/box.ts";
import { isStable } from "../geometry/matrix.ts";
import { cellCentre, cellSize, neighbourSteps, type Raster } from "../geometry/raster.ts";
import { between, rasterOn, separation, wrap } from "../geometry/space.ts";
import type { Interval } from "../study/study.ts";
import { descend, flowOf, type Well } from "./descent.ts";
import { pointsAround, pointsWithin, SCALES } from "./start-points.ts";

/** The wells, at whatever scale they have: minima of a potential on a line or in a plane, or else stable fixed points of the mean drift. */

const [MOST_MINIMA, MOST_ATTRACTORS] = [40, 30];
/** In half-widths of a box: points that favour no axis. */
const SPIRAL = Array.from({ length: 8 }, (_, i) =>
  [Math.cos, Math.sin].map((of) => 0.1 * 1.7 ** i * of(2.4 * i)),
);
/** A descent is given up this many times nearer to the centre than it began, where others begin. */
const RANGE = 30;

/** The highest energy on the straight line between two points. */
export function crest(energy: OfPosition, a: Point, b: Point): number {
  let highest = -Infinity;
  for (let t = 0; t <= 1; t += 1 / 64) highest = Math.max(highest, energy(between(energy.space, a, b, t)));
  return highest;
}

/** Adds a minimum to the known ones. Of two that no barrier parts, the lower stays. */
export function addMinimum(energy: OfPosition, kT: number, known: Well[], well?: Well): void {
  if (!well) return;
  const twin = known.findIndex((other) => {
    const level = Math.max(other.energy, well.energy) + 0.01 * kT;
    // Most pairs are told apart at the midpoint.
    return (
      energy(between(energy.space, other.at, well.at, 0.5)) < level &&
      crest(energy, other.at, well.at) < level
    );
  });
  if (twin < 0) known.push(well);
  else if (well.energy < known[twin].energy - 1e-9 * kT) known[twin] = well;
  known.sort((a, b) => a.energy - b.energy).splice(MOST_MINIMA);
}

/** The inner cells that lie below all around them, and markedly below one. A box far too large shows a pit with nothing in it. */
function pitsOf(raster: Raster, values: Float64Array, kT: number): number[] {
  const [stepsFrom, pits] = [neighbourSteps(raster), [] as number[]];
  for (let cell = 0; cell < values.length; cell++) {
    const steps = stepsFrom(cell);
    let least = Infinity;
    let most = 0;
    for (let k = 0; k < steps.length && least >= 0; k++) {
      least = Math.min(least, values[cell + steps[k]] - values[cell]);
      most = Math.max(most, values[cell + steps[k]] - values[cell]);
    }
    if (least >= 0 && least < 1e9 * kT && most > 1e-4 * kT && steps.length >= (raster.ny > 1 ? 8 : 2))
      pits.push(cell);
  }
  return pits.sort((a, b) => values[a] - values[b]);
}

/** Descends from the deepest pits of a raster at each scale, around the origin and then around the deepest minimum. */
export function findMinima(energy: OfPosition, kT: number, hint?: Box): Well[] {
  const [{ space }, wells] = [energy, [] as Well[]];
  const search = (box: Box, cells: number): void => {
    const raster = rasterOn(space, box, space.periods.length > 1 ? cells : 10 * cells);
    const step = Math.min(...cellSize(raster));
    for (const cell of pitsOf(raster, energy.over(raster), kT).slice(0, 12)) {
      const start = cellCentre(raster, cell);
      if (wells.some(({ at }) => separation(space, at, start) < 0.75 * step)) continue;
      addMinimum(energy, kT, wells, descend(energy, start, step));
    }
  };
  // Where a few points show the landscape level, or far too steep, it is searched only as a last resort.
  const searchAround = ([x, y = 0]: Point, cells: number, isLastResort: boolean): void => {
    const rise = (dx: number, dy: number): number => Math.abs(energy([x + dx, y + dy]) - energy([x, y])) / kT;
    for (const half of SCALES.filter((scale) => scale >= 1e-9 * Math.hypot(x, y))) {
      const rises = SPIRAL.map(([dx, dy]) => rise(dx * half, dy * half));
      if (isLastResort || !(Math.max(...rises) < 1e-4 || Math.min(...rises) > 1e9))
        search(pad(boundingBox([[x, y]]), half), cells);
    }
  };
  if (hint) search(hint, 96);
  for (const isLastResort of [false, true]) {
    if (wells.length >= 2) break;
    searchAround([0, 0], 24, isLastResort);
    if (wells.length > 0) searchAround(wells[0].at, 25, isLastResort);
  }
  return wells;
}

/**
 * Follows the mean drift from points at each scale around the origin, and then from points among the known attractors
 * until it finds no new one. Lowest first; and among equals, those that draw most starts. `energy` is infinite in walls.
 */
export function findAttractors({ landscape, meanDrift }: Equations, energy: OfPosition, hint?: Box): Well[] {
  const [flow, velocity] = [flowOf(meanDrift, landscape), evaluator(meanDrift, landscape.position)];
  const wells: (Well & { hits: number })[] = [];
  const descendFrom = (start: Point, hits: number, until?: (point: Point) => boolean): void => {
    const end = flow(start, { until });
    const at = wrap(landscape, end.at);
    if (!end.slopes || !(energy(at) < Infinity)) return;
    const twin = wells.find((well) => separation(landscape, well.at, at) <= 1e-12 + 1e-6 * Math.hypot(...at));
    if (twin) twin.hits += hits;
    else if (wells.length < MOST_ATTRACTORS && isStable(end.slopes))
      wells.push({ at, energy: snap(energy(at), roundDown(landscape.energyScale / 1e4)), hits });
  };
  const searchAround = (centre: Point): void => {
    // Just beside it, since a drift such as sign(x) vanishes at one point only.
    const beside = centre.map((value) => value + SCALES[0]);
    descendFrom(beside, SCALES.length);
    const here = velocity(centre).slice();
    for (const start of pointsAround(landscape, centre, hint)) {
      // Where the drift is still linear, a start finds no more than the centre.
      const near = velocity(between(landscape, centre, start, RANGE)).slice();
      const far = velocity(between(landscape, centre, start, 2 * RANGE));
      const isLinear = (value: number, d: number): boolean =>
        Math.abs(far[d] - 2 * near[d] + value) <= 1e-3 * Math.abs(far[d] - value) + 1e-12 * Math.abs(value);
      if (here.every(isLinear)) continue;
      const least = separation(landscape, centre, start) / RANGE;
      descendFrom(start, 1, (point) => separation(landscape, centre, point) < least);
    }
  };
  searchAround(landscape.position.map(() => 0));
  if (wells.length === 1) searchAround(wells[0].at);
  for (let known = 0; wells.length > known && wells.length < MOST_ATTRACTORS; ) {
    known = wells.length;
    const bounds = landscape.periods.map((period, d): Interval => {
      const [from = 0, to = 0] = extent(wells, ({ at }) => at[d]);
      return period ?? [2 * from - to, 2 * to - from];
    });
    for (const start of pointsWithin(bounds, 24)) descendFrom(start, 0);
  }
  return wells.sort((a, b) => a.energy - b.energy || b.hits - a.hits);
}
