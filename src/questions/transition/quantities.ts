import type { Statistics } from "../../analysis/jackknife.ts";
import { tailShape } from "../../analysis/weight-tail.ts";
import { actionOf } from "../../committor/grid/axes.ts";
import { REACTANT, TARGET } from "../../dynamics/system.ts";
import type { SteeredBy } from "../../results/notes.ts";
import { SAMPLERS } from "../../samplers/registry.ts";
import type { Problem } from "../../simulation/problem.ts";
import { gridOpinion, type Opinion, type Quantity, type Review, sampledTime } from "../question.ts";
import type { TransitionPlan } from "./plan.ts";

/** Two grids may agree by chance, so none is trusted further than this. */
const GRID_FLOOR = 0.01;
/** From this shape on, a mean settles too slowly for any error bar (Vehtari, Simpson, Gelman, Yao and Gabry). */
const HEAVY_TAIL = 0.7;

/** The answers of the Fokker-Planck equation on a grid, which samples nothing; or else those of forward flux. */
export function opinionsOf({
  gridLimit,
  crossCheck,
  survey,
}: Pick<TransitionPlan, "gridLimit" | "crossCheck" | "survey">) {
  // The Euler chain may differ from the equations by about this much, for each e-fold of the barrier.
  const euler = survey.continuum ? 0 : (0.01 * survey.dt) / survey.advised;
  const [rate, reverse_rate] = [REACTANT, TARGET].map((side) =>
    gridOpinion(
      gridLimit?.rates[side],
      GRID_FLOOR,
      euler * (2 + (survey.reach?.actions[side] ?? actionOf(survey))),
    ),
  );
  if (!crossCheck)
    return { rate, reverse_rate, path_time: gridOpinion(gridLimit?.pathTime, GRID_FLOOR, 2 * euler) };
  // A short run of forward flux often falls short by more than its error, and so does a run with a poor network.
  // Neither overshoots so, and therefore only the higher rate is evidence.
  const opinions: Record<"rate" | "path_time", Opinion> = {
    rate: { ...crossCheck.rate, source: "ffs", onlyIf: "above" },
    path_time: { ...crossCheck.pathTime, source: "ffs", onlyIf: "never" },
  };
  return { ...opinions, reverse_rate };
}

export function transitionQuantities(
  problem: Problem,
  plan: TransitionPlan,
  statistics: Statistics,
): Quantity[] {
  const sampler = SAMPLERS[plan.method];
  const { rate, reverse_rate, flux } = sampler.rates(problem, plan, statistics);
  const [shared, opinions] = [sampler.sharedErrors?.(plan, statistics), opinionsOf(plan)];
  const [there, back] = plan.cores.map(({ startError }) => startError);
  const pathTime: Quantity = {
    ...{ key: "path_time", label: "mean path time", estimate: sampledTime(problem, plan), isGoal: true },
    ...{ sharedError: shared?.pathTime, systematicError: there, secondOpinion: opinions.path_time },
    // The exits that the control foresees may have shorter paths than the others, or longer ones.
    control: `control ${REACTANT}`,
    // A long tail drowns any change at the longer step. Its weight is a rate of escape, and errs as one.
    ...(plan.remaining && rate && { stepError: (of) => of("rate") }),
  };
  if (!rate) return [pathTime];
  const forward: Quantity = {
    ...{ key: "rate", label: "rate", estimate: rate, isGoal: true },
    ...{ sharedError: shared?.rate, systematicError: there, secondOpinion: opinions.rate },
  };
  if (!reverse_rate || !flux || problem.system.absorbing) return [forward, pathTime];
  // The flux has the errors of both rates, in the shares of the time that they stand for.
  const share = flux(statistics.total) / rate(statistics.total) || 0;
  return [
    forward,
    pathTime,
    {
      ...{ key: "reverse_rate", label: "reverse rate", estimate: reverse_rate, isGoal: false },
      ...{ systematicError: back, secondOpinion: opinions.reverse_rate },
    },
    {
      ...{ key: "flux", label: "flux", estimate: flux, isGoal: false },
      systematicError: share * there + (1 - share) * back,
      stepError: (of) => share * of("rate") + (1 - share) * of("reverse_rate"),
    },
  ];
}

const steeringOf = ({ gridLimit, method }: TransitionPlan): SteeredBy =>
  method !== "guided" ? "nothing" : gridLimit === null ? "network" : "grid";

export function reviewTransition(problem: Problem, plan: TransitionPlan, statistics: Statistics): Review {
  const diagnosis = SAMPLERS[plan.method].diagnose?.(problem, plan, statistics) ?? {};
  const [shape, steeredBy] = [tailShape(statistics.total), steeringOf(plan)];
  // The weights of a chain's paths count its rejections, which R-hat judges.
  const heavyTail = shape !== null && shape > HEAVY_TAIL && !diagnosis.chains;
  return {
    ...diagnosis,
    unsettled:
      diagnosis.unsettled ??
      (heavyTail ? { code: "heavyTail", shape, limit: HEAVY_TAIL, steeredBy } : undefined),
    tailShape: shape,
    heavyTail,
    startError: plan.cores[REACTANT].startError,
    objection({ reverse_rate: _, ...others }) {
      const gaps = Object.values(others);
      return gaps.length ? { code: "disagreement", gaps, steeredBy } : undefined;
    },
  };
}
