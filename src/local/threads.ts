import { Worker } from "node:worker_threads";
import type { Spawn } from "../run/pool.ts";

const startWorker = (): Worker =>
  new Worker(new URL("../bin/worker.cjs", import.meta.url), {
    // Flags such as --input-type belong to the caller's script, and would keep a thread from starting.
    execArgv: [],
    // The default sets 512 MB of address space aside for each thread's compiled JavaScript.
    resourceLimits: { codeRangeSizeMb: 64 },
  });

let early: Worker | undefined;

/** Starts the first thread, to load while this one does. If no pool takes it, it does not keep the process alive. */
export function startEarly(): Worker {
  early = startWorker().once("error", () => {
    early = undefined;
  });
  early.unref();
  return early;
}

export const spawnThread: Spawn = (reply) => {
  const worker = early ?? startWorker();
  early = undefined;
  worker.ref();
  worker.on("message", reply);
  worker.on("error", (failure) => reply({ failure }));
  return { post: (request) => worker.postMessage(request), terminate: () => void worker.terminate() };
};
