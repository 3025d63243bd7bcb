import { sum } from "d3-array";
import { chooseLayout } from "../../analysis/binning.ts";
import { copyPath } from "../../analysis/path.ts";
import { committorsOf } from "../../committor/committor.ts";
import { hasGrid } from "../../committor/grid/axes.ts";
import { gridLimit, trustedGrid } from "../../committor/grid/extrapolate.ts";
import type { Grid } from "../../committor/grid/grid.ts";
import { REACTANT } from "../../dynamics/system.ts";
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
import { type Ends, requireAllHeld, surveyStudy } from "../../survey/survey.ts";
import { coarseGridOf, type Exploration, explore } from "../transition/explore.ts";
import { unlessRefused } from "../transition/first-excursions.ts";
import { endsOfStates } from "./ends.ts";
import { type TriedExit, tryExits } from "./exits.ts";
import { passageTime, reactiveHops } from "./markov.ts";
import { memoryOf } from "./memory.ts";
import { type Exit, isAmong, type NetworkPlan, type StateNetwork, statesOfPassage } from "./plan.ts";
import { kineticsFrom } from "./quantities.ts";
import { restated } from "./sample.ts";
import { findTraps } from "./traps.ts";

interface Tried {
  readonly network: Omit<StateNetwork, "exits">;
  readonly exits: readonly TriedExit[];
}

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
        "Study that step apart, with a reactant and a target in place of [states].",
        { key: `states.${network.names[to]}` },
      );
    }
  }
}

function assemble(
  { study, survey: surveyed }: Problem,
  { grid, unit }: Pick<Exploration, "grid" | "unit">,
  { network, exits: tried }: Tried,
): NetworkPlan {
  // Paths from all exits share the maps, and so must share a step.
  const { dt, limitedBy } = tried.map(({ plan }) => plan.survey).reduce((a, b) => (b.dt < a.dt ? b : a));
  const survey = { ...surveyed, dt, limitedBy, localSteps: null };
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
  const nameOf = (state: number): string => network.names[state];
  const passed = main.filter((_, i) => i > 0 && sum(hops[i]) > 0 && i < main.length - 1).map(nameOf);
  const traps = network.areTraps ? main.slice(1, -1) : (network.hidden ?? []);
  const wells = traps.map((state) => ({ name: nameOf(state), region: network.formulas[state] }));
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
    reason: `The ways out of each state are sampled apart: ${methods.join(", ")}.`,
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
      ...(wells.length ? [{ code: "deepWells", wells } as const] : []),
      ...(passed.length ? [{ code: "hopsShown", passed } as const] : []),
    ]),
    doubts: distinct(plans.flatMap(({ doubts }) => doubts)),
    network: { ...network, exits },
  };
}

type Named = readonly (readonly [string, string])[];

/** Round 0 among some states, with those of the traps before the last that forget how they were entered. */
function tryNetwork(study: Study, unit: Unit, own: Named, traps: Named, absorbs = false): Tried | null {
  const states = own.toSpliced(-1, 0, ...traps);
  const hidden = traps.map((_, i) => own.length - 1 + i);
  const regions = {
    names: states.map(([name]) => name),
    formulas: states.map(([, formula]) => formula),
    areTraps: !study.states,
  };
  if (regions.areTraps && traps.length === 0) return null;
  const tried = tryExits(study, regions, [...states.keys()], absorbs ? states.length - 1 : undefined);
  const memory = states.map((_, i) => (study.states || hidden.includes(i) ? memoryOf(tried, i, unit) : 0));
  const forgetful = traps.filter((_, i) => memory[hidden[i]] !== null);
  if (forgetful.length < traps.length) return tryNetwork(study, unit, own, forgetful, absorbs);
  const network = { ...regions, memory, ...(study.states && { hidden }) };
  const exits = study.states ? exitsOfPassages(study, network, tried) : tried;
  requireConnected(network, exits);
  return { network, exits };
}

const gridOf = (problem: Problem): Grid =>
  trustedGrid(coarseGridOf(problem), problem.study.sampling.grid_nodes);

/** The network of a study's own states, and of any deep wells that lie in none. */
export function planStates(study: Study, ends: Ends): NetworkPlan {
  const { states = {}, sampling } = study;
  const unit = new Unit(new Random(sampling.seed, "memory"), true);
  const all = endsOfStates(states, Object.keys(states));
  // Walkers bound for an open state would run away, so that is refused before any are started.
  const leaving = (name: string): Ends => endsOfStates(states, [...new Set([name, ...Object.keys(states)])]);
  requireAllHeld(study, Object.keys(states).map(leaving));
  const found = surveyStudy(study, all).sideWells.length ? findTraps(explore(study, all)) : [];
  const traps = found.map(([name, region]) => [name in states ? `${name}'` : name, region] as const);
  const among = (more: Named): Tried | null => tryNetwork(study, unit, Object.entries(states), more);
  const tried = (traps.length > 0 && unlessRefused(() => among(traps))) || (among([]) as Tried);
  const problem = problemOf(study, surveyStudy(study, ends));
  return assemble(problem, { grid: hasGrid(problem.system) ? gridOf(problem) : undefined, unit }, tried);
}

/** The network of two basins and the traps around them. Null if there is none, or no way through them is found. */
export function planThroughTraps(exploration: Exploration): NetworkPlan | null {
  const { problem, unit, grid } = exploration;
  const { study, survey } = problem;
  const basins = ["R", "T"].map((name, side) => [name, survey.formulas[side]] as const);
  const tried = unlessRefused(() =>
    tryNetwork(study, unit, basins, findTraps(exploration), survey.absorbing),
  );
  if (!tried) return null;
  refuseWholePaths(
    study,
    `${tried.network.names.slice(1, -1).join(" and ")} hold the particle for so long that paths are sampled hop by hop`,
    'Make such a well the target, or use method = "guided" to follow paths through it, which is slow.',
  );
  return assemble(problem, { grid: grid && gridOf(problem), unit }, tried);
}
