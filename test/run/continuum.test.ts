import { describe, expect, test } from "vitest";
import { firstPlan } from "../../src/questions/registry.ts";
import { inWords } from "../../src/results/notes.ts";
import { LIMIT, withAllowance } from "../support/limit.ts";
import { expectAgreement, runInline, sample, sigmas, studyOf } from "../support/sample.ts";
import { visit } from "../support/zoo.ts";
import { drawGeneralStudy } from "../zoo/general.ts";
import { drawStudy } from "../zoo/studies.ts";

const at = (name, sampling) => ({ ...LIMIT[name].study, sampling });

function expectLimit(name, { converged, continuum, rate, path_time }) {
  expect({ converged, continuum }).toEqual({ converged: true, continuum: true });
  expectAgreement(rate, withAllowance(LIMIT[name].rate), "rate");
  expectAgreement(path_time.mean, withAllowance(LIMIT[name].time), "mean path time");
}

test("without a dt the paper's well gives the limit, which its Euler chain misses", () => {
  const { summary, pathTimes } = sample(at("paper-pe5", { grid_nodes: 8000 }));
  expectLimit("paper-pe5", summary);
  const mean = pathTimes.weight.reduce((sum, weight, i) => sum + weight * pathTimes.time[i], 0);
  expect(mean).toBeCloseTo(summary.path_time.mean.value, 3);
  const chain = sample(at("paper-pe5", { grid_nodes: 8000, dt: 0.01 })).summary;
  expect([chain.continuum, chain.converged]).toEqual([false, true]);
  expect(sigmas(chain.path_time.mean, LIMIT["paper-pe5"].time)).toBeGreaterThan(4);
});

test("a well that is stirred along its contours does not spiral out, and its Euler chain is warned of", () => {
  expectLimit("stirred", sample(at("stirred", { precision: 0.04 })).summary);
  const { warnings } = firstPlan(studyOf(at("stirred", { dt: 0.02, grid_nodes: 2000 })));
  expect(warnings.map(inWords)).toEqual([
    expect.stringMatching(/too coarse for .*the rotation of the drift/),
  ]);
});

describe("up a slope of 18 kT", () => {
  const study = studyOf(at("edge-on-a-slope", { precision: 0.02 }));
  const plan = firstPlan(study);

  test("the rounds shorten a step that the wells alone would allow", () => {
    const { summary } = runInline(study, plan);
    expect(summary.dt).toBeLessThan(plan.survey.advised / 2);
    expectLimit("edge-on-a-slope", summary);
  });

  test("a step that biases the rate widens the error bar, and the run names a shorter one", () => {
    const { summary } = runInline(study, {
      ...{ ...plan, round: 1, until: Infinity },
      survey: { ...plan.survey, dt: 0.03, scheme: "euler" },
    });
    const { rate, second_opinion } = summary;
    const right = LIMIT["edge-on-a-slope"].rate;
    const scatter = Math.sqrt(rate.error ** 2 - (rate.value * second_opinion.step_error.rate) ** 2);
    expect(sigmas([rate.value, scatter], right)).toBeGreaterThan(4);
    expectAgreement(rate, right);
    expect(summary.converged).toBe(false);
    expect(summary.warnings[0]).toMatch(/time step's. Set dt = 0.0\d+ and continuum = true/);
  });
});

test.each([
  ...[0, 3, 4, 14].map((index) => [index, "in the plane", drawStudy]),
  ...[8, 33, 49, 84].map((index) => [index, "in other spaces", drawGeneralStudy]),
])("study %i of the zoo %s is converged and right", (index, _, draw) => {
  const { kind, summary, worst } = visit(draw(1, index), 0.04);
  expect(summary.converged, `${kind}: ${summary.warnings}`).toBe(true);
  expect(worst, kind).toBeLessThan(4);
});
