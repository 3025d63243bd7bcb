import { TAIL_BINS, tailBin, tailName } from "../../analysis/weight-tail.ts";
import { pathDuration } from "../../dynamics/system.ts";
import { LANES } from "../../kernel/layout.ts";
import type { Work } from "../../simulation/work-unit.ts";
import { type ChancePlan, MOST_MAPPED, PREFIXES, type SearchPlan, shownKind } from "./plan.ts";
import { search, shareInTime } from "./walkers/searchers.ts";

/** A unit has at least so many searches of each kind, to keep its lanes busy. */
const FEWEST = 2 * LANES;

const TIME_BINS = 16 * 64;

/** Search times are binned singly up to 32 steps, and then 16 to a doubling. */
export function timeBin(steps: number): number {
  const whole = Math.round(steps);
  const shift = Math.max(0, Math.floor(Math.log2(whole + 0.5)) - 4);
  return 16 * shift + Math.floor(whole / 2 ** shift);
}

/** The least number of steps in a bin. */
export function binStart(bin: number): number {
  const shift = Math.max(0, (bin >> 4) - 1);
  return (bin - 16 * shift) * 2 ** shift;
}

function samplePlain(
  { problem, plan: { search: searching }, unit, sink }: Work<SearchPlan>,
  searches: number,
  keepsPaths: boolean,
): void {
  const count = (name: string, value = 1): void => unit.count(PREFIXES.plain + name, value);
  count("size", searches);
  // By name, the sums would take longer than a short search does.
  const [moments, bins, tail] = [
    new Float64Array(3),
    new Float64Array(TIME_BINS),
    new Float64Array(TAIL_BINS),
  ];
  const { families } = search(problem, unit, {
    count: searches,
    limit: searching.cutoff,
    splits: searching.splits,
    keepsPaths,
    found(steps, weight, path) {
      const length = steps / searching.typicalSteps;
      moments[0] += weight;
      moments[1] += weight * length;
      moments[2] += weight * length * length;
      bins[timeBin(steps)] += weight;
      if (path) sink(path, weight);
      if (keepsPaths) unit.count(path ? "paths" : "unmapped");
    },
  });
  for (const { weight, time } of families)
    if (weight > 0) tail[tailBin((1 + time / searching.typicalSteps) / 2)]++;
  for (const [i, name] of ["found", "length", "length2"].entries()) count(name, moments[i]);
  for (const [bin, weight] of bins.entries()) if (weight > 0) count(`bin ${bin}`, weight);
  for (const [bin, starts] of tail.entries()) if (starts > 0) count(tailName(bin), starts);
}

function sampleChance(
  { problem, plan: { search: searching }, unit, size, sink }: Work<SearchPlan>,
  kind: "deadline" | "renewal",
  plan: ChancePlan,
): void {
  const [starts, keepsPaths] = [
    Math.max(FEWEST, Math.ceil(size * plan.effort)),
    shownKind(searching) === kind,
  ];
  const count = (name: string, value = 1): void => unit.count(PREFIXES[kind] + name, value);
  count("size", starts);
  const { families } = search(problem, unit, {
    ...plan,
    count: starts,
    keepsPaths,
    found(steps, whole, path) {
      const weight = whole * plan.scale * shareInTime(problem.system, plan.limit, steps);
      count("found", weight);
      count("share of limit", (weight * pathDuration(problem.system, steps)) / plan.limit);
      if (!keepsPaths || !(weight > 0)) return;
      if (path) sink(path, weight);
      unit.count(path ? "paths" : "unmapped");
    },
  });
  for (const { weight } of families) if (weight > 0) count(tailName(tailBin(weight * plan.scale)));
}

export function sampleSearches(work: Work<SearchPlan>): void {
  const { effort, deadline, renewal } = work.plan.search;
  const mapped = shownKind(work.plan.search) === "plain" ? Math.min(effort, MOST_MAPPED) : 0;
  if (mapped > 0) samplePlain(work, Math.max(FEWEST, Math.ceil(work.size * mapped)), true);
  if (effort > mapped) samplePlain(work, Math.max(FEWEST, Math.ceil(work.size * (effort - mapped))), false);
  if (deadline) sampleChance(work, "deadline", deadline);
  if (renewal) sampleChance(work, "renewal", renewal);
}
