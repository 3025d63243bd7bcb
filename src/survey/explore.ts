import { buildEquations, buildLandscape } from "../dynamics/build-equations.ts";
import type { Equations } from "../dynamics/equations.ts";
import { type FormulaFaults, formulaFaults } from "../dynamics/formula-faults.ts";
import { type Landscape, type OfPosition, ofPosition, timeAverage } from "../dynamics/landscape.ts";
import { and, isConstant, le, select } from "../expression/graph.ts";
import type { Box } from "../geometry/box.ts";
import { positionNames } from "../study/space.ts";
import type { Interval, Study } from "../study/study.ts";
import { requireRoom } from "./basin-points.ts";
import type { Well } from "./descent.ts";
import { checkFormulas } from "./formula-checks.ts";
import { requireLearnable } from "./learnable.ts";
import { alone, requireRepulsion } from "./several.ts";
import { findAttractors, findMinima } from "./wells.ts";

/** A study's equations in the forms that a survey needs, and its wells. */
export interface Exploration {
  readonly study: Study;
  readonly equations: Equations;
  /** A table's steep walls must not set the time step, and short runs could not follow them: for those they are hard. */
  readonly smooth: Equations;
  readonly mirrored: Equations;
  readonly faults: FormulaFaults;
  /** Its mean over time; Infinity within walls. */
  readonly energy: OfPosition;
  /** The landscape's scale of energy. */
  readonly kT: number;
  /** The foremost first. Several particles lie on top of each other, in the wells of one. */
  readonly wells: readonly Well[];
  /** The first place to look for wells and basins. */
  readonly hint?: Box;
  /** Whether it is one particle on a line or in a plane; and whether only a potential drives it there. */
  readonly fitsRaster: boolean;
  readonly hasPotential: boolean;
}

function hintOf(study: Study, periods: readonly (Interval | null)[]): Box | undefined {
  const { table, x, y } = study.landscape;
  const [across, up] = [x, y].map((window, d) => periods[d] ?? (study.analysis.view ? undefined : window));
  return table ?? (across && (up || periods.length === 1) ? { x: across, y: up ?? [0, 0] } : undefined);
}

const withoutWalls = ({ several, ...landscape }: Landscape): Landscape => ({
  ...landscape,
  energy: landscape.smoothEnergy,
  ...(several && { several: { ...several, single: withoutWalls(several.single) } }),
});

export function explore(study: Study): Exploration {
  const landscape = buildLandscape(study);
  const { several, position, energyScale: kT } = landscape;
  const equations = buildEquations(study, landscape);
  const { method, order_parameter } = study.sampling;
  // These need a committor, and to survey so many coordinates is slow.
  if (method === "guided" || ((method === "ffs" || method === "tis") && !order_parameter))
    requireLearnable(equations, study);
  const { table } = study.landscape;
  const smooth = table ? buildEquations(study, withoutWalls(landscape)) : equations;
  const domain = table
    ? and(landscape.domain, le(landscape.energy, landscape.smoothEnergy))
    : landscape.domain;
  const mirrored = { ...smooth, landscape: { ...smooth.landscape, domain } };
  const energy = ofPosition(select(landscape.domain, timeAverage(landscape.energy), Infinity), landscape);
  const hint = several ? undefined : hintOf(study, landscape.periods);
  const fitsRaster = study.particle !== undefined && !several && equations.dimension <= 2;
  const isGradient = [...landscape.force, ...landscape.flow].every((part) => isConstant(part, 0));
  const hasPotential = fitsRaster && isGradient && landscape.energy.op !== "const";

  const together = (well: Well): Well => ({
    ...well,
    at: position.map((_, d) => well.at[d % well.at.length]),
  });
  requireRoom(landscape, hint);
  if (several) requireRepulsion(study, kT);
  const wells = several
    ? explore(alone(study)).wells.map(together)
    : hasPotential
      ? findMinima(energy, kT, hint)
      : findAttractors(mirrored, energy, hint);
  // Early too, since a jump at the seam would mislead the search for basins.
  const foremost = wells.slice(0, several ? 0 : 2).map(({ at }) => at);
  checkFormulas(equations, foremost, positionNames(study));
  const faults = formulaFaults(study, smooth);
  return { study, equations, smooth, mirrored, faults, energy, kT, wells, hint, fitsRaster, hasPotential };
}
