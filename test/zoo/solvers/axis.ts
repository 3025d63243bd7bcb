// Motion along one axis or radius, with any internal state, in units where kT = 1 and D is about 1, or 0.
import { compile } from "../landscapes.ts";
import { U_MAX, wall } from "../line.ts";
import { extrapolate, gradedNodes, subdivide, support, thermalDensity } from "../refine.ts";
import { inertial } from "./inertial.ts";
import { overdamped } from "./overdamped.ts";
import { driven, smoothHeading, smoothVelocity, swimming } from "./states.ts";
import { breaksOf, MAX_WORK, solveStrip } from "./strip.ts";

/** Without diffusion along x, an upwind cell this thin lies beside each edge, so that nothing acts against the flow. */
const SLIVER = 1e-6;
const PHASES = [0, 1, 2, 3, 4, 5, 6, 7].map((k) => (k * Math.PI) / 4);

/**
 * `potential`, `force`, `flow`, `area` and the particle's `D` are formulas of X and the phase P. `ends` are hard
 * walls, or the ends of a `ring`, or absent where the potential confines. The basins are as for `solveStrip`.
 */
export function solveAxis(problem, tolerance = 1e-3) {
  const { potential = 0, force = 0, flow = 0, area = 1, particle, dimension = 1, period } = problem;
  const { model, v = 0, D = 1, mass } = particle;
  const fields = Object.fromEntries(
    Object.entries({ U: potential, force, flow, area, D }).map(([name, formula]) => [name, compile(formula)]),
  );
  const { edges, breaks, density, steepest, relief } = layOut(problem, fields);
  let xs = gradedNodes(breaks, density, 2);

  const cells = D === 0 ? 8 : Math.round(Math.min(10, 5 + (2 * v) / steepest));
  // Without noise the aoup's nodes must be closer, and need not reach as far at the rates that are drawn.
  let us = subdivide([-1, 0, 1], D === 0 ? 16 : 10 + cells).map((share) => share * (D === 0 ? 5 : U_MAX));
  // The fastest that matters: a free fall from the barrier, or else the drift on top of the thermal speed.
  const top =
    mass && Math.min(Math.sqrt(2 * relief + 18), 4.5 + 2 * steepest * Math.sqrt(mass)) + v * Math.sqrt(mass);
  const slivers = (x) => (edges.includes(x) || x === breaks.at(-1) ? [x - SLIVER, x, x + SLIVER] : x);
  const nodesAt = (level) =>
    subdivide(xs, level)
      .flatMap((x) => (D === 0 || mass ? slivers(x) : x))
      .filter((x) => xs[0] <= x && x <= xs.at(-1));
  const solveAt = (level) => {
    let states =
      model === "abp" && (period || mass)
        ? smoothHeading(particle, 3 + level)
        : swimming(particle, dimension, cells * level, subdivide(us, level));
    if (period && model === "aoup") states = smoothVelocity(particle, 8);
    if (period)
      states = driven(states, period, model === "abp" || model === "aoup" ? 9 + 2 * level : 11 + 6 * level);
    // Without diffusion along x the scheme is central, but for a trace that damps wiggles and falls as level^-2.
    const downwind = (x0, x1) => (x1 - x0 < 2 * SLIVER ? 0 : 0.5 - 0.1 / level);
    const scheme = mass
      ? inertial({ ...fields, downwind }, states, mass, top, 2 * Math.ceil(top * (v ? 1.2 : 1.5)) * level)
      : overdamped({ ...fields, downwind }, states);
    return solveStrip(nodesAt(level), scheme, problem);
  };

  // The bounds are generous; a coarse solution shows which nodes matter, unless wells lie outside the basins.
  const { marginals } = solveAt(1);
  if (!problem.ring && !problem.isWhole) {
    const kept = [...support(nodesAt(1), marginals(0)), ...edges];
    xs = xs.filter((x) => Math.min(...kept) <= x && x <= Math.max(...kept));
  }
  if (model === "aoup" && !period) us = support(us, marginals(1));
  return extrapolate(solveAt, tolerance, MAX_WORK);
}

/** Where the grid ends and has nodes, and how many cells per length it needs. */
function layOut({ reactant, targets, start, ends = [], ring, particle, dimension = 1, period }, fields) {
  const { U, force, flow, area, D } = fields;
  const { model, v = 0, Dr = 0, mass } = particle;
  const edges = breaksOf({ reactant, targets, start });
  const phases = period ? PHASES : [0];
  const mobility = (x, phase) => D(x, 0, phase) || 1;
  // Near x, what a passive particle feels at a phase.
  const felt = (x, phase) => (s) =>
    U(s, 0, phase) - s * (force(x, 0, phase) + flow(x, 0, phase) / mobility(x, phase));
  const thermal = (x, speed) =>
    Math.max(...phases.map((phase) => thermalDensity(felt(x, phase), x, speed / mobility(x, phase))));

  const outermost = (edge, side) => {
    if (start !== undefined && targets.some((target) => target.includes(edge))) return edge;
    // The margin is for a D that varies and for the line's aoup.
    const reach = { ...particle, v: 2 * v };
    return side * Math.max(...phases.map((phase) => side * wall(felt(edge, phase), edge, side, reach)));
  };
  const [from, to] = [ends[0] ?? outermost(edges[0], -1), ends[1] ?? outermost(edges.at(-1), 1)];
  const inner = gradedNodes([edges[0], ring ? to : edges.at(-1)], () => 1, 50);
  const energies = inner.map((x) => U(x, 0, 0));

  const twoSpeeds = model === "rtp" && dimension === 1;
  const density = (x) => {
    const depth = ring ? 0 : Math.max(edges[0] - x, x - edges.at(-1), 0);
    const nearest = Math.min(
      ...[...edges, ...ends].filter(Number.isFinite).map((edge) => Math.abs(x - edge)),
    );
    // Near the centre of a radial problem, cells shrink with the radius.
    const narrowing = Math.abs(Math.log(area(x + 0.05) / area(x + 0.06))) * 200;
    const usual = Math.hypot(thermal(x, v) / Math.min(1 + depth ** 2, 5), 4, narrowing);
    if (particle.D === 0) return twoSpeeds ? 300 : Math.hypot(45, (6 * Dr) / v);
    // With mass there is a layer at each edge, as thick as the distance over which the velocity is forgotten.
    if (mass) return Math.hypot(usual, 1 / (nearest + 0.3 * Math.sqrt(mass))) * (depth && !v ? 0.7 : 1.5);
    return Math.hypot(usual, 1 / (nearest + 0.1));
  };
  return {
    edges,
    breaks: [...new Set([from, ...edges, to])],
    density,
    steepest: Math.max(1, ...inner.map((x) => thermal(x, 0))),
    relief: Math.max(...energies) - Math.min(...energies),
  };
}
