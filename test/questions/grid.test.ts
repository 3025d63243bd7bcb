import { sum } from "d3-array";
import { describe, expect, test } from "vitest";
import { quantitiesOf } from "../../src/results/quantities.ts";
import { drawQuestion, onGrid, visitOnGrid } from "../support/grid.ts";
import { onALine, passive, threeWells } from "../support/questions.ts";
import { expectAgreement, sample, studyOf } from "../support/sample.ts";
import { drawStudy } from "../zoo/studies.ts";

const WELL = {
  landscape: { potential: "3*(x^2 - 1)^2 + 2*y^2", reactant: "x <= -0.8", target: "x >= 0.8" },
  particle: passive(1),
};
const SWIMMER = { model: "abp", v: 1, D: 0.2, Dr: 1, mu: 0.2 };

test.each([
  ["searches and networks", drawQuestion, 10],
  ["transitions", drawStudy, 10],
])("the error bars of %s cover the exact answers", (_, draw, count) => {
  for (let index = 0; index < count; index++) {
    const drawn = draw(1, index);
    // Four coordinates take long, and are left to the long suite.
    if (drawn.study.particle.model === "aoup") continue;
    const { kind, summary, gaps } = visitOnGrid(drawn, 0.02);
    expect(summary.converged, kind).toBe(true);
    expect(Math.max(...gaps.map(Math.abs)), kind).toBeLessThan(4);
  }
});

test("the density integrates to 1, and one unit of current crosses between the basins", () => {
  const { x, y, density, currentX } = onGrid(WELL).maps;
  const [hx, hy] = [x[1] - x[0], y[1] - y[0]];
  expect(sum(density) * hx * hy).toBeCloseTo(1, 2);
  for (const place of [-0.5, 0, 0.5]) {
    const column = x.findIndex((value) => value > place);
    expect(sum(y, (_, j) => currentX[j * x.length + column]) * hy).toBeCloseTo(1, 1);
  }
});

test("a swimmer's network agrees with sampling, although its states are too shallow to forget", () => {
  const { landscape, states } = threeWells({ height: 2 }).network;
  const study = { landscape, states, particle: SWIMMER };
  const [solved, sampled] = [onGrid(study), sample({ ...study, sampling: { precision: 0.04 } })];
  const expected = quantitiesOf(sampled.summary);
  expect(quantitiesOf(solved.summary).map(({ key }) => key)).toEqual(expected.map(({ key }) => key));
  for (const [i, { key, estimate }] of quantitiesOf(solved.summary).entries()) {
    if (expected[i].estimate.value === 0) expect(estimate.value, key).toBe(0);
    else expectAgreement(estimate, expected[i].estimate, key);
  }
});

describe("it is not converged, and says to sample,", () => {
  test.each([
    [
      "below its least error",
      { ...WELL, landscape: { ...WELL.landscape, potential: "3*(x^2 - 1)^2" } },
      1e-5,
    ],
    ["for a search with neither a mean nor a horizon", onALine({ L: 1, v: 0, D: 1 }), 0.01],
    [
      "for a search that starts with a velocity",
      { ...onALine({ L: 1, v: 1, D: 1 }), particle: { ...SWIMMER, mass: 0.5 } },
      0.5,
    ],
  ])("%s", (_, study, precision) => {
    const { converged, warnings } = onGrid(study, precision).summary;
    expect(converged).toBe(false);
    expect(warnings.join(" ")).toMatch(/[Ss]ample .*method = "auto"/);
  });
});

describe("it refuses", () => {
  test.each([
    ["an Euler chain", { sampling: { method: "grid", dt: 0.01 } }, /sampling\.dt: .*\n.*continuum = true/],
    ["observables", { analysis: { observables: { a: "x" } } }, /observables: needs whole paths/],
    ["stored paths", { analysis: { stored_paths: 10 } }, /stored_paths: needs whole paths/],
  ])("%s", (_, change, message) => {
    expect(() => studyOf({ ...WELL, sampling: { method: "grid" }, ...change })).toThrow(message);
  });

  test("more than four coordinates", () => {
    expect(() => onGrid({ ...WELL, particle: { ...SWIMMER, mass: 1 } })).toThrow(
      /four coordinates, but the state has 5/,
    );
  });

  test("an empty state, by its name", () => {
    const { network } = threeWells({ height: 4 });
    expect(() => onGrid({ ...network, states: { ...network.states, A: "x^2 < -1" } })).toThrow(/states\.A/);
  });
});

test("paths and a step for the limit change nothing", () => {
  const study = onALine({ L: 1, v: 1, D: 1 });
  const { summary } = sample({
    ...study,
    sampling: { method: "grid", paths: 10, dt: 0.001, continuum: true },
  });
  expect(summary.search_time).toEqual(onGrid(study).summary.search_time);
});
