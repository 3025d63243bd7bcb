import { expect, test } from "vitest";
import { drawQuestion, visitOnGrid } from "../support/grid.ts";
import { drawGeneralStudy } from "../zoo/general.ts";
import { drawStudy } from "../zoo/studies.ts";
import { report } from "./table.ts";

const SEED = Number(process.env.ZOO_SEED ?? 2);
const STUDIES = Number(process.env.ZOO_STUDIES ?? 100);

test.each([
  ["in the plane", drawStudy],
  ["in other spaces", drawGeneralStudy],
  ["of searches and networks", drawQuestion],
])(`the grid's error bars are honest in the zoo %s, of seed ${SEED}`, async (name, draw) => {
  const [all, counts] = [[], { converged: 0, short: 0, refused: 0 }];
  let unexplained = 0;
  for (let index = 0; index < STUDIES; index++) {
    try {
      const { kind, summary, gaps } = visitOnGrid(draw(SEED, index), 0.01);
      report(
        `grid ${index}`,
        kind,
        gaps.map((gap) => gap.toFixed(1)).join(" "),
        summary.converged || summary.warnings[0],
      );
      counts[summary.converged ? "converged" : "short"]++;
      // A coordinate without noise converges only to first order, which is seldom enough.
      if (!summary.converged && !/mass|D = 0/.test(kind)) unexplained++;
      if (summary.converged) all.push(...gaps.map(Math.abs));
    } catch (error) {
      if (error.name !== "InputError") throw error;
      report(`grid ${index}`, "refused", error.problem);
      counts.refused++;
    }
    // Lets the runner's messages through.
    await new Promise(setImmediate);
  }
  const within = (errors) => all.filter((gap) => gap < errors).length / all.length;
  report(
    name,
    JSON.stringify(counts),
    `${all.length} answers`,
    [1, 2, 3].map((errors) => within(errors).toFixed(3)).join(" "),
  );
  expect(Math.max(...all)).toBeLessThan(5);
  // Normal errors would give 95%, less three standard errors of that share.
  expect(within(2)).toBeGreaterThan(0.95 - 3 * Math.sqrt((0.95 * 0.05) / counts.converged));
  expect(counts.converged / (counts.converged + unexplained)).toBeGreaterThan(0.75);
});
