import { mean, minIndex } from "d3-array";
import { hasGrid, relevantCoordinates } from "../../committor/grid/axes.ts";
import { diffuses, drift, isPeriodic } from "../../dynamics/equations.ts";
import { ofPosition } from "../../dynamics/landscape.ts";
import { edgesOf } from "../../dynamics/region-edges.ts";
import { centreAt, centreNames, edgeName, opposite, type Side, type System } from "../../dynamics/system.ts";
import { select } from "../../expression/graph.ts";
import { tabulator } from "../../expression/tabulate.ts";
import { type Point, span } from "../../geometry/box.ts";
import { cellCentre } from "../../geometry/raster.ts";
import { shortest } from "../../geometry/space.ts";
import type { Survey } from "../../survey/survey.ts";
import type { Start } from "../plain-walkers.ts";
import type { Problem } from "../problem.ts";
import { byWell, columnsNear, type Relaxation } from "./relaxation.ts";

/**
 * A core is the part of a basin in which the particle usually is: a box, over all coordinates, around each of its
 * wells. Direct simulation sees the exits from there often, however high the basin's own edge lies and whatever
 * rare internal state a crossing needs. Any core gives the same results; a poor one costs time.
 */

/** The share of the time that is spent beyond each face. An internal coordinate is slow, and so is held closer. */
const [BEYOND, BEYOND_INTERNAL] = [0.02, 0.15];
/** What has no noise may have settled on one value, so its face is moved out by this share of its scale. */
const SLACK = 0.01;
const MOST_WELLS = 12;
/** More wells than this share one box, if walkers pass among them freely. */
const FEW_WELLS = 3;
/** A well with a smaller share of the commonest one's walkers has exits too rare to see, so excursions run through it. */
const RARE = 0.02;
/** Without a grid, the time beyond all faces along the basin's edges. From so deep, the chance to cross varies little among the exits. */
const BEYOND_EDGES = 0.4;
/** Such a face must cut this share of the states off the box. */
const CORNER = 0.002;

interface Face {
  /** A coordinate, or past those an edge of the basin. */
  readonly d: number;
  readonly sense: 1 | -1;
  readonly at: number;
}

/** The faces of the box around some states. Where the basin ends before the box does, a face does not matter. */
type Box = readonly (Face & { readonly matters: boolean })[];

const isBeyond = ({ sense, at }: Face, value: number): boolean => sense * (value - at) > 0;

/** What a box bounds: the coordinates or, since several particles may trade places, only their centre of mass. */
function measuresOf(
  { landscape, names }: System,
  survey: Survey,
  side: Side,
  columns: readonly Float64Array[],
): readonly Float64Array[] {
  if (!landscape.several) return columns;
  const middle = centreAt(landscape, survey.basins[side].centre);
  return tabulator(
    landscape.several.centre,
    names,
  )(columns).map((column, d) =>
    column.map((value) => middle[d] + shortest(value - middle[d], landscape.periods[d])),
  );
}

/** Null if the states are seldom in the basin. */
function boxAround({ system, survey }: Problem, side: Side, columns: readonly Float64Array[]): Box | null {
  const [inside, across] = tabulator(
    [side, opposite(side)].map((each) => select(system.inside[each], 1, 0)),
    system.names,
  )(columns);
  const shareOf = (flags: Float64Array): number => flags.reduce((a, b) => a + b, 0) / flags.length;
  if (shareOf(inside) < Math.max(0.05, shareOf(across) / 4)) return null;
  // Those that have crossed would carry a face over the barrier.
  const measures = measuresOf(system, survey, side, columns);
  const edges = edgesOf(system.basins[side]);
  const own = [...measures, ...(edges.length ? tabulator(edges, system.names)(columns) : [])].map((column) =>
    column.filter((_, i) => !across[i]),
  );
  const stayed = inside.filter((_, i) => !across[i]);
  const sorted = own.map((column) => column.toSorted());
  const quantile = (d: number, share: number): number => sorted[d][Math.floor(share * sorted[d].length)];
  const [relevant, velocity] = [relevantCoordinates(system, survey), drift(system)];
  const faces = system.coordinates
    .slice(0, Math.min(measures.length, system.degrees))
    .flatMap((coordinate, d): Face[] => {
      const slack = diffuses(coordinate) ? 0 : SLACK * (survey.lengths[d] ?? system.scale[d]);
      const beyond = d < system.dimension + system.velocity.length ? BEYOND : BEYOND_INTERNAL;
      // An angle on which no force acts goes all the way round, however slowly.
      const turnsFreely =
        isPeriodic(coordinate) &&
        (velocity[d].op === "const" ||
          quantile(d, 1 - beyond) - quantile(d, beyond) > 0.8 * span(coordinate.range));
      return (d >= system.dimension && coordinate.manifold !== "line") || turnsFreely || !relevant[d]
        ? []
        : [
            { d, sense: -1, at: quantile(d, beyond) - slack },
            { d, sense: 1, at: quantile(d, 1 - beyond) + slack },
          ];
    });
  // A corner of the box, or its middle around a ring, may reach far up the barrier, where exits carry the rate but are never seen.
  const inBox = stayed.map((_, i) => Number(!faces.some((face) => isBeyond(face, own[face.d][i]))));
  for (let d = measures.length; d < own.length; d++) {
    const at = quantile(d, 1 - (hasGrid(system) ? BEYOND : BEYOND_EDGES / edges.length));
    const face = { d, sense: 1, at: at + SLACK * Math.abs(at) } as const;
    if (shareOf(inBox.map((kept, i) => kept * Number(isBeyond(face, own[d][i])))) > CORNER) faces.push(face);
  }
  const matters = (face: Face): boolean =>
    !(shareOf(stayed.filter((_, i) => isBeyond(face, own[face.d][i]))) < shareOf(stayed) / 2);
  return faces.map((face) => ({ ...face, matters: matters(face) }));
}

/** For a basin without a well: where it is commonest, since from its middle walkers may take very long to get there. */
function commonestPoint({ system, survey }: Problem, side: Side): Point {
  const { reach, basins } = survey;
  if (!reach) return basins[side].centre;
  const inside = ofPosition(system.basins[side], system.landscape).over(reach.raster);
  const cell = minIndex(reach.quasiPotential, (level, i) => (inside[i] && level < Infinity ? level : null));
  return cell < 0 ? basins[side].centre : cellCentre(reach.raster, cell);
}

/** The share of its time that a well outside a basin must spend in it, to be part of its core. */
const OFTEN = 0.1;

/** The minima in a basin, those next to it, and any other on its side that may matter. */
export function wellsAround(problem: Problem, side: Side): Point[] {
  const { floors, names, sites, saddles } = problem.survey.catchments;
  const adjoining = sites.filter(
    (_, i) =>
      i >= floors.length &&
      saddles.some(({ between }) => between.includes(names[i]) && between.includes(names[side])),
  );
  const own = floors[side].length ? floors[side].slice(0, MOST_WELLS) : [commonestPoint(problem, side)];
  const aside = problem.survey.reach ? [] : problem.survey.sideWells.filter((well) => well.side === side);
  return [...own, ...adjoining, ...aside.slice(0, MOST_WELLS).map(({ at }) => at)];
}

/** The condition that cuts a basin down to its core, from walkers that relaxed in its wells. Null if it is its own. */
export function findCore(problem: Problem, side: Side, { states, unmixed }: Relaxation): string | null {
  const { system, survey } = problem;
  const wells = wellsAround(problem, side);
  const floors = Math.min(MOST_WELLS, survey.catchments.floors[side].length);
  // A well whose minimum lies just outside the basin holds the particle in it all the same.
  const reachesIn = (group: readonly Start[]): boolean => {
    const columns = columnsNear(problem, group, survey.basins[side].centre);
    return Number(mean(tabulator([select(system.basins[side], 1, 0)], system.names)(columns)[0])) > OFTEN;
  };
  const groups =
    floors > FEW_WELLS && !unmixed
      ? [states]
      : byWell(problem, states, wells).filter(
          (group, i) => i < (floors || 1) || (group.length > 0 && reachesIn(group)),
        );
  const most = Math.max(...groups.map(({ length }) => length));
  const boxes = groups
    .filter(({ length }) => length > RARE * most)
    .map((group) => boxAround(problem, side, columnsNear(problem, group, survey.basins[side].centre)))
    .filter((box) => box !== null);
  const bounds = boxes.map((faces) => faces.filter(({ matters }) => matters));
  if (bounds.length === 0 || bounds.some((faces) => faces.length === 0)) return null;
  const names = system.landscape.several ? centreNames(system) : system.names;
  const written = ({ d, sense, at }: Face): string =>
    `${names[d] ?? edgeName(d - names.length)} ${sense > 0 ? "<" : ">"} ${at}`;
  return bounds.map((faces) => faces.map(written).join(" and ")).join(" or ");
}
