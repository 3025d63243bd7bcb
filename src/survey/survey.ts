import { ofPosition, timeAverage } from "../dynamics/landscape.ts";
import { NOWHERE, parseBasins, type Regions, TARGET } from "../dynamics/system.ts";
import { and } from "../expression/graph.ts";
import type { Box, Point } from "../geometry/box.ts";
import { separation, wrap } from "../geometry/space.ts";
import { tidy } from "../results/estimate.ts";
import { particleCount, positionNames } from "../study/space.ts";
import type { Interval, Study } from "../study/study.ts";
import { findAnchors } from "./basin-points.ts";
import { guessCorrelationTime } from "./correlation-time.ts";
import { explore } from "./explore.ts";
import { geometryBySimulation } from "./extent.ts";
import { checkFormulas } from "./formula-checks.ts";
import { type Catchments, catchmentsOfAttractors, findCatchments } from "./potential/catchments.ts";
import { requireContinuous } from "./potential/continuity.ts";
import { swimmingSpeed } from "./raster/action.ts";
import { geometryOnRaster } from "./raster/basins.ts";
import type { Reach } from "./raster/reach.ts";
import { geometryOfSearch } from "./search.ts";
import { relaxed } from "./several.ts";
import { findPieces } from "./target-pieces.ts";
import { chooseTimestep, type Timestep } from "./timestep.ts";

export interface Basin {
  /** Its deepest minimum or, if it holds none, a point near its middle. */
  readonly centre: Point;
  /** The part that is visited. */
  readonly box: Box;
  /** About its least half-width. */
  readonly radius: number;
}

/** Where the basins lie, and where the state goes. Lengths are in the units of the first coordinate. */
export interface Geometry extends Pick<Regions, "absorbing" | "lengths"> {
  readonly basins: readonly Basin[];
  /** Between the basins. */
  readonly gap: number;
  /** For a particle on a line or in a plane. */
  readonly reach: Reach | null;
  /** By coordinate of the position: about where it goes. */
  readonly extent: readonly Interval[];
  /** Positions that are visited in any long run. */
  readonly probes: readonly Point[];
}

/** What can be known of a study before it is sampled. Pairs run reactant, target. */
export interface Survey extends Timestep, Omit<Regions, "basins">, Omit<Geometry, "gap" | "probes"> {
  readonly catchments: Catchments;
  /** Points of each of the target's pieces, if it has several. */
  readonly pieces: readonly (readonly Point[])[];
  /** By basin: a first guess at the correlation time, in steps. */
  readonly correlationSteps: readonly number[];
  /** The steps after which a path is given up, unless the study says otherwise. */
  readonly longestPath: number;
}

export const LONGEST_PATH = 2_000_000;

export function withStep(survey: Survey, dt: number): Survey {
  return {
    ...survey,
    dt,
    correlationSteps: survey.correlationSteps.map((steps) => tidy((steps * survey.dt) / dt, 2)),
  };
}

/** Of a network, the first and the last state. */
function givenBasins({
  landscape: { reactant = NOWHERE, target },
  states = {},
}: Study): string[] | undefined {
  const formulas = Object.values(states);
  return target
    ? [reactant, target]
    : formulas.length
      ? [formulas[0], formulas[formulas.length - 1]]
      : undefined;
}

/**
 * Finds the basins, where the state goes, the minima and a safe step, and refuses what cannot run. If more than two
 * regions are `given`, all but the first make up the target.
 */
export function surveyStudy(study: Study, given = givenBasins(study)): Survey {
  const { search } = study;
  const { equations, smooth, mirrored, ground, fitsRaster, hasWells, choose } = explore(study, surveyStudy);
  const { landscape } = equations;
  const names = positionNames(study);
  const [from, ...goals] = given ?? choose();
  const formulas = [from, goals.length > 1 ? goals.map((goal) => `(${goal})`).join(" or ") : goals[0]];
  const regions = parseBasins(formulas, landscape);
  const inside = regions.map((region) => ofPosition(and(region, landscape.domain), landscape));
  const found = search ? [wrap(landscape, search.start)] : findAnchors(ground, regions);
  const anchors =
    landscape.several && !search
      ? found.map((anchor, side) =>
          relaxed(
            mirrored,
            inside[side],
            anchor,
            separation(landscape, found[0], found[1]) / particleCount(study),
          ),
        )
      : found;
  // Of several particles' minima, only those in the basins are known.
  const wells = landscape.several
    ? anchors.flatMap((at, side) =>
        ground.wells.some((well) => inside[side](well.at))
          ? { at, energy: ofPosition(timeAverage(landscape.energy), landscape)(at) }
          : [],
      )
    : ground.wells;

  const speed = Math.min(swimmingSpeed(equations, anchors), study.particle?.values.v ?? Infinity);
  const landmarks = {
    inside,
    anchors,
    wells: wells.map(({ at }) => at),
    goals: (goals.length > 1 ? goals : []).map((goal) => {
      const pair = parseBasins([from, goal], landscape);
      return { inside: ofPosition(pair[TARGET], landscape), anchor: findAnchors(ground, pair)[TARGET] };
    }),
  };
  const geometry = search
    ? geometryOfSearch(mirrored, ground, regions[TARGET], anchors[0])
    : fitsRaster
      ? geometryOnRaster(study, equations, landmarks, speed)
      : geometryBySimulation(mirrored, landmarks);
  const { gap: _, probes: __, ...kept } = geometry;
  const { reach, basins } = geometry;
  checkFormulas(equations, geometry.probes, names);
  if (reach) requireContinuous(landscape, reach);
  const catchments =
    hasWells && reach
      ? findCatchments(landscape, reach, inside, geometry)
      : catchmentsOfAttractors(wells, inside, geometry);
  const timestep = chooseTimestep(smooth, geometry, regions, speed, study);
  return {
    ...timestep,
    ...kept,
    formulas,
    cores: [null, null],
    catchments,
    pieces: findPieces(landscape, regions[TARGET], geometry),
    correlationSteps: basins.map(({ centre }) =>
      Math.max(10, tidy(guessCorrelationTime(equations, reach, catchments, centre) / timestep.dt, 2)),
    ),
    longestPath: LONGEST_PATH,
  };
}
