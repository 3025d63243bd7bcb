import { readdirSync, readFileSync } from "node:fs";
import { range } from "d3-array";
import { decode } from "fast-png";
import { describe, expect, it } from "vitest";
import { plainText } from "../../src/report/label.ts";
import type { Report } from "../../src/report/page/page.ts";
import { densityPanels } from "../../src/report/panels/density.ts";
import { sameLandscape } from "../../src/report/panels/landscape.ts";
import { colorScaleOf } from "../../src/report/plot/panel.ts";
import { runReport } from "../../src/report/run-report.ts";
import { pathTimeOverlay } from "../../src/report/sweep-figures.ts";
import { comparisonReport, pointsToDraw, sweepReport } from "../../src/report/sweep-report.ts";
import type { Result } from "../../src/results/result.ts";
import type { SweepSummary } from "../../src/results/sweep.ts";
import { decodeResult, encodeResult } from "../../src/storage/hdf5/results.ts";
import { svgToPng } from "../../src/storage/png.ts";
import { saveReport } from "../../src/storage/reports.ts";
import { workspace } from "../cli/harness.ts";
import { bareResult, madeUpResult, madeUpSweep, SI, spoiled } from "./made-up.ts";
import { sampled } from "./sampled.ts";
import { expectSound } from "./sound.ts";

const result = madeUpResult();
const ofRun = (one: Result) => runReport({ title: "Well", studyText: "v = 1.83", result: one });
const ofSweep = (sweep: SweepSummary) =>
  sweepReport({
    title: "Sweep",
    studyText: "",
    sweep,
    results: new Map(pointsToDraw(sweep).map((i) => [i, result])),
  });
const names = (report: Report) => report.figures.map((figure) => figure.name);

describe("the report of a run", () => {
  it("has every figure, the estimates and the study", async () => {
    const report = ofRun(result);
    expect(names(report).join(" ")).toBe(
      "path-times density paths channels path-types profiles headings rho rho-quadrants committor crossing convergence",
    );
    for (const text of [
      "(1.234 ± 0.018) × 10<sup>−13</sup>",
      "2.000 ± 0.029",
      "R → M1 → T",
      "wrong basin",
      "v = 1.83",
    ]) {
      expect(report.html).toContain(text);
    }
    expect(report.html).not.toContain('class="notice');
    await expectSound(report);
  });

  it.each([
    ["guided", "1500", "committor"],
    ["ffs", "1500", "crossing"],
    ["tps", "5000", "headings"],
    ["direct", "3", "paths"],
  ])(
    "draws a real run by %s of %s paths, and the same again from its file",
    async (method, paths, expected) => {
      const real = await sampled("double-well", { method, paths });
      const report = ofRun(real);
      expect(names(report)).toContain(expected);
      await expectSound(report);
      const stored = await decodeResult(await encodeResult(real));
      expect(stored).toEqual(real);
      expect(ofRun(stored).html).toBe(report.html);
    },
  );

  it("leaves out what the run does not have", () => {
    const report = ofRun(bareResult());
    expect(names(report).join(" ")).toBe("path-times density paths path-types profiles rho convergence");
    expect(report.html).not.toMatch(/Rate|Flux|Markov|Interfaces/);
  });

  it.each([
    [{ converged: false }, "Not converged"],
    [{ converged: false, partial: true }, "Partial results"],
    [{ warnings: ["Lower dt."] }, "Lower dt."],
  ])("flags %j above the numbers", (changes, flag) => {
    expect(ofRun(madeUpResult({}, changes)).html.split('<dl class="numbers">')[0]).toContain(flag);
  });

  it("draws the same streamlines and contours in SI units", () => {
    const strokes = (one: Result) => ofRun(one).figures[1].svg.match(/M[\d.]+,[\d.]+ /g)?.length ?? 0;
    expect(strokes(result)).toBeGreaterThan(40);
    expect(strokes(madeUpResult(SI)) / strokes(result)).toBeCloseTo(1, 1);
  });

  const AXES = ["x", "y", "edges", "angle"];
  it.each<[string, Parameters<typeof spoiled>[1]]>([
    ["zeros", (values, key) => (AXES.includes(key) ? values : values.map(() => 0))],
    ["NaN", (values, key) => (AXES.includes(key) ? values : values.map(() => Number.NaN))],
    [
      "infinities",
      (values, key) => (AXES.includes(key) ? values : values.map((v, i) => (i % 3 ? v : Infinity))),
    ],
    ["single values", (values, key) => values.slice(0, key === "edges" ? 2 : 1)],
    ["empty arrays", (values) => values.slice(0, 0)],
  ])("survives a result of %s", async (_, change) => {
    const report = ofRun(spoiled(result, change));
    expect(names(report)).toContain("path-times");
    await expectSound(report);
  });

  it("prefers sample paths that stay within the frame", () => {
    const [fast, slow] = ["fast", "slow"].map((kind) => ({ ...result.paths[0], kind }));
    const stray = { ...slow, y: slow.y.with(1, 100), time: slow.time.with(-1, 777) };
    const drawn = (...paths) => ofRun({ ...result, paths }).figures.find(({ name }) => name === "paths").svg;
    expect(drawn(fast, stray)).toContain(">777<");
    expect(drawn(fast, stray, slow)).not.toContain(">777<");
  });

  const { home, path } = workspace();
  it("becomes files, with text in the PNGs", async () => {
    const report = ofRun(bareResult());
    const [first] = report.figures;
    await saveReport(home, { ...report, figures: [first] });
    expect(readdirSync(home)).toEqual(["figures", "report.html"]);
    expect(readdirSync(path("figures"))).toEqual(["path-times.png", "path-times.svg"]);
    const ink = (png: Uint8Array) => decode(png).data.filter((value) => value < 100).length;
    const wordless = await svgToPng(first.svg.replace(/<text.*?<\/text>/g, ""));
    expect(ink(readFileSync(path("figures/path-times.png")))).toBeGreaterThan(ink(wordless) + 10_000);
  });
});

describe("the report of a sweep", () => {
  it("colours by Pe, and draws brute force as markers", () => {
    const { points } = madeUpSweep({ Pe: [0, 5, 10], method: ["direct", "tps"] });
    const { legend = [] } = pathTimeOverlay(points.map(({ parameters }) => ({ parameters, result })))
      .panels[0];
    expect(legend.map((entry) => `${plainText(entry.label)}: ${entry.key}`)).toEqual([
      "Pe = 0: line",
      "Pe = 5: line",
      "Pe = 10: line",
      "tps: band",
      "direct: marker",
    ]);
    expect(new Set(legend.slice(0, 3).map((entry) => entry.color)).size).toBe(3);
  });

  it.each<[Parameters<typeof madeUpSweep>[0], string]>([
    [{ v: [1] }, ""],
    [{ v: [0, 1, 2] }, "trends"],
    [{ method: ["tps", "ffs"] }, "trends"],
    [{ v: range(9), kx: [6, 8] }, "trends heat-maps"],
    [{ v: range(1000) }, "trends"],
    [{ v: range(10), kx: range(10), Dr: range(10) }, "heat-maps trends"],
    [{ v: range(20), kx: range(25), method: ["tps", "ffs"] }, "heat-maps trends"],
  ])("stays small and suits its parameters (%#)", async (values, expected) => {
    const sweep = madeUpSweep(values, (index) => index % 7 === 4);
    const report = ofSweep(sweep);
    expect(pointsToDraw(sweep).length).toBeLessThanOrEqual(12);
    expect(names(report).slice(2, -1).join(" ")).toBe(expected);
    expect(report.html.length).toBeLessThan(600_000);
    await expectSound(report);
  });

  it("gives density maps one window and one colour bar", () => {
    const scales = (results: Result[]) => {
      const { panels, relative } = densityPanels(results.map((one) => ({ result: one })));
      return {
        windows: new Set(panels.map((panel) => String(panel.y.domain))).size,
        bars: new Set(panels.map(colorScaleOf)).size,
        relative,
      };
    };
    expect(scales([result, madeUpResult({ stretch: 1.5 })])).toEqual({
      windows: 1,
      bars: 1,
      relative: false,
    });
    expect(scales([result, madeUpResult(SI)])).toEqual({ windows: 2, bars: 1, relative: true });
  });

  it("borrows contours only from the same landscape", () => {
    expect(sameLandscape(result.landscape, madeUpResult().landscape)).toBe(true);
    expect(sameLandscape(result.landscape, madeUpResult({ stretch: 1.5 }).landscape)).toBe(false);
  });

  it("names failures once per cause, even if every point failed", () => {
    const report = ofSweep(madeUpSweep({ v: range(100) }, () => true));
    expect(report.figures).toEqual([]);
    expect(report.html).toContain("Failed: 100 of 100 runs");
    expect(report.html.match(/is unstable/g)).toHaveLength(1);
  });

  it("tells long seeds apart", () => {
    const { html } = ofSweep(madeUpSweep({ seed: [20260101, 20260102] }));
    expect(html).toMatch(/<td>20260101<.*<td>20260102</s);
  });

  it("keeps compared runs apart when they share a label", () => {
    const report = comparisonReport({
      title: "",
      runs: [result, bareResult()].map((one) => ({ label: "out", result: one })),
    });
    expect(report.figures[0].svg).toMatch(/1: out.*2: out/);
  });
});

it("keeps users' text as text, in pages and figures", async () => {
  const text = `<u a="'">&\u0000\ud800`;
  const interfaces = { order_parameter: text, stages: result.summary.interfaces?.stages ?? [] };
  const run = madeUpResult({}, { warnings: [text], method_reason: text, interfaces });
  const sweep = madeUpSweep({ [text]: [1, 2], potential: [text, "x"] });
  sweep.points.push({ parameters: { [text]: 3, potential: text }, error: text });
  for (const report of [
    runReport({ title: text, studyText: text, result: run }),
    ofSweep(sweep),
    comparisonReport({
      title: text,
      runs: [text, "b"].map((label) => ({ label, result: run, studyText: text })),
    }),
  ]) {
    expect(report.html).not.toContain("<u");
    expect(report.html).toContain("&lt;u a=&quot;&#39;&quot;&gt;&amp;");
    await expectSound(report);
  }
});
