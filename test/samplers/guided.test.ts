import { describe, expect, test } from "vitest";
import { firstPlan } from "../../src/questions/registry.ts";
import { DOUBLE_WELL, HIGH_BARRIERS, THREE_HOLE } from "../support/reference.ts";
import { expectAgreement, fixedPlan, runInline, sample, studyOf } from "../support/sample.ts";
import { doubleWell, threeHole } from "../support/studies.ts";

/** Counted steps for a given relative variance of the rate. */
const costOf = ({ steps, setup_steps, rate }) => (steps - setup_steps) * (rate.error / rate.value) ** 2;

describe("the grid only steers", () => {
  const study = studyOf(doubleWell({ v: 0 }, { method: "guided", precision: 0.015 }));
  const plan = fixedPlan(study);
  const good = runInline(study, plan).summary;
  const distorted = (change) => {
    const logChance = plan.committors.logChance.map(({ axes, values }) => ({
      axes,
      values: values.map(change),
    }));
    return { ...plan, committors: { ...plan.committors, logChance } };
  };

  test.each([
    [
      "half the barrier",
      () =>
        runInline(
          study,
          distorted((logQ) => logQ / 2),
        ),
    ],
    [
      "ripples",
      () =>
        runInline(
          study,
          distorted((logQ) => logQ + 0.5 * Math.sin(3 * logQ)),
        ),
    ],
  ])("with %s, it is slower and still right", (_, run) => {
    const { summary } = run();
    expect(costOf(summary)).toBeGreaterThan(1.5 * costOf(good));
    expectAgreement(summary.rate, DOUBLE_WELL[0].rate);
    expectAgreement(summary.flux, DOUBLE_WELL[0].flux);
    expectAgreement(summary.path_time.mean, DOUBLE_WELL[0].mean_path_time);
  });

  // A passive particle at a low barrier is guided well even by so few nodes.
  test("with a hundred nodes for a swimmer at a high barrier, it is slower and still right", () => {
    const [{ kx, rate, mean_path_time }] = HIGH_BARRIERS;
    const [fine, coarse] = [20_000, 100].map(
      (grid_nodes) =>
        sample(doubleWell({}, { method: "guided", dt: 0.001, precision: 0.03, grid_nodes }, kx)).summary,
    );
    expect(costOf(coarse)).toBeGreaterThan(1.5 * costOf(fine));
    expectAgreement(coarse.rate, rate);
    expectAgreement(coarse.path_time.mean, mean_path_time);
  });

  test("with three times the barrier, it warns that a few weights dominate", () => {
    const { summary } = runInline(
      { ...study, sampling: { ...study.sampling, precision: undefined, paths: 2000 } },
      distorted((logQ) => 3 * logQ),
    );
    expect(summary.converged).toBe(false);
    expect(summary.warnings[0]).toMatch(/A few weights dominate/);
  });
});

test("a reactant that is soon left and seldom regained is entered through real arrivals", () => {
  const study = (sampling) => ({
    ...doubleWell({ v: 1.5, Dr: 0.5 }, sampling),
    landscape: { potential: "10*(x^2 - 1)^2 + 10*y^2 - 8*x" },
  });
  const byGuiding = studyOf(study({ method: "guided", precision: 0.015, grid_nodes: 30_000 }));
  const plan = firstPlan(byGuiding);
  expect(plan.cores.map(({ metastable }) => metastable)).toEqual([false, true]);
  const [guided, direct] = [runInline(byGuiding, plan), sample(study({ method: "direct", paths: 2000 }))];
  for (const key of ["rate", "flux", "reverse_rate"])
    expectAgreement(guided.summary[key], direct.summary[key], key);
  expectAgreement(guided.summary.path_time.mean, direct.summary.path_time.mean);
});

test("basins whose edges lie far above their floors give the same rate, and paths from those edges", () => {
  const study = doubleWell({ v: 0 }, { method: "guided", dt: 0.001, precision: 0.02 }, 30);
  const { summary, paths } = sample({
    ...study,
    landscape: { ...study.landscape, reactant: "x < -0.5", target: "x > 0.5" },
  });
  expectAgreement(summary.rate, [HIGH_BARRIERS[3].rate, 0.005 * HIGH_BARRIERS[3].rate]);
  for (const { x } of paths)
    expect([...x.keys()].filter((i) => Math.abs(x[i]) > 0.5)).toEqual([0, x.length - 1]);
});

test("so do discs that are low at their sides and high towards the saddle", () => {
  const study = doubleWell({ v: 0 }, { method: "guided", dt: 0.001, precision: 0.03 }, 30);
  const basins = { reactant: "hypot(x + 1, y) < 0.5", target: "hypot(x - 1, y) < 0.5" };
  const { summary } = sample({ ...study, landscape: { ...study.landscape, ...basins } });
  expect(summary.converged).toBe(true);
  expectAgreement(summary.rate, [HIGH_BARRIERS[3].rate, 0.005 * HIGH_BARRIERS[3].rate]);
});

test("on the hot three-hole landscape, the channel through the upper minimum is the minority", () => {
  const { channels } = sample(threeHole(1.67, { method: "guided", precision: 0.03 })).summary;
  expect(channels.map(({ minima }) => minima.join(" "))).toEqual(["R T", "R M1 T"]);
  expect(channels[0].share.value + channels[1].share.value).toBeCloseTo(1, 6);
  // The reference counts current above y = 0.75, which is not quite a path's visit to the minimum's catchment.
  expectAgreement(channels[1].share, [THREE_HOLE[0].upper_share, 0.02]);
  expect(channels[1].mean_path_time.value).toBeGreaterThan(channels[0].mean_path_time.value);
});
