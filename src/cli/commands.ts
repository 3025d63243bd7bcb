import { startEarly } from "../node/threads.ts";

function withThreads<Module>(load: () => Promise<Module>): () => Promise<Module> {
  return () => {
    startEarly();
    return load();
  };
}

/** The file that does each command's work, loaded only to do it. They are bundled apart, so that `--help` is quick. */
export const COMMANDS = {
  run: withThreads(() => import("./run.ts")),
  init: () => import("./init.ts"),
  check: () => import("./check.ts"),
  report: () => import("./report.ts"),
  optimize: withThreads(() => import("./optimize.ts")),
  reproduce: withThreads(() => import("./reproduce.ts")),
  submit: () => import("./submit.ts"),
  status: () => import("./status.ts"),
  merge: () => import("./merge.ts"),
  lab: () => import("./lab.ts"),
};

export { explain } from "./failure.ts";
