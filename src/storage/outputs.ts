import { existsSync, rmSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../errors.ts";
import { pathsCsv, sweepCsv } from "../results/csv.ts";
import { migrateSweep } from "../results/migrate.ts";
import type { Result } from "../results/result.ts";
import type { Summary } from "../results/summary.ts";
import type { SweepSummary } from "../results/sweep.ts";
import { hasPaths } from "../results/without-paths.ts";
import { pathsXyz } from "../results/xyz.ts";
import { readBytes, readJson, writeJson, writeWhole } from "./files.ts";
import { POINTS, REPORT, RESULTS, SUMMARY } from "./folder-layout.ts";
import { decodeResult } from "./hdf5/results.ts";

/** The files of results in an output folder. */

/** A sweep's summary.json. A point that failed or has not run holds an `error` in place of a summary. */
export interface SweepResult<S extends Summary = Summary> extends SweepSummary<S> {
  /** True if some points were interrupted or have not run. */
  partial: boolean;
}

/** Removes a report that no longer shows the results, with its figures and no others. */
export function removeReport(folder: string): void {
  const html = readBytes(join(folder, REPORT))?.toString() ?? "";
  const files = [...html.matchAll(/<code>(figures\/[\w-]+)\.svg</g)].flatMap(([, name]) => [
    `${name}.svg`,
    `${name}.png`,
  ]);
  for (const file of [...files, REPORT]) rmSync(join(folder, file), { force: true });
}

export function writePaths(folder: string, { summary, paths, maps, landscape }: Result): void {
  if (!hasPaths({ summary })) return;
  writeWhole(join(folder, "paths.csv"), pathsCsv(paths, maps));
  writeWhole(
    join(folder, "paths.xyz"),
    pathsXyz(paths, maps, landscape.view?.box ?? landscape.view?.periods),
  );
}

/** The report goes first, unless the results are the ones that it shows. */
function replaceResults(folder: string, file: string, content: Uint8Array, summary: object): void {
  if (!readBytes(join(folder, file))?.equals(content)) removeReport(folder);
  writeWhole(join(folder, file), content);
  writeJson(join(folder, SUMMARY), summary);
}

export const writeResult = (folder: string, summary: Result["summary"], hdf5: Uint8Array): void =>
  replaceResults(folder, RESULTS, hdf5, summary);

export const writeSweep = (folder: string, sweep: SweepResult): void =>
  replaceResults(folder, "sweep.csv", Buffer.from(sweepCsv(sweep)), sweep);

export const holdsSweep = (folder: string): boolean =>
  !existsSync(join(folder, RESULTS)) && ["sweep.csv", POINTS].some((name) => existsSync(join(folder, name)));

function noResults(folder: string, file: string): InputError {
  return existsSync(folder)
    ? new InputError(`there is no whole ${file} here`, "Run or merge the study first.", { file: folder })
    : new InputError("there is no such folder", "Name the folder that a run wrote to.", { file: folder });
}

export async function readResult(folder: string): Promise<Result> {
  const file = join(folder, RESULTS);
  const bytes = readBytes(file);
  if (!bytes && holdsSweep(folder)) {
    const remedy = `Name one of its points, such as ${join(folder, POINTS, "00000")}.`;
    throw new InputError("this folder holds a sweep, not a single run", remedy, { file: folder });
  }
  if (!bytes) throw noResults(folder, RESULTS);
  try {
    return await decodeResult(bytes);
  } catch (error) {
    throw error instanceof InputError ? error.at({ file }) : error;
  }
}

/** Undefined if summary.json is absent or damaged. */
export function findSweep(folder: string): SweepResult | undefined {
  const sweep = readJson<SweepResult>(join(folder, SUMMARY));
  return sweep && Array.isArray(sweep.points) ? migrateSweep(sweep) : undefined;
}

export function readSweep(folder: string): SweepResult {
  const sweep = findSweep(folder);
  if (!sweep) throw noResults(folder, `${SUMMARY} of a sweep`);
  return sweep;
}
