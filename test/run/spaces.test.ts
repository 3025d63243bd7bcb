import { describe, expect, test } from "vitest";
import { firstPlan } from "../../src/questions/registry.ts";
import { expectAgreement, sample, sigmas, studyOf } from "../support/sample.ts";
import { SPACE } from "../support/space.ts";
import { surveyOf } from "../support/survey.ts";

const passive = { model: "passive", D: 0.25, mu: 1 };

function run(name, sampling) {
  const { study, rate, time, allow } = SPACE[name];
  const result = sample({ ...study, sampling: { precision: 0.03, grid_nodes: 2500, ...sampling } });
  const { summary } = result;
  const allowed = ([value, error]) => [value, Math.hypot(error, allow * value)];
  expect(summary.converged, `${summary.warnings}`).toBe(true);
  if (summary.rate) expectAgreement(summary.rate, allowed(rate), "rate");
  expectAgreement(summary.path_time.mean, allowed(time), "mean path time");
  return result;
}

test.each([
  ["run-and-tumble-on-a-line", "guided"],
  ["athermal-aoup", "guided"],
  ["diffusion-that-varies", "tps"],
  ["inertia", "ffs"],
  ["flow", "direct"],
  ["three-dimensions", "ffs"],
])("%s matches by %s", (name, method) => {
  expect(run(name, { method }).summary.method).toBe(method);
});

test("an escape has no flux, and its maps lie on a line", () => {
  const { summary, maps } = run("escape-from-a-cubic");
  expect(summary).toMatchObject({ dimension: 1, flux: null, reverse_rate: null, warnings: [] });
  expect([...maps.y]).toEqual([0]);
  const middle = maps.x.findIndex((x) => x > 1);
  expect(maps.currentX[middle]).toBeCloseTo(1, 1);
});

test("paths in a periodic box stay in it, and one unit of current crosses the two ways between the basins", () => {
  const { paths, maps } = run("periodic-box");
  expect(Math.max(...paths.flatMap(({ y }) => [...y].map(Math.abs)))).toBeLessThanOrEqual(Math.PI + 1e-6);
  const across = (column) =>
    [...maps.y].reduce((total, _, j) => total + maps.currentX[j * maps.x.length + column], 0) *
    (maps.y[1] - maps.y[0]);
  expect(across(maps.x.length / 2) - across(0)).toBeCloseTo(1, 1);
});

test("a rocked particle crosses when the barrier is low", () => {
  const { time, departures, arrivals } = run("rocked").phases;
  const peak = (values) => time[values.indexOf(Math.max(...values))];
  expect(Math.cos((2 * Math.PI * peak(departures)) / 5)).toBeGreaterThan(0.5);
  expect(Math.sin((2 * Math.PI * peak(arrivals)) / 5)).toBeGreaterThan(0);
});

describe("escape through either end of a tilted well", () => {
  const U = (x) => x * x - 0.25 * x ** 4 - 0.1 * x;
  const integral = (f, from, to) =>
    Array.from({ length: 1000 }, (_, i) => f(from + ((i + 0.5) * (to - from)) / 1000)).reduce(
      (a, b) => a + b,
    ) *
    ((to - from) / 1000);

  // From the minimum, by Green's function. At the greater D, escape is too frequent for the start to be forgotten.
  test.each([
    ["guided", 0.1],
    ["ffs", 0.1],
    ["direct", 1],
    ["guided", 1],
  ])("by %s at D = %f gives the shares and one over the first-passage time", (method, D) => {
    const resistance = (from, to) => integral((x) => Math.exp(U(x) / D) / D, from, to);
    const [start, whole] = [0.0501, resistance(-2, 2)];
    const green = (x) =>
      (resistance(-2, Math.min(x, start)) * resistance(Math.max(x, start), 2) * Math.exp(-U(x) / D)) / whole;
    const { summary } = sample({
      landscape: { potential: "x^2 - x^4/4 - 0.1*x", reactant: "abs(x) < 0.3", target: "abs(x) > 2" },
      particle: { ...passive, D },
      sampling: { method, precision: 0.02 },
    });
    expectAgreement(summary.rate, 1 / integral(green, -2, 2));
    expect(summary.target_pieces.map(({ at }) => Math.round(at[0]))).toEqual([-2, 2]);
    expectAgreement(summary.target_pieces[1].share, resistance(-2, start) / whole);
    if (D < 1) expect(sigmas(summary.target_pieces[1].share, 0.5)).toBeGreaterThan(4);
  });
});

test("without a potential, basins surround the drift's attractors", () => {
  const { force } = SPACE["maier-stein"].study.landscape;
  const { formulas, basins } = surveyOf(studyOf({ landscape: { force }, particle: { ...passive, D: 0.05 } }));
  expect(basins.map(({ centre }) => centre)).toEqual([
    [-1, 0],
    [1, 0],
  ]);
  expect(formulas[0]).toMatch(/^hypot\(\(x \+ 1\)/);
  const equations = { q: { drift: "p" }, p: { drift: "-0.5*p + q - q^3", diffusion: "0.025" } };
  expect(surveyOf(studyOf({ landscape: {}, equations })).formulas[1]).toMatch(
    /^abs\(\(q - 1\)\/0\.\d+\) < 1$/,
  );
});

describe("the survey", () => {
  const thermal = { ...passive, D: 1 };
  const rows = Array.from({ length: 21 * 21 }, (_, k) => [(k % 21) / 10 - 1, Math.floor(k / 21) / 10 - 1]);
  const table = rows.map(([x, y]) => `${x},${y},${x === 0 && y < 0.65 ? "inf" : 0.2 * x * x}`).join("\n");
  const fenced = { table: "u.csv", reactant: "x < -0.6", target: "x > 0.6" };
  const survey = (input) =>
    surveyOf(studyOf({ particle: thermal, ...input }, { readFile: () => new TextEncoder().encode(table) }));

  test("keeps a table's thin wall tight, with a mass and in three dimensions", () => {
    expect(survey({ landscape: fenced, particle: { ...thermal, mass: 1 } }).limitedBy).toMatch(
      /thinnest wall/,
    );
    expect(survey({ landscape: { ...fenced, periodic: { z: [0, 1] } } }).limitedBy).toMatch(/thinnest wall/);
  });

  test("sees a thin wall across a seam", () => {
    const landscape = {
      periodic: { x: [-5, 5] },
      domain: "abs(x) < 4.97",
      reactant: "-4 < x < -3",
      target: "3 < x < 4",
    };
    const { overWall } = survey({ landscape }).localSteps;
    expect(overWall).toBeGreaterThan(0);
    expect(overWall).toBeLessThan(0.06 ** 2 / 20);
  });

  test("notices an escape onto level ground, in three dimensions and in equations", () => {
    const landscape = {
      potential: "-4*exp(-(x^2 + y^2 + z^2))",
      reactant: "hypot(x, y, z) < 0.5",
      target: "hypot(x, y, z) > 3",
    };
    expect(survey({ landscape, particle: { v: 1, Dr: 1, D: 1, mu: 1 } }).absorbing).toBe(true);
    const equations = { x: { drift: "p" }, p: { drift: "-p - 8*x*exp(-x^2)", diffusion: 1 } };
    expect(
      survey({
        landscape: { reactant: "abs(x) < 0.5", target: "abs(x) > 3" },
        particle: undefined,
        equations,
      }).absorbing,
    ).toBe(true);
  });

  test("finds the wells and the step of equations in SI units", () => {
    const equations = {
      x: { drift: "p/1e-20" },
      p: { drift: "-0.5e6*p + 1e-17*(x/1e-9 - (x/1e-9)^3)", diffusion: 2.5e-42 },
    };
    const { basins, dt } = survey({
      landscape: { reactant: "x < -0.8e-9", target: "x > 0.8e-9" },
      particle: undefined,
      equations,
    });
    expect(basins[1].centre[0] / 1e-9).toBeCloseTo(1, 5);
    expect(dt).toBeGreaterThan(1e-8);
  });
});

const well = { potential: "(x^2 - 1)^2", reactant: "x < -0.8", target: "x > 0.8" };
const stated = (equations) => ({
  landscape: { reactant: "x < -0.8", target: "x > 0.8" },
  particle: undefined,
  equations,
});

test.each([
  [
    { landscape: { ...well, domain: "x < 0.5" } },
    /target: this basin lies outside the walls\n.*widen the domain/,
  ],
  [
    { landscape: { ...well, potential: "-cos(3*x) - 0.3*x", periodic: { x: ["-pi", "pi"] } } },
    /not periodic in x.*\n.*force/,
  ],
  [{ landscape: { ...well, potential: "(x^2 - 1)^2 - x*cos(t)" } }, /unknown symbol "t"\n.*period/],
  [
    { landscape: { ...well, potential: "(x^2 - 1)^2 - x*cos(t)", period: 5 } },
    /period: the formulas do not repeat/,
  ],
  [{ landscape: { ...well, force: ["0", "1", "2"], dimension: 2 } }, /one component for each of x, y/],
  [{ landscape: { ...well, periodic: { q: [0, 1] } } }, /"q" is not a coordinate/],
  [
    {
      landscape: {
        periodic: { x: [0, 10] },
        domain: "x > 0.5",
        reactant: "8.5 < x < 9.5",
        target: "1 < x < 2",
      },
    },
    /walls are not periodic in x/,
  ],
  [
    { landscape: { potential: "2*cos(2*x) + y^2 + 0.5*x*y*cos(x)^2", periodic: { x: ["-pi", "pi"] } } },
    /potential is not periodic in x/,
  ],
  [{ landscape: { force: ["12*x*(1 - x^2)", "-y*(1 + 0.8*sin(t))"], period: 3 } }, /do not repeat/],
  [
    {
      landscape: { potential: "x^2/2", reactant: "x < 0", target: "x > 1" },
      particle: { model: "passive", D: "0.5 + x", kT: 1 },
    },
    /particle.D: "0.5 \+ x" is not positive at \(-/,
  ],
  [stated({ x: { drift: "x - x^3" } }), /no noise.*\n.*diffusion/],
  [stated({ x: { drift: "x^3", diffusion: 0.1 } }), /goes on for ever.*\n.*confining/],
  [stated({ x: { drift: "x - x^3", diffusion: 0.1 }, w: { drift: "w", diffusion: 1 } }), /blow up/],
  [{ particle: { ...passive, D: 0 } }, /no noise/],
  [{ particle: { v: 1, Dr: 1, D: 0, kT: 1 } }, /D = 0 needs mu/],
  [{ particle: { model: "rtp", v: 1, tumble_rate: 1, D: 0, mu: 1 } }, /cannot get over the barrier\nRaise v/],
  [{ particle: { ...passive, D: "1 + x^2" } }, /a D that varies needs kT/],
  [
    { particle: { ...passive, model: "rtp", v: 1, tumble_rate: 1, Dr: 1 } },
    /Dr: has no meaning for rtp on a line/,
  ],
  [
    { particle: { ...passive, mass: 1 }, sampling: { method: "tps" } },
    /with a particle with mass\nUse method = "guided"/,
  ],
  [
    { landscape: { ...well, domain: "x < 2" }, sampling: { method: "tis" } },
    /hard walls\nUse method = "guided"/,
  ],
])("bad input %# gets its cause and a remedy", (changes, message) => {
  expect(() => firstPlan(studyOf({ landscape: well, particle: passive, ...changes }))).toThrow(message);
});

test("parameters that are called like the new keys and symbols stay parameters", () => {
  const parameters = { z: 1, t: 2, mass: 3, flow: 4, period: 5 };
  const landscape = { potential: "(x^2 - z)^2*t*mass/flow + period*y^2" };
  const study = studyOf({ landscape, parameters, particle: passive }, { set: { mass: 6 } });
  expect(study.parameters.mass).toBe(6);
  expect(surveyOf(study).catchments.saddles).toEqual([{ between: ["R", "T"], x: 0, y: 0, energy: 3 }]);
});
