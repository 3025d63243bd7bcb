import type { Equations } from "../../dynamics/equations.ts";
import { type Landscape, type OfPosition, ofPosition, timeAverage } from "../../dynamics/landscape.ts";
import { TARGET } from "../../dynamics/system.ts";
import { InputError } from "../../errors.ts";
import { evaluator } from "../../expression/evaluate.ts";
import {
  type Box,
  boundingBox,
  describePoint,
  distance,
  type Point,
  pad,
  roundOut,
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
import type { Interval, Study } from "../../study/study.ts";
import { actionFrom, costsOn, type Swimming } from "./action.ts";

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

export interface Landmarks {
  /** The basins, and a point in each. */
  readonly inside: readonly OfPosition[];
  readonly anchors: readonly Point[];
  readonly wells: readonly Point[];
  /** Parts of the target, if the way to each matters, however much rarer than another's. */
  readonly goals?: readonly { readonly inside: OfPosition; readonly anchor: Point }[];
}

/** By dimension: the cells along an axis while the box is sought, and in the end. */
const CELLS = [
  [600, 2000],
  [56, 128],
];
/** A raster is stretched if it reaches this many times further than the basins lie from their middle. */
const WIDE = 8;
/** The quasi-potentials of a pass that any raster holds, and of one that counts as a wall. */
const [PASS, HIGHEST_PASS] = [3, 100];
const HIGHEST_BARRIER = 600;

/** Maps the reach from the anchors, and from the basins' other minima, within a box. */
function reachMapper(
  equations: Equations,
  { inside, anchors, wells, goals = [] }: Landmarks,
  swimming: Swimming,
) {
  const { landscape } = equations;
  const kT = landscape.energyScale;
  const costsOf = costsOn(equations, anchors, swimming);
  const apart = distance(anchors[0], anchors[1]);
  const stretch = anchors[0].map((value, d) =>
    landscape.periods[d] ? undefined : { centre: (value + anchors[1][d]) / 2, scale: apart / 2 },
  );
  const [energyAt, allowed] = [timeAverage(landscape.energy), landscape.domain].map((expr) =>
    ofPosition(expr, landscape),
  );
  const highest = Math.max(...anchors.map(energyAt));
  const parts = inside.map((test) =>
    wells.filter((well) => test(well) && energyAt(well) < highest + 10 * kT),
  );

  const map = (box: Box, cells: number, margin: number, absorbing: boolean): Reach => {
    const plain = rasterOn(landscape, box, cells);
    const sides = [plain.x, plain.y].slice(0, anchors[0].length).map((side) => span(side) / (WIDE * apart));
    const wide = Math.max(...sides) > 1;
    const raster = { ...plain, ...(wide && { stretch }) };
    // A wide region holds more time than its action suggests.
    const entropy = wide ? Math.max(0, Math.log(sides.reduce((a, b) => a * b))) : 0;
    const costs = costsOf(raster);
    const starts = anchors.map((anchor) => cellAt(raster, anchor));
    const walls = allowed.over(raster).map((open, cell) => Number(!open && !starts.includes(cell)));
    const exits = inside[TARGET]
      .over(raster)
      .map((within, cell) => Number(absorbing && (within || cell === starts[TARGET])));
    const leastTo = (action: Float64Array): number =>
      absorbing
        ? action.reduce(
            (least, value, cell) => (exits[cell] && !walls[cell] ? Math.min(least, value) : least),
            Infinity,
          )
        : action[starts[TARGET]];
    // A raster may miss a narrow opening. The walls then only bound it.
    const walled = walls.map((wall, cell) => wall || exits[cell]);
    const ends =
      walls.includes(1) && leastTo(actionFrom(raster, starts[0], costs, walled)) === Infinity
        ? exits
        : walled;
    const there = actionFrom(raster, starts[0], costs, ends);
    const back = absorbing ? undefined : actionFrom(raster, starts[1], costs, ends);
    const toGoals = goals.map((goal) =>
      goal.inside
        .over(raster)
        .reduce(
          (least, within, cell) => (within ? Math.min(least, there[cell]) : least),
          there[cellAt(raster, goal.anchor)],
        ),
    );
    const actions = [Math.max(leastTo(there), ...toGoals.filter(Number.isFinite)), back?.[starts[0]] ?? 0];
    const quasiPotential = new Float32Array(
      there.map((action, cell) => Math.min(action - actions[0], back ? back[cell] - actions[1] : Infinity)),
    );
    // A basin's far part belongs to the steady state, however high the pass to it. So the raster holds that pass.
    let pass = 0;
    const floor = Math.max(...starts.map((start) => costs.energy[start]));
    for (const part of (absorbing ? parts[0] : parts.flat()).map((point) => cellAt(raster, point))) {
      if (!(quasiPotential[part] > PASS && quasiPotential[part] < HIGHEST_PASS)) continue;
      pass = Math.max(pass, quasiPotential[part] - PASS);
      const above =
        Math.max(0, costs.energy[part] - floor) / kT - Math.min(...actions.slice(0, absorbing ? 1 : 2));
      actionFrom(raster, part, costs, ends).forEach((action, cell) => {
        quasiPotential[cell] = Math.min(quasiPotential[cell], action + above);
      });
    }
    for (let cell = 0; cell < walls.length; cell++) if (walls[cell]) quasiPotential[cell] = Infinity;
    const energy = costs.energy.map((value, cell) =>
      walls[cell] || (exits[cell] && !Number.isFinite(value)) ? Infinity : value,
    );
    const reach = { raster, energy, quasiPotential, margin: margin + entropy + pass, actions };
    requireFinite(reach, landscape.key, starts);
    if (Math.max(...actions) > HIGHEST_BARRIER) throw tooHigh(landscape);
    return reach;
  };
  return {
    map,
    first: (absorbing: boolean) =>
      pad(
        boundingBox([
          ...anchors,
          ...goals.map(({ anchor }) => anchor),
          ...(absorbing ? parts[0] : parts.flat()),
        ]),
        0.75 * apart,
      ),
  };
}

const tooHigh = ({ kT, key }: Landscape): InputError =>
  kT > 0
    ? new InputError(
        `the barrier between the basins is over ${HIGHEST_BARRIER} kT high`,
        "Check the units of the landscape and of kT = D / mu, and that no wall divides the basins.",
        { key },
      )
    : new InputError(
        "without thermal noise, the swimmer cannot get over the barrier",
        "Raise v above mu times the steepest slope on the way, or give D above 0.",
        { key: "particle.D" },
      );

/** Widens a box until it holds the reach. */
function fitReach(
  { landscape }: Equations,
  { anchors }: Landmarks,
  mapper: ReturnType<typeof reachMapper>,
  absorbing: boolean,
): Reach {
  const [coarse, fine] = CELLS[anchors[0].length - 1];
  let leak = anchors[0];
  for (const margin of [12, 6]) {
    for (let [round, box] = [0, mapper.first(absorbing)]; round < 9; round++) {
      const { raster, quasiPotential, margin: held } = mapper.map(box, coarse, margin, absorbing);
      const within = cellsUpTo(quasiPotential, held);
      const needed = boxAround(raster, within, raster.ny > 1 ? 1.5 : 4.5);
      const [x, y] = (["x", "y"] as const).map((axis, d): Interval => {
        const [have, need] = [raster[axis], needed[axis]];
        const growth = d >= anchors[0].length || raster.wraps?.[d] ? 0 : span(have) / 2;
        const slack = 0.005 * span(have);
        return [
          have[0] - (need[0] < have[0] - slack ? growth : 0),
          have[1] + (need[1] > have[1] + slack ? growth : 0),
        ];
      });
      if (span(x) === span(raster.x) && span(y) === span(raster.y))
        return mapper.map(roundOut(needed), fine, margin, absorbing);
      if (round === 0)
        leak = centresOf(raster, within).reduce((a, b) =>
          distance(b, anchors[0]) > distance(a, anchors[0]) ? b : a,
        );
      box = { x, y };
    }
  }
  throw new InputError(
    `the particle can escape from this landscape, past ${describePoint(leak)}, about as easily as it can cross`,
    "Add a confining term such as c*(x^4 + y^4), deepen the wells, or lower the swimming speed. Or make all that lies beyond part of the target.",
    { key: landscape.key },
  );
}

/** Whether the drift carries a point off for good. A raster's action overrates that way where the drift is no gradient. */
function driftsOff({ landscape, meanDrift }: Equations, [from, start]: readonly Point[]): boolean {
  const motion = evaluator([landscape.domain, ...meanDrift], landscape.position);
  const away = (point: Point): number => separation(landscape, from, point);
  for (let [point, i] = [start, 0]; i < 600; i++) {
    const [allowed, ...velocity] = motion(point);
    const time = away(point) / 20 / Math.hypot(...velocity);
    if (!allowed || !Number.isFinite(time)) return false;
    point = point.map((value, d) => value + time * velocity[d]);
    if (away(point) > 1e4 * away(start)) return true;
  }
  return false;
}

/** The target is taken to absorb if all would be well but for what lies behind it. `v` is the typical speed. */
export function findReach(
  { particle }: Study,
  equations: Equations,
  landmarks: Landmarks,
  v: number,
): { reach: Reach; absorbing: boolean } {
  const mapper = reachMapper(equations, landmarks, {
    speed: v,
    reorientationRate: (particle && reorientationRate(particle)) ?? 0,
  });
  try {
    if (!driftsOff(equations, landmarks.anchors))
      return { reach: fitReach(equations, landmarks, mapper, false), absorbing: false };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
  }
  return { reach: fitReach(equations, landmarks, mapper, true), absorbing: true };
}

function requireFinite(
  { raster, energy, quasiPotential, margin }: Reach,
  key: string,
  starts: readonly number[],
): void {
  if (!energy.includes(Number.NaN) && !energy.includes(-Infinity)) return;
  // NaN can fence one basin off from the other, and then no quasi-potential is known.
  const divided = !Number.isFinite(quasiPotential[starts[0]]);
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
