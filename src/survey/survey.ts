import { REACTANT, type Regions, SIDES, TARGET } from "../dynamics/system.ts";
import type { Point } from "../geometry/box.ts";
import { positionNames } from "../study/space.ts";
import type { Study } from "../study/study.ts";
import { escapes, findLandmarks, type Landmarks } from "./basin-points.ts";
import { type Catchments, findCatchments } from "./catchments.ts";
import { visitedInShortRuns } from "./clouds.ts";
import { defaultBasins } from "./default-basins.ts";
import { type Exploration, explore } from "./explore.ts";
import { checkFormulas, requireContinuous } from "./formula-checks.ts";
import { type Geometry, geometryOf } from "./geometry.ts";
import { leadsAway } from "./open-space.ts";
import { swimmingSpeed } from "./raster/action.ts";
import { visitedOnRaster } from "./raster/reach.ts";
import { alone, discOfCentre } from "./several.ts";
import { findPieces } from "./target-pieces.ts";
import { chooseTimestep, type Limit, type Timestep } from "./timestep.ts";

export interface Region {
  readonly formula: string;
  /** What refusals call it, and the study key that they blame. */
  readonly name: string;
  readonly key: string;
}

/** What a question tells the survey: where its paths begin and end. */
export interface Ends {
  readonly start?: Point;
  /** Without a start, the first is left. The others make up the target. If there are none, default basins are chosen. */
  readonly regions?: readonly Region[];
  /** The question's own limits on the step. */
  readonly longestSteps?: readonly Limit[];
  /** Whether its step must serve other ends too, and so cannot follow these. */
  readonly isStepShared?: boolean;
  /** What to say of an escape, if widening the target is no remedy. */
  readonly escapeRemedy?: string;
}

/** What can be known of a study before it is sampled. Pairs run reactant, target. */
export interface Survey extends Timestep, Omit<Regions, "basins">, Omit<Geometry, "gap" | "probes"> {
  readonly catchments: Catchments;
  /** Points of each of the target's pieces, if it has several. */
  readonly pieces: readonly (readonly Point[])[];
  /** The steps after which a path is given up, unless the study says otherwise. */
  readonly longestPath: number;
}

export const LONGEST_PATH = 2_000_000;

export const withStep = (survey: Survey, dt: number): Survey => ({ ...survey, dt });

/** The region of the reactant, or of the target. */
export const basinRegion = (formula: string, side: number): Region => ({
  formula,
  name: `the ${SIDES[side]}`,
  key: `landscape.${SIDES[side]}`,
});

function defaultRegions(exploration: Exploration): Region[] {
  const { study, equations } = exploration;
  const formulas = equations.landscape.several
    ? surveyStudy(alone(study), {}).basins.map((basin) => discOfCentre(study, basin))
    : defaultBasins(exploration);
  return formulas.map(basinRegion);
}

function requireHeld({ mirrored }: Exploration, landmarks: Landmarks): void {
  const { key, name } = landmarks.volumes[REACTANT];
  if (landmarks.start || !leadsAway(mirrored, landmarks, REACTANT)) return;
  const problem = `${name} goes on for ever, and nothing there holds the state back`;
  throw escapes(landmarks, key, problem, "Close it off with a domain or a confining term.");
}

/** Refuses any of several regions to be left from which the state can run away instead. */
export function requireAllHeld(study: Study, each: readonly Ends[]): void {
  const exploration = explore(study);
  for (const ends of each) requireHeld(exploration, findLandmarks(exploration, ends, ends.regions ?? []));
}

/** Finds the basins, where the state goes, the minima and a safe step, and refuses what cannot run. */
export function surveyStudy(study: Study, ends: Ends): Survey {
  const exploration = explore(study);
  const { equations, smooth, mirrored, fitsRaster } = exploration;
  const { landscape } = equations;
  const landmarks = findLandmarks(exploration, ends, ends.regions ?? defaultRegions(exploration));
  const { volumes } = landmarks;
  requireHeld(exploration, landmarks);
  const anchors = volumes.map(({ anchor }) => anchor);
  const speed = Math.min(swimmingSpeed(equations, anchors), study.particle?.values.v ?? Infinity);
  const visited =
    fitsRaster && !ends.start
      ? visitedOnRaster(exploration, landmarks, speed)
      : visitedInShortRuns(exploration, landmarks);
  const geometry = geometryOf(mirrored, landmarks, visited);
  const { gap: _, probes, ...kept } = geometry;
  checkFormulas(equations, probes, positionNames(study));
  if (visited.reach) requireContinuous(landscape, visited.reach);
  return {
    ...chooseTimestep(study, smooth, geometry, landmarks, speed),
    ...kept,
    formulas: volumes.map(({ formula }) => formula),
    cores: [null, null],
    catchments: findCatchments(exploration, landmarks, geometry),
    pieces: findPieces(landscape, volumes[TARGET].condition, geometry),
    longestPath: LONGEST_PATH,
  };
}
