import { describe, expect, test } from "vitest";
import { ofPosition } from "../../src/dynamics/landscape.ts";
import { parseFormula } from "../../src/expression/parse.ts";
import { Random } from "../../src/kernel/random.ts";
import { readStudy } from "../../src/study/read.ts";
import { defaultBasins } from "../../src/survey/default-basins.ts";
import { explore } from "../../src/survey/explore.ts";
import { muellerBrown } from "../support/studies.ts";

const PASSIVE = { model: "passive", D: 1, mu: 1 };

function basinsOf(input, bytes?: Uint8Array) {
  const { study } = readStudy(input, { readFile: () => bytes }).points[0];
  const exploration = explore(study);
  const { landscape } = exploration.equations;
  const formulas = defaultBasins(exploration);
  const inside = formulas.map((formula) =>
    ofPosition(parseFormula(formula, landscape.scope, "", "condition"), landscape),
  );
  return { formulas, inside, levels: formulas.map((formula) => Number(formula.split(" ")[2])) };
}

const ofFormula = (potential: string, particle = PASSIVE) => basinsOf({ landscape: { potential }, particle });

function ofTable(energy: (x: number, y: number) => number, noise: number, seed: number) {
  const random = new Random(seed);
  const rows = Array.from({ length: 73 * 61 }, (_, k) => {
    const [x, y] = [((k % 73) - 36) / 20, (Math.floor(k / 73) - 30) / 20];
    return `${x},${y},${energy(x, y) + noise * random.normal()}`;
  });
  const bytes = new TextEncoder().encode(`x,y,U\n${rows.join("\n")}`);
  return basinsOf({ landscape: { table: "noisy.csv" }, particle: PASSIVE }, bytes);
}

/** Each basin holds all of the floor of its well, near x = -1 or 1, and keeps off the barrier. */
function expectWholeWells({ inside }) {
  for (const [side, centre] of [-0.98, 0.94].entries()) {
    for (let angle = 0; angle < 6.3; angle += 0.2) {
      expect(inside[side]([centre + 0.1 * Math.cos(angle), 0.25 * Math.sin(angle)])).toBe(1);
    }
    expect(inside[side]([0.4 * centre, 0])).toBe(0);
  }
}

describe("basins look through", () => {
  test.each([0.3, 1, 2].flatMap((noise) => [1, 2, 3].map((seed) => [noise, seed])))(
    "noise of %f kT in a table (seed %i)",
    (noise, seed) => expectWholeWells(ofTable((x, y) => 6 * (x * x - 1) ** 2 + 5 * y * y + x, noise, seed)),
  );

  test.each(["2*sin(20*x)*cos(22*y)", "sin(60*x)*cos(66*y)", "1.2*sin(40*x)"])("a ripple of %s", (ripple) =>
    expectWholeWells(ofFormula(`6*(x^2 - 1)^2 + 5*y^2 + x + ${ripple}`)),
  );

  test("ripples on the Müller-Brown surface, and lie along its valley", () => {
    const { potential } = muellerBrown({}).landscape;
    const { inside } = ofFormula(`${potential} + 9*sin(10*pi*x)*sin(10*pi*y)`, { ...PASSIVE, D: 10 });
    expect([inside[0]([-0.72, 1.29]), inside[0]([-0.72, 1.59]), inside[1]([0.62, 0.03])]).toEqual([1, 0, 1]);
  });

  test("noise in a single well, which is refused", () => {
    expect(() => ofTable((x, y) => 3 * x * x + 5 * y * y, 1, 1)).toThrow(/only one minimum/);
  });
});

test("the pits of an egg crate are its wells", () => {
  const { formulas } = ofFormula("-1.5*(cos(2*pi*x) + cos(2*pi*y)) + 0.1*(x^4 + y^4) + 0.2*x + 0.05*y");
  expect(formulas).toEqual([expect.stringMatching(/^U <= .*x \+ 0\.99/), expect.stringMatching(/^U <= /)]);
});

test("basins stay below the saddle of a bent valley, though the straight way is far higher", () => {
  for (const level of ofFormula("1.5*(x^2 - 1)^2 + 30*(y + x^2)^2").levels)
    expect(level).toBeCloseTo(0.75, 1);
});

describe("a swimmer's basins", () => {
  test.each([1.83, 3.65])("are 2 kT deep in the paper's well at v = %f", (v) => {
    expect(ofFormula("6*(x^2 - 1)^2 + 10*y^2", { v, Dr: 1, D: 0.1, mu: 0.1 }).levels).toEqual([2, 2]);
  });

  // On the ring where mu grad U = v u, U is v^2 / 8 across the channel. The saddle is at 1.
  test.each([
    { v: 1.5, Dr: 1 },
    { v: 1, Dr: 0.01 },
    { model: "rtp", v: 1, tumble_rate: 0.5 },
  ])("reach up to where a cold one sits: %o", (swimmer) => {
    for (const level of ofFormula("(x^2 - 1)^2 + 2*y^2", { ...swimmer, D: 1e-3, mu: 1 }).levels) {
      expect(level / (swimmer.v ** 2 / 8)).toBeGreaterThan(0.7);
      expect(level / (swimmer.v ** 2 / 8)).toBeLessThan(1.2);
    }
  });

  test("stop halfway to the saddle", () => {
    const { levels } = ofFormula("(x^2 - 1)^2 + 0.1*y^2", { v: 1.2, Dr: 0.01, D: 1e-3, mu: 1 });
    expect(levels).toEqual([0.5, 0.5]);
  });
});
