import type { Statistics } from "../../analysis/jackknife.ts";
import { committorsOf, isLearned, logChance } from "../../committor/committor.ts";
import { gridLimit, growthOf, trustedGrid } from "../../committor/grid/extrapolate.ts";
import type { Grid } from "../../committor/grid/grid.ts";
import { REACTANT, type Side, TARGET } from "../../dynamics/system.ts";
import type { Problem } from "../../simulation/problem.ts";
import { fitControl } from "../../simulation/steady-state/fit-control.ts";
import { FEWEST_UNITS } from "../../simulation/unit-sizes.ts";
import type { Budget } from "../question.ts";
import { coarseGridOf, fineGrid } from "./explore.ts";
import { divideWork, GRID_STEP } from "./first-excursions.ts";
import type { TransitionPlan } from "./plan.ts";

/** What the rounds change in a transition's plan. A refinement is made once the work ahead is several times its cost. */

/** In plain steps: compiling a kernel anew, and solving for one chance at one node. */
const [COMPILING, PER_NODE] = [2e7, 1500];
const MOST_GUIDE_NODES = 3e5;

/** With the grid's second opinion, and its committor for the maps. */
export function withGridLimit({ study }: Problem, plan: TransitionPlan, grid: Grid): TransitionPlan {
  const { method } = study.sampling;
  const isMapped =
    study.analysis.committor ?? (method !== "direct" && (method !== "tps" || plan.reversal !== null));
  const committors = isMapped
    ? { ...committorsOf(grid), logChance: plan.committors?.logChance ?? [null, null] }
    : plan.committors;
  const limit = gridLimit(grid);
  const warnings = grid.settled ? plan.warnings : [...plan.warnings, { code: "unsettledGrid" } as const];
  return { ...plan, gridLimit: limit, committors, warnings };
}

/** A finer guide saves about this share of the guided steps. */
const SAVED = 0.25;

/** With guides from the finest grid that the guided steps ahead repay. */
function withFinerGuides(problem: Problem, plan: TransitionPlan, ahead: number): TransitionPlan {
  const { committors, guideNodes, excursions } = plan;
  const growth = growthOf(problem.system);
  const isRepaid = (nodes: number): boolean =>
    nodes <= MOST_GUIDE_NODES && COMPILING + PER_NODE * nodes < SAVED * GRID_STEP * ahead;
  // A loose goal is met by the fewest units, whatever the guide.
  if (!committors || !guideNodes || plan.until < FEWEST_UNITS || !isRepaid(growth * guideNodes)) return plan;
  let grid = fineGrid(coarseGridOf(problem));
  while (isRepaid(growth * grid.nodes)) grid = grid.withNodes(growth * grid.nodes);
  // Interfaces lie on the values of the chance that they were placed by.
  const chances = committors.logChance.map((chance, side) =>
    excursions[side] && !excursions[side].levels && !isLearned(chance)
      ? logChance(grid, side as Side, "basin")
      : chance,
  );
  if (!grid.settled) return { ...plan, guideNodes: 0 };
  return { ...plan, guideNodes: grid.nodes, committors: { ...committors, logChance: chances } };
}

/** With the work between exits and roots split as the sums so far suggest, and a control variate if the exits are dear. */
function rebalanced(
  problem: Problem,
  plan: TransitionPlan,
  side: Side,
  { total }: Statistics,
  budget: Budget,
) {
  const [before, logChance] = [plan.excursions[side], plan.committors?.logChance[side]];
  const size = total(`cost ${side} size`);
  if (!before || !logChance || before.levels || !size) return before;
  const [steps, roots, exits] = ["steps", "roots", "exits"].map(
    (name) => total(`cost ${side} ${name}`) / size,
  );
  const onExits = (budget.ahead * total(`residence ${side}`)) / before.weight / total("steps");
  const guidance = {
    from: side,
    goal: "basin",
    logChance,
    remaining: side === REACTANT ? plan.remaining : null,
  } as const;
  const fits = before.control === undefined && onExits > COMPILING;
  const controlled = fits ? { ...before, control: fitControl(problem, budget.unit, plan, guidance) } : before;
  const { exitTime } = divideWork(problem, plan, [side, controlled], { steps, roots, exits });
  return { ...controlled, exitTime, weight: (before.weight * before.exitTime) / exitTime };
}

export function replanTransition(
  problem: Problem,
  plan: TransitionPlan,
  statistics: Statistics,
  budget: Budget,
): TransitionPlan {
  const excursions = ([REACTANT, TARGET] as const).map((side) =>
    rebalanced(problem, plan, side, statistics, budget),
  );
  const guidedShare = statistics.total(`cost ${REACTANT} steps`) / statistics.total("steps");
  const next = withFinerGuides(problem, { ...plan, excursions }, budget.ahead * guidedShare);
  return plan.gridLimit === undefined
    ? withGridLimit(problem, next, trustedGrid(coarseGridOf(problem)))
    : next;
}
