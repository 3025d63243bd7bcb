import { range } from "d3-array";
import { decode } from "fast-png";
import { describe, expect, it } from "vitest";
import { math, plainText } from "../../src/report/label.ts";
import { parameterAxis } from "../../src/report/panels/trends.ts";
import { type Axis, domainOf, makeScale } from "../../src/report/plot/axis.ts";
import { levelLines } from "../../src/report/plot/contours.ts";
import { figure } from "../../src/report/plot/figure.ts";
import { raster } from "../../src/report/plot/heat-map.ts";
import type { Frame, Mark } from "../../src/report/plot/marks.ts";
import { streamlines } from "../../src/report/plot/streamlines.ts";
import type { Point } from "../../src/report/plot/svg.ts";
import { evenStreamlines, wholeStreamlines } from "../../src/report/plot/trace.ts";

const axis = Float64Array.from(range(41), (i) => i / 20 - 1);
const plane = { x: axis, y: axis };
const field = (f: (x: number, y: number) => number) =>
  [...axis].flatMap((y) => [...axis].map((x) => f(x, y)));
const frame: Frame = { width: 200, height: 200, x: (x) => 100 + 100 * x, y: (y) => 100 - 100 * y };

describe("axes", () => {
  const labels = (domain: [number, number], options: Partial<Axis> = {}) => {
    const scale = makeScale({ label: "x", ...options }, domain, 290, "x");
    return [scale.label, ...scale.ticks.map((tick) => tick.label)].map(plainText);
  };

  it("moves the power of ten of SI values into the label", () => {
    expect(labels([-2.1e-6, 2.1e-6])).toEqual(["x (10−6)", "−2", "−1", "0", "1", "2"]);
  });

  it("thins the decades of a wide log axis, and subdivides a narrow one", () => {
    expect(labels([1e-13, 1], { log: true })).toEqual([
      "x",
      "10⁻¹²",
      "10⁻¹⁰",
      "10⁻⁸",
      "10⁻⁶",
      "10⁻⁴",
      "10⁻²",
      "1",
    ]);
    expect(labels([0.4, 6], { log: true })).toEqual(["x", "0.5", "1", "2", "5"]);
  });

  it("tells ticks apart in a narrow window far from zero", () => {
    const [, ...ticks] = labels([1000.001, 1000.002]);
    expect(ticks.length).toBeGreaterThan(1);
    expect(new Set(ticks).size).toBe(ticks.length);
  });

  it.each([[[]], [[0]], [[3e-9, 3e-9]], [[Number.NaN, Infinity]]])("has a usable domain for %j", (values) => {
    for (const log of [false, true]) {
      const [low, high] = domainOf({ label: "", log }, values);
      expect(high - low).toBeGreaterThan(0);
      expect(high).toBeLessThan(Infinity);
    }
  });

  it("is logarithmic for a logarithmic range of a parameter only", () => {
    expect(parameterAxis("Dr", [0.25, 0.5, 1, 2, 4]).log).toBe(true);
    expect(parameterAxis("kx", range(1, 100)).log).toBe(false);
    expect(parameterAxis("v", [0, 1, 10, 100]).log).toBe(false);
  });
});

describe("maps", () => {
  it.each([
    [4, 3],
    [1, 3],
    [50, 1],
    [1e-6, 4e-5],
  ])("have equal scales in a window of %d by %d", (width, height) => {
    let stretch = 0;
    const probe: Mark = {
      draw({ x, y }) {
        stretch = (x(width) - x(0)) / width / ((y(0) - y(height)) / height);
        return "";
      },
    };
    const x: Axis = { label: "x", domain: [0, width] };
    const y: Axis = { label: "y", domain: [0, height] };
    figure({ name: "map", title: "", caption: "", panels: [{ map: true, x, y, marks: [probe] }] });
    expect(stretch).toBeCloseTo(1, 9);
  });

  it("put high y at the top of an image, and leave NaN clear", () => {
    const values = field((x, y) => (x > 0.9 ? Number.NaN : y));
    const svg = raster(plane, values, {
      label: "",
      domain: [-1, 1],
      ramp: (t) => (t > 0.5 ? "red" : "blue"),
    }).draw(frame);
    const { data } = decode(Buffer.from(/base64,([^"]+)/.exec(svg)?.[1] ?? "", "base64"));
    const pixel = (i: number, j: number) => [...data.slice(4 * (41 * j + i), 4 * (41 * j + i + 1))];
    expect([pixel(0, 0), pixel(0, 40), pixel(40, 0)[3]]).toEqual([[255, 0, 0, 255], [0, 0, 255, 255], 0]);
  });

  it("draw a contour where the level is, and not along edges or gaps", () => {
    const lines = levelLines(
      plane,
      field((x, y) => (y > 0.6 ? Number.NaN : x + 0.2 * y)),
      0.33,
    );
    expect(lines.flat().length).toBeGreaterThan(25);
    for (const [x, y] of lines.flat()) expect(x + 0.2 * y).toBeCloseTo(0.33, 9);
  });
});

describe("streamlines", () => {
  it("follow a vortex in evenly spaced circles", () => {
    const vortex = ([x, y]: Point): Point | null => {
      const r = Math.hypot(x, y);
      return r > 15 && r < 100 ? [-y / r, x / r] : null;
    };
    const radii = evenStreamlines(vortex, [[50.5, 0]], 10).map((line) => line.map((p) => Math.hypot(...p)));
    for (const line of radii) expect(Math.max(...line) - Math.min(...line)).toBeLessThan(0.1);
    expect(radii.map((line) => Math.floor(line[0])).sort((a, b) => a - b)).toEqual(range(20, 100, 10));
  });

  it("run whole from source to sink through a bottleneck, and are given up where the flow dies out or is faint", () => {
    // Along them, y / width(x) is constant.
    const width = (x: number) => 0.1 + (x / 100) ** 2;
    const funnel = ([x, y]: Point): Point | null => {
      const slope = (y * 2 * x) / 100 ** 2 / width(x);
      return Math.abs(y) < 50 * width(x) ? [1 / Math.hypot(1, slope), slope / Math.hypot(1, slope)] : null;
    };
    const seeds = range(-40, 41, 5).map((y): Point => [-90, y]);
    const linesOf = (flow: typeof funnel, isStrong = (_: Point) => true) =>
      wholeStreamlines(
        flow,
        seeds,
        10,
        ([x]) => (x < -100 ? "source" : x > 100 ? "sink" : undefined),
        (point) => point,
        isStrong,
      );
    const lines = linesOf(funnel) ?? [];
    expect(lines.length).toBeGreaterThan(4);
    for (const line of lines)
      expect([line[0][0] < -100, line[line.length - 1][0] > 100]).toEqual([true, true]);
    expect(linesOf((point) => (point[0] < 50 ? funnel(point) : null))).toBeNull();
    // A third of each line would follow noise.
    expect(linesOf(funnel, ([x]) => x < 30)).toBeNull();
  });

  it("point their arrows along the current, with y up", () => {
    const svg = streamlines(
      plane,
      field(() => 1e-9),
      field(() => 1e-9),
      { color: "#000", periods: [] },
    ).draw(frame);
    const heads = [...svg.matchAll(/M(\S+),(\S+) \S+ (\S+),(\S+) \S+?Z/g)].map((match) =>
      match.slice(1).map(Number),
    );
    expect(heads.length).toBeGreaterThan(5);
    for (const [tipX, tipY, tailX, tailY] of heads) {
      expect(Math.atan2(tailY - tipY, tipX - tailX)).toBeCloseTo(Math.PI / 4, 1);
    }
  });
});

it("letters and titles the panels of a figure, but not a single one", () => {
  const panel = (title: string) => ({ x: { label: "" }, y: { label: "" }, marks: [], title });
  const words = (...titles: string[]) =>
    figure({ name: "", title: "", caption: "", panels: titles.map(panel) }).svg.match(
      /(?<=>)[(a-zA-Z)]+(?=<)/g,
    );
  expect(words("Fast", "Slow")).toEqual(["(a)", "Fast", "(b)", "Slow"]);
  expect(words("Fast")).toEqual(["Fast"]);
});

it("reads markup in a label's template, and none in what is put into it", () => {
  expect(math`*t*_{TP} ${"a*b*_{c}"}`).toMatchObject([
    { text: "t", italic: true },
    { text: "TP", shift: "sub" },
    { text: " " },
    { text: "a*b*_{c}" },
  ]);
});
