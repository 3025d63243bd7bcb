import { tailBin, tailName } from "../../analysis/weight-tail.ts";
import { pathDuration } from "../../dynamics/system.ts";
import { LANES } from "../../kernel/layout.ts";
import type { Work } from "../../simulation/work-unit.ts";
import { type ChancePlan, PREFIXES, type SearchPlan, shownKind } from "./plan.ts";
import { search, shareInTime } from "./walkers/searchers.ts";

/** A unit has at least so many searches of each kind, to keep its lanes busy. */
const FEWEST = 2 * LANES;

/** Search times are binned singly up to 32 steps, and then 16 to a doubling. */
export function timeBin(steps: number): number {
  const shift = Math.max(0, 27 - Math.clz32(steps));
  return 16 * shift + (steps >> shift);
}

/** The least number of steps in a bin. */
export function binStart(bin: number): number {
  const shift = Math.max(0, (bin >> 4) - 1);
  return (bin - 16 * shift) * 2 ** shift;
}

function samplePlain({ problem, plan: { search: searching }, unit, size, sink }: Work<SearchPlan>): void {
  const [searches, keepsPaths] = [
    Math.max(FEWEST, Math.ceil(size * searching.effort)),
    shownKind(searching) === "plain",
  ];
  const count = (name: string, value = 1): void => unit.count(PREFIXES.plain + name, value);
  count("size", searches);
  search(problem, unit, {
    count: searches,
    limit: searching.cutoff,
    keepsPaths,
    found(steps, _, path) {
      const length = steps / searching.typicalSteps;
      count("found");
      count("length", length);
      count("length2", length * length);
      count(`bin ${timeBin(steps)}`);
      count(tailName(tailBin((1 + length) / 2)));
      if (path) sink(path, 1);
      if (keepsPaths) unit.count(path ? "paths" : "unmapped");
    },
  });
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
  const { weights } = search(problem, unit, {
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
  for (const weight of weights) if (weight > 0) count(tailName(tailBin(weight * plan.scale)));
}

export function sampleSearches(work: Work<SearchPlan>): void {
  const { effort, deadline, renewal } = work.plan.search;
  if (effort > 0) samplePlain(work);
  if (deadline) sampleChance(work, "deadline", deadline);
  if (renewal) sampleChance(work, "renewal", renewal);
}
