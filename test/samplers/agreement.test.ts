import { describe, expect, test } from "vitest";
import { DOUBLE_WELL, HIGH_BARRIERS, MUELLER_LIKE } from "../support/reference.ts";
import { expectAgreement, sample, sigmas } from "../support/sample.ts";
import { doubleWell, muellerLike, SWIMMERS, tilted } from "../support/studies.ts";
import { yardstick } from "../support/yardstick.ts";

// A cross-section. `npm run validate` runs every sampler on every case.

const METHODS = ["direct", "tps", "guided", "ffs", "tis"];
const quick = (method) => ({ method, precision: method === "tis" ? 0.03 : 0.02, grid_nodes: 20_000 });

function expectMatch({ method, rate, flux, path_time, converged, warnings }, right) {
  expect({ converged, warnings }).toEqual({ converged: true, warnings: [] });
  expectAgreement(path_time.mean, right.time ?? right.mean_path_time, "mean path time");
  if (method !== "tps") expectAgreement(rate, right.rate, "rate");
  if (method === "direct" || method === "guided") expectAgreement(flux, right.flux, "flux");
}

describe.each(METHODS)("%s, in the paper's well at Pe = 5,", (method) => {
  const right = DOUBLE_WELL[1];
  const { summary, maps, pathTimes, headings, paths } = sample(doubleWell({}, quick(method)));
  const [hx, hy] = [maps.x[1] - maps.x[0], maps.y[1] - maps.y[0]];
  const total = (values) => values.reduce((a, b) => a + b);

  test("matches the reference", () => {
    expectMatch(summary, right);
    // The reference's own errors: those of 100,000 paths, and its rounding.
    for (const [i, type] of ["I", "II", "III"].entries()) {
      expectAgreement(
        summary.path_types[type],
        [right.types[i], 0.0003 + Math.sqrt((right.types[i] * (1 - right.types[i])) / 1e5)],
        type,
      );
    }
    expectAgreement(summary.density.mean_x, [right.density_mean_x, 0.005]);
    expectAgreement(summary.density.mean_y2, [right.density_mean_y2, 0.01 * right.density_mean_y2]);
  });

  test("sends one unit of current across each dividing line", () => {
    // Steps are put at their midpoints, so one path's share of a column scatters by about 1.
    const error = 1 / Math.sqrt(summary.effective_paths);
    for (const line of [-0.5, 0, 0.5]) {
      const column = maps.x.findIndex((x) => x > line);
      expectAgreement(
        [total(maps.currentX.filter((_, cell) => cell % maps.x.length === column)) * hy, error],
        1,
        `x = ${line}`,
      );
    }
  });

  test("normalises its distributions", () => {
    expect(total(maps.density) * hx * hy).toBeCloseTo(1, 9);
    expect(total(pathTimes.weight.map((weight, i) => weight * pathTimes.time[i]))).toBeCloseTo(
      summary.path_time.mean.value,
      3,
    );
    expect(total(pathTimes.density) * (pathTimes.edges[1] - pathTimes.edges[0])).toBeCloseTo(1, 1);
    expect(Math.abs(headings.meanX[maps.x.findIndex((x) => x > 0)])).toBeLessThan(0.2);
  });

  test("keeps whole paths, from the reactant to the target and in neither between", () => {
    expect(new Set(paths.map(({ kind }) => kind))).toEqual(new Set(["fast", "slow", "random", "channel"]));
    for (const { x, y, time } of paths) {
      const inBasin = [...x.keys()].filter((i) => 6 * (x[i] ** 2 - 1) ** 2 + 10 * y[i] ** 2 <= 2);
      expect(inBasin).toEqual([0, x.length - 1]);
      expect([Math.sign(x[0]), Math.sign(x.at(-1)), time[1]]).toEqual([-1, 1, 0.01]);
      expect(Math.max(...x.slice(1).map((value, i) => Math.abs(value - x[i])))).toBeLessThan(0.35);
    }
  });
});

test.each(["direct", "tps"])("%s matches the reference on the Müller-like landscape", (method) => {
  expectMatch(sample(muellerLike({ Dr: 2 }, quick(method))).summary, MUELLER_LIKE[0]);
});

describe("on a tilted landscape with unequal coefficients", () => {
  const right = yardstick(tilted(), 4000);
  test.each(METHODS)("%s matches a plain double-precision stepper", (method) => {
    expectMatch(sample(tilted(SWIMMERS.abp, quick(method))).summary, right);
  });

  test("which would notice D and mu swapped", () => {
    const { rate } = sample(tilted({ ...SWIMMERS.abp, D: 0.35, mu: 0.2 }, quick("direct"))).summary;
    expect(sigmas(rate, right.rate)).toBeGreaterThan(4);
  });

  test.each(["combined", "wobbling"])("so do direct and guided for the %s swimmer", (name) => {
    const plain = yardstick(tilted(SWIMMERS[name]), 2500);
    for (const method of ["direct", "guided"])
      expectMatch(sample(tilted(SWIMMERS[name], quick(method))).summary, plain);
  });
});

test("guided gives a rate of 1e-11", () => {
  const right = HIGH_BARRIERS[2];
  const { summary } = sample(doubleWell({}, { method: "guided", dt: 0.001, precision: 0.02 }, 40));
  expectMatch(summary, {
    ...right,
    rate: [right.rate, 0.005 * right.rate],
    flux: [right.rate / 2, 0.0025 * right.rate],
  });
});

test("ffs is right at Pe = 10 with x for its order parameter, although paths leave backwards", () => {
  expectMatch(
    sample(doubleWell({ v: 3.65 }, { ...quick("ffs"), order_parameter: "x" })).summary,
    DOUBLE_WELL[2],
  );
});

test.each(["ffs", "tis"])("%s is right when a step jumps several interfaces", (method) => {
  const interfaces = [-0.72, -0.71, -0.7, -0.69, -0.3, 1.6];
  const { summary } = sample(doubleWell({}, { ...quick(method), order_parameter: "x", interfaces }));
  expectMatch(summary, DOUBLE_WELL[1]);
  expect(summary.interfaces.stages.map(({ to }) => to)).toEqual([...interfaces, null]);
});

test("the same physics in SI units gives the same answer", () => {
  const [metre, second, kT] = [1e-6, 0.02, 4.1e-21];
  const { summary } = sample({
    landscape: {
      potential: `${(6 * kT) / metre ** 4}*(x^2 - ${metre ** 2})^2 + ${(10 * kT) / metre ** 2}*y^2`,
      reactant: "U <= 2*kT and x < 0",
      target: "U <= 2*kT and x > 0",
    },
    particle: { v: (1.83 * metre) / second, Dr: 1 / second, D: (0.1 * metre ** 2) / second, kT },
    sampling: { ...quick("guided"), dt: 0.01 * second },
  });
  const { rate, flux, mean_path_time } = DOUBLE_WELL[1];
  const times = (pair, factor) => pair.map((value) => value * factor);
  expectMatch(summary, {
    rate: times(rate, 1 / second),
    flux: times(flux, 1 / second),
    time: times(mean_path_time, second),
  });
});
