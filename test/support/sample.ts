import { expect } from "vitest";
import { firstPlan } from "../../src/questions/registry.ts";
import { Run } from "../../src/run/run.ts";
import { readStudy } from "../../src/study/read.ts";

export const studyOf = (input, options = {}) => readStudy(input, options).points[0].study;

/** Runs a checked study to its goal on this thread. */
export function runInline(study, plan = firstPlan(study)) {
  const run = new Run(study, plan);
  while (!run.finished) run.advance();
  return run.result("finished");
}

export const sample = (input) => runInline(studyOf(input));

const pair = (estimate) =>
  typeof estimate === "number"
    ? [estimate, 0]
    : Array.isArray(estimate)
      ? estimate
      : [estimate.value, estimate.error];

/** The difference of two estimates, in standard errors. */
export function sigmas(a, b) {
  const [[x, dx], [y, dy]] = [pair(a), pair(b)];
  return Math.abs(x - y) / Math.hypot(dx, dy);
}

export function expectAgreement(a, b, what = "") {
  expect([a, b].includes(null) || [a, b].includes(undefined), `${what}: a value is missing`).toBe(false);
  expect(sigmas(a, b), `${what}: ${pair(a).join(" +- ")} against ${pair(b).join(" +- ")}`).toBeLessThan(4);
}

/** The mean of independent values, with its standard error. */
export function meanOf(values) {
  const value = values.reduce((a, b) => a + b) / values.length;
  const variance = values.reduce((sum, each) => sum + (each - value) ** 2, 0) / (values.length - 1);
  return { value, error: Math.sqrt(variance / values.length) };
}

/** The plan once its rounds are over, or the goal is met. As a first plan, it is never revised. */
export function finalPlan(study) {
  const run = new Run(study, firstPlan(study));
  while (!run.finished && run.plan.until < Infinity) run.advance();
  return { ...run.plan, until: Infinity };
}

/** A first plan that no round revises, so that a test can plant a fault in it. */
export const fixedPlan = (study) => ({ ...firstPlan(study), round: 1, until: Infinity });
