import { expect, test } from "vitest";
import { firstPlan } from "../../src/questions/registry.ts";
import { inWords } from "../../src/results/notes.ts";
import { inspect } from "../../src/run/inspect.ts";
import { Run } from "../../src/run/run.ts";
import { expectAgreement, sample, studyOf } from "../support/sample.ts";
import { doubleWell, tilted } from "../support/studies.ts";

test("auto takes direct where crossings are frequent and guided where they are rare, and says why", () => {
  const [frequent, rare] = [1.83, 0].map((v) => firstPlan(studyOf(doubleWell({ v }))));
  expect([frequent.method, rare.method]).toEqual(["direct", "guided"]);
  expect(frequent.reason).toMatch(/Crossings are frequent/);
  expect(rare.reason).toMatch(/Direct simulation needs about \de9 steps/);
});

test("auto learns a committor for a model that no grid can hold", () => {
  const still = { range: [-4.5, 4.5], diffusion: "1" };
  const model = {
    name: "jittery",
    internal: { a: { ...still, drift: "-a" }, b: { ...still, drift: "-b" }, c: { ...still, drift: "-c" } },
    propulsion: ["0", "0.2*(a + b + c)"],
  };
  const { summary } = sample(doubleWell({ model }, { precision: 0.05 }, 10));
  expect([summary.method, summary.converged]).toEqual(["guided", true]);
  expect(summary.method_reason).toMatch(/learned committor/);
  // The swimming is across the reaction, so the rate is nearly a passive particle's.
  expect(Math.abs(Math.log(summary.rate.value / 3.9e-5))).toBeLessThan(0.3);
});

test("a hopeless direct run is refused before it starts, by check too", () => {
  const study = studyOf(doubleWell({ v: 0 }, { method: "direct" }, 25));
  for (const start of [firstPlan, inspect])
    expect(() => start(study)).toThrow(/hopeless.*\nUse method = "guided"/);
});

test("a slow one is warned of", () => {
  expect(firstPlan(studyOf(doubleWell({ v: 0 }, { method: "direct" }, 12))).warnings.map(inWords)).toEqual([
    expect.stringMatching(/This run is slow.*guided/),
  ]);
});

test("an order parameter that falls towards the target is refused", () => {
  expect(() => inspect(studyOf(doubleWell({}, { method: "ffs", order_parameter: "-x" })))).toThrow(
    /order_parameter.*\nIt must grow/,
  );
});

test.each(["direct", "tps"])(
  "%s counts the paths that pass the length cap, and is then not converged",
  (method) => {
    const { summary } = sample(
      tilted(undefined, { method, max_path_steps: 250, precision: 0.05, grid_nodes: 5000 }),
    );
    expect(summary.converged).toBe(false);
    expect(summary.warnings).toContainEqual(
      expect.stringMatching(/^\d+ paths passed the cap of 250 steps.*the rate are both too low/),
    );
  },
);

const passive = (landscape) =>
  studyOf({ ...doubleWell({ model: "passive" }, { method: "guided", dt: 0.0002 }), landscape });

test("a well on the way that would hold every path for ever is named", () => {
  const potential = "2*((x + 2)*x*(x - 2))^2 + 10*y^2";
  const study = passive({ potential, reactant: "U < 2 and x < -1", target: "U < 2 and x > 1" });
  expect(() => firstPlan(study)).toThrow(/paths are trapped near \(-?0\.\d+, /);
});

test("a very short run is not called converged, and different seeds differ within their errors", () => {
  const [few, one, two] = [
    [20, 1],
    [3000, 1],
    [3000, 2],
  ].map(([paths, seed]) => sample(doubleWell({}, { method: "direct", paths, seed })).summary);
  expect([few.converged, one.converged]).toEqual([false, true]);
  expect(one.paths).toBeGreaterThanOrEqual(3000);
  expect(one.paths).toBeLessThan(3200);
  expect(one.rate.value).not.toBe(two.rate.value);
  expectAgreement(one.rate, two.rate);
});

test.each([
  [
    "a jump in the energy",
    { potential: "2*(x^2 - 1)^2 + 10*y^2 + 8*(abs(x) < 0.3)" },
    {},
    /jumps by 8.0 kT at \(-?0.3, /,
  ],
  [
    "a force that is lost in single precision",
    {
      potential: "6*(x^2 - 1)^2 + 10*y^2 + 1e7*(sin(2*x) - 2*sin(x)*cos(x))",
    },
    {},
    /single precision/,
  ],
  [
    "interfaces that the committor cannot take",
    {},
    { method: "tis", interfaces: [-0.5, 0, 0.5] },
    /between 0 and 1/,
  ],
])("check refuses %s", (_, landscape, sampling, message) => {
  const study = doubleWell({}, sampling);
  expect(() => inspect(studyOf({ ...study, landscape: { ...study.landscape, ...landscape } }))).toThrow(
    message,
  );
});

test("a soft minimum of two wells, far below the range of single precision, is as good as their minimum", () => {
  const [a, b] = ["5*(x + 1)^2 + 5*y^2", "5*(x - 1)^2 + 5*y^2"];
  const [soft, hard] = [`-log(exp(-40*(${a})) + 2*exp(-40*(${b}))/2)/40`, `min(${a}, ${b})`].map(
    (potential) => {
      const study = doubleWell({ model: "passive" }, { method: "direct", paths: 1500 });
      return sample({ ...study, landscape: { ...study.landscape, potential } }).summary;
    },
  );
  expectAgreement(soft.rate, hard.rate);
  expectAgreement(soft.path_time.mean, hard.path_time.mean);
});

test("an internal coordinate that settles slowly, without noise, is given the time to", () => {
  const rate = (model) =>
    sample(doubleWell({ model }, { method: "guided", precision: 0.04, grid_nodes: 5000 })).summary.rate;
  const slow = {
    name: "fuelled",
    internal: { s: { range: [-1, 1], drift: "(0.3 - s)/10" } },
    propulsion: ["s", "0"],
  };
  expectAgreement(rate(slow), rate({ name: "pushed", propulsion: ["0.3", "0"] }));
});

test("progress says what a run is waiting for, and a time limit that comes after the goal is no objection", () => {
  const study = studyOf(doubleWell({}, { precision: 0.5 }));
  const run = new Run(study, firstPlan(study));
  while (run.units < 8) run.advance();
  expect(run.progress.waitingFor).toBe("32 independent repeats");
  expect(run.summary("time limit").converged).toBe(false);
  while (!run.finished) run.advance();
  expect(run.progress.waitingFor).toBeUndefined();
  expect(run.summary("time limit").converged).toBe(true);
});
