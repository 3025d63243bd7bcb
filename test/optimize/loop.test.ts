import { mean, range, sum } from "d3-array";
import { describe, expect, test } from "vitest";
import type { Evaluate } from "../../src/optimize/loop.ts";
import { valuesOf } from "../../src/optimize/optimum.ts";
import { type Evaluation, isMeasured } from "../../src/optimize/question.ts";
import { toUnit } from "../../src/optimize/space.ts";
import type { OptimizationSummary } from "../../src/optimize/summary.ts";
import {
  type Case,
  CLIFF,
  FLAT,
  HILL,
  measure,
  NOISE,
  optimumOf,
  PEAK,
  RISING,
  solve,
  TWO_PEAKS,
  VALLEY,
} from "./made-up.ts";

const solveMany = (problem: Case, count: number) =>
  Promise.all(range(count).map((seed) => solve(problem, seed)));

/** Each parameter's miss in its stated errors, and whether its interval holds the truth. */
function misses(problem: Case, summaries: readonly OptimizationSummary[]) {
  return summaries.flatMap((summary) =>
    Object.entries(optimumOf(summary).parameters).map(([name, { value, error, interval }]) => {
      const truth = problem.optimum[name];
      return { z: (value - truth) / error, covered: interval[0] <= truth && truth <= interval[1] };
    }),
  );
}

/** The most misses of 95% intervals that chance explains, at four standard errors. */
const mostMisses = (count: number): number => 0.05 * count + 4 * Math.sqrt(0.05 * 0.95 * count);

describe("the optimum's place", () => {
  test("has an interval and an error that are neither too small nor far too large", async () => {
    const found = misses(PEAK, await solveMany(PEAK, 40));
    expect(found.filter(({ covered }) => !covered).length).toBeLessThan(mostMisses(found.length));
    // The errors are meant to be cautious, but by less than a factor of two.
    const [rms, tolerance] = [Math.sqrt(mean(found, ({ z }) => z * z) ?? 0), 4 / Math.sqrt(2 * found.length)];
    expect(rms).toBeLessThan(1 + tolerance);
    expect(rms).toBeGreaterThan(0.5 * (1 - tolerance));
  });

  test.each([
    ["beyond fourteen decades", CLIFF, 6],
    ["on the higher of two peaks", TWO_PEAKS, 6],
    ["in a slanting valley", VALLEY, 4],
    ["among three parameters", HILL, 2],
  ])("is found %s", async (_, problem, count) => {
    const summaries = await solveMany(problem, count);
    for (const { z } of misses(problem, summaries)) expect(Math.abs(z)).toBeLessThan(4);
    for (const summary of summaries) {
      expect(summary).toMatchObject({ converged: true, warnings: [] });
      const optimum = optimumOf(summary);
      // What is lost by missing the very top is less than one evaluation can tell.
      const loss = Math.log(problem.truth(valuesOf(optimum)) / problem.truth(problem.optimum));
      expect(Math.abs(loss)).toBeLessThan(NOISE);
      for (const bounds of problem.vary) {
        const [low, high] = optimum.parameters[bounds.name].interval.map((end) => toUnit(bounds, end));
        expect(high - low).toBeLessThan(0.15);
      }
    }
  });

  test.each([
    ["flux", "upper", 4],
    ["path_time", "lower", 0],
  ] as const)("is said to lie on a bound (%s)", async (objective, bound, value) => {
    const summary = await solve({ ...RISING, objective }, 1);
    expect(optimumOf(summary).parameters.v).toMatchObject({ value, bound, flat: false });
    expect(summary.warnings).toEqual([expect.stringContaining(`on the ${bound} bound, v = ${value}`)]);
  });

  test("is sought on a bound that rivals the peak", async () => {
    const truth: Case["truth"] = ({ v }) =>
      1 + Math.exp(-(((v - 1) / 0.8) ** 2)) + 0.985 * Math.exp(2 * (v - 4));
    const summaries = await solveMany({ ...RISING, truth }, 10);
    const visits = summaries.map(({ evaluations }) =>
      sum(evaluations.slice(8), ({ parameters }) => +(parameters.v === 4)),
    );
    // The two differ by less than the noise, so an optimization must go back to the bound.
    expect(mean(visits)).toBeGreaterThan(1);
  });

  test("is left open along a parameter that does not matter, and only there", async () => {
    const summary = await solve({ ...PEAK, vary: VALLEY.vary }, 1);
    const { Dr, v } = optimumOf(summary).parameters;
    expect(v).toMatchObject({ flat: true, bound: null, interval: [0, 4] });
    expect(Dr.flat).toBe(false);
    expect(Math.abs(Dr.value - 1.4)).toBeLessThan(4 * Dr.error);
    expect(summary.warnings).toEqual([expect.stringContaining("flat within the noise from v = 0 to 4")]);
  });
});

test("pure noise is called flat, and its best value is no better than the truth", async () => {
  const summaries = await solveMany(FLAT, 30);
  const optima = summaries.map(optimumOf);
  expect(optima.filter(({ parameters }) => !parameters.Dr.flat).length).toBeLessThan(
    mostMisses(optima.length),
  );
  const z = optima.map(({ value }) => (value ? (value.value - FLAT.truth({})) / value.error : Number.NaN));
  expect(Math.abs(z.reduce((a, b) => a + b))).toBeLessThan(4 * Math.sqrt(z.length));
  expect(Math.abs(Math.sqrt(sum(z, (each) => each * each) / z.length) - 1)).toBeLessThan(
    4 / Math.sqrt(2 * z.length),
  );
  const seeds = summaries.flatMap(({ evaluations, repeats }) =>
    [...evaluations, ...repeats].map(({ seed }) => seed),
  );
  expect(new Set(seeds).size).toBe(24 * summaries.length);
});

describe("bad evaluations", () => {
  const failingAbove = (limit: number): Case => ({
    ...PEAK,
    spoil: ({ parameters }) => (parameters.Dr > limit ? { error: "No path was found." } : undefined),
  });

  test("are avoided and told of when they fail", async () => {
    const summary = await solve(failingAbove(3), 1);
    const { value, error } = optimumOf(summary).parameters.Dr;
    expect(Math.abs(value - 1.4)).toBeLessThan(4 * error);
    expect(summary.evaluations.slice(8).filter((run) => !isMeasured(run)).length).toBeLessThanOrEqual(4);
    expect(summary.warnings).toEqual([
      expect.stringMatching(/^\d of 24 evaluations failed/),
      expect.stringMatching(/^At Dr = .* more: No path was found\.$/),
    ]);
  });

  test("leave an optimum at their edge, which is measured where runs succeed", async () => {
    const summary = await solve(failingAbove(0.7), 1);
    expect(optimumOf(summary).beside_failures).toBe(true);
    expect(optimumOf(summary).parameters.Dr.value).toBeGreaterThan(0.6);
    expect(summary.repeats.filter(isMeasured)).toHaveLength(4);
    expect(summary.warnings.join()).toContain("beside evaluations that failed");
  });

  test("end the optimization after its opening when there are no others", async () => {
    const summary = await solve(failingAbove(0), 1);
    expect(summary).toMatchObject({ optimum: null, converged: false, partial: false, repeats: [] });
    expect(summary.evaluations).toHaveLength(8);
  });

  const replacing = (stage: string, factor: number, converged: boolean): Case => ({
    ...PEAK,
    spoil(trial) {
      const value = factor * PEAK.truth(trial.parameters);
      const estimate = { value, error: NOISE * value };
      return trial.stage === stage ? { estimate, converged, method: "ffs", warnings: [] } : undefined;
    },
  });

  test("widen the interval when they did not converge", async () => {
    const [sound, doubtful] = await Promise.all(
      [true, false].map((is) => solve(replacing("search", 1, is), 1)),
    );
    expect(optimumOf(doubtful).parameters.Dr.error).toBeGreaterThan(
      1.5 * optimumOf(sound).parameters.Dr.error,
    );
    expect(doubtful.warnings).toEqual([expect.stringContaining("20 of 24 evaluations did not converge")]);
  });

  test.each([
    ["did not converge", replacing("repeat", 1, false)],
    ["where the fit expected", replacing("repeat", 0.9, true)],
    [
      "Every repeat",
      { ...PEAK, spoil: ({ stage }) => (stage === "repeat" ? { error: "Lost." } : undefined) } as Case,
    ],
  ])("among the repeats make the answer unconverged: %s", async (words, problem) => {
    const { converged, warnings } = await solve(problem, 1);
    expect(converged).toBe(false);
    expect(warnings[0]).toContain(words);
  });
});

describe("going on", () => {
  /** Makes only so many runs, the last of each batch first, and notes them. */
  const stoppingAfter =
    (count: number, made: Evaluation[]): Evaluate =>
    async (trials) => {
      const some = trials.toReversed().slice(0, count - made.length);
      made.push(...some.map((trial) => measure(PEAK, trial)));
      return made.slice(made.length - some.length);
    };

  test.each([3, 10, 22])(
    "after %i evaluations gives a straight optimization's answer, and repeats none",
    async (count) => {
      const [known, later]: Evaluation[][] = [[], []];
      expect(await solve(PEAK, 1, { evaluate: stoppingAfter(count, known) })).toMatchObject({
        partial: true,
        converged: false,
      });
      expect(await solve(PEAK, 1, { known, evaluate: stoppingAfter(Infinity, later) })).toEqual(
        await solve(PEAK, 1),
      );
      expect(later).toHaveLength(24 - count);
    },
  );

  test("with a larger budget extends an optimization", async () => {
    const { evaluations, repeats } = await solve(PEAK, 1, { budget: 14 });
    expect(evaluations).toHaveLength(14);
    expect(await solve(PEAK, 1, { known: [...evaluations, ...repeats] })).toEqual(await solve(PEAK, 1));
  });
});
