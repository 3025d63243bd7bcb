// Problems with a radius: the mean time of a search by quadrature, and a swimmer in an annulus by finite volumes.
import { compile } from "../landscapes.ts";
import { extrapolate, gradedNodes, subdivide, thermalDensity } from "../refine.ts";
import { overdamped } from "./overdamped.ts";
import { breaksOf, MAX_WORK, solveStrip } from "./strip.ts";

const POINTS = 20_000;

/** T = int_edge^start dr exp(U) / area int_r^wall ds area exp(-U), on nodes that crowd toward the target's edge. */
export function searchTime({ potential = 0, dimension, edge, start, wall }) {
  const U = compile(potential);
  const weight = (x) => Math.abs(x) ** (dimension - 1) * Math.exp(-U(x));
  const over = (points) => {
    const nodes = (from, to) =>
      Array.from({ length: points }, (_, i) => to + (from - to) * (1 - i / points) ** 4);
    const xs = [...nodes(wall, start), ...nodes(start, edge), edge];
    let [behind, time] = [0, 0];
    for (let i = 1; i < xs.length; i++) {
      const [middle, dx] = [(xs[i] + xs[i - 1]) / 2, Math.abs(xs[i] - xs[i - 1])];
      if (i > points) time += (dx * (behind + (dx * weight(middle)) / 2)) / weight(middle);
      behind += dx * weight(middle);
    }
    return time;
  };
  const [coarse, fine] = [POINTS / 2, POINTS].map(over);
  return { search: [fine, Math.abs(fine - coarse)] };
}

/**
 * With psi the heading less the polar angle, dr = (v cos psi - U' + 1 / r) dt + noise(1), and
 * d psi = -(v / r) sin psi dt + noise(Dr + 1 / r^2). By symmetry, psi is taken from 0 to pi.
 */
export function solveAnnulus(problem, tolerance = 1e-3) {
  const { v, Dr } = problem.particle;
  const [U, none] = [compile(problem.potential ?? 0), () => 0];
  const xs = gradedNodes(breaksOf(problem), (r) => Math.hypot(thermalDensity(U, r, v), 8), 2);
  const solveAt = (level) => {
    const count = 6 * level;
    const step = Math.PI / count;
    const speeds = Array.from({ length: count }, (_, k) => v * Math.cos((k + 0.5) * step));
    const fields = { U, D: () => 1, force: none, flow: none, area: (r) => r, downwind: none };
    const radial = overdamped(fields, { speeds, jumps: [] });
    const cell = (r0, r1, add, hold) => {
      radial.cell(r0, r1, add, hold);
      for (const side of [0, 1]) {
        const r = r0 + (0.25 + side / 2) * (r1 - r0);
        const [volume, turning] = [(r * (r1 - r0)) / 2, Dr + 1 / r ** 2];
        for (let k = 1; k < count; k++) {
          const lean = Math.exp((-v * Math.sin(k * step) * step) / (2 * r * turning));
          const flow = (volume * turning) / step ** 2;
          add(side * count + k - 1, side * count + k, flow * lean);
          add(side * count + k, side * count + k - 1, flow / lean);
        }
      }
    };
    return solveStrip(subdivide(xs, level), { ...radial, cell }, problem);
  };
  return extrapolate(solveAt, tolerance, MAX_WORK);
}
