import { mean, sum } from "d3-array";
import { InputError } from "../errors.ts";
import { isConstant } from "../expression/graph.ts";
import { distance, type Point, roundDown, snap } from "../geometry/box.ts";
import { cellAt, cellCentre, cellSize, neighbourSteps } from "../geometry/raster.ts";
import { imageNear, type Space, separation, shortest } from "../geometry/space.ts";
import { toDigits } from "../results/estimate.ts";
import { POSITION, positionNames } from "../study/space.ts";
import type { Well } from "./descent.ts";
import { dominantWells, type WellPair } from "./dominant-wells.ts";
import type { Exploration } from "./explore.ts";
import { lengthFormula, offsetFormula, plus, roundedOffset } from "./region-formulas.ts";
import { shortRun } from "./short-run.ts";

/** Basins for a study that names none: around its two foremost wells, the reactant on the left. */

/** How far a basin may reach towards the other well, and how far a swimmer may raise it towards the saddle. */
const [MOST_REACH, MOST_CLIMB] = [0.4, 0.5];
/** The share of the time in which a basin is visited often enough, and the share that a raised basin holds. */
const [FAIR_SHARE, RAISED_SHARE] = [0.01, 0.8];
const WALKERS = 16;

/** A short run in one well. A walker that gets nearer to the other starts again. */
function runInWell(exploration: Exploration, start: Point, other: Point, stride: (d: number) => number) {
  const { landscape } = exploration.mirrored;
  const restarts = (state: Point): boolean =>
    !(separation(landscape, start, state) < separation(landscape, other, state));
  return shortRun(exploration, { walkers: WALKERS, start, stride, restarts });
}

/** The pair's depth or, for a swimmer that hardly comes so low, the height that holds most of its time. A cold one stays where mu grad U = v u. */
function occupiedDepth(exploration: Exploration, pair: WellPair, well: Well, other: Well): number {
  const { mirrored, energy } = exploration;
  const { depth, saddle, smoothed } = pair;
  if (mirrored.propulsion?.every((part) => isConstant(part, 0))) return depth;
  const energyAt = smoothed ? (state: Point) => smoothed.values[cellAt(smoothed.raster, state)] : energy;
  const stride = separation(energy.space, well.at, other.at) / 50;
  const visits: { height: number; share: number }[] = [];
  for (const own of runInWell(exploration, well.at, other.at, () => stride)) {
    const time = WALKERS * sum(own, ({ dt }) => dt);
    visits.push(...own.map(({ state, dt }) => ({ height: energyAt(state) - well.energy, share: dt / time })));
    if (sum(visits, ({ height, share }) => (height <= depth ? share : 0)) >= FAIR_SHARE) return depth;
  }
  let held = 0;
  for (const { height, share } of visits.sort((a, b) => a.height - b.height)) {
    held += share;
    const raised = Math.min(height, MOST_CLIMB * (saddle - well.energy));
    if (held >= RAISED_SHARE) return raised > depth ? toDigits(raised, 2) : depth;
  }
  return depth;
}

/** All below a level, within the least disc around the minimum that holds the well up to there. */
function levelSet({ energy, kT }: Exploration, at: Point, level: number, apart: number): string {
  const step = roundDown(apart / 1000);
  let radius = step;
  for (let angle = 0; angle < 2 * Math.PI; angle += at.length > 1 ? Math.PI / 32 : Math.PI) {
    const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
    let r = step;
    while (r < MOST_REACH * apart && energy([at[0] + r * cos, at[1] + r * sin]) <= level) r *= 1.05;
    radius = Math.max(radius, r);
  }
  const offsets = at.map((value, d) =>
    offsetFormula(POSITION[d], snap(value, step), 1.1 * radius, energy.space.periods[d]),
  );
  return `U <= ${snap(level, roundDown(kT / 1000))} and ${lengthFormula(offsets)} < ${snap(1.1 * radius, step)}`;
}

/** A level set of a rough well is full of holes, so the ellipse with the moments of the smoothed one stands for it. */
function smoothedEllipse(
  space: Space,
  { raster, values }: Required<WellPair>["smoothed"],
  at: Point,
  level: number,
  apart: number,
): string {
  const [stepsFrom, cells] = [neighbourSteps(raster), new Set([cellAt(raster, at)])];
  for (const cell of cells)
    for (const step of stepsFrom(cell)) if (values[cell + step] <= level) cells.add(cell + step);
  const points = Array.from(cells, (cell) => imageNear(space, cellCentre(raster, cell), at));
  const near = points.filter((point) => distance(point, at) < MOST_REACH * apart);
  const average = (of: (point: Point) => number): number => Number(mean(near, of));
  const [cx, cy] = [average(([x]) => x), average(([, y = 0]) => y)];
  const [hx, hy] = cellSize(raster);
  const xx = average(([x]) => (x - cx) ** 2) + hx ** 2 / 12;
  const yy = average(([, y = 0]) => (y - cy) ** 2) + hy ** 2 / 12;
  const xy = average(([x, y = 0]) => (x - cx) * (y - cy));
  const slope = xy ** 2 > 0.04 * xx * yy && !raster.wraps ? toDigits(xy / xx, 2) : 0;
  // A filled ellipse reaches two standard deviations from its centre.
  const [a, b] = [xx, yy - slope * xy].map((variance) => toDigits(2 * Math.sqrt(variance), 2));
  const centre = [snap(cx, roundDown(a / 20)), snap(cy, roundDown(b / 20))];
  const [dx, dy] = centre.map((value, d) =>
    offsetFormula(POSITION[d], value, 2 * Math.max(a, b), space.periods[d]),
  );
  const grouped = (term: string): string => (term.includes(" ") ? `(${term})` : term);
  const parts = [`${grouped(dx)}/${a}`, `${grouped(plus(dy, -slope, `*${grouped(dx)}`))}/${b}`];
  return `${lengthFormula(parts.slice(0, at.length))} < 1`;
}

/** Without a potential: two standard deviations around an attractor. */
function attractorEllipse(exploration: Exploration, centre: Point, other: Point): string {
  const { mirrored, study } = exploration;
  const { landscape, propulsion } = mirrored;
  const offset = (point: Point, d: number): number =>
    Math.abs(shortest(point[d] - centre[d], landscape.periods[d]));
  const [gap, apart] = [separation(landscape, centre, other), centre.map((_, d) => offset(other, d))];
  const stride = (d: number): number => (propulsion || apart[d] > gap / 5 ? gap / 30 : Infinity);
  const visits = [...runInWell(exploration, centre, other, stride)].flat();
  const time = sum(visits, ({ dt }) => dt);
  const spreads = apart.map((part, d) =>
    Math.max(Math.sqrt(sum(visits, ({ state, dt }) => dt * offset(state, d) ** 2) / time), part / 100),
  );
  // A variable such as a momentum, which does not tell the two apart, is left free.
  const bounded = [...centre.keys()].filter((d) => (propulsion ? spreads[d] > 0 : apart[d] > spreads[d] / 4));
  const size = Math.min(2, Math.hypot(...bounded.map((d) => apart[d] / spreads[d])) / 4);
  const terms = bounded.map((d) => {
    const radius = toDigits(size * spreads[d], 2);
    return `(${roundedOffset(positionNames(study)[d], centre[d], radius, landscape.periods[d])})/${radius}`;
  });
  return `${lengthFormula(terms)} < 1`.replace(/\((\p{L}[\p{L}\d_]*)\)\//gu, "$1/");
}

export function defaultBasins(exploration: Exploration): string[] {
  const { hasPotential, wells: all, energy } = exploration;
  const pair = hasPotential ? dominantWells(exploration) : undefined;
  const [first, second] = hasPotential ? (pair?.wells ?? []) : all;
  if (!second) {
    const [source, one, many] = hasPotential
      ? ["landscape", "minimum", "minima"]
      : ["drift", "stable fixed point", "fixed points"];
    throw new InputError(
      `no basins are given, and the ${source} shows ${all.length ? "only one" : "no"} ${one}`,
      `Set reactant and target under [landscape]. If the ${many} lie far from the origin, give x and y ranges too.`,
      { key: "landscape" },
    );
  }
  const apart = separation(energy.space, first.at, second.at);
  const along = first.at.findIndex(
    (value, d) => Math.abs(shortest(second.at[d] - value, energy.space.periods[d])) > 1e-3 * apart,
  );
  const wells = [first, second].sort((a, b) => a.at[along] - b.at[along]);
  return wells.map((well, side) => {
    if (!pair) return attractorEllipse(exploration, well.at, wells[1 - side].at);
    const level = well.energy + occupiedDepth(exploration, pair, well, wells[1 - side]);
    return pair.smoothed
      ? smoothedEllipse(energy.space, pair.smoothed, well.at, level, apart)
      : levelSet(exploration, well.at, level, apart);
  });
}
