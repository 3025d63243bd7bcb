import { Statistics } from "../analysis/jackknife.ts";
import type { Batch } from "../analysis/ledger.ts";
import { Random } from "../kernel/random.ts";
import { tidy } from "../results/estimate.ts";
import type { Estimate } from "../results/summary.ts";
import type { Problem } from "../simulation/problem.ts";
import type { Setup } from "../simulation/setup.ts";
import { unitSize } from "../simulation/unit-sizes.ts";
import { Unit } from "../simulation/work-unit.ts";
import { type Survey, withStep } from "../survey/survey.ts";
import { COARSE, change, ORDERS, type Sample, sampleCoarsely } from "./timestep-error.ts";

/** The search for a step that is short enough, by comparing results at two longer ones. */

const MULTIPLES = [2, 8];
/** The error that it leaves the step, or a third of the precision if that is less. */
const ALLOWED = 0.003;
const BUDGET = 4e7;
/** The standard errors in a change that is just allowed; and in an excess, by which the step is cut at a cost to the whole run. */
const RESOLUTION = { allowed: 3, excess: 6 };
/** Those that a change must exceed: more at a step that is short already, or noise alone would drive it down. */
const EVIDENCE = [2, 3.5];
const [FEWEST_UNITS, MOST_PLANS] = [6, 4];

/** How a question is sampled, and the estimates by which its step is judged. */
export interface Trial {
  readonly setup: Setup;
  readonly sample: Sample;
  /** No estimate is sought more closely than this. */
  readonly precision: number;
  readonly estimates: (problem: Problem, statistics: Statistics) => (Estimate | null)[];
}

/** Units at one multiple of the step. */
class Series {
  found: (Estimate | null)[] = [];
  steps = 0;
  /** Whether the walkers blew up. */
  failed = false;
  readonly factor: number;
  private readonly problem: Problem;
  private readonly trial: Trial;
  private readonly batches: Batch[] = [];

  constructor(problem: Problem, trial: Trial, factor: number) {
    [this.problem, this.trial, this.factor] = [problem.coarsened(factor), trial, factor];
    while (!this.failed && this.batches.length < FEWEST_UNITS) this.extend();
  }

  /** The greatest relative one. */
  get error(): number {
    return Math.max(...this.found.map((each) => (each ? each.error / each.value : 0))) || 0;
  }

  extend(): void {
    const { problem, trial, batches } = this;
    const index = batches.length;
    const unit = new Unit(new Random(problem.study.sampling.seed, "step", this.factor, index), true);
    const size = unitSize(trial.setup.schedule, 4 * index);
    const sums = sampleCoarsely({ problem, setup: trial.setup, unit, index, size }, trial.sample);
    this.steps += unit.sums.steps;
    this.failed = !sums;
    if (sums && batches.push({ sums, times: new Float64Array() }) >= FEWEST_UNITS)
      this.found = trial.estimates(problem, new Statistics({ batches }));
  }
}

/** The step that a pilot finds short enough; whether another pilot could still find fault with it; and its own steps. */
function shortenStep(problem: Problem, trial: Trial): { dt: number; inDoubt: boolean; steps: number } {
  const { dt, order } = problem.system;
  const magnified =
    (MULTIPLES[1] ** order - MULTIPLES[0] ** order) / (ORDERS[order].share * (COARSE ** order - 1));
  const tightness = Math.min(1, (problem.study.sampling.precision ?? 1) / 3 / ALLOWED);
  const allowed = magnified * ALLOWED * tightness;
  const both = MULTIPLES.map((factor) => new Series(problem, trial, factor));
  const [short, long] = both;
  const changeBeyond = (noise: number): number =>
    short.failed || long.failed
      ? Number.NaN
      : Math.max(...short.found.map((estimate, i) => change(estimate, long.found[i], noise)));
  for (;;) {
    const seen = changeBeyond(0);
    if (Number.isNaN(seen)) break;
    const sought = seen > allowed ? seen / RESOLUTION.excess : allowed / RESOLUTION.allowed;
    const wanted = Math.max(trial.precision * tightness, sought / Math.SQRT2);
    const [roughest] = both
      .filter(({ error, steps, factor }) => error > wanted && steps < BUDGET / tightness ** 2 / factor)
      .sort((a, b) => b.error - a.error);
    if (!roughest) break;
    roughest.extend();
  }
  const [found, steps] = [
    changeBeyond(EVIDENCE[Number(dt < problem.survey.advised)]),
    short.steps + long.steps,
  ];
  if (found <= allowed) return { dt, inDoubt: false, steps };
  // The error grows more slowly at the pilot's steps than at short ones, so half of what is allowed is aimed at.
  const factor = Math.max(0.1, Number.isFinite(found) ? (allowed / 2 / found) ** (1 / order) : 0.4);
  // Even if the error is of first order, what is left of it may be too little for another pilot to see.
  const inDoubt =
    order === 1 || !(found * factor < allowed * Math.hypot(1, EVIDENCE[1] / RESOLUTION.allowed));
  return { dt: tidy(dt * factor, 2), inDoubt, steps };
}

/** Plans at shorter steps until one is short enough. Gives the last plan, and the steps of the pilots that judged them. */
export function planAtShortStep<Plan>(
  first: Survey,
  plan: (survey: Survey) => Plan,
  trialOf: (planned: Plan) => [Problem, Trial],
): { planned: Plan; steps: number } {
  let [planned, steps, inDoubt] = [plan(first), 0, first.continuum];
  for (let plans = 1; inDoubt && plans < MOST_PLANS; plans++) {
    const [problem, trial] = trialOf(planned);
    const verdict = shortenStep(problem, trial);
    [steps, inDoubt] = [steps + verdict.steps, verdict.inDoubt];
    if (verdict.dt < problem.system.dt)
      planned = plan({
        ...withStep(problem.survey, verdict.dt),
        limitedBy: "the error that a pilot found at longer steps",
      });
  }
  return { planned, steps };
}
