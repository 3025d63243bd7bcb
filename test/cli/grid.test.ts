import { existsSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { load } from "../../src/index.ts";
import { expectAgreement } from "../support/sample.ts";
import { sets, workspace } from "./harness.ts";

const { cli, path, summary, text } = workspace();

writeFileSync(
  path("line.toml"),
  `[landscape]
potential = "h*(x^2 - 1)^2"
reactant = "x <= -0.9"
target = "x >= 0.9"

[parameters]
h = 4

[particle]
v = 1
Dr = 1
D = 0.1
mu = 0.1

[sampling]
method = "grid"
`,
);

async function succeed(...args: string[]) {
  const outcome = await cli(...args);
  expect(outcome.code, outcome.stderr).toBe(0);
  return outcome;
}

const relativeError = ({ value, error }) => error / value;

test("a run has maps and a report, and nothing that needs paths", async () => {
  const { stdout } = await succeed("run", "line.toml", "--out", "one");
  expect(stdout).toMatch(/^Method grid: converged\n +rate +\S+ \+\/- /);
  expect(summary("one")).toMatchObject({
    paths: 0,
    dt: null,
    path_types: null,
    path_time: { std: null, quantiles: null },
  });
  expect(
    ["density", "committor", "rho", "path-times"].map((name) =>
      existsSync(path("one", "figures", `${name}.svg`)),
    ),
  ).toEqual([true, true, true, false]);
  expect(text("one", "report.html")).not.toMatch(/NaN|undefined|Effective paths/);
  expect(existsSync(path("one", "paths.csv"))).toBe(false);
  const loaded = await load(path("one"));
  expect(loaded.summary).toEqual(summary("one"));
  expect(loaded.pathTimes.time).toHaveLength(0);
});

test("a tighter precision refines the grid of a folder, and a looser one keeps it", async () => {
  const errors = [];
  for (const precision of [0.05, 0.0007, 0.02]) {
    await succeed("run", "line.toml", "--out", "again", "--no-report", ...sets(`precision=${precision}`));
    expect(summary("again").converged).toBe(true);
    errors.push(relativeError(summary("again").rate));
  }
  expect(errors[0]).toBeGreaterThan(0.0007);
  expect(errors[1]).toBeLessThanOrEqual(0.0007);
  expect(errors[2]).toBe(errors[1]);
});

test("shards give the numbers of one run", async () => {
  await succeed("run", "line.toml", "--out", "whole", "--no-report");
  for (const shard of ["1/2", "2/2"]) await succeed("run", "line.toml", "--out", "split", "--shard", shard);
  await succeed("merge", "split", "--no-report");
  expect(summary("split")).toEqual(summary("whole"));
  expect((await succeed("status", "split")).stdout).toContain("finished");
});

test("a sweep checks the grid against sampling", async () => {
  const { stdout } = await succeed(
    "run",
    "line.toml",
    "--out",
    "both",
    ...sets("sweep.method=grid,guided", "precision=0.03"),
  );
  const [grid, guided] = summary("both").points;
  expectAgreement(grid.rate, guided.rate);
  expect(stdout).toMatch(/guided .* agree/);
  expect(text("both", "report.html")).not.toMatch(/NaN|undefined/);
  expect(text("both", "sweep.csv").split("\n")[1]).toContain(`grid,${grid.rate.value},${grid.rate.error},`);
});

test("check names the method, and no time step", async () => {
  const { stdout } = await succeed("check", "line.toml");
  expect(stdout).toContain("The method is grid.");
  expect(stdout).not.toContain("dt");
});

test("optimize finds the best rate of resetting, and does not average the grid's error away", async () => {
  const search = [
    "resetting",
    ...sets("method=grid"),
    "--vary",
    "reset_rate=0.3..8",
    "--minimize",
    "search_time",
  ];
  await succeed("optimize", ...search, "--evaluations", "12", "--out", "best");
  const { optimum, repeats, converged } = summary("best");
  expect(converged).toBe(true);
  expect(optimum.value).toEqual(repeats[0].estimate);
  // Evans and Majumdar: r = 2.5396 D / L^2.
  expectAgreement(optimum.parameters.reset_rate, 2.5396);
});
