import { expect, test, vi } from "vitest";
import { runShortPoint } from "../../src/local/short-point.ts";
import { Run } from "../../src/run/run.ts";
import { hasRecord } from "../../src/storage/checkpoint/checkpoint.ts";
import { stateFolder } from "../../src/storage/folder-layout.ts";
import { workspace } from "../cli/harness.ts";
import { studyOf } from "../support/sample.ts";

const { home } = workspace();

test("a short point makes its summary once, and leaves a record to extend", async () => {
  const study = studyOf({
    landscape: { potential: "(x^2 - 1)^2", reactant: "x < -0.8", target: "x > 0.8" },
    particle: { model: "passive", D: 1, mu: 1 },
    sampling: { method: "direct", dt: 0.005, paths: 20 },
  });
  const summary = vi.spyOn(Run.prototype, "summary");
  const { status } = await runShortPoint({ study, folder: home, keepSetup: true, keepResult: false });
  expect(status?.ending).toBe("finished");
  expect(summary).toHaveBeenCalledTimes(1);
  expect(hasRecord(stateFolder(home))).toBe(true);
});
