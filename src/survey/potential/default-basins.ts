import type { Equations } from "../../dynamics/equations.ts";
import type { OfPosition } from "../../dynamics/landscape.ts";
import { InputError } from "../../errors.ts";
import { distance, type Point, roundDown, snap } from "../../geometry/box.ts";
import { cellAt, cellSize, centresOf } from "../../geometry/raster.ts";
import { imageNear, type Space, separation } from "../../geometry/space.ts";
import { tidy } from "../../results/estimate.ts";
import { POSITION } from "../../study/space.ts";
import { lengthFormula, offsetFormula, plus } from "../region-formulas.ts";
import { dominantWells } from "./dominant-wells.ts";
import { regionAround } from "./flooding.ts";
import type { Well } from "./minima.ts";
import { occupiedDepth } from "./occupancy.ts";
import type { Relief, Terrain } from "./roughness.ts";

/** How far a basin may reach towards the other well, and how far a swimmer may raise it towards the saddle. */
const [MOST_REACH, MOST_CLIMB] = [0.4, 0.5];

/** All below a level, within the least disc around the minimum that holds the well up to there. */
function levelSet(energy: OfPosition, kT: number, well: Well, depth: number, apart: number): string {
  const { at, energy: bottom } = well;
  const step = roundDown(apart / 1000);
  let radius = 0;
  for (let angle = 0; angle < 2 * Math.PI; angle += Math.PI / 32) {
    let r = step;
    const along = (): Point =>
      at.map(
        (value, d) =>
          value + r * (d ? Math.sin(angle) : at.length > 1 ? Math.cos(angle) : Math.sign(Math.cos(angle))),
      );
    while (r < MOST_REACH * apart && energy(along()) <= bottom + depth) r *= 1.05;
    radius = Math.max(radius, r);
  }
  const offsets = at.map((value, d) =>
    offsetFormula(POSITION[d], snap(value, step), 1.1 * radius, energy.space.periods[d]),
  );
  const level = snap(bottom + depth, roundDown(kT / 1000));
  return `U <= ${level} and ${lengthFormula(offsets)} < ${snap(1.1 * radius, step)}`;
}

/** A level set of a rough well is full of holes, so the ellipse with the moments of the smoothed one stands for it. */
function ellipse(
  space: Space,
  { raster, values }: Relief,
  { at, energy }: Well,
  depth: number,
  apart: number,
): string {
  const region = centresOf(raster, regionAround(raster, values, cellAt(raster, at), energy + depth));
  const points = region
    .map((point) => imageNear(space, point, at))
    .filter((point) => distance(point, at) < MOST_REACH * apart);
  const mean = (of: (point: Point) => number): number =>
    points.reduce((sum, point) => sum + of(point), 0) / points.length;
  const [cx, cy] = [mean(([x]) => x), mean(([, y = 0]) => y)];
  const [hx, hy] = cellSize(raster);
  const xx = mean(([x]) => (x - cx) ** 2) + hx ** 2 / 12;
  const yy = mean(([, y = 0]) => (y - cy) ** 2) + hy ** 2 / 12;
  const xy = mean(([x, y = 0]) => (x - cx) * (y - cy));
  const slope = xy ** 2 > 0.04 * xx * yy && !raster.wraps ? tidy(xy / xx, 2) : 0;
  // A filled ellipse reaches two standard deviations from its centre.
  const [a, b] = [xx, yy - slope * xy].map((variance) => tidy(2 * Math.sqrt(variance), 2));
  const [dx, dy] = [cx, cy].map((centre, d) =>
    offsetFormula(
      POSITION[d],
      snap(centre, roundDown((d ? b : a) / 20)),
      2 * Math.max(a, b),
      space.periods[d] ?? null,
    ),
  );
  const grouped = (sum: string): string => (sum.includes(" ") ? `(${sum})` : sum);
  const parts = [`${grouped(dx)}/${a}`, `${grouped(plus(dy, -slope, `*${grouped(dx)}`))}/${b}`];
  return `${lengthFormula(parts.slice(0, at.length))} < 1`;
}

/**
 * Basins for a study that names none, the reactant on the left: the two dominant wells up to 2 kT, or up to where
 * a swimmer sits that hardly comes so low.
 */
export function defaultBasins(terrain: Terrain, equations: Equations): string[] {
  const { energy, kT } = terrain;
  const pair = dominantWells(terrain);
  if (!pair) {
    throw new InputError(
      `no basins are given, and the landscape shows ${terrain.wells.length ? "only one minimum" : "no minimum"}`,
      "Set reactant and target under [landscape]. If the minima lie far from the origin, give x and y ranges too.",
      { key: "landscape" },
    );
  }
  const { saddle, relief } = pair;
  const apart = separation(energy.space, pair.wells[0].at, pair.wells[1].at);
  const place = ({ at }: Well, d: number): number => snap(at[d] ?? 0, roundDown(apart / 1000));
  const wells = pair.wells.toSorted((a, b) => place(a, 0) - place(b, 0) || place(a, 1) - place(b, 1));
  const energyAt = relief ? (point: Point) => relief.values[cellAt(relief.raster, point)] : energy;
  return wells.map((well, side) => {
    const height = (point: Point): number => energyAt(point) - well.energy;
    const occupied = occupiedDepth(
      equations,
      { bottom: well.at, other: wells[1 - side].at, height },
      pair.depth,
    );
    const raised = Math.min(occupied, MOST_CLIMB * (saddle - well.energy));
    const depth = raised > pair.depth ? tidy(raised, 2) : pair.depth;
    return relief
      ? ellipse(energy.space, relief, well, depth, apart)
      : levelSet(energy, kT, well, depth, apart);
  });
}
