import { copyPath, type Path, type Weighted } from "../../analysis/path.ts";
import { isLearned } from "../../committor/committor.ts";
import { REACTANT } from "../../dynamics/system.ts";
import { InputError } from "../../errors.ts";
import { directForecast, roughly, USE_GUIDED } from "../../results/notes.ts";
import type { SamplerPlan } from "../../samplers/sampler.ts";
import { cycleSteps, cycleTime, makesRoundTrips, roundTrips } from "../../simulation/steady-state/watch.ts";
import type { Method } from "../../study/study.ts";
import { samplesFor } from "../question.ts";
import type { Exploration } from "./explore.ts";
import {
  attemptExcursions,
  type Draft,
  planExcursions,
  requireExcursions,
  requireExits,
  steeredBy,
  unlessRefused,
  withGuide,
  withNetwork,
} from "./first-excursions.ts";

/** Round 0 of each method, and the choice among them. Only step counts decide, so that runs repeat. */

/** Guided paths take about as long to set up as this many plain steps: with a grid, and with a network to train. */
const [GUIDING, LEARNING] = [5e7, 1e8];
/** An independent guided path costs at least so many times its own length, in plain steps. */
const GUIDED_PATH = 10;
/** The cost of forward flux is only guessed, and it may miss a channel. It must seem so many times cheaper. */
const MARGIN = 3;
/** The paths that show how far paths range. A fifth of them will do, if direct simulation finds no more in these steps. */
const [PATHS, DIRECT_STEPS] = [400, 1e7];

export interface Choice extends Draft, Pick<SamplerPlan, "method" | "reason"> {}

/** The steps that direct simulation takes from one arrival in a core to the next; at least, if it is not `known`. */
export const cycleOf = (exploration: Exploration): { steps: number; known: boolean } => ({
  steps: cycleSteps(exploration, exploration.problem.system.dt),
  known: exploration.cores.every(({ residenceKnown }) => residenceKnown),
});

/** With paths by direct simulation, if that is quick or there are no exits to guide them from; and else by excursions. */
function withPaths(exploration: Exploration, draft: Draft): Draft {
  const { steps, known } = cycleOf(exploration);
  const cycles = Math.min(PATHS, Math.max(DIRECT_STEPS / steps, 32));
  const { problem, unit } = exploration;
  const paths: Weighted<Path>[] = [];
  if (!known || (cycles < PATHS / 5 && draft.cores[REACTANT].exitBox))
    return requireExcursions(exploration, draft, REACTANT);
  const seen = roundTrips(problem, unit, draft, cycles, (path, weight) => {
    if (paths.length < 2 * PATHS) paths.push({ path: copyPath(path), weight });
  });
  const rate = seen.transitions[REACTANT] / (seen.steps[REACTANT] * problem.system.dt);
  return paths.length > 0 ? { ...draft, paths, rate } : requireExcursions(exploration, draft, REACTANT);
}

/** Round 0 of the method that a study names. */
const FIRST_ROUNDS: Record<SamplerPlan["method"], (exploration: Exploration, draft: Draft) => Draft> = {
  direct(exploration, draft) {
    const { steps: perPath } = cycleOf(exploration);
    if (perPath <= 2e8) return withPaths(exploration, draft);
    const forecast = directForecast({
      perPath,
      steps: perPath * samplesFor(exploration.problem.study.sampling),
    });
    throw new InputError(`this run is hopeless: ${forecast}`, USE_GUIDED, { key: "sampling.method" });
  },
  guided(exploration, draft) {
    const guided = withGuide(exploration, draft, REACTANT);
    const planned =
      guided.committors?.logChance[REACTANT] && planExcursions(exploration, guided, REACTANT, false);
    if (planned) return planned;
    const remedy = `Raise ${exploration.grid ? "grid_nodes or " : ""}max_path_steps, or use method = "ffs".`;
    throw new InputError("no guided path of the first round reached the target", remedy, {
      key: "sampling.method",
    });
  },
  ffs: (exploration, draft) => requireExcursions(exploration, draft, REACTANT, true),
  tps(exploration, draft) {
    requireExits(exploration, REACTANT);
    return makesRoundTrips(draft)
      ? withPaths(exploration, draft)
      : requireExcursions(exploration, draft, REACTANT);
  },
  tis(exploration, draft) {
    const planned = requireExcursions(exploration, draft, REACTANT, true);
    if (planned.excursions[REACTANT]?.levels?.length) return planned;
    const problem =
      "nearly every path that leaves the reactant reaches the target, so there is no interface to place";
    throw new InputError(problem, 'Use method = "auto".', { key: "sampling.method" });
  },
};

/**
 * Where much is at stake a network is tried against the grid, which may be too coarse. And a network that guides far
 * worse gives way to the forward flux that learning began from.
 */
function bestExcursions(exploration: Exploration, first: Draft, costOf: (draft: Draft) => number): Draft {
  if (!exploration.grid) {
    const unguided = steeredBy(first, REACTANT, null);
    const fallback = { ...unguided, excursions: unguided.excursions.with(REACTANT, first.unguided ?? null) };
    return first.unguided && MARGIN * costOf(fallback) < costOf(first) ? fallback : first;
  }
  if (first.remaining || costOf(first) < 40 * LEARNING) return first;
  const learned = withNetwork(exploration, first, REACTANT);
  const other =
    learned.committors?.logChance[REACTANT] && planExcursions(exploration, learned, REACTANT, false);
  return other && costOf(other) < costOf(first) ? other : first;
}

/** Runs round 0 of the study's method. For `auto`, that is the cheapest one that gives a rate. */
export function chooseMethod(
  exploration: Exploration,
  draft: Draft,
  pathTimeVariance: number,
  asked: Method,
): Choice {
  if (asked !== "auto" && asked !== "grid")
    return { ...FIRST_ROUNDS[asked](exploration, draft), method: asked, reason: null };
  const samples = samplesFor(exploration.problem.study.sampling);
  const { steps, known } = cycleOf(exploration);
  const directCost = steps * Math.max(1, pathTimeVariance) * samples;
  const cost = `${known ? "about" : "over"} ${roughly(directCost)} steps`;
  const directly = (reason: string): Choice => ({
    ...withPaths(exploration, draft),
    method: "direct",
    reason,
  });
  const price = exploration.grid ? GUIDING : LEARNING;
  const pathTime = exploration.grid?.estimates().pathTime ?? 0;
  if (known && directCost <= price)
    return directly(`Crossings are frequent: direct simulation needs only ${cost}.`);
  if (known && cycleTime(exploration) < GUIDED_PATH * pathTime)
    return directly(
      `Paths take so much of the time that guiding them cannot pay. Direct simulation needs ${cost}.`,
    );

  const isAffordable = known && directCost <= 40 * LEARNING;
  const first = isAffordable
    ? unlessRefused(() => attemptExcursions(exploration, draft, REACTANT))
    : requireExcursions(exploration, draft, REACTANT);
  if (!first) return directly(`Nothing can steer these paths, and direct simulation needs only ${cost}.`);
  const costOf = ({ excursions: [plan] }: Draft): number =>
    plan ? 1.5 * plan.cost * Math.max(0.5, plan.variance) * samples : Infinity;
  const best = bestExcursions(exploration, first, costOf);
  const guide = isLearned(best.committors?.logChance[REACTANT])
    ? "paths guided by a learned committor"
    : "guided paths";
  const [method, costs] = best.excursions[REACTANT]?.levels
    ? ([
        "ffs",
        `No committor can guide these paths well. Direct simulation needs ${cost}, and forward flux`,
      ] as const)
    : (["guided", `Direct simulation needs ${cost}, and ${guide}`] as const);
  return {
    ...best,
    method: isAffordable && directCost < costOf(best) ? "direct" : method,
    reason: `${costs} the work of about ${roughly(costOf(best))}.`,
  };
}
