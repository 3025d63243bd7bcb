import { expect, test } from "vitest";
import { firstNodes } from "../../src/committor/grid/axes.ts";
import { Grid } from "../../src/committor/grid/grid.ts";
import { bandOrder, solve } from "../../src/committor/grid/solver/solve.ts";
import { buildSystem } from "../../src/dynamics/system.ts";
import { studyOf } from "../support/sample.ts";
import { doubleWell } from "../support/studies.ts";
import { surveyOf } from "../support/survey.ts";

function gridOf(input, share = 1) {
  const study = studyOf(input);
  const survey = surveyOf(study);
  const system = buildSystem(study, survey);
  return () => new Grid(system, survey, share * firstNodes(system));
}

const onLine = (height, particle) => ({
  landscape: { potential: `${height}*(x^2 - 1)^2`, reactant: "x < -0.8", target: "x > 0.8" },
  particle: { D: 0.1, mu: 0.2, ...particle },
});

test("elimination and cycles agree for a swimmer on a line", () => {
  const { network } = gridOf(onLine(6, { v: 1.5, Dr: 0.7 }))().mesh;
  const order = bandOrder(network);
  expect(order).toHaveLength(network.size);
  const [outright, cycled] = [order, new Int32Array()].map((each) =>
    solve({ network, held: [] }, each, 1e-3),
  );
  expect(cycled.settled).toBe(1);
  const squares = outright.values.map((value, n) => Math.log(value / cycled.values[n]) ** 2);
  expect(Math.sqrt(squares.reduce((a, b) => a + b) / network.size)).toBeLessThan(0.01);
});

test("elimination keeps the digits of a chain whose ends are rarer than any double", () => {
  // Each step towards the middle is e^10 times likelier than the way back.
  const size = 201;
  const into = Array.from({ length: size }, (_, i) => [i - 1, i + 1].filter((j) => j >= 0 && j < size));
  const links = into.flatMap((sources, i) => sources.map((j) => [j, i]));
  const network = {
    size,
    first: Int32Array.from({ length: size + 1 }, (_, i) => into.slice(0, i).flat().length),
    source: Int32Array.from(links, ([j]) => j),
    twin: Int32Array.from(links, ([j, i]) => links.findIndex(([a, b]) => a === i && b === j)),
    rate: Float64Array.from(links, ([j, i]) => (Math.abs(i - 100) < Math.abs(j - 100) ? Math.exp(10) : 1)),
    inflow: new Float64Array(size),
    leak: new Float64Array(size),
  };
  const { values } = solve({ network, held: [] }, bandOrder(network));
  for (const i of [80, 99, 100, 101, 160])
    expect(Math.log(values[i])).toBeCloseTo(-10 * Math.abs(i - 100), 9);
});

test("a grid's solutions do not depend on what was solved before", () => {
  const make = gridOf(doubleWell(), 0.1);
  const [first, second] = [make().withNodes(3000), make()];
  const expected = [first.estimates(), first.residence(1), first.remainingTime().mean];
  second.withNodes(2000).residence(0);
  const grid = second.withNodes(3000);
  const [mean, residence] = [grid.remainingTime().mean, grid.residence(1)];
  expect([grid.estimates(), residence, mean]).toEqual(expected);
});
