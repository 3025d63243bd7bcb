import { logField } from "../committor/grid/fields.ts";
import type { SearchGrid } from "../committor/grid/first-passage.ts";
import type { Grid } from "../committor/grid/grid.ts";
import { REACTANT, TARGET } from "../dynamics/system.ts";
import { stateAtRest } from "../dynamics/view.ts";
import { derivative } from "../expression/derivative.ts";
import { and, exp, le, lift, select } from "../expression/graph.ts";
import { interpolate, nodeAt } from "../expression/interpolate.ts";
import { tabulator } from "../expression/tabulate.ts";
import { boundingBox, type Point, pad, roundOut } from "../geometry/box.ts";
import { cellSize, centreColumns, centres, type Raster, rasterOf } from "../geometry/raster.ts";
import { shortest } from "../geometry/space.ts";
import type { Maps, MeanTimeMaps, Plane, ReactantDensity } from "../results/result.ts";
import type { Survey } from "../survey/survey.ts";
import { onMap } from "./cross-section.ts";
import { pointing } from "./static-maps.ts";

/** Maps of what a grid has solved for, integrated over all that the view does not show. */

const [RHO_CELLS, HEADINGS] = [48, 8];
/** The share of a density that a window may miss on each side. */
const FAR_TAIL = 0.001;

export const planeOf = ({ x, y, nx, ny }: Raster): Plane => ({ x: centres(x, nx), y: centres(y, ny) });

const total = (values: Float64Array): number => values.reduce((a, b) => a + b, 0);

/** A grid's nodes as the view shows them. Neighbours that fall on one point are summed before they are drawn. */
export class ProjectedGrid {
  private readonly grid: Grid;
  /** By axis of the view, and by node. */
  private readonly places: Float64Array[];
  /** By axis of the view, and by point: where it lies, and how far from the next. */
  private readonly points: Float64Array[];
  private readonly widths: Float64Array[];
  /** By node of the lattice. */
  private readonly pointOf: Int32Array;

  constructor(grid: Grid) {
    const { system, lattice, mesh } = grid;
    const names = system.names.slice(0, lattice.axes.length);
    this.grid = grid;
    this.places = tabulator(system.view.axes, names)(mesh.states);
    const [x, y] = this.places;
    const firsts: number[] = [];
    this.pointOf = lattice.site.map((_, n) =>
      n > 0 && x[n] === x[n - 1] && y[n] === y[n - 1] ? firsts.length - 1 : firsts.push(n) - 1,
    );
    const atPoints = (column: Float64Array) => Float64Array.from(firsts, (n) => column[n]);
    this.points = this.places.map(atPoints);
    const states = mesh.states.map(atPoints);
    const gaps = lattice.axes.map((axis, d) =>
      Float64Array.from(
        firsts,
        (n) => nodeAt(axis, lattice.index[d][n] + 0.5) - nodeAt(axis, lattice.index[d][n] - 0.5),
      ),
    );
    this.widths = system.view.axes.map((axis) => {
      const slopes = tabulator(
        names.map((name) => derivative(axis, name)),
        names,
      )(states);
      return states[0].map((_, k) =>
        slopes.reduce((sum, slope, d) => sum + Math.abs(slope[k]) * gaps[d][k], 0),
      );
    });
  }

  private byPoint(byNode: Float64Array): Float64Array {
    const sums = new Float64Array(this.points[0].length);
    for (let n = 0; n < this.pointOf.length; n++) sums[this.pointOf[n]] += byNode[n];
    return sums;
  }

  /** Two corners of the box that holds nearly all of some masses by node. */
  bounds(masses: Float64Array): Point[] {
    const weights = this.byPoint(masses);
    const tail = FAR_TAIL * total(weights);
    const ends = this.points.map((column) => {
      const order = [...column.keys()].filter((k) => weights[k] > 0).sort((a, b) => column[a] - column[b]);
      return [order, order.toReversed()].map((from) => {
        let passed = 0;
        const first = from.find((k) => {
          passed += weights[k];
          return passed > tail;
        });
        return column[first ?? 0];
      });
    });
    return [0, 1].map((end) => ends.map((both) => both[end]));
  }

  /**
   * The cells along one axis that share a point's mass. The hat spans a whole number of the grid's steps, so that
   * an even density stays even.
   */
  private hat(raster: Raster, d: number, k: number): [cell: number, share: number][] {
    const [[from, to], cells] = d ? [raster.y, raster.ny] : [raster.x, raster.nx];
    if (cells === 1) return [[0, 1]];
    const [size, period] = [(to - from) / cells, this.grid.system.view.periods[d]];
    const step = Math.max(this.widths[d][k] / size, 0.01);
    const reach = Math.min(cells, step * Math.ceil(1 / step));
    const shares: [number, number][] = [];
    for (const turn of period ? [-1, 0, 1] : [0]) {
      const place = (this.points[d][k] + (period ? turn * (period[1] - period[0]) : 0) - from) / size - 0.5;
      for (let i = Math.max(0, Math.ceil(place - reach)); i < Math.min(cells, place + reach); i++)
        shares.push([i, (1 - Math.abs(i - place) / reach) / reach]);
    }
    return shares;
  }

  /** Amounts by node, as densities over a raster. */
  densities(raster: Raster, amounts: readonly Float64Array[]): Float64Array[] {
    const [hx, hy] = cellSize(raster);
    const sums = amounts.map((byNode) => this.byPoint(byNode));
    const maps = amounts.map(() => new Float64Array(raster.nx * raster.ny));
    for (let k = 0; k < sums[0].length; k++) {
      const across = this.hat(raster, 0, k);
      for (const [j, up] of this.hat(raster, 1, k))
        for (const [i, share] of across)
          for (let m = 0; m < maps.length; m++)
            maps[m][j * raster.nx + i] += (sums[m][k] * share * up) / (hx * hy);
    }
    return maps;
  }

  /** By axis of the view and by node: the flow of a density that is weighted by a chance ahead, times the way that it goes. */
  transport(density: Float64Array, chance: Float64Array): Float64Array[] {
    const { first, source, rate, size } = this.grid.mesh.network;
    const nodes = this.pointOf.length;
    return this.places.map((place, d) => {
      const period = this.grid.system.view.periods[d];
      const sums = new Float64Array(nodes);
      for (let to = 0; to < size; to++) {
        for (let link = first[to]; link < first[to + 1]; link++) {
          const from = source[link];
          const half =
            (density[from] * rate[link] * chance[to] * shortest(place[to] - place[from], period)) / 2;
          // A node on a basin's edge has no cell, and leaves its half to the other end.
          if (half === 0 || (from >= nodes && to >= nodes)) continue;
          sums[from < nodes ? from : to] += half;
          sums[to < nodes ? to : from] += half;
        }
      }
      return sums;
    });
  }
}

/** The density and current of paths, from their masses and their transport per unit of flux. */
export function mapFlow(
  projected: ProjectedGrid,
  window: Raster,
  masses: Float64Array,
  transport: readonly Float64Array[],
): Maps {
  const [{ nx, ny }, [hx, hy], mass] = [window, cellSize(window), total(masses)];
  const [amount, currentX, currentY] = projected.densities(window, [masses, ...transport]);
  const density = amount.map((value) => value / mass || 0);
  const [marginalX, marginalY] = [new Float64Array(nx), new Float64Array(ny)];
  for (let cell = 0; cell < density.length; cell++) {
    marginalX[cell % nx] += density[cell] * hy;
    marginalY[Math.floor(cell / nx)] += density[cell] * hx;
  }
  return { ...planeOf(window), density, currentX, currentY, marginalX, marginalY };
}

/** The steady state within the reactant. */
export function mapSteadyState(grid: Grid, survey: Survey, projected: ProjectedGrid): ReactantDensity {
  const { system, mesh, steady } = grid;
  const { view, basins, landscape } = system;
  const inside = select(and(basins[REACTANT], landscape.domain), 1, 0);
  // Where the map shows the whole position, the basin's edge is cut out of the map, and stays sharp.
  const isWhole = view.spatial && system.dimension <= 2;
  const [counted] = tabulator([isWhole ? lift(1) : inside], landscape.position)(mesh.states);
  const masses = steady.map((value, n) => value * mesh.volume[n] * counted[n]);
  const box = roundOut(
    isWhole
      ? survey.basins[REACTANT].box
      : pad(boundingBox(projected.bounds(masses)), view.scale[0] / 20, view.scale[1] / 20),
  );
  const raster =
    view.names.length > 1 ? rasterOf(box, RHO_CELLS) : rasterOf({ x: box.x, y: [-0.5, 0.5] }, RHO_CELLS, 1);
  const [shown] = tabulator([isWhole ? inside : lift(1)], landscape.position)(centreColumns(raster));
  const amount = projected.densities(raster, [masses])[0].map((value, cell) => value * shown[cell]);
  const [hx, hy] = cellSize(raster);
  const mass = total(amount) * hx * hy || 1;
  return { ...planeOf(raster), density: amount.map((value) => value / mass), quadrants: [] };
}

/** The mean search time from each place, on the section through the start. */
export function mapMeanTime(grid: SearchGrid, survey: Survey, window: Raster): MeanTimeMaps {
  const { system, lattice } = grid;
  const time = exp(interpolate(logField(lattice, grid.meanTime), system.state));
  const within = lattice.axes
    .slice(0, system.dimension)
    .map(({ from, to, periodic }, d) =>
      periodic ? lift(1) : and(le(from, system.state[d]), le(system.state[d], to)),
    );
  const shown = select(
    within.reduce(and, system.landscape.domain),
    select(system.basins[TARGET], 0, time),
    Number.NaN,
  );
  const [d] = system.heading;
  const count = d < system.degrees ? (system.coordinates[d].manifold === "sign" ? 2 : HEADINGS) : 0;
  const heading = Float64Array.from({ length: count }, (_, i) => (2 * Math.PI * i) / count);
  const start = stateAtRest(system, survey.basins[REACTANT].centre);
  const planes = (count ? [...heading] : [0]).map(
    (angle) => onMap(system, survey, [shown], pointing(system, start, angle))(centreColumns(window))[0],
  );
  return { ...planeOf(window), heading, time: planes };
}
