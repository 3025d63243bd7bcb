import { cpSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { sets, workspace } from "../cli/harness.ts";

/** In this optimization a study without dt meant Euler chains. test/fixtures/without-dt.sh made it. */
const FIXTURES = fileURLToPath(new URL("../fixtures/without-dt/", import.meta.url));
const STUDY = `${FIXTURES}study.toml`;
const { cli, path, text } = workspace();

test("an older optimization goes on with Euler chains, and a new one takes the limit", async () => {
  const question = ["--vary", "kx=1.5..2.5", "--maximize", "rate", "--evaluations", "12", "--no-report"];
  const search = (out: string, ...flags: string[]) =>
    cli("optimize", STUDY, ...question, "--out", out, ...flags);
  cpSync(`${FIXTURES}search`, path("search"), { recursive: true });
  const { stderr } = await search("search");
  expect(stderr).toContain("is extended as one although the study leaves dt out");
  expect(stderr).toContain("Resuming from 12 saved");
  expect(text("search/optimum.toml")).toContain("continuum = false");
  expect((await search("search")).stderr).toContain("Resuming from 16 saved");
  expect((await search("search", ...sets("continuum=true"))).code).toBe(2);

  await search("new-search");
  expect(text("new-search/optimum.toml")).toContain("continuum = true");
  expect((await search("new-search")).stderr).toContain("Resuming from 16 saved");
});
