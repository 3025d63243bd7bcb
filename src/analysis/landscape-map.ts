import { timeAverage } from "../dynamics/landscape.ts";
import { parseRegion } from "../dynamics/parse-region.ts";
import { REACTANT, type System } from "../dynamics/system.ts";
import { showsSpace, stateAtRest } from "../dynamics/view.ts";
import { derivative } from "../expression/derivative.ts";
import { add, and, dot, isConstant, lt, mul, not, select } from "../expression/graph.ts";
import type { Tabulator } from "../expression/tabulate.ts";
import { type Box, type Point, span } from "../geometry/box.ts";
import {
  borderCells,
  cellSize,
  centreColumns,
  centres,
  centresOf,
  type Raster,
  rasterOf,
} from "../geometry/raster.ts";
import { between } from "../geometry/space.ts";
import { extentOf } from "../results/plane.ts";
import type { LandscapeMap, Plane } from "../results/result.ts";
import { periodsOf } from "../study/space.ts";
import type { Study } from "../study/study.ts";
import type { Survey } from "../survey/survey.ts";
import { onMap } from "./cross-section.ts";

/** The map of the landscape and its regions. It needs no sampling. */

const [LANDSCAPE_CELLS, LINE_CELLS] = [20_000, 600];

/** 1 within a basin and 0 outside. Cells along its edge are sampled finely, so that its outline comes out smooth. */
function shareOfCells(tabulate: Tabulator, raster: Raster): Float64Array {
  const [share] = tabulate(centreColumns(raster));
  const region = new Int32Array(share);
  const edge = borderCells(
    raster,
    region,
    region.map((_, cell) => cell),
  );
  const [hx, hy] = cellSize(raster);
  const offsets = centreColumns(rasterOf({ x: [-0.75 * hx, 0.75 * hx], y: [-0.75 * hy, 0.75 * hy] }, 6));
  const points = centresOf(raster, edge);
  const { length } = offsets[0];
  const [fine] = tabulate(
    offsets.map((offset, d) =>
      new Float64Array(length * edge.length).map(
        (_, i) => (points[(i / length) | 0][d] ?? 0) + offset[i % length],
      ),
    ),
  );
  edge.forEach((cell, k) => {
    share[cell] = fine.subarray(k * length, (k + 1) * length).reduce((a, b) => a + b) / length;
  });
  return share;
}

export const midway = (system: System, { basins: [from, to] }: Survey): Point =>
  between(system.landscape, from.centre, to.centre, 0.5);

export function mapLandscape(study: Study, system: System, survey: Survey, window: Box): LandscapeMap {
  const { landscape, view, propulsion, names } = system;
  const { smoothEnergy, domain, mu, kT } = landscape;
  const aspect = showsSpace(study, system)
    ? Math.min(4, Math.max(0.25, span(window.x) / span(window.y)))
    : 1.4;
  const [nx, ny] =
    view.names.length > 1
      ? [aspect, 1 / aspect].map((ratio) => Math.round(Math.sqrt(LANDSCAPE_CELLS * ratio)))
      : [LINE_CELLS, 1];
  const raster = rasterOf(window, nx, ny);
  const carrying = propulsion
    ? landscape.flow.map((part, d) => timeAverage(add(part, mul(mu, landscape.force[d]))))
    : system.meanDrift;
  const flow = view.axes.map((axis) =>
    dot(
      carrying,
      names.map((name) => derivative(axis, name)),
    ),
  );
  const walled = timeAverage(select(lt(smoothEnergy, landscape.energy), Infinity, smoothEnergy));
  const through = stateAtRest(system, midway(system, survey));
  const [energy, x, y] = onMap(system, survey, [walled, ...flow], through)(centreColumns(raster));
  const [reactant, target] = survey.basins.map(({ centre }, side) =>
    shareOfCells(
      onMap(system, survey, [and(system.basins[side], domain)], stateAtRest(system, centre)),
      raster,
    ),
  );
  const box = study.particle ? periodsOf(study) : [];
  const isPlain = view.spatial && view.names.length === 2 && !box.some(Boolean);
  const plane = { x: centres(window.x, nx), y: centres(window.y, ny) };
  const states = Object.entries(study.states ?? {}).map(([name, formula]) => ({
    name,
    formula,
    centre: midway(system, survey),
  }));
  return {
    ...plane,
    ...(study.states && { states: mapStates(system, survey, plane, states) }),
    ...(!isPlain && {
      view: {
        names: [...view.names],
        periods: view.periods.map((period) => period && [...period]),
        spatial: showsSpace(study, system),
        ...((system.particles || box[2]) && { box: box.map((period) => period && [...period]) }),
      },
    }),
    energy,
    kT,
    ...(domain.op !== "const" && {
      walls: shareOfCells(onMap(system, survey, [not(domain)], through), raster),
    }),
    ...(!flow.every((part) => isConstant(part, 0)) && { flow: { x, y } }),
    reactant,
    target,
    ...(study.search && { start: [view.centres[REACTANT][0], view.centres[REACTANT][1]] }),
  };
}

/** Each state's share of the cells of a landscape's map, on a section through its centre. */
export function mapStates(
  system: System,
  survey: Survey,
  { x, y }: Plane,
  states: readonly { name: string; formula: string; centre: Point }[],
): Record<string, Float64Array> {
  const raster = rasterOf(
    { x: extentOf(x), y: y.length > 1 ? extentOf(y) : [-0.5, 0.5] },
    x.length,
    y.length,
  );
  const shareOf = (formula: string, centre: Point): Float64Array =>
    shareOfCells(
      onMap(
        system,
        survey,
        [and(parseRegion(formula, system.landscape, "states"), system.landscape.domain)],
        stateAtRest(system, centre),
      ),
      raster,
    );
  return Object.fromEntries(states.map(({ name, formula, centre }) => [name, shareOf(formula, centre)]));
}
