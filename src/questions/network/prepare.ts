import { sum } from "d3-array";
import { chooseLayout } from "../../analysis/binning.ts";
import { copyPath } from "../../analysis/path.ts";
import { committorsOf } from "../../committor/committor.ts";
import { gridLimit } from "../../committor/grid/extrapolate.ts";
import { REACTANT, TARGET } from "../../dynamics/system.ts";
import { InputError } from "../../errors.ts";
import { Random } from "../../kernel/random.ts";
import { tidy } from "../../results/estimate.ts";
import { Problem } from "../../simulation/problem.ts";
import { fitSchedule } from "../../simulation/unit-sizes.ts";
import { Unit } from "../../simulation/work-unit.ts";
import { refuseWholePaths } from "../../study/checks/question.ts";
import type { Study } from "../../study/study.ts";
import { withStep } from "../../survey/survey.ts";
import { type Groundwork, layGroundwork } from "../transition/prepare.ts";
import { kineticsFrom } from "./estimates.ts";
import { requireState, type TriedExit, tryExits } from "./exits.ts";
import { passageTime, reactiveHops } from "./markov.ts";
import { memoryOf } from "./memory.ts";
import { type Exit, isAmong, type NetworkPlan, type NetworkSetup, statesOfPassage } from "./plan.ts";
import { restated } from "./sample.ts";
import { findTraps } from "./traps.ts";

/** The size of the first unit, in independent paths out of each state. */
const FIRST_SIZE = 96;
/** So many paths show how far paths range. */
const PATHS = 600;

/** The relative variance per size of what an exit gives: its rate, and the shares that matter. */
function effortOf({ setup, counts, sensitivities, rates }: TriedExit): number {
  const whole = sum(counts);
  const ofShares = counts.map((count, to) => {
    const need = Math.max(sensitivities[to], Number(rates[to] > 0.1 * sum(rates)));
    return count && (need ** 2 * (1 - count / whole)) / count;
  });
  return tidy((setup.plans[REACTANT]?.variance ?? 1) + Math.max(...ofShares));
}

/** The exits of every network that some passage runs through, given those among all states. */
function exitsOfPassages(
  study: Study,
  plan: Omit<NetworkPlan, "exits">,
  ofAll: readonly TriedExit[],
): TriedExit[] {
  const exits = [...ofAll];
  for (const from of plan.names.keys()) {
    for (let to = from + 1; to < plan.names.length; to++) {
      const states = statesOfPassage(plan, from, to);
      if (!exits.some((exit) => isAmong(exit, states))) exits.push(...tryExits(study, plan, states));
    }
  }
  return exits;
}

function requireConnected(plan: Omit<NetworkPlan, "exits">, tried: readonly TriedExit[]): void {
  const kinetics = kineticsFrom(tried, (index) => tried[index]);
  for (const from of new Set(tried.map((exit) => exit.from))) {
    for (const to of plan.names.keys()) {
      const states = statesOfPassage(plan, from, to);
      const isWanted =
        to !== from &&
        (to === plan.names.length - 1 || tried.some((exit) => exit.from === plan.names.length - 1));
      if (
        !isWanted ||
        passageTime(kinetics(states).rates, states.indexOf(from), states.indexOf(to)) < Infinity
      )
        continue;
      throw new InputError(
        `the pilot found no way from ${plan.names[from]} to ${plan.names[to]}`,
        'Use method = "auto", which can steer to a rare exit. Or study that step apart, with a reactant and a target.',
        { key: "sampling.method" },
      );
    }
  }
}

function assemble(
  { study, survey: surveyed, grid, steps }: Groundwork,
  plan: Omit<NetworkPlan, "exits">,
  tried: readonly TriedExit[],
): NetworkSetup {
  requireConnected(plan, tried);
  // Paths from all exits share the maps, and so must share a step.
  const { dt, limitedBy } = tried.map(({ setup }) => setup.survey).reduce((a, b) => (b.dt < a.dt ? b : a));
  const survey = { ...withStep(surveyed, dt), limitedBy };
  const { system } = new Problem(study, survey);
  const main = statesOfPassage(plan, 0, plan.names.length - 1);
  const hops = reactiveHops(kineticsFrom(tried, (index) => tried[index])(main).rates);
  const busiest = Math.max(...hops.flat());
  const hopsOf = (exit: TriedExit): number[] =>
    exit.to.map((to) =>
      isAmong(exit, main) ? hops[main.indexOf(exit.from)][main.indexOf(to)] / busiest : 0,
    );
  const exits = tried.map(
    ({ from, to, setup, shares, weights }, index): Exit => ({
      from,
      to,
      shares,
      setup: { ...setup, survey: withStep(setup.survey, dt) },
      // Past traps, the way back gives only the flux.
      effort: effortOf(tried[index]) / (!study.states && from === plan.names.length - 1 ? 4 : 1),
      shown: hopsOf(tried[index]).map((count, i) => count && tidy(count / weights[i])),
    }),
  );
  // The window holds the paths of every rate, and not only those on the way.
  const paths = tried.flatMap((exit) =>
    exit.paths.flatMap((own) =>
      own
        .slice(0, Math.ceil(PATHS / tried.length))
        .map((path) => restated(path, exit.problem.system, system))
        .map(copyPath),
    ),
  );
  const setups = tried.map(({ setup }) => setup);
  // An exit knows its own state as the reactant. One that passes over a state would warn of it as a part that hardly mixes.
  const said = (key: "warnings" | "doubts", among: readonly TriedExit[]): string[] => [
    ...new Set(
      among.flatMap(({ from, setup }) =>
        setup[key].map((text) => text.replace(/\b([Tt]he) reactant\b/g, `$1 state ${plan.names[from]}`)),
      ),
    ),
  ];
  const passed = main
    .slice(1, -1)
    .map((state) => plan.names[state])
    .join(" and ");
  const ofAll = tried.filter((exit) => isAmong(exit, [...plan.names.keys()]));
  const methods = ofAll.map(({ from, setup }) => `${plan.names[from]} by ${setup.method}`);
  const last = Math.max(FIRST_SIZE, ...exits.map(({ setup, effort }) => setup.schedule.last / effort));
  return {
    ...setups[0],
    survey,
    method:
      (["ffs", "guided"] as const).find((method) => setups.some((setup) => setup.method === method)) ??
      "direct",
    reason: `${study.states ? "" : `Paths are trapped in ${passed}, so each trap is a state of its own. `}The ways out of each state are sampled apart: ${methods.join(", ")}.`,
    committors: grid ? committorsOf(grid) : null,
    gridLimit: grid ? gridLimit(grid) : null,
    layout: chooseLayout(
      study,
      survey,
      system,
      paths,
      tried.map(({ problem }) => problem),
    ),
    schedule: fitSchedule(
      {
        first: FIRST_SIZE,
        last,
        paths: sum(
          tried,
          (exit, index) =>
            exits[index].effort * sum(exit.counts, (count, to) => Math.sign(exits[index].shown[to]) * count),
        ),
      },
      study.sampling.paths,
    ),
    steps: steps + sum(setups, (setup) => setup.steps),
    warnings: [
      ...said("warnings", ofAll),
      ...(passed
        ? [
            `The maps, the density's moments and the sample paths show the hops from state to state. Only the path times include the waits in ${passed}.`,
          ]
        : []),
    ],
    doubts: said("doubts", tried),
    network: { ...plan, exits },
  };
}

/** The network of a study's own states. */
export function prepareStates(study: Study, states: Readonly<Record<string, string>>): NetworkSetup {
  const regions = { names: Object.keys(states), formulas: Object.values(states) };
  const all = [...regions.names.keys()];
  for (const state of all) requireState(study, regions, state);
  const tried = tryExits(study, regions, all);
  const unit = new Unit(new Random(study.sampling.seed, "memory"), true);
  const plan = { ...regions, memory: all.map((state) => memoryOf(tried, state, unit)) };
  return assemble(layGroundwork(study), plan, exitsOfPassages(study, plan, tried));
}

/** The network of two basins and the traps between them. Null if there is none that forgets how it was entered. */
export function prepareThroughTraps(
  groundwork: Groundwork,
  traps = Object.entries(findTraps(groundwork)),
): NetworkSetup | null {
  if (traps.length === 0) return null;
  const { study, survey } = groundwork;
  const states = [["R", survey.formulas[REACTANT]], ...traps, ["T", survey.formulas[TARGET]]];
  const regions = { names: states.map(([name]) => name), formulas: states.map(([, formula]) => formula) };
  const tried = tryExits(
    study,
    regions,
    [...states.keys()],
    survey.absorbing ? states.length - 1 : undefined,
  );
  const unit = new Unit(new Random(study.sampling.seed, "memory"), true);
  const memory = traps.map((_, i) => memoryOf(tried, i + 1, unit));
  if (memory.includes(null))
    return prepareThroughTraps(
      groundwork,
      traps.filter((_, i) => memory[i] !== null),
    );
  refuseWholePaths(
    study,
    `those here are trapped in ${traps.map(([name]) => name).join(" and ")}, and are sampled hop by hop`,
    'Make a trap the target, or use method = "guided" to follow paths through it, which is slow.',
  );
  return assemble(groundwork, { ...regions, memory: [0, ...memory, 0] }, tried);
}
