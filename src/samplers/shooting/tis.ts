import { sum } from "d3-array";
import type { Totals } from "../../analysis/jackknife.ts";
import { copyPath, type Path } from "../../analysis/path.ts";
import { REACTANT } from "../../dynamics/system.ts";
import { LANES } from "../../kernel/layout.ts";
import { Excursions } from "../../simulation/excursions.ts";
import { evenLayer, type Layer, type Stages, stagesFrom } from "../../simulation/interfaces.ts";
import { type Lineage, wholePath } from "../../simulation/lineage.ts";
import { orderParameter } from "../../simulation/order-parameter.ts";
import type { ExcursionPlan, Steering } from "../../simulation/steering.ts";
import type { Unit } from "../../simulation/work-unit.ts";
import { interfaceTable } from "../ffs.ts";
import type { Sampler } from "../sampler.ts";
import { requireRetraceable } from "./backward.ts";
import {
  bookPath,
  chainSchedule,
  chainStatistics,
  pathTimeNoise,
  rhoFor,
  rhoNoise,
  unmixed,
  unseenStarts,
} from "./diagnostics.ts";
import { Shooting } from "./shooting.ts";

const levelsOf = ({ excursions }: Steering): readonly number[] =>
  (excursions[REACTANT] as ExcursionPlan).levels ?? [];

/** The last ensemble's chains are this many times longer. */
const LAST_ENSEMBLE = 4;

/** Plain shots give each ensemble its first paths, and the next one its starting points. */
const SEEDING_TRIALS = 96;

function seed(stages: Stages, unit: Unit, starts: Layer, goal: number): { first: Path[]; crossed: Layer } {
  const [members, crossed]: Lineage[][] = [[], []];
  stages.shoot(unit, starts, SEEDING_TRIALS, goal, (succeeded, _, path) => {
    const lineage = path();
    if (lineage.steps > 1) members.push(lineage);
    if (succeeded) crossed.push(lineage);
  });
  const drawn = members.length
    ? unit.random.resample(
        members.map(() => 1),
        LANES,
      )
    : [];
  return {
    first: Array.from(drawn, (i) => copyPath(wholePath(members[i], stages.walkers.width))),
    crossed: evenLayer(crossed),
  };
}

/** The chance to get from the reactant's edge through a stage. */
function through(
  stage: number,
  total: Totals,
  share = (name: string) => total(`${name} through`) / total(`${name} moves`),
): number {
  if (stage === 0) return total("0 through") / total("exits");
  const jumped = total(`${stage} jumped`) / total("exits");
  return jumped + (through(stage - 1, total, share) - jumped) * (share(`${stage}`) || 0);
}

/**
 * Transition interface sampling. Ensemble i holds the paths that get to interface i and end at the next or back
 * in the reactant, and p_i is the share that gets there. A path whose very first step jumps past the next
 * interface has no frame to shoot from. The direct run counts those, as J, so that the flux through an interface is
 *
 *     F_(i+1) = J_(i+1) + (F_i - J_(i+1)) p_i
 */
export const tis: Sampler = {
  shoots: true,
  admit: requireRetraceable,

  schedule(problem, plan) {
    const stepsPerMove = (levelsOf(plan).length + LAST_ENSEMBLE) * plan.layout.typicalSteps;
    return { ...chainSchedule(problem, 24, 3e8, stepsPerMove), paths: (LAST_ENSEMBLE * LANES) / 4 };
  },

  sample(work) {
    const { problem, plan, unit, size } = work;
    const levels = levelsOf(plan);
    const rho = rhoFor(work);
    const order = orderParameter(problem, REACTANT, plan.committors);
    const shooting = problem.once(
      "tis",
      () => new Shooting(problem, plan.backward, plan.reversal, order.level),
    );
    const stages = stagesFrom(problem, plan, REACTANT);

    // With few interfaces, the first stage and the flux carry most of the error.
    const trials = Math.ceil(8 + 64 / levels.length) * size;
    const excursions = new Excursions(problem, plan, unit);
    const residence = excursions.exits(
      REACTANT,
      Math.max(128, trials / 2) * excursions.plan(REACTANT).exitTime,
    );
    const firstSteps = stages.walkers.atExits(residence, "level");
    const exitsPast = (level: number): number =>
      sum(residence.exitWeights, (weight, i) => (firstSteps[i] < Math.fround(level) ? 0 : weight));
    const exits = sum(residence.exitWeights);
    let starts = stages.advance(unit, stages.exits(residence), trials, levels[0]);
    unit.count(`residence ${REACTANT}`, residence.steps);
    unit.count("exits", exits);
    unit.count("0 moves", trials);
    unit.count("0 through", (exits * starts.paths.length) / trials);
    levels.forEach((level, i) => {
      const [name, goal] = [`${i + 1}`, levels[i + 1] ?? Infinity];
      const { first, crossed } = unit.discarding(() => seed(stages, unit, starts, goal));
      let arrivals = 0;
      // The last ensemble gives the paths as well, whose early parts are renewed slowly.
      shooting.run(unit, first, goal < Infinity ? size : LAST_ENSEMBLE * size, {
        name,
        levels: [level, goal],
        logRho: rho.logAt,
        sink(chain, moves) {
          if (chain.arrived) arrivals += moves;
          rho.book(name, chain, moves, Number(chain.arrived));
          if (chain.arrived && goal === Infinity) bookPath(work, rho, chain, moves);
        },
      });
      unit.count(`${name} through`, arrivals);
      unit.count(`${name} jumped`, exitsPast(goal));
      starts = crossed;
    });
    rho.close();
  },

  rates: ({ system }, plan) => ({
    rate: (total) =>
      (through(levelsOf(plan).length, total) * total("exits")) / (total(`residence ${REACTANT}`) * system.dt),
  }),

  sharedErrors: (plan, statistics) => ({
    rate: rhoNoise(statistics, (mean) => through(levelsOf(plan).length, statistics.total, mean)),
    pathTime: pathTimeNoise(statistics),
  }),

  diagnose(problem, plan, statistics) {
    const ensembles = levelsOf(plan).map((_, i) => chainStatistics(statistics, `${i + 1}`));
    // Where nearly every path arrives, the few that do not make R-hat large and hardly touch the rate.
    const matters = (i: number): boolean =>
      i === ensembles.length - 1 || statistics.total(`${i + 1} through`) < 0.9 * ensembles[i].moves;
    const worst = ensembles
      .filter((_, i) => matters(i))
      .reduce((a, b) => ((b.r_hat ?? Infinity) > (a.r_hat ?? Infinity) ? b : a));
    return {
      chains: { backward: plan.backward, ...ensembles[ensembles.length - 1], r_hat: worst.r_hat },
      interfaces: interfaceTable(statistics, problem, plan, through, (stage) => ({
        trials: statistics.total(`${stage} moves`),
        acceptance: ensembles[stage - 1]?.acceptance ?? null,
        r_hat: ensembles[stage - 1]?.r_hat ?? null,
      })),
      doubts: unseenStarts(statistics),
      unsettled: unmixed(problem, plan, worst),
    };
  },
};
