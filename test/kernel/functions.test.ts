import { expect, test } from "vitest";
import { derivative } from "../../src/expression/derivative.ts";
import { evaluator } from "../../src/expression/evaluate.ts";
import { parseXY } from "../support/formulas.ts";
import { compiledGraphs } from "../support/kernel.ts";

/** By the series 2/sqrt(pi) exp(-x^2) sum 2^n x^(2n+1) / (2n+1)!!, whose terms have one sign. */
function erf(x: number): number {
  if (Math.abs(x) > 7) return Math.sign(x);
  let total = 0;
  for (let n = 0, term = x; n < 300; term *= (2 * x * x) / (2 * ++n + 1)) total += term;
  return total * bell(x);
}
const bell = (x: number) => (2 / Math.sqrt(Math.PI)) * Math.exp(-x * x);

type Real = (x: number) => number;
const spread = (from: number, to: number) =>
  Array.from({ length: 129 }, (_, i) => Math.fround(from + ((to - from) * i) / 128));

test.each<[string, Real, Real, number, number]>([
  ["erf(x)", erf, bell, -6, 6],
  ["erf(x)", erf, bell, -1e4, 1e4],
  ["erf(1e5*x)", (x) => erf(1e5 * x), (x) => 1e5 * bell(1e5 * x), -1e-5, 1e-5],
  ["erfc(x)", (x) => 1 - erf(x), (x) => -bell(x), -5, 5],
  ["sech(x)", (x) => 1 / Math.cosh(x), (x) => -Math.tanh(x) / Math.cosh(x), -8, 8],
  ["sech(x)", (x) => 1 / Math.cosh(x), (x) => -Math.tanh(x) / Math.cosh(x), -1000, 1000],
  ["log10(x)", Math.log10, (x) => 1 / (x * Math.LN10), 0.01, 30],
  ["log2(x)", Math.log2, (x) => 1 / (x * Math.LN2), 0.01, 30],
  ["asin(x)", Math.asin, (x) => (1 - x * x) ** -0.5, -0.999, 0.999],
  ["acos(x)", Math.acos, (x) => -((1 - x * x) ** -0.5), -0.999, 0.999],
  ["asinh(x)", Math.asinh, (x) => (1 + x * x) ** -0.5, -3, 3],
  ["asinh(x)", Math.asinh, (x) => (1 + x * x) ** -0.5, -1e6, 1e6],
  ["acosh(x)", Math.acosh, (x) => (x * x - 1) ** -0.5, 1.001, 9],
  ["atanh(x)", Math.atanh, (x) => 1 / (1 - x * x), -0.999, 0.999],
  ["x^2*sign(x)", (x) => x * Math.abs(x), (x) => 2 * Math.abs(x), -2, 2],
  ["x^2*heaviside(x)", (x) => Math.max(x, 0) ** 2, (x) => 2 * Math.max(x, 0), -2, 2],
])("%s and its slope are right in double precision and in a kernel", (formula, value, slope, from, to) => {
  const expr = parseXY(formula);
  const graphs = [expr, derivative(expr, "x")];
  const exact = evaluator(graphs, ["x"]);
  const { at } = compiledGraphs(graphs, ["x"]);
  for (const x of spread(from, to)) {
    for (const [i, expected] of [value(x), slope(x)].entries()) {
      expect(Math.abs(exact([x])[i] - expected)).toBeLessThan(1e-7 * (1 + Math.abs(expected)));
      expect(Math.abs(at([[x]])[0][i] - expected)).toBeLessThan(4e-6 * (1 + Math.abs(expected)));
    }
  }
});
