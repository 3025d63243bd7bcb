import { describe, expect, test } from "vitest";
import { Random } from "../../src/kernel/random.ts";
import { firstPlan } from "../../src/questions/registry.ts";
import { Excursions } from "../../src/simulation/excursions.ts";
import { stagesFrom } from "../../src/simulation/interfaces.ts";
import { Problem } from "../../src/simulation/problem.ts";
import { Unit } from "../../src/simulation/work-unit.ts";
import { laboratory } from "../support/laboratory.ts";
import { DOUBLE_WELL } from "../support/reference.ts";
import { expectAgreement, sample, sigmas, studyOf } from "../support/sample.ts";
import { doubleWell, tilted } from "../support/studies.ts";

describe("in the paper's well at Pe = 5, chains", () => {
  const { relax, start } = laboratory(doubleWell({}, { method: "tps" }));
  const right = DOUBLE_WELL[1].mean_path_time;

  test("relax to the right ensemble from a wrong one", () => {
    expect(start.value).toBeLessThan(0.4 * right[0]);
    expectAgreement(relax(1500), right);
  });
  test("miss it when rho is dropped", () =>
    expect(sigmas(relax(1500, { logRho: () => 0 }), right)).toBeGreaterThan(4));
  test("miss it when S is dropped", () =>
    expect(sigmas(relax(1500, { actionFactor: 0 }), right)).toBeGreaterThan(4));
});

test.each([
  ["odd", -1, 1],
  ["even", 1, 1],
  ["flipped", -1, -1],
])("S along every path is the exact one for the %s rule", (backward, swim, pull) => {
  const [v, Dr, omega, D, mu, dt] = [0.7, 0.8, 1.5, 0.2, 0.35, 0.01];
  const { watch, problem } = laboratory(tilted({ v, Dr, omega }, { method: "tps", backward }));
  const logDensity = ([x, y, theta], to, swims, pulls, turns) => {
    const [fx, fy] = [-(8 * x * (x * x - 1) + 0.4 + 0.8 * y), -(6 * y + 0.8 * x)];
    const dx = to[0] - x - (swims * v * Math.cos(theta) + pulls * mu * fx) * dt;
    const dy = to[1] - y - (swims * v * Math.sin(theta) + pulls * mu * fy) * dt;
    const turn = Math.asin(Math.sin(to[2] - theta - turns * omega * dt));
    return -(dx * dx + dy * dy) / (4 * D * dt) - (turn * turn) / (4 * Dr * dt);
  };
  let worst = 0;
  watch((chain) => {
    for (let k = 0, action = 0; k < chain.steps; k++) {
      const [a, b] = [k, k + 1].map((frame) => problem.stateAt(chain.frames, frame * chain.width));
      action += logDensity(a, b, 1, 1, 1) - logDensity(b, a, swim, pull, -1);
      worst = Math.max(worst, Math.abs(chain.actionAt(k + 1) - action));
    }
  });
  expect(worst).toBeGreaterThan(0);
  expect(worst).toBeLessThan(1e-3);
});

test("by the flipped rule, chains relax too, over a low barrier", () => {
  const low = (sampling) => ({
    ...tilted({ v: 0.4, Dr: 1.5, mu: 0.03 }, sampling),
    landscape: { ...tilted().landscape, potential: "2*(x^2 - 1)^2 + 9*y^2 + 0.4*x" },
  });
  const right = sample(low({ method: "direct", paths: 6000 })).summary.path_time.mean;
  expectAgreement(laboratory(low({ method: "tps", backward: "flipped" })).relax(2500), right);
});

test("a run whose chains have not mixed says so, counts its rejections and names the remedy", () => {
  const { summary } = sample(doubleWell({ v: 3.65 }, { method: "tps", backward: "odd", paths: 30_000 }));
  const { chains } = summary;
  expect(summary.converged).toBe(false);
  expect(chains.r_hat).toBeGreaterThan(1.1);
  expect(summary.warnings[0]).toMatch(/have not mixed.*backward = "reversed"/);
  const rejected = Object.values(chains.rejections).reduce((a, b) => a + b);
  expect(Object.keys(chains.rejections)).toEqual([
    "backward_reached_target",
    "forward_reached_reactant",
    "acceptance_rule",
  ]);
  expect(1 - rejected / chains.moves).toBeCloseTo(chains.acceptance, 12);
  expect([summary.rate, summary.flux]).toEqual([null, null]);
});

test("a trial that falls back keeps its whole path, so that the chains of tis do not all start from successes", () => {
  const study = studyOf(
    doubleWell({}, { method: "tis", order_parameter: "x", backward: "odd", grid_nodes: 2000 }),
  );
  const plan = firstPlan(study);
  const [problem, unit] = [new Problem(study, plan.survey), new Unit(new Random(1))];
  const stages = stagesFrom(problem, plan, 0);
  const exits = stages.exits(new Excursions(problem, plan, unit).exits(0, 100));
  const lengths = [];
  stages.shoot(unit, exits, 200, Infinity, (succeeded, _, path) => succeeded || lengths.push(path().steps));
  expect(lengths.length).toBeGreaterThan(100);
  expect(Math.min(...lengths)).toBe(2);
});
