import { channelsOf, lengthsOf, momentsOf, quantile } from "../analysis/distributions.ts";
import type { Ledger } from "../analysis/ledger.ts";
import { crossingOf } from "../analysis/observables/crossing.ts";
import { piecesOf } from "../analysis/observables/target-piece.ts";
import type { Maps } from "../analysis/tally.ts";
import type { System } from "../dynamics/system.ts";
import { contains, pad } from "../geometry/box.ts";
import { cellCentre, cellSize } from "../geometry/raster.ts";
import { isVague } from "../results/agreement.ts";
import { inWords, type Note } from "../results/notes.ts";
import { type Estimate, FORMAT, type SecondOpinion, type Summary } from "../results/summary.ts";
import type { Plan } from "../simulation/plan.ts";
import type { Problem } from "../simulation/problem.ts";
import { FEWEST_UNITS } from "../simulation/unit-sizes.ts";
import { peclet } from "../study/peclet.ts";
import { dimensionOf } from "../study/space.ts";
import { firstDigit } from "../survey/timestep.ts";
import { type Assessment, type Measured, plain } from "./assess.ts";
import { type RunState, shownOpinion } from "./question.ts";

/** Why a run ended. */
export type Ending = "finished" | "time limit" | "interrupted";

/** With fewer, the mean path time is too skewed for its error bar. */
const FEWEST_EFFECTIVE_PATHS = 100;

const percent = (share: number): string => `${Number((100 * share).toPrecision(2))}%`;

/** What the run met that may bias it. */
function limitations(
  { study, system, longestPath }: Problem,
  { layout }: Plan,
  { density }: Maps,
  { statistics: { total } }: Assessment,
) {
  const [doubts, warnings]: string[][] = [[], []];
  if (total("tooLong") > 0) {
    doubts.push(
      `${total("tooLong")} paths passed the cap of ${longestPath} steps and were given up, so the mean path time and the rate are both too low. Raise max_path_steps.`,
    );
  }
  const outside = total("outside") / total("frames");
  if (outside > 0.01) {
    warnings.push(
      `${percent(outside)} of the paths' frames lie outside the maps' window. Widen x and y under [landscape]; times and rates are not affected.`,
    );
  }
  const { table } = study.landscape;
  if (table && system.view.spatial) {
    const rims = cellSize(layout.window).map((size, d) =>
      table.periodic?.[d] || (d && table.ny === 1) ? Infinity : -size / 2,
    );
    const inner = pad(table, rims[0], rims[1]);
    const atEdge = density.reduce(
      (sum, value, cell) => (contains(inner, cellCentre(layout.window, cell)) ? sum : sum + value),
      0,
    );
    const share = atEdge / density.reduce((a, b) => a + b);
    if (share > 0) {
      warnings.push(
        `Paths reach the table's edge (${percent(share)} of their frames), where a wall turns them back. Extend the table if the real landscape goes on.`,
      );
    }
  }
  return { doubts, warnings };
}

/** Why the goal was not reached, or the errors cannot be trusted yet. */
function shortfalls(
  { study: { sampling }, system }: Problem,
  ledger: Ledger,
  { measured, review, objection, precision, scatter }: Assessment,
  ending: Ending,
  effective: number,
  lack?: string,
): string[] {
  const reasons: string[] = [];
  const reached = `at a precision of ${percent(precision)}`;
  if (lack) reasons.push(lack);
  else if (ending === "interrupted")
    reasons.push(`The run was interrupted ${reached}. Run it again on the same folder to go on.`);
  else if (ending === "time limit" && !(precision <= (sampling.precision ?? 0)))
    reasons.push(
      `The time limit ended the run ${reached}. Run it again on the same folder, or raise time_limit.`,
    );
  else if (precision > (sampling.precision ?? Infinity) && !review.unsettled) {
    const goals = Object.values(measured).flatMap((each) => (each?.quantity.isGoal ? each : []));
    const ofStart = Math.max(...goals.map(({ quantity }) => quantity.systematicError ?? 0));
    const ofStep = Math.max(...goals.map(({ stepError }) => stepError));
    const unrelaxed =
      "The rest is the grid's, whose steady state the walkers do not forget. Raise grid_nodes.";
    const finer = `The rest is the time step's. Set dt = ${firstDigit(system.dt / 3)} and continuum = true.`;
    const systematic = ofStart > ofStep ? unrelaxed : finer;
    const remedy = scatter > (sampling.precision ?? 0) ? "Raise paths, or leave it out." : systematic;
    reasons.push(`The run ended ${reached}, short of ${percent(sampling.precision ?? 0)}. ${remedy}`);
  }
  if (review.unsettled) reasons.push(inWords(review.unsettled));
  else if (ledger.units < FEWEST_UNITS / 2 || !(effective >= FEWEST_EFFECTIVE_PATHS)) {
    reasons.push(
      `The errors rest on ${ledger.units} independent repeats and ${Math.round(effective)} effective paths, too few to trust. Sample longer.`,
    );
  }
  if (objection) reasons.push(inWords(objection));
  return reasons;
}

function vagueOpinions({ measured }: Assessment): Note[] {
  const checked = Object.values(measured).flatMap((each) => (each?.quantity.isGoal ? each.quantity : []));
  // A grid's path time is often rough, and matters little beside a rate that it bears out.
  const labels = checked
    .filter(({ key }) => key !== "path_time" || checked.length === 1)
    .filter(({ secondOpinion }) => isVague(secondOpinion))
    .map(({ label }) => label);
  return labels.length ? [{ code: "vagueOpinion", labels }] : [];
}

const orNull = (estimate: Estimate | null | undefined): Estimate | null =>
  estimate ? plain(estimate) : null;

function secondOpinionOf({ measured, review, objection }: Assessment, { continuum }: System): SecondOpinion {
  const { rate, path_time } = measured;
  const byFlux = Object.values(measured).some(
    (each) => each?.quantity.isGoal && each.quantity.secondOpinion?.source === "ffs",
  );
  return {
    agrees: !objection && !review.heavyTail,
    ...(byFlux && { source: "ffs" }),
    rate: shownOpinion(rate?.quantity.secondOpinion),
    mean_path_time: shownOpinion(path_time?.quantity.secondOpinion),
    tail_shape: review.tailShape,
    step_error: continuum
      ? { rate: rate?.stepError ?? null, mean_path_time: path_time?.stepError ?? 0 }
      : null,
    start_error: review.startError || null,
  };
}

/** `lack` says what a partial result lacks, where that is more than the rest of an interrupted run. */
export function summarize(
  { problem, plan, ledger, assessment }: RunState,
  ending: Ending,
  lack?: string,
): Summary {
  const { study, system } = problem;
  const { statistics, measured, review } = assessment;
  const pathTime = plain(measured.path_time as Estimate);
  const { total } = statistics;
  const maps = ledger.maps as Maps;
  const typicalTime = plan.layout.typicalSteps * system.dt;
  const std =
    typicalTime *
    Math.sqrt(Math.max(0, total("length2") / total("weight") - (total("length") / total("weight")) ** 2));
  const { sampled } = (measured.hop_time ?? measured.path_time) as Measured;
  // Paths that all last equally long say nothing of how independent they are.
  const effective =
    std < 1e-3 * sampled.value
      ? assessment.paths
      : Math.min(assessment.paths, (std / sampled.error) ** 2 || 0);
  const lengths = lengthsOf(maps, system);
  const { doubts, warnings } = limitations(problem, plan, maps, assessment);
  const objections = [
    ...shortfalls(problem, ledger, assessment, ending, effective, lack),
    ...doubts,
    ...[...(review.doubts ?? []), ...plan.doubts].map(inWords),
  ];
  const hasOpinion = Object.values(measured).some((each) => each?.quantity.secondOpinion);
  const [I, II, III] = ["I", "II", "III"].map((type) => statistics.ratio(type, "weight"));
  return {
    format: FORMAT,
    method: plan.method,
    method_reason: plan.reason,
    converged: objections.length === 0,
    partial: ending === "interrupted",
    paths: assessment.paths,
    effective_paths: Math.round(effective),
    steps: assessment.steps,
    setup_steps: plan.steps + total("setupSteps"),
    dt: system.dt,
    continuum: system.continuum,
    seed: study.sampling.seed,
    dimension: dimensionOf(study),
    ...(study.landscape.table?.description && { table: study.landscape.table.description }),
    Pe: peclet(study),
    rate: orNull(measured.rate),
    flux: orNull(measured.flux),
    reverse_rate: orNull(measured.reverse_rate),
    path_time: {
      mean: pathTime,
      std,
      quantiles: {
        "0.1": quantile(lengths, 0.1),
        "0.5": quantile(lengths, 0.5),
        "0.9": quantile(lengths, 0.9),
      },
    },
    path_types: { I, II, III },
    target_pieces: piecesOf(statistics, plan.survey),
    ...(system.particles && { crossing: crossingOf(statistics, system, plan.survey) }),
    density: momentsOf(statistics, system),
    channels: channelsOf(ledger, plan.layout, system),
    minima: [...plan.survey.catchments.minima],
    saddles: [...plan.survey.catchments.saddles],
    chains: review.chains ?? null,
    interfaces: review.interfaces ?? null,
    second_opinion: review.tailShape === null && !hasOpinion ? null : secondOpinionOf(assessment, system),
    warnings: [...objections, ...warnings, ...[...plan.warnings, ...vagueOpinions(assessment)].map(inWords)],
  };
}
