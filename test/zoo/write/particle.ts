// Writes a problem as a study of a particle, in other units and axes.
import { toDigits } from "../studies.ts";
import { boxIn, drawFrame, positionIn, substitute, times, turn, withoutGaps } from "./frame.ts";

export function asParticle(r, problem, { length, time, energy }) {
  const { dimension, potential, force, flow, domain, periodic = {}, reactant, target } = problem;
  const frame = drawFrame(r, problem);
  const names = ["x", "y", "z"].slice(0, dimension);
  const lengths = names.map(() => length);
  const period = problem.period && toDigits(problem.period * time);
  const symbols = { ...positionIn(frame, names, lengths), P: `2*pi*t/${period}` };
  const place = (formula) => formula && substitute(formula, symbols);
  const landscape = withoutGaps({
    potential: potential && times(energy, place(potential)),
    force: force && turn(frame, force, energy / length).map(place),
    flow: flow && turn(frame, flow, length / time).map(place),
    domain: place(domain),
    periodic: boxIn(frame, periodic, names, lengths),
    period,
    reactant: place(reactant),
    target: place(target),
  });

  const { model, D = 1, ...numbers } = problem.particle;
  const diffusion = length ** 2 / time;
  const particle =
    typeof D === "string"
      ? { model, D: times(diffusion, place(D)), kT: energy }
      : { model, D: toDigits(D * diffusion), mu: toDigits(diffusion / energy) };
  const scales = { v: length / time, tau: time, mass: energy * (time / length) ** 2 };
  // The other numbers are rates of turning.
  for (const [key, value] of Object.entries(numbers))
    particle[key] = toDigits(value * (scales[key] ?? 1 / time));
  const start = problem.start?.map((_, j) =>
    toDigits(length * frame.rows.reduce((sum, row, i) => sum + row[j] * problem.start[i], frame.origin[j])),
  );
  return { kind: frame.kind, study: { landscape, particle, ...(start && { search: { start } }) } };
}
