import type { CommittorMaps, Result } from "../results/result.ts";
import type { Summary } from "../results/summary.ts";
import { isLine, isPlanar, isProjected, viewOf } from "../results/view.ts";
import { hasPaths } from "../results/without-paths.ts";
import { groundNote } from "./panels/landscape.ts";

/** Sentences that several captions share. Each is empty where it would not be true. */

export const sentences = (...parts: unknown[]): string => parts.filter(Boolean).join(" ");

export const PATH_TYPE_RULE =
  "Type I keeps to one side of the line between the basins, type II changes sides, and type III comes close " +
  "to the target and falls back before it arrives.";

/** Around a periodic box, the line between the basins has no two sides. */
export const hasPathTypes = (result: Result): boolean =>
  hasPaths(result) &&
  isPlanar(result) &&
  !result.search &&
  !result.summary.states &&
  !viewOf(result.landscape).periods.some(Boolean);

export const averageNote = ({ phases }: Result): string =>
  phases ? "The landscape is averaged over the period of the driving." : "";

export function sectionNote(result: Result): string {
  if (!isProjected(result)) return "";
  if (result.summary.crossing && viewOf(result.landscape).spatial)
    return "The map is over the centre of mass, and U is the energy of the whole group when it is moved rigidly.";
  const along = viewOf(result.landscape).spatial ? "along z" : "on these two axes";
  return `Paths and densities are projected ${along}; the landscape is a section through the basins.`;
}

/** What lies under the data of a map. */
export const mapNote = (result: Result): string =>
  sentences(groundNote(result.landscape), !isLine(result.maps) && averageNote(result), sectionNote(result));

export const committorNote = ({ section }: CommittorMaps): string =>
  section ? `It is the section at ${section}.` : "";

const SEARCH_PATHS = {
  inTime: "paths that are in time",
  lastAttempts: "attempts that succeed",
  whole: "searching paths",
};

/** Which of a search's paths the maps show. On the grid, it is all of them. */
function searchPaths(summary: Summary): keyof typeof SEARCH_PATHS {
  if (summary.found_by_horizon && summary.path_time) return "inTime";
  return isLastAttempts(summary) ? "lastAttempts" : "whole";
}

/** What a result's paths are, in words. */
export function ensembleOf({ summary }: Result): { paths: string; way: string; regions: string } {
  const { states, channels, search_time } = summary;
  if (search_time !== undefined) {
    const paths = SEARCH_PATHS[searchPaths(summary)];
    return { paths, way: "from the start S to the target T", regions: "The start S and the target T" };
  }
  if (!states)
    return {
      paths: "reactive paths",
      way: "from the reactant R to the target T",
      regions: "The reactant R and the target T",
    };
  const names = Object.keys(states);
  const hops = channels.some(({ minima }) => minima.slice(1, -1).some((name) => names.includes(name)));
  const paths = hops
    ? "hops between states"
    : !hasPaths({ summary })
      ? "reactive paths outside the states"
      : "reactive paths";
  return { paths, way: `on the way from ${names[0]} to ${names.at(-1)}`, regions: "The states" };
}

/** What a path time is the time of. */
export function timeSpanOf(result: Result): string {
  const { paths, way } = ensembleOf(result);
  if (result.search) return `that ${paths} take`;
  return result.summary.states ? `${way}, with all waits` : "from leaving R to entering T";
}

export const densityName = ({ search }: Result): string => (search ? "Density" : "Reactive density");

/** The paths of a plain search are the searches themselves. */
export const isPlainSearch = ({ search, summary }: Result): boolean =>
  Boolean(search) && searchPaths(summary) === "whole";

/** Such a search with a mean, which is then the mean path time. */
export const isWholeSearch = (result: Result): boolean =>
  Boolean(result.summary.search_time) && isPlainSearch(result);

/** Where attempts between resets seldom succeed, the paths are only those that do. */
const isLastAttempts = ({ search_time, path_time }: Summary): boolean =>
  path_time !== null && path_time.mean.value < 0.1 * (search_time?.mean.value ?? 0);
