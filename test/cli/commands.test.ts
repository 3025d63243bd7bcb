import { mkdirSync, readdirSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { beforeAll, describe, expect, test } from "vitest";
import { withSession } from "../../src/local/session.ts";
import { reproduce } from "../../src/paper/reproduce.ts";
import { readStudy } from "../../src/study/read.ts";
import { type Outcome, SMALL_STUDY, sets, workspace } from "./harness.ts";

const { cli, path, start, summary, text } = workspace({ SLURM_CPUS_PER_TASK: "1" });

beforeAll(() => writeFileSync(path("small.toml"), SMALL_STUDY));

describe("bad input", () => {
  test.each([
    [["rnu"], "Did you mean run?"],
    [["run", "smal.toml"], 'Did you mean "small.toml"?'],
    [["run", "--set", "v"], "name=value"],
    [["run", "--set", "kxx=2"], 'Did you mean "kx"?'],
    [["run", "--shard", "0/3"], "i from 1 to n"],
    [["run", "--out", "small.toml/out"], "is a file"],
    [["run", "--out", "."], "not empty"],
    [["run", "small.toml", "--set", "dt=50"], "--set dt=50"],
    [["run", "small.toml", "--set", "sweep.dt=50,60", "--quiet"], "sampling.dt"],
    [["submit", "small.toml", "--partition", "a\nreboot"], "Write it as in"],
    [["report", "nowhere"], "no such folder"],
  ])("%j exits 2 and writes nothing", async (args, message) => {
    const { code, stdout, stderr } = await cli(...args);
    expect([code, stdout]).toEqual([2, ""]);
    expect(stderr).toContain(message);
    expect(stderr).not.toMatch(/^\s+at /m);
    expect(readdirSync(path())).toEqual(["small.toml"]);
  });

  test("the offending line is shown, with a mark under the fault", async () => {
    writeFileSync(path("typo.toml"), SMALL_STUDY.replace("ky/2", "kz/2"));
    const { stderr } = await cli("check", "typo.toml");
    const [heading, line, mark] = stderr.split("\n");
    expect(heading).toMatch(/^error: typo\.toml:4:\d+: landscape\.potential/);
    expect(mark.indexOf("^")).toBe(line.indexOf("kz"));
  });
});

test("init writes a study that check accepts, and never overwrites", async () => {
  expect((await cli("init", "RTP")).code).toBe(0);
  expect((await cli("init")).code).toBe(2);
  expect(text("study.toml")).toContain("tumble_rate");
  expect((await cli("check", "study.toml")).stdout).toMatch(/barrier +6 kT/);
});

test("check says nothing of a barrier where it looks for none", async () => {
  const { stdout } = await cli(
    "check",
    "four-swimmers",
    ...sets("number=2", "method=direct", "dt=0.005", "D=0.4"),
  );
  expect(stdout).toMatch(/particles +2, with 6 coordinates/);
  expect(stdout).not.toMatch(/barrier|saddles/);
});

test("init without a name leaves the method and the step to us, and an example keeps its own", async () => {
  const samplingOf = async (...name: string[]) =>
    readStudy((await cli("init", ...name, "--out", "-")).stdout).points[0].study.sampling;
  expect(await samplingOf()).toEqual({ method: "auto", backward: "reversed", seed: 1, precision: 0.01 });
  expect(await samplingOf("double-well")).toMatchObject({ method: "tps", dt: 0.01 });
});

describe("a run", () => {
  let first: Outcome;
  beforeAll(async () => {
    first = await cli("run", "small.toml", "--json", "--no-report");
  });

  test("prints its summary alone on stdout, and fills a folder named after the study", () => {
    expect([first.code, first.stdout]).toEqual([0, text("small-results/summary.json")]);
    expect(first.stderr).toContain("Sampling");
    const files = ["checkpoint", "paths.csv", "paths.xyz", "results.h5", "study.toml", "summary.json"];
    expect(readdirSync(path("small-results"))).toEqual(files);
    expect(text("small-results/study.toml")).toMatch(/^x = \[.*^dt = /ms);
  });

  test("is not overwritten by another study", async () => {
    const { code, stderr } = await cli(
      "run",
      "small.toml",
      "--out",
      "small-results",
      ...sets("v=2", "seed=3"),
    );
    expect(code).toBe(2);
    expect(stderr).toContain("differs in particle.v, sampling.seed");
    expect(text("small-results/summary.json")).toBe(first.stdout);
  });

  test("resumes from its own study.toml after a move, though nobody reads its output", async () => {
    renameSync(path("small-results"), path("moved"));
    const { child, outcome } = start("run", "moved/study.toml", "--set", "paths=1200", "--no-report");
    child.stdout?.destroy();
    const { code, stderr } = await outcome;
    expect(code).toBe(0);
    expect(stderr).toContain(`Resuming from ${JSON.parse(first.stdout).paths} saved paths.`);
    expect(summary("moved").paths).toBeGreaterThanOrEqual(1200);
  });

  test("runs from its study.toml in a fresh folder too, and the two can be compared", async () => {
    const fresh = await cli("run", "moved/study.toml", "--out", "fresh", "--no-report", "--quiet");
    expect(fresh).toEqual({ code: 0, stdout: "", stderr: "" });
    expect((await cli("report", "moved", "fresh", "--out", "moved")).code).toBe(2);
    expect((await cli("report", "moved", "fresh")).code).toBe(0);
    expect(text("comparison-results/report.html")).toContain("A comparison of 2 runs");
  });
});

test("a merge that lacks shards says so, and how to get them", async () => {
  await cli("run", "small.toml", "--out", "split", "--shard", "2/3");
  const { code, stderr } = await cli("merge", "split", "--no-report");
  const [warning] = summary("split").warnings;
  expect(warning).toMatch(/^Missing or unfinished: shards 1,3 of 3\. .*--shard i\/3/);
  expect([code, summary("split").partial]).toEqual([1, true]);
  expect(stderr.split(warning)).toHaveLength(2);
  expect(stderr + text("split/summary.json")).not.toContain("interrupted");
});

describe("status", () => {
  test("follows a search", async () => {
    const search = [
      "optimize",
      "small.toml",
      "--vary",
      "kx=1..2",
      "--maximize",
      "rate",
      "--evaluations",
      "12",
    ];
    const optimize = () =>
      cli(...search, ...sets("paths=50", "grid_nodes=500"), "--out", "search", "--no-report");
    await optimize();
    expect((await cli("status", "search")).stdout).toBe(
      "search: finished, 100%, 16 of 16 evaluations done\n",
    );

    // What an extension leaves when it is killed.
    mkdirSync(path("search/checkpoint/running/1"), { recursive: true });
    expect((await cli("status", "search")).stdout).toMatch(/stopped, 16 evaluations done\n.*optimize/);
    await optimize();
    expect((await cli("status", "search")).stdout).toContain("finished");

    rmSync(path("search/summary.json"));
    const status = JSON.parse((await cli("status", "search", "--json")).stdout);
    expect(status).toMatchObject({ state: "stopped", kind: "evaluation", done: 16, total: null });
  });

  test("does not call a failed point a shard", async () => {
    await cli("run", "small.toml", ...sets("sweep.dt=0.002,50"), "--out", "swept", "--no-report");
    expect((await cli("status", "swept/points/00001")).stdout).toContain("the run failed: sampling.dt");
  });
});

test("reproduce takes up a folder in which it was killed at its first write", async () => {
  mkdirSync(path("killed/checkpoint"), { recursive: true });
  writeFileSync(path("killed/checkpoint/reproduce.json.0123abcd.tmp"), "");
  const options = { out: path("killed"), full: false, report: false };
  await withSession({ threads: 1 }, (session) => reproduce([], session, options));
  expect(summary("killed").partial).toBe(false);
});
