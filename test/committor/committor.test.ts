import { expect, test } from "vitest";
import { committorAt } from "../../src/analysis/static-maps.ts";
import { committorsOf } from "../../src/committor/committor.ts";
import { gridLimit, solveGrid } from "../../src/committor/grid/extrapolate.ts";
import { buildSystem } from "../../src/dynamics/system.ts";
import { HIGH_BARRIERS, THREE_HOLE } from "../support/reference.ts";
import { studyOf } from "../support/sample.ts";
import { doubleWell, muellerBrown, threeHole } from "../support/studies.ts";
import { surveyOf } from "../support/survey.ts";

function solve(input) {
  const study = studyOf(input);
  const survey = surveyOf(study);
  const system = buildSystem(study, survey);
  const grid = solveGrid(system, survey);
  const rates = gridLimit(grid).rates.map(({ value }) => value);
  return { rates, settled: grid.settled, q: committorAt(system, committorsOf(grid)) };
}

test("a tiny committor keeps its digits", () => {
  const landscape = { potential: "40*(x^2 - 1)^2 + 10*y^2", reactant: "x < -0.9", target: "x > 0.9" };
  const { q } = solve({ ...doubleWell({ model: "passive" }, { dt: 1e-5 }), landscape });
  // In one dimension, q is the share of the integral of exp(U / kT) that lies behind.
  const integral = (to) => {
    let total = 0;
    for (let x = -0.9 + 5e-5; x < to; x += 1e-4) total += Math.exp(40 * (x * x - 1) ** 2);
    return total;
  };
  for (const x of [-0.7, -0.4, 0, 0.1]) expect(q([x, 0.2]) / (integral(x) / integral(0.9))).toBeCloseTo(1, 1);
  expect(q([-0.7, 0])).toBeLessThan(1e-13);
  expect([q([-1, 0]), q([1, 0])]).toEqual([0, 1]);
});

test("the grid converges with a deep minimum between the basins", () => {
  const { rates, settled, q } = solve(threeHole(6.67));
  expect(settled).toBe(true);
  expect(rates[0] / (2 * THREE_HOLE[1].flux)).toBeCloseTo(1, 1);
  expect(q([0, 1.54])).toBeCloseTo(0.5, 2);
});

test("the grid converges in the Müller-Brown valleys, to detailed balance", () => {
  const { rates, settled } = solve(muellerBrown({ model: "passive", D: 5 }));
  expect(settled).toBe(true);
  // The rates are as the wells' weights: exp(-38.5 / 5), times a ratio of widths near 1.
  expect(Math.abs(Math.log(rates[0] / rates[1]) + 38.53 / 5)).toBeLessThan(0.7);
});

test("a swimmer's committor has the well's symmetry and about its rate", () => {
  const { rates, q } = solve(doubleWell({}, { dt: 0.001 }, 30));
  expect(Math.abs(Math.log(rates[0] / HIGH_BARRIERS[1].rate))).toBeLessThan(0.15);
  expect(q([-0.1, 0.2, 0.5]) + q([0.1, 0.2, Math.PI - 0.5])).toBeCloseTo(1, 1);
  expect(q([0, 0, 0])).toBeGreaterThan(0.9);
});
