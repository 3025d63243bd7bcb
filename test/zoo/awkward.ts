// The zoo of side wells, curved walls, small targets, mass in a plane, driven aoups and seams. The kinds take turns.
import { awkwardProblems } from "./draws/awkward.ts";
import { createRandom } from "./random.ts";
import { inTimeUnit } from "./refine.ts";
import { drawUnits, toDigits } from "./studies.ts";
import { asEquations } from "./write/equations.ts";
import { asParticle } from "./write/particle.ts";

/** Variables that relax by themselves, to make five or more. */
const bystanders = (count, time) =>
  Array.from({ length: count }, (_, i) => [
    `w${i}`,
    { drift: `-${toDigits((20 + 5 * i) / time)}*w${i}`, diffusion: `${toDigits(1 / time)}` },
  ]);

/** As `drawGeneralStudy`. For a search, `solve` gives { search }. */
export function drawAwkwardStudy(seed, index) {
  const r = createRandom(seed, index);
  const units = drawUnits(r);
  const problem = awkwardProblems[index % awkwardProblems.length](r);
  const { kind, study } = (problem.mayBeEquations && r.chance(0.5) ? asEquations : asParticle)(
    r,
    problem,
    units,
  );
  const crowded = study.equations && problem.kind.includes("side well") && r.chance(0.6);
  if (crowded) Object.assign(study.equations, Object.fromEntries(bystanders(4, units.time)));
  return {
    kind: [...problem.kind, ...kind, crowded && "with four more", units.name].filter(Boolean).join(", "),
    study,
    solve: (tolerance) => inTimeUnit(problem.solve(tolerance), units.time),
  };
}
