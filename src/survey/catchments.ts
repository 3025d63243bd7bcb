import { gradient, type Landscape, ofPosition, timeAverage } from "../dynamics/landscape.ts";
import { TARGET } from "../dynamics/system.ts";
import { evaluator } from "../expression/evaluate.ts";
import { distance, type Point, roundDown, snap } from "../geometry/box.ts";
import { isStable } from "../geometry/matrix.ts";
import { cellAt, cellCentre, cellSize } from "../geometry/raster.ts";
import type { Minimum, Saddle } from "../results/summary.ts";
import type { Landmarks } from "./basin-points.ts";
import { descend, flowOf } from "./descent.ts";
import type { Exploration } from "./explore.ts";
import type { Geometry } from "./geometry.ts";
import { flood } from "./raster/flooding.ts";
import type { Reach } from "./raster/reach.ts";

/** What quenching finds: the minima and saddles, and the minimum to which each cell drains. */
export interface Catchments {
  /** By cell of the reach: an index into `names`. Null without a potential there, when the nearest of `sites` counts. */
  readonly label: Uint8Array | null;
  /** "R", "T", "M1", "M2", ... */
  readonly names: readonly string[];
  readonly minima: readonly Minimum[];
  readonly saddles: readonly Saddle[];
  /** For each basin: the minima within it, deepest first. */
  readonly floors: readonly (readonly Point[])[];
  /** By name: its minimum. */
  readonly sites: readonly Point[];
}

/** A minimum shallower than this many kT joins its neighbour, and so do all but the most marked ones. */
const LEAST_DEPTH = 0.1;
const MOST_MINIMA = 30;

/** Floods the reach. Gives its true minima, deepest first, and which of them each pit belongs to. */
function quench(
  { equations: { landscape }, energy }: Exploration,
  reach: Reach,
  absorbs: (point: Point) => unknown,
) {
  const { raster, quasiPotential, margin } = reach;
  const slope = evaluator(gradient(timeAverage(landscape.energy), landscape), landscape.position);
  const stride = 0.6 * Math.min(...cellSize(raster));
  const watershed = flood(raster, reach.energy, (cell) => {
    const cells: number[] = [];
    for (let point = cellCentre(raster, cell); cells.length < 6; cells.push(cellAt(raster, point))) {
      const uphill = slope(point);
      const length = Math.hypot(uphill[0], uphill[1] ?? 0);
      if (!(length > 0 && length < Infinity)) break;
      point = point.map((value, d) => value - (stride * uphill[d]) / length);
    }
    return cells;
  });
  const { pits, drainsTo } = watershed;
  const depths = pits.map(({ cell, persistence }) => (quasiPotential[cell] <= margin ? persistence : 0));
  const ranked = depths.filter(Number.isFinite).sort((a, b) => b - a);
  const least = Math.max(LEAST_DEPTH * landscape.energyScale, ranked[MOST_MINIMA - 1] ?? 0);
  const bottoms = pits.map(({ cell, spillsTo }, pit): Point | undefined => {
    if (spillsTo !== undefined && depths[pit] <= least) return undefined;
    const start = cellCentre(raster, cell);
    const at = (!absorbs(start) && descend(energy, start, Math.max(...cellSize(raster)) / 2)?.at) || start;
    // On a raster, a narrow slanting valley is a chain of false pits; descent from one leaves it behind.
    return spillsTo === undefined || drainsTo[cellAt(raster, at)] === pit ? at : undefined;
  });
  const minima = bottoms.filter((at) => at !== undefined);
  const owner = (pit: number): Point => bottoms[pit] ?? owner(pits[pit].spillsTo as number);
  return { ...watershed, minima, owners: pits.map((_, pit) => minima.indexOf(owner(pit))) };
}

/** Newton's method for a saddle near a pass. There is none where a border just runs uphill. */
function saddleFinder(landscape: Landscape, range: number): (start: Point) => Point | undefined {
  const flow = flowOf(gradient(timeAverage(landscape.energy), landscape), landscape);
  return (start) => {
    const { at, slopes } = flow(start, { newton: true, until: (point) => !(distance(start, point) < range) });
    const isExtreme =
      slopes && (isStable(slopes.map((value) => -value)) || (at.length > 1 && isStable(slopes)));
    return slopes && !isExtreme ? at : undefined;
  };
}

/** Without a potential on a raster, the minima are the wells near where the state goes, and no saddles are known. */
export function findCatchments(
  exploration: Exploration,
  { volumes, wells }: Landmarks,
  geometry: Geometry,
): Catchments {
  const { landscape } = exploration.equations;
  const { basins, extent, lengths, reach, absorbing } = geometry;
  const absorbs = (point: Point): unknown => absorbing && volumes[TARGET].inside(point);
  const quenched = reach && exploration.hasPotential && quench(exploration, reach, absorbs);
  const isNear = (at: Point): boolean =>
    at.every((value, d) => value >= extent[d][0] - lengths[d] && value <= extent[d][1] + lengths[d]);
  const energyAt = ofPosition(timeAverage(landscape.energy), landscape);
  const rounded = (at: Point): Point => at.map((value, d) => snap(value, roundDown(lengths[d] / 1e4)));
  const located = (at: Point): Omit<Minimum, "name"> => {
    const [x, y = 0, z] = rounded(at);
    const energy = snap(energyAt(at), roundDown(landscape.energyScale / 1e4));
    return { x, y, ...(z !== undefined && { z }), energy };
  };

  const [names, sites] = [["R", "T"], basins.map(({ centre }) => centre)];
  const [minima, floors]: [Minimum[], Point[][]] = [[], [[], []]];
  const labels = (quenched ? quenched.minima : wells.filter(isNear)).map((at) => {
    // A basin such as x <= 0 may have its edge on the minimum.
    const near = at.flatMap((value, d) => [-3e-4, 3e-4].map((by) => at.with(d, value + by * lengths[d])));
    let label = volumes.findIndex(({ inside }) => [at, ...near].some(inside));
    if (label < 0) label = names.push(`M${names.length - 1}`) - 1;
    if (!floors[label]?.length) minima.push({ name: names[label], ...located(at) });
    (floors[label] ?? sites).push(rounded(at));
    return label;
  });
  if (!quenched) {
    minima.sort((a, b) => names.indexOf(a.name) - names.indexOf(b.name));
    return { label: null, names, minima, saddles: [], floors, sites };
  }

  const byPit = quenched.owners.map((owner) => labels[owner]);
  const saddleNear = saddleFinder(landscape, 10 * Math.max(...cellSize(reach.raster)));
  const seen = new Set<string>();
  const saddles = quenched.passes.flatMap(({ a, b, cell }): Saddle[] => {
    const [first, second] = [byPit[a], byPit[b]].sort((p, q) => p - q).map((label) => names[label]);
    if (first === second || seen.has(first + second)) return [];
    seen.add(first + second);
    const start = cellCentre(reach.raster, cell);
    // The lowest pass is a true one even where a kink or a wall defeats Newton's method.
    const at =
      reach.quasiPotential[cell] <= reach.margin && (saddleNear(start) ?? (seen.size === 1 && start));
    return at ? [{ between: [first, second], ...located(at) }] : [];
  });
  const label = new Uint8Array(quenched.drainsTo.map((pit) => (pit < 0 ? 0 : byPit[pit])));
  return { label, names, minima, saddles, floors, sites };
}
