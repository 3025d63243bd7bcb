import { readFileSync } from "node:fs";

/** The bytes that `ulimit -v` allows this process, as batch systems often set it. Only Linux tells. */
export function addressLimit(): number {
  try {
    return Number(
      /^Max address space +(\d+)/m.exec(readFileSync("/proc/self/limits", "utf8"))?.[1] ?? Infinity,
    );
  } catch {
    return Infinity;
  }
}

/** Each thread's copy of the library sets 2 GB of address space aside, so under `ulimit -v` the main thread's must do. */
export const hasRoomForHdf5 = (): boolean => addressLimit() === Infinity;

/** What Node, the HDF5 library and the drawing of figures set aside, and what each thread adds. Little of it is used. */
const BASE = 4.5 * 2 ** 30;
const PER_THREAD = 0.4 * 2 ** 30;

export const threadsThatFit = (limit = addressLimit()): number =>
  Math.max(1, Math.floor((limit - BASE) / PER_THREAD));
