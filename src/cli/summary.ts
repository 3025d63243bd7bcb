import { existsSync } from "node:fs";
import { join } from "node:path";
import { shellWord } from "../cluster/shell.ts";
import { pointLabel } from "../local/labels.ts";
import { describeOpinion, describeStep, kindsOfMessage, runState } from "../report/descriptions.ts";
import { formatCount, formatEstimate, formatNumber, formatShare, shorten } from "../report/format.ts";
import { checksHeadline, checksToShow, describeGap } from "../report/method-checks.ts";
import { methodChecks } from "../results/agreement.ts";
import {
  estimateOf,
  inSentence,
  type Quantity,
  quantitiesAmong,
  quantitiesOf,
} from "../results/quantities.ts";
import type { Summary } from "../results/summary.ts";
import { hasSummary, type SweepPoint } from "../results/sweep.ts";
import { REPORT } from "../storage/folder-layout.ts";
import type { Tell } from "../storage/messages.ts";
import type { SweepResult } from "../storage/outputs.ts";
import type { WorkFlags } from "./options.ts";
import { columns, print, printJson } from "./terminal.ts";

/** Nothing for what a run does not give and needs no word on, or for a rate that was never seen. */
function quantityRow({ label, kind, estimate, median, std }: Quantity): string[] | null {
  if (estimate ? kind === "rate" && estimate.value === 0 : !median && kind !== "observable") return null;
  const value = !estimate ? "none" : kind === "piece" ? formatShare(estimate) : formatEstimate(estimate);
  const spread = median
    ? ` (median ${formatNumber(median)})`
    : std
      ? ` (standard deviation ${formatNumber(std)})`
      : "";
  return [inSentence(label), value + spread];
}

function describeRun(summary: Summary): string {
  const { method, chains, channels, steps } = summary;
  const samples = `${formatCount(summary.paths)} ${method === "tps" ? "moves" : "paths"}`;
  const routes = channels.slice(0, 3).map(({ minima, share }) => `${minima.join("-")} ${formatShare(share)}`);
  const rows = [
    ...quantitiesOf(summary).map(quantityRow),
    channels.length > 1 && ["channels", routes.join(", ")],
    summary.crossing && [
      "on the barrier at once",
      summary.crossing.together
        .flatMap((share, i) => (share.value > 0 ? `${i + 1} on ${formatShare(share)}` : []))
        .join(", ")
        .concat(" of the paths"),
    ],
    steps > 0 && ["effective paths", `${formatCount(summary.effective_paths)}, from ${samples}`],
    chains && [
      "chains",
      `acceptance ${formatNumber(chains.acceptance, 2)}, R-hat ${formatNumber(chains.r_hat, 4)}`,
    ],
    steps > 0 && ["steps", formatCount(steps)],
    ["dimension", String(summary.dimension)],
    summary.table && ["table", summary.table],
    ["time step", describeStep(summary)],
    summary.second_opinion && ["second opinion", describeOpinion(summary, summary.second_opinion)],
  ];
  return `Method ${method}: ${runState(summary)}\n${columns(rows.filter((row) => Array.isArray(row)))}`;
}

const MOST_ROWS = 24;

const valuesOf = ({ parameters }: Pick<SweepPoint, "parameters">): string[] =>
  Object.values(parameters).map((value) =>
    typeof value === "number" ? formatNumber(value, 6) : shorten(value, 24),
  );

function describeChecks(points: readonly SweepPoint[]): string[] {
  const checks = methodChecks(points);
  if (checks.length === 0) return [];
  const gap = `widest gap, in standard errors (limit ${formatNumber(checks[0].limit, 2)})`;
  const rows = checksToShow(checks, MOST_ROWS).map((check) => [
    ...valuesOf(check),
    check.run.method,
    describeGap(check),
    check.verdict,
  ]);
  return [
    checksHeadline(checks),
    columns([[...Object.keys(checks[0].parameters), "method", gap, "verdict"], ...rows]),
  ];
}

function describeSweep({ points, partial }: SweepResult): string {
  const names = Object.keys(points[0].parameters);
  const answers = quantitiesAmong(points.filter(hasSummary), "main").filter(({ key }) => key !== "flux");
  const row = (point: SweepPoint): string[] => [
    ...valuesOf(point),
    ...(hasSummary(point)
      ? [...answers.map(({ key }) => formatEstimate(estimateOf(point, key))), runState(point)]
      : [...answers.map(() => "-"), "no result"]),
  ];
  const converged = points.filter((point) => hasSummary(point) && point.converged).length;
  return [
    `${partial ? "Partial sweep" : "Sweep"}: ${converged} of ${points.length} points converged`,
    columns([
      [...names, ...answers.map(({ label }) => inSentence(label)), "state"],
      ...points.slice(0, MOST_ROWS).map(row),
    ]),
    ...(points.length > MOST_ROWS ? [`  ... and ${points.length - MOST_ROWS} more, in sweep.csv`] : []),
    ...describeChecks(points),
  ].join("\n");
}

const MOST_KINDS = 8;

/** Each kind of warning once, at the first point that gave it. */
function sweepWarnings({ points }: SweepResult): string[] {
  const kinds = kindsOfMessage([...points.entries()], ([, point]) =>
    hasSummary(point) ? point.warnings : [],
  );
  return kinds.slice(0, MOST_KINDS).map(({ item: [index, { parameters }], text, more }) => {
    const others = more > 0 ? ` and ${more} more` : "";
    return `${pointLabel(index, parameters)}${others}: ${text}`;
  });
}

export const whereToLook = (folder: string): string =>
  existsSync(join(folder, REPORT))
    ? `Report: ${join(folder, REPORT)}`
    : `Results are in ${folder}. For a report: activepaths report ${shellWord(folder)}`;

/** Prints the outcome of a run, a sweep or a merge. A point without a result makes the exit code 1. */
export function conclude(outcome: Summary | SweepResult, folder: string, flags: WorkFlags, tell: Tell): void {
  const isSweep = "points" in outcome;
  for (const warning of isSweep ? sweepWarnings(outcome) : outcome.warnings) tell("warning", warning);
  const lacking = isSweep ? outcome.points.filter((point) => !hasSummary(point)).length : 0;
  if (lacking > 0) {
    tell("warning", `${lacking} of the points have no result. The column "error" of sweep.csv says why.`);
    process.exitCode = 1;
  }
  if (flags.json) printJson(outcome);
  if (flags.json || flags.quiet) return;
  print(isSweep ? describeSweep(outcome) : describeRun(outcome));
  print(whereToLook(folder));
}
