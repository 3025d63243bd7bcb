// Whole runs of the product and of the baselines, timed from outside.
import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const here = (name) => fileURLToPath(new URL(name, import.meta.url));
const scratch = mkdtempSync(join(tmpdir(), "activepaths-bench-"));
process.on("exit", () => rmSync(scratch, { recursive: true, force: true }));

export function timed(program, args) {
  const start = performance.now();
  const output = execFileSync(program, args, { encoding: "utf8", stdio: ["ignore", "pipe", "ignore"] });
  return { output, seconds: (performance.now() - start) / 1000 };
}

export const command = (...args) => timed(process.execPath, [here("../dist/bin/activepaths.cjs"), ...args]);

/** With `taskset`, a one-thread run cannot borrow a second core for merging or compiling. */
const canPin = spawnSync("taskset", ["-c", "0", "true"]).status === 0;

/** A run of the command from its start to its exit, with results.h5 but without figures. */
export function product(set, threads = 2, example = "double-well") {
  const out = mkdtempSync(join(scratch, "run-"));
  const settings = Object.entries(set).flatMap(([key, value]) => ["--set", `${key}=${value}`]);
  const args = [
    "run",
    example,
    "--out",
    out,
    "--threads",
    `${threads}`,
    "--json",
    "--no-report",
    ...settings,
  ];
  const { output, seconds } =
    threads === 1 && canPin
      ? timed("taskset", ["-c", "0", process.execPath, here("../dist/bin/activepaths.cjs"), ...args])
      : command(...args);
  rmSync(out, { recursive: true });
  return { ...JSON.parse(output), seconds };
}

let compiled;

export function cpp(method, v, seconds) {
  if (!compiled) {
    compiled = join(scratch, "baseline");
    execFileSync(process.env.CXX ?? "g++", [
      "-O3",
      "-march=native",
      "-std=c++17",
      here("baseline.cpp"),
      "-o",
      compiled,
    ]);
  }
  return JSON.parse(timed(compiled, [method, `${v}`, `${seconds}`]).output);
}

/** Null where no Python has NumPy. */
export function numpy(v, seconds) {
  const python = [process.env.PYTHON, "python3", "/usr/bin/python3"].find(
    (candidate) => candidate && spawnSync(candidate, ["-c", "import numpy"]).status === 0,
  );
  return python ? JSON.parse(timed(python, [here("baseline.py"), `${v}`, `${seconds}`]).output) : null;
}
