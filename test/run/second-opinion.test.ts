import { describe, expect, test } from "vitest";
import { tailBin, tailName, tailShape } from "../../src/analysis/weight-tail.ts";
import { Random } from "../../src/kernel/random.ts";
import { firstPlan } from "../../src/questions/registry.ts";
import { runReport } from "../../src/report/run-report.ts";
import { TWEEZERS } from "../support/hard-cases.ts";
import { LIMIT, withAllowance } from "../support/limit.ts";
import { expectAgreement, finalPlan, runInline, sample, sigmas, studyOf } from "../support/sample.ts";
import { doubleWell } from "../support/studies.ts";

describe("where crossings come in bunches", () => {
  const { study: input, rate, time } = LIMIT["frequent-crossings-in-bunches"];
  const study = studyOf({ ...input, sampling: { precision: 0.08, method: "guided" } });
  const plan = firstPlan(study);

  test("every one counts, and the grid agrees", () => {
    const { summary } = runInline(study, plan);
    expect([summary.converged, summary.second_opinion.agrees]).toEqual([true, true]);
    expectAgreement(summary.rate, withAllowance(rate));
    expectAgreement(summary.path_time.mean, withAllowance(time));
    expectAgreement(summary.second_opinion.rate, rate);
    expectAgreement(summary.second_opinion.mean_path_time, time);
  });

  test("a run that is made to neglect all but the first is caught, and says why", () => {
    const result = runInline(study, { ...plan, excursions: [plan.excursions[0], null] });
    const { summary } = result;
    expect(sigmas(summary.rate, rate)).toBeGreaterThan(4);
    expect([summary.converged, summary.second_opinion.agrees]).toEqual([false, false]);
    expect(summary.warnings[0]).toMatch(
      /second opinion disagrees: the rate is .* by sampling, but .* on the grid/,
    );
    expect(runReport({ title: "", studyText: "", result }).html).toMatch(/Second opinion.*It objects/s);
  });
});

describe("a grid whose rate is uncertain", () => {
  const study = studyOf(doubleWell({}, { precision: 0.1 }));
  const plan = finalPlan(study);
  const withError = (share) => {
    const rates = plan.gridLimit.rates.map(({ value }) => ({ value, error: share * value }));
    const result = runInline(study, {
      ...plan,
      gridLimit: { ...plan.gridLimit, rates },
      round: 1,
      until: Infinity,
    });
    return [result.summary.warnings.join(), runReport({ title: "", studyText: "", result }).html];
  };

  test("by half is called too vague, in the summary and in the report", () => {
    const [warnings, report] = withError(0.5);
    expect(warnings).toMatch(/too vague to check the rate/);
    expect(report).toMatch(/It is too vague to check the rate/);
  });

  test("by a tenth is not", () => expect(withError(0.1).join()).not.toMatch(/too vague/));
});

test("a direct run that is too short for the rare long paths is not converged", () => {
  const { summary } = sample({ ...TWEEZERS.study, sampling: { method: "direct", paths: 400 } });
  expectAgreement(summary.second_opinion.mean_path_time, TWEEZERS.time);
  expect(sigmas(summary.path_time.mean, TWEEZERS.time)).toBeGreaterThan(4);
  expect(summary.converged).toBe(false);
  expect(summary.warnings).toContainEqual(expect.stringMatching(/disagrees: the mean path time/));
});

test.each([0.3, 0.9])("the tail's shape is found, for a Pareto law of shape %f", (shape) => {
  const [random, counts, draws] = [new Random(1), {}, 100_000];
  for (let i = 0; i < draws; i++) {
    const name = tailName(tailBin(random.uniform() ** -shape));
    counts[name] = (counts[name] ?? 0) + 1;
  }
  // Hill's estimate from m values has the error k / sqrt(m).
  const found = [tailShape((name) => counts[name] ?? 0), shape / Math.sqrt(Math.sqrt(draws) / 2)];
  expectAgreement(found, shape);
  expect(sigmas(found, 1.5 * shape)).toBeGreaterThan(4);
});
