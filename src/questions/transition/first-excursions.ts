import { copyPath, type Path, type Weighted } from "../../analysis/path.ts";
import { isLearned, type LogChance, logChance, withChance } from "../../committor/committor.ts";
import type { Extent } from "../../committor/grid/grid.ts";
import { forwardMove } from "../../dynamics/step.ts";
import { opposite, REACTANT, type Side, TARGET } from "../../dynamics/system.ts";
import { InputError } from "../../errors.ts";
import { list } from "../../expression/graph.ts";
import { toDigits } from "../../results/estimate.ts";
import type { Note } from "../../results/notes.ts";
import { costsOf } from "../../samplers/rates.ts";
import { Excursions } from "../../simulation/excursions.ts";
import { stagesFrom } from "../../simulation/interfaces.ts";
import { learnChance } from "../../simulation/learning/learn.ts";
import { orderParameter } from "../../simulation/order-parameter.ts";
import { MARKED_BLOCK } from "../../simulation/plain-walkers.ts";
import type { Problem } from "../../simulation/problem.ts";
import { needsArrivals } from "../../simulation/steady-state/watch.ts";
import type { ExcursionPlan, Steering } from "../../simulation/steering.ts";
import { takesOrderParameter } from "../../study/checks/question.ts";
import { requireLearnable } from "../../survey/learnable.ts";
import { type Exploration, fineGrid } from "./explore.ts";

/** Round 0 of excursions: a small run under a rough plan, which sizes the work and scales the weights. */

/** Its roots or trials, by the side that is left. */
const SIZES = [256, 96];
/** A step that looks up the grid takes about as long as this many plain ones. */
export const GRID_STEP = 2;
/** No control variate serves the paths' statistics, which feel about this share of the exits' variance. */
const UNCONTROLLED = 0.1;
/** If a smaller share of the walkers goes on from the other basin to its core, they are led there too. */
const GOING_ON = 0.15;

/** A plan in the making. */
export interface Draft extends Steering {
  /** Reactive paths with their weights, and the rate that they gave. */
  readonly paths: readonly Weighted<Path>[];
  readonly rate: number;
  /** The forward flux from the reactant that learning began from, which uses no network. */
  readonly unguided?: ExcursionPlan | null;
  readonly doubts: readonly Note[];
}

export const emptyDraft = ({ cores }: Exploration): Draft => ({
  ...{ cores, committors: null, remaining: null, excursions: [null, null] },
  ...{ paths: [], rate: 0, doubts: [] },
});

/** The time that a steered step takes, in plain ones. A network takes about as long as a graph with a node for each weight. */
function stepCost({ system }: Problem, logChance: LogChance | null | undefined): number {
  if (!isLearned(logChance)) return logChance ? GRID_STEP : 1;
  return 1 + logChance.network.weights.length / list(forwardMove(system).displacement).lines.length;
}

/** Splits the work between exits and roots. The variance is a / roots + b / exit steps. */
export function divideWork(
  problem: Problem,
  { cores, committors }: Steering,
  [from, plan]: readonly [Side, ExcursionPlan],
  costs: ReturnType<typeof costsOf>,
): Pick<ExcursionPlan, "exitTime" | "cost" | "variance"> {
  const { dt } = problem.system;
  const shots = stepCost(problem, committors?.logChance[from]) * costs.steps;
  if (plan.levels)
    return {
      exitTime: plan.exitTime,
      cost: toDigits(shots + plan.exitTime / dt),
      variance: 5 * (plan.levels.length + 1),
    };
  const [a, b] = [
    Math.max(0.2, costs.roots),
    costs.exits * ((plan.control?.unexplained ?? 1) + UNCONTROLLED),
  ];
  const exitSteps = Math.max(MARKED_BLOCK, cores[from].exitInterval / dt, Math.sqrt((b * shots) / a));
  return {
    exitTime: toDigits(exitSteps * dt),
    cost: toDigits(shots + exitSteps),
    variance: toDigits(a + b / exitSteps),
  };
}

export function requireExits({ cores, basins, problem }: Exploration, side: Side): void {
  if (cores[side].exitBox) return;
  // The other methods look for a core that is left more often.
  const isWholeBasin = ["tps", "tis"].includes(problem.study.sampling.method);
  throw new InputError(
    `the particle hardly ever crosses the edge of the ${basins[side].name}`,
    `Put that edge where the particle often comes, within a few kT of where it sits.${isWholeBasin ? ' Or use method = "auto".' : ""}`,
    { key: basins[side].key },
  );
}

/** Samples excursions by a plan, more and more until some arrive. */
function tryOut({ problem, unit }: Exploration, steering: Steering, from: Side, plan: ExcursionPlan) {
  for (let size = SIZES[from]; size <= 100 * SIZES[REACTANT]; size *= 4) {
    const excursions = new Excursions(
      problem,
      { ...steering, excursions: steering.excursions.with(from, plan) },
      unit,
    );
    const paths: Weighted<Path>[] = [];
    const sums = excursions.from(from, size, (path, weight) => {
      if (from === REACTANT && paths.length < 4 * SIZES[from]) paths.push({ path: copyPath(path), weight });
    });
    if (sums.paths >= 20) return { sums, size, paths, entries: excursions.entries(opposite(from)) };
  }
  return null;
}

/** Plans the excursions from one core, and first those to it if its steady state needs them. Null if none got across. */
export function planExcursions(
  exploration: Exploration,
  given: Draft,
  from: Side,
  byInterfaces: boolean,
): Draft | null {
  const { problem, unit, grid } = exploration;
  const { sampling } = problem.study;
  const other = opposite(from);
  const needsOther = needsArrivals(given, from) && !given.excursions[other];
  const draft = needsOther ? requireExcursions(exploration, given, other) : given;
  requireExits(exploration, from);
  const { warmUp, exitInterval } = draft.cores[from];
  let plan: ExcursionPlan = {
    ...{ levels: null, toCore: null, exitTime: Math.max(warmUp / 2, exitInterval), weight: 1 },
    ...{ cost: 0, paths: 0, variance: 0, scale: 1, rate: 0, crossings: 1, recrossings: 0 },
  };
  const place = (end: Extent): number[] =>
    stagesFrom(problem, draft, from, end).place(
      unit,
      new Excursions(problem, draft, unit).exits(from, 400 * plan.exitTime),
    );
  if (byInterfaces) {
    // Without an order parameter they are values of the committor, which may be yet to learn.
    const isMeant = from === REACTANT && (sampling.order_parameter ?? draft.committors?.logChance[from]);
    const stated = isMeant
      ? sampling.interfaces?.map(orderParameter(problem, from, draft.committors).toLevel)
      : null;
    plan = { ...plan, levels: stated ?? place("basin") };
  }
  let trial = tryOut(exploration, draft, from, plan);
  if (trial && trial.sums.crossing < GOING_ON * trial.sums.leaving) {
    plan = {
      ...plan,
      toCore: grid ? { logChance: logChance(fineGrid(grid), from, "core") } : { levels: place("core") },
    };
    trial = tryOut(exploration, draft, from, plan);
  }
  if (!trial) return null;

  const { sums, size, entries } = trial;
  const work = divideWork(problem, draft, [from, plan], costsOf(sums, size));
  const rate = sums.leaving / (sums.residence.steps * problem.system.dt);
  const sized: ExcursionPlan = {
    ...plan,
    ...work,
    paths: toDigits(sums.paths / size),
    scale: toDigits(sums.paths / (size * work.exitTime * rate)),
    rate,
    crossings: toDigits(sums.crossing / sums.leaving || 1),
    recrossings: sums.crossing > 0 ? toDigits(sums.returning / sums.crossing) : 0,
  };
  return {
    ...draft,
    cores: entries.length ? draft.cores.with(other, { ...draft.cores[other], entries }) : draft.cores,
    excursions: draft.excursions.with(from, sized),
    ...(from === REACTANT && { paths: trial.paths, rate }),
  };
}

export function unlessRefused<T>(work: () => T): T | null {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return null;
  }
}

export const steeredBy = (draft: Draft, from: Side, chance: LogChance | null): Draft => ({
  ...draft,
  committors: withChance(draft.committors, from, chance),
  excursions: draft.excursions.with(from, null),
});

/** With a network in place of any chance from a side; or with none, if no network comes of it. */
export function withNetwork(exploration: Exploration, given: Draft, from: Side): Draft {
  const { problem, unit, grid, basins } = exploration;
  requireLearnable(problem.system, problem.study);
  requireExits(exploration, from);
  let draft = given;
  const byInterfaces = (): ExcursionPlan | null => {
    draft =
      unlessRefused(() => planExcursions(exploration, steeredBy(draft, from, null), from, true)) ?? draft;
    return draft.excursions[from];
  };
  const unguided = from === REACTANT && !grid ? byInterfaces() : draft.unguided;
  let trained = learnChance(problem, unit, draft, from, (from === REACTANT && unguided?.levels) || null);
  // The way back runs forward flux only if it must.
  const levels = from === TARGET && trained?.fault !== null && byInterfaces()?.levels;
  if (levels) trained = learnChance(problem, unit, draft, from, levels);
  const doubt: Note = { code: "missedChannel", basin: basins[from].name, isWayBack: from === TARGET };
  const doubts = trained?.fault && !grid ? [...draft.doubts, doubt] : draft.doubts;
  return steeredBy({ ...draft, unguided, doubts }, from, trained?.chance ?? null);
}

/** With a chance to steer by from a side, if one can be had: the grid's, or else a learned one. */
export function withGuide(exploration: Exploration, draft: Draft, from: Side): Draft {
  if (draft.committors?.logChance[from]) return draft;
  if (!exploration.grid) return withNetwork(exploration, draft, from);
  const grid = fineGrid(exploration.grid);
  const committors = withChance(draft.committors, from, logChance(grid, from, "basin"));
  return { ...draft, committors: { ...committors, live: grid.lattice.live } };
}

/** Plans the excursions from a core by the best means at hand. */
export function attemptExcursions(
  exploration: Exploration,
  given: Draft,
  from: Side,
  byInterfaces = false,
): Draft | null {
  const { method, order_parameter } = exploration.problem.study.sampling;
  const wantsGuide = order_parameter === undefined || method === "auto" || method === "guided";
  const draft = wantsGuide ? withGuide(exploration, given, from) : given;
  const isGuided = wantsGuide && !byInterfaces && draft.committors?.logChance[from];
  return (
    (isGuided && planExcursions(exploration, draft, from, false)) ||
    planExcursions(exploration, draft, from, true)
  );
}

/** The same, where there must be a way. */
export function requireExcursions(
  exploration: Exploration,
  given: Draft,
  from: Side,
  byInterfaces = false,
): Draft {
  const draft = attemptExcursions(exploration, given, from, byInterfaces);
  if (draft) return draft;
  const { study } = exploration.problem;
  const { interfaces, order_parameter } = study.sampling;
  const measure = `${order_parameter ? "Change the" : "Give an"} order_parameter so that it grows along the way, or raise max_path_steps.`;
  throw new InputError(
    "the first round found no path between the basins",
    interfaces
      ? "Put the interfaces closer together, or leave them out."
      : takesOrderParameter(study)
        ? measure
        : "Raise max_path_steps, or study that step apart, with a reactant and a target in place of [states].",
    { key: interfaces ? "sampling.interfaces" : "sampling.method" },
  );
}
