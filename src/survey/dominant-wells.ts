import { type Box, boundingBox, distance, pad, span } from "../geometry/box.ts";
import { cellAt, cellCentre, cellSize, cellsUpTo, extremes, type Raster } from "../geometry/raster.ts";
import { rasterOn, separation } from "../geometry/space.ts";
import { descend, type Well } from "./descent.ts";
import type { Exploration } from "./explore.ts";
import { flood, type Pit } from "./raster/flooding.ts";
import { addMinimum, crest } from "./wells.ts";

/** A potential's deepest well, and the deepest other that a real barrier parts from it. */
export interface WellPair {
  readonly wells: readonly Well[];
  /** The level at which they join. */
  readonly saddle: number;
  /** How far up each a passive particle's basin goes. */
  readonly depth: number;
  /** Of a rough landscape: the smoothed one, whose wells these are. */
  readonly smoothed?: { readonly raster: Raster; readonly values: Float64Array };
}

/** In kT: the barrier that makes a well, and what will do for want of one, among minima and after smoothing. */
const [BARRIER, LOW_BARRIER, LOW_SMOOTHED_BARRIER] = [2, 0.3, 0.7];
/** In kT above the deepest minimum: a basin's depth, how far up pits count as roughness, and how far up the raster goes. */
const [DEPTH, VISITED, CEILING] = [2, 15, 60];
/** A landscape is rough if it has this many pits, of at least this many kT. */
const [MANY_PITS, LEAST_PIT] = [10, 0.2];
/** Roughness that a blur over this many of a table's nodes removes is noise. */
const NOISE_NODES = 2.5;
const CELLS = 160;

function amongMinima(
  { energy, kT }: Exploration,
  [deepest, ...others]: readonly Well[],
): WellPair | undefined {
  const flooded = (well: Well): number => {
    const box = pad(boundingBox([deepest.at, well.at]), distance(deepest.at, well.at));
    const raster = rasterOn(energy.space, box, 96);
    // Made the two deepest, they are pits, and the second can join only the first.
    const values = energy.over(raster);
    const [from, to] = [deepest, well].map(({ at }) => cellAt(raster, at));
    const floor = deepest.energy - CEILING * kT;
    const { pits } = flood(raster, values.with(to, floor).with(from, floor - kT));
    return pits.find(({ cell }) => cell === to)?.saddle ?? values[to];
  };
  const lines = others.map((well) => ({ well, straight: crest(energy, deepest.at, well.at) }));
  // In a level ring, distance alone parts two minima.
  for (const saddleOf of [flooded, () => Infinity]) {
    for (const least of [BARRIER * kT, LOW_BARRIER * kT]) {
      for (const { well, straight } of lines.filter((line) => line.straight - line.well.energy > least)) {
        // The straight line is one way across, and a raster may miss the floor of a narrow valley.
        const saddle = Math.min(straight, saddleOf(well));
        const barrier = saddle - well.energy;
        // The straight line's crest does not hang on a raster, so it sets the depth unless that comes near the saddle.
        const depth = Math.min(DEPTH * kT, (straight - well.energy) / 2);
        if (barrier > least)
          return { wells: [deepest, well], saddle, depth: depth <= 0.75 * barrier ? depth : barrier / 2 };
      }
    }
  }
  return undefined;
}

/** Grows a box from the known minima until it holds all that lies below a ceiling. */
function boxBelow({ energy, wells }: Exploration, ceiling: number): Box {
  const known = boundingBox(wells.filter((well, i) => i < 2 || well.energy < ceiling).map(({ at }) => at));
  let box = pad(known, Math.max(span(known.x), span(known.y)) / 4);
  for (let round = 0; round < 10; round++) {
    const raster = rasterOn(energy.space, box, 48);
    const low = boundingBox([wells[0].at, ...extremes(raster, cellsUpTo(energy.over(raster), ceiling))]);
    const [hx, hy] = cellSize(raster);
    const wide = !raster.wraps?.[0] && (low.x[0] < box.x[0] + hx || low.x[1] > box.x[1] - hx);
    const tall =
      raster.ny > 1 && !raster.wraps?.[1] && (low.y[0] < box.y[0] + hy || low.y[1] > box.y[1] - hy);
    if (!wide && !tall) return pad(low, hx, hy);
    box = pad(box, wide ? span(box.x) / 3 : 0, tall ? span(box.y) / 3 : 0);
  }
  return box;
}

/** A Gaussian mean over some cells, along x and then y. Walls stay, and take no part. */
function blur(raster: Raster, values: Float64Array, width: number): Float64Array {
  const reach = Math.ceil(3 * width);
  const weights = Float64Array.from({ length: reach + 1 }, (_, k) => Math.exp(-0.5 * (k / width) ** 2));
  const along = (field: Float64Array, stride: number): Float64Array =>
    field.map((value, cell) => {
      if (value === Infinity) return value;
      const place = Math.floor(cell / stride) % CELLS;
      let [sum, total] = [0, 0];
      for (let k = -reach; k <= reach; k++) {
        const to = raster.wraps?.[Number(stride > 1)] ? (place + k + CELLS) % CELLS : place + k;
        const other = to >= 0 && to < CELLS ? field[cell + (to - place) * stride] : Infinity;
        if (other === Infinity) continue;
        sum += weights[Math.abs(k)] * other;
        total += weights[Math.abs(k)];
      }
      return sum / total;
    });
  return raster.ny > 1 ? along(along(values, 1), CELLS) : along(values, 1);
}

/** Pits that a wall cuts off are left out, since no smoothing removes them. */
const notable = (pits: readonly Pit[], values: Float64Array, kT: number): Pit[] =>
  pits.filter(
    ({ cell, persistence }) =>
      persistence > LEAST_PIT * kT &&
      persistence < Infinity &&
      values[cell] < values[pits[0].cell] + VISITED * kT,
  );

/** Blurs ever more widely, until few pits are left and their number stops falling. `width` is in cells. */
function afterSmoothing(raster: Raster, rough: Float64Array, kT: number): { pair?: WellPair; width: number } {
  for (let [width, before] = [1, Infinity]; ; width *= 1.4) {
    const values = blur(raster, rough, width);
    const { pits } = flood(raster, values);
    const count = notable(pits, values, kT).length;
    const isSettled = count === 0 || (count >= before && count < MANY_PITS);
    before = count;
    if (!isSettled && width <= CELLS / 16) continue;
    const parted = (least: number) => pits.slice(1).find(({ persistence }) => persistence > least * kT);
    const other = parted(BARRIER) ?? parted(LOW_SMOOTHED_BARRIER);
    if (!other) return { width };
    const wells = [pits[0], other].map(({ cell }) => ({
      at: cellCentre(raster, cell),
      energy: values[cell],
    }));
    const top = values.reduce((most, value) => (value < Infinity ? Math.max(most, value) : most), -Infinity);
    const [saddle, depth] = [Math.min(other.saddle, top), Math.min(DEPTH * kT, other.persistence / 2)];
    return { pair: { wells, saddle, depth, smoothed: { raster, values } }, width };
  }
}

/** Undefined if the landscape has only one well. */
export function dominantWells(exploration: Exploration): WellPair | undefined {
  const { energy, kT, wells } = exploration;
  const { table } = exploration.study.landscape;
  if (wells.length < (table ? 1 : 3)) return amongMinima(exploration, wells);
  const ceiling = wells[0].energy + CEILING * kT;
  const raster = rasterOn(energy.space, table ?? boxBelow(exploration, ceiling), CELLS);
  const values = energy.over(raster).map((value) => (value <= ceiling ? value : Infinity));
  const [{ pits }, size] = [flood(raster, values), cellSize(raster)];
  const bottomOf = ({ cell }: Pit) => descend(energy, cellCentre(raster, cell), Math.min(...size) / 2);
  // A raster shows a row of false pits along a narrow valley. A descent leaves those.
  const isTrue = (pit: Pit, _: number, all: Pit[]): boolean => {
    const bottom = all.length >= MANY_PITS && bottomOf(pit);
    return (
      !!bottom && separation(energy.space, bottom.at, cellCentre(raster, pit.cell)) < 2 * Math.max(...size)
    );
  };
  const ripples = notable(pits, values, kT).slice(0, 4 * MANY_PITS);
  if (ripples.filter(isTrue).length >= MANY_PITS) {
    const { pair, width } = afterSmoothing(raster, values, kT);
    const nodes = table ? Math.min(table.nx, table.ny > 1 ? table.ny : Infinity) : Infinity;
    // Otherwise the pits are all there is, as in an egg crate.
    if (pair || (width / CELLS) * nodes < NOISE_NODES) return pair;
  }
  // The known minima may all be ripples in one well, so those behind the highest barriers are added.
  const all = [...wells];
  const persistent = pits.filter(({ persistence }) => persistence > LOW_BARRIER * kT);
  for (const pit of persistent.sort((a, b) => b.persistence - a.persistence || 0).slice(0, 6))
    addMinimum(energy, kT, all, bottomOf(pit));
  return amongMinima(exploration, all);
}
