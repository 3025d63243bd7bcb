import { greatest } from "d3-array";
import { type Landscape, ofPosition } from "../../dynamics/landscape.ts";
import { InputError } from "../../errors.ts";
import { evaluator } from "../../expression/evaluate.ts";
import {
  type Box,
  boundingBox,
  describePoint,
  distance,
  type Point,
  pad,
  roundDown,
  roundOut,
  snap,
  span,
} from "../../geometry/box.ts";
import {
  boxAround,
  cellAt,
  cellCentre,
  cellsUpTo,
  centresOf,
  neighbourSteps,
  type Raster,
} from "../../geometry/raster.ts";
import { rasterOn, separation } from "../../geometry/space.ts";
import { reorientationRate } from "../../study/peclet.ts";
import type { Interval } from "../../study/study.ts";
import { escapes, type Landmarks } from "../basin-points.ts";
import type { Exploration } from "../explore.ts";
import type { Visited } from "../geometry.ts";
import { leadsAway } from "../open-space.ts";
import { findSideWells, type SideWell } from "../side-wells.ts";
import { thinned } from "../start-points.ts";
import { actionFrom, costsOn } from "./action.ts";

/** Where the particle goes, judged before any simulation from a rough least action. */
export interface Reach {
  readonly raster: Raster;
  readonly energy: Float64Array;
  /** Measured from the pass: by how many e-folds a visit to each cell is rarer than a crossing. Negative around the basins. */
  readonly quasiPotential: Float32Array;
  /** The quasi-potential up to which the raster holds everything. */
  readonly margin: number;
  /** The least action from each basin to the other: roughly, and at most, minus ln of the chance to cross. */
  readonly actions: readonly number[];
}

/** By dimension: the cells along an axis while the box is sought, and in the end. */
const CELLS = [
  [600, 2000],
  [40, 96],
];
/** A raster is stretched if it reaches this many times further than the basins lie from their middle. */
const WIDE = 8;
/** The quasi-potentials of a pass that any raster holds, of a cell that any long run visits, and of a pass that counts as a wall. */
const [PASS, VISITED, HIGHEST_PASS] = [3, 6, 100];
const HIGHEST_BARRIER = 600;
const POINTS = 1000;

const tooHigh = ({ kT, key }: Landscape, { volumes: [from, to] }: Landmarks): InputError =>
  kT > 0
    ? new InputError(
        `the barrier between ${from.name} and ${to.name} is over ${HIGHEST_BARRIER} kT high`,
        "Check the units of the landscape and of kT = D / mu, and that no wall divides the basins.",
        { key },
      )
    : new InputError(
        "without thermal noise, the swimmer cannot get over the barrier",
        "Raise v above mu times the steepest slope on the way, or give D above 0.",
        { key: "particle.D" },
      );

function requireFinite({ raster, energy, quasiPotential, margin }: Reach, key: string, start: number): void {
  if (!energy.includes(Number.NaN) && !energy.includes(-Infinity)) return;
  // NaN can fence one basin off from the other, and then no quasi-potential is known.
  const divided = !Number.isFinite(quasiPotential[start]);
  const stepsFrom = neighbourSteps(raster);
  const isReached = (cell: number): boolean =>
    divided || stepsFrom(cell).some((step) => quasiPotential[cell + step] <= margin);
  const cell = energy.findIndex((value, at) => !(value > -Infinity) && isReached(at));
  if (cell < 0) return;
  throw new InputError(
    `the energy is not finite near ${describePoint(cellCentre(raster, cell))}, where the particle can go`,
    "Look for a division by zero, or the root, log or fractional power of a negative number.",
    { key },
  );
}

/** Maps the reach from the anchors, and from the other wells that matter, on a raster that is widened until it holds it. */
function findReach(
  { equations, study, energy: energyAt, kT }: Exploration,
  landmarks: Landmarks,
  speed: number,
  absorbing: boolean,
  sideWells: readonly SideWell[],
): Reach {
  const [{ landscape }, { volumes, goals }] = [equations, landmarks];
  const digit = roundDown(distance(volumes[0].anchor, volumes[1].anchor) / 1e4);
  const anchors = volumes.map(({ anchor }) => anchor.map((value) => snap(value, digit)));
  const apart = distance(anchors[0], anchors[1]);
  const costsOf = costsOn(equations, anchors, {
    speed,
    reorientationRate: (study.particle && reorientationRate(study.particle)) ?? 0,
  });
  const stretch = anchors[0].map((value, d) =>
    landscape.periods[d] ? undefined : { centre: (value + anchors[1][d]) / 2, scale: apart / 2 },
  );
  const allowed = ofPosition(landscape.domain, landscape);
  const highest = Math.max(...volumes.map(({ anchor }) => energyAt(anchor)));
  const left = volumes.slice(0, absorbing ? 1 : 2);
  const parts = [
    ...landmarks.wells.filter((well) => left.some(({ inside }) => inside(well))),
    ...sideWells.map(({ at }) => at),
  ].filter((well) => energyAt(well) < highest + 10 * kT);

  const map = (box: Box, cells: number, margin: number): Reach => {
    const plain = rasterOn(landscape, box, cells);
    const sides = [plain.x, plain.y].slice(0, anchors[0].length).map((side) => span(side) / (WIDE * apart));
    const wide = Math.max(...sides) > 1;
    const raster = { ...plain, ...(wide && { stretch }) };
    // A wide region holds more time than its action suggests.
    const entropy = wide ? Math.max(0, Math.log(sides.reduce((a, b) => a * b))) : 0;
    const costs = costsOf(raster);
    const { energy } = costs;
    const starts = anchors.map((anchor) => cellAt(raster, anchor));
    const walls =
      landscape.domain.op === "const"
        ? []
        : cellsUpTo(allowed.over(raster), 0).filter((cell) => !starts.includes(cell));
    const cellsOf = ({ inside, anchor }: (typeof goals)[number]): number[] => {
      const within = inside.over(raster);
      return [cellAt(raster, anchor), ...within.keys()].filter((cell, i) => i === 0 || within[cell]);
    };
    const exits = absorbing ? cellsOf(volumes[1]) : [];
    const ends = new Uint8Array(energy.length);
    for (const cell of [...walls, ...exits]) ends[cell] = 1;
    let there = actionFrom(raster, starts[0], costs, ends);
    const leastTo = (cells: readonly number[]): number =>
      cells.reduce((low, cell) => Math.min(low, there[cell]), Infinity);
    // A raster may miss a narrow opening. The walls then only bound it.
    if (leastTo([starts[1], ...exits]) === Infinity && walls.length > 0) {
      for (const cell of walls) ends[cell] = 0;
      there = actionFrom(raster, starts[0], costs, ends);
    }
    const back = absorbing ? undefined : actionFrom(raster, starts[1], costs, ends);
    const toGoals = goals.length > 1 ? goals.map(cellsOf).map(leastTo).filter(Number.isFinite) : [];
    const actions = [Math.max(leastTo([starts[1], ...exits]), ...toGoals), back?.[starts[0]] ?? 0];
    const quasiPotential = new Float32Array(energy.length).fill(Infinity);
    const lower = (action: Float64Array, offset: number): void => {
      for (let cell = 0; cell < action.length; cell++)
        quasiPotential[cell] = Math.min(quasiPotential[cell], action[cell] + offset);
    };
    lower(there, -actions[0]);
    if (back) lower(back, -actions[1]);
    // A basin's far part belongs to the steady state, however high the pass to it. So the raster holds that pass.
    let pass = 0;
    const floor = Math.max(...starts.map((start) => energy[start]));
    for (const part of parts.map((point) => cellAt(raster, point))) {
      if (!(quasiPotential[part] > PASS && quasiPotential[part] < HIGHEST_PASS)) continue;
      pass = Math.max(pass, quasiPotential[part] - PASS);
      const above = Math.max(0, energy[part] - floor) / kT - Math.min(...actions.slice(0, left.length));
      lower(actionFrom(raster, part, costs, ends), above);
    }
    for (const cell of walls) energy[cell] = quasiPotential[cell] = Infinity;
    for (const cell of exits) if (!Number.isFinite(energy[cell])) energy[cell] = Infinity;
    const reach = { raster, energy, quasiPotential, margin: margin + entropy + pass, actions };
    requireFinite(reach, landscape.key, starts[0]);
    if (Math.max(...actions) > HIGHEST_BARRIER) throw tooHigh(landscape, landmarks);
    return reach;
  };

  const [coarse, fine] = CELLS[anchors[0].length - 1];
  const first = pad(boundingBox([...anchors, ...goals.map(({ anchor }) => anchor), ...parts]), 0.75 * apart);
  let leak: Point = anchors[0];
  for (const margin of [12, 6]) {
    for (let [round, box] = [0, first]; round < 9; round++) {
      const { raster, quasiPotential, margin: held } = map(box, coarse, margin);
      const within = cellsUpTo(quasiPotential, held);
      const needed = boxAround(raster, within, raster.ny > 1 ? 1.5 : 4.5);
      const [x, y] = (["x", "y"] as const).map((axis, d): Interval => {
        const [[from, to], need] = [raster[axis], needed[axis]];
        const growth = d >= anchors[0].length || raster.wraps?.[d] ? 0 : (to - from) / 2;
        const slack = 0.005 * (to - from);
        return [from - (need[0] < from - slack ? growth : 0), to + (need[1] > to + slack ? growth : 0)];
      });
      if (span(x) === span(raster.x) && span(y) === span(raster.y))
        return map(roundOut(needed), fine, margin);
      if (round === 0)
        leak = greatest(centresOf(raster, within), (point) => distance(point, anchors[0])) ?? leak;
      box = { x, y };
    }
  }
  const problem = `the particle can escape from this landscape, past ${describePoint(leak)}, about as easily as it can cross`;
  const remedy = "Add a confining term such as c*(x^4 + y^4), deepen the wells, or lower the swimming speed.";
  throw escapes(landmarks, landscape.key, problem, remedy);
}

/** Whether the drift carries the target's anchor off for good. A raster's action overrates that way where the drift is no gradient. */
function driftsOff(
  { equations: { landscape, meanDrift } }: Exploration,
  { volumes, wells }: Landmarks,
): boolean {
  if (wells.some(volumes[1].inside)) return false;
  const motion = evaluator([landscape.domain, ...meanDrift], landscape.position);
  const away = (point: Point): number => separation(landscape, volumes[0].anchor, point);
  // Explicit steps, since implicit ones would damp an outward spiral.
  for (let [point, i] = [volumes[1].anchor, 0]; i < 600; i++) {
    const [allowed, ...velocity] = motion(point);
    const time = away(point) / 20 / Math.hypot(...velocity);
    if (!allowed || !Number.isFinite(time)) return false;
    point = point.map((value, d) => value + time * velocity[d]);
    if (away(point) > 1e4 * away(volumes[1].anchor)) return true;
  }
  return false;
}

/** The target is taken to absorb if all would be well but for what lies behind it. `speed` is the typical one. */
export function visitedOnRaster(exploration: Exploration, landmarks: Landmarks, speed: number): Visited {
  const visited = (absorbing: boolean): Visited => {
    const sideWells = findSideWells(exploration, landmarks, absorbing);
    const reach = findReach(exploration, landmarks, speed, absorbing, sideWells);
    const cells = thinned(cellsUpTo(reach.quasiPotential, VISITED), POINTS);
    return { clouds: [cells.map((cell) => cellCentre(reach.raster, cell))], absorbing, reach, sideWells };
  };
  try {
    if (!leadsAway(exploration.mirrored, landmarks, 1) && !driftsOff(exploration, landmarks))
      return visited(false);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
  }
  return visited(true);
}
