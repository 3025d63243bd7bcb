import { drift, type Equations } from "../dynamics/equations.ts";
import { PHASE } from "../dynamics/landscape.ts";
import { stateAtRest } from "../dynamics/view.ts";
import { InputError } from "../errors.ts";
import { evaluator } from "../expression/evaluate.ts";
import { describePoint, type Point, span } from "../geometry/box.ts";
import { tidy } from "../results/estimate.ts";
import { thinned } from "./start-points.ts";

/** Refuses formulas that do not repeat as the study says, or whose D is not positive. */

const MOST_POINTS = 300;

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
      if (Math.abs(jump) > 0.02 * energyScale + 1e-6 * Math.abs(start[1]))
        throw new InputError(
          `the potential is not periodic in ${names[d]}: it differs by ${tidy(jump)} between the box's two ends`,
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
  const { landscape, dimension } = equations;
  const clock = equations.names.indexOf(PHASE);
  const all = points.map((point, i) => {
    const state = stateAtRest(equations, point);
    return clock < 0 ? state : state.with(clock, (2.4 * i) % (2 * Math.PI));
  });
  const states = thinned(all, MOST_POINTS);
  requireSeamless(equations, states, names);
  if (clock >= 0) requireRepeating(equations, states, clock);
  const diffusion = evaluator([landscape.D], equations.names);
  const frozen = landscape.D.op === "const" ? undefined : all.find((state) => !(diffusion(state)[0] > 0));
  if (!frozen) return;
  throw new InputError(
    `is not positive at ${describePoint(frozen.slice(0, dimension))}, where the particle can go`,
    "Write a formula that stays above 0, or keep the particle away with a domain.",
    { key: "particle.D" },
  );
}
