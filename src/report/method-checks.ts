import { type MethodCheck, methodChecks } from "../results/agreement.ts";
import type { SweepPoint } from "../results/sweep.ts";
import { formatEstimate, formatFixed } from "./format.ts";
import { parameterSymbol, parameterValue } from "./label.ts";
import type { Content } from "./page/html.ts";
import { type Column, notice, table } from "./page/page.ts";

/** One line on a sweep's checks, for the report and the terminal. */
export function checksHeadline(checks: readonly MethodCheck[]): string {
  const named = (pick: (check: MethodCheck) => string) => [...new Set(checks.map(pick))].join(", ");
  const count = (verdict: MethodCheck["verdict"]) => checks.filter((one) => one.verdict === verdict).length;
  const tally = [
    `${count("agree")} of ${checks.length} agree`,
    count("differ") > 0 && `${count("differ")} differing`,
    count("undecided") > 0 && `${count("undecided")} undecided`,
  ];
  const methods = `${named(({ run }) => run.method)} against ${named(({ reference }) => reference.method)}`;
  return `Check of ${methods}: ${tally.filter(Boolean).join(", ")}`;
}

/** "1.3 (mean path time)" */
export const describeGap = ({ widest }: MethodCheck): string =>
  `${formatFixed(Math.abs(widest.sigmas), 1)} (${widest.quantity})`;

/** All the checks, or of many, those with the widest gaps. */
export function checksToShow(checks: readonly MethodCheck[], most: number): readonly MethodCheck[] {
  if (checks.length <= most) return checks;
  return checks.toSorted((a, b) => Math.abs(b.widest.sigmas) - Math.abs(a.widest.sigmas)).slice(0, most);
}

const MOST_ROWS = 12;

/** Whether the methods of a sweep agree. Nothing, if it has only one. */
export function methodCheckBlock(points: readonly SweepPoint[]): Content {
  const checks = methodChecks(points);
  if (checks.length === 0) return null;
  const columns: Column<MethodCheck>[] = [
    ...Object.keys(checks[0].parameters).map((name) => ({
      heading: parameterSymbol(name),
      cell: ({ parameters }: MethodCheck) => parameterValue(parameters[name]),
    })),
    { heading: "Methods", text: true, cell: ({ run, reference }) => `${run.method}, ${reference.method}` },
    { heading: "Mean path time", cell: ({ run }) => formatEstimate(run.path_time?.mean ?? null) },
    { heading: "Against", cell: ({ reference }) => formatEstimate(reference.path_time?.mean ?? null) },
    { heading: "Widest gap, in errors", text: true, cell: describeGap },
    { heading: "Verdict", text: true, cell: ({ verdict }) => verdict },
  ];
  const has = (verdict: MethodCheck["verdict"]) => checks.some((check) => check.verdict === verdict);
  const rule =
    "Two methods agree if their mean path time, rate, share of type I and moments of the density all lie within " +
    `${formatFixed(checks[0].limit, 1)} standard errors of each other, a limit that allows for the number ` +
    "of comparisons. A run that has not converged decides nothing." +
    (checks.length > MOST_ROWS ? ` The table has the ${MOST_ROWS} widest gaps.` : "");
  return [
    notice(has("differ") ? "alert" : has("undecided") ? "warning" : "note", checksHeadline(checks), [rule]),
    table(checksToShow(checks, MOST_ROWS), columns),
  ];
}
