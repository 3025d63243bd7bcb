import { ANSWERS, isSearch, observablesOf, pairsOf } from "./answers.ts";
import { numberRows } from "./number-rows.ts";
import { extentOf } from "./plane.ts";
import type { Plane, SamplePath } from "./result.ts";
import type { Estimate, Summary } from "./summary.ts";
import { hasSummary, type SweepSummary, sweptParameters } from "./sweep.ts";

export type CsvCell = string | number | boolean | null | undefined;

function csvCell(cell: CsvCell): string {
  if (typeof cell === "number") return Number.isFinite(cell) ? String(cell) : "";
  if (typeof cell !== "string") return String(cell ?? "");
  // A spreadsheet runs a cell that starts like a formula, even a quoted one, unless an apostrophe leads.
  const text = /^(\s*[=+\-@]|[\t\r])/.test(cell) ? `'${cell}` : cell;
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** Numbers keep every digit, what is missing is empty, and text stays text in a spreadsheet. */
export function csv(rows: readonly (readonly CsvCell[])[]): string {
  return rows.map((row) => `${row.map(csvCell).join(",")}\n`).join("");
}

type Column = readonly [name: string, read: (summary: Summary) => CsvCell];

function withError(name: string, read: (summary: Summary) => Estimate | null): Column[] {
  return [
    [name, (s) => read(s)?.value],
    [`${name}_error`, (s) => read(s)?.error],
  ];
}

const SWEEP_COLUMNS: readonly Column[] = [
  ...withError("rate", (s) => s.rate),
  ...withError("flux", (s) => s.flux),
  ...withError("reverse_rate", (s) => s.reverse_rate),
  ...withError("mean_path_time", (s) => s.path_time.mean),
  ["path_time_std", (s) => s.path_time.std],
  ["path_time_q10", (s) => s.path_time.quantiles["0.1"]],
  ["path_time_median", (s) => s.path_time.quantiles["0.5"]],
  ["path_time_q90", (s) => s.path_time.quantiles["0.9"]],
  ...(["I", "II", "III"] as const).flatMap((type) => withError(`type_${type}`, (s) => s.path_types[type])),
  ...(
    ["method", "Pe", "converged", "partial", "paths", "effective_paths", "steps", "dt", "seed"] as const
  ).map((key): Column => [key, (s) => s[key]]),
  ["warnings", (s) => s.warnings.join(" | ")],
];

/** These follow `error`, so that no column moves under a script that counts them. */
const LATER_COLUMNS: readonly Column[] = [["continuum", (s) => s.continuum]];

/** The shares of the target's pieces, in the order of each point's summary. */
function pieceColumns({ points }: SweepSummary): Column[] {
  const count = points.filter(hasSummary).reduce((most, s) => Math.max(most, s.target_pieces.length), 0);
  return Array.from({ length: count }, (_, i) =>
    withError(`piece_${i + 1}`, (s) => s.target_pieces[i]?.share ?? null),
  ).flat();
}

/** Those of a search, or of a study's own states. */
function questionColumns({ points }: SweepSummary): Column[] {
  const finished = points.filter(hasSummary);
  if (finished.some(isSearch))
    return [
      ...withError("mean_search_time", ANSWERS.search_time.of),
      ["search_time_std", (s) => s.search_time?.std],
      ["search_time_median", (s) => (s.search_time ?? s.censored)?.quantiles["0.5"]],
      ...withError("found_by_horizon", ANSWERS.found_by_horizon.of),
    ];
  const names = Object.keys(finished[0]?.passage_times ?? {});
  const pairs = pairsOf(names);
  return [
    ...pairs.flatMap(([from, to]) => withError(`rate_${from}_${to}`, (s) => s.rates?.[from][to] ?? null)),
    ...names.flatMap((name) => withError(`population_${name}`, (s) => s.populations?.[name] ?? null)),
    ...pairs.flatMap(([from, to]) =>
      withError(`passage_time_${from}_${to}`, (s) => s.passage_times?.[from][to] ?? null),
    ),
  ];
}

const observableColumns = ({ points }: SweepSummary): Column[] =>
  observablesOf(points.filter(hasSummary)).flatMap(({ label: name, of }): Column[] => [
    ...withError(`observable_${name}`, of),
    [`observable_${name}_std`, (s) => s.observables?.[name]?.std],
    ...withError(
      `observable_${name}_time_weighted`,
      (s) => s.observables?.[name]?.time_weighted_mean ?? null,
    ),
  ]);

/** A varied `method` may be "auto", and a varied `paths` is only a goal: what the run did keeps a column. */
export const headerRow = (varied: readonly string[], results: readonly string[]): string[] => [
  ...varied,
  ...results.map((name) => (varied.includes(name) ? `result_${name}` : name)),
];

/** sweep.csv: one row per point, with the swept parameters first. */
export function sweepCsv(sweep: SweepSummary): string {
  const names = sweptParameters(sweep.points).map((parameter) => parameter.name);
  const later = [
    ...LATER_COLUMNS,
    ...pieceColumns(sweep),
    ...questionColumns(sweep),
    ...observableColumns(sweep),
  ];
  const headings = [...SWEEP_COLUMNS.map(([name]) => name), "error", ...later.map(([name]) => name)];
  return csv([
    headerRow(names, headings),
    ...sweep.points.map((point) => [
      ...names.map((name) => point.parameters[name]),
      ...SWEEP_COLUMNS.map(([, read]) => (hasSummary(point) ? read(point) : null)),
      hasSummary(point) ? null : point.error,
      ...later.map(([, read]) => (hasSummary(point) ? read(point) : null)),
    ]),
  ]);
}

/** paths.csv: one row per frame. Frames come from single precision, so further digits would carry nothing. */
export function pathsCsv(paths: readonly SamplePath[], window: Plane): Uint8Array {
  const [width, height] = [extentOf(window.x), extentOf(window.y)].map(([low, high]) => high - low);
  const further = (["z", "phase"] as const).filter((name) => paths[0]?.[name]);
  const header = ["path,kind,channel,time,x,y,heading", ...further];
  return numberRows([
    { count: 1, fields: [], after: `${header.join(",")}\n` },
    ...paths.map(({ kind, channel, time, x, y, heading, z, phase }, index) => {
      const last = [
        ...(heading ? [{ values: heading, size: 1 }] : []),
        ...(z ? [{ values: z, size: width }] : []),
        ...(phase ? [{ values: phase, size: Math.max(...phase) }] : []),
      ];
      return {
        count: time.length,
        fields: [
          { before: `${index},${kind},${channel ?? ""},`, values: time, size: time[time.length - 1] },
          { before: ",", values: x, size: width },
          { before: ",", values: y, size: height },
          // Without a heading, its column is empty.
          ...last.map((field, i) => ({ ...field, before: heading || i > 0 ? "," : ",," })),
        ],
        after: last.length > 0 ? "\n" : ",\n",
      };
    }),
  ]);
}
