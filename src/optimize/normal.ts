import type { Random } from "../kernel/random.ts";

/** A standard normal number, by Box and Muller's transform. */
export const drawNormal = (random: Random): number =>
  Math.sqrt(-2 * Math.log(random.uniform())) * Math.cos(2 * Math.PI * random.uniform());
