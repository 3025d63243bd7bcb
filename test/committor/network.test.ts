import { expect, test } from "vitest";
import { networkGraph, newNetwork } from "../../src/committor/learned/network.ts";
import { ARRIVED, FAILED, fitPairs, Pairs } from "../../src/committor/learned/pairs.ts";
import { SQUARES, Trainer } from "../../src/committor/learned/trainer.ts";
import { derivative, gradient } from "../../src/expression/derivative.ts";
import { evaluator } from "../../src/expression/evaluate.ts";
import { Random } from "../../src/kernel/random.ts";
import { parseXY } from "../support/formulas.ts";
import { compiledGraphs } from "../support/kernel.ts";

const NAMES = ["x", "y"];

test("the trainer, the graph and the kernel agree on a network and its gradient, before and after a fit", () => {
  const random = new Random(1);
  const features = [
    "1e-9*x",
    "y",
    "cos(x*y)",
    "log(1 + x^2)",
    "3",
    ...Array.from("123456", (k) => `sin(${k}*y)`),
  ].map((formula) => parseXY(formula));
  const points = Array.from({ length: 400 }, () => [random.normal(), random.normal()].map(Math.fround));
  const featuresAt = evaluator(features, NAMES);
  const rows = points.flatMap((point) => [...featuresAt(point)]);
  const trainer = new Trainer(newNetwork(rows, features.length, random), random);
  const logQ = networkGraph(trainer.network, features);
  const { engine, at } = compiledGraphs([logQ, ...gradient(logQ, NAMES)], NAMES);
  const exact = evaluator([logQ, ...NAMES.map((name) => derivative(logQ, name))], NAMES);
  const expectAgreement = () => {
    const trained = trainer.evaluate(rows);
    for (const [i, point] of points.slice(0, 20).entries()) {
      const expected = [...exact(point)];
      for (const [k, value] of at([point])[0].entries()) expect(value).toBeCloseTo(expected[k], 3);
      expect(trained[i]).toBeCloseTo(expected[0], 3);
      const slope = (exact([point[0] + 1e-6, point[1]])[0] - expected[0]) / 1e-6;
      expect(expected[1]).toBeCloseTo(slope, 3);
    }
  };
  expectAgreement();

  const targets = points.map(([x, y]) => -10 + 2 * x - y * y);
  trainer.fit(rows, targets, SQUARES, { batches: 1500, rate: 0.03 });
  const misses = trainer.evaluate(rows).map((value, i) => Math.abs(value - targets[i]));
  expect(misses.reduce((a, b) => a + b) / misses.length).toBeLessThan(0.1);
  engine.reload();
  expectAgreement();
});

test("pairs of a weighted random walk teach the gambler's ruin", () => {
  // It steps up with the chance 1/4, but is sampled with 0.6.
  const [top, up, sampled] = [12, 0.25, 0.6];
  const random = new Random(2);
  const pairs = new Pairs(2);
  const featuresAt = (site) => [site, Math.log(site)];
  for (let walker = 0; walker < 500; walker++) {
    let site = 1;
    for (let row = pairs.row(featuresAt(site)); row >= 0; ) {
      const rises = random.uniform() < sampled;
      site += rises ? 1 : -1;
      const end = site === top ? ARRIVED : site === 0 ? FAILED : pairs.row(featuresAt(site));
      pairs.add(row, end, Math.log(rises ? up / sampled : (1 - up) / (1 - sampled)));
      row = end;
    }
  }
  const trainer = new Trainer(newNetwork(pairs.rows, 2, random), random);
  fitPairs(trainer, [pairs], 30, { batches: 100, rate: 0.01 }, -Infinity);
  for (const site of [1, 4, 8, 11]) {
    const exact = Math.log((3 ** site - 1) / (3 ** top - 1));
    expect(Math.abs(trainer.evaluate(featuresAt(site))[0] - exact)).toBeLessThan(0.25);
  }
});
