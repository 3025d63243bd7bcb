import { join } from "node:path";
import { InputError } from "../../errors.ts";
import { holdsOptimization } from "../../optimize/folder.ts";
import { REPORT } from "../../storage/folder-layout.ts";
import { holdsSweep, readResult, writePaths } from "../../storage/outputs.ts";
import { writeComparison, writeReport } from "../../storage/reports.ts";
import { print } from "../terminal.ts";

export async function reportCommand(folders: string[], { out }: { out?: string }): Promise<void> {
  const [first, second] = folders;
  if (second === undefined && out !== undefined) {
    throw new InputError(
      "--out is for a comparison",
      "Leave it out: one folder's report lies in that folder.",
    );
  }
  const target = second === undefined ? first : (out ?? "comparison-results");
  if (second !== undefined) await writeComparison(folders, target);
  else if (holdsOptimization(target))
    await (await import("../../optimize/optimize.ts")).writeOptimizationReport(target);
  else if (holdsSweep(target)) await writeReport(target);
  else {
    const result = await readResult(target);
    writePaths(target, result);
    await writeReport(target, undefined, result);
  }
  print(`Report: ${join(target, REPORT)}`);
}
