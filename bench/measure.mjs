// Whole runs of the product and of the baselines, timed from outside.
import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const here = (name) => fileURLToPath(new URL(name, import.meta.url));
const scratch = mkdtempSync(join(tmpdir(), "activepaths-bench-"));
process.on("exit", () => rmSync(scratch, { recursive: true, force: true }));
const OURS = here("../dist/bin/activepaths.cjs");

/** A program's output, its wall time in `seconds`, and the `cpu` time of all its threads. */
export function timed(program, args) {
  const start = performance.now();
  const { output, status } = spawnSync("sh", ["-c", '"$@" && times >&3', "sh", program, ...args], {
    encoding: "utf8",
    maxBuffer: 2 ** 28,
    stdio: ["ignore", "pipe", "pipe", "pipe"],
  });
  if (status !== 0) throw new Error(`${[program, ...args].join(" ")} failed:\n${output[2]}`);
  const parts = [...output[3].matchAll(/(\d+)m([\d.]+)s/g)];
  const cpu = parts.reduce((sum, [, minutes, seconds]) => sum + 60 * minutes + Number(seconds), 0);
  return { output: output[1], seconds: (performance.now() - start) / 1000, cpu };
}

export const command = (...args) => timed(process.execPath, [OURS, ...args]);

/** The path of a study file with this text. */
export function study(text) {
  const path = join(mkdtempSync(join(scratch, "study-")), "study.toml");
  writeFileSync(path, text);
  return path;
}

/** Notes the peak memory at the exit and, on Linux, the CPU time of the main thread alone. */
const [HOOK, USAGE] = ["usage.cjs", "usage.json"].map((name) => join(scratch, name));
writeFileSync(
  HOOK,
  `const fs = require("node:fs"), stat = "/proc/thread-self/schedstat";
  process.on("exit", () => fs.writeFileSync(${JSON.stringify(USAGE)}, JSON.stringify({
    megabytes: process.resourceUsage().maxRSS / 1024,
    main: fs.existsSync(stat) ? Number.parseFloat(fs.readFileSync(stat, "utf8")) / 1e9 : null,
  })));`,
);

/** A run of the command from its start to its exit, with results.h5 but without figures. */
export function product(set, threads = 2, example = "double-well", script = OURS) {
  const out = mkdtempSync(join(scratch, "run-"));
  const settings = Object.entries(set).flatMap(([key, value]) => ["--set", `${key}=${value}`]);
  const args = ["run", example, "--out", out, "--threads", `${threads}`, "--json", "--no-report"];
  const { output, ...times } = timed(process.execPath, ["--require", HOOK, script, ...args, ...settings]);
  rmSync(out, { recursive: true });
  return { ...JSON.parse(output), ...times, ...JSON.parse(readFileSync(USAGE, "utf8")) };
}

const compiled = new Set();

/** Runs one of the C++ programs here. Its `seconds` are CPU time. */
export function cpp(name, ...args) {
  const program = join(scratch, name);
  const flags = ["-O3", "-march=native", "-fno-math-errno", "-std=c++17"];
  if (process.arch === "x64") flags.push("-mprefer-vector-width=512");
  if (!compiled.has(name))
    execFileSync(process.env.CXX ?? "g++", [...flags, here(`${name}.cpp`), "-o", program]);
  compiled.add(name);
  return JSON.parse(timed(program, args.map(String)).output);
}

/** Null where no Python has NumPy. */
export function numpy(v, seconds) {
  const python = [process.env.PYTHON, "python3", "/usr/bin/python3"].find(
    (candidate) => candidate && spawnSync(candidate, ["-c", "import numpy"]).status === 0,
  );
  return python ? JSON.parse(timed(python, [here("baseline.py"), `${v}`, `${seconds}`]).output) : null;
}

export const round = (value, digits = 2) =>
  Number(value.toPrecision(digits)).toLocaleString("en", { maximumSignificantDigits: digits });

/** Prints a table's head, and gives a function that prints a row. */
export function table(title, ...head) {
  console.log(`\n${title}\n\n| ${head.join(" | ")} |\n|${head.map(() => "---|").join("")}`);
  return (...cells) => console.log(`| ${cells.join(" | ")} |`);
}
