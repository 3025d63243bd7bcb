import { describe, expect, test } from "vitest";
import { inspect } from "../../src/run/inspect.ts";
import { surveyStudy } from "../../src/survey/survey.ts";
import { studyOf } from "../support/sample.ts";
import { doubleWell, muellerBrown, muellerLike, threeHole } from "../support/studies.ts";
import { surveyOf } from "../support/survey.ts";

const withLandscape = (landscape, particle = {}, sampling = { dt: undefined }) => ({
  ...doubleWell(particle, sampling),
  landscape,
});
const survey = (input) => surveyOf(studyOf(input));
const BASINS = { reactant: "U <= 2 and x < 0", target: "U <= 2 and x > 0" };

describe("a survey finds", () => {
  test("the same names for minima of equal depth, wherever the zero of U lies", () => {
    const places = (zero) =>
      survey({
        landscape: { potential: `30*(x^2 + y^2 - 1)^2 + 16*x^2*y^2 + y^2 + ${zero}` },
        particle: { model: "passive", D: 1, mu: 1 },
      }).catchments.minima.map(({ name, x, y }) => [name, Math.round(x) + 0, Math.round(y) + 0]);
    expect(places(0)).toHaveLength(4);
    expect(places(-20).toSorted()).toEqual(places(0).toSorted());
  });

  test("the paper's basins, barrier and step from the formula alone", () => {
    const found = inspect(studyOf(withLandscape({ potential: "6*(x^2 - 1)^2 + 10*y^2" })));
    expect([found.reactant.centre, found.target.centre]).toEqual([
      [-1, 0],
      [1, 0],
    ]);
    expect(found.reactant.formula).toMatch(/^U <= 2 and hypot\(x \+ 1, y\) < 0\.\d+$/);
    expect(found.barrier).toBeCloseTo(6, 3);
    expect(found.dt.used).toBe(0.01);
    expect(found.Pe).toBeCloseTo(5.01, 2);
  });

  test.each([1e-9, 1e-6, 1e4])("wells of size %f, thirty sizes from the origin", (size) => {
    const potential = `2.4e-20*(((x - ${30 * size})/${size})^2 - 1)^2 + 4e-20*(y/${size})^2`;
    const { basins, dt } = survey({
      landscape: { potential },
      particle: { model: "passive", D: 0.1 * size ** 2, kT: 4e-21 },
    });
    expect(basins.map(({ centre }) => Number((centre[0] / size).toFixed(3)))).toEqual([29, 31]);
    expect(dt).toBe(0.01);
  });

  test("the minima and saddles of the Müller-Brown surface", () => {
    const { minima, saddles } = survey(muellerBrown({ model: "passive", D: 5 })).catchments;
    expect(minima.map(({ name, energy }) => [name, energy.toFixed(1)])).toEqual([
      ["R", "-146.7"],
      ["T", "-108.2"],
      ["M1", "-80.8"],
    ]);
    expect(saddles.map(({ between, energy }) => [between.join(), energy.toFixed(1)])).toEqual([
      ["T,M1", "-72.2"],
      ["R,M1", "-40.7"],
    ]);
  });

  test("both routes of the three-hole landscape", () => {
    const { saddles } = survey(threeHole(1.67)).catchments;
    expect(saddles.map(({ between }) => between.join()).sort()).toEqual(["R,M1", "R,T", "T,M1"]);
  });

  test("a small target that holds no minimum", () => {
    const { basins } = survey(
      withLandscape({ potential: "5*(x^2 + y^2)", reactant: "U < 1", target: "hypot(x - 1, y - 0.5) < 0.1" }),
    );
    expect(basins[1].centre.map((value) => Number(value.toFixed(1)))).toEqual([1, 0.5]);
    expect(basins[1].radius).toBeCloseTo(0.1, 2);
  });

  test("that dt = 0.01 is fair on the Müller-like landscape and 0.08 is coarse in the double well", () => {
    expect(survey(muellerLike({ v: 3.65 })).tooCoarseFor).toEqual([]);
    const { tooCoarseFor, advised } = survey(doubleWell({}, { dt: 0.08 }));
    expect(tooCoarseFor).toContain("the curvature of the wells");
    expect(advised).toBe(0.01);
  });
});

test.each([
  ["an empty basin", { ...BASINS, reactant: "U < -1" }, /reactant: this basin is empty.*\n.*U = 0 at/],
  ["basins that overlap", { reactant: "U <= 2", target: "U <= 2 and x > 0" }, /overlap/],
  ["basins that overlap at their edges", { reactant: "x < 0.2", target: "x > -0.2" }, /overlap/],
  ["basins that touch", { reactant: "x < 0", target: "x >= 0" }, /touch/],
  ["no walls along y", { ...BASINS, potential: "6*(x^2 - 1)^2", dimension: 2 }, /escape/],
  ["a slope that runs away", { ...BASINS, potential: "6*(x^2 - 1)^2 + 10*y^2 - 4*y^4" }, /escape/],
  ["shallow traps", { potential: "-5*exp(-4*(x-1)^2 - 4*y^2) - 5*exp(-4*(x+1)^2 - 4*y^2)" }, /escape/],
  [
    "a root of a negative number",
    { ...BASINS, potential: "6*(x^2 - 1)^2 + 10*y^2 + 0.1*sqrt(y + 0.5)" },
    /not finite near/,
  ],
  ["a single well", { potential: "x^2 + y^2" }, /only one minimum/],
  ["a barrier in the wrong units", { potential: "6e4*(x^2 - 1)^2 + 1e5*y^2" }, /over 600 kT/],
])("%s is refused", (_, landscape, message) => {
  expect(() => survey(withLandscape({ potential: "6*(x^2 - 1)^2 + 10*y^2", ...landscape }))).toThrow(message);
});

test("an unstable dt is refused, with a safe one", () => {
  expect(() => survey(doubleWell({}, { dt: 0.3 }))).toThrow(
    /sampling.dt: dt = 0.3 is unstable.*\nUse dt = 0.01/,
  );
});

test.each(["guided", "ffs", "tis"])(
  "%s beyond 64 coordinates is refused before the basins are sought",
  (method) => {
    const study = {
      landscape: { potential: "(x^2 - 1)^2 + y^2", reactant: "x^2 < -1", target: "x > 0.7" },
      particle: { number: 22, v: 1, Dr: 1, D: 0.2, mu: 1 },
      sampling: { method },
    };
    expect(() => survey(study)).toThrow(/up to 64 coordinates, and this study has 66/);
  },
);

describe("a question's ends", () => {
  const study = studyOf(withLandscape({ potential: "6*(x^2 - 1)^2 + 10*y^2" }));
  const named = (formulas) =>
    Object.entries(formulas).map(([name, formula]) => ({ formula, name, key: name }));

  test.each([
    [{ A: "x < -0.7", B: "x > 0.7", C: "U < -1" }, /^C: this basin is empty/],
    [{ A: "x < -0.7", B: "x > 0.7", C: "x < -0.6 and y > 0" }, /^C: A and C overlap/],
    [{ A: "x < 0", B: "x >= 0" }, /^B: A and B touch/],
  ])("are named in a refusal: %o", (formulas, message) => {
    expect(() => surveyStudy(study, { regions: named(formulas) })).toThrow(message);
  });

  test("may be a start, with a limit on the step", () => {
    const found = surveyStudy(study, {
      start: [-0.5, 0.1],
      regions: named({ A: "x < -1.2", B: "x > 0.7" }),
      longestSteps: [{ what: "a deadline", advised: 3e-4, slack: 2 }],
    });
    expect(found).toMatchObject({ absorbing: true, advised: 3e-4, limitedBy: "a deadline" });
    expect(found.basins[0].centre).toEqual([-0.5, 0.1]);
    expect(found.formulas[1]).toBe("(x < -1.2) or (x > 0.7)");
  });
});

test("attractors are found in variables whose units differ by fifteen decades", () => {
  const equations = { q: { drift: "1e15*p" }, p: { drift: "1e-15*(q - q^3) - 0.5*p", diffusion: "2.5e-32" } };
  expect(survey({ landscape: {}, equations }).basins.map(({ centre }) => centre[0])).toEqual([-1, 1]);
});
