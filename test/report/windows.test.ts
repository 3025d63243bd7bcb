import { range } from "d3-array";
import { expect, test } from "vitest";
import { firstPlan } from "../../src/questions/registry.ts";
import { withSmoothRim } from "../../src/report/panels/landscape.ts";
import { RAMPS } from "../../src/report/plot/colors.ts";
import { searchMaps } from "../../src/report/search/figures.ts";
import { studyOf } from "../support/sample.ts";

const windowOf = (landscape, more = {}) =>
  firstPlan(
    studyOf({
      landscape,
      particle: { model: "passive", D: 1, mu: 1 },
      sampling: { method: "direct", dt: 0.002, grid_nodes: 400 },
      analysis: { committor: false },
      ...more,
    }),
  ).layout.window;

test("a window ends a little beyond the centre of an open basin, and holds a closed one whole", () => {
  const potential = "(x^2 - 1)^2";
  const [open, closed] = ["x > 0.8", "abs(x - 1.2) < 0.6"].map(
    (target) => windowOf({ potential, reactant: "x < -0.8", target }).x,
  );
  expect(open[1]).toBeGreaterThan(1);
  expect(open[1]).toBeLessThan(1.6);
  expect(closed[1]).toBeGreaterThan(1.8);
});

test("a network's window holds the state that lies off the way", () => {
  const states = { A: "abs(x + 1) < 0.2", B: "abs(x - 1.4) < 0.4", C: "abs(x) < 0.2" };
  expect(windowOf({ potential: "x^2" }, { states }).x[1]).toBeGreaterThan(1.6);
});

test("a field that ends at a circle is cut along one, and goes on beneath the cut", () => {
  const axis = Float64Array.from(range(41), (i) => i - 20);
  const plane = { x: axis, y: axis };
  const radii = Float64Array.from(range(41 * 41), (k) => Math.hypot(axis[k % 41], axis[Math.floor(k / 41)]));
  const [values, cover] = withSmoothRim(
    plane,
    plane,
    radii.map((r) => (r < 14 ? 7 : Number.NaN)),
  );
  for (const [k, r] of radii.entries()) if (r < 16) expect(values[k]).toBeCloseTo(7, 12);
  const svg = cover.draw({ width: 1, height: 1, x: (x) => 10 * x, y: (y) => 10 * y });
  const rim = Array.from(
    svg.split("Z")[1].matchAll(/(-?[\d.]+),(-?[\d.]+)/g),
    ([, x, y]) => Math.hypot(x, y) / 10,
  );
  expect(rim.length).toBeGreaterThan(20);
  // The cells' own staircase strays by a whole cell.
  expect(Math.max(...rim) - Math.min(...rim)).toBeLessThan(0.5);
});

test("an edge that is hit evenly has one colour, right up to the walls", () => {
  const axis = Float64Array.from(range(40), (i) => i - 19.5);
  const field = (of) =>
    Float64Array.from(range(1600), (k) => Number(of(axis[k % 40], axis[Math.floor(k / 40)])));
  const plane = { x: axis, y: axis };
  const [target, walls] = [field((x, y) => x > 0 && Math.abs(y) < 10), field((_, y) => Math.abs(y) > 10)];
  const [{ panels }] = searchMaps({
    summary: { dimension: 2, search_time: null, path_time: { mean: { value: 1 } } },
    landscape: { ...plane, kT: 1, energy: field(() => 0), reactant: field(() => 0), target, walls },
    maps: plane,
    search: { hits: field((x, y) => x === 0.5 && Math.abs(y) < 10), meanTime: null },
  });
  const dots = panels[0].marks.find(({ colorScale }) => colorScale).draw({ x: (x) => x, y: (y) => y });
  const levels = range(256).map((i) => RAMPS.viridis(i / 255));
  const shares = [...dots.matchAll(/fill="(#\w+)"/g)].map(([, color]) => levels.indexOf(color) / 255);
  expect(shares).toHaveLength(20);
  expect(Math.min(...shares)).toBeGreaterThan(0.8);
});
