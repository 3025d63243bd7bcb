import { describe, expect, test } from "vitest";
import { Accumulator } from "../../src/analysis/accumulator.ts";
import { ANGLE_BINS } from "../../src/analysis/binning.ts";
import { Random } from "../../src/kernel/random.ts";
import { firstPlan } from "../../src/questions/registry.ts";
import { Problem } from "../../src/simulation/problem.ts";
import { studyOf } from "../support/sample.ts";

// The scans against the definitions, written out plainly in double precision.

const slanted = (particle) => ({
  landscape: {
    potential: "3*((x - 5 + y/4)^2 - 1)^2 + 8*y^2 + 2*x*y - 10*y",
    x: [3.5, 6.25],
    y: [-0.5, 0.75],
  },
  particle: { v: 2, D: 0.1, mu: 0.1, ...particle },
  sampling: { method: "direct", paths: 100 },
  analysis: { strips_x: [4.5, 4.55, 7], strips_y: [0.1], points: [[5, 0.1]], strip_width: 0.3 },
});

/** A random walk that goes from one basin to the other, once or twice. Its frames are wider than the state, as a chain's are. */
function madeUpPath(random, steps, width) {
  const frames = new Float32Array((steps + 1) * width + 5).fill(Number.NaN);
  const wobble = [0, 0, 0, 0];
  for (let k = 0; k <= steps; k++) {
    for (const d of wobble.keys())
      wobble[d] += (random.uniform() - 0.5) * (d < 2 ? 2.5 / Math.sqrt(steps) : 0.2);
    const state = [
      wobble[0] - Math.cos((Math.PI * k * (steps % 3 ? 1 : 3)) / steps),
      wobble[1] / 2,
      wobble[2] - Math.round(wobble[2]),
      wobble[3],
    ];
    frames.set(state, k * width);
  }
  return { frames, width, steps };
}

function plainly({ system, survey }, layout, paths) {
  const { window, probes, stripWidth, typicalSteps } = layout;
  const { origin, scale } = system;
  const [ex, ey] = survey.basins[1].centre.map((value, d) => (value - origin[d]) / scale[d]);
  const sums = { I: 0, II: 0, III: 0, outside: 0, x: 0, y: 0, x2: 0, y2: 0 };
  const [density, currentX, currentY] = [0, 1, 2].map(() => new Float64Array(window.nx * window.ny));
  const headingByX = new Float64Array(window.nx * ANGLE_BINS);
  const headingByY = new Float64Array(window.ny * ANGLE_BINS);
  const byProbe = new Float64Array(probes.length * ANGLE_BINS);
  const place = (value, d, [from, to], cells) =>
    ((origin[d] + scale[d] * value - from) / (to - from)) * cells;
  const cellOf = (x, y) => {
    const [i, j] = [place(x, 0, window.x, window.nx), place(y, 1, window.y, window.ny)].map(Math.floor);
    return i >= 0 && i < window.nx && j >= 0 && j < window.ny ? { i, j, cell: j * window.nx + i } : null;
  };
  for (const { frames, width, steps, weight } of paths) {
    let [before, after, passed, returned] = [0, 0, false, false];
    for (let k = 0; k <= steps; k++) {
      const [x, y, a, b, nextX, nextY] = [0, 1, 2, 3, width, width + 1].map((i) => frames[k * width + i]);
      const [ahead, aside] = [x * ex + y * ey, y * ex - x * ey];
      passed ||= ahead > 0.5;
      returned ||= passed && ahead < -0.5;
      if (ahead > -1 && ahead < 0) before += aside;
      if (ahead >= 0 && ahead < 1) after += aside;
      const middle = k < steps && cellOf((x + nextX) / 2, (y + nextY) / 2);
      if (middle) currentX[middle.cell] += weight * (nextX - x);
      if (middle) currentY[middle.cell] += weight * (nextY - y);
      if (k === 0 || k === steps) continue;
      const at = cellOf(x, y);
      for (const [name, value] of Object.entries({ x, y, x2: x * x, y2: y * y, outside: at ? 0 : 1 }))
        sums[name] += (weight * value) / typicalSteps;
      if (!at) continue;
      density[at.cell] += weight;
      if (k % 4 !== 1) continue;
      const turns = system.heading.length === 1 ? a : Math.atan2(b, a) / (2 * Math.PI);
      const bin = Math.min(ANGLE_BINS - 1, Math.floor((turns + 0.5) * ANGLE_BINS));
      headingByX[at.i * ANGLE_BINS + bin] += weight;
      headingByY[at.j * ANGLE_BINS + bin] += weight;
      const near = (centre, value, d) =>
        centre === null || Math.abs(origin[d] + scale[d] * value - centre) < stripWidth / 2;
      for (const [i, probe] of probes.entries())
        if (near(probe.x, x, 0) && near(probe.y, y, 1)) byProbe[i * ANGLE_BINS + bin] += weight;
    }
    sums[returned ? "III" : before * after < 0 ? "II" : "I"] += weight;
  }
  return { sums, maps: { density, currentX, currentY, headingByX, headingByY, probes: byProbe } };
}

const mass = (values) => values.reduce((total, value) => total + Math.abs(value), 0);

describe.each([
  { model: "abp", Dr: 1 },
  { model: "aoup", tau: 1 },
])("the accumulator, for $model,", (particle) => {
  const study = studyOf(slanted(particle));
  const { survey, layout } = firstPlan(study);
  const problem = new Problem(study, survey);
  const accumulator = new Accumulator(problem.system, survey, layout);
  const random = new Random(1);
  // The shortest paths, every remainder of a vector, and paths that are scanned in several pieces.
  const lengths = [
    1,
    2,
    3,
    4,
    5,
    6,
    7,
    8,
    675,
    676,
    677,
    5000,
    ...Array.from({ length: 200 }, (_, i) => 20 + i),
  ];
  const paths = lengths.map((steps) => ({ ...madeUpPath(random, steps, 6), weight: 0.5 + random.uniform() }));
  const fromFirstFrame = { below: () => 0, uniform: () => 0.5 };
  const collect = () =>
    accumulator.collect(fromFirstFrame, () => {
      for (const path of paths) accumulator.add(path, path.weight);
      return {};
    });
  const [tally, expected] = [collect(), plainly(problem, layout, paths)];

  test.each(Object.keys(expected.sums))("sums %s", (name) => {
    expect(Math.abs(expected.sums[name])).toBeGreaterThan(0.1);
    expect(tally.sums[name] / expected.sums[name]).toBeCloseTo(1, 4);
  });

  // A frame on a cell's edge may fall either way, and a strip's edge is rounded out to 1/32 of a cell.
  test.each(Object.keys(expected.maps))("fills %s", (name) => {
    const misplaced = mass(expected.maps[name].map((value, i) => value - tally.maps[name][i]));
    expect(misplaced).toBeLessThan((name === "probes" ? 1e-2 : 1e-3) * mass(expected.maps[name]));
  });

  test("carries nothing from one unit to the next, even from one that failed", () => {
    const failing = () => {
      accumulator.add(paths[20], 1);
      throw new Error("refused");
    };
    expect(() => accumulator.collect(fromFirstFrame, failing)).toThrow("refused");
    expect(collect()).toEqual(tally);
  });
});
