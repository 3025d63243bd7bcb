import { setFlagsFromString } from "node:v8";
import type { Worker } from "node:worker_threads";

/** V8's optimising compilers take much of a short run. Its flags hold for the whole process, so only the command sets any. */

let isOurProcess = false;

/**
 * Less inlining spares a third of the compiling of JavaScript. Under any changed flag, Node compiles its own modules
 * anew, which doubles a thread's start-up. So this waits for a thread that is `starting`.
 */
export function tuneV8(starting?: Worker): void {
  isOurProcess = true;
  const limitInlining = (): void => setFlagsFromString("--max-inlined-bytecode-size-cumulative=100");
  if (starting) starting.once("online", limitInlining);
  else limitInlining();
}

/** The bytes of code that a WebAssembly function runs before it is optimised: as good as never, and V8's default. */
const [LATE, USUAL] = [2e9, 1.8e6];

/** Loads WebAssembly that will not run long enough to repay its optimising. An instance keeps the budget that it began with. */
export async function loadUnoptimized<T>(load: () => Promise<T>): Promise<T> {
  if (!isOurProcess) return load();
  setFlagsFromString(`--wasm-tiering-budget=${LATE}`);
  try {
    return await load();
  } finally {
    setFlagsFromString(`--wasm-tiering-budget=${USUAL}`);
  }
}
