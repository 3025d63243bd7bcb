import { groups, range } from "d3-array";
import { estimateOf, quantitiesAmong } from "../results/quantities.ts";
import type { Result } from "../results/result.ts";
import type { Summary } from "../results/summary.ts";
import { hasSummary, type SweepPoint, type SweepSummary, sweptParameters } from "../results/sweep.ts";
import { kindsOfMessage, runState } from "./descriptions.ts";
import { formatCount, formatEstimate, formatList, MISSING, shorten } from "./format.ts";
import { joinLabels, parameterSymbol, parametersLabel, parameterValue } from "./label.ts";
import { methodCheckBlock } from "./method-checks.ts";
import { type Content, html, typeset } from "./page/html.ts";
import {
  type Column,
  codeBlock,
  figureBlock,
  notice,
  page,
  paragraph,
  type Report,
  section,
  table,
} from "./page/page.ts";
import { evenlySpaced, sweepFigures } from "./sweep-figures.ts";

const MOST_RESULTS = 12;

/**
 * The indices of the points whose results a sweep's report draws: all the finished ones if they are at most
 * twelve, and else a few along the parameter with the most values, with the others held in the middle.
 */
export function pointsToDraw({ points }: SweepSummary): number[] {
  const finished = range(points.length).filter((i) => hasSummary(points[i]));
  if (finished.length <= MOST_RESULTS) return finished;
  const [along, ...others] = sweptParameters(points).sort((a, b) => b.values.length - a.values.length);
  const held = others.filter((parameter) => parameter.name !== "method" || parameter.values.length > 2);
  const offCentre = (i: number) =>
    held.reduce((total, { name, values }) => {
      const position = Array.from<number | string>(values).indexOf(points[i].parameters[name]);
      return total + Math.abs(position - Math.floor((values.length - 1) / 2));
    }, 0);
  const slices = groups(finished, (i) => JSON.stringify(held.map(({ name }) => points[i].parameters[name])));
  const [[, slice]] = slices.sort(([, a], [, b]) => b.length - a.length || offCentre(a[0]) - offCentre(b[0]));
  const stations = groups(slice, (i) => along && points[i].parameters[along.name]);
  return evenlySpaced(stations, 6).flatMap(([, members]) => members.slice(0, 2));
}

const MOST_MESSAGES = 8;

/** Each message once, with the points that gave it. */
function messages(points: readonly SweepPoint[], of: (point: SweepPoint) => readonly string[]): Content[] {
  const kinds = kindsOfMessage(points, of);
  const items: Content[] = kinds.slice(0, MOST_MESSAGES).map(({ item: point, text, more }) => {
    const where = typeset(parametersLabel(point.parameters, Object.keys(point.parameters)));
    const others = more > 0 && ` (and ${formatCount(more)} more like it)`;
    return html`<b>${where}</b>${others}: ${shorten(text, 600)}`;
  });
  return kinds.length > MOST_MESSAGES
    ? [...items, `${kinds.length - MOST_MESSAGES} other kinds are in summary.json.`]
    : items;
}

function flags(points: readonly SweepPoint[]): Content {
  const share = (some: readonly SweepPoint[]) =>
    `${formatCount(some.length)} of ${formatCount(points.length)} runs`;
  const inState = (state: string, heading: string, advice: string) => {
    const some = points.filter((point) => hasSummary(point) && runState(point) === state);
    const named = some
      .slice(0, 6)
      .map(({ parameters }) => parametersLabel(parameters, Object.keys(parameters)));
    const list = typeset(joinLabels(some.length > named.length ? [...named, "and others"] : named, "; "));
    return some.length > 0 && notice("alert", `${heading}: ${share(some)}`, [html`${list}. ${advice}`]);
  };
  const failed = points.filter((point) => !hasSummary(point));
  const warnings = messages(points, (point) => (hasSummary(point) ? point.warnings : []));
  return [
    failed.length > 0 &&
      notice(
        "alert",
        `Failed: ${share(failed)}`,
        messages(failed, (point) => (hasSummary(point) ? [] : [point.error])),
      ),
    inState("partial", "Partial", "Run again on the same output folder to go on."),
    inState("not converged", "Not converged", "Their values may be off by more than their errors."),
    warnings.length > 0 && notice("warning", "Warnings", warnings),
  ];
}

const MOST_ROWS = 50;

/** The estimates of each point. Of a long sweep, it shows a sample. */
function pointTable(points: readonly SweepPoint[]): Content {
  const finished = points.filter(hasSummary);
  const swept = sweptParameters(points);
  const column = (heading: string, cell: (summary: Summary) => string, text = false): Column<SweepPoint> => ({
    heading,
    text,
    cell: (point) => (hasSummary(point) ? cell(point) : MISSING),
  });
  const methodIsShown = finished.every((point) => point.parameters.method === point.method);
  const columns: Column<SweepPoint>[] = [
    ...swept.map(({ name, numeric }) => ({
      heading: parameterSymbol(name),
      text: !numeric,
      cell: ({ parameters }: SweepPoint) =>
        numeric ? parameterValue(parameters[name]) : String(parameters[name] ?? MISSING),
    })),
    ...(methodIsShown ? [] : [column("Method", (s) => s.method, true)]),
    ...quantitiesAmong(finished, "main").map(({ key, label }) =>
      column(label, (s) => formatEstimate(estimateOf(s, key))),
    ),
    ...(finished.some(({ paths }) => paths > 0)
      ? [column("Eff. paths", (s) => formatCount(s.effective_paths))]
      : []),
    { heading: "State", text: true, cell: (point) => (hasSummary(point) ? runState(point) : "failed") },
  ];
  return [
    table(evenlySpaced(points, MOST_ROWS), columns),
    points.length > MOST_ROWS &&
      paragraph(`These are ${MOST_ROWS} of ${formatCount(points.length)} runs. All are in sweep.csv.`),
  ];
}

function reportOf(
  title: string,
  subtitle: string,
  points: readonly SweepPoint[],
  results: ReadonlyMap<number, Result>,
  studies: Content,
): Report {
  const runs = [...results]
    .sort(([a], [b]) => a - b)
    .map(([index, result]) => ({ parameters: points[index].parameters, result }));
  const figures = sweepFigures(points, runs);
  const finished = points.filter(hasSummary).length;
  const constant = sweptParameters(runs)
    .filter(({ values }) => values.length === 1)
    .map(({ name }) => name);
  const held = constant.length > 0 && html`, at ${typeset(parametersLabel(runs[0].parameters, constant))}`;
  const sample =
    runs.length > 0 &&
    runs.length < finished &&
    paragraph(
      html`Distributions and maps are drawn for a few of the ${formatCount(finished)} finished runs${held}.`,
    );
  const estimates = section("Runs", pointTable(points));
  const pictures = figures.length > 0 && section("Figures", sample, figures.map(figureBlock));
  const body = [
    flags(points),
    methodCheckBlock(points),
    points.length <= MOST_RESULTS ? [estimates, pictures] : [pictures, estimates],
    studies,
  ];
  return { html: page(title, subtitle, body), figures };
}

export interface SweepReportInput {
  title: string;
  studyText: string;
  sweep: SweepSummary;
  /** By index in `sweep.points`: those that `pointsToDraw` names, or any other few. */
  results: ReadonlyMap<number, Result>;
}

export function sweepReport({ title, studyText, sweep, results }: SweepReportInput): Report {
  const names = sweptParameters(sweep.points).map((parameter) => parameter.name);
  const subtitle = `A sweep of ${formatCount(sweep.points.length)} runs over ${formatList(names)}`;
  return reportOf(
    title,
    subtitle,
    sweep.points,
    results,
    studyText && section("Study", codeBlock(studyText)),
  );
}

export interface ComparisonReportInput {
  title: string;
  runs: readonly { label: string; result: Result; studyText?: string }[];
}

/** Finished runs side by side, as a sweep over their labels. */
export function comparisonReport({ title, runs }: ComparisonReportInput): Report {
  // Runs that share a label would otherwise be drawn as one.
  const clash = new Set(runs.map((run) => parameterValue(run.label))).size < runs.length;
  const labels = runs.map(({ label }, i) => (clash ? `${i + 1}: ${label}` : label));
  const points = runs.map(({ result }, i) => ({ parameters: { Run: labels[i] }, ...result.summary }));
  const results = new Map(evenlySpaced([...runs.keys()], MOST_RESULTS).map((i) => [i, runs[i].result]));
  const studies = runs.map(
    ({ studyText }, i) => studyText && section(`Study of ${labels[i]}`, codeBlock(studyText)),
  );
  return reportOf(title, `A comparison of ${runs.length} runs`, points, results, studies);
}
