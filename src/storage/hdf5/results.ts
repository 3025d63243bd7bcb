import { InputError } from "../../errors.ts";
import { migrateSummary } from "../../results/migrate.ts";
import type {
  CommittorMaps,
  Gate,
  Headings,
  LandscapeMap,
  Phases,
  Projection,
  Result,
  SearchResults,
} from "../../results/result.ts";
import { FORMAT, type Summary } from "../../results/summary.ts";
import { hasPaths, WITHOUT_PATHS } from "../../results/without-paths.ts";
import { readEnsemble, readObservables } from "./ensemble.ts";
import { resultGroups } from "./groups.ts";
import { readPaths } from "./paths.ts";
import { readHdf5, type StoredGroup } from "./read.ts";
import { optional, plane, unstack } from "./variables.ts";
import { writeHdf5 } from "./write.ts";

/** The bytes of results.h5. */
export function encodeResult(result: Result): Promise<Uint8Array> {
  return writeHdf5(resultGroups(result));
}

/** The result in the bytes of a results.h5. Throws an InputError if they are damaged or of a newer format. */
export async function decodeResult(bytes: Uint8Array): Promise<Result> {
  try {
    return await readHdf5(bytes, readResult);
  } catch (error) {
    if (error instanceof InputError) throw error;
    const refusal = new InputError(
      "this results file is damaged, or was not written by activepaths",
      "Run the study again on the same output folder to write it anew.",
    );
    throw Object.assign(refusal, { cause: error });
  }
}

function readSummary(root: StoredGroup): Summary {
  const summary: Summary = JSON.parse(String(root.attribute("summary")));
  const lost: [string[], string][] = JSON.parse(String(root.attribute("summary_not_finite") ?? "[]"));
  for (const [path, value] of lost) {
    const key = path[path.length - 1];
    const owner = path.slice(0, -1).reduce<object>((part, step) => Reflect.get(part, step), summary);
    if (Object.getOwnPropertyDescriptor(owner, key)?.value === null) Reflect.set(owner, key, Number(value));
  }
  return migrateSummary(summary);
}

function readLandscape(group: StoredGroup): LandscapeMap {
  const [view, start] = ["view", "start"].map((name) => group.attribute(name));
  const names = group.has("state") ? group.strings("state") : [];
  const shares = unstack(optional(group, "states"), names.length);
  return {
    ...plane(group),
    ...(typeof view === "string" && { view: JSON.parse(view) }),
    energy: group.numbers("energy"),
    kT: Number(group.attribute("kT")),
    ...(group.has("walls") && { walls: group.numbers("walls") }),
    ...(group.has("flow_x") && { flow: { x: group.numbers("flow_x"), y: group.numbers("flow_y") } }),
    reactant: group.numbers("reactant"),
    target: group.numbers("target"),
    ...(start instanceof Float64Array && { start: [start[0], start[1]] }),
    ...(names.length > 0 && { states: Object.fromEntries(names.map((name, i) => [name, shares[i]])) }),
  };
}

function readSearch(group: StoredGroup): SearchResults {
  const heading = optional(group, "heading");
  return {
    time: optional(group, "time"),
    survival: optional(group, "survival"),
    survivalError: optional(group, "survival_error"),
    density: optional(group, "density"),
    densityError: optional(group, "density_error"),
    hits: optional(group, "hits"),
    meanTime: group.has("mean_time")
      ? { ...plane(group), heading, time: unstack(group.numbers("mean_time"), Math.max(1, heading.length)) }
      : null,
  };
}

const readProjections = (group: StoredGroup): Projection[] =>
  ["x", "y"].map((name) => ({
    names: [name, "z"],
    x: group.numbers(name),
    y: group.numbers("z"),
    density: group.numbers(`density_${name}z`),
  }));

const readPhases = (group: StoredGroup): Phases => ({
  period: Number(group.attribute("period")),
  time: group.numbers("phase"),
  departures: group.numbers("departures"),
  arrivals: group.numbers("arrivals"),
});

function readHeadings(group: StoredGroup): Headings {
  const [x, y] = [optional(group, "probe_x"), optional(group, "probe_y")];
  const place = (value: number) => (Number.isNaN(value) ? null : value);
  return {
    meanX: group.numbers("mean_along_x"),
    spreadX: group.numbers("spread_along_x"),
    meanY: group.numbers("mean_along_y"),
    spreadY: group.numbers("spread_along_y"),
    angle: group.numbers("angle"),
    stripWidth: Number(group.attribute("strip_width")),
    probes: unstack(optional(group, "density"), x.length).map((density, i) => ({
      x: place(x[i]),
      y: place(y[i]),
      density,
    })),
  };
}

function readGate(group: StoredGroup): Gate {
  const [x, y] = group.attribute("centre") as Float64Array;
  return { centre: [x, y], angle: group.numbers("angle"), density: group.numbers("density") };
}

function readCommittor(group: StoredGroup): CommittorMaps {
  const heading = optional(group, "heading");
  const section = group.attribute("section");
  const q = unstack(group.numbers("q"), Math.max(1, heading.length));
  return {
    ...plane(group),
    heading,
    q,
    ...(typeof section === "string" && { section }),
    ...(group.attribute("learned") ? { learned: true } : {}),
  };
}

/** The groups that every sampled run has, and one on the grid has not. */
function readSampled(
  need: (path: string) => StoredGroup,
): Pick<Result, "pathTimes" | "exits" | "entries" | "convergence"> {
  const [times, convergence] = ["path_times", "convergence"].map(need);
  return {
    pathTimes: {
      time: times.numbers("time"),
      weight: times.numbers("weight"),
      edges: times.numbers("edge"),
      density: times.numbers("density"),
      error: times.numbers("density_error"),
    },
    exits: readGate(need("exits")),
    entries: readGate(need("entries")),
    convergence: {
      steps: convergence.numbers("steps"),
      pathTime: convergence.numbers("path_time"),
      pathTimeError: convergence.numbers("path_time_error"),
      rate: optional(convergence, "rate"),
      rateError: optional(convergence, "rate_error"),
    },
  };
}

function readResult(find: (path: string) => StoredGroup | null): Result {
  const need = (path: string) => {
    const group = find(path);
    if (!group) throw new Error(`the group "${path}" is missing`);
    return group;
  };
  const root = need("/");
  const format = Number(root.attribute("format"));
  if (format > FORMAT) {
    throw new InputError(
      `this results file has format ${format}, and this version of activepaths reads up to format ${FORMAT}`,
      "Update activepaths to open it.",
    );
  }
  const summary = readSummary(root);
  const [landscape, rho] = ["landscape", "rho"].map(need);
  const [headings, committor, paths] = ["headings", "committor", "paths"].map(find);
  const [projections, phases, search] = ["projections", "phases", "search"].map(find);
  const [observables, ensemble, arrangement] = ["observables", "ensemble", "arrangement"].map(find);
  return {
    summary,
    landscape: readLandscape(landscape),
    maps: {
      ...plane(root),
      density: root.numbers("density"),
      currentX: root.numbers("current_x"),
      currentY: root.numbers("current_y"),
      marginalX: root.numbers("marginal_x"),
      marginalY: root.numbers("marginal_y"),
    },
    ...(projections && { projections: readProjections(projections) }),
    ...(phases && { phases: readPhases(phases) }),
    ...(search && { search: readSearch(search) }),
    ...(observables && { observables: readObservables(observables) }),
    ...(ensemble && { ensemble: readEnsemble(ensemble) }),
    ...(arrangement && { arrangement: { ...plane(arrangement), density: arrangement.numbers("density") } }),
    ...(hasPaths({ summary }) ? readSampled(need) : WITHOUT_PATHS),
    headings: headings && readHeadings(headings),
    rho: {
      ...plane(rho),
      density: rho.numbers("density"),
      quadrants: unstack(optional(rho, "by_quadrant"), optional(rho, "quadrant").length),
    },
    committor: committor && readCommittor(committor),
    paths: paths ? readPaths(paths) : [],
  };
}
