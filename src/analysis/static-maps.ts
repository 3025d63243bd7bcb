import { range } from "d3-array";
import { type Committors, isLearned, type LogChance, logChanceAt } from "../committor/committor.ts";
import { nearestPlace } from "../committor/grid/lattice.ts";
import { statesOf } from "../committor/learned/validity.ts";
import { ofPosition, PHASE, wrapped } from "../dynamics/landscape.ts";
import { REACTANT, type System, TARGET } from "../dynamics/system.ts";
import { stateAtRest } from "../dynamics/view.ts";
import { evaluator } from "../expression/evaluate.ts";
import { div, type Expr, exp, lift, min, select, sub, substitute, variablesIn } from "../expression/graph.ts";
import { spacing } from "../expression/interpolate.ts";
import { tabulator } from "../expression/tabulate.ts";
import { type Point, span } from "../geometry/box.ts";
import { centres, type Raster } from "../geometry/raster.ts";
import type { CommittorMaps } from "../results/result.ts";
import type { Survey } from "../survey/survey.ts";
import { onMap } from "./cross-section.ts";
import { midway } from "./landscape-map.ts";

/** Maps of the committor. */

/** ln q, with q exactly 0 in the reactant and 1 in the target. */
function logCommittorOf(system: System, { logCommittor }: Committors): Expr {
  const { basins } = system;
  if (!logCommittor) throw new Error("The committor was not solved for.");
  return select(basins[TARGET], 0, select(basins[REACTANT], -Infinity, logChanceAt(system, logCommittor)));
}

/** q at a state in the study's units. */
export function committorAt(system: System, committors: Committors): (state: ArrayLike<number>) => number {
  const evaluate = evaluator([logCommittorOf(system, committors)], system.names);
  return (point) => Math.min(1, Math.exp(evaluate(point)[0]));
}

/** A state with its particle pointing along a heading in the plane of x and y; a direction vector gets length 1. */
export function pointing({ heading }: System, state: readonly number[], angle: number): number[] {
  const values = heading.length > 1 ? [Math.cos(angle), Math.sin(angle), 0] : [angle];
  return state.map((value, d) => values[heading.indexOf(d)] ?? value);
}

const [HEADINGS, LEARNED_HEADINGS, FEWEST_NODES] = [24, 8, 48];
/** The cells over which a frame is spread. */
const REACH = 2;

const nodesNear = (place: number, nodes: number): number[] =>
  range(Math.max(0, Math.ceil(place - REACH)), Math.min(nodes, place + REACH));

function headingsOf({ heading, degrees, coordinates }: System, count: number): Float64Array {
  const turns = heading.length > 0 && heading[0] < degrees;
  const length = turns ? (coordinates[heading[0]].manifold === "sign" ? 2 : count) : 0;
  return Float64Array.from({ length }, (_, i) => (2 * Math.PI * i) / length);
}

/**
 * A section would leave the states on which a network was trained. So each cell shows the mean of ln q over the
 * frames of paths that lie in it or next to it.
 */
function mapLearned(system: System, committors: Committors, window: Raster): CommittorMaps {
  const [nx, ny] = [FEWEST_NODES, window.ny > 1 ? FEWEST_NODES : 1];
  const states = statesOf(system, committors.visited ?? new Float32Array());
  const view = evaluator(
    system.view.axes.map((axis, i) => {
      const middle = (window[i ? "y" : "x"][0] + window[i ? "y" : "x"][1]) / 2;
      return div(wrapped(sub(axis, middle), system.view.periods[i]), span(window[i ? "y" : "x"]));
    }),
    system.names,
  );
  const places = states.map((state) =>
    Array.from(view(state), (share, i) => (share + 0.5) * (i ? ny : nx) - 0.5),
  );
  const [at, heading] = [committorAt(system, committors), headingsOf(system, LEARNED_HEADINGS)];
  const q = (heading.length ? [...heading] : [null]).map((angle) => {
    const [sums, weights] = [new Float64Array(nx * ny), new Float64Array(nx * ny)];
    for (const [k, [u, v]] of places.entries()) {
      const logQ = Math.log(at(angle === null ? states[k] : pointing(system, states[k], angle)));
      if (!Number.isFinite(logQ)) continue;
      for (const i of nodesNear(u, nx))
        for (const j of nodesNear(v, ny)) {
          const weight = (1 - Math.abs(i - u) / REACH) * (1 - Math.abs(j - v) / REACH);
          sums[j * nx + i] += weight * logQ;
          weights[j * nx + i] += weight;
        }
    }
    return sums.map((total, cell) => (weights[cell] >= 1 ? Math.exp(total / weights[cell]) : Number.NaN));
  });
  return { x: centres(window.x, nx), y: centres(window.y, ny), heading, q, learned: true };
}

/** A particle's position is shown over the grid's own window, and any other view over `window`. */
export function mapCommittor(
  system: System,
  survey: Survey,
  committors: Committors,
  window: Raster,
): CommittorMaps {
  const { view, dimension, heading, landscape } = system;
  const field = committors.logCommittor ?? (committors.logChance[REACTANT] as LogChance);
  if (isLearned(field)) return mapLearned(system, committors, window);
  const axes = field.axes.slice(0, dimension);
  const [x, y] = [0, 1].map((i) => {
    if (!view.spatial || i === dimension)
      return i ? centres(window.y, window.ny) : centres(window.x, window.nx);
    // Of a stretched grid, the middle is shown.
    const { centre = 0, scale = Infinity } = axes[i].stretch ?? {};
    const [from, to] = [Math.max(axes[i].from, centre - 4 * scale), Math.min(axes[i].to, centre + 4 * scale)];
    const nodes = Math.max(FEWEST_NODES, 1 + Math.round((to - from) / spacing(axes[i])));
    return Float64Array.from({ length: nodes }, (_, node) => from + (node * (to - from)) / (nodes - 1));
  });
  const angles = headingsOf(system, HEADINGS);
  const allowed = ofPosition(landscape.domain, landscape);
  const isLive = (point: Point): boolean =>
    point.every(
      (value, d) =>
        axes[d].periodic ||
        Math.abs(2 * value - axes[d].from - axes[d].to) <= 1.001 * (axes[d].to - axes[d].from),
    ) && committors.live[nearestPlace(axes, point)] + allowed(point) === 2;
  const through = stateAtRest(system, midway(system, survey));
  const shown = variablesIn(view.axes);
  const held = system.names.slice(0, system.degrees).flatMap((name, d) => {
    if (shown.has(name) || heading.includes(d)) return [];
    const value = Math.abs(through[d]) < 1e-4 * system.scale[d] ? 0 : Number(through[d].toPrecision(3));
    return `${name === PHASE ? "t" : name} = ${value}`;
  });
  const cells = new Float64Array(x.length * y.length);
  const points = [
    cells.map((_, cell) => x[cell % x.length]),
    cells.map((_, cell) => y[Math.floor(cell / x.length)]),
  ];
  const columns = onMap(system, survey, system.state, through)(points);
  const position = columns.slice(0, dimension);
  const blank = cells.map((_, cell) => (isLive(position.map((column) => column[cell])) ? 0 : Number.NaN));
  // In one graph, the headings share all that depends on the position alone.
  const committor = exp(min(0, logCommittorOf(system, committors)));
  const planes = (angles.length ? [...angles] : [0]).flatMap((angle) => {
    const pointed = pointing(system, through, angle);
    return substitute(
      [committor],
      Object.fromEntries(heading.map((d) => [system.names[d], lift(pointed[d])])),
    );
  });
  const q = tabulator(planes, system.names)(columns);
  for (const plane of q) for (let cell = 0; cell < plane.length; cell++) plane[cell] += blank[cell];
  return { x, y, heading: angles, q, ...(held.length > 0 && { section: held.join(", ") }) };
}
