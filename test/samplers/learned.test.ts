import { expect, test } from "vitest";
import { evaluator } from "../../src/expression/evaluate.ts";
import { askedBy, firstPlan } from "../../src/questions/registry.ts";
import { explore } from "../../src/questions/transition/explore.ts";
import { runUnit } from "../../src/run/run-unit.ts";
import { faultOf, isTrained } from "../../src/simulation/learning/rounds.ts";
import { Problem } from "../../src/simulation/problem.ts";
import { pack, unpack } from "../../src/storage/checkpoint/codec.ts";
import { bystanders, exactRing, ring } from "../support/many.ts";
import { arrivedBy } from "../support/questions.ts";
import { expectAgreement, meanOf, runInline, sample, sigmas, studyOf } from "../support/sample.ts";

let shared = null;
function onRing() {
  if (shared) return shared;
  const study = studyOf(ring({ precision: 0.03 }));
  const plan = firstPlan(study);
  shared = { study, plan, result: runInline(study, plan), right: exactRing() };
  return shared;
}

test("beyond four coordinates, auto learns a committor and finds both channels", () => {
  const { result, right } = onRing();
  const { summary, committor } = result;
  expect(summary).toMatchObject({
    method: "guided",
    converged: true,
    second_opinion: { source: "ffs", agrees: true },
  });
  expect(summary.method_reason).toContain("learned");
  expectAgreement(summary.rate, right.rate, "rate");
  expectAgreement(summary.flux, right.flux, "flux");
  expectAgreement(summary.path_time.mean, right.time, "path time");
  const shown = committor.q[0].filter(Number.isFinite);
  expect([committor.learned, Math.min(...shown) < 1e-4, Math.max(...shown) > 0.9]).toEqual([
    true,
    true,
    true,
  ]);
});

test("a network measures its distance to the goal in steps", () => {
  const { steps, dt } = onRing().plan.committors.logChance[0];
  // A step that crosses an edge is somewhat longer than the usual one, sqrt(2 D dt).
  expect(steps[1][0] / Math.sqrt(2 * dt)).toBeGreaterThan(1);
  expect(steps[1][0] / Math.sqrt(2 * dt)).toBeLessThan(3);
});

test("a stored network gives the same work units", () => {
  const { study, plan } = onRing();
  const [a, b] = [plan, unpack(pack(plan), "plan").value].map(
    (each) => runUnit(new Problem(study, each.survey), each, 3).sums,
  );
  expect(b).toEqual(a);
});

test("a cross-check that finds a higher rate objects", () => {
  const { study, plan, right } = onRing();
  const crossCheck = { ...plan.crossCheck, rate: { value: 2 * right.rate[0], error: 0.1 * right.rate[0] } };
  const { summary } = runInline(
    { ...study, sampling: { ...study.sampling, paths: 1000 } },
    { ...plan, crossCheck },
  );
  expect([summary.converged, summary.second_opinion.agrees]).toEqual([false, false]);
  expect(summary.warnings.join()).toContain("by forward flux");
});

test("training goes on while walkers die out or fall short, or scouts find ways that the network does not know", () => {
  const good = { yield: 1.05, error: 0.05, steps: 1e5, work: 100, surprised: 0 };
  const rounds = (last) => [...Array(11).fill(good), { ...good, ...last }];
  expect(
    [{}, { yield: 0 }, { yield: 50 }, { surprised: 0.2 }, { yield: 0.4 }].map((last) => [
      faultOf(rounds(last)),
      isTrained(rounds(last), 1e4),
    ]),
  ).toEqual([
    [null, true],
    ["collapsed", false],
    ["collapsed", false],
    ["incomplete", false],
    [null, false],
  ]);
});

test("without a grid, the warm-up outlasts a slow variable that starts from one value", () => {
  const input = {
    equations: {
      x: { drift: "4*x*(1 - x^2) + u", diffusion: "0.5" },
      u: { drift: "-u/3", diffusion: "0.1" },
      ...bystanders(3),
    },
    landscape: { reactant: "x <= -0.8", target: "x >= 0.8" },
    sampling: { method: "direct", dt: 0.01 },
  };
  // A measured correlation time scatters by a fifth.
  const waits = [1, 2, 3, 4, 5, 6].map(
    (seed) => firstPlan(studyOf(input, { set: { seed } })).cores[0].warmUp,
  );
  expect(meanOf(waits).value).toBeGreaterThan(4 * 3);
});

test("a core ends where walkers still come, however its well is turned against the coordinates", () => {
  // The well is stiff along the diagonal X and soft across it, so the corners of a box lie far up the barrier.
  const names = ["a", "b", "c", "d", "e"];
  const X = `((${names.join(" + ")})/sqrt(5))`;
  const drift = (name) => `-80*${X}*(${X}^2 - 1)/sqrt(5) - 20*(${name} - ${X}/sqrt(5))`;
  const study = studyOf({
    equations: Object.fromEntries(names.map((name) => [name, { drift: drift(name), diffusion: "1" }])),
    landscape: { reactant: `${X} <= -0.4`, target: `${X} >= 0.4` },
  });
  const { core, names: own } = explore(study, askedBy(study).ends).problem.system;
  const inCores = (x) => [...evaluator(core, own)(names.map(() => x / Math.sqrt(5)))].map(Boolean);
  expect([-1.05, -0.65, 0.65, 1.05].map(inCores)).toEqual([
    [true, false],
    [false, false],
    [false, false],
    [false, true],
  ]);
});

test("without a grid, a search learns its way to both pieces of a target in time", () => {
  const { summary } = sample({
    equations: { x: { drift: "0", diffusion: "1" }, ...bystanders(4) },
    landscape: { target: "x >= 1 or x <= -1.02" },
    search: { start: [0, 0, 0, 0, 0], horizon: 0.015 },
    sampling: { precision: 0.05 },
  });
  expect(summary).toMatchObject({
    method: "guided",
    converged: true,
    second_opinion: { source: "ffs", agrees: true },
  });
  const [near, far] = [1, 1.02].map((L) => arrivedBy({ L, v: 0, D: 1 }, 0.015));
  expect(near + far).toBeLessThan(2e-8);
  expectAgreement(summary.found_by_horizon, near + far);
  expect(sigmas(summary.found_by_horizon, near)).toBeGreaterThan(4);
});
