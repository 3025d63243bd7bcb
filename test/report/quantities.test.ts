import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { quantitiesOf } from "../../src/results/quantities.ts";

const FIXTURES = fileURLToPath(new URL("../fixtures", import.meta.url));

const summaries = readdirSync(FIXTURES, { recursive: true })
  .filter((path) => path.endsWith("summary.json"))
  .flatMap((path) => {
    const stored = JSON.parse(readFileSync(join(FIXTURES, path), "utf8"));
    return (stored.points ?? [stored])
      .filter(({ path_time }) => path_time)
      .map((summary) => [dirname(path), summary]);
  });

test("the stored folders hold every question", () => {
  const keys = summaries.flatMap(([, summary]) => quantitiesOf(summary).map(({ key }) => key.split(".")[0]));
  expect(keys).toEqual(expect.arrayContaining(["rate", "search_time", "passage_times"]));
});

test.each(summaries)("each key of %s leads to its estimate in summary.json", (_, summary) => {
  for (const { key, estimate } of quantitiesOf(summary))
    expect(key.split(".").reduce((part, step) => part?.[step], summary) ?? null, key).toEqual(estimate);
});
