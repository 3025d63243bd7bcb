import { drift, type Equations } from "../dynamics/equations.ts";
import { gradient, type Landscape, PHASE, timeAverage } from "../dynamics/landscape.ts";
import { stateAtRest } from "../dynamics/view.ts";
import { InputError } from "../errors.ts";
import { evaluator } from "../expression/evaluate.ts";
import { list } from "../expression/graph.ts";
import { describePoint, type Point, span } from "../geometry/box.ts";
import { cellCentre } from "../geometry/raster.ts";
import { between } from "../geometry/space.ts";
import { toDigits } from "../results/estimate.ts";
import type { Reach } from "./raster/reach.ts";
import { thinned } from "./start-points.ts";

/** Refuses formulas that do not repeat as the study says, or whose energy jumps. */

const [MOST_POINTS, BISECTIONS] = [300, 30];
/** In kT. */
const LEAST_JUMP = 0.02;

function requireSeamless(
  { landscape, names: all }: Equations,
  states: readonly Point[],
  names: readonly string[],
): void {
  const { energy, D, domain, energyScale, periods, key } = landscape;
  const field = evaluator([domain, energy, D], all);
  for (const [d, period] of periods.entries()) {
    if (!period) continue;
    const ends = states.map((state) =>
      [1e-9, 1 - 1e-9].map((share) => [...field(state.with(d, period[0] + share * span(period)))]),
    );
    if (ends.filter(([start, end]) => start[0] !== end[0]).length > ends.length / 200)
      throw new InputError(
        `the walls are not periodic in ${names[d]}: they differ between the box's two ends`,
        "Make the box a whole number of their periods long, and shift it so that no wall ends on its edge.",
        { key: "landscape.domain" },
      );
    for (const [start, end] of ends.filter(([[within]]) => within)) {
      const jump = end[1] - start[1];
      if (Math.abs(jump) > LEAST_JUMP * energyScale + 1e-6 * Math.abs(start[1]))
        throw new InputError(
          `the potential is not periodic in ${names[d]}: it differs by ${toDigits(jump)} between the box's two ends`,
          'Make the box a whole number of periods long. A steady tilt belongs in force, as in force = ["0.3"].',
          { key },
        );
      if (Math.abs(end[2] / start[2] - 1) > 0.01)
        throw new InputError(
          `is not periodic in ${names[d]}`,
          "Make the box a whole number of its periods long.",
          { key: "particle.D" },
        );
    }
  }
}

function requireRepeating(equations: Equations, states: readonly Point[], clock: number): void {
  const motion = evaluator(
    [...drift(equations), ...equations.coordinates.map(({ diffusion }) => diffusion)],
    equations.names,
  );
  for (const state of states) {
    const [now, later, ...others] = [0, 2 * Math.PI, 1, 2].map((turn) => [
      ...motion(state.with(clock, state[clock] + turn)),
    ]);
    const allowed = (value: number, i: number): number =>
      1e-9 * Math.abs(value) + 0.01 * Math.max(...others.map((other) => Math.abs(other[i] - value)));
    if (now.some((value, i) => Math.abs(later[i] - value) > allowed(value, i)))
      throw new InputError(
        "the formulas do not repeat after this time",
        'Give the period with which they depend on t: for cos(omega*t), period = "2*pi/omega".',
        { key: "landscape.period" },
      );
  }
}

/** The formulas are tried at some positions, whose coordinates the study calls `names`. */
export function checkFormulas(
  equations: Equations,
  points: readonly Point[],
  names: readonly string[],
): void {
  const { landscape } = equations;
  const clock = equations.names.indexOf(PHASE);
  if (clock < 0 && !landscape.periods.some(Boolean)) return;
  const all = points.map((point, i) => {
    const state = stateAtRest(equations, point);
    return clock < 0 ? state : state.with(clock, (2.4 * i) % (2 * Math.PI));
  });
  const states = thinned(all, MOST_POINTS);
  requireSeamless(equations, states, names);
  if (clock >= 0) requireRepeating(equations, states, clock);
}

/** A particle feels only the gradient, so it would walk through a jump in the energy as if it were not there. */
export function requireContinuous(landscape: Landscape, { raster, quasiPotential }: Reach): void {
  const [energy, { energyScale: kT, key, position }] = [timeAverage(landscape.energy), landscape];
  if (!list([energy]).lines.some(({ node }) => node.op === "select" || node.op === "atan2")) return;
  const evaluate = evaluator([energy, ...gradient(energy, landscape)], position);
  /** The change of energy that the force does not account for. */
  const segment = (a: Point, b: Point) => {
    const [from, to] = [evaluate(a).slice(), evaluate(b)];
    const work = a.reduce((total, value, d) => total + ((from[d + 1] + to[d + 1]) * (b[d] - value)) / 2, 0);
    return { a, b, jump: Math.abs(to[0] - from[0] - work) / kT };
  };
  const suspects: ReturnType<typeof segment>[] = [];
  for (let cell = 0; cell < quasiPotential.length; cell++) {
    for (const other of (cell + 1) % raster.nx ? [cell + 1, cell + raster.nx] : [cell + raster.nx]) {
      if (!(Math.min(quasiPotential[cell], quasiPotential[other]) <= 3)) continue;
      const suspect = segment(cellCentre(raster, cell), cellCentre(raster, other));
      if (suspect.jump > LEAST_JUMP && suspect.jump < Infinity) suspects.push(suspect);
    }
  }
  // A steep slope or a kink is explained on a closer look, and a jump is not.
  for (let suspect of suspects.sort((p, q) => q.jump - p.jump).slice(0, MOST_POINTS)) {
    for (let i = 0; i < BISECTIONS && suspect.jump > LEAST_JUMP / 4; i++) {
      const middle = between(landscape, suspect.a, suspect.b, 0.5);
      const [first, second] = [segment(suspect.a, middle), segment(middle, suspect.b)];
      suspect = first.jump > second.jump ? first : second;
    }
    if (!(suspect.jump > LEAST_JUMP)) continue;
    throw new InputError(
      `the energy jumps by ${suspect.jump.toPrecision(2)} kT at ${describePoint(suspect.a)}, and a jump exerts no force`,
      "Make the pieces meet, or round the step off, as in (1 + tanh(x / width)) / 2.",
      { key },
    );
  }
}
