import { statSync, writeFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { beforeAll, expect, test } from "vitest";
import { load } from "../../dist/index.js";
import { SMALL_STUDY, sets, until, workspace } from "../cli/harness.ts";

const { cli, path, start } = workspace();

beforeAll(() => writeFileSync(path("small.toml"), SMALL_STUDY));

// Each goal takes one thread several saves.
test.each([
  ["direct", 250_000],
  ["tps", 300_000],
  ["guided", 100_000],
  ["ffs", 60_000],
  ["tis", 30_000],
])(
  "%s, killed at random moments and resumed on other threads, gives a straight run's numbers",
  async (method, paths) => {
    const study = [
      "small.toml",
      "--no-report",
      ...sets(`method=${method}`, `paths=${paths}`, "grid_nodes=3000"),
    ];
    const run = (out: string, threads: number) => ["run", ...study, "--out", out, "--threads", `${threads}`];
    const out = `${method}-killed`;
    const lastSave = () => statSync(path(out, "checkpoint/record.bin"), { throwIfNoEntry: false })?.mtimeMs;
    const moments: number[] = [];
    // The first kill falls in the set-up or soon after, and the others between saves.
    for (const afterSave of [false, true, true]) {
      const before = lastSave();
      const { child, outcome } = start(...run(out, 1));
      if (afterSave) await until("a save", () => lastSave() !== before || child.exitCode !== null, 5);
      moments.push(Math.random() * (afterSave ? 500 : 2500));
      await sleep(moments.at(-1));
      child.kill("SIGKILL");
      await outcome;
    }
    const resumed = await cli(...run(out, 3));
    expect(resumed.stderr).toMatch(/saved (paths|moves)/);
    await cli(...run(method, 2));
    expect(await load(path(out)), `killed at ${moments} ms`).toEqual(await load(path(method)));
  },
);
