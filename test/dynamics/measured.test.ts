import { expect, test } from "vitest";
import { buildLandscape } from "../../src/dynamics/build-equations.ts";
import { gradient } from "../../src/dynamics/landscape.ts";
import { evaluator } from "../../src/expression/evaluate.ts";
import { DOUBLE_WELL } from "../support/reference.ts";
import { expectAgreement, runInline, studyOf } from "../support/sample.ts";
import { doubleWell } from "../support/studies.ts";

const well = (x, y) => 6 * (x * x - 1) ** 2 + 10 * y * y;

function tabulated(energy, halfHeight, sampling = {}) {
  const rows = [];
  for (let j = -20 * halfHeight; j <= 20 * halfHeight; j++) {
    for (let i = -40; i <= 40; i++) rows.push(`${i / 20},${j / 20},${energy(i / 20, j / 20)}`);
  }
  const study = doubleWell({}, { method: "direct", grid_nodes: 2000, ...sampling });
  const { reactant, target } = study.landscape;
  return studyOf(
    { ...study, landscape: { table: "u.csv", reactant, target } },
    { readFile: () => new TextEncoder().encode(rows.join("\n")) },
  );
}

test("a table sampled from a formula gives that formula's results", () => {
  const { summary } = runInline(tabulated(well, 2.5));
  expectAgreement(summary.rate, DOUBLE_WELL[1].rate);
  expectAgreement(summary.path_time.mean, DOUBLE_WELL[1].mean_path_time);
  expect(summary.warnings).toEqual([]);
});

test("the gradient is continuous across cells, the table's edge and into a wall", () => {
  const { energy } = buildLandscape(
    tabulated((x, y) => (y > 0.5 ? "inf" : well(x, y)), 1),
    { dt: 0.01, continuum: false },
  );
  const slope = evaluator(gradient(energy, { periods: [null, null] }), ["x", "y"]);
  for (let y = -1.3; y < 1.3; y += 0.025) {
    const [below, above] = [-1e-9, 1e-9].map((by) => [...slope([0.33, y + by])]);
    expect(Math.hypot(below[0] - above[0], below[1] - above[1])).toBeLessThan(1e-3);
  }
});

test("paths that reach the table's edge are warned of", () => {
  const { summary } = runInline(tabulated(well, 0.8, { precision: 0.05 }));
  expect(summary.warnings).toEqual([expect.stringMatching(/reach the table's edge/)]);
});

test("infinite energies are walls", () => {
  const block = (x, y) => (Math.abs(x) < 0.4 && y < 0.3 ? "inf" : well(x, y));
  const { maps } = runInline(tabulated(block, 2.5, { precision: 0.05, dt: 0.002 }));
  const column = maps.x.findIndex((x) => x > 0);
  const through = (test) =>
    maps.y.reduce((sum, y, j) => (test(y) ? sum + maps.density[j * maps.x.length + column] : sum), 0);
  expect(through((y) => y < 0.15)).toBe(0);
  expect(through((y) => y > 0.3)).toBeGreaterThan(0);
});

test("a wall too thin for the step is warned of", () => {
  const fence = (x, y) => (Math.abs(x) < 0.06 && y < 0.3 ? "inf" : well(x, y));
  const { summary } = runInline(tabulated(fence, 2.5, { precision: 0.1 }));
  expect(summary.warnings).toContainEqual(expect.stringMatching(/thinnest wall, which leaks/));
});
