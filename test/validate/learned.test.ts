import { describe, expect, test } from "vitest";
import { committorAt } from "../../src/analysis/static-maps.ts";
import { withChance } from "../../src/committor/committor.ts";
import { HIDDEN } from "../../src/committor/learned/network.ts";
import { nearPaths } from "../../src/committor/learned/validity.ts";
import { buildSystem, REACTANT } from "../../src/dynamics/system.ts";
import { firstPlan } from "../../src/questions/registry.ts";
import { solveCommittors } from "../../src/run/inspect.ts";
import { bystanders, exactRing, MANY, ring } from "../support/many.ts";
import { arrivedBy, withResetting } from "../support/questions.ts";
import { expectAgreement, runInline, sample, sigmas, studyOf } from "../support/sample.ts";
import { withAllowance } from "../support/space.ts";
import { solveAxis } from "../zoo/solvers/axis.ts";
import { matches } from "./cases.ts";
import { report } from "./table.ts";

for (const [name, { study, rate, time, allow }] of Object.entries(MANY)) {
  const right = { rate: withAllowance(rate, allow), time: withAllowance(time, allow) };
  const methods = rate[0] < 1e-6 ? ["auto", "ffs"] : ["auto"];
  matches(name, methods, ({ method }) => ({ ...study, sampling: { method, precision: 0.02 } }), right);
}

describe("a deliberately bad network", () => {
  const study = studyOf({ ...ring({ method: "guided", precision: 0.05 }), analysis: { committor: false } });
  let shared = null;
  const good = () => (shared ??= firstPlan(study));

  /** The good network with its last layer changed: the weight of each hidden unit, and the bias. */
  function spoilt(factor, bias) {
    const { network, ...inputs } = good().committors.logChance[REACTANT];
    const weights = network.weights.map((weight, i, all) =>
      i >= all.length - HIDDEN - 1 ? factor * weight : weight,
    );
    weights[weights.length - 1] += bias;
    return { ...inputs, network: { ...network, weights } };
  }
  const _closed = () => firstPlan(studyOf(ring({ method: "guided" }, 20))).committors.logChance[REACTANT];
  const steeredBy = (chance) => withChance(good().committors, REACTANT, chance);
  const work = ({ steps, setup_steps, rate }) => (steps - setup_steps) * (rate.error / rate.value) ** 2;

  test("that knows half the barrier is slower and still right, even untested", () => {
    const [usual, bad] = [good().committors, steeredBy(spoilt(0.5, 0))].map(
      (committors) => runInline(study, { ...good(), committors }).summary,
    );
    report("half the barrier", `${(work(bad) / work(usual)).toFixed(0)} times the steps`);
    expect(work(bad)).toBeGreaterThan(2 * work(usual));
    expect(bad.converged).toBe(true);
    expectAgreement(bad.rate, exactRing().rate);
  });
});

describe("a search without a grid", () => {
  const along = (drift, search) => (others) =>
    sample({
      equations: { x: { drift, diffusion: "1" }, ...bystanders(others) },
      landscape: { target: "x >= 1" },
      search: { start: new Array(1 + others).fill(0), ...search },
      sampling: { precision: 0.02 },
    }).summary;

  test("of five bound particles is in time as often as their centre of mass", () => {
    const { summary } = sample({
      landscape: { target: "x >= 1", force: [2] },
      particle: { model: "passive", D: 0.5, mu: 1, number: 5, pair: "r^2/2" },
      search: { start: [0, 0, 0, 0, 0], horizon: 0.12 },
      sampling: { precision: 0.02 },
    });
    expect([summary.method, summary.converged]).toEqual(["guided", true]);
    expectAgreement(summary.found_by_horizon, arrivedBy({ L: 1, v: 2, D: 0.1 }, 0.12));
    expect(sigmas(summary.found_by_horizon, arrivedBy({ L: 1, v: 2, D: 0.1 }, 0.121))).toBeGreaterThan(4);
  });

  test("with frequent resets takes Evans and Majumdar's time", () => {
    const summary = along("0", { reset_rate: 200 })(4);
    expect([summary.method, summary.converged]).toEqual(["guided", true]);
    expectAgreement(summary.search_time.mean, withResetting({ L: 1, D: 1 }, 200));
  });

  test.each([
    ["out of a well", along("-30*x", { horizon: 1 })],
    ["with resets", along("0", { reset_rate: 200, horizon: 0.3 })],
  ])("%s is in time as often as by a grid", (_, run) => {
    const [learned, onGrid] = [4, 0].map(run);
    expect([learned.second_opinion.source, learned.converged]).toEqual(["ffs", true]);
    expectAgreement(learned.found_by_horizon, onGrid.found_by_horizon);
  });
});

test("a learned committor repeats exactly, is near the exact one, and knows where it holds", () => {
  const study = studyOf({
    equations: { x: { drift: "-40*x*(x^2 - 1) + 0.001*b0", diffusion: "1" }, ...bystanders(4) },
    landscape: { reactant: "x <= -0.8", target: "x >= 0.8" },
  });
  const [{ survey, committors }, again] = [0, 1].map(() => solveCommittors(study));
  expect(again.committors).toEqual(committors);
  const system = buildSystem(study, survey);
  const integral = (to) =>
    Array.from({ length: 400 }, (_, i) => -0.8 + ((i + 0.5) * (to + 0.8)) / 400).reduce(
      (sum, x) => sum + Math.exp(10 * (x * x - 1) ** 2) * (to + 0.8),
      0,
    );
  const [at, isKnown] = [
    committorAt(system, committors),
    nearPaths(system, committors.logCommittor, committors.visited),
  ];
  for (const x of [-0.7, -0.4, 0, 0.3]) {
    expect(Math.abs(Math.log((at([x, 0, 0, 0, 0]) * integral(0.8)) / integral(x)))).toBeLessThan(0.3);
    expect([0.2, 3].map((b) => isKnown([x, b, 0, 0, 0]))).toEqual([true, false]);
  }
});

test("tumbles on the sphere are favoured as one, with exact weights", () => {
  const particle = { model: "rtp", v: 12, tumble_rate: 20 };
  const { summary } = runInline(
    studyOf({
      landscape: { potential: "16*(x^2 - 1)^2 + 20*(y^2 + z^2)", reactant: "x <= -0.8", target: "x >= 0.8" },
      particle: { ...particle, D: 1, mu: 1 },
      sampling: { method: "guided", precision: 0.03 },
      analysis: { committor: false },
    }),
  );
  const right = solveAxis({
    potential: "16*(X^2 - 1)^2",
    particle,
    dimension: 3,
    reactant: [-Infinity, -0.8],
    targets: [[0.8, Infinity]],
  });
  expectAgreement(summary.rate, right.rate, "rate");
  expectAgreement(summary.path_time.mean, right.time, "path time");
});

test("beyond 64 coordinates no committor is learned, and a remedy is named", () => {
  const study = studyOf({
    equations: { x: { drift: "40*x*(1 - x^2)", diffusion: "1" }, ...bystanders(64) },
    landscape: { reactant: "x <= -0.8", target: "x >= 0.8" },
    sampling: { method: "guided" },
  });
  expect(() => firstPlan(study)).toThrow(/up to 64 coordinates, and this study has 65\nUse fewer/);
});
