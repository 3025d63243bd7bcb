// Problems with what nobody declared, what is small, and what is shaped awkwardly. Each gives nothing if rejected.
import { f } from "../landscapes.ts";
import { round } from "../random.ts";
import { solveAxis } from "../solvers/axis.ts";
import { searchTime, solveAnnulus } from "../solvers/radial.ts";
import { AXES } from "../write/frame.ts";

const PASSIVE = { model: "passive" };

/** A problem along X, with further dimensions held by springs. */
function alongX(kind, dimension, { potential, particle, period, force, ...texts }, places) {
  const springs = AXES.slice(1, dimension).map((axis) => `8*${axis}^2`);
  return {
    ...texts,
    kind: [`${particle.model} in ${dimension}D`, ...kind],
    dimension,
    potential: [potential, ...springs].join(" + "),
    force: force && [force],
    period,
    particle,
    solve: (tolerance) => solveAxis({ potential, force, period, particle, dimension, ...places }, tolerance),
  };
}

const swimmer = (r) => ({ model: "abp", v: r.uniform(1, 4), Dr: r.logUniform(2, 20) });
const within = (centre, half) => [round(centre) - half, round(centre) + half];
const quartic = (r, B) => f`${B}*(X^2 - 1)^2 + ${r.uniform(-0.1, 0.1) * B}*X`;

/** Wells at -2, 0 and 2. The one behind the reactant may be the deepest, and its barrier the highest. */
function sideWell(r) {
  const [B, half] = [r.uniform(4, 13), r.uniform(0.2, 0.4)];
  const [depth, bump] = [r.uniform(-3, 2), r.uniform(-2, 2)];
  const potential = f`${B / 2}*(1 - cos(pi*X)) + ${-depth}*exp(0 - 3*(X + 2)^2) + ${bump}*exp(0 - 5*(X + 1)^2) + ${B / 400}*X^6`;
  const [particle, dimension] = r.pick([
    [PASSIVE, 1],
    [PASSIVE, 2],
    [PASSIVE, 3],
    [swimmer(r), 1],
  ]);
  const texts = { reactant: `abs(X) <= ${half}`, target: `abs(X - 1.95) <= ${half}` };
  const places = {
    reactant: within(0, half),
    targets: [within(1.95, half)],
    ends: [-3.7, 3.7],
    isWhole: true,
  };
  return {
    ...alongX(["side well"], dimension, { potential, particle, ...texts }, places),
    mayBeEquations: true,
  };
}

function curvedWalls(r) {
  const ends = [r.uniform(0.3, 0.65), r.uniform(1.65, 1.9)];
  const [inner, outer] = [r.uniform(0.75, 1), r.uniform(1.35, 1.55)];
  const potential = r.chance(0.5) ? f`${r.uniform(1, 8)}*(X^2 - 0.5)^2*(X^2 - 2.5)^2` : undefined;
  const basins = [
    { text: `hypot(X, Y) <= ${inner}`, interval: [-Infinity, inner] },
    { text: `hypot(X, Y) >= ${outer}`, interval: [outer, Infinity] },
  ];
  const [R, T] = r.chance(0.5) ? basins.reverse() : basins;
  const particle = swimmer(r);
  return {
    kind: ["abp in 2D", "curved walls", !potential && "no potential"],
    dimension: 2,
    potential: potential?.replaceAll("X^2", "(X^2 + Y^2)"),
    domain: `${ends[0]} < hypot(X, Y) < ${ends[1]}`,
    reactant: R.text,
    target: T.text,
    particle,
    solve: (tolerance) =>
      solveAnnulus({ potential, particle, reactant: R.interval, targets: [T.interval], ends }, tolerance),
  };
}

/** A search for a slab, a disc or a ball in the middle of a box of the same shape. */
function smallTarget(r) {
  const dimension = r.pick([1, 1, 2, 2, 3]);
  const edge = r.logUniform(
    ...[
      [1e-4, 0.03],
      [1e-3, 0.05],
      [0.02, 0.1],
    ][dimension - 1],
  );
  const [start, wall] = [r.uniform(0.15, 0.9), r.uniform(1, 1.5)];
  const potential = r.chance(0.5) ? f`${r.uniform(-1, 3)}*X^2` : undefined;
  const axes = AXES.slice(0, dimension);
  const radius = dimension > 1 ? `hypot(${axes.join(", ")})` : "abs(X)";
  return {
    kind: [`passive in ${dimension}D`, `search for a target of ${edge}`],
    dimension,
    potential: potential?.replace("X^2", `(${axes.map((axis) => `${axis}^2`).join(" + ")})`),
    domain: `${radius} < ${wall}`,
    target: `${radius} < ${edge}`,
    start: axes.map((_, d) => (d ? 0 : start)),
    particle: PASSIVE,
    solve: () => searchTime({ potential, dimension, edge, start, wall }),
  };
}

function thinTarget(r) {
  const [centre, half] = [r.uniform(0.6, 1.1), r.logUniform(2e-3, 0.03)];
  const texts = { reactant: "X <= -0.7", target: `abs(X - ${centre}) <= ${half}` };
  const places = {
    reactant: [-Infinity, -0.7],
    targets: [within(centre, half)],
    ends: [-2.1, 2.1],
    isWhole: true,
  };
  const problem = { potential: quartic(r, r.uniform(2, 14)), particle: PASSIVE, ...texts };
  return { ...alongX([`target of ${half}`], 1, problem, places), mayBeEquations: true };
}

const HALF_LINES = [
  { reactant: "X <= -0.7", target: "X >= 0.7" },
  { reactant: [-Infinity, -0.7], targets: [[0.7, Infinity]] },
];

function massInPlane(r) {
  const B = r.uniform(2, 12);
  const particle = { ...PASSIVE, mass: round(1 / (8 * B * r.logUniform(0.5, 3) ** 2)) };
  return alongX(["mass"], 2, { potential: quartic(r, B), particle, ...HALF_LINES[0] }, HALF_LINES[1]);
}

function drivenAoup(r) {
  const B = r.uniform(2, 8);
  const tau = round(r.logUniform(0.3, 3) / (8 * B));
  const particle = { model: "aoup", v: round(Math.sqrt(r.uniform(0.2, 0.8) / tau)), tau };
  const [force, period] = [f`${r.uniform(0.5, 2)}*sin(P)`, round(r.logUniform(4, 60) / (8 * B))];
  const problem = { potential: quartic(r, B), particle, force, period, ...HALF_LINES[0] };
  return { ...alongX(["driven"], 1, problem, HALF_LINES[1]), mayBeEquations: true };
}

/** A ring of length 4, whose seam runs through a basin that is written as a plain interval. */
function seam(r) {
  const [B, half] = [r.uniform(2, 14), r.uniform(0.2, 0.45)];
  const potential = f`${B / 2}*cos(pi*X) + ${r.uniform(0, 0.15) * B}*cos(0.5*pi*X + ${r.uniform(0, 6.28)})`;
  const cut = r.uniform(-0.8, 0.8) * half;
  const from = round(r.chance(0.5) ? cut - 1 : cut - 3);
  const written = (centre) =>
    r.chance(0.5) ? f`abs(X - ${centre}) <= ${half}` : `${centre - half} <= X <= ${centre + half}`;
  const texts = { reactant: written(-1), target: written(1), periodic: { X: [from, from + 4] } };
  const reactant = within(-1, half);
  const places = { reactant, targets: [within(1, half)], ends: [reactant[0], reactant[0] + 4], ring: true };
  const particle = r.chance(0.5) ? PASSIVE : swimmer(r);
  return alongX(["seam"], particle.v ? 1 : r.pick([1, 2]), { potential, particle, ...texts }, places);
}

export const awkwardProblems = [
  sideWell,
  curvedWalls,
  smallTarget,
  massInPlane,
  drivenAoup,
  seam,
  sideWell,
  thinTarget,
];
