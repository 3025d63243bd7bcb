// The zoo in five to ten variables. One or two of them react (draws/many.ts). The others are held by springs, and some
// are dragged along without acting back, so the answer stays exact. A random rotation then mixes them all.
import { reactions } from "./draws/many.ts";
import { f } from "./landscapes.ts";
import { createRandom } from "./random.ts";
import { inTimeUnit } from "./refine.ts";
import { drawUnits, toDigits } from "./studies.ts";
import { combine, times } from "./write/frame.ts";

/** The rows of a random rotation, by Gram and Schmidt. */
function drawRotation(r, size) {
  const rows = [];
  while (rows.length < size) {
    let row = Array.from({ length: size }, () => r.uniform(-1, 1));
    for (const other of rows) {
      const overlap = row.reduce((sum, entry, j) => sum + entry * other[j], 0);
      row = row.map((entry, j) => entry - overlap * other[j]);
    }
    rows.push(row.map((entry) => entry / Math.hypot(...row)));
  }
  return rows;
}

/** As `drawGeneralStudy`. The kinds of reaction take turns. */
export function drawManyStudy(seed, index, variables = undefined) {
  const r = createRandom(seed, index);
  const { length, time, name: units } = drawUnits(r);
  const attempt = () => reactions[index % reactions.length](r, r.uniform(8, 26));
  let problem = attempt();
  while (!problem) problem = attempt();
  const { drifts, wraps, particle = {}, stiffness } = problem;

  // What is not turned: angles, and the aoup's velocity, whose diffusion is its own.
  const others = {
    ...(wraps && { X: { name: "phi", drift: drifts[0], diffusion: 1, scale: Math.PI / 2, range: "angle" } }),
    ...(particle.model === "abp" && {
      H: { name: "theta", drift: "0", diffusion: particle.Dr, scale: 1, range: "angle" },
    }),
    ...(particle.model === "aoup" && {
      A: { name: "u", drift: `-A/${particle.tau}`, diffusion: 1 / particle.tau, scale: 1 },
    }),
  };
  const size = (variables ?? r.pick([5, 6, 7, 8, 9, 10])) - Object.keys(others).length;
  const reacting = wraps ? [] : drifts;
  const symbols = Array.from({ length: size }, (_, i) => (i < reacting.length ? "XY"[i] : `S${i}`));
  const turned = symbols.map((symbol, i) => {
    const dragged = r.chance(0.3) ? f` - ${r.uniform(0.1, 0.5)}*sin(pi*X/2 + ${r.uniform(0, 6.28)})` : "";
    return reacting[i] ?? f`-${stiffness * r.logUniform(0.1, 1)}*(${symbol}${dragged})`;
  });
  const rows = drawRotation(r, size);
  const names = symbols.map((_, j) => `a${j}`);
  const meanings = Object.fromEntries([
    ...symbols.map((symbol, i) => [
      symbol,
      combine(
        rows[i].map((entry) => entry / length),
        names,
      ),
    ]),
    ...Object.entries(others).map(([symbol, { name, scale }]) => [symbol, times(1 / scale, name)]),
  ]);
  const place = (formula) => formula.replace(/\b[A-Z]\d*\b/g, (symbol) => `(${meanings[symbol]})`);
  const equations = [
    ...names.map((name, j) => [
      name,
      {
        drift: place(
          combine(
            rows.map((row) => (row[j] * length) / time),
            turned,
          ),
        ),
        diffusion: `${toDigits(length ** 2 / time)}`,
      },
    ]),
    ...Object.values(others).map(({ name, drift, diffusion, scale, range }) => [
      name,
      {
        drift: place(times(scale / time, drift)),
        diffusion: `${toDigits((diffusion * scale ** 2) / time)}`,
        ...(range && { range }),
      },
    ]),
  ];
  return {
    kind: [`${equations.length} variables`, problem.kind, units].filter(Boolean).join(", "),
    study: {
      landscape: { reactant: place(problem.reactant), target: place(problem.target) },
      equations: Object.fromEntries(equations),
    },
    solve: (tolerance) => inTimeUnit(problem.solve(tolerance), time),
  };
}
