// Writes a problem as Itô equations, in other variables. It must have no walls, tumbles or sphere.
import { f } from "../landscapes.ts";
import { toDigits } from "../studies.ts";
import { derivative } from "./derivative.ts";
import { AXES, boxIn, drawFrame, positionIn, substitute, times, turn, withoutGaps } from "./frame.ts";

const total = (...terms) =>
  terms
    .filter((term) => term && term !== "0")
    .map((term) => `(${term})`)
    .join(" + ") || "0";

/** The `drifts` of X, Y and Z, their common `diffusion`, and the other variables, each named by a capital. */
function equationsOf({ dimension, potential = "0", force, flow, particle }) {
  const { model, v, tau, Dr, omega = 0, mass, D = 1 } = particle;
  const axes = AXES.slice(0, dimension);
  const others = {};
  let swimming = [];
  if (model === "abp") {
    others.H = { name: "theta", drift: `${omega}`, diffusion: `${Dr}`, range: "angle" };
    swimming = [`${v}*cos(H)`, `${v}*sin(H)`];
  }
  if (model === "aoup") {
    swimming = ["A", "B"].slice(0, dimension).map((symbol, i) => {
      others[symbol] = {
        name: `u${i + 1}`,
        drift: `-${symbol}/${tau}`,
        diffusion: `${toDigits(1 / (dimension * tau))}`,
      };
      return `${v}*${symbol}`;
    });
  }
  const carried = (i) => total(swimming[i], flow?.[i]);
  const forces = axes.map((axis, i) => total(force?.[i], times(-1, derivative(potential, axis))));
  if (mass) {
    const drift = `((${carried(0)} - V)/(${D}) + ${forces[0]})/${mass}`;
    others.V = { name: "p", drift, diffusion: `${toDigits(mass ** -2)}/(${D})` };
    return { drifts: ["V"], diffusion: "0", others };
  }
  const pull = (i) => (typeof D === "string" ? `(${D})*(${forces[i]})` : forces[i]);
  return {
    drifts: axes.map((axis, i) => total(carried(i), pull(i), derivative(D, axis))),
    diffusion: `${D}`,
    others,
  };
}

/** With X = g(w), Itô's formula gives dw = (drift / g' - diffusion g'' / g'^3) dt + sqrt(2 diffusion) / g' dW. */
function warp(g, drift, diffusion) {
  const slope = derivative(g, "X");
  const [b, D] = [drift, diffusion].map((formula) => substitute(formula, { X: g }));
  if (D === "0") return [`(${b})/(${slope})`, D];
  return [`(${b})/(${slope}) - (${D})*(${derivative(slope, "X")})/(${slope})^3`, `(${D})/(${slope})^2`];
}

export function asEquations(r, problem, { length, time }) {
  const { dimension, periodic = {}, follower } = problem;
  const { drifts, diffusion, others } = equationsOf(problem);
  const names = r
    .pick([
      ["x", "y", "z"],
      ["a", "b", "c"],
      ["q1", "q2", "q3"],
    ])
    .slice(0, dimension);
  const uneven = r.chance(0.4);
  const unit = (usual) => (uneven ? r.logUniform(1e-5, 1e5) : usual);
  const lengths = names.map(() => unit(length));
  // A variable that follows X and acts on nothing.
  if (follower)
    others.W = {
      name: "lag",
      drift: f`${r.logUniform(5, 50)}*(sin(pi*X/2) - W)`,
      diffusion: r.pick(["0", "1"]),
    };
  const clock = problem.period && r.chance(0.5);
  if (clock)
    others.P = {
      name: "phase",
      drift: `${toDigits((2 * Math.PI) / problem.period)}`,
      diffusion: "0",
      range: "angle",
    };
  const period = problem.period && !clock ? toDigits(problem.period * time) : undefined;

  // Only variables with equal diffusion can be mixed and keep independent noises.
  const ripple = f`X + ${r.uniform(0.05, 0.2)}*sin(pi*X + ${r.uniform(0, 6.28)})`;
  const g = r.chance(0.4) && (periodic.X || r.chance(0.5) ? ripple : f`${r.uniform(0.3, 1)}*sinh(X)`);
  const frame = drawFrame(r, problem, !g);
  const angle = periodic.X && r.chance(0.5);
  if (angle) [lengths[0], frame.origin[0]] = [Math.PI / 2, -periodic.X[0] - 2];
  const bend = (formula) => (g ? substitute(formula, { X: g }) : formula);
  const [along, across] = [drifts.map(bend), drifts.map(() => bend(diffusion))];
  if (g) [along[0], across[0]] = warp(g, drifts[0], diffusion);

  const variables = turn(frame, along).map((drift, j) => ({
    name: names[j],
    drift,
    diffusion: across[j],
    scale: lengths[j],
    range: angle && j === 0 ? "angle" : undefined,
  }));
  const symbols = { ...positionIn(frame, names, lengths), P: `2*pi*t/${period}` };
  for (const [symbol, { name, drift, diffusion, range }] of Object.entries(others)) {
    const scale = range ? 1 : unit(symbol === "V" ? length / time : 1);
    symbols[symbol] = times(1 / scale, name);
    variables.push({ name, drift: bend(drift), diffusion: bend(diffusion), scale, range });
  }
  const place = (formula, factor) => times(factor, substitute(formula, symbols));
  const equations = variables.map(({ name, drift, diffusion, scale, range }) => [
    name,
    withoutGaps({
      drift: place(drift, scale / time),
      diffusion: diffusion === "0" ? undefined : place(diffusion, scale ** 2 / time),
      range,
    }),
  ]);
  const landscape = withoutGaps({
    periodic: boxIn(frame, withoutGaps({ ...periodic, ...(angle && { X: undefined }) }), names, lengths),
    period,
    reactant: place(bend(problem.reactant), 1),
    target: place(bend(problem.target), 1),
  });
  return {
    kind: [
      `equations (${variables.length})`,
      g && "nonlinear",
      angle && "angle",
      clock && "phase as a variable",
      uneven && "uneven units",
      ...frame.kind,
    ],
    study: { landscape, equations: Object.fromEntries(equations) },
  };
}
