import { setFlagsFromString } from "node:v8";

/** Compiling JavaScript takes a third of a short run. Less inlining spares a third of that, and the kernels need none. */
export const limitInlining = (): void => setFlagsFromString("--max-inlined-bytecode-size-cumulative=100");
