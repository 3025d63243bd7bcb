import { beforeAll, describe, expect, test } from "vitest";
import { adjustedWeights, joined, trimmed } from "../../src/analysis/kept-paths/weighted-sample.ts";
import { meansOf } from "../../src/analysis/observables/path-averages.ts";
import { Random } from "../../src/kernel/random.ts";
import { firstPlan } from "../../src/questions/registry.ts";
import { PREFIX } from "../../src/questions/repeats.ts";
import { runReport } from "../../src/report/run-report.ts";
import { sweepFigures } from "../../src/report/sweep-figures.ts";
import { sweepCsv } from "../../src/results/csv.ts";
import { Run } from "../../src/run/run.ts";
import { runUnit } from "../../src/run/run-unit.ts";
import { emptyShard, pooled, Shard } from "../../src/run/shard.ts";
import { pack, unpack } from "../../src/storage/checkpoint/codec.ts";
import { decodeResult, encodeResult } from "../../src/storage/hdf5/results.ts";
import { studyDifferences } from "../../src/study/identity.ts";
import { writeStudy } from "../../src/study/write.ts";
import { EXACT, wellWithObservables } from "../support/path-averages.ts";
import { expectAgreement, fixedPlan, meanOf, sample, studyOf } from "../support/sample.ts";

const total = (values) => values.reduce((a, b) => a + b, 0);

/** The weighted mean over stored paths, with the error from the scatter of their work units. */
function storedMean({ paths }, of) {
  const value = total(paths.map((path) => path.weight * of(path)));
  const byUnit = new Map();
  for (const path of paths)
    byUnit.set(path.unit, (byUnit.get(path.unit) ?? 0) + path.weight * (of(path) - value));
  return { value, error: Math.hypot(...byUnit.values()) };
}

describe.each(["direct", "guided", "ffs", "tps"])("%s, on a line,", (method) => {
  let result = null;
  beforeAll(() => {
    result = sample(wellWithObservables({ method, precision: 0.02 }, { stored_paths: 1000 }));
  });

  test("gives the exact means of observables, and histograms that hold them", () => {
    const { summary, observables } = result;
    expect(summary.warnings).toEqual([]);
    for (const [name, exact] of Object.entries(EXACT)) {
      const found = summary.observables[name];
      for (const key of ["mean", "time_weighted_mean"])
        expectAgreement(found[key], exact[key], `${name} ${key}`);
      const { edges, density } = observables[name];
      const width = edges[1] - edges[0];
      const moment = (power) =>
        total(density.map((p, i) => p * width * (edges[i] + width / 2 - found.mean.value) ** power));
      expect(moment(0)).toBeCloseTo(1, 4);
      // Each value lies within half a bin of its bin's centre.
      expect(Math.abs(moment(1))).toBeLessThan(width / 2);
      expect(Math.abs(Math.sqrt(moment(2)) - found.std)).toBeLessThan(width / 2);
    }
  });

  test("stores paths whose weights give the same", () => {
    const { ensemble, summary } = result;
    expect([ensemble.coordinates, ensemble.paths.length]).toEqual([["x"], 1000]);
    expectAgreement(
      storedMean(ensemble, ({ state }) => total(state) / state.length),
      EXACT.position.mean,
      "x",
    );
    expectAgreement(
      storedMean(ensemble, ({ duration }) => duration),
      summary.path_time.mean,
      "time",
    );
  });
});

test("the means of tis are free of the first-order error of Euler's step", () => {
  // The rounds would never leave so long a step, at which the chain's own energy is 0.018 too high.
  const study = studyOf(wellWithObservables({ method: "tis", dt: 0.01, paths: 60_000 }));
  const plan = firstPlan(study);
  const run = new Run(study, { ...plan, survey: { ...plan.survey, continuum: true } });
  while (!run.finished) run.advance();
  const { U } = run.summary("finished").observables;
  // The reported error holds the step's as well, and would hide a bias. So only the scatter counts.
  const { statistics } = run.assessment;
  const [fine, coarse] = [statistics, statistics.within(PREFIX)].map((sums) =>
    meansOf(sums, plan.layout.observables[0]),
  );
  for (const [i, key] of ["mean", "time_weighted_mean"].entries()) {
    const scatter = Math.hypot(4 * fine[i].error, coarse[i].error) / 3;
    expectAgreement([U[key].value, scatter], EXACT.U[key], key);
  }
});

test("a weighted sample is unbiased where some weights are heavy, and its parts are cut short", () => {
  const random = new Random(1);
  const weights = Array.from({ length: 60 }, (_, i) => 1.15 ** (i % 30));
  const trials = Array.from({ length: 4000 }, () => {
    const paths = weights.map((weight) => ({ weight, key: -Math.log(random.uniform()) / weight }));
    const parts = [paths.slice(0, 30), paths.slice(30)].map((own) => ({
      ...trimmed({ most: 10, bar: Infinity, paths: own }),
      most: 16,
    }));
    const whole = joined(parts[0], parts[1]);
    const adjusted = adjustedWeights(whole);
    return [total(adjusted), total(adjusted.filter((_, i) => whole.paths[i].weight < 10))];
  });
  expectAgreement(meanOf(trials.map(([all]) => all)), total(weights));
  expectAgreement(meanOf(trials.map(([, light]) => light)), total(weights.filter((weight) => weight < 10)));
});

const SEARCH = {
  landscape: { force: ["2"], target: "x > 1" },
  particle: { model: "passive", D: 0.4, mu: 1 },
  search: { start: [0] },
  sampling: { precision: 0.01 },
  analysis: { observables: { behind: "x < 0", x: "x" } },
};

test("a search with a drift spends its time where the Green's function says", () => {
  // With l = D / v, it is (1 - exp((x - 1) / l)) / v ahead of the start, and falls as exp(x / l) behind.
  const l = 0.2;
  const { observables } = sample(SEARCH).summary;
  expectAgreement(observables.behind.time_weighted_mean, l * (1 - Math.exp(-1 / l)));
  expectAgreement(observables.x.time_weighted_mean, 0.5 - l);
});

test("a search that is sampled attempt by attempt has no whole paths, and says so", () => {
  const resetting = {
    ...SEARCH,
    search: { start: [0], reset_rate: 40 },
    sampling: { dt: 0.002, grid_nodes: 200 },
  };
  expect(() => firstPlan(studyOf(resetting))).toThrow(/attempt by attempt/);
});

test("resuming and shards give the same observables and stored paths", () => {
  const study = studyOf(wellWithObservables({ method: "guided", dt: 0.005 }, { stored_paths: 40 }));
  const plan = fixedPlan(study);
  let [straight, resumed] = [new Run(study, plan), new Run(study, plan)];
  const shards = [0, 1, 2].map((part) => new Shard(study, plan, emptyShard(part, 3)));
  for (let index = 0; index < 12; index++) {
    for (const account of [straight, resumed, shards[index % 3]])
      account.add(runUnit(straight.problem, plan, index));
    if (index === 4) resumed = new Run(study, ...unpack(pack([plan, resumed.record]), "").value);
  }
  expect(resumed.result("finished")).toEqual(straight.result("finished"));
  expect(pooled(shards.map(({ record }) => record).reverse()).ledger).toEqual(straight.record.ledger);
  expect(straight.record.ledger.ensemble.paths).toHaveLength(40);
});

test("they reach results.h5, the report and a sweep's table and figures", async () => {
  const result = sample({
    landscape: { potential: "2*(x^2 - 1)^2", reactant: "x < -0.8", target: "x > 0.8" },
    particle: { v: 1, Dr: 1, D: 0.5, mu: 0.5, mass: 0.2 },
    sampling: { method: "direct", dt: 0.01, paths: 500 },
    analysis: { observables: { speed: "vx", aim: "cos(theta)", never: "x > 5" }, stored_paths: 20 },
  });
  const { summary, ensemble } = result;
  expect(ensemble.coordinates).toEqual(["x", "vx", "theta"]);
  // The velocity's integral is the distance covered, which is a little more than that between the basins.
  expect(summary.observables.speed.time_weighted_mean.value * summary.path_time.mean.value).toBeCloseTo(
    1.61,
    1,
  );
  for (const { state } of ensemble.paths) expect([state[0] < -0.8, state.at(-3) > 0.8]).toEqual([true, true]);
  expect(summary.warnings.join()).toContain("never hardly differs");
  const stored = await decodeResult(await encodeResult(result));
  expect([stored.observables, stored.ensemble]).toEqual([result.observables, ensemble]);
  const { html, figures } = runReport({ title: "", studyText: "", result });
  expect(html).toContain("cos(theta)");
  expect(figures.find(({ name }) => name === "observables").svg).toContain("Average of aim");
  const points = [1, 2].map((v) => ({ parameters: { v }, ...summary }));
  const [header, row] = sweepCsv({ format: 1, points: points.map((point) => ({ ...point, warnings: [] })) })
    .split("\n")
    .map((line) => line.split(","));
  expect(Number(row[header.indexOf("observable_aim_error")])).toBe(summary.observables.aim.mean.error);
  expect(sweepFigures(points, []).at(-1).svg).toContain("Mean of aim");
});

test("a formula that is not finite is refused by round 0, or has no value", () => {
  const input = (odd) =>
    wellWithObservables({ method: "direct", dt: 0.005, paths: 500 }, { observables: { odd } });
  expect(() => firstPlan(studyOf(input("log(x)")))).toThrow(/not finite/);
  const study = studyOf(input("sqrt(x + 2)"));
  const plan = firstPlan(study);
  plan.layout.observables[0].formula = "sqrt(x + 0.95)";
  const run = new Run(study, plan);
  while (!run.finished) run.advance();
  const { observables, warnings } = run.summary("finished");
  expect(observables.odd.mean).toBeNull();
  expect(warnings.join()).toContain("odd has no value");
});

test("the keys are checked, written back, and refused for a network", () => {
  const study = (analysis) => studyOf(wellWithObservables({}, analysis));
  expect(studyOf(writeStudy(study({ stored_paths: 5 })))).toEqual(study({ stored_paths: 5 }));
  const [first, second] = ["x+1", "x + 1"].map((a) => study({ observables: { a } }));
  expect(studyDifferences(first, second)).toEqual([]);
  expect(studyDifferences(first, study({ observables: { a: "x" } }))).toEqual(["analysis.observables.a"]);
  expect(() => study({ observables: { a: "theta" } })).toThrow(/unknown symbol/);
  expect(() => study({ stored_paths: 1e6 })).toThrow(/whole number/);
  const { landscape, ...rest } = wellWithObservables({});
  const states = { A: "x < -1", B: "abs(x) < 0.1", C: "x > 1" };
  expect(() => studyOf({ ...rest, landscape: { potential: landscape.potential }, states })).toThrow(
    /hop by hop/,
  );
});
