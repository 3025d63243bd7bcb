import fc from "fast-check";
import { expect, test } from "vitest";
import { derivative } from "../../src/expression/derivative.ts";
import { evaluator } from "../../src/expression/evaluate.ts";
import { add, lift, lt, mul, select, substitute, variable } from "../../src/expression/graph.ts";
import { interpolate } from "../../src/expression/interpolate.ts";
import { Engine } from "../../src/kernel/engine.ts";
import { LANES } from "../../src/kernel/layout.ts";
import { Random } from "../../src/kernel/random.ts";
import { formulas, parseXY } from "../support/formulas.ts";
import { compiledGraphs, framesOf } from "../support/kernel.ts";

const [x, y] = [variable("x"), variable("y")];

const compiled = (graphs, points) => compiledGraphs(graphs, ["x", "y"]).at(points);

const POINTS = Array.from({ length: LANES }, (_, i) => [
  Math.fround(1.9 * Math.sin(1 + 2.3 * i)),
  Math.fround(1.9 * Math.cos(4.1 * i + 2)),
]);

function expectFaithful(graphs, points, tolerance) {
  const exact = evaluator(graphs, ["x", "y"]);
  compiled(graphs, points).forEach((values, lane) => {
    const expected = exact(points[lane]);
    for (const [i, value] of values.entries())
      expect(Math.abs(value - expected[i])).toBeLessThan(tolerance * (1 + Math.abs(expected[i])));
  });
}

test("kernels give the values and gradients of random formulas", () => {
  fc.assert(
    fc.property(formulas, (formula) => {
      const expr = parseXY(formula);
      expectFaithful([expr, derivative(expr, "x"), derivative(expr, "y")], POINTS, 2e-4);
    }),
    { seed: 1, numRuns: 150 },
  );
});

test("the long sides of a select are right, however many lanes take them", () => {
  const [first, second] = ["sin(3*x) + exp(y)*cos(x*y)", "log(1 + x^2)*tanh(y) + atan2(y, x)"].map((text) =>
    parseXY(text),
  );
  const points = POINTS.toSorted(([a], [b]) => a - b);
  for (const [edge] of points) {
    const isLeft = lt(x, edge - 1e-4);
    expectFaithful([select(isLeft, first, second), select(isLeft, mul(first, y), x)], points, 2e-5);
  }
});

test.each(["sin(3*x)", "cos(3*x)", "exp(4*x)", "log(1e-6 + x^2)", "tanh(3*x)", "atan2(y, x)", "abs(x)^0.3"])(
  "%s is good to a few parts in a million",
  (formula) => expectFaithful([parseXY(formula)], POINTS, 5e-6),
);

test("constants far outside single precision, and a far origin, fold away", () => {
  const energy = parseXY(
    "3e51*((x - 0.25)^2 - 1e-18)^4 + 2e-3*y^2 + 1e-12 + 4e-21*exp(-((x - 0.25)/1e-9)^2)",
  );
  const inNanometres = substitute([mul(1e12, derivative(energy, "x"))], {
    x: add(0.25, mul(1e-9, x)),
    y: mul(1e-9, y),
  });
  expectFaithful(inNanometres, POINTS, 2e-5);
});

test("a look-up stays inside its table, whatever the position", () => {
  const field = {
    axes: [
      { from: 0, to: 1, nodes: 2000 },
      { from: 0, to: 1, nodes: 2000 },
    ],
    values: Float32Array.from({ length: 4e6 }, (_, n) => n % 7),
  };
  const points = [
    [Number.NaN, 0],
    [-Infinity, 1e30],
    [Infinity, Infinity],
    [1, 1],
  ];
  expect(
    compiled([interpolate(field, [x, y])], points)
      .flat()
      .map((value) => Math.abs(Math.round(value))),
  ).toEqual([0, (1999 * 2000) % 7, (4e6 - 1) % 7, (4e6 - 1) % 7]);
});

test("a slot that stops, or has no steps left, stands still until the block ends", () => {
  const engine = new Engine(
    { next: { x: add(x, 1), y }, frame: [x], stop: lt(y, x), observed: { twice: add(x, x) } },
    16,
  );
  engine.register("y").set([2.5, 99, 99, 99, 7.5]);
  engine.left.set([99, 99, 5, 0, 99]);
  engine.advance(5, new Random(1));
  expect([...engine.made.subarray(0, 5)]).toEqual([4, 16, 5, 0, 9]);
  expect([...engine.register("twice").subarray(0, 5)]).toEqual([8, 32, 10, 0, 18]);
  expect([...framesOf(engine, 0)]).toEqual([0, 1, 2, 3]);
});

test("a flag that is always 0 stays clear beside a constant of -0", () => {
  const engine = new Engine({ next: { x, flag: lift(0) }, frame: [x], stop: lt(x, 0) }, 1);
  engine.left[0] = 1;
  engine.advance(1, new Random(1));
  expect(engine.flag("flag")[0]).toBe(0);
});
