import { mean, range, sum } from "d3-array";
import { expect, test } from "vitest";
import { jackknife, Statistics } from "../../src/analysis/jackknife.ts";
import { emptyLedger, enter } from "../../src/analysis/ledger.ts";
import { binLength, lengthBin } from "../../src/analysis/tally.ts";
import { Random } from "../../src/kernel/random.ts";
import { firstPlan } from "../../src/questions/registry.ts";
import { Run } from "../../src/run/run.ts";
import { runUnit } from "../../src/run/run-unit.ts";
import { studyOf } from "../support/sample.ts";
import { tilted } from "../support/studies.ts";

test("95% intervals from a few unequal batches hold the truth 95% of the time", () => {
  const random = new Random(1);
  const sizes = Array.from({ length: 10 }, (_, i) => Math.round(20 * 2 ** (i / 8)));
  const whole = sizes.reduce((a, b) => a + b);
  const trials = 4000;
  const held = [0, 0];
  for (let trial = 0; trial < trials; trial++) {
    const sums = sizes.map((size) =>
      Array.from({ length: size }, () => random.uniform()).reduce((a, b) => a + b),
    );
    const total = sums.reduce((a, b) => a + b);
    const { value, error } = jackknife(
      sizes,
      (without) => (total - (sums[without] ?? 0)) / (whole - (sizes[without] ?? 0)),
    );
    for (const [i, factor] of [1, 0.8].entries())
      held[i] += Number(Math.abs(value - 0.5) < 1.96 * factor * error);
  }
  const error = Math.sqrt((0.95 * 0.05) / trials);
  expect(Math.abs(held[0] / trials - 0.95)).toBeLessThan(4 * error);
  expect(Math.abs(held[1] / trials - 0.95)).toBeGreaterThan(4 * error);
});

test("a control narrows the intervals as far as it can, and they still hold the truth 95% of the time", () => {
  const random = new Random(2);
  const trials = 4000;
  const found = Array.from({ length: trials }, () => {
    const batches = Array.from({ length: 32 }, (_, i) => {
      const size = Math.round(10 * 2 ** (i / 16));
      const [control, rest] = [0, 1].map(() => sum(range(size), () => random.uniform() - 0.5));
      return { sums: { size, control, value: 5 * size + 3 * control + rest } };
    });
    const statistics = new Statistics({ batches });
    const best = Math.sqrt(1 / 12 / statistics.total("size"));
    return { ...statistics.controlled((total) => total("value") / total("size"), "control"), best };
  });
  const held = mean(found, ({ value, error }) => Number(Math.abs(value - 5) < 1.96 * error));
  expect(Math.abs(held - 0.95)).toBeLessThan(4 * Math.sqrt((0.95 * 0.05) / trials));
  // A slope that is fitted to n batches adds about 1/n to the variance. Without the control, it is ten times as great.
  const variance = mean(found, ({ value, best }) => ((value - 5) / best) ** 2);
  expect(Math.abs(variance - (1 + 1 / 32))).toBeLessThan(4 * Math.sqrt(2 / trials));
});

test("path lengths are binned exactly when short, and to 0.2% when long", () => {
  for (const steps of [1, 2, 255, 256, 511]) expect(binLength(lengthBin(steps))).toBe(steps);
  for (const steps of [512, 513, 1023, 1024, 99_999, 2e6])
    expect(Math.abs(binLength(lengthBin(steps)) / steps - 1)).toBeLessThan(0.002);
});

test.each(["direct", "tps", "guided", "ffs", "tis"])(
  "%s: units and their total do not depend on the order of work",
  (method) => {
    const study = studyOf(tilted(undefined, { method, grid_nodes: 5000 }));
    const plan = firstPlan(study);
    const [forwards, backwards] = [
      [0, 1, 2, 31],
      [31, 2, 1, 0],
    ].map((order) => {
      // Unit 31 shares a batch of channels with unit 0. A flat schedule keeps it small.
      const flat = { ...structuredClone(plan), schedule: { first: 16, last: 16 } };
      const { problem } = new Run(study, flat);
      const ledger = emptyLedger();
      for (const index of order) enter(ledger, index, runUnit(problem, flat, index));
      return ledger;
    });
    expect(backwards).toEqual(forwards);
  },
);
