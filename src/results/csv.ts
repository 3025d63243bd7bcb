import { memoize } from "../memoize.ts";
import { numberRows } from "./number-rows.ts";
import { extentOf } from "./plane.ts";
import { type Quantity, quantitiesOf } from "./quantities.ts";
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
  ...withError("mean_path_time", (s) => s.path_time?.mean ?? null),
  ["path_time_std", (s) => s.path_time?.std],
  ["path_time_q10", (s) => s.path_time?.quantiles?.["0.1"]],
  ["path_time_median", (s) => s.path_time?.quantiles?.["0.5"]],
  ["path_time_q90", (s) => s.path_time?.quantiles?.["0.9"]],
  ...(["I", "II", "III"] as const).flatMap((type) =>
    withError(`type_${type}`, (s) => s.path_types?.[type] ?? null),
  ),
  ...(
    ["method", "Pe", "converged", "partial", "paths", "effective_paths", "steps", "dt", "seed"] as const
  ).map((key): Column => [key, (s) => s[key]]),
  ["warnings", (s) => s.warnings.join(" | ")],
];

/** These follow `error`, so that no column moves under a script that counts them. */
const LATER_COLUMNS: readonly Column[] = [["continuum", (s) => s.continuum]];

/** The cells that a run's quantities add, by column. */
const cellsOf = memoize((summary: Summary) => {
  const cells = new Map<string, { kind: Quantity["kind"]; cell: CsvCell }>();
  for (const { kind, columns = {} } of quantitiesOf(summary)) {
    for (const [name, held] of Object.entries(columns)) {
      cells.set(name, { kind, cell: "number" in held ? held.number : held.estimate?.value });
      if ("estimate" in held) cells.set(`${name}_error`, { kind, cell: held.estimate?.error });
    }
  }
  return cells;
});

/** The columns that any point has: the target's pieces, then the question's own, then the observables. */
function quantityColumns({ points }: SweepSummary): Column[] {
  const all = new Map(points.filter(hasSummary).flatMap((summary) => [...cellsOf(summary)]));
  const rank = (kind: Quantity["kind"]): number => Number(kind === "observable") - Number(kind === "piece");
  return [...all]
    .sort(([, a], [, b]) => rank(a.kind) - rank(b.kind))
    .map(([name]) => [name, (summary) => cellsOf(summary).get(name)?.cell]);
}

/** A varied `method` may be "auto", and a varied `paths` is only a goal: what the run did keeps a column. */
export const headerRow = (varied: readonly string[], results: readonly string[]): string[] => [
  ...varied,
  ...results.map((name) => (varied.includes(name) ? `result_${name}` : name)),
];

/** sweep.csv: one row per point, with the swept parameters first. */
export function sweepCsv(sweep: SweepSummary): string {
  const names = sweptParameters(sweep.points).map((parameter) => parameter.name);
  const later = [...LATER_COLUMNS, ...quantityColumns(sweep)];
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
