// The checks of the long suite, each on a planted fault.
import { expect, test } from "vitest";
import { Random } from "../../src/kernel/random.ts";
import { coverageOf } from "../support/coverage.ts";
import { expectAgreement } from "../support/sample.ts";
import { gapsOf } from "../support/zoo.ts";
import { compare } from "../validate/table.ts";
import { solveAxis } from "./solvers/axis.ts";
import { searchTime, solveAnnulus } from "./solvers/radial.ts";

test.each([
  [1, true],
  [0.6, false],
  [1.7, false],
])("error bars that are %d times the scatter are honest: %s", (factor, isHonest) => {
  const random = new Random("coverage");
  expect(coverageOf(Array.from({ length: 100 }, () => Math.abs(random.normal()) / factor)).isHonest).toBe(
    isHonest,
  );
});

test("a missing rate is never right", () => {
  const summary = { method: "guided", rate: null, path_time: { mean: { value: 1, error: 0.1 } } };
  const right = { rate: [1, 0], time: [1, 0] };
  expect(gapsOf(summary, right)).toEqual([Infinity, 0]);
  expect(compare(summary, right).worst).toBe(Infinity);
  expect(() => expectAgreement(summary.rate, right.rate)).toThrow(/missing/);
});

test("the quadrature gives the time to the middle of a ball", () => {
  const [edge, start] = [0.01, 0.5];
  const [value] = searchTime({ dimension: 3, edge, start, wall: 1 }).search;
  expect(value / ((1 / edge - 1 / start) / 3 - (start ** 2 - edge ** 2) / 6)).toBeCloseTo(1, 5);
});

const ratioOf = (a, b) => a.rate[0] / b.rate[0];

test("a swimmer in a wide annulus crosses as one on a line does", () => {
  const particle = { model: "abp", v: 3, Dr: 4 };
  const places = { reactant: [-Infinity, 999.5], targets: [[1000.5, Infinity]], ends: [999, 1001] };
  expect(
    ratioOf(solveAnnulus({ particle, ...places }), solveAxis({ particle, dimension: 2, ...places })),
  ).toBeCloseTo(1, 2);
});

test("an aoup that is hardly driven crosses as one that is not", () => {
  const places = { reactant: [-Infinity, -0.7], targets: [[0.7, Infinity]] };
  const problem = { potential: "8*(X^2 - 1)^2", particle: { model: "aoup", v: 4, tau: 0.05 }, ...places };
  expect(ratioOf(solveAxis({ ...problem, force: "1e-3*sin(P)", period: 1 }), solveAxis(problem))).toBeCloseTo(
    1,
    2,
  );
});
