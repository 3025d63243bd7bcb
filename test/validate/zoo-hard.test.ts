import { expect, test } from "vitest";
import { visit } from "../support/zoo.ts";
import { drawGeneralStudy } from "../zoo/general.ts";
import { drawAny } from "./zoo.ts";

test.each([
  ["a well that lies just outside its basin", 11, 6],
  ["a ring, whose core's box would hold the basin's inner edge", 11, 13],
  ["a small mass, which a coarse grid heats", 11, 39],
  ["a slow heading among the variables of equations", 23, 20],
  ["a slow variable that starts on a node of the grid", 2, 190],
  ["tumbles without thermal noise, under a control variate", 2, 57],
  ["the same with ripples", 2, 201],
  ["an escape in a swirling flow", 2, 139],
  ["an escape under a swirling force", 2, 105],
  ["a wide basin that ends just short of its well", 2, 291],
  ["a small mass among equations, with a side well", 2, 257],
  ["a periodic variable in large units", 2, 153],
  ["a valley in three dimensions, far from the origin", 2, 274],
  ["a shell in three dimensions, far from the origin", 2, 45],
])("%s", (_, seed, index) => {
  const { summary, worst } = visit(drawGeneralStudy(seed, index), 0.02);
  expect(summary.converged).toBe(true);
  expect(worst).toBeLessThan(4);
});

test.each([
  ["a side well that is too deep to relax, and shallow for a trap", 101, 1],
  ["a side well behind the reactant, in uneven units", 102, 61],
  ["a target that ends just short of its main well", 102, 225],
  ["a thin target at the bottom of a well, where steps are short", 102, 178],
  ["curved walls, whose step rules the error bar", 100, 32],
])("%s", (_, seed, index) => {
  const { summary, worst } = visit(drawAny(seed, index), 0.02);
  expect(summary.converged).toBe(true);
  expect(worst).toBeLessThan(4);
});
