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

const [x, y] = [variable("x"), variable("y")];

/** What a kernel makes of some graphs at up to 16 points. */
function compiled(graphs, points) {
  const engine = new Engine({ next: { x, y }, frame: graphs, stop: lift(0) });
  engine.reset(new Random(1));
  points.forEach((point, lane) => {
    [engine.register("x")[lane], engine.register("y")[lane]] = point;
    engine.launch(lane);
  });
  engine.advance(1);
  return points.map((_, lane) => [...engine.frames(lane, 1)]);
}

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

test("a path far longer than the tape comes back whole", () => {
  const engine = new Engine({ next: { x: add(x, 1), y }, frame: [x, y], stop: lt(y, x) });
  engine.reset(new Random(1));
  const ends = { 2: 700, 7: 5000, 13: 1023 };
  for (const [lane, end] of Object.entries(ends)) {
    engine.register("y")[lane] = end - 0.5;
    engine.launch(Number(lane));
  }
  while (engine.busy > 0) {
    const lane = 31 - Math.clz32(engine.advance(300));
    if (lane < 0) continue;
    const walked = engine.frames(lane, engine.age(lane)).filter((_, i) => i % 2 === 0);
    expect([...walked]).toEqual([...Array(ends[lane] + 1).keys()]);
    engine.halt(lane);
  }
  expect(engine.steps).toBe(701 + 5001 + 1024);
});

test("a flag that is always 0 stays clear beside a constant of -0", () => {
  const engine = new Engine({ next: { x, flag: lift(0) }, frame: [x], stop: lt(x, 0) });
  engine.reset(new Random(1));
  engine.launch(0);
  engine.advance(1);
  expect(engine.flag("flag")[0]).toBe(0);
});
