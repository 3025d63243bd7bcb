import { headingReader } from "../analysis/path.ts";
import { SIDES } from "../physics/basins.ts";
import { describePoint, roundOut } from "../physics/geometry.ts";
import { ofPosition } from "../physics/landscape.ts";
import { cellAt, cellSize, centres, rasterOf } from "../physics/raster.ts";
import { opposite, REACTANT, type Side, TARGET } from "../physics/system.ts";
import type { ReactantDensity } from "../results/result.ts";
import type { Problem } from "../samplers/problem.ts";
import { smooth } from "../samplers/rho.ts";
import type { Steering } from "../samplers/setup.ts";
import { SteadyState } from "../samplers/steady.ts";
import type { Unit } from "../samplers/unit.ts";
import type { Visitor } from "../samplers/wander.ts";

const [CELLS, STEPS] = [48, 2.5e6];

/** Shows the counted states of a steady run after one basin. */
function watch(problem: Problem, steering: Steering, unit: Unit, side: Side, visit: Visitor): void {
  // A direct run may have planned no way back; its pilot's entries then have to do.
  const settled = steering.habits.map((habit) => ({ ...habit, restless: false }));
  const fed = steering.habits[side].restless && !steering.habits[opposite(side)].restless;
  const habits = fed && !steering.passages[opposite(side)] ? settled : steering.habits;
  new SteadyState(problem, { ...steering, habits }, unit).reside(side, STEPS, {
    exitStride: undefined,
    glance: true,
    visit,
  });
}

/** The picture of rho within the reactant, whole and by quadrant of heading. */
export function mapRho(problem: Problem, steering: Steering, unit: Unit): ReactantDensity {
  const { system, survey } = problem;
  const raster = rasterOf(roundOut(survey.basins[REACTANT].box), CELLS);
  const heading = system.heading.length ? headingReader(system.heading) : null;
  const counts = Array.from({ length: heading ? 4 : 1 }, () => new Float64Array(CELLS * CELLS));
  const [hx, hy] = cellSize(raster);
  const { origin, scale, names } = system;
  const [gainX, gainY] = [scale[0] / hx, scale[1] / hy];
  const [offsetX, offsetY] = [(origin[0] - raster.x[0]) / hx, (origin[1] - raster.y[0]) / hy];
  const width = names.length + 1;
  watch(problem, steering, unit, REACTANT, (visits, count) => {
    for (let at = 0; at < count * width; at += width) {
      const i = visits[at] * gainX + offsetX;
      const j = visits[at + 1] * gainY + offsetY;
      if (i >= 0 && i < CELLS && j >= 0 && j < CELLS)
        counts[heading ? Math.round(4 * heading(visits, at)) & 3 : 0][(j | 0) * CELLS + (i | 0)]++;
    }
  });
  const inside = ofPosition(system.inside[REACTANT]).over(raster);
  const axis = { cells: CELLS };
  const parts = counts.map((part) =>
    smooth(smooth(part, [axis, axis]), [axis, axis]).map((value, cell) => value * inside[cell]),
  );
  const whole = parts.reduce((a, b) => a.map((value, cell) => value + b[cell]));
  const mass = whole.reduce((a, b) => a + b) * hx * hy || 1;
  return {
    x: centres(raster.x, CELLS),
    y: centres(raster.y, CELLS),
    density: whole.map((value) => value / mass),
    quadrants: heading ? parts.map((part) => part.map((value) => value / mass)) : [],
  };
}

/** For want of a grid: each basin's time, shared with the minima next to it by their Boltzmann factors. */
export function boltzmannResidence({ survey, system }: Problem): Float64Array[] {
  const { names, minima, saddles } = survey.catchments;
  return survey.basins.map(({ centre }, side) => {
    const floor = ofPosition(system.landscape.energy)(centre);
    const weights = Float64Array.from(names, (name, label) => {
      const adjoins = saddles.some(({ between }) => between.includes(name) && between.includes(names[side]));
      const energy = minima.find((minimum) => minimum.name === name)?.energy ?? Infinity;
      return label > TARGET && adjoins
        ? Math.exp((floor - energy) / system.landscape.kT)
        : Number(label === side);
    });
    const total = weights.reduce((a, b) => a + b);
    return weights.map((weight) => weight / total);
  });
}

/**
 * A particle that is seldom seen to leave a basin is watched there for a short time only. That misses any
 * state in which it spends much time but which it rarely enters. Names those.
 */
export function hiddenTraps(
  problem: Problem,
  steering: Steering,
  unit: Unit,
  residence: readonly Float64Array[] | null,
): string[] {
  const { catchments, reach } = problem.survey;
  const sides: Side[] = steering.passages[TARGET] ? [REACTANT, TARGET] : [REACTANT];
  return sides.flatMap((side) => {
    if (steering.habits[side].restless) return [];
    const doubts: string[] = [];
    if (catchments.innerBarriers[side] > 3) {
      doubts.push(
        `The ${SIDES[side]} holds several minima with a barrier of ${catchments.innerBarriers[side].toFixed(0)} kT between them, so its steady state may not have been reached. Keep it to one minimum, or confirm with method = "direct".`,
      );
    }
    const expected = residence?.[side];
    if (!expected?.some((share, label) => label > TARGET && share > 0.005)) return doubts;
    const seen = expected.map(() => 0);
    watch(problem, steering, unit, side, (visits, count) => {
      for (let k = 0; k < count; k++) {
        const [x, y] = problem.stateAt(visits, k * (problem.system.names.length + 1));
        seen[catchments.label[cellAt(reach.raster, [x, y])]]++;
      }
    });
    const total = seen.reduce((a, b) => a + b);
    for (const { name, x, y } of catchments.minima) {
      const label = catchments.names.indexOf(name);
      if (label <= TARGET || expected[label] < 0.005 || seen[label] / total > expected[label] / 5) continue;
      doubts.push(
        `After the ${SIDES[side]}, the particle spends about ${(100 * expected[label]).toPrecision(2)}% of its time in the minimum at ${describePoint([x, y])}, which short runs seldom reach. The ${side === REACTANT ? "rate" : "reverse rate"} may be too high by that share. Treat that minimum as a basin of its own, in two studies.`,
      );
    }
    return doubts;
  });
}
