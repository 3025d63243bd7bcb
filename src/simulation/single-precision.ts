import { diffuses, drift } from "../dynamics/equations.ts";
import { noiseFor, onRegisters, stateRegister } from "../dynamics/system.ts";
import { InputError } from "../errors.ts";
import { evaluator } from "../expression/evaluate.ts";
import { div, lift, mul, variable } from "../expression/graph.ts";
import { describePoint } from "../geometry/box.ts";
import { cellCentre, cellsUpTo } from "../geometry/raster.ts";
import { Engine } from "../kernel/engine.ts";
import { Random } from "../kernel/random.ts";
import { pointsWithin } from "../survey/start-points.ts";
import type { Problem } from "./problem.ts";

const PROBES = 400;
/** Of a step's noise, or of its drift if that is greater. */
const TOLERANCE = 3e-3;

/** Compares the kernel's drift with the one in double precision, over the places that the particle visits. */
export function requireSinglePrecision(problem: Problem): void {
  const { system, survey } = problem;
  const { reach, extent } = survey;
  const { scale, dt } = system;
  const moves = drift(system).map((velocity) => mul(velocity, dt));
  const shifts = noiseFor(system, moves).map((part, d) =>
    diffuses(system.coordinates[d]) ? part : div(moves[d], 0.01 * scale[d]),
  );
  const exact = evaluator(shifts, system.names);
  const random = new Random("single precision");
  const visited = cellsUpTo(reach?.quasiPotential ?? new Float32Array(), 3);
  const points = reach
    ? Array.from({ length: PROBES }, () => cellCentre(reach.raster, visited[random.below(visited.length)]))
    : pointsWithin(extent, PROBES);
  const frames = Float32Array.from(
    points
      .map((point) => problem.frameOf(point))
      .flatMap((held) => scale.map((_, d) => held[d] ?? random.uniform() - 0.5)),
  );
  const names = scale.map((_, d) => stateRegister(d));
  const observed = Object.fromEntries(onRegisters(system, shifts).map((shift, d) => [`shift ${d}`, shift]));
  const next = Object.fromEntries(names.map((name) => [name, variable(name)]));
  const engine = new Engine({ next, frame: [], stop: lift(0), observed }, 1);
  for (const [d, name] of names.entries())
    engine.register(name).set(points.map((_, probe) => frames[probe * scale.length + d]));
  engine.observe(0, PROBES);
  const found = Object.keys(observed).map((name) => engine.register(name));
  const wrong = points.filter((_, probe) =>
    exact(problem.stateAt(frames, probe * scale.length)).some(
      (value, d) =>
        Number.isFinite(value) &&
        !(Math.abs(found[d][probe] - value) <= TOLERANCE * Math.max(1, Math.abs(value))),
    ),
  );
  // A probe may fall on a kink, where either side's slope is fair.
  if (wrong.length <= PROBES / 100) return;
  throw new InputError(
    `the force cannot be computed in single precision, as at ${describePoint(wrong[0])}`,
    "Rewrite the formula so that no large terms cancel, and no part of it is below 1e-30 or above 1e30 where it matters.",
    { key: system.landscape.key },
  );
}
