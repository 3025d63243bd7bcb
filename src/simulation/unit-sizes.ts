/**
 * A run is a list of units, each a pure function of the study, its seed and the unit's index. They grow, so that a
 * short run has enough of them for an error bar and a long one spends little on starting them. Neither their
 * sizes nor the points at which the goal is tested depend on the precision, so a tighter one only adds units.
 */
const UNITS_PER_DOUBLING = 16;

/** Units start at the `first` size, in a sampler's own measure, and grow to the `last`. */
export interface Schedule {
  readonly first: number;
  readonly last: number;
}

/** No precision is trusted on fewer independent units. */
export const FEWEST_UNITS = 32;

export const unitSize = ({ first, last }: Schedule, index: number): number =>
  Math.max(1, Math.round(Math.min(last, first * 2 ** (index / UNITS_PER_DOUBLING))));

/** The number of units after which they stop growing. */
export const grownAfter = ({ first, last }: Schedule): number =>
  Math.ceil(UNITS_PER_DOUBLING * Math.log2(last / first));

/** A unit's share of the work up to and with it. */
export function shareOfWork(schedule: Schedule, index: number): number {
  const growing = Math.max(0, Math.min(index, grownAfter(schedule)));
  let work = (index + 1 - growing) * unitSize(schedule, index);
  for (let i = 0; i < growing; i++) work += unitSize(schedule, i);
  return unitSize(schedule, index) / work;
}

/** The goal is tested after these numbers of units, which are 1 or at most 6% apart. Gives the first beyond `units`. */
export function nextMilestone(units: number): number {
  const step = 2 ** Math.max(0, Math.floor(Math.log2(Math.max(1, units))) - (units < 256 ? 6 : 4));
  return (Math.floor(units / step) + 1) * step;
}

/** Shrinks the first units so that a small budget of paths still buys enough of them. */
export function fitSchedule(
  { first, last, paths }: Schedule & { paths: number },
  budget = Infinity,
  fixed = false,
): Schedule {
  const growth = 2 ** (1 / UNITS_PER_DOUBLING);
  const inFewest = (growth ** FEWEST_UNITS - 1) / (growth - 1);
  return { first: fixed ? first : Math.min(first, Math.max(2, budget / (paths * inFewest))), last };
}
