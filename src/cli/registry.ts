import { startEarly } from "../local/threads.ts";
import { tuneV8 } from "../local/v8-flags.ts";

function withThreads<Module>(load: () => Promise<Module>): () => Promise<Module> {
  return () => {
    tuneV8(startEarly());
    return load();
  };
}

function onThisThread<Module>(load: () => Promise<Module>): () => Promise<Module> {
  return () => load().finally(tuneV8);
}

/** The file that does each command's work, loaded only to do it. They are bundled apart, so that `--help` is quick. */
export const COMMANDS = {
  run: withThreads(() => import("./commands/run.ts")),
  init: () => import("./commands/init.ts"),
  check: onThisThread(() => import("./commands/check.ts")),
  report: onThisThread(() => import("./commands/report.ts")),
  optimize: withThreads(() => import("./commands/optimize.ts")),
  reproduce: withThreads(() => import("./commands/reproduce.ts")),
  submit: onThisThread(() => import("./commands/submit.ts")),
  status: () => import("./commands/status.ts"),
  merge: onThisThread(() => import("./commands/merge.ts")),
  lab: () => import("./commands/lab.ts"),
  python: withThreads(() => import("./python/serve.ts")),
};

export { explain } from "./failure.ts";
