import { diffuse, unitVector } from "../../dynamics/equations.ts";
import type { System } from "../../dynamics/system.ts";
import { derivative } from "../../expression/derivative.ts";
import { evaluator } from "../../expression/evaluate.ts";
import { add, type Expr, mul, sub, sum, variable } from "../../expression/graph.ts";
import { type Field, nodeAt, placeOn, spacing } from "../../expression/interpolate.ts";
import { tabulator } from "../../expression/tabulate.ts";
import { routines } from "../../kernel/routines/routines.ts";
import { LATTICE, type Lattice } from "./lattice.ts";

/** Values on a lattice's nodes, as fields that kernels can read anywhere. */

/** Where a field is 0, in a basin, it is given this much less than its neighbours so that its log stays finite. */
const DROP = 1.5;

const routine = routines(`${LATTICE}
// The k-th neighbour in position; at the rim, the site itself.
function neighbour(lattice: Lattice, site: int, k: int): int {
  let stride = lattice.strides[k / 2];
  let { nodes } = lattice.axes[k / 2];
  let i = (site / stride) % nodes;
  return k % 2 ? site + (i < nodes - 1 ? stride : 0) : site - (i > 0 ? stride : 0);
}

// The mean over the neighbours that have a value, or NaN.
function meanAround(lattice: Lattice, logs: real[], site: int): real {
  let total = 0.0;
  let count = 0;
  for (k in 0..2 * lattice.dimension) {
    let value = logs[neighbour(lattice, site, k)];
    if (value != value) continue;
    total += value;
    count++;
  }
  return total / count;
}

function logsOnSites(lattice: Lattice, values: real[], drop: real): real[] {
  let { node } = lattice;
  let logs = new real[node.length];
  let seen = new int[node.length];
  for (site in 0..node.length) {
    seen[site] = node[site] >= 0 && values[node[site]] > 0;
    logs[site] = seen[site] ? log(values[node[site]]) : NaN;
  }
  let queue = new int[node.length];
  let count = 0;
  for (site in 0..node.length) {
    if (seen[site] || !(meanAround(lattice, logs, site) > -Infinity)) continue;
    seen[site] = 1;
    queue[count] = site;
    count++;
  }
  // Ring by ring, each from those before it.
  let filled = new real[node.length];
  let begin = 0;
  while (begin < count) {
    let end = count;
    for (q in begin..end)
      filled[q] = meanAround(lattice, logs, queue[q]) - (begin == 0 && node[queue[q]] >= 0 ? drop : 0);
    for (q in begin..end) {
      logs[queue[q]] = filled[q];
      for (k in 0..2 * lattice.dimension) {
        let other = neighbour(lattice, queue[q], k);
        if (seen[other]) continue;
        seen[other] = 1;
        queue[count] = other;
        count++;
      }
    }
    begin = end;
  }
  for (site in 0..node.length) if (!seen[site]) logs[site] = 0;
  return logs;
}

// Linearly in the logs, at places that are given in nodes along each axis.
function interpolateLogs(lattice: Lattice, values: real[], drop: real, places: real[][]): real[] {
  let { axes, strides } = lattice;
  let logs = logsOnSites(lattice, values, drop);
  let found = new real[places[0].length];
  // The corners of a cell, with the last axis running slowest.
  let offsets = new int[16];
  let corner = new real[16];
  let corners = 1;
  for (d in 0..axes.length) {
    for (k in 0..corners) offsets[corners + k] = offsets[k] + strides[d];
    corners *= 2;
  }
  let within = new real[axes.length];
  for (n in 0..found.length) {
    let site = 0;
    for (d in 0..axes.length) {
      let cell = int(places[d][n]);
      cell -= cell == axes[d].nodes - 1;
      site += cell * strides[d];
      within[d] = places[d][n] - cell;
    }
    for (k in 0..corners) corner[k] = logs[site + offsets[k]];
    let left = corners;
    for (d in 0..axes.length) {
      left /= 2;
      for (k in 0..left) corner[k] = corner[2 * k] + within[d] * (corner[2 * k + 1] - corner[2 * k]);
    }
    found[n] = exp(corner[0]);
  }
  return found;
}`);

const logsOnSites =
  routine<(lattice: Lattice, values: Float64Array, drop: number) => Float64Array>("logsOnSites");
const interpolateLogs =
  routine<(lattice: Lattice, values: Float64Array, drop: number, places: Float64Array[]) => Float64Array>(
    "interpolateLogs",
  );

/** Puts the logs of node values on the sites, and carries them on into basins and beyond the reach. */
export const logField = (lattice: Lattice, values: Float64Array, drop = DROP): Field => ({
  axes: lattice.axes,
  values: new Float32Array(logsOnSites(lattice, values, drop)),
});

/** Gives a lattice's node values at other states, which are given by coordinate, by way of their `logField`. */
export function interpolator(
  lattice: Lattice,
  states: readonly Float64Array[],
): (values: Float64Array) => Float64Array {
  const names = lattice.axes.map((_, d) => `axis ${d}`);
  const places = tabulator(
    lattice.axes.map((axis, d) => placeOn(axis, variable(names[d]))),
    names,
  )(states);
  return (values) => interpolateLogs(lattice, values, DROP, places);
}

/**
 * By coordinate: the time-reversed drift, -(even + odd) + 2 div(D rho) / rho, less the `odd` rule's, even - odd.
 * It is in steps of the grid per dt, and 0 off the grid.
 */
export function reversalCorrection(system: System, lattice: Lattice, { values: logDensity }: Field): Field[] {
  const { axes, strides, node } = lattice;
  const slopes = axes.map((_, d) => `slope ${d}`);
  const pull = diffuse(system, slopes.map(variable));
  const divergence = (d: number): Expr =>
    sum(diffuse(system, unitVector(d, axes.length)).map((part, j) => derivative(part, system.names[j])));
  const evaluate = evaluator(
    axes.map((axis, d) =>
      mul((2 * system.dt) / spacing(axis), sub(add(pull[d], divergence(d)), system.coordinates[d].even)),
    ),
    [...slopes, ...system.names],
  );
  const correction = axes.map(() => ({ axes, values: new Float32Array(node.length) }));
  const inputs = new Float64Array(axes.length + system.coordinates.length);
  for (let site = 0; site < node.length; site++) {
    let surrounded = node[site] >= 0;
    for (let d = 0; surrounded && d < axes.length; d++) {
      const { nodes, periodic } = axes[d];
      const i = Math.floor(site / strides[d]) % nodes;
      const below = site + (i > 0 ? -1 : periodic ? nodes - 2 : 0) * strides[d];
      const above = site + (i < nodes - 1 ? 1 : periodic ? 2 - nodes : 0) * strides[d];
      surrounded = below !== site && above !== site && node[below] >= 0 && node[above] >= 0;
      inputs[d] = (logDensity[above] - logDensity[below]) / (nodeAt(axes[d], i + 1) - nodeAt(axes[d], i - 1));
      inputs[axes.length + d] = nodeAt(axes[d], i);
    }
    if (!surrounded) continue;
    const shift = evaluate(inputs);
    for (let d = 0; d < axes.length; d++) correction[d].values[site] = shift[d] || 0;
  }
  return correction;
}
