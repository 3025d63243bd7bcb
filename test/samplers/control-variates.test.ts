import { expect, test } from "vitest";
import { stepwiseRegression } from "../../src/geometry/regression.ts";
import { Random } from "../../src/kernel/random.ts";
import { firstPlan } from "../../src/questions/registry.ts";
import { Excursions } from "../../src/simulation/excursions.ts";
import { exitChances } from "../../src/simulation/guided-paths.ts";
import { Problem } from "../../src/simulation/problem.ts";
import { fitControl } from "../../src/simulation/steady-state/fit-control.ts";
import { simulate } from "../../src/simulation/steady-state/residence.ts";
import { Unit } from "../../src/simulation/work-unit.ts";
import { studyOf } from "../support/sample.ts";
import { surveyOf } from "../support/survey.ts";

const mean = (values) => values.reduce((a, b) => a + b) / values.length;
const variance = (values) => mean(values.map((value) => value ** 2)) - mean(values) ** 2;

test.each([
  ["turns", { model: "abp", v: 1.8, Dr: 0.7 }],
  ["tumbles", { model: "rtp", v: 1.8, tumble_rate: 0.7 }],
])("for a swimmer that %s, the control has a mean of zero and follows the exits", (_, swimming) => {
  const study = studyOf({
    landscape: { potential: "25*(x^2 - 1)^2 + 10*y^2", reactant: "x < -0.8", target: "x > 0.8" },
    particle: { ...swimming, D: 0.08, mu: 0.1 },
    sampling: { method: "guided", dt: 0.004, grid_nodes: 5000 },
  });
  const first = firstPlan(study);
  const problem = new Problem(study, first.survey);
  const guidance = { from: 0, goal: "basin", logChance: first.committors.logChance[0] };
  const control = fitControl(problem, new Unit(new Random(1)), first, guidance);
  const plan = { ...first, excursions: [{ ...first.excursions[0], control }, null] };
  const windows = Array.from({ length: 150 }, (_, i) => {
    const seen = new Excursions(problem, plan, new Unit(new Random(1, i))).exits(0, 200);
    const exits = exitChances(problem, guidance, seen).reduce((a, b) => a + b);
    return { exits, time: seen.steps * 0.004, ahead: seen.controls.reduce((sum, [time]) => sum + time, 0) };
  });
  const ahead = windows.map((window) => window.ahead);
  expect(Math.abs(mean(ahead))).toBeLessThan(4 * Math.sqrt(variance(ahead) / ahead.length));
  const [plain, controlled] = [0, 1].map((used) =>
    variance(windows.map(({ exits, time, ahead }) => exits / (time + used * ahead))),
  );
  expect(controlled).toBeLessThan(plain / 2);
});

test("stepwise regression takes what matters, and neither noise nor a twin", () => {
  const random = new Random(1);
  const rows = Array.from({ length: 400 }, () => {
    const [a, b, c, noise] = [0, 1, 2, 3].map(() => random.uniform() - 0.5);
    return [a, 2 * a, 0, b + a, c, 3 * a - 2 * b + 0.01 * noise];
  });
  const { coefficients, residual } = stepwiseRegression(rows);
  expect(coefficients.filter(Boolean)).toHaveLength(2);
  expect(coefficients[0] + 2 * coefficients[1]).toBeCloseTo(5, 1);
  expect(coefficients[3]).toBeCloseTo(-2, 1);
  expect(residual).toBeLessThan(2e-5);
});

test("the control has a mean of zero far from the steady state too", () => {
  const study = studyOf({
    landscape: { potential: "25*(x^2 - 1)^2", reactant: "x < -0.8", target: "x > 0.8" },
    particle: { model: "passive", D: 0.1, mu: 0.1 },
    sampling: { dt: 0.002 },
  });
  const problem = new Problem(study, surveyOf(study));
  const starts = new Array(512).fill({ state: problem.frameOf([-1.4]), side: 0 });
  const controls = {
    coordinates: [0],
    means: [-1],
    deviations: [0.2],
    polynomials: [[{ factors: [0], coefficient: 1 }]],
  };
  const { seen } = simulate(problem, new Unit(new Random(1)), { starts, warmUp: 0, window: 50, controls });
  const sums = seen[0].controls.flat();
  expect(variance(sums)).toBeGreaterThan(0);
  expect(Math.abs(mean(sums))).toBeLessThan(4 * Math.sqrt(variance(sums) / sums.length));
});
