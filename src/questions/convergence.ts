import type { Statistics } from "../analysis/jackknife.ts";
import { REACTANT, TARGET } from "../dynamics/system.ts";
import { widen } from "../results/estimate.ts";
import type { Estimate } from "../results/summary.ts";
import type { Problem } from "../simulation/problem.ts";
import type { Setup } from "../simulation/setup.ts";
import { FEWEST_UNITS, grownAfter } from "../simulation/unit-sizes.ts";
import type { Goal } from "../study/study.ts";
import { type Estimates, estimatesOf } from "./estimates.ts";
import { secondOpinion, type Verdict } from "./transition/second-opinion.ts";
import { type StepErrors, stepErrors } from "./transition/timestep-error.ts";

/** Where a run stands. */
export interface Assessment {
  readonly statistics: Statistics;
  /** With all their errors. */
  readonly findings: Estimates;
  readonly verdict: Verdict;
  readonly paths: number;
  readonly steps: number;
  /** The greater relative error of the mean path time and of the rate; and the same of what more sampling can lessen. */
  readonly precision: number;
  readonly scatter: number;
  /** Whether the error bars can be trusted. */
  readonly sound: boolean;
  /** Whether they still cannot, after so much sampling that more will not help. */
  readonly stuck: boolean;
}

const precisionOf = ({ pathTime, rate }: Estimates): number =>
  Math.max(...[pathTime, rate ?? pathTime].map(({ value, error }) => error / Math.max(0, value))) || Infinity;

/** Adds the errors that no scatter shows: the time step's, and that of a start which is not forgotten. */
function withAllErrors(sampled: Estimates, { cores }: Setup, step: StepErrors | null): Estimates {
  const there = Math.hypot(step?.rate ?? 0, cores[REACTANT].startError);
  const back = Math.hypot(step?.reverse_rate ?? 0, cores[TARGET].startError);
  const { rate, reverse_rate, flux, pathTime } = sampled;
  const partOfFlux = (of?: Estimate | null): number => (flux && of ? flux.value / of.value : 0);
  return {
    ...sampled,
    rate: rate && widen(rate, there),
    reverse_rate: reverse_rate && widen(reverse_rate, back),
    flux: flux && widen(flux, partOfFlux(rate) * there + partOfFlux(reverse_rate) * back),
    pathTime: widen(pathTime, step?.pathTime ?? 0, cores[REACTANT].startError),
  };
}

export function assess(problem: Problem, setup: Setup, statistics: Statistics, units: number): Assessment {
  const sampled = estimatesOf(problem, setup, statistics);
  const step = problem.system.continuum ? stepErrors(problem, setup, statistics, sampled) : null;
  const widened = withAllErrors(sampled, setup, step);
  const verdict = secondOpinion(setup, statistics, widened, step);
  const findings = {
    ...widened,
    ...(verdict.reverseDisagreement && { reverse_rate: null, flux: null }),
    unsettled: sampled.unsettled ?? verdict.heavyTail,
  };
  const grown = units - grownAfter(setup.schedule);
  const hopeless = (findings.chains?.r_hat ?? Infinity) > 1.6 && findings.chains && grown >= -24;
  return {
    statistics,
    findings,
    verdict,
    paths: statistics.total("paths"),
    steps: setup.steps + statistics.total("steps"),
    precision: precisionOf(findings),
    scatter: precisionOf(sampled),
    sound: units >= FEWEST_UNITS && findings.unsettled === undefined,
    stuck: findings.unsettled !== undefined && units >= FEWEST_UNITS && (grown >= 24 || Boolean(hopeless)),
  };
}

/** Whether to stop here. Against a second opinion, or an error that is not scatter, a run goes on to half its precision. */
export function isFinished(
  { paths, precision, scatter, verdict, sound, stuck }: Assessment,
  goal: Goal,
): boolean {
  if (goal.paths !== undefined && paths >= goal.paths) return true;
  if (goal.precision === undefined) return false;
  return (
    stuck ||
    (sound && ((precision <= goal.precision && !verdict.disagreement) || scatter <= goal.precision / 2))
  );
}

/** What to tell someone who is waiting. */
export interface Progress {
  /** About how much of the work is done, from 0 to 1. */
  readonly fraction: number;
  /** The relative error so far; Infinity until there is one. */
  readonly precision: number;
  readonly paths: number;
  readonly steps: number;
}

export function progressOf(
  { paths, steps, precision, sound, findings }: Assessment,
  goal: Goal,
  units: number,
): Progress {
  const byPaths = goal.paths ? paths / goal.paths : 0;
  // R-hat - 1 falls as one over the chains' length.
  const mixing = findings.chains && !sound ? 0.1 / Math.max(0.1, (findings.chains.r_hat ?? Infinity) - 1) : 1;
  const known = units >= 4 ? precision : Infinity;
  const byPrecision = Math.min(((goal.precision ?? 0) / known) ** 2, (units / FEWEST_UNITS) ** 1.5, mixing);
  return { fraction: Math.min(1, Math.max(byPaths, byPrecision || 0)), precision: known, paths, steps };
}
