import { placeOfPiece, quantitiesOf } from "../results/quantities.ts";
import type { Result } from "../results/result.ts";
import type {
  ChainStatistics,
  Channel,
  Estimate,
  InterfaceStatistics,
  Minimum,
  Summary,
  TargetPiece,
} from "../results/summary.ts";
import { viewOf } from "../results/view.ts";
import { describeStep, METHOD_NAMES, runState } from "./descriptions.ts";
import {
  formatCount,
  formatEstimate,
  formatFixed,
  formatNumber,
  formatPercent,
  formatRHat,
  formatShare,
} from "./format.ts";
import { math, parameterSymbol } from "./label.ts";
import { networkSection } from "./network/section.ts";
import { observableSection } from "./observables.ts";
import type { Content } from "./page/html.ts";
import {
  type Column,
  codeBlock,
  facts,
  figureBlock,
  type Headline,
  headlines,
  notice,
  page,
  paragraph,
  type Report,
  section,
  table,
} from "./page/page.ts";
import { hasPotential } from "./panels/landscape.ts";
import { channelName } from "./panels/paths.ts";
import { hasChannels, runFigures } from "./run-figures.ts";
import { opinionSection } from "./second-opinion.ts";
import { crossingSection } from "./several.ts";

/** The numbers that a reader looks for first. Those that the method does not give are left out. */
function headlineNumbers(summary: Summary): Headline[] {
  const samples = `of ${formatCount(summary.paths)} ${summary.method === "tps" ? "moves" : "paths"}`;
  const answers = quantitiesOf(summary).flatMap(({ kind, label, estimate, median, note }) =>
    (kind === "main" || note) && (estimate || median)
      ? {
          name: label,
          value: estimate ? formatEstimate(estimate) : "none",
          note: median ? `median ${formatNumber(median)}` : (note ?? ""),
        }
      : [],
  );
  const effort = { name: "Effective paths", value: formatCount(summary.effective_paths), note: samples };
  return summary.paths > 0 ? [...answers, effort] : answers;
}

function flags(summary: Summary): Content {
  const state = runState(summary);
  const { warnings } = summary;
  return [
    state === "partial" &&
      notice("alert", "Partial results", [
        "The run was interrupted before its goal. Run it again on the same output folder to go on.",
      ]),
    state === "not converged" &&
      notice("alert", "Not converged", [
        "The values below may be off by more than their errors. Do not quote them yet.",
      ]),
    warnings.length > 0 && notice("warning", warnings.length > 1 ? "Warnings" : "Warning", warnings),
  ];
}

function chainSection(chains: ChainStatistics): Content {
  const rejections = Object.entries(chains.rejections).sort(([, a], [, b]) => b - a);
  return section(
    "Markov chains",
    facts([
      ["Backward rule", chains.backward],
      ["Moves", `${formatCount(chains.moves)} in ${formatCount(chains.chains)} chains`],
      ["Accepted", formatPercent(chains.acceptance)],
      [
        "Split R-hat of the path time",
        chains.r_hat === null ? "none, as no chain moved" : formatRHat(chains.r_hat),
      ],
    ]),
    rejections.length > 0 &&
      table(rejections, [
        { heading: "Reason for rejection", text: true, cell: ([reason]) => reason.replaceAll("_", " ") },
        { heading: "Moves", cell: ([, count]) => formatCount(count) },
        { heading: "Share", cell: ([, count]) => formatPercent(count / chains.moves) },
      ]),
  );
}

function interfaceSection({ order_parameter, stages }: NonNullable<Summary["interfaces"]>): Content {
  const ofChains: Column<InterfaceStatistics>[] = [
    { heading: "Accepted", cell: (stage) => formatPercent(stage.acceptance) },
    { heading: "R-hat", cell: (stage) => formatRHat(stage.r_hat) },
  ];
  return section(
    "Interfaces",
    facts([["Order parameter", order_parameter]]),
    table(stages, [
      { heading: "To", cell: (stage) => (stage.to === null ? "target" : formatNumber(stage.to, 4)) },
      { heading: "Trials", cell: (stage) => formatCount(stage.trials) },
      { heading: "Chance from the one before", cell: (stage) => formatEstimate(stage.probability) },
      { heading: "Chance from R", cell: (stage) => formatEstimate(stage.cumulative) },
      ...(stages.some((stage) => stage.acceptance !== null) ? ofChains : []),
    ]),
  );
}

function channelSection({ summary, landscape }: Result): Content {
  const passed = new Set(summary.channels.flatMap((channel) => channel.minima));
  // A minimum on an axis of symmetry is found at 1e-17, which is 0.
  const size = Math.abs(landscape.x[landscape.x.length - 1] - landscape.x[0]);
  const place = (value: number) => formatNumber(Math.abs(value) < 1e-6 * size ? 0 : value);
  // Minima are listed by their first coordinates, which a view that is not spatial need not show.
  const coordinates = (["x", "y", "z"] as const).slice(0, summary.dimension).map(
    (axis, d): Column<Minimum> => ({
      heading: viewOf(landscape).spatial ? parameterSymbol(axis) : `Coordinate ${d + 1}`,
      cell: (minimum) => place(minimum[axis] ?? Number.NaN),
    }),
  );
  const energy: Column<Minimum> =
    landscape.kT > 0
      ? { heading: math`*U*/*kT*`, cell: (minimum) => formatFixed(minimum.energy / landscape.kT, 2) }
      : { heading: math`*U*`, cell: (minimum) => formatNumber(minimum.energy) };
  return section(
    "Reaction channels",
    paragraph("A path’s channel is the sequence of minima that it passes, with loops erased."),
    table<Channel>(summary.channels, [
      { heading: "Channel", text: true, cell: (channel) => channelName(channel) },
      { heading: "Share", cell: (channel) => formatShare(channel.share) },
      { heading: "Mean path time", cell: (channel) => formatEstimate(channel.mean_path_time) },
    ]),
    !summary.states &&
      table<Minimum>(
        summary.minima.filter((minimum) => passed.has(minimum.name)),
        [
          { heading: "Minimum", text: true, cell: (minimum) => minimum.name },
          ...coordinates,
          ...(hasPotential(landscape) ? [energy] : []),
        ],
      ),
  );
}

function pieceSection({ target_pieces }: Summary): Content {
  return section(
    "Pieces of the target",
    table<TargetPiece>(target_pieces, [
      { heading: "A point in the piece", text: true, cell: (piece) => placeOfPiece(piece) },
      { heading: "Share of the paths", cell: (piece) => formatShare(piece.share) },
    ]),
  );
}

function detailSection({ summary, landscape }: Result): Content {
  const { search_time, path_time, density, steps } = summary;
  const { std, quantiles } = search_time ?? path_time ?? {};
  const time = search_time ? "Search time" : "Path time";
  const { names } = viewOf(landscape);
  const moments = (power: string, values: Estimate[] | null): [string, string | null] => [
    `Mean ${names.map((name) => (power && /\W/.test(name) ? `(${name})` : name) + power).join(" and ")} over m`,
    values && names.map((_, i) => formatEstimate(values[i])).join(" and "),
  ];
  return section(
    "Method and further estimates",
    facts([
      ["Method", `${METHOD_NAMES[summary.method]} (${summary.method})`],
      ["Why this method", summary.method_reason],
      [
        "Integration steps",
        steps > 0
          ? `${formatCount(steps)}, of which ${formatPercent(summary.setup_steps / steps, 2)} for set-up`
          : null,
      ],
      ["Time step", describeStep(summary).replace("->", "→")],
      ["Table", summary.table ?? null],
      ["Dimension", String(summary.dimension)],
      ["Seed", steps > 0 ? String(summary.seed) : null],
      ["Reverse rate", summary.reverse_rate && formatEstimate(summary.reverse_rate)],
      [`${time}, standard deviation`, typeof std === "number" ? formatNumber(std) : null],
      [
        `${time}, 10% to 90%`,
        quantiles ? `${formatNumber(quantiles["0.1"])} to ${formatNumber(quantiles["0.9"])}` : null,
      ],
      moments("", density && [density.mean_x, density.mean_y]),
      moments("²", density && [density.mean_x2, density.mean_y2]),
    ]),
  );
}

export interface RunReportInput {
  title: string;
  /** The study's TOML, shown at the end. */
  studyText: string;
  result: Result;
}

/** The report of one run. */
export function runReport({ title, studyText, result }: RunReportInput): Report {
  const { summary } = result;
  const figures = runFigures(result);
  const subtitle = [
    METHOD_NAMES[summary.method],
    summary.Pe !== null && `Pe = ${formatNumber(summary.Pe)}`,
    runState(summary),
  ];
  const body = [
    flags(summary),
    headlines(headlineNumbers(summary)),
    summary.states && networkSection(summary),
    summary.target_pieces.length > 0 && pieceSection(summary),
    summary.crossing && crossingSection(summary.crossing),
    observableSection(summary),
    section("Figures", figures.map(figureBlock)),
    hasChannels(result) && channelSection(result),
    opinionSection(summary),
    detailSection(result),
    summary.chains && chainSection(summary.chains),
    summary.interfaces && interfaceSection(summary.interfaces),
    studyText && section("Study", codeBlock(studyText)),
  ];
  return { html: page(title, subtitle.filter(Boolean).join(" · "), body), figures };
}
