import { sum } from "d3-array";
import { chooseLayout } from "../../analysis/binning.ts";
import { copyPath } from "../../analysis/path.ts";
import { committorsOf } from "../../committor/committor.ts";
import { hasGrid } from "../../committor/grid/axes.ts";
import { gridLimit, trustedGrid } from "../../committor/grid/extrapolate.ts";
import { REACTANT, TARGET } from "../../dynamics/system.ts";
import { InputError } from "../../errors.ts";
import { Random } from "../../kernel/random.ts";
import { toDigits } from "../../results/estimate.ts";
import type { Note } from "../../results/notes.ts";
import { FIRST_ROUND } from "../../simulation/plan.ts";
import { type Problem, problemOf } from "../../simulation/problem.ts";
import { fitSchedule } from "../../simulation/unit-sizes.ts";
import { Unit } from "../../simulation/work-unit.ts";
import { refuseWholePaths } from "../../study/checks/question.ts";
import type { Study } from "../../study/study.ts";
import { type Ends, surveyStudy } from "../../survey/survey.ts";
import { coarseGridOf, type Exploration } from "../transition/explore.ts";
import { type TriedExit, tryExits } from "./exits.ts";
import { passageTime, reactiveHops } from "./markov.ts";
import { memoryOf } from "./memory.ts";
import { type Exit, isAmong, type NetworkPlan, type StateNetwork, statesOfPassage } from "./plan.ts";
import { kineticsFrom } from "./quantities.ts";
import { restated } from "./sample.ts";
import { findTraps } from "./traps.ts";

/** The size of the first unit, in independent paths out of each state. */
const FIRST_SIZE = 96;
/** The paths that show how far paths range. */
const PATHS = 600;

/** The relative variance per size of what an exit gives: its rate, and the shares that matter. */
function effortOf({ plan, counts, sensitivities, rates }: TriedExit): number {
  const whole = sum(counts);
  const ofShares = counts.map((count, to) => {
    const need = Math.max(sensitivities[to], Number(rates[to] > 0.1 * sum(rates)));
    return count && (need ** 2 * (1 - count / whole)) / count;
  });
  return toDigits((plan.excursions[REACTANT]?.variance ?? 1) + Math.max(...ofShares));
}

/** The exits of every network that some passage runs through, given those among all states. */
function exitsOfPassages(
  study: Study,
  network: Omit<StateNetwork, "exits">,
  ofAll: readonly TriedExit[],
): TriedExit[] {
  const exits = [...ofAll];
  for (const from of network.names.keys()) {
    for (let to = from + 1; to < network.names.length; to++) {
      const states = statesOfPassage(network, from, to);
      if (!exits.some((exit) => isAmong(exit, states))) exits.push(...tryExits(study, network, states));
    }
  }
  return exits;
}

function requireConnected(network: Omit<StateNetwork, "exits">, tried: readonly TriedExit[]): void {
  const kinetics = kineticsFrom(tried, (index) => tried[index]);
  for (const from of new Set(tried.map((exit) => exit.from))) {
    for (const to of network.names.keys()) {
      const states = statesOfPassage(network, from, to);
      const isWanted =
        to !== from &&
        (to === network.names.length - 1 || tried.some((exit) => exit.from === network.names.length - 1));
      if (
        !isWanted ||
        passageTime(kinetics(states).rates, states.indexOf(from), states.indexOf(to)) < Infinity
      )
        continue;
      throw new InputError(
        `the first round found no way from ${network.names[from]} to ${network.names[to]}`,
        'Use method = "auto", which can steer to a rare exit. Or study that step apart, with a reactant and a target.',
        { key: "sampling.method" },
      );
    }
  }
}

function assemble(
  { study, survey: surveyed }: Problem,
  { grid, unit }: Pick<Exploration, "grid" | "unit">,
  network: Omit<StateNetwork, "exits">,
  tried: readonly TriedExit[],
): NetworkPlan {
  requireConnected(network, tried);
  // Paths from all exits share the maps, and so must share a step.
  const { dt, limitedBy } = tried.map(({ plan }) => plan.survey).reduce((a, b) => (b.dt < a.dt ? b : a));
  const survey = { ...surveyed, dt, limitedBy };
  const { system } = problemOf(study, survey);
  const main = statesOfPassage(network, 0, network.names.length - 1);
  const hops = reactiveHops(kineticsFrom(tried, (index) => tried[index])(main).rates);
  const busiest = Math.max(...hops.flat());
  const hopsOf = (exit: TriedExit): number[] =>
    exit.to.map((to) =>
      isAmong(exit, main) ? hops[main.indexOf(exit.from)][main.indexOf(to)] / busiest : 0,
    );
  const exits = tried.map(
    ({ from, to, plan, shares, weights }, index): Exit => ({
      from,
      to,
      shares,
      plan: { ...plan, guideNodes: 0 },
      // Past traps, the way back gives only the flux.
      effort: effortOf(tried[index]) / (network.areTraps && from === network.names.length - 1 ? 4 : 1),
      shown: hopsOf(tried[index]).map((count, i) => count && toDigits(count / weights[i])),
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
  const plans = tried.map(({ plan }) => plan);
  const passed = main.slice(1, -1).map((state) => network.names[state]);
  const distinct = (notes: readonly Note[]): Note[] => [
    ...new Map(notes.map((note) => [JSON.stringify(note), note])).values(),
  ];
  // An exit that passes over a state would warn of it as a part that hardly mixes.
  const ofAll = tried.filter((exit) => isAmong(exit, [...network.names.keys()]));
  const methods = ofAll.map(({ from, plan }) => `${network.names[from]} by ${plan.method}`);
  const last = Math.max(FIRST_SIZE, ...exits.map(({ plan, effort }) => plan.schedule.last / effort));
  return {
    ...FIRST_ROUND,
    question: "network",
    rho: plans[0].rho,
    survey,
    method:
      (["ffs", "guided"] as const).find((method) => plans.some((plan) => plan.method === method)) ?? "direct",
    reason: `${!network.areTraps ? "" : `Paths are trapped in ${passed.join(" and ")}, so each trap is a state of its own. `}The ways out of each state are sampled apart: ${methods.join(", ")}.`,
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
    steps: unit.sums.steps + sum(plans, (plan) => plan.steps),
    warnings: distinct([
      ...ofAll.flatMap(({ plan }) => plan.warnings),
      ...(passed.length ? [{ code: "hopsShown", passed } as const] : []),
    ]),
    doubts: distinct(plans.flatMap(({ doubts }) => doubts)),
    network: { ...network, exits },
  };
}

/** The network of a study's own states. */
export function planStates(study: Study, ends: Ends): NetworkPlan {
  const { states = {}, sampling } = study;
  const regions = { names: Object.keys(states), formulas: Object.values(states), areTraps: false };
  const all = [...regions.names.keys()];
  const tried = tryExits(study, regions, all);
  const unit = new Unit(new Random(sampling.seed, "memory"), true);
  const network = { ...regions, memory: all.map((state) => memoryOf(tried, state, unit)) };
  const problem = problemOf(study, surveyStudy(study, ends));
  const grid = hasGrid(problem.system) ? trustedGrid(coarseGridOf(problem), sampling.grid_nodes) : undefined;
  return assemble(problem, { grid, unit }, network, exitsOfPassages(study, network, tried));
}

/** The network of two basins and the traps between them. Null if there is none that forgets how it was entered. */
export function planThroughTraps(
  exploration: Exploration,
  traps = Object.entries(findTraps(exploration)),
): NetworkPlan | null {
  if (traps.length === 0) return null;
  const { problem, unit } = exploration;
  const { study, survey } = problem;
  const states = [["R", survey.formulas[REACTANT]], ...traps, ["T", survey.formulas[TARGET]]];
  const regions = {
    names: states.map(([name]) => name),
    formulas: states.map(([, formula]) => formula),
    areTraps: true,
  };
  const tried = tryExits(
    study,
    regions,
    [...states.keys()],
    survey.absorbing ? states.length - 1 : undefined,
  );
  const memory = traps.map((_, i) => memoryOf(tried, i + 1, unit));
  if (memory.includes(null))
    return planThroughTraps(
      exploration,
      traps.filter((_, i) => memory[i] !== null),
    );
  refuseWholePaths(
    study,
    `those here are trapped in ${traps.map(([name]) => name).join(" and ")}, and are sampled hop by hop`,
    'Make a trap the target, or use method = "guided" to follow paths through it, which is slow.',
  );
  const grid = exploration.grid && trustedGrid(coarseGridOf(problem), study.sampling.grid_nodes);
  return assemble(problem, { grid, unit }, { ...regions, memory: [0, ...memory, 0] }, tried);
}
