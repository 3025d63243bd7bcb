import { cpSync, existsSync, readdirSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { load, run } from "../../dist/index.js";
import { migrateSummary } from "../../src/results/migrate.ts";
import { workspace } from "../cli/harness.ts";
import { expectAgreement } from "../support/sample.ts";

/** Folders that earlier releases wrote. test/fixtures/output.sh tells how one is made. */
const FIXTURES = fileURLToPath(new URL("../fixtures/", import.meta.url));
const { path, summary } = workspace();

test.each(readdirSync(FIXTURES).filter((name) => /^output-\d+/.test(name)))(
  "the stored folder %s opens, and a tighter goal extends it",
  async (name) => {
    const out = path(name);
    cpSync(FIXTURES + name, out, { recursive: true });
    const stored = migrateSummary(summary(name));
    expect(stored.continuum).toBe(!name.startsWith("output-1"));
    if (existsSync(path(name, "results.h5"))) expect((await load(out)).summary).toEqual(stored);

    const messages: string[] = [];
    const options = { out, report: false, threads: 1, onMessage: (text: string) => messages.push(text) };
    // At the stored goal nothing is sampled, so the checkpoint alone must give the stored summary.
    const before = await run(path(name, "study.toml"), options);
    // Effective paths are now capped, and a rate's last digit depends on the order of its factors.
    const rounded = (values) => JSON.stringify(values, (_, value) => value?.toPrecision?.(12) ?? value);
    const expected = { ...stored, effective_paths: Math.min(stored.effective_paths, stored.paths) };
    expect(JSON.parse(rounded(before.summary))).toEqual(JSON.parse(rounded(expected)));

    const after = await run(path(name, "study.toml"), {
      ...options,
      set: { paths: 3 * before.summary.paths },
    });
    expect(messages.join("\n")).toContain(`Resuming from ${before.summary.paths} saved`);
    expect(messages.join("\n")).not.toContain("redone");
    expect(after.summary.paths).toBeGreaterThanOrEqual(3 * before.summary.paths);
    const { steps } = before.convergence;
    expect(after.convergence.steps.slice(0, steps.length)).toEqual(steps);
    const [old, now] = [before, after].map(({ summary }) => summary.path_time.mean);
    expect(Math.abs(now.value - old.value)).toBeLessThan(4 * old.error);
  },
);

const QUESTIONS = readdirSync(FIXTURES)
  .filter((name) => /^questions-\d+$/.test(name))
  .flatMap((folder) => readdirSync(FIXTURES + folder).map((name) => `${folder}/${name}`))
  .filter((name) => !name.endsWith(".toml"));

/** The main answers of any question. */
const answersOf = ({ rate, path_time, search_time, populations = {} }) =>
  [rate, path_time.mean, search_time?.mean, ...Object.values(populations)].filter(Boolean);

test.each(QUESTIONS)("the stored folder %s opens, and goes on from its sums", async (name) => {
  const out = path(name.replace("/", "-"));
  cpSync(FIXTURES + name, out, { recursive: true });
  const stored = migrateSummary(summary(name.replace("/", "-")));
  if (name.endsWith("finished")) expect((await load(out)).summary).toEqual(stored);

  const messages: string[] = [];
  const upTo = (paths: number) =>
    run(FIXTURES + name.replace(/-\w+$/, ".toml"), {
      ...{ out, report: false, threads: 1, set: { paths } },
      onMessage: (text: string) => messages.push(text),
    });
  const before = (await upTo(stored.paths)).summary;
  expect([before.paths, before.steps]).toEqual([stored.paths, stored.steps]);
  expect(answersOf(before).length).toBeGreaterThan(1);
  expect(answersOf(before).map(({ value }) => value.toPrecision(10))).toEqual(
    answersOf(stored).map(({ value }) => value.toPrecision(10)),
  );

  const after = (await upTo(2 * stored.paths)).summary;
  expect(messages.join("\n")).toContain(`Resuming from ${stored.paths.toLocaleString("en")} saved`);
  expect(messages.join("\n")).not.toContain("redone");
  expect(after.paths).toBeGreaterThanOrEqual(2 * stored.paths);
  for (const [i, old] of answersOf(before).entries()) expectAgreement(answersOf(after)[i], old);
});
