import { greatest, groups, sum } from "d3-array";
import { estimateOf, inSentence, quantitiesOf } from "./quantities.ts";
import type { Estimate, Summary } from "./summary.ts";
import { type FinishedPoint, hasSummary, type ParameterValues, type SweepPoint } from "./sweep.ts";

/** Samplers of one study must agree within their errors. This checks that they do. */

/** How far `a` lies above `b`, in standard errors of the difference. */
export function sigmas(a: Estimate, b: Estimate): number {
  return a.value === b.value ? 0 : (a.value - b.value) / Math.hypot(a.error, b.error);
}

/** A second opinion objects beyond so many standard errors. */
export const CLEAR = 4;

/** Whether a second opinion would let a factor of e pass. */
export const isVague = (opinion: Estimate | null | undefined): boolean =>
  Boolean(opinion && !(CLEAR * opinion.error < opinion.value));

/** The largest of so many normal deviates passes this by chance about as rarely as a single one passes 3. */
export const chanceLimit = (tests: number): number => Math.sqrt(9 + 2 * Math.log(Math.max(1, tests)));

/** Each holds for any landscape, and none is a share so small that its error is ill known. */
const COMPARED: Record<string, (summary: Summary) => Estimate | null> = {
  "mean path time": ({ path_time }) => path_time?.mean ?? null,
  "share of type I": ({ path_types: types, effective_paths }) =>
    types && Math.min(types.I.value, 1 - types.I.value) * effective_paths >= 30 ? types.I : null,
  "mean x": ({ density }) => density?.mean_x ?? null,
  "mean y": ({ density }) => density?.mean_y ?? null,
  "mean square x": ({ density }) => density?.mean_x2 ?? null,
  "mean square y": ({ density }) => density?.mean_y2 ?? null,
};

export interface Gap {
  quantity: string;
  sigmas: number;
}

/** The differences in all that both runs estimate. */
function gapsBetween(run: Summary, reference: Summary): Gap[] {
  // The mean path time is compared for every question, and the flux follows from the rates.
  const answers = quantitiesOf(run)
    .filter(({ kind, key }) => kind === "main" && key !== "path_time.mean" && key !== "flux")
    .map(({ key, label }) => [inSentence(label), (summary: Summary) => estimateOf(summary, key)] as const);
  return [...Object.entries(COMPARED), ...answers].flatMap(([quantity, of]) => {
    const [a, b] = [of(run), of(reference)];
    return a && b ? [{ quantity, sigmas: sigmas(a, b) }] : [];
  });
}

export interface MethodCheck {
  /** The swept values besides the method. */
  parameters: ParameterValues;
  run: FinishedPoint;
  /** The `direct` run, or else the first. */
  reference: FinishedPoint;
  widest: Gap;
  /** The most standard errors that chance explains, given how many gaps the whole sweep has. */
  limit: number;
  /** Without convergence the errors mean little, so neither does a gap. */
  verdict: "agree" | "differ" | "undecided";
}

/** Compares the points of a sweep that differ only in their `method`. */
export function methodChecks(points: readonly SweepPoint[]): MethodCheck[] {
  const besides = ({ parameters: { method, ...others } }: SweepPoint) => others;
  const swept = points.filter(hasSummary).filter(({ parameters }) => "method" in parameters);
  const pairs = groups(swept, (point) => JSON.stringify(besides(point))).flatMap(([, runs]) => {
    const reference = runs.find(({ parameters }) => parameters.method === "direct") ?? runs[0];
    // `auto` may have chosen the reference's own method, and then repeats its very samples.
    return runs
      .filter(({ method }) => method !== reference.method)
      .map((run) => ({ run, reference, gaps: gapsBetween(run, reference) }))
      .filter(({ gaps }) => gaps.length > 0);
  });
  const limit = chanceLimit(sum(pairs, ({ gaps }) => gaps.length));
  return pairs.map(({ run, reference, gaps }) => {
    const widest = greatest(gaps, (gap) => Math.abs(gap.sigmas)) ?? gaps[0];
    const isSound = run.converged && reference.converged;
    const verdict = !isSound ? "undecided" : Math.abs(widest.sigmas) > limit ? "differ" : "agree";
    return { parameters: besides(run), run, reference, widest, limit, verdict };
  });
}
