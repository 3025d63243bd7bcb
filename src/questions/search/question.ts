import type { Statistics } from "../../analysis/jackknife.ts";
import { hitsOf } from "../../analysis/observables/target-hits.ts";
import { tailShape } from "../../analysis/weight-tail.ts";
import { TARGET } from "../../dynamics/system.ts";
import { describePoint } from "../../geometry/box.ts";
import { toDigits } from "../../results/estimate.ts";
import type { CensoredSearch, Estimate, Summary, TimeStatistics } from "../../results/summary.ts";
import type { Problem } from "../../simulation/problem.ts";
import { basinRegion } from "../../survey/survey.ts";
import { plain } from "../assess.ts";
import { type Question, type Review, type RunState, shownOpinion } from "../question.ts";
import { curvesOf, quantilesOf, stdOf } from "./curves.ts";
import { planSearch } from "./first-plan.ts";
import { searchOnGrid } from "./on-grid.ts";
import { PREFIXES, type Searching, type SearchPlan } from "./plan.ts";
import { hasMean, opinionsOf, searchQuantities } from "./quantities.ts";
import { sampleSearches } from "./sample.ts";

/** First passage from a start: the search time, and the chance to find the target by a deadline. */

/** From these shapes of the tail on, the mean of the times has no error bar, and that of the weights none to trust. */
const [HEAVY_TIMES, HEAVY_WEIGHTS] = [0.5, 0.7];

function review(
  _: Problem,
  { search: { deadline, renewal }, search }: SearchPlan,
  statistics: Statistics,
): Review {
  const [times, ...weights] = Object.values(PREFIXES).map((prefix) =>
    tailShape(statistics.within(prefix).total),
  );
  const shapes = [hasMean(search, statistics) ? times : null, ...weights];
  const heavy = shapes.findIndex((shape, i) => (shape ?? 0) > (i ? HEAVY_WEIGHTS : HEAVY_TIMES));
  const steeredBy = deadline?.bySplitting || renewal?.bySplitting ? "network" : "grid";
  const shape = shapes[heavy] ?? 0;
  return {
    unsettled:
      heavy < 0
        ? undefined
        : heavy
          ? { code: "heavySearchWeights", shape, steeredBy }
          : { code: "longSearches", shape },
    tailShape: shapes.some((each) => each !== null) ? Math.max(...shapes.map(Number)) : null,
    heavyTail: heavy >= 0,
    objection: (gaps) => ({ code: "searchDisagreement", gaps: Object.values(gaps), steeredBy }),
  };
}

/** Why there is no mean, and what to do about it. */
function noMean(
  resets: boolean,
  { endless, onGrid, trap }: Searching,
  { time, found }: CensoredSearch,
): string {
  const known =
    found.value === 0
      ? ""
      : ` The chance to find the target by t = ${toDigits(time)} is ${toDigits(found.value, found.value > 0.99 ? 6 : 3)}.`;
  if (endless === "unbounded")
    return `The mean search time is infinite: searchers wander off without bound, and may never find the target.${known} For a finite mean, give a domain or a reset_rate.`;
  const guess =
    onGrid && onGrid.error < onGrid.value ? ` The grid puts it near ${onGrid.value.toPrecision(2)}.` : "";
  if (trap)
    return `The mean search time is out of reach, since the well at ${describePoint(trap)} holds a search for very long, however seldom one falls in.${guess}${known} Quote the quantiles, or keep searches out of it with a domain. Or give a reset_rate.`;
  return `The mean search time is out of reach, since some searches do not end.${guess}${known} Raise max_path_steps${resets ? "" : ", or give a reset_rate"}.`;
}

/** Says so where the paths are not the searches that the study asks for. */
const partOfSearches = ({ deadline, endless, cutoff }: Searching, hasHorizon: boolean): string[] =>
  endless && !hasHorizon
    ? [
        `Observables and stored paths are those of the searches that end by t = ${toDigits(deadline?.limit ?? cutoff)}. Give a horizon to choose that time.`,
      ]
    : [];

function summary({ problem, plan: { search }, assessment }: RunState<SearchPlan>, ofPaths: Summary): Summary {
  const {
    statistics,
    measured,
    review: { tailShape },
  } = assessment;
  const { search_time: time, found_by_horizon: chance } = measured;
  const [mean, found] = [time ? plain(time) : null, plain(chance as Estimate)];
  const quantiles = quantilesOf(curvesOf(problem, search, statistics, mean));
  const hasHorizon = problem.study.search?.horizon !== undefined;
  const byCutoff = hasHorizon ? statistics.within(PREFIXES.plain).ratio("found", "size") : found;
  const censored = mean ? null : { time: search.cutoff, found: byCutoff, quantiles };
  const unmapped = statistics.total("unmapped");
  const opinions = opinionsOf(problem, search);
  const stepError = Math.max(time?.stepError ?? 0, chance?.stepError ?? 0);
  return {
    ...ofPaths,
    search_time: mean && {
      mean,
      std: stdOf(problem, search, statistics, mean),
      quantiles: quantiles as TimeStatistics["quantiles"],
    },
    censored,
    found_by_horizon: hasHorizon ? found : null,
    channels: [],
    second_opinion:
      ofPaths.second_opinion && tailShape !== null
        ? {
            ...ofPaths.second_opinion,
            step_error: problem.system.continuum ? { rate: null, mean_path_time: stepError } : null,
            search_time: shownOpinion(opinions.mean),
            found_by_horizon: hasHorizon ? shownOpinion(opinions.found) : null,
          }
        : null,
    warnings: [
      ...ofPaths.warnings,
      ...(censored ? [noMean(Boolean(problem.study.search?.reset_rate), search, censored)] : []),
      ...(ofPaths.observables || problem.study.analysis.stored_paths
        ? partOfSearches(search, hasHorizon)
        : []),
      ...(unmapped > 0
        ? [
            `${unmapped} searches were too long to keep. They count in the search time, but not in the maps or any observables. Raise max_path_steps.`,
          ]
        : []),
    ],
  };
}

export const search: Question<SearchPlan> = {
  ends({ search: asked, landscape: { target } }) {
    if (!asked || !target) return null;
    const longestSteps = [
      {
        what: "the horizon",
        advised: (asked.horizon ?? Infinity) / 200,
        slack: 4,
        blame: { key: "search.horizon", remedy: "Check its units, or raise it." },
      },
      {
        what: "the resetting",
        advised: 0.02 / (asked.reset_rate ?? 0),
        slack: 5,
        blame: { key: "search.reset_rate", remedy: "Check its units, or lower it." },
      },
    ];
    return { start: asked.start, regions: [basinRegion(target, TARGET)], longestSteps };
  },
  plan: planSearch,
  onGrid: searchOnGrid,
  sample: sampleSearches,
  quantities: searchQuantities,
  review,
  summary,

  result({ problem, plan, assessment: { statistics } }, ofPaths) {
    return {
      ...ofPaths,
      paths: ofPaths.paths.filter(({ kind }) => kind !== "channel"),
      search: {
        ...curvesOf(problem, plan.search, statistics, ofPaths.summary.search_time?.mean ?? null),
        hits: hitsOf(statistics, plan.layout.window),
        meanTime: plan.search.meanTime,
      },
    };
  },
};
