import { columnsOf } from "../../analysis/frame-columns.ts";
import { ofPosition, wrapped } from "../../dynamics/landscape.ts";
import { onFrames, REACTANT } from "../../dynamics/system.ts";
import { add, and, type Expr, lift, select, sub, variable } from "../../expression/graph.ts";
import { tabulator } from "../../expression/tabulate.ts";
import { boundingBox, type Point, pad, roundOut } from "../../geometry/box.ts";
import { cellSize, centres, rasterOf } from "../../geometry/raster.ts";
import type { ReactantDensity } from "../../results/result.ts";
import { smooth } from "../../samplers/shooting/steady-density.ts";
import type { Problem } from "../../simulation/problem.ts";
import type { Visitor } from "../../simulation/steady-state/residence.ts";
import { watch } from "../../simulation/steady-state/watch.ts";
import type { Steering } from "../../simulation/steering.ts";
import type { Unit } from "../../simulation/work-unit.ts";

const [CELLS, STEPS] = [48, 6e5];

/** The picture of rho within the reactant, whole and by quadrant of heading. */
export function mapRho(problem: Problem, steering: Steering, unit: Unit): ReactantDensity {
  const { system, survey } = problem;
  const { view } = system;
  // Where the map shows the whole position, it is smoothed across the basin's edge and then cut.
  const isWhole = view.spatial && system.dimension <= 2;
  const states = system.state.map((): number[] => []);
  const visit: Visitor = (frames, at) => {
    for (let d = 0; d < states.length; d++) states[d].push(frames[at + d]);
  };
  watch(problem, unit, steering, REACTANT, STEPS * system.dt, { brief: true, visit });
  const held = (d: number): Expr => variable(system.names[d]);
  const centre = view.centres[REACTANT];
  const graphs = [
    ...view.axes.map((axis, i) => add(centre[i], wrapped(sub(axis, centre[i]), view.periods[i]))),
    isWhole ? system.stepFactor : select(system.basins[REACTANT], system.stepFactor, 0),
  ];
  const [x, y, flag, turns] = tabulator(
    [...onFrames(system, graphs, held), columnsOf(system, held).heading],
    system.names,
  )(states.map((column) => Float64Array.from(column)));
  const seen = (): Point[] => [...flag.keys()].flatMap((i) => (flag[i] ? [[x[i], y[i]]] : []));
  const box = roundOut(
    isWhole
      ? survey.basins[REACTANT].box
      : pad(boundingBox([view.centres[REACTANT], ...seen()]), view.scale[0] / 20, view.scale[1] / 20),
  );
  const raster =
    view.names.length > 1 ? rasterOf(box, CELLS) : rasterOf({ x: box.x, y: [-0.5, 0.5] }, CELLS, 1);
  const [{ nx, ny }, [hx, hy], heading] = [raster, cellSize(raster), system.heading.length > 0];
  const counts = Array.from({ length: heading ? 4 : 1 }, () => new Float64Array(nx * ny));
  for (let k = 0; k < flag.length; k++) {
    const i = (x[k] - raster.x[0]) / hx;
    const j = (y[k] - raster.y[0]) / hy;
    if (i >= 0 && i < nx && j >= 0 && j < ny)
      counts[Math.round(4 * turns[k]) & 3][(j | 0) * nx + (i | 0)] += flag[k];
  }
  const inside = ofPosition(isWhole ? and(system.basins[REACTANT], system.landscape.domain) : lift(1), {
    periods: [null, null],
  }).over(raster);
  const axes = [{ cells: nx }, { cells: ny }];
  const parts = counts.map((part) =>
    smooth(smooth(part, axes), axes).map((value, cell) => value * inside[cell]),
  );
  const whole = parts.reduce((a, b) => a.map((value, cell) => value + b[cell]));
  const mass = whole.reduce((a, b) => a + b) * hx * hy || 1;
  return {
    x: centres(raster.x, CELLS),
    y: centres(raster.y, ny),
    density: whole.map((value) => value / mass),
    quadrants: heading ? parts.map((part) => part.map((value) => value / mass)) : [],
  };
}
