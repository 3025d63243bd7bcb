import { expect, test } from "vitest";
import { throughout } from "../../src/expression/bounds.ts";
import { evaluator } from "../../src/expression/evaluate.ts";
import {
  abs,
  add,
  and,
  binary,
  div,
  le,
  log,
  lt,
  mul,
  neg,
  not,
  or,
  select,
  sqrt,
  square,
  sub,
  unary,
  variable,
} from "../../src/expression/graph.ts";

const [x, y, size] = ["x", "y", "size"].map(variable);

test.each([
  ["a disc", lt(sqrt(add(square(x), square(y))), 1)],
  ["a wavy channel", le(abs(y), add(1, mul(0.7, unary("sin", mul(3, x)))))],
  ["a thin wall with a door", not(and(lt(abs(sub(x, 0.33)), 0.01), or(lt(y, -0.2), lt(0.2, y))))],
  ["a pole", lt(div(y, sub(x, 0.04)), mul(x, neg(y)))],
  ["a logarithm that is not defined everywhere", lt(log(sub(x, 0.04)), y)],
  ["a choice", lt(select(lt(x, 0.04), y, unary("cos", y)), 0.5)],
  ["a corner", lt(binary("min", x, binary("max", y, 0.2)), 0.53)],
])("what is said of a whole box holds at each of its points: %s", (_, condition) => {
  const [ofBox, atPoint] = [
    throughout(condition, { x: [x, add(x, size)], y: [y, add(y, size)] }),
    condition,
  ].map((graph) => evaluator([graph], ["x", "y", "size"]));
  const verdicts = [];
  for (let box = 0; box < 1600; box++) {
    const corner = [box % 40, Math.floor(box / 40)].map((i) => i / 10 - 2);
    const [verdict] = ofBox([...corner, 0.1]);
    if (Number.isNaN(verdict)) continue;
    verdicts.push(verdict);
    const points = Array.from({ length: 64 }, (_, k) => [
      corner[0] + ((k % 8) + 0.5) / 80,
      corner[1] + ((k >> 3) + 0.5) / 80,
    ]);
    expect(points.filter((point) => atPoint(point)[0] !== verdict)).toEqual([]);
  }
  expect(verdicts.length).toBeGreaterThan(600);
  expect(verdicts).toContain(1);
});
