import { describe, expect, test } from "vitest";
import { firstPlan } from "../../src/questions/registry.ts";
import { runReport } from "../../src/report/run-report.ts";
import { decodeResult, encodeResult } from "../../src/storage/hdf5/results.ts";
import { expectSound } from "../report/sound.ts";
import { arrivedBy, onALine, passive, QUESTIONS, withResetting } from "../support/questions.ts";
import { expectAgreement, runInline, sample, sigmas, studyOf } from "../support/sample.ts";

const at = (precision, study, sampling = {}) => sample({ ...study, sampling: { precision, ...sampling } });

describe("on a line with a constant force", () => {
  // In metres and seconds.
  const line = { L: 3e-6, v: 2e-6, D: 0.5e-12 };
  const worstOf = ({ time, survival }, searches, law) =>
    Math.max(
      ...Array.from(time, (t, i) => {
        const right = 1 - arrivedBy(law, t);
        const variance = searches * right * (1 - right);
        return variance > 10 ? (searches * Math.abs(survival[i] - right)) / Math.sqrt(variance) : 0;
      }),
    );

  test("search times are inverse Gaussian, out to where ten of them are left", () => {
    const { summary, search } = sample({ ...onALine(line), sampling: { paths: 60_000 } });
    expectAgreement(summary.search_time.mean, 1.5);
    expect(worstOf(search, summary.paths, line)).toBeLessThan(4);
    expect(worstOf(search, summary.paths, { ...line, D: 1.1 * line.D })).toBeGreaterThan(4);
    expect(search.survival.findLast((left) => left > 0)).toBeLessThan(1e-4);
    expect(arrivedBy(line, summary.search_time.quantiles["0.5"])).toBeCloseTo(0.5, 1.7);
  });

  test("so is the early tail, by guided paths", () => {
    const { summary, paths } = at(0.02, onALine(line, { horizon: 0.15 }));
    expect([summary.method, summary.converged]).toEqual(["guided", true]);
    expect(arrivedBy(line, 0.15)).toBeLessThan(1e-11);
    expectAgreement(summary.found_by_horizon, arrivedBy(line, 0.15));
    expect(sigmas(summary.found_by_horizon, arrivedBy(line, 0.151))).toBeGreaterThan(4);
    for (const { time } of paths) expect(time.at(-1)).toBeLessThan(0.15 + summary.dt);
  });

  test("against the force, a search may never end, and says so", () => {
    const { summary } = at(0.03, onALine({ L: 1, v: -1, D: 1 }), { max_path_steps: 50_000 });
    expect([summary.search_time, summary.converged]).toEqual([null, true]);
    expect(summary.warnings.join()).toMatch(/mean search time is infinite.*reset_rate/);
    expectAgreement(summary.censored.found, Math.exp(-1));
    expect(summary.censored.quantiles["0.5"]).toBeNull();
  });
});

describe("with resetting", () => {
  const { study: input, right } = QUESTIONS.resetting;
  const study = studyOf({ ...input, sampling: { precision: 0.02 } });
  const plan = firstPlan(study);
  const result = runInline(study, plan);

  test("the mean is Evans and Majumdar's, from the start and from everywhere", () => {
    expectAgreement(result.summary.search_time.mean, right.search);
    expectAgreement(result.summary.second_opinion.search_time, right.search);
    const { x, time } = result.search.meanTime;
    const i = x.findIndex((place) => place > 0.5);
    expect(time[0][i] / (((1 - Math.exp(-2 * (1 - x[i]))) * Math.exp(2)) / 2)).toBeCloseTo(1, 1.3);
  });

  test("the current holds no jumps: one unit flows into the target", () => {
    const { x, currentX } = result.maps;
    expect(currentX[x.findIndex((place) => place > 0.75)]).toBeGreaterThan(1);
    expect(currentX[x.findIndex((place) => place > -0.5)]).toBeLessThan(-0.3);
  });

  test("a run that resets too seldom is caught by the grid", () => {
    const { summary } = runInline({ ...study, search: { ...study.search, reset_rate: 0.5 } }, plan);
    expect(summary.converged).toBe(false);
    expect(summary.warnings[0]).toMatch(/second opinion disagrees: the mean search time/);
  });

  test("where attempts seldom succeed, one is sampled alone", () => {
    const { summary } = at(0.03, QUESTIONS["resetting, seldom found"].study);
    const mean = withResetting({ L: 1, D: 0.5 }, 50);
    expectAgreement(summary.search_time.mean, mean);
    expect(summary.steps * summary.dt).toBeLessThan(1000 * mean);
  });
});

test("a given heading is kept, in a result that is stored and reported whole", async () => {
  const [towards, away] = [0, Math.PI].map((heading) =>
    at(0.1, {
      landscape: { domain: "hypot(x, y) < 1", target: "x >= 0.6" },
      particle: { model: "abp", v: 1, Dr: 1, D: 0.2, mu: 1 },
      search: { start: [0, 0], heading, horizon: 1 },
    }),
  );
  for (const { summary } of [towards, away]) {
    expectAgreement(summary.search_time.mean, summary.second_opinion.search_time);
    expectAgreement(summary.found_by_horizon, summary.second_opinion.found_by_horizon);
  }
  expect(towards.summary.found_by_horizon.value).toBeGreaterThan(3 * away.summary.found_by_horizon.value);
  const { maps, search } = towards;
  for (const [cell, share] of search.hits.entries())
    if (share > 0) expect(maps.x[cell % maps.x.length]).toBeCloseTo(0.6, 1);
  expect(await decodeResult(await encodeResult(towards))).toEqual(towards);
  const report = runReport({ title: "", studyText: "", result: towards });
  await expectSound(report);
  expect(report.figures.map(({ name }) => name)).toEqual(
    expect.arrayContaining(["search-times", "hits", "mean-time"]),
  );
  expect(report.html).not.toMatch(/reactant/i);
});

test("an internal state whose law is not plain is drawn from that law", () => {
  // It relaxes to 2, so the particle runs at that speed from the first moment on.
  const model = {
    name: "offset",
    internal: { s: { range: [-4, 4], drift: "0.5*(2 - s)", diffusion: "0.0005" } },
    propulsion: ["s", "0"],
  };
  const study = {
    landscape: { target: "x >= 1" },
    particle: { model, D: 0.01, mu: 1 },
    search: { start: [0] },
  };
  expect(at(0.02, study).summary.search_time.mean.value).toBeCloseTo(0.5, 1.7);
});

test.each([
  [{ search: { start: [2] } }, /search.start: lies in the target/],
  [{ landscape: { target: "x >= 1", domain: "x > 0.5" } }, /search.start: lies in a wall/],
  [{ landscape: { target: "x + y >= 1" } }, /one number for each of x, y/],
  [{ landscape: { target: "x >= 1", reactant: "x < 0" } }, /a search has no reactant/],
  [{ landscape: {} }, /landscape.target: is missing/],
  [{ search: { horizon: 1 } }, /search.start: is missing/],
  [{ search: { start: [0], heading: 1 } }, /has no heading/],
  [{ sampling: { method: "tps" } }, /tps cannot sample a search/],
  [
    { search: { start: [0], horizon: 0.005 }, sampling: { method: "direct", max_path_steps: 9000 } },
    /Use method = "auto"/,
  ],
])("%j is refused", (change, message) => {
  const study = { landscape: { target: "x >= 1" }, particle: passive(1), search: { start: [0] }, ...change };
  expect(() => firstPlan(studyOf(study))).toThrow(message);
});
