import type { Statistics, Totals } from "../../analysis/jackknife.ts";
import { pathDuration } from "../../dynamics/system.ts";
import { toDigits, widen } from "../../results/estimate.ts";
import type { Problem } from "../../simulation/problem.ts";
import { gridOpinion, type Opinion, type Quantity, sampledTime } from "../question.ts";
import { PREFIXES, type Searching, type SearchPlan } from "./plan.ts";

/** A few runs of splitting may agree by chance, so they are trusted no further than this. */
const SPLITTING_FLOOR = 0.1;

/** False if any search was given up. */
export const hasMean = ({ renewal, endless }: Searching, { total }: Statistics): boolean =>
  renewal !== null || (!endless && total(`${PREFIXES.plain}found`) >= total(`${PREFIXES.plain}size`));

/** Those of the grid; or of splitting, which like forward flux is evidence only where it finds more. */
export function opinionsOf({ survey, study }: Problem, { onGrid, deadline, renewal }: Searching) {
  // The Euler chain may differ from the equations by about this much, for each e-fold.
  const euler = survey.continuum ? 0 : (0.02 * survey.dt) / survey.advised;
  const [inTime, attempt] = [deadline, renewal].map(
    (each) => each?.bySplitting && widen(each.bySplitting, SPLITTING_FLOOR),
  );
  const time = (1 / (attempt?.value ?? 1) - 1) / (study.search?.reset_rate ?? 1);
  const mean: Opinion | null = attempt
    ? {
        value: toDigits(time),
        error: toDigits((time * attempt.error) / attempt.value),
        source: "ffs",
        onlyIf: "below",
      }
    : gridOpinion(onGrid, 0.01, 2 * euler);
  const found: Opinion | null = inTime
    ? { ...inTime, source: "ffs", onlyIf: "above" }
    : gridOpinion(deadline?.onGrid, 0.01, euler * (2 - Math.log(deadline?.onGrid?.value ?? 1)));
  return { mean, found };
}

export function searchQuantities(problem: Problem, plan: SearchPlan, statistics: Statistics): Quantity[] {
  const [{ system, study }, { search }] = [problem, plan];
  const { deadline, renewal, typicalSteps } = search;
  const perStart = (kind: keyof typeof PREFIXES, name: string, factor: number) => (total: Totals) =>
    (factor * total(PREFIXES[kind] + name)) / total(`${PREFIXES[kind]}size`);
  const opinions = opinionsOf(problem, search);
  const isKnown = hasMean(search, statistics);
  const mean: Quantity = {
    ...{ key: "search_time", label: "mean search time", isGoal: true, secondOpinion: opinions.mean },
    estimate: renewal
      ? (total) =>
          (renewal.scale / perStart("renewal", "found", 1)(total) - 1) / (study.search?.reset_rate ?? 0)
      : (total) => pathDuration(system, perStart("plain", "length", typicalSteps)(total)),
  };
  // Without a deadline, it is the chance by the cutoff.
  const found: Quantity = {
    ...{
      key: "found_by_horizon",
      label: "chance to be in time",
      secondOpinion: opinions.found,
    },
    estimate: deadline ? perStart("deadline", "found", 1 / deadline.scale) : perStart("plain", "found", 1),
    isGoal: deadline !== null || !isKnown,
  };
  const pathTime = {
    key: "path_time",
    label: "mean path time",
    estimate: sampledTime(problem, plan),
    isGoal: false,
  };
  return [...(isKnown ? [mean] : []), found, pathTime];
}
