import { existsSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { readRequest } from "../../src/optimize/arguments.ts";
import { admitOptimization } from "../../src/optimize/folder.ts";
import { openOptimization } from "../../src/optimize/study.ts";
import type { OptimizationSummary } from "../../src/optimize/summary.ts";
import { namesIn } from "../../src/storage/files.ts";
import { admit } from "../../src/storage/folder.ts";
import { openStudy, studyOf } from "../../src/storage/load-study.ts";
import { SMALL_STUDY, until, workspace } from "../cli/harness.ts";
import { surveyOf } from "../support/survey.ts";

const { cli, start, path, text, summary } = workspace();
writeFileSync(path("small.toml"), SMALL_STUDY);
// The rate falls by dozens of its errors over this range, so the optimum is the lower bound.
const SEARCH = ["optimize", "small.toml", "--vary", "kx=2..4", "--maximize", "rate", "--evaluations", "12"];

test("an optimization that is interrupted goes on to its answer, and keeps its folder to itself", async () => {
  const first = start(...SEARCH, "--out", "out", "--threads", "1");
  await until("a few evaluations", () => namesIn(path("out", "checkpoint", "evaluations")).length >= 3);
  first.child.kill("SIGINT");
  expect((await first.outcome).code).toBe(130);
  const partial: OptimizationSummary = summary("out");
  expect(partial).toMatchObject({ format: 1, partial: true, converged: false });

  writeFileSync(path("out", "checkpoint", "search.json"), "damaged");
  // The folder's own study has the step written in, and is the same search.
  const second = await cli(
    ...SEARCH.with(1, "out/study.toml"),
    "--out",
    "out",
    "--threads",
    "2",
    "--json",
    "--no-report",
  );
  expect(second.stderr).toContain(`Resuming from ${partial.evaluations.length} saved evaluations`);
  expect(second.stderr).toContain("warning: The optimum lies on the lower bound, kx = 2");
  expect(second.code).toBe(0);
  const whole: OptimizationSummary = JSON.parse(second.stdout);
  expect(whole).toEqual(summary("out"));
  expect(whole.evaluations.slice(0, partial.evaluations.length)).toEqual(partial.evaluations);
  expect(whole).toMatchObject({
    partial: false,
    optimum: { parameters: { kx: { value: 2, bound: "lower" } } },
  });
  expect(text("out", "evaluations.csv").trim().split("\n")).toHaveLength(1 + 12 + 4);
  expect(existsSync(path("out", "report.html"))).toBe(false);
  expect((await cli("report", "out")).code).toBe(0);
  expect(text("out", "report.html")).toContain("on the lower bound");
  expect(existsSync(path("out", "figures", "objective.png"))).toBe(true);

  // An evaluation is a plain run, with the step that the stiffest end needs and not the optimum's own.
  const [repeat] = whole.repeats;
  const run = await cli("run", "out/optimum.toml", "--set", `seed=${repeat.seed}`, "--json", "--no-report");
  expect(run.code, run.stderr).toBe(0);
  expect(repeat).toMatchObject({ estimate: JSON.parse(run.stdout).rate });
  expect(JSON.parse(run.stdout).dt).toBe(whole.dt);
  const stepAt = (kx: number) => surveyOf(studyOf(openStudy(path("small.toml"), { set: { kx } }))).dt;
  expect(whole.dt).toBe(stepAt(4));
  expect(whole.dt).toBeLessThan(stepAt(2));

  const admitting =
    (range: string, maximize: string, set = {}) =>
    () =>
      admitOptimization(
        path("out"),
        openOptimization(path("small.toml"), readRequest({ vary: [range], maximize }), set),
      );
  expect(admitting("kx=2..4", "rate", { precision: 0.001 })()).toEqual({ dt: whole.dt, continuum: true });
  expect(admitting("kx=2..4", "rate", { v: 2 })).toThrow("another optimization, which differs in particle.v");
  expect(admitting("kx=2..4", "flux")).toThrow("differs in the objective");
  expect(admitting("kx=1..2", "rate")).toThrow("differs in --vary");
  expect(() => admit(path("out"), openStudy(path("out", "study.toml")))).toThrow("holds no run");
}, 300_000);

test("a range that cannot run to its end is refused before any evaluation", async () => {
  const { code, stderr } = await cli(...SEARCH.with(3, "kx=1..200"), "--set", "dt=0.01", "--out", "stiff");
  expect(stderr).toMatch(/is unstable.*\(at kx = /);
  expect(code).toBe(2);
  expect(existsSync(path("stiff"))).toBe(false);
});
