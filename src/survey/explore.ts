import { buildEquations, buildLandscape } from "../dynamics/build-equations.ts";
import type { Equations } from "../dynamics/equations.ts";
import { type Landscape, ofPosition, timeAverage } from "../dynamics/landscape.ts";
import { and, isConstant, le, select } from "../expression/graph.ts";
import type { Box } from "../geometry/box.ts";
import { dimensionOf, positionNames, spaceNames } from "../study/space.ts";
import type { Interval, Study } from "../study/study.ts";
import { attractorBasins, findAttractors } from "./attractors.ts";
import type { Ground } from "./basin-points.ts";
import { checkFormulas } from "./formula-checks.ts";
import { requireLearnable } from "./learnable.ts";
import { defaultBasins } from "./potential/default-basins.ts";
import { findWells } from "./potential/minima.ts";
import { basinsOfCentre, together } from "./several.ts";
import type { Geometry } from "./survey.ts";

/** A study's equations in the forms that a survey needs, and its wells. */

/** The first place to look for wells and basins. */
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

export interface Exploration {
  readonly equations: Equations;
  /** A table's steep walls must not set the time step, and short runs could not follow them: for those they are hard. */
  readonly smooth: Equations;
  readonly mirrored: Equations;
  readonly ground: Ground;
  /** Whether it is one particle on a line or in a plane; and whether only a potential drives it. */
  readonly fitsRaster: boolean;
  readonly hasWells: boolean;
  /** Basins for a study that gives none. */
  choose(): string[];
}

/** The same study with one of its particles, in the same space. */
function alone(study: Study): Study {
  const { parameters, sampling, particle, landscape } = study;
  return {
    parameters,
    sampling,
    analysis: {},
    particle: particle && { ...particle, number: undefined, pair: undefined },
    landscape: { ...landscape, reactant: undefined, target: undefined, dimension: dimensionOf(study) },
  };
}

export function explore(study: Study, surveyAlone: (study: Study) => Pick<Geometry, "basins">): Exploration {
  const landscape = buildLandscape(study);
  const equations = buildEquations(study, landscape);
  const { method, order_parameter } = study.sampling;
  // These need a committor, and to survey so many coordinates is slow.
  if (method === "guided" || ((method === "ffs" || method === "tis") && !order_parameter))
    requireLearnable(equations);
  const { table } = study.landscape;
  const smooth = buildEquations(study, withoutWalls(landscape));
  const domain = table
    ? and(landscape.domain, le(landscape.energy, landscape.smoothEnergy))
    : landscape.domain;
  const mirrored = { ...smooth, landscape: { ...smooth.landscape, domain } };
  const forms = { equations, smooth, mirrored };
  const energy = ofPosition(select(landscape.domain, timeAverage(landscape.energy), Infinity), landscape);
  if (landscape.several) {
    const wells = study.search
      ? []
      : explore(alone(study), surveyAlone).ground.wells.map((well) => ({
          ...well,
          at: together(landscape, well.at),
        }));
    // Until they are scattered, the particles lie on top of each other, where a pair's energy may be infinite.
    const allowed = study.search ? energy : ofPosition(select(domain, 0, Infinity), landscape);
    const choose = (): string[] =>
      basinsOfCentre(landscape, spaceNames(study), surveyAlone(alone(study)).basins);
    return {
      ...forms,
      ground: { landscape, energy: allowed, wells },
      fitsRaster: false,
      hasWells: false,
      choose,
    };
  }

  const [names, hint, kT] = [positionNames(study), hintOf(study, landscape.periods), landscape.energyScale];
  const fitsRaster = study.particle !== undefined && equations.dimension <= 2;
  const isGradient = [...landscape.force, ...landscape.flow].every((part) => isConstant(part, 0));
  const hasWells = fitsRaster && isGradient && landscape.energy.op !== "const";
  const wells = study.search ? [] : hasWells ? findWells(energy, kT, hint) : findAttractors(mirrored, hint);
  // Early too, since a jump at the seam would mislead the search for basins.
  checkFormulas(
    equations,
    wells.slice(0, 2).map(({ at }) => at),
    names,
  );
  const choose = (): string[] =>
    hasWells
      ? defaultBasins({ energy, kT, wells, table }, mirrored)
      : attractorBasins(mirrored, wells, names);
  return { ...forms, ground: { landscape, energy, wells, hint }, fitsRaster, hasWells, choose };
}
