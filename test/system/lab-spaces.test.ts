import { expect, test } from "vitest";
import { edit } from "../../src/lab/editing/edit.ts";
import { EXAMPLES } from "../../src/study/examples/examples.ts";
import { download, field, reach, useLab } from "./lab-page.ts";

const lab = useLab();
const open = (name: string) => lab.open(edit(EXAMPLES.get(name)?.text ?? "", { "sampling.precision": 0.05 }));

test("a line is drawn as curves, and stays a line when it is edited", async () => {
  const page = await open("resonance");
  await reach(page, "finished");
  await expect.poll(() => page.textContent("#axes")).toContain("Density m");
  expect(await page.textContent("#further-title")).toBe("Crossings by phase");
  expect(await page.isVisible("#current-switch")).toBe(false);

  await page.evaluate(() => {
    const note = () =>
      document.getElementById("plot").classList.contains("line") || document.body.classList.add("plane");
    new MutationObserver(note).observe(document.getElementById("axes"), { childList: true });
  });
  await field(page, "particle.D").fill("0.125");
  await expect.poll(() => page.textContent("#facts"), { timeout: 60_000 }).toContain("Barrier 2 kT");
  await reach(page, "finished");
  expect(await page.locator("body.plane").count()).toBe(0);
});

test("equations are edited as formulas, without a particle", async () => {
  const page = await open("toggle-switch");
  await field(page, "equations.u.diffusion").fill("0.1");
  await reach(page, "finished");
  expect(await page.isVisible("#particle")).toBe(false);
  expect(String(await download(page, "study"))).toContain(
    'u = { drift = "alpha/(1 + v^2) - u", diffusion = "0.1" }',
  );
  await page.click("label:has(#by-landscape)");
  await expect.poll(() => page.locator("#flow path").count()).toBe(2);
  expect(await page.textContent("#caption")).not.toMatch(/kT|contours/);
});

test("a search shows its mean time in place of a committor, and can be made periodic", async () => {
  const page = await open("resetting");
  await reach(page, "finished");
  await page.click("label:has(#by-committor)");
  await expect.poll(() => page.textContent("#axes")).toContain("Mean search time");
  expect(await page.textContent("#field-name")).toBe("Mean time");
  await field(page, "landscape.periodic").pressSequentially("x=[-2,2]");
  await expect.poll(() => page.textContent("#caption"), { timeout: 60_000 }).toContain("periodic in x");
  expect(await field(page, "landscape.periodic").inputValue()).toBe("x=[-2,2]");
});

test("several particles are set up by their controls", async () => {
  const page = await open("resetting");
  await field(page, "particle.number").fill("2");
  await field(page, "particle.pair").fill("r^2");
  await page.click("label:has(#tab-source)");
  const source = page.locator("#source textarea");
  await source.fill(
    (await source.inputValue()).replace("start = [0]", "start = [0, 0.1]").replace("L = 1", "L = 0.5"),
  );
  await reach(page, "finished");
  expect(await page.textContent("#further-title")).toBe("Together or one by one");
  expect(String(await download(page, "study"))).toContain('pair = "r^2"');
});

test.each(["rtp-line", "resetting"])("the grid alone answers %s, without paths", async (name) => {
  const page = await lab.open(edit(EXAMPLES.get(name)?.text ?? "", { "sampling.method": "grid" }));
  await reach(page, "finished");
  expect(await page.textContent("#phase")).toBe("Converged");
  expect(await page.textContent("#numbers .live")).toContain("±");
  expect(await page.textContent("#count")).toContain("without paths");
  await expect.poll(() => page.textContent("#axes")).toContain("Density m");
  await page.click("label:has(#by-committor)");
  await expect.poll(() => page.textContent("#axes")).toMatch(/Committor|Mean search time/);
  expect(String(await download(page, "study"))).toContain('method = "grid"');
});
