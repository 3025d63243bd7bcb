import { range, sum } from "d3-array";
import { pitchOf } from "../../src/results/plane.ts";
import type { Plane, Result, SamplePath } from "../../src/results/result.ts";
import { FORMAT, type Summary } from "../../src/results/summary.ts";
import type { ParameterValues, SweepSummary } from "../../src/results/sweep.ts";

export interface Units {
  length?: number;
  time?: number;
  energy?: number;
  /** Stretches the window along y. */
  stretch?: number;
}

export const SI: Units = { length: 1e-6, time: 1e-4, energy: 4.1e-21 };

const estimate = (value: number) => ({ value, error: Math.abs(value) / 70 });
const centres = (low: number, high: number, count: number) =>
  Float64Array.from(range(count), (i) => low + ((i + 0.5) * (high - low)) / count);

export function madeUpSummary(
  changes: Partial<Summary> = {},
  { length = 1, time = 1, energy = 1 }: Units = {},
): Summary {
  const place = (x: number, y: number, height: number) => ({
    x: x * length,
    y: y * length,
    energy: height * energy,
  });
  const stage = (to: number | null, i: number) => ({
    to,
    trials: 1000,
    probability: estimate(0.01),
    cumulative: estimate(0.01 ** (i + 1)),
    acceptance: 0.3,
    r_hat: 1.002,
  });
  return {
    format: FORMAT,
    method: "tis",
    method_reason: "The first round saw no crossing.",
    converged: true,
    partial: false,
    paths: 24000,
    effective_paths: 10400,
    steps: 3.1e7,
    setup_steps: 4e6,
    dt: 0.01 * time,
    continuum: true,
    second_opinion: {
      agrees: true,
      rate: estimate(0.11 / time),
      mean_path_time: estimate(2.02 * time),
      tail_shape: 0.21,
      step_error: { rate: 0.002, mean_path_time: 0 },
      start_error: null,
    },
    seed: 2 ** 53 - 1,
    Pe: 5,
    rate: estimate(1.234e-13 / time),
    flux: estimate(0.617e-13 / time),
    reverse_rate: null,
    path_time: {
      mean: estimate(2 * time),
      std: 1.15 * time,
      quantiles: { "0.1": 0.73 * time, "0.5": 1.78 * time, "0.9": 3.55 * time },
    },
    dimension: 2,
    target_pieces: [],
    path_types: { I: estimate(0.77), II: estimate(0.21), III: estimate(0.02) },
    density: {
      mean_x: estimate(0.01 * length),
      mean_y: estimate(-0.002 * length),
      mean_x2: estimate(0.5 * length ** 2),
      mean_y2: estimate(0.2 * length ** 2),
    },
    channels: [
      { minima: ["R", "M1", "T"], share: estimate(0.63), mean_path_time: estimate(2.4 * time) },
      { minima: ["R", "T"], share: estimate(0.37), mean_path_time: estimate(1.3 * time) },
    ],
    minima: [
      { name: "R", ...place(-1, 0, 0) },
      { name: "T", ...place(1, 0, 0) },
      { name: "M1", ...place(0, 0.7, 3) },
    ],
    saddles: [{ between: ["R", "T"], ...place(0, 0, 6) }],
    chains: {
      backward: "odd",
      chains: 16,
      moves: 24000,
      acceptance: 0.25,
      r_hat: 1.004,
      rejections: { wrong_basin: 18000 },
    },
    interfaces: { order_parameter: "committor", stages: [1e-6, 1e-4, 1e-2, null].map(stage) },
    warnings: [],
    ...changes,
  };
}

/** A result with every part filled from simple formulas, in any units. It is no simulation. */
export function madeUpResult(units: Units = {}, changes: Partial<Summary> = {}): Result {
  const { length = 1, time = 1, energy = 1, stretch = 1 } = units;
  const height = length * stretch;
  const window = (nx: number, ny: number, [x0, x1, y0, y1] = [-1.8, 1.8, -1.3, 1.3]): Plane => ({
    x: centres(x0 * length, x1 * length, nx),
    y: centres(y0 * height, y1 * height, ny),
  });
  const field = (plane: Plane, f: (x: number, y: number) => number) =>
    Float64Array.from([...plane.y].flatMap((y) => [...plane.x].map((x) => f(x / length, y / height))));
  const normalised = (values: Float64Array, cell: number) => {
    const total = sum(values) * cell;
    return values.map((value) => value / total);
  };
  const U = (x: number, y: number) => 6 * (x * x - 1) ** 2 + 10 * y * y;
  const inside = (x: number, y: number) => Math.max(0, Math.min(1, 0.5 + 2 * (2 - U(x, y))));
  const [fine, coarse, basin] = [window(120, 90), window(48, 36), window(24, 30, [-1.35, -0.55, -0.5, 0.5])];
  const angle = centres(-Math.PI, Math.PI, 36);
  const peakedAt = (mode: number) =>
    normalised(
      angle.map((a) => Math.exp(2 * Math.cos(a - mode))),
      pitchOf(angle),
    );
  const edges = Float64Array.from(range(61), (i) => 0.15 * i * time);
  const times = centres(0, 9 * time, 60);
  const density = normalised(
    times.map((t) => t * t * Math.exp((-1.5 * t) / time)),
    0.15 * time,
  );
  const rho = (weight: (x: number, y: number) => number) =>
    field(basin, (x, y) => (U(x, y) < 2 ? (weight(x + 1, y) * Math.exp(-U(x, y))) / (length * height) : 0));
  const path = (
    kind: SamplePath["kind"],
    frames: number,
    bow: number,
    channel: number | null = null,
  ): SamplePath => {
    const s = Float64Array.from(range(frames), (k) => k / (frames - 1));
    return {
      kind,
      channel,
      time: s.map((_, k) => 0.01 * k * time),
      x: s.map((u) => (1.4 * u - 0.7) * length),
      y: s.map((u) => bow * Math.sin(Math.PI * u) * height),
      heading: s.map((u) => bow * Math.cos(Math.PI * u)),
    };
  };
  const steps = Float64Array.from(range(1, 21), (i) => 1.5e6 * i);
  const running = (value: number) =>
    steps.map((_, i) => value * (1 + (0.04 * Math.cos(i)) / Math.sqrt(i + 1)));
  const shrinking = (value: number) => steps.map((_, i) => (0.06 * value) / Math.sqrt(i + 1));
  const heading = Float64Array.from(range(4), (i) => (i * Math.PI) / 2);
  const stream = (x: number, y: number) => Math.exp(-3 * y * y - x ** 6);
  const marginal = (along: Float64Array, unit: number) =>
    normalised(
      along.map((v) => Math.exp(-2 * (v / unit) ** 2)),
      pitchOf(along),
    );

  return {
    summary: madeUpSummary(changes, units),
    landscape: {
      ...fine,
      kT: energy,
      energy: field(fine, (x, y) => (x > 1.7 && y > 1.2 ? Infinity : U(x, y) * energy)),
      reactant: field(fine, (x, y) => (x < 0 ? inside(x, y) : 0)),
      target: field(fine, (x, y) => (x > 0 ? inside(x, y) : 0)),
    },
    maps: {
      ...coarse,
      density: normalised(field(coarse, stream), pitchOf(coarse.x) * pitchOf(coarse.y)),
      currentX: field(coarse, (x, y) => stream(x, y) / height),
      currentY: field(coarse, (x, y) => (-x * y * stream(x, y)) / length),
      marginalX: marginal(coarse.x, length),
      marginalY: marginal(coarse.y, height),
    },
    pathTimes: {
      time: times,
      weight: normalised(density, 1),
      edges,
      density,
      error: density.map((value) => 0.012 * Math.sqrt(value / time)),
    },
    headings: {
      meanX: coarse.x.map((x, i) => (i === 0 ? Number.NaN : Math.sin(x / length))),
      spreadX: coarse.x.map(() => 0.8),
      meanY: coarse.y.map((y) => (2 * y) / height),
      spreadY: coarse.y.map(() => 0.6),
      angle,
      stripWidth: 0.08 * length,
      probes: [
        { x: -length, y: null, density: peakedAt(1) },
        { x: 0, y: null, density: peakedAt(0) },
        { x: null, y: 0.72 * height, density: peakedAt(1.5) },
        { x: 0, y: 0.72 * height, density: peakedAt(0.7) },
        { x: length, y: height, density: angle.map(() => 0) },
      ],
    },
    rho: {
      ...basin,
      density: rho(() => 4),
      quadrants: [...heading].map((a) => rho((x, y) => 1 + 2 * (x * Math.cos(a) + y * Math.sin(a)))),
    },
    exits: { centre: [-length, 0], angle, density: peakedAt(0) },
    entries: { centre: [length, 0], angle, density: peakedAt(Math.PI) },
    committor: {
      ...coarse,
      heading,
      q: [...heading].map((a) =>
        field(coarse, (x, y) =>
          U(x, y) > 22 ? Number.NaN : 1 / (1 + Math.exp(-18 * x - 6 * Math.cos(a - y))),
        ),
      ),
    },
    paths: [
      path("fast", 50, 0.1),
      path("slow", 400, 0.9),
      path("channel", 200, 0.7, 0),
      path("channel", 90, 0, 1),
    ],
    convergence: {
      steps,
      pathTime: running(2 * time),
      pathTimeError: shrinking(2 * time),
      rate: running(1.234e-13 / time),
      rateError: shrinking(1.234e-13 / time),
    },
  };
}

/** A passive run with every optional part absent. */
export function bareResult(): Result {
  const result = madeUpResult(
    {},
    {
      method: "tps",
      Pe: null,
      rate: null,
      flux: null,
      interfaces: null,
      chains: null,
      channels: [],
      second_opinion: null,
    },
  );
  const none = new Float64Array();
  return {
    ...result,
    headings: null,
    committor: null,
    rho: { ...result.rho, quadrants: [] },
    paths: result.paths.slice(0, 2).map((path) => ({ ...path, heading: null })),
    convergence: { ...result.convergence, rate: none, rateError: none },
  };
}

/** The result with every array, and every error in its summary, put through `change`. */
export function spoiled(result: Result, change: (values: Float64Array, key: string) => Float64Array): Result {
  const visit = (value: unknown, key: string): unknown => {
    if (value instanceof Float64Array) return change(value, key);
    if (Array.isArray(value)) return value.map((item) => visit(item, key));
    if (typeof value !== "object" || value === null) return key === "error" ? Number.NaN : value;
    return Object.fromEntries(Object.entries(value).map(([name, part]) => [name, visit(part, name)]));
  };
  return visit(result, "") as Result;
}

/** Every combination of the values. `fails` picks the points that have an error in place of a summary. */
export function madeUpSweep(
  values: Record<string, (number | string)[]>,
  fails = (_index: number) => false,
): SweepSummary {
  const combinations = Object.entries(values).reduce<ParameterValues[]>(
    (partial, [name, list]) => partial.flatMap((point) => list.map((value) => ({ ...point, [name]: value }))),
    [{}],
  );
  const points = combinations.map((parameters, index) => {
    if (fails(index)) return { parameters, error: `dt = 0.0${index + 1} is unstable` };
    const total = sum(Object.values(parameters), (value) => Math.log1p(Number(value)));
    const summary = madeUpSummary({}, { time: 1 + total });
    return { parameters, ...summary, rate: estimate(1e-9 * Math.exp(3 * total)) };
  });
  return { format: FORMAT, points };
}
