import { type Equations, probeStates } from "../../dynamics/equations.ts";
import { gradient, ofPosition, overPeriod, timeAverage } from "../../dynamics/landscape.ts";
import { evaluator } from "../../expression/evaluate.ts";
import { add, div, dot, type Expr, isConstant, lift, max, mul, norm, sub } from "../../expression/graph.ts";
import { tabulator } from "../../expression/tabulate.ts";
import type { Point } from "../../geometry/box.ts";
import { centreColumns, neighbourSteps, type Raster } from "../../geometry/raster.ts";
import { shortest } from "../../geometry/space.ts";

/** A rough least action for a particle to get from place to place: minus ln of its chance, at most. */

/** Cells wait their turn in this many buckets for each e-fold of the action. */
const BUCKETS = 400;

/** The greatest swimming speed near some points. */
export function swimmingSpeed(equations: Equations, near: readonly Point[]): number {
  const propulsion = evaluator(equations.propulsion ?? [], equations.names);
  const states = near.flatMap((point) => probeStates(equations).map((rest) => [...point, ...rest]));
  return Math.max(...states.map((state) => Math.hypot(...propulsion(state)) || 0));
}

export interface Swimming {
  readonly speed: number;
  readonly reorientationRate: number;
}

/**
 * The action per work done against the mean force. A swimmer climbs slopes below its speed for free, but no more easily
 * than a particle heated to its effective temperature, D + v^2 / (2 (k + reorientation rate)) in a trap k. Driving
 * helps by its amplitude.
 */
function actionPerWork(
  equations: Equations,
  force: readonly Expr[],
  anchors: readonly Point[],
  swimming: Swimming,
): Expr {
  const { landscape, coordinates, dimension, velocity } = equations;
  const { kT, energyScale } = landscape;
  const [energy, mu, mean] = [
    timeAverage(landscape.energy),
    timeAverage(landscape.mu),
    force.map(timeAverage),
  ];
  const fastest = swimmingSpeed(equations, anchors);
  const driving = overPeriod(norm(force.map((part, d) => sub(part, mean[d])))).reduce((a, b) => max(a, b));
  const isSteady = force.every((part) => overPeriod(part).length === 1);
  const climbedShare = (help: Expr): Expr => sub(1, div(isSteady ? help : add(help, driving), norm(mean)));
  const floor = Math.min(...anchors.map(ofPosition(energy, landscape)));
  const trap = div(mul(mul(0.5, mu), dot(mean, mean)), max(sub(energy, floor), energyScale));
  const heat = div(
    swimming.speed ** 2 / 2,
    mul(mu, add(energy.op === "const" ? 0 : trap, swimming.reorientationRate)),
  );
  // Without thermal noise or inertia, a swimmer of bounded speed stops where the force matches it.
  const isBounded =
    velocity.length === 0 && coordinates.slice(dimension).every(({ manifold }) => manifold !== "line");
  const thermal =
    kT > 0 || isBounded ? div(climbedShare(div(fastest, mu)), kT || 1e-6 * energyScale) : lift(0);
  // Where the slope is not a number, `max` gives its first argument.
  return fastest === 0 && isSteady
    ? lift(1 / energyScale)
    : max(max(0, thermal), div(climbedShare(lift(0)), add(kT, heat)));
}

/** The mean energy on a raster, and the action of a step from a cell to its neighbour. */
export interface Costs {
  readonly energy: Float64Array;
  readonly step: (from: number, to: number) => number;
}

export function costsOn(
  equations: Equations,
  anchors: readonly Point[],
  swimming: Swimming,
): (raster: Raster) => Costs {
  const { landscape } = equations;
  const { position, periods, flow, mu } = landscape;
  const other = landscape.force.map((part, d) => add(part, div(flow[d], mu)));
  const force = gradient(landscape.energy, landscape).map((slope, d) => sub(other[d], slope));
  const graphs = [timeAverage(landscape.energy), actionPerWork(equations, force, anchors, swimming)];
  const isGradient = other.every((part) => isConstant(part, 0));
  const tabulate = tabulator(
    isGradient ? graphs : [...graphs, norm(force.map(timeAverage)), ...other.map(timeAverage)],
    position,
  );
  return (raster) => {
    const [xs, ys] = centreColumns(raster);
    const [energy, perWork, strength, pushX, pushY] = tabulate([xs, ys]);
    const work = (a: number, b: number): number => {
      if (isGradient) return energy[b] - energy[a];
      const dx = shortest(xs[b] - xs[a], periods[0]);
      const dy = shortest(ys[b] - ys[a], periods[1]);
      const pushed = (dx * (pushX[a] + pushX[b]) + (pushY ? dy * (pushY[a] + pushY[b]) : 0)) / 2;
      // The geometric action, (|F| |dl| - F.dl) / 2, since a force that circulates could be climbed sideways for free.
      return (
        ((Math.sqrt(dx * dx + dy * dy) * (strength[a] + strength[b])) / 2 + energy[b] - energy[a] - pushed) /
        2
      );
    };
    return { energy, step: (a, b) => (Math.max(0, work(a, b)) * (perWork[a] + perWork[b])) / 2 };
  };
}

/** The least action from one cell to all others, by Dijkstra's method with buckets for a heap. `ends` are entered, but not left. */
export function actionFrom(
  raster: Raster,
  start: number,
  { energy, step }: Costs,
  ends: Uint8Array,
): Float64Array {
  const action = new Float64Array(energy.length).fill(Infinity);
  const [stepsFrom, settled] = [neighbourSteps(raster), new Uint8Array(energy.length)];
  const buckets = new Array<number[] | undefined>(10 * BUCKETS + 1);
  const settle = (cell: number): void => {
    const steps = stepsFrom(cell);
    settled[cell] = 1;
    for (let k = 0; k < steps.length; k++) {
      const other = cell + steps[k];
      if (settled[other]) continue;
      // What lies in a cell that is not left does not matter.
      const total = action[cell] + (ends[other] ? step(cell, other) || 0 : step(cell, other));
      if (!(total < action[other])) continue;
      action[other] = total;
      const turn = (BUCKETS * Math.min(10, Math.log(1 + total))) | 0;
      buckets[turn] ??= [];
      if (!ends[other]) buckets[turn].push(other);
    }
  };
  action[start] = 0;
  settle(start);
  buckets.forEach((cells = []) => {
    for (let k = 0; k < cells.length; k++) if (!settled[cells[k]]) settle(cells[k]);
  });
  return action;
}
