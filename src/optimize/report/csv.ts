import { csv, headerRow } from "../../results/csv.ts";
import { isMeasured } from "../question.ts";
import type { OptimizationSummary } from "../summary.ts";

/** evaluations.csv: one row per run, with the varied parameters first. */
export function evaluationsCsv({ objective, vary, evaluations, repeats }: OptimizationSummary): string {
  const names = vary.map(({ name }) => name);
  const headings = [
    "stage",
    "seed",
    objective,
    `${objective}_error`,
    "method",
    "converged",
    "warnings",
    "error",
  ];
  return csv([
    headerRow(names, headings),
    ...[...evaluations, ...repeats].map((run) => [
      ...names.map((name) => run.parameters[name]),
      run.stage,
      run.seed,
      ...(isMeasured(run)
        ? [run.estimate.value, run.estimate.error, run.method, run.converged, run.warnings.join(" | "), null]
        : [null, null, null, null, null, run.error]),
    ]),
  ]);
}
