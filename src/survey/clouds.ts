import { describePoint, type Point } from "../geometry/box.ts";
import { imageNear, separation, shortest } from "../geometry/space.ts";
import { escapes, type Landmarks } from "./basin-points.ts";
import type { Exploration } from "./explore.ts";
import type { Visited } from "./geometry.ts";
import { leadsAway } from "./open-space.ts";
import { shortRun } from "./short-run.ts";
import { findSideWells } from "./side-wells.ts";
import { thinned } from "./start-points.ts";

/** Where the state goes, from short simulations. It serves any number of coordinates. */

/** In distances between the ends: how far walkers are followed from a start, and from a basin, where they have run away by then. */
const [RANGE, FAR] = [2, 30];
/** They have also run away once their spread has grown by this factor. */
const GROWTH = 1e4;
const [WALKERS, POINTS, MOST_SIDE_WELLS] = [4, 1000, 8];

const isAmong = (point: Point, cloud: readonly Point[]): boolean =>
  point.every(
    (value, d) => cloud.some((other) => other[d] <= value) && cloud.some((other) => other[d] >= value),
  );

/** The positions that are visited from one end, or from a well on its side; and any past which a walker ran away. */
function walkAround(
  exploration: Exploration,
  landmarks: Landmarks,
  side: number,
  start = landmarks.volumes[side].anchor,
) {
  const { landscape, dimension, propulsion } = exploration.mirrored;
  const other = landmarks.volumes[1 - side];
  const apart = separation(landscape, landmarks.volumes[side].anchor, other.anchor);
  const offset = (state: Point, d: number): number =>
    Math.abs(shortest(state[d] - start[d], landscape.periods[d]));
  // The ends' distance says nothing of a variable in which they hardly differ.
  const scales = start.map((_, d) => (propulsion || offset(other.anchor, d) > apart / 5 ? apart : Infinity));
  const range = landmarks.start ? RANGE : FAR;
  let runaway: Point | undefined;
  const restarts = (state: Point): boolean => {
    if (other.inside(state)) return true;
    if (scales.every((scale, d) => offset(state, d) < range * scale)) return false;
    runaway ??= state.slice(0, dimension);
    return true;
  };
  const stride = (d: number, state: Point): number => Math.max(scales[d], offset(state, d)) / 15;
  const walkers = [...shortRun(exploration, { walkers: WALKERS, start, stride, restarts })];
  for (const d of start.keys()) {
    const [early, late] = [0, -1].map((end) =>
      Math.max(...walkers.map((own) => offset(own.at(end)?.state ?? start, d))),
    );
    if (late > GROWTH * early && early > 0) runaway ??= walkers[0].at(-1)?.state.slice(0, dimension);
  }
  const points = thinned(walkers.flat(), POINTS).map(({ state }) =>
    imageNear(landscape, state.slice(0, dimension), start),
  );
  return { cloud: [start, ...points], runaway };
}

export function visitedInShortRuns(exploration: Exploration, landmarks: Landmarks): Visited {
  const [{ start, volumes }, { mirrored: equations }] = [landmarks, exploration];
  const { cloud, runaway } = walkAround(exploration, landmarks, 0);
  if (runaway && !start) {
    const where = runaway.every(Number.isFinite) ? `past ${describePoint(runaway)}` : "within a step";
    const problem = `the equations blow up: from ${volumes[0].name}, walkers run off to infinity, ${where}`;
    throw escapes(
      landmarks,
      equations.landscape.key,
      problem,
      "Add a term that confines them, such as -x^3 in a drift.",
    );
  }
  const isOpen = start || leadsAway(equations, landmarks, 1);
  const back = isOpen ? undefined : walkAround(exploration, landmarks, 1);
  const absorbing = !back || back.runaway !== undefined;
  const sideWells = findSideWells(exploration, landmarks, absorbing);
  const aside = sideWells
    .filter(({ at }) => !isAmong(at, [...cloud, ...(back?.cloud ?? [])]))
    .slice(0, MOST_SIDE_WELLS)
    .map(({ at, side }) => thinned(walkAround(exploration, landmarks, side, at).cloud, POINTS / 4));
  return {
    clouds: [cloud, absorbing ? [volumes[1].anchor] : back.cloud, ...aside],
    absorbing,
    reach: null,
    sideWells,
  };
}
