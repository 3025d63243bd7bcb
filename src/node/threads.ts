import { Worker } from "node:worker_threads";
import { Pool } from "../run/pool.ts";

/** A pool of Node's worker threads. Close it when done, or it keeps the process alive. */
export function threadPool(size: number): Pool {
  return new Pool(size, (reply) => {
    // Flags such as --input-type belong to the caller's script, and would keep a thread from starting.
    const worker = new Worker(new URL("../bin/worker.cjs", import.meta.url), { execArgv: [] });
    worker.on("message", reply);
    worker.on("error", (failure) => reply({ failure }));
    return { post: (request) => worker.postMessage(request), terminate: () => void worker.terminate() };
  });
}
