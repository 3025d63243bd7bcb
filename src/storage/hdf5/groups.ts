import type {
  CommittorMaps,
  Gate,
  Headings,
  LandscapeMap,
  Phases,
  Plane,
  Projection,
  Result,
  SearchResults,
} from "../../results/result.ts";
import { type Estimate, FORMAT, type Summary } from "../../results/summary.ts";
import { hasPaths } from "../../results/without-paths.ts";
import { ensembleGroup, observablesGroup } from "./ensemble.ts";
import { pathsGroup } from "./paths.ts";
import { binCentres, group, indices, over, planeAxes, stack } from "./variables.ts";
import type { Attributes, DataGroup } from "./write.ts";

/** JSON writes NaN and infinities as null, so those are listed beside it, by their path. */
function summaryAttributes(summary: Summary): Attributes {
  const lost: [string[], string][] = [];
  const visit = (value: unknown, path: string[]): void => {
    if (typeof value === "number" && !Number.isFinite(value)) lost.push([path, String(value)]);
    if (typeof value !== "object" || value === null) return;
    for (const [key, part] of Object.entries(value)) visit(part, [...path, key]);
  };
  visit(summary, []);
  return {
    summary: JSON.stringify(summary),
    ...(lost.length > 0 && { summary_not_finite: JSON.stringify(lost) }),
  };
}

function landscapeGroup(landscape: LandscapeMap): DataGroup {
  const { view, walls, flow, start, states } = landscape;
  return group(
    "The landscape and its basins",
    {
      ...planeAxes(landscape),
      energy: over("y x", landscape.energy, "energy U"),
      reactant: over("y x", landscape.reactant, "share of the cell in the reactant"),
      target: over("y x", landscape.target, "share of the cell in the target"),
      ...(states && {
        state: over("state", Object.keys(states), "state"),
        states: over("state y x", stack(Object.values(states)), "share of the cell in the state"),
      }),
      ...(walls && { walls: over("y x", walls, "share of the cell in the walls") }),
      ...(flow && {
        flow_x: over("y x", flow.x, "velocity from the flow and the force, x component"),
        flow_y: over("y x", flow.y, "velocity from the flow and the force, y component"),
      }),
    },
    {
      kT: landscape.kT,
      ...(view && { view: JSON.stringify(view) }),
      ...(start && { start: Float64Array.from(start) }),
    },
  );
}

function projectionsGroup(projections: readonly Projection[]): DataGroup {
  const variables = projections.flatMap(({ names: [across, up], x, y, density }) => [
    [across, over(across, x, across)],
    [up, over(up, y, up)],
    [`density_${across}${up}`, over(`${up} ${across}`, density, `m(${across}, ${up})`)],
  ]);
  return group("The reactive density, integrated along y or along x", Object.fromEntries(variables));
}

function phasesGroup({ period, time, departures, arrivals }: Phases): DataGroup {
  return group(
    "When, within the period of the driving, paths begin and end",
    {
      phase: over("phase", time, "time within the period"),
      departures: over("phase", departures, "rate of leaving the reactant, over its mean"),
      arrivals: over("phase", arrivals, "rate of entering the target, over its mean"),
    },
    { period },
  );
}

function headingsGroup(headings: Headings, maps: Plane): DataGroup {
  const { probes } = headings;
  const place = (axis: "x" | "y") => Float64Array.from(probes, (probe) => probe[axis] ?? Number.NaN);
  return group(
    "Headings on reactive paths, in radians",
    {
      ...planeAxes(maps),
      angle: over("angle", headings.angle, "heading"),
      mean_along_x: over("x", headings.meanX, "circular mean of the heading"),
      spread_along_x: over("x", headings.spreadX, "circular standard deviation of the heading"),
      mean_along_y: over("y", headings.meanY, "circular mean of the heading"),
      spread_along_y: over("y", headings.spreadY, "circular standard deviation of the heading"),
      ...(probes.length > 0 && {
        probe: over("probe", indices(probes.length), "strip or point"),
        probe_x: over("probe", place("x"), "x of the probe; NaN for a strip at fixed y"),
        probe_y: over("probe", place("y"), "y of the probe; NaN for a strip at fixed x"),
        density: over("probe angle", stack(probes.map((p) => p.density)), "distribution of headings"),
      }),
    },
    { strip_width: headings.stripWidth },
  );
}

function gateGroup(title: string, gate: Gate): DataGroup {
  return group(
    title,
    {
      angle: over("angle", gate.angle, "direction from the basin's centre, in radians"),
      density: over("angle", gate.density, "probability density"),
    },
    { centre: Float64Array.from(gate.centre) },
  );
}

function committorGroup(committor: CommittorMaps): DataGroup {
  const headed = committor.heading.length > 0;
  return group(
    `The chance to reach the target before the reactant, ${committor.learned ? "as learned" : "from the grid"}`,
    {
      ...planeAxes(committor),
      ...(headed && { heading: over("heading", committor.heading, "heading, in radians") }),
      q: over(headed ? "heading y x" : "y x", stack(committor.q), "committor q"),
    },
    { ...(committor.section && { section: committor.section }), ...(committor.learned && { learned: 1 }) },
  );
}

function searchGroup(search: SearchResults, maps: Plane): DataGroup {
  const { time, meanTime } = search;
  const headed = Boolean(meanTime?.heading.length);
  return group("The search time, and where the target is hit", {
    ...(time.length > 0 && {
      time: over("time", time, "time since the start"),
      survival: over("time", search.survival, "chance that the search still goes on"),
      survival_error: over("time", search.survivalError, "standard error of the survival"),
      bin: over("bin", binCentres(time), "time at the bin's centre"),
      density: over("bin", search.density, "probability density of the search time"),
      density_error: over("bin", search.densityError, "standard error of the density"),
    }),
    ...planeAxes(maps),
    ...(search.hits.length > 0 && {
      hits: over("y x", search.hits, "share of the paths that end in the cell"),
    }),
    ...(meanTime && headed && { heading: over("heading", meanTime.heading, "heading, in radians") }),
    ...(meanTime && {
      mean_time: over(headed ? "heading y x" : "y x", stack(meanTime.time), "mean search time from here"),
    }),
  });
}

/** The summary's own numbers, as arrays. */
function networkGroup({ rates = {}, populations, passage_times }: Summary): DataGroup {
  const names = Object.keys(rates);
  const withError = (
    name: string,
    axes: string,
    estimates: readonly (Estimate | undefined)[],
    description: string,
  ) => ({
    [name]: over(
      axes,
      Float64Array.from(estimates, (each) => each?.value ?? 0),
      description,
    ),
    [`${name}_error`]: over(
      axes,
      Float64Array.from(estimates, (each) => each?.error ?? 0),
      `standard error of the ${description}`,
    ),
  });
  const flat = (table: typeof rates) => names.flatMap((from) => names.map((to) => table[from][to]));
  return group("The rates between states", {
    state: over("state", names, "state that is left"),
    to: over("to", names, "state that is reached"),
    ...withError("rate", "state to", flat(rates), "rate"),
    ...(populations && withError("population", "state", Object.values(populations), "population")),
    ...(passage_times &&
      withError("passage_time", "state to", flat(passage_times), "mean first-passage time")),
  });
}

/** Where everything in a result goes in results.h5. docs/python.md describes it for users. */
export function resultGroups(result: Result): Record<string, DataGroup> {
  const { maps, landscape, pathTimes, rho, convergence } = result;
  const sampled = hasPaths(result);

  return {
    "/": group(
      "Reactive density and current, in the study's units",
      {
        ...planeAxes(maps),
        density: over("y x", maps.density, "reactive density m"),
        current_x: over("y x", maps.currentX, "reactive current J, x component"),
        current_y: over("y x", maps.currentY, "reactive current J, y component"),
        marginal_x: over("x", maps.marginalX, "m(x)"),
        marginal_y: over("y", maps.marginalY, "m(y)"),
      },
      { source: "activepaths", format: FORMAT, ...summaryAttributes(result.summary) },
    ),
    landscape: landscapeGroup(landscape),
    ...(result.projections?.length && { projections: projectionsGroup(result.projections) }),
    ...(result.phases && { phases: phasesGroup(result.phases) }),
    ...(sampled && {
      path_times: group("Path times: each one with its weight, and their histogram", {
        time: over("time", pathTimes.time, "path time"),
        weight: over("time", pathTimes.weight, "share of the ensemble"),
        bin: over("bin", binCentres(pathTimes.edges), "path time at the bin's centre"),
        edge: over("edge", pathTimes.edges, "path time at the bin's edge"),
        density: over("bin", pathTimes.density, "probability density"),
        density_error: over("bin", pathTimes.error, "standard error of the density"),
      }),
    }),
    ...(result.headings && { headings: headingsGroup(result.headings, maps) }),
    rho: group("The steady state within the reactant", {
      ...planeAxes(rho),
      density: over("y x", rho.density, "steady density rho"),
      ...(rho.quadrants.length > 0 && {
        quadrant: over(
          "quadrant",
          Float64Array.from(rho.quadrants, (_, i) => (i * Math.PI) / 2),
          "central heading, in radians",
        ),
        by_quadrant: over("quadrant y x", stack(rho.quadrants), "part of rho with headings in the quadrant"),
      }),
    }),
    ...(result.search && { search: searchGroup(result.search, maps) }),
    ...(result.summary.rates && { network: networkGroup(result.summary) }),
    ...(sampled && {
      exits: gateGroup("Where paths leave the reactant", result.exits),
      entries: gateGroup("Where paths enter the target", result.entries),
    }),
    ...(result.committor && { committor: committorGroup(result.committor) }),
    ...(result.paths.length > 0 && { paths: pathsGroup(result.paths) }),
    ...(result.observables && { observables: observablesGroup(result.observables) }),
    ...(result.ensemble?.paths.length && { ensemble: ensembleGroup(result.ensemble) }),
    ...(result.arrangement && {
      arrangement: group(
        "The particles as their centre of mass passes the top: x along the way, y across it",
        {
          ...planeAxes(result.arrangement),
          density: over("y x", result.arrangement.density, "number density, from the centre of mass"),
        },
      ),
    }),
    ...(sampled && {
      convergence: group("The estimates as the run went on", {
        steps: over("steps", convergence.steps, "integration steps"),
        path_time: over("steps", convergence.pathTime, "mean path time"),
        path_time_error: over("steps", convergence.pathTimeError, "standard error of the mean path time"),
        ...(convergence.rate.length > 0 && {
          rate: over("steps", convergence.rate, "rate"),
          rate_error: over("steps", convergence.rateError, "standard error of the rate"),
        }),
      }),
    }),
  };
}
