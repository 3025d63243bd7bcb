// The benchmark: npm run bench [-- PART...]. It prints the tables of docs/performance.md.
import { cpus } from "node:os";
import { command, cpp, numpy, product } from "./measure.mjs";

const round = (value, digits = 2) =>
  Number(value.toPrecision(digits)).toLocaleString("en", { maximumSignificantDigits: digits });
const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
const mean = (values) => values.reduce((a, b) => a + b) / values.length;
/** A cost rests on an error bar, which is itself uncertain: in one run by a quarter. */
const SEEDS = [1, 2, 3, 4];
const speed = ({ steps, seconds }) => steps / seconds / 1e6;
const SPEEDS = { 0: 0, 5: 1.83, 10: 3.65 };
const HIGH = (kx) => ({ kx, dt: 0.001 });

function table(title, ...head) {
  console.log(`\n${title}\n\n| ${head.join(" | ")} |\n|${head.map(() => "---|").join("")}`);
  return (...cells) => console.log(`| ${cells.join(" | ")} |`);
}

/** Steps per effective path, in mean path lengths. */
const pathCost = (steps, { effective_paths, path_time, dt }) =>
  steps / effective_paths / (path_time.mean.value / dt);
const sampling = (summary) => pathCost(summary.steps - summary.setup_steps, summary);

const PARTS = {
  steps() {
    const row = table(
      "Million steps per second on one core, at Pe = 5",
      "Method",
      "activepaths",
      "C++",
      "NumPy",
      "Ratio to C++",
    );
    for (const [method, set] of [
      ["direct", { paths: 2e6 }],
      ["tps", { backward: "odd", paths: 2.5e7 }],
    ]) {
      // In turns, since a machine's speed drifts.
      const rounds = [1, 2, 3].map(() => [cpp(method, 1.83, 6), product({ method, ...set }, 1)].map(speed));
      const [plain, ours] = [0, 1].map((i) => median(rounds.map((speeds) => speeds[i])));
      const vectorised = method === "direct" && numpy(1.83, 4);
      row(
        method,
        round(ours, 3),
        round(plain, 3),
        vectorised ? round(speed(vectorised), 3) : "",
        rounds.map(([a, b]) => round(b / a, 3)).join(", "),
      );
    }
  },

  threads() {
    const row = table("A long run on one thread and on two", "Method", "One (s)", "Two (s)", "Ratio");
    const rounds = Array.from({ length: 5 }, () =>
      [1, 2].map((threads) => product({ method: "direct", paths: 3e6 }, threads).seconds),
    );
    const medians = [0, 1].map((i) => round(median(rounds.map((seconds) => seconds[i])), 3));
    row("direct", ...medians, rounds.map(([one, two]) => round(one / two, 3)).join(", "));
  },

  start() {
    const row = table("Start-up, median of five", "Command", "Seconds");
    for (const args of [["--help"], ["check", "double-well"], ["check", "high-barrier"]]) {
      row(args.join(" "), round(median([1, 2, 3, 4, 5].map(() => command(...args).seconds))));
    }
  },

  cost() {
    // The weights at kx = 40 have a long tail, so that cost takes more paths to measure.
    const cases = [...Object.values(SPEEDS).map((v) => ({ v })), HIGH(20), { ...HIGH(40), paths: 400_000 }];
    const row = table(
      "Path lengths per independent path, set-up aside (and with it)",
      "Sampler",
      "Pe 0",
      "Pe 5",
      "Pe 10",
      "kx = 20",
      "kx = 40",
    );
    const samplers = {
      direct: [{ method: "direct", paths: 20_000 }, 3],
      "tps, odd": [{ method: "tps", backward: "odd" }, 3],
      "tps, reversed": [{ method: "tps", backward: "reversed" }, 4],
      guided: [{ method: "guided", paths: 60_000 }, 5],
    };
    for (const [name, [set, count]] of Object.entries(samplers)) {
      const cells = cases.slice(0, count).map((point) => {
        const runs = SEEDS.map((seed) => product({ ...set, ...point, seed, committor: false }));
        const whole = mean(runs.map((run) => pathCost(run.steps, run)));
        const state = runs.every((run) => run.converged) ? "" : ", not converged";
        return `${round(mean(runs.map(sampling)))} (${round(whole)})${state}`;
      });
      row(name, ...cases.map((_, i) => cells[i] ?? ""));
    }
  },

  models() {
    const row = table(
      "guided at high barriers, by model",
      "Example",
      "kx",
      "Rate",
      "Path lengths per independent path",
    );
    for (const [example, set] of Object.entries({
      passive: { kx: 15 },
      chiral: {},
      anisotropic: {},
      aligning: {},
      rtp: {},
      aoup: { kx: 25, v: 0.8 },
    })) {
      const runs = SEEDS.map((seed) =>
        product({ ...HIGH(30), dt: 0.002, ...set, method: "guided", paths: 20_000, seed }, 2, example),
      );
      const rate = mean(runs.map((run) => run.rate.value));
      row(example, set.kx ?? 30, rate.toExponential(1), round(mean(runs.map(sampling))));
    }
  },

  rates() {
    const row = table(
      "Seconds to a rate at a high barrier, on two cores",
      "Method",
      "kx",
      "Precision",
      "Rate",
      "Seconds",
    );
    for (const [method, kx, precision] of [
      ["guided", 40, 0.01],
      ["guided", 30, 0.03],
      ["ffs", 30, 0.03],
      ["tis", 30, 0.03],
    ]) {
      const run = product({ method, precision, ...HIGH(kx) });
      row(
        method,
        kx,
        `${100 * precision}%`,
        run.rate.value.toExponential(2),
        `${round(run.seconds)}${run.converged ? "" : ", not converged"}`,
      );
    }
  },

  time() {
    const row = table("Seconds to a 1% mean path time, on two cores", "Method", "Pe 0", "Pe 5", "Pe 10");
    // One chain on one core, for a fixed time. Its error falls as one over the root of the time.
    const paper = Object.values(SPEEDS).map((v) => {
      const { seconds, mean, error } = cpp("tps", v, [4, 40, 120][Math.round(v / 1.83)]);
      return seconds * (error / mean / 0.01) ** 2;
    });
    row("the paper's algorithm in C++", ...paper.map((seconds) => round(seconds)));
    const compare = (name, secondsAt) =>
      row(
        name,
        ...Object.values(SPEEDS)
          .map(secondsAt)
          .map((seconds, i) => `${round(seconds)} (${round(paper[i] / seconds)}x)`),
      );
    const methods = {
      auto: {},
      direct: {},
      guided: {},
      "tps, reversed": {},
      "tps, odd": { backward: "odd" },
      ffs: {},
      tis: {},
    };
    for (const [name, set] of Object.entries(methods)) {
      const method = name.split(",")[0];
      const seeds = method === "auto" ? [1, 2, 3, 4, 5] : [1];
      compare(name, (v) =>
        median(seeds.map((seed) => product({ method, v, seed, committor: false, ...set }).seconds)),
      );
    }
    const seeds = Array.from({ length: 40 }, (_, i) => i + 1);
    compare(
      "auto, per point of a sweep",
      (v) => product({ method: "auto", v, "sweep.seed": seeds }).seconds / seeds.length,
    );
  },
};

const asked = process.argv.slice(2);
const unknown = asked.find((name) => !Object.hasOwn(PARTS, name));
if (unknown) {
  console.error(`There is no part "${unknown}". The parts are ${Object.keys(PARTS).join(", ")}.`);
  process.exit(2);
}
console.log(`${cpus()[0].model}, ${cpus().length} cores, Node ${process.versions.node}`);
for (const name of asked.length ? asked : Object.keys(PARTS)) PARTS[name]();
