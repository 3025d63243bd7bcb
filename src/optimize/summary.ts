import { sum } from "d3-array";
import { kindsOfMessage } from "../report/descriptions.ts";
import { formatEstimate, formatNumber, toAscii } from "../report/format.ts";
import { type Estimate, FORMAT } from "../results/summary.ts";
import type { Method } from "../study/study.ts";
import type { Findings } from "./loop.ts";
import type { Optimum } from "./optimum.ts";
import { type Evaluation, isMeasured, OBJECTIVES, type Question } from "./question.ts";
import { describeValues } from "./space.ts";
import { DISTRUST } from "./surrogate/surface.ts";

/** How every evaluation is run. */
export interface Conditions {
  readonly method: Method;
  readonly dt: number;
}

/** The content of an optimization's summary.json. */
export interface OptimizationSummary extends Question, Conditions, Omit<Findings, "optimum"> {
  readonly format: number;
  /** True if the optimum was measured afresh, and nothing speaks against that value. */
  readonly converged: boolean;
  /** `value` is the mean of the repeats; null if none has one. */
  readonly optimum: (Optimum & { readonly value: Estimate | null }) | null;
  readonly warnings: readonly string[];
}

/** The weights are equal, since a run's error tends to grow with its value. */
function meanOf(repeats: readonly Evaluation[]): Estimate | null {
  const measured = repeats.filter(isMeasured);
  const estimates = measured.map(({ estimate }) => estimate);
  if (estimates.length === 0) return null;
  // The grid repeats its error too.
  if (measured[0].method === "grid") return estimates[0];
  return {
    value: sum(estimates, ({ value }) => value) / estimates.length,
    error: Math.hypot(...estimates.map(({ error }) => error)) / estimates.length,
  };
}

function remarksOn(
  { objective, vary }: Question,
  { parameters, beside_failures, scatter }: Optimum,
): string[] {
  const { noun } = OBJECTIVES[objective];
  const remarks = vary.flatMap(({ name, from, to }) => {
    const { value, interval, bound, flat } = parameters[name];
    if (flat) {
      return `The ${noun} is flat within the noise from ${name} = ${from} to ${to}: any value there does as well. Widen the range, or tighten precision.`;
    }
    if (bound) {
      return `The optimum lies on the ${bound} bound, ${name} = ${value}. A better ${noun} may lie beyond it: widen the range, if that is possible.`;
    }
    return interval[0] === from || interval[1] === to
      ? `The interval of ${name} reaches a bound, so the optimum may lie there or beyond. Widen the range, or raise --evaluations.`
      : [];
  });
  if (beside_failures) {
    remarks.push("The optimum lies beside evaluations that failed, and a better one may lie among them.");
  }
  if (scatter > 2) {
    remarks.push(
      `The values scatter ${formatNumber(scatter, 2)} times as much as their errors allow, so the ${noun} may jump, or the errors be too small. Look at the figures.`,
    );
  }
  return remarks;
}

const MOST_KINDS = 8;

/** Each kind of message once, at the first evaluation that gave it. */
function kinds(runs: readonly Evaluation[], of: (run: Evaluation) => readonly string[]): string[] {
  return kindsOfMessage(runs, of)
    .slice(0, MOST_KINDS)
    .map(({ item, text, more }) => {
      const others = more > 0 ? ` and ${more} more` : "";
      return `At ${describeValues(item.parameters)}${others}: ${text}`;
    });
}

function errors(runs: readonly Evaluation[]): string[] {
  const failed = runs.filter((run) => !isMeasured(run)).length;
  const doubtful = runs.filter((run) => isMeasured(run) && !run.converged).length;
  return [
    ...(failed > 0
      ? [`${failed} of ${runs.length} evaluations failed, and later ones kept away from them.`]
      : []),
    ...kinds(runs, (run) => (isMeasured(run) ? [] : [run.error])),
    ...(doubtful > 0
      ? [
          `${doubtful} of ${runs.length} evaluations did not converge. The fit takes their errors to be ${DISTRUST} times as large.`,
        ]
      : []),
    ...kinds(runs, (run) => (isMeasured(run) ? run.warnings : [])),
  ];
}

/** Repeats that lie this many standard errors from the surface refute it. */
const REFUTED = 4;

/** Why the answer cannot be trusted. */
function objection({ optimum, repeats, partial }: Findings, value: Estimate | null): string | undefined {
  if (partial) return "The optimization was interrupted. Run it again on the same folder to go on.";
  if (!optimum)
    return "Too few evaluations have a value to find an optimum. Narrow the range to where they do.";
  if (!value) return "Every repeat at the optimum failed, so it has no value. Narrow the range.";
  if (repeats.some((run) => isMeasured(run) && !run.converged)) {
    return "Repeats at the optimum did not converge, so its value may be off by more than its error.";
  }
  const { fitted } = optimum;
  if (Math.abs(value.value - fitted.value) <= REFUTED * Math.hypot(value.error, fitted.error))
    return undefined;
  return toAscii(
    `The repeats give ${formatEstimate(value)} where the fit expected ${formatEstimate(fitted)}, so the optimum's place is in doubt. Raise --evaluations, or narrow the range.`,
  );
}

export function summarizeOptimization(
  question: Question,
  conditions: Conditions,
  findings: Findings,
): OptimizationSummary {
  const { optimum, evaluations, repeats, partial } = findings;
  const value = meanOf(repeats);
  const doubt = objection(findings, value);
  return {
    format: FORMAT,
    ...question,
    ...conditions,
    converged: doubt === undefined,
    partial,
    optimum: optimum && { ...optimum, value },
    warnings: [
      ...(doubt ? [doubt] : []),
      ...(optimum && !partial ? remarksOn(question, optimum) : []),
      ...errors([...evaluations, ...repeats]),
    ],
    evaluations,
    repeats,
  };
}
