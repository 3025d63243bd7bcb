import { type ChildProcess, spawn } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { afterAll } from "vitest";

/** Runs the built command as a user does. */

export const MAIN = fileURLToPath(new URL("../../dist/bin/activepaths.cjs", import.meta.url));

export interface Outcome {
  code: number | null;
  stdout: string;
  stderr: string;
}

export interface Running {
  child: ChildProcess;
  outcome: Promise<Outcome>;
}

export function launch(command: string, args: string[], cwd: string, env: NodeJS.ProcessEnv = {}): Running {
  const child = spawn(command, args, { cwd, env: { ...process.env, ...env } });
  const output = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"] as const) {
    child[name].setEncoding("utf8").on("data", (text) => {
      output[name] += text;
    });
  }
  const outcome = new Promise<Outcome>((resolve, reject) => {
    child.on("error", reject).on("close", (code) => resolve({ code, ...output }));
  });
  return { child, outcome };
}

/** A scratch folder for one test file, in which the command runs. */
export function workspace(env: NodeJS.ProcessEnv = {}) {
  const home = mkdtempSync(join(tmpdir(), "activepaths-"));
  const children: ChildProcess[] = [];
  afterAll(() => {
    for (const child of children) child.kill("SIGKILL");
    rmSync(home, { recursive: true, force: true });
  });
  const path = (...names: string[]) => join(home, ...names);
  const start = (...args: string[]): Running => {
    const running = launch(process.execPath, [MAIN, ...args], home, env);
    children.push(running.child);
    return running;
  };
  const text = (...names: string[]) => readFileSync(path(...names), "utf8");
  return {
    home,
    path,
    text,
    start,
    cli: (...args: string[]) => start(...args).outcome,
    summary: (folder: string) => JSON.parse(text(folder, "summary.json")),
  };
}

export async function until(
  what: string,
  holds: () => boolean | Promise<boolean>,
  pause = 20,
): Promise<void> {
  for (const end = Date.now() + 100_000; !(await holds()); await sleep(pause)) {
    if (Date.now() > end) throw new Error(`Gave up waiting for ${what}.`);
  }
}

export const sets = (...settings: string[]): string[] => settings.flatMap((setting) => ["--set", setting]);

/** A low barrier, which is the cheapest to set up and to cross. Its step and its window are left to be found. */
export const SMALL_STUDY = `title = "Small"

[landscape]
potential = "kx*(x^2 - 1)^2 + ky/2*y^2"
reactant = "x < -0.7"
target = "x > 0.7"

[parameters]
kx = 1.5
ky = 4

[particle]
v = 1
Dr = 1
D = 0.5
mu = 0.5

[sampling]
method = "direct"
paths = 400
`;
