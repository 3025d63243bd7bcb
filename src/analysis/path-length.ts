import { bisectLeft, cumsum } from "d3-array";
import { isAdaptive, onFrames, type System } from "../dynamics/system.ts";
import { type Expr, lt, select } from "../expression/graph.ts";
import { mapper } from "../kernel/frame-evaluator.ts";
import { here, LATER, Scanner } from "../kernel/frame-scan.ts";
import { memoize } from "../memoize.ts";
import type { Path } from "./path.ts";

/** The time along a path, in units of dt. Unless steps differ in length, it is their number. */

/** The length of the step from the frame that a scan looks at. */
export const stepHere = (system: System): Expr => onFrames(system, [system.stepFactor], here)[0];

const scannersOf = memoize((system: System) => ({
  whole: new Scanner({ histograms: [], sums: [select(lt(0, LATER), stepHere(system), 0)], maxima: [] }),
  each: mapper(stepHere(system)),
}));

export function lengthOf(system: System, { frames, width, steps, length }: Path): number {
  if (length !== undefined || !isAdaptive(system)) return length ?? steps;
  const { whole } = scannersOf(system);
  whole.scan(frames, 0, width, steps + 1, 1);
  return whole.totals[0];
}

/** The nearest whole number that a path can have. */
export const wholeSteps = (length: number): number => Math.max(1, Math.round(length));

/** The time of the i-th of `kept` evenly spaced frames. */
export const keptFrame = (i: number, kept: number, steps: number): number =>
  Math.round((i * steps) / (kept - 1));

/** Fills an array with the states of as many frames as it has room for, evenly spaced in time. */
export function thin(system: System, { frames, width, steps }: Path, into: Float32Array): Float32Array {
  const size = system.state.length;
  const kept = into.length / size;
  const clock = isAdaptive(system) && cumsum(scannersOf(system).each(frames, 0, width, steps));
  for (let i = 0; i < kept; i++) {
    const row = clock
      ? i && 1 + bisectLeft(clock, (i / (kept - 1)) * clock[steps - 1])
      : keptFrame(i, kept, steps);
    for (let d = 0; d < size; d++) into[size * i + d] = frames[row * width + d];
  }
  return into;
}
