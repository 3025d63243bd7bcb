import type { Totals } from "../../analysis/jackknife.ts";
import { copyPath, type Path, Scratch } from "../../analysis/path.ts";
import { REACTANT } from "../../dynamics/system.ts";
import { InputError } from "../../errors.ts";
import { LANES } from "../../kernel/layout.ts";
import { Excursions } from "../../simulation/excursions.ts";
import { type Stages, stagesFrom } from "../../simulation/interfaces.ts";
import { atExits, type Lineage, wholePath } from "../../simulation/lineage.ts";
import { orderParameter } from "../../simulation/order-parameter.ts";
import type { ExcursionPlan, Steering } from "../../simulation/setup.ts";
import type { Unit } from "../../simulation/work-unit.ts";
import { interfaceTable } from "../ffs.ts";
import type { Sampler } from "../sampler.ts";
import { requireRetraceable } from "./backward.ts";
import {
  bookPath,
  chainSchedule,
  chainStatistics,
  rhoFindings,
  rhoFor,
  rhoNoise,
  unmixed,
} from "./diagnostics.ts";
import { Shooting } from "./shooting.ts";

const levelsOf = ({ plans }: Steering): readonly number[] => (plans[REACTANT] as ExcursionPlan).levels ?? [];

/** The last ensemble's chains are this many times longer. */
const LAST_ENSEMBLE = 4;

/** Plain shots give each ensemble its first paths, and the next one its starting points. */
const SEEDING_TRIALS = 96;

function seed(
  stages: Stages,
  unit: Unit,
  starts: readonly Lineage[],
  goal: number,
): { first: Path[]; crossed: Lineage[] } {
  const [members, crossed]: Lineage[][] = [[], []];
  stages.shoot(unit, starts, SEEDING_TRIALS, goal, ({ succeeded }, path) => {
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
    first: Array.from(drawn, (i) => copyPath(wholePath(members[i], stages.width, new Scratch()))),
    crossed,
  };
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

  prepare(pilot) {
    pilot.require(REACTANT, true);
    if (levelsOf(pilot.steering).length > 0) return;
    const problem =
      "nearly every path that leaves the reactant reaches the target, so there is no interface to place";
    throw new InputError(problem, 'Use method = "auto".', { key: "sampling.method" });
  },

  plan(problem, setup) {
    const stepsPerMove = (levelsOf(setup).length + LAST_ENSEMBLE) * setup.layout.typicalSteps;
    return { ...chainSchedule(problem, 24, 3e8, stepsPerMove), paths: (LAST_ENSEMBLE * LANES) / 4 };
  },

  sample(work) {
    const { problem, setup, unit, size } = work;
    const levels = levelsOf(setup);
    const rho = rhoFor(work);
    const order = orderParameter(problem, REACTANT, setup.committors);
    const shooting = problem.once(
      "tis",
      () => new Shooting(problem, setup.backward, setup.reversal, order.level),
    );
    const stages = stagesFrom(problem, setup, REACTANT);

    // With few interfaces, the first stage and the flux carry most of the error.
    const trials = Math.ceil(8 + 64 / levels.length) * size;
    const residence = new Excursions(problem, setup, unit).exits(REACTANT, Math.max(128, trials / 2));
    const stride = residence.exitStride;
    const firstSteps = atExits(problem, residence, "order", () => order.level);
    let starts = stages.advance(unit, stages.exits(residence), trials, levels[0]);
    unit.count(`residence ${REACTANT}`, residence.steps);
    unit.count("exits", stride * firstSteps.length);
    unit.count("0 moves", trials);
    unit.count("0 through", (stride * firstSteps.length * starts.length) / trials);

    levels.forEach((level, i) => {
      const [name, goal] = [`${i + 1}`, levels[i + 1] ?? Infinity];
      const { first, crossed } = unit.aside(() => seed(stages, unit, starts, goal));
      let through = 0;
      // The last ensemble gives the paths as well, whose early parts are renewed slowly.
      shooting.run(unit, first, goal < Infinity ? size : LAST_ENSEMBLE * size, {
        name,
        levels: [level, goal],
        logRho: rho.logAt,
        sink(chain, moves) {
          if (chain.arrived) through += moves;
          rho.book(name, chain, moves, Number(chain.arrived));
          if (chain.arrived && goal === Infinity) bookPath(work, rho, chain, moves);
        },
      });
      unit.count(`${name} through`, through);
      unit.count(
        `${name} jumped`,
        stride * firstSteps.filter((reached) => reached >= Math.fround(goal)).length,
      );
      starts = crossed;
    });
    rho.close();
  },

  conclude(statistics, problem, setup) {
    const through = (
      stage: number,
      total: Totals,
      share = (name: string) => total(`${name} through`) / total(`${name} moves`),
    ): number => {
      if (stage === 0) return total("0 through") / total("exits");
      const jumped = total(`${stage} jumped`) / total("exits");
      return jumped + (through(stage - 1, total, share) - jumped) * (share(`${stage}`) || 0);
    };
    const ensembles = levelsOf(setup).map((_, i) => chainStatistics(statistics, `${i + 1}`));
    // Where nearly every path arrives, the few that do not make R-hat large and hardly touch the rate.
    const matters = (i: number): boolean =>
      i === ensembles.length - 1 || statistics.total(`${i + 1} through`) < 0.9 * ensembles[i].moves;
    const worst = ensembles
      .filter((_, i) => matters(i))
      .reduce((a, b) => ((b.r_hat ?? Infinity) > (a.r_hat ?? Infinity) ? b : a));
    const { value, error } = statistics.estimate(
      (total) =>
        (through(ensembles.length, total) * total("exits")) /
        (total(`residence ${REACTANT}`) * problem.system.dt),
    );
    const shared = value * rhoNoise(statistics, (mean) => through(ensembles.length, statistics.total, mean));
    return {
      rate: { value, error: Math.hypot(error, shared) },
      chains: { backward: setup.backward, ...ensembles[ensembles.length - 1], r_hat: worst.r_hat },
      interfaces: interfaceTable(statistics, problem, setup, through, (stage) => ({
        trials: statistics.total(`${stage} moves`),
        acceptance: ensembles[stage - 1]?.acceptance ?? null,
        r_hat: ensembles[stage - 1]?.r_hat ?? null,
      })),
      ...rhoFindings(statistics),
      unsettled: unmixed(problem, setup, worst),
    };
  },
};
