import { expect, test } from "vitest";
import { optimizationReport } from "../../src/optimize/report/report.ts";
import { type Case, FLAT, HILL, PEAK, RISING, solve, VALLEY } from "./made-up.ts";

const HOSTILE = "<script>alert(1)</script>";
const failing = (problem: Case, limit: number): Case => ({
  ...problem,
  spoil: ({ parameters }) => (parameters.Dr > limit ? { error: HOSTILE } : undefined),
});

test.each([
  ["a peak", PEAK, ["objective", "search"], "95% interval"],
  ["a bound", RISING, ["objective", "search"], "on the upper bound"],
  ["noise", FLAT, ["objective", "search"], "flat within the noise"],
  ["two parameters with failures", failing(VALLEY, 3), ["map", "objective", "search"], "evaluations failed"],
  ["three parameters", HILL, ["map", "objective", "search"], "Best omega"],
  ["no optimum", failing(PEAK, 0), ["search"], "Too few evaluations"],
])("the report on %s has its figures and its verdict", async (_, problem, names, verdict) => {
  const summary = await solve(problem, 1, { budget: 8 * problem.vary.length + 4 });
  const { html, figures } = optimizationReport({ title: HOSTILE, studyText: HOSTILE, summary });
  expect(figures.map(({ name }) => name)).toEqual(names);
  expect(html).toContain(verdict);
  expect(html.replace(/base64,[^"]*/g, "")).not.toMatch(/NaN|undefined|Infinity|<script/);
});
