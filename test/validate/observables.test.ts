import { expect, test } from "vitest";
import { EXACT, wellWithObservables } from "../support/path-averages.ts";
import { sample } from "../support/sample.ts";

const SEEDS = 16;
const METHODS = ["direct", "guided", "ffs", "tps", "tis"];

test.each(METHODS)("%s: the errors of observables hold the truth", (method) => {
  const runs = Array.from(
    { length: SEEDS },
    (_, i) => sample(wellWithObservables({ method, seed: i + 1, precision: 0.02 })).summary.observables,
  );
  for (const [name, exact] of Object.entries(EXACT))
    for (const [key, truth] of Object.entries(exact)) {
      const scores = runs.map((run) => (run[name][key].value - truth) / run[name][key].error);
      const [first, second] = [1, 2].map((power) => scores.reduce((sum, z) => sum + z ** power, 0) / SEEDS);
      console.log(
        `${method} ${name} ${key}: mean z ${first.toFixed(2)}, rms ${Math.sqrt(second).toFixed(2)}`,
      );
      expect.soft(Math.abs(first)).toBeLessThan(4 / Math.sqrt(SEEDS));
      expect.soft(Math.abs(Math.sqrt(second) - 1)).toBeLessThan(4 / Math.sqrt(2 * SEEDS));
    }
});
