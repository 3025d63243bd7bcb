import { existsSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { InputError } from "../errors.ts";
import type { Report } from "../report/page/page.ts";
import { runReport } from "../report/run-report.ts";
import { comparisonReport, pointsToDraw, sweepReport } from "../report/sweep-report.ts";
import type { Result } from "../results/result.ts";
import { decodeText } from "../study/text/decode.ts";
import { parseToml } from "../study/text/parse-toml.ts";
import { namesIn, readBytes, writeWhole } from "./files.ts";
import { requireWritable } from "./folder.ts";
import { pointFolder, REPORT, RESULTS, STUDY } from "./folder-layout.ts";
import { holdsSweep, readResult, readSweep, removeReport } from "./outputs.ts";
import { svgToPng } from "./png.ts";

const nameOf = (folder: string): string => basename(resolve(folder));

/** A report needs only the results, so a study.toml that is gone or spoilt does not stop it. */
export function titleAndStudy(folder: string): { title: string; studyText: string } {
  try {
    const studyText = decodeText(readBytes(join(folder, STUDY)) ?? "");
    const { title } = parseToml(studyText).data;
    return { title: typeof title === "string" ? title : nameOf(folder), studyText };
  } catch (error) {
    if (error instanceof InputError) return { title: nameOf(folder), studyText: "" };
    throw error;
  }
}

/** A figure that is being drawn cannot be stopped, so only a few are begun at a time. */
const FIGURES_AT_ONCE = 2;

/** Writes report.html and its figures. Once `signal` aborts it soon returns, and writes nothing. */
export async function saveReport(
  folder: string,
  { html, figures }: Report,
  signal?: AbortSignal,
): Promise<void> {
  const files = new Map<string, string | Uint8Array>();
  const waiting = figures.values();
  const draw = async (): Promise<void> => {
    for (const { name, svg } of waiting) {
      if (signal?.aborted) return;
      files.set(`figures/${name}.svg`, svg).set(`figures/${name}.png`, await svgToPng(svg));
    }
  };
  await Promise.all(Array.from({ length: FIGURES_AT_ONCE }, draw));
  if (signal?.aborted) return;
  removeReport(folder);
  for (const [name, content] of files.set(REPORT, html)) writeWhole(join(folder, name), content);
}

async function reportOnSweep(folder: string): Promise<Report> {
  const sweep = readSweep(folder);
  const results = new Map<number, Result>();
  for (const index of pointsToDraw(sweep)) {
    const point = pointFolder(folder, index);
    // An interrupted point has only its summary.
    if (!existsSync(join(point, RESULTS))) continue;
    try {
      results.set(index, await readResult(point));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      throw new InputError(
        error.problem,
        "Delete it, and run the sweep again to write it anew.",
        error.place,
      );
    }
  }
  return sweepReport({ ...titleAndStudy(folder), sweep, results });
}

/** Makes the report of a run or a sweep from its files. A result that is at hand need not be read. */
export async function writeReport(folder: string, signal?: AbortSignal, result?: Result): Promise<void> {
  const report = holdsSweep(folder)
    ? await reportOnSweep(folder)
    : runReport({ ...titleAndStudy(folder), result: result ?? (await readResult(folder)) });
  await saveReport(folder, report, signal);
}

function requireRoomForComparison(folder: string): void {
  requireWritable(folder);
  const names = namesIn(folder);
  const isOurs = readBytes(join(folder, REPORT))?.includes("A comparison of");
  if (names.length === 0 || (isOurs && !names.includes(STUDY))) return;
  const problem = "this folder is not empty, and holds no earlier comparison";
  throw new InputError(problem, "Choose a new or empty folder with --out.", { file: folder });
}

/** Sets single runs side by side, in a report of its own in the folder `out`. */
export async function writeComparison(folders: readonly string[], out: string): Promise<void> {
  requireRoomForComparison(out);
  const distinct = new Set(folders.map(nameOf)).size === folders.length;
  const runs = [];
  for (const folder of folders) {
    const { studyText } = titleAndStudy(folder);
    runs.push({ label: distinct ? nameOf(folder) : folder, result: await readResult(folder), studyText });
  }
  await saveReport(out, comparisonReport({ title: "Comparison", runs }));
}
