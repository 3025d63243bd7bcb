import { range } from "d3-array";
import type { Grid } from "../../committor/grid/grid.ts";
import { ofPosition, PHASE, timeAverage } from "../../dynamics/landscape.ts";
import { restingStates } from "../../dynamics/resting-state.ts";
import type { Side } from "../../dynamics/system.ts";
import { select } from "../../expression/graph.ts";
import { spacing } from "../../expression/interpolate.ts";
import { tabulator } from "../../expression/tabulate.ts";
import type { Random } from "../../kernel/random.ts";
import type { WellShare } from "../../results/notes.ts";
import type { Problem } from "../problem.ts";
import { wellsAround } from "./cores.ts";
import { byWell, type Relaxation } from "./relaxation.ts";

/** The states from which direct simulation starts, frame after frame. The nearer to the steady state, the better. */

const STARTS = 4096;

/** Draws in the order of the grid's sites, so that evenly spaced ones among them are stratified. */
export function startsFromGrid(problem: Problem, grid: Grid, side: Side, random: Random): Float32Array {
  const { origin, landscape, names } = problem.system;
  const { states, volume } = grid.mesh;
  const [allowed] = tabulator([select(landscape.domain, 1, 0)], landscape.position)(states);
  const atRest = restingStates(problem.system, problem.survey.basins[side].centre);
  const clock = names.indexOf(PHASE);
  const density = grid.lastIn(side, "core");
  const { node, site } = grid.lattice;
  const masses = new Float64Array(node.length);
  for (let n = 0; n < site.length; n++) masses[site[n]] = density[n] * volume[n] * allowed[n];
  const starts = new Float32Array(STARTS * origin.length);
  random
    .resample(masses, STARTS)
    .sort()
    .forEach((drawn, k) => {
      const state = atRest(random).map((value, d) => states[d]?.[node[drawn]] ?? value);
      // No noise ever fills the gaps between the phases of the nodes.
      if (clock >= 0) state[clock] += spacing(grid.lattice.axes[clock]) * (random.uniform() - 0.5);
      starts.set(problem.frameOf(state), k * origin.length);
    });
  return starts;
}

/**
 * For want of a grid: the walkers that have relaxed. Between wells that they do not mix in, Boltzmann's factors are the
 * only guess.
 */
export function startsFromWalkers(
  problem: Problem,
  side: Side,
  { states, unmixed }: Relaxation,
  random: Random,
): Float32Array {
  const { landscape, names } = problem.system;
  const own = states.filter((state) => state.side === side);
  const wells = wellsAround(problem, side);
  const energies = wells.map(ofPosition(timeAverage(landscape.energy), landscape));
  const groups = byWell(problem, own.length ? own : states, wells);
  const weights = groups.flatMap((group, i) =>
    group.map(() =>
      unmixed ? Math.exp((Math.min(...energies) - energies[i]) / landscape.energyScale) / group.length : 1,
    ),
  );
  const [all, clock] = [groups.flat(), names.indexOf(PHASE)];
  const starts = new Float32Array(all.length * names.length);
  for (const [k, drawn] of random.resample(weights, all.length).sort().entries()) {
    starts.set(all[drawn].state, k * names.length);
    if (clock >= 0) starts[k * names.length + clock] = random.uniform() - 0.5;
  }
  return starts;
}

/** The minima around which some states lie, each with its share of them, if that is 1% or more. */
export function wellsHolding(problem: Problem, side: Side, frames: Float32Array): WellShare[] {
  const [wells, { length: width }] = [wellsAround(problem, side), problem.system.state];
  const states = range(0, frames.length, width).map((at) => ({
    state: frames.subarray(at, at + width),
    side,
  }));
  return byWell(problem, states, wells)
    .map(({ length }, i) => ({ at: wells[i], share: length / states.length }))
    .filter(({ share }) => share >= 0.01);
}
