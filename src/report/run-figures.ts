import { range } from "d3-array";
import { extentOf } from "../results/plane.ts";
import type { Result, SamplePath } from "../results/result.ts";
import { isLine, isPlanar, isProjected, viewOf } from "../results/view.ts";
import { hasDensity, hasPaths } from "../results/without-paths.ts";
import {
  averageNote,
  committorNote,
  densityName,
  ensembleOf,
  hasPathTypes,
  isPlainSearch,
  isWholeSearch,
  mapNote,
  PATH_TYPE_RULE,
  sentences,
  timeSpanOf,
} from "./captions.ts";
import { formatNumber, shorten } from "./format.ts";
import { networkFigures } from "./network/figures.ts";
import { observableFigure } from "./observables.ts";
import { committorPanels } from "./panels/committor.ts";
import { densityPanel, marginalPanel, projectionPanels, rhoPanels } from "./panels/density.ts";
import { gatePanel, headingProbePanels, headingProfilePanel } from "./panels/headings.ts";
import { axisName, hasPotential, landscapePanel } from "./panels/landscape.ts";
import { directionLegend, landscapeCurves, polarizationCurve, rhoCurves } from "./panels/line.ts";
import { decadesPanel, pathTimePanel } from "./panels/path-times.ts";
import { channelPanel, pathPanel } from "./panels/paths.ts";
import { phasePanel } from "./panels/phases.ts";
import { convergencePanels, crossingPanel, pathTypePanel } from "./panels/statistics.ts";
import { BLUE, GREY, VERMILION } from "./plot/colors.ts";
import { type Figure, type FigureSpec, figure } from "./plot/figure.ts";
import { rule } from "./plot/marks.ts";
import { searchMaps, searchTimes } from "./search/figures.ts";
import { severalFigures } from "./several.ts";

function pathTimes(result: Result): FigureSpec {
  const linear = decadesPanel(result) ?? pathTimePanel([{ result }]);
  const mean = rule("x", result.summary.path_time?.mean.value ?? Number.NaN);
  const time = timeSpanOf(result);
  return {
    name: "path-times",
    title: "Path times",
    caption: linear.x.log
      ? `The distribution of the time ${time}, per decade.`
      : `The distribution of the time ${time}, (a) on a linear scale and (b) with its tail ` +
        "on a logarithmic one, where sparse bins are joined. The band is one standard error.",
    panels: [
      {
        ...linear,
        marks: [mean, ...linear.marks],
        legend: [{ label: "Mean", key: "line", color: GREY, width: 0.9, dash: "4 3" }],
      },
      ...(linear.x.log ? [] : [pathTimePanel([{ result }], true)]),
    ],
  };
}

/** Only where there is more to it than the contours that every map has. */
function landscape(result: Result): FigureSpec {
  const { landscape } = result;
  const flow = "the velocity from the flow and the force, or the drift of the equations";
  const names = { name: "landscape", title: "Landscape" };
  if (isLine(landscape)) {
    const shown = [hasPotential(landscape) && "the potential", landscape.flow && flow].filter(Boolean);
    const lead = `Along the line: ${shown.join("; ")}. ${ensembleOf(result).regions} are marked.`;
    return {
      ...names,
      caption: sentences(lead, averageNote(result), mapNote(result)),
      panels: landscapeCurves(landscape),
    };
  }
  return {
    ...names,
    caption: sentences(`${ensembleOf(result).regions}. Green lines follow ${flow}.`, mapNote(result)),
    panels: landscape.flow ? [landscapePanel(landscape, [])] : [],
  };
}

function density(result: Result): FigureSpec {
  const { paths, way } = ensembleOf(result);
  const name = densityName(result);
  if (isLine(result.maps)) {
    const polarization = polarizationCurve(result);
    return {
      name: "density",
      title: name,
      caption: sentences(
        polarization.length > 0
          ? `(a) The density m of ${paths}. (b) Their mean heading, from −1 for all to −x to 1 for all to +x.`
          : `The density m of ${paths} ${way}.`,
        mapNote(result),
      ),
      panels: [densityPanel(result), ...polarization],
    };
  }
  return {
    name: "density",
    title: `${name} and current`,
    caption: sentences(
      `The density m of ${paths}, and streamlines of their current J ${way}.`,
      "The lines show the direction of J, not its strength.",
      mapNote(result),
    ),
    panels: [densityPanel(result)],
  };
}

function projections(result: Result): FigureSpec {
  return {
    name: "projections",
    title: `${densityName(result)} from the sides`,
    caption: "The density m, integrated (a) along y and (b) along x.",
    panels: projectionPanels(result),
    columns: 2,
  };
}

function phases({ phases }: Result): FigureSpec {
  return {
    name: "phases",
    title: "Crossings against the driving’s phase",
    caption:
      "The rates at which paths begin and end, over their mean, within one period " +
      `T = ${formatNumber(phases?.period ?? null)} of the driving.`,
    panels: phases ? [phasePanel(phases)] : [],
  };
}

function samplePaths(result: Result): FigureSpec {
  // Those that the frame would cut off come last.
  const isCut = (path: SamplePath): number =>
    Number(
      (["x", "y"] as const).some((axis) => {
        const [low, high] = extentOf(result.landscape[axis]);
        return path[axis].some((value) => value < low || value > high);
      }),
    );
  const [fast, slow] = ["fast", "slow"].map((kind) =>
    result.paths.filter((path) => path.kind === kind).sort((a, b) => isCut(a) - isCut(b)),
  );
  const pairs = Math.min(2, fast.length, slow.length);
  const panels = range(pairs).flatMap((i) => [
    pathPanel(result, fast[i], "Fast", BLUE),
    pathPanel(result, slow[i], "Slow", VERMILION),
  ]);
  const line = isLine(result.maps);
  const caption = sentences(
    pairs > 0
      ? `From the fastest and the slowest tenth of the ${ensembleOf(result).paths},`
      : "Paths of the ensemble,",
    "from the open circle to the filled one.",
    result.headings && !line && viewOf(result.landscape).spatial && "Arrows show the heading.",
    result.landscape.flow && !line && "Green lines are the landscape’s flow lines.",
    mapNote(result),
  );
  return {
    name: "paths",
    title: "Sample paths",
    caption,
    legend: line ? directionLegend(result) : undefined,
    panels: pairs > 0 ? panels : result.paths.slice(0, 2).map((path) => pathPanel(result, path, "Path")),
  };
}

const MOST_CHANNELS = 6;

/** Whether there is more to say than that all paths go straight from R to T. */
export function hasChannels({ summary }: Result): boolean {
  return summary.channels.length > 1 || (summary.channels.length > 0 && summary.minima.length > 2);
}

function channels(result: Result): FigureSpec {
  const count =
    hasChannels(result) && result.paths.some(({ kind }) => kind === "channel")
      ? Math.min(MOST_CHANNELS, result.summary.channels.length)
      : 0;
  const line = isLine(result.maps);
  // A space-time plot is nothing without a path.
  const shown = range(count).filter(
    (index) => !line || result.paths.some(({ channel }) => channel === index),
  );
  return {
    name: "channels",
    title: "Reaction channels",
    caption: sentences(
      "The busiest channels, each with its share of the paths and a typical path, loops included.",
      line
        ? "Dashed lines are minima."
        : "Diamonds are minima, filled where the channel passes them, and crosses are saddles.",
      mapNote(result),
    ),
    legend: line ? directionLegend(result) : undefined,
    panels: shown.map((index) => channelPanel(result, index)),
  };
}

function profiles(result: Result): FigureSpec {
  const { headings } = result;
  const axes = isLine(result.maps) ? [] : (["x", "y"] as const);
  return {
    name: "profiles",
    title: `Profiles along ${axes.map((axis) => axisName(result.landscape, axis)).join(" and ")}`,
    caption: headings
      ? "(a, b) The density m, integrated over the other coordinate. (c, d) The circular mean of the heading, " +
        "within a band of one circular standard deviation. A heading of 0 points along +x."
      : "The density m, integrated over the other coordinate.",
    panels: [
      ...axes.map((axis) => marginalPanel(result, axis)),
      ...(headings ? axes.map((axis) => headingProfilePanel(result, headings, axis)) : []),
    ],
  };
}

function headingDistributions(result: Result): FigureSpec {
  const line = isLine(result.maps);
  // A particle that only runs left or right has no distribution to show.
  const turns = result.paths.some(({ heading }) =>
    heading?.some((angle) => Math.abs(Math.sin(angle)) > 1e-3),
  );
  const headings = turns ? result.headings : null;
  return {
    name: "headings",
    title: "Distributions of headings",
    caption:
      `Headings on ${ensembleOf(result).paths}, in the strips ${line ? "" : "and at the points "}that (a) shows over the density m. Strips are ` +
      `${formatNumber(headings?.stripWidth ?? null)} wide. Each distribution is normalised, and any that few paths pass is left out.`,
    panels: headings ? headingProbePanels(result, headings) : [],
    columns: 2,
  };
}

function rho(result: Result): FigureSpec[] {
  if (!result.rho.density.some((value) => value > 0)) return [];
  const lead = { name: "rho", title: "Steady state in the reactant" };
  const caption = "The steady density ρ within the reactant, from which paths start.";
  if (isLine(result.rho)) {
    const parts = result.headings && "Its two parts are those with headings within π/4 of each direction.";
    return [{ ...lead, caption: sentences(caption, parts), panels: [rhoCurves(result)] }];
  }
  const [whole, ...quadrants] = rhoPanels(result);
  return [
    {
      ...lead,
      caption: sentences(caption, isProjected(result) && "It is integrated over the other coordinates."),
      panels: [{ ...whole, title: undefined }],
      frameWidth: 210,
    },
    {
      name: "rho-quadrants",
      title: "Steady state by heading",
      caption: "The parts of ρ with headings within π/4 of the given one. They add up to the whole.",
      panels: quadrants,
      columns: 4,
    },
  ];
}

function committor({ committor, landscape, summary }: Result): FigureSpec {
  const names = Object.keys(summary.states ?? { R: 0, T: 0 });
  return {
    name: "committor",
    title: "Committor",
    caption: sentences(
      `The chance q to reach ${names.at(-1)} before ${names[0]}${committor?.heading.length ? ", by the heading at the start" : ""}, ${committor?.learned ? "as learned by a network, and averaged over the states that reactive paths pass at each point" : "as solved on a grid"}.`,
      committor && committorNote(committor),
      summary.crossing && viewOf(landscape).spatial && "The map is over the centre of mass.",
      isLine(landscape)
        ? "The dashed line is q = ½."
        : "The black line is q = ½. Blank parts are never visited.",
    ),
    panels: committor ? committorPanels(committor, landscape) : [],
  };
}

function pathTypes(result: Result): FigureSpec {
  const gates = "Where paths leave R and enter T, by direction from the basin’s centre; 0 is towards +x.";
  if (!hasPathTypes(result))
    return {
      name: "gates",
      title: "Exits and entries",
      caption: gates,
      panels:
        hasPaths(result) && isPlanar(result) && !result.search && !result.summary.states
          ? [gatePanel(result)]
          : [],
    };
  return {
    name: "path-types",
    title: "Path types, exits and entries",
    caption: `(a) Shares of the path types, with one standard error. ${PATH_TYPE_RULE} (b) ${gates}`,
    panels: [pathTypePanel([result]), gatePanel(result)],
  };
}

function crossing({ summary: { interfaces } }: Result): FigureSpec {
  const name = interfaces?.order_parameter ?? "";
  return {
    name: "crossing",
    title: "Crossing probability",
    caption:
      "The chance that a path leaving R reaches each interface before it returns, with one standard error. " +
      (name === "committor"
        ? "Interfaces lie on the committor."
        : `The order parameter is λ = ${shorten(name, 200)}.`),
    panels: interfaces?.stages.length ? [crossingPanel(interfaces)] : [],
  };
}

/** Every figure that the result has data for. */
export function runFigures(result: Result): Figure[] {
  const specs: FigureSpec[] = [
    ...networkFigures(result),
    ...searchTimes(result),
    ...(hasPaths(result) && !isPlainSearch(result) ? [pathTimes(result)] : []),
    observableFigure(result),
    landscape(result),
    ...(hasDensity(result) ? [density(result)] : []),
    ...severalFigures(result),
    ...searchMaps(result),
    projections(result),
    phases(result),
    samplePaths(result),
    channels(result),
    pathTypes(result),
    ...(hasDensity(result) ? [profiles(result)] : []),
    headingDistributions(result),
    ...rho(result),
    committor(result),
    crossing(result),
    {
      name: "convergence",
      title: "Convergence",
      caption: "The running estimate within one standard error. The dashed line is the final value.",
      panels: convergencePanels(result.convergence, isWholeSearch(result) ? "Mean search time" : undefined),
    },
  ];
  return specs.filter((spec) => spec.panels.length > 0).map(figure);
}
