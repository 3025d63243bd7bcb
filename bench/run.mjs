// The benchmark: npm run bench [-- PART...]. It prints the tables of docs/performance.md.
import { cpus } from "node:os";
import { command, cpp, numpy, product, round, table } from "./measure.mjs";
import { AGAINST_RELEASE } from "./release.mjs";
import { LINE, WELL } from "./studies.mjs";

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
const mean = (values) => values.reduce((a, b) => a + b) / values.length;
/** A cost rests on an error bar, which is itself uncertain: in one run by a quarter. */
const SEEDS = [1, 2, 3, 4];
const SPEEDS = { 0: 0, 5: 1.83, 10: 3.65 };
const percent = (precision) => `${round(100 * precision)}%`;
const duration = (seconds) => (seconds < 1e5 ? round(seconds) : seconds.toExponential(0).replace("+", ""));
const cpuOf = (run) => `${round(run.cpu)}${run.converged ? "" : ", not converged"}`;

/** Steps per effective path, in mean path lengths. */
const pathCost = (steps, { effective_paths, path_time, dt }) =>
  steps / effective_paths / (path_time.mean.value / dt);

/** `samplers` gives each one's settings, and how many of the cases it takes on. */
function costs(samplers) {
  const cases = [...Object.values(SPEEDS).map((v) => ({ v })), ...[20, 40].map((kx) => ({ kx, dt: 0.001 }))];
  const row = table(
    "Path lengths per independent path, with every step counted",
    ...["Sampler", "Pe 0", "Pe 5", "Pe 10", "kx = 20", "kx = 40"],
  );
  for (const [name, [set, count]] of Object.entries(samplers)) {
    const cells = cases.slice(0, count).map((point) => {
      const runs = SEEDS.map((seed) => product({ ...set, ...point, seed, committor: false }));
      const state = runs.every((run) => run.converged) ? "" : ", not converged";
      return `${round(mean(runs.map((run) => pathCost(run.steps, run))))}${state}`;
    });
    row(name, ...cases.map((_, i) => cells[i] ?? ""));
  }
}

const PARTS = {
  steps() {
    const row = table(
      "Million steps per CPU second, at Pe = 5",
      "Program",
      "Median",
      "Ratio to ours, by turn",
    );
    const ours = (set) => {
      const { steps, cpu } = product(set, 1);
      return { steps, seconds: cpu };
    };
    const programs = {
      "activepaths, direct": () => ours({ method: "direct", paths: 1e6 }),
      "activepaths, tps with odd": () => ours({ method: "tps", backward: "odd", paths: 1e7 }),
      "C++ in vectors, direct": () => cpp("direct", 6, SPEEDS[5], 0.01, 2),
      "plain C++, direct": () => cpp("baseline", "direct", SPEEDS[5], 2),
      "plain C++, tps": () => cpp("baseline", "tps", SPEEDS[5], 3),
      "NumPy, direct": () => numpy(SPEEDS[5], 2) ?? { steps: Number.NaN, seconds: 1 },
    };
    // In turns, since a machine's speed drifts.
    const turns = [1, 2, 3].map(() =>
      Object.values(programs)
        .map((run) => run())
        .map(({ steps, seconds }) => steps / seconds / 1e6),
    );
    for (const [i, name] of Object.keys(programs).entries())
      row(
        name,
        round(median(turns.map((turn) => turn[i])), 3),
        turns.map((turn) => round(turn[i] / turn[0])).join(", "),
      );
  },

  rates() {
    const precisions = [0.01, 0.003];
    const programs = ["activepaths", "C++ in vectors", "C++ forward flux"];
    const row = table(
      `CPU seconds to a rate of ${precisions.map(percent).join(" and of ")}`,
      ...["kx", "Rate", "Method", "dt"],
      ...programs,
    );
    for (const kx of [6, 12, 19, 25, 40, 60, 88]) {
      const runs = precisions.map((precision) => product({ kx, precision }, 1, WELL));
      const [{ rate, method, dt }] = runs;
      // Their errors fall as one over the root of the time. Direct simulation needs 1 / precision^2 crossings.
      const direct = cpp("direct", kx, SPEEDS[5], dt, 1);
      const flux = cpp("forward-flux", kx, SPEEDS[5], dt, 6);
      const costs = [
        direct.seconds / (direct.steps * dt * rate.value),
        flux.seconds * (flux.error / flux.rate) ** 2,
      ];
      row(
        ...[kx, rate.value.toExponential(2), method, dt, runs.map(cpuOf).join("; ")],
        ...costs.map((cost) => precisions.map((precision) => duration(cost / precision ** 2)).join("; ")),
      );
    }
  },

  ...AGAINST_RELEASE,

  guided: () => costs({ guided: [{ method: "guided", paths: 100_000 }, 5] }),

  shooting: () =>
    costs({
      direct: [{ method: "direct", paths: 20_000 }, 3],
      "tps, reversed": [{ method: "tps", backward: "reversed" }, 4],
      "tps, odd": [{ method: "tps", backward: "odd" }, 3],
    }),

  threads() {
    const turns = [1, 2, 3].map(() =>
      [1, 2].map((threads) => product({ method: "direct", paths: 1e6 }, threads).seconds),
    );
    table(
      "A long run on two threads, against one",
      "Ratio, by turn",
    )(turns.map(([one, two]) => round(one / two, 3)).join(", "));
  },

  sweep() {
    const row = table("A sweep of 1,000 short points", "CPU seconds per point", "The main thread's share");
    const seeds = Array.from({ length: 1000 }, (_, i) => i + 1);
    const { main, cpu } = product({ "sweep.seed": seeds }, 2, LINE);
    row(round(cpu / seeds.length), percent(main / cpu));
  },

  start() {
    const row = table("Start-up, median of five", "Command", "Seconds");
    for (const args of [["--help"], ["check", "double-well"], ["check", "high-barrier"]]) {
      row(args.join(" "), round(median([1, 2, 3, 4, 5].map(() => command(...args).seconds))));
    }
  },
};

const asked = process.argv.slice(2);
const unknown = asked.find((name) => !Object.hasOwn(PARTS, name));
if (unknown) {
  console.error(`There is no part "${unknown}". The parts are ${Object.keys(PARTS).join(", ")}.`);
  process.exit(2);
}
console.log(`${cpus()[0].model}, ${cpus().length} cores, Node ${process.versions.node}`);
for (const name of asked.length ? asked : Object.keys(PARTS)) await PARTS[name]();
