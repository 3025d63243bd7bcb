import type { Random } from "../kernel/random.ts";

/** Frames w_0 .. w_steps, each of `width` numbers that begin with the state. The array may be longer. */
export interface Path {
  readonly frames: Float32Array;
  readonly width: number;
  readonly steps: number;
  /** The frames after which it is reset, and so makes no step. */
  readonly jumps?: readonly number[];
  /** Its time in units of dt, if its walker kept it. */
  readonly length?: number;
}

/** Takes a weighted path. The frames are only lent: the sampler may overwrite them afterwards. */
export type PathSink = (path: Path, weight: number) => void;

export const copyPath = ({ frames, width, steps, length }: Path): Path => ({
  frames: frames.slice(0, (steps + 1) * width),
  width,
  steps,
  length,
});

/** An array that grows as needed, so that a sampler's loop does not allocate. */
export class Scratch {
  private values = new Float32Array(1024);

  /** Keeps what it holds. */
  atLeast(length: number): Float32Array {
    if (length > this.values.length) {
      const larger = new Float32Array(2 * length);
      larger.set(this.values);
      this.values = larger;
    }
    return this.values;
  }
}

export interface Weighted<P> {
  readonly path: P;
  readonly weight: number;
}

/** So many of some paths, drawn by weight. */
export function drawByWeight<P>(paths: readonly Weighted<P>[], random: Random, count = paths.length): P[] {
  const weights = paths.map(({ weight }) => weight);
  return Array.from(random.resample(weights, count), (i) => paths[i].path);
}
