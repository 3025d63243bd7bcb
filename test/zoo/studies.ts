// The zoo: seeded random studies with exact answers in the limit dt -> 0. A problem is drawn and solved in units
// where D = mu = kT = 1, and then written in other units and axes. No draw is rejected for its answer; each ground
// of rejection is a comment that begins "Rejected".
import { lineProblem } from "./draw-line.ts";
import { planeProblem } from "./draw-plane.ts";
import { createRandom, round } from "./random.ts";
import { inTimeUnit } from "./refine.ts";

/** A study, a line on its `kind`, and `solve`, which gives { rate, flux, time }, each as [value, error]. */
export function drawStudy(seed, index) {
  const r = createRandom(seed, index);
  const units = drawUnits(r);
  const angle = r.chance(0.5) ? r.uniform(0.05, 6.23) : 0;
  const origin = [0, 0];
  if (r.chance(0.4)) for (const i of [0, 1]) origin[i] = r.pick([-1, 1]) * r.logUniform(0.3, 30);
  const attempt = r.chance(0.25) ? planeProblem(r) : lineProblem(r);
  let problem = attempt();
  while (!problem) problem = attempt();

  const { length, time, energy } = units;
  const place = placement(length, angle, origin);
  const potential = place(problem.potential);
  const D = length ** 2 / time;
  const scales = { v: length / time, tau: time, Dr: 1 / time, omega: 1 / time, tumble_rate: 1 / time };
  const { model, ...numbers } = problem.particle;
  const particle = { model, D: toDigits(D), mu: toDigits(D / energy) };
  for (const [key, value] of Object.entries(numbers)) particle[key] = toDigits(value * scales[key]);
  const landscape = {
    potential: energy === 1 ? potential : `${energy}*(${potential})`,
    reactant: place(problem.reactant),
    target: place(problem.target),
  };
  return {
    kind: [problem.kind, angle && "rotated", origin[0] && "shifted", units.name].filter(Boolean).join(", "),
    study: { landscape, particle },
    solve: (tolerance) => inTimeUnit(problem.solve(tolerance), time),
  };
}

/** Drops the noise of floating point, and nothing that could show in an answer. */
export const toDigits = (value) => Number(value.toPrecision(10));

export function drawUnits(r) {
  if (r.chance(0.15)) {
    // A colloid or a protein in water, near room temperature.
    const length = r.logUniform(1e-8, 1e-5);
    const time = round(length ** 2 / r.logUniform(1e-14, 1e-10));
    return { name: "SI", length, time, energy: r.uniform(3.8e-21, 4.4e-21) };
  }
  if (r.chance(0.3)) return { length: 1, time: r.pick([1, 10]), energy: r.pick([1, 0.1]) };
  return { length: r.logUniform(0.03, 30), time: r.logUniform(0.01, 1000), energy: r.logUniform(0.01, 100) };
}

/** Rewrites a formula of X and Y in the study's x and y. */
function placement(length, angle, origin) {
  const [x, y] = ["x", "y"].map((name, i) =>
    origin[i] ? `(${name} ${origin[i] < 0 ? "+" : "-"} ${round(Math.abs(origin[i]) * length)})` : name,
  );
  const along = (name, turn) => {
    if (!angle) return length === 1 ? name : `(${name}/${length})`;
    const [c, s] = [Math.cos(turn), Math.sin(turn)].map((component) => toDigits(component / length));
    return `(${c}*${x} ${s < 0 ? "-" : "+"} ${Math.abs(s)}*${y})`;
  };
  return (formula) => formula.replaceAll("X", along(x, angle)).replaceAll("Y", along(y, angle + Math.PI / 2));
}
