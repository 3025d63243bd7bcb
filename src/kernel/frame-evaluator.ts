import type { Expr } from "../expression/graph.ts";
import { EARLIER, Scanner } from "./frame-scan.ts";

const AT_ONCE = 1024;

/** The value of a graph of `here` at each of `count` frames, the first of which begins at `from`. */
export type Mapper = (
  frames: Float32Array,
  from: number,
  stride: number,
  count: number,
  into?: Float64Array,
) => Float64Array;

export function mapper(value: Expr): Mapper {
  // A histogram with a bin for each frame.
  const scanner = new Scanner({ histograms: [{ size: AT_ONCE, bin: EARLIER, value }], sums: [], maxima: [] });
  const [bins] = scanner.histograms;
  return (frames, from, stride, count, values = new Float64Array(count)) => {
    for (let done = 0; done < count; done += AT_ONCE) {
      const now = Math.min(AT_ONCE, count - done);
      bins.fill(0, 0, now);
      scanner.scan(frames, from + done * stride, stride, now, 1);
      values.set(bins.subarray(0, now), done);
    }
    return values;
  };
}
