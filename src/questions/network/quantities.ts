import { sum } from "d3-array";
import type { Statistics, Totals } from "../../analysis/jackknife.ts";
import { pathDuration, REACTANT } from "../../dynamics/system.ts";
import { memoize } from "../../memoize.ts";
import { pairsOf } from "../../results/quantities.ts";
import { SAMPLERS } from "../../samplers/registry.ts";
import type { Problem } from "../../simulation/problem.ts";
import { type Quantity, sampledTime } from "../question.ts";
import { opinionsOf, transitionQuantities } from "../transition/quantities.ts";
import { type Kinetics, meanPathTime, passageTime, populations, ratesAmong } from "./markov.ts";
import {
  type Exit,
  exitProblem,
  isAmong,
  type NetworkPlan,
  prefixOf,
  shownStates,
  statesOfPassage,
} from "./plan.ts";
/** What the sums of a network's exits say. */

/** The precision holds for a rate that takes at least this share of those who leave its state. */
export const MAIN_SHARE = 0.1;

/** The kinetics of the network of some states, in their order. */
export type KineticsAmong = (states: readonly number[]) => Kinetics;

/** One exit's rates and hop times, by place in its `to`. */
export interface Hops {
  readonly rates: readonly number[];
  readonly times: readonly number[];
}

export function kineticsFrom(
  exits: readonly Pick<Exit, "from" | "to">[],
  hopsOf: (index: number) => Hops,
): KineticsAmong {
  const known = new Map<string, Kinetics>();
  const build = (states: readonly number[]): Kinetics => {
    const rows = states.map((from) => {
      const index = exits.findIndex((exit) => exit.from === from && isAmong(exit, states));
      const { rates = [], times = [] } = index < 0 ? {} : hopsOf(index);
      return [rates, times].map((values) => states.map((to) => values[exits[index]?.to.indexOf(to)] || 0));
    });
    return { rates: rows.map(([rates]) => rates), hopTimes: rows.map(([, times]) => times) };
  };
  return (states) => {
    if (!known.has(`${states}`)) known.set(`${states}`, build(states));
    return known.get(`${states}`) as Kinetics;
  };
}

/** The kinetics by any totals. */
export function kineticsBy(
  problem: Problem,
  { network }: NetworkPlan,
  statistics: Statistics,
): (total: Totals) => KineticsAmong {
  const readers = network.exits.map((exit, index) => {
    const [own, prefix] = [exitProblem(problem, exit), prefixOf(index)];
    const { rate } = SAMPLERS[exit.plan.method].rates(own, exit.plan, statistics.within(prefix));
    return (whole: Totals): Hops => {
      const total: Totals = (name) => whole(prefix + name);
      const perWeight = (rate?.(total) ?? 0) / total("weight");
      return {
        rates: exit.shares.map((share, to) => perWeight * share * total(`to ${to}`)),
        times: exit.to.map((_, to) =>
          pathDuration(
            own.system,
            (exit.plan.layout.typicalSteps * total(`length to ${to}`)) / total(`to ${to}`),
          ),
        ),
      };
    };
  });
  return memoize((total: Totals) => kineticsFrom(network.exits, (index) => readers[index](total)));
}

/** Makes a quantity of a function of the kinetics among some states, which takes those `passed` to forget. */
export function quantityMaker(problem: Problem, plan: NetworkPlan, statistics: Statistics) {
  const { exits, memory } = plan.network;
  const kinetics = kineticsBy(problem, plan, statistics);
  const unrelaxed = Math.max(...exits.map((exit) => exit.plan.cores[REACTANT].startError));
  return (
    key: string,
    states: readonly number[],
    passed: readonly number[],
    f: (kinetics: Kinetics) => number,
  ): Quantity => ({
    key,
    label: key,
    estimate: (total) => f(kinetics(total)(states)),
    isGoal: false,
    systematicError: Math.hypot(unrelaxed, ...passed.map((state) => memory[state] ?? 0)),
  });
}

/** Those of each exit that have a second opinion of their own. */
const ofExits = (problem: Problem, { network }: NetworkPlan, statistics: Statistics): Quantity[] =>
  network.exits.flatMap((exit, index) => {
    const prefix = prefixOf(index);
    return transitionQuantities(exitProblem(problem, exit), exit.plan, statistics.within(prefix))
      .filter(({ isGoal }) => isGoal)
      .map(({ key, label, estimate, control, stepError, ...own }) => ({
        ...own,
        key: prefix + key,
        label: `${label} out of ${network.names[exit.from]}`,
        estimate: (total) => estimate((name) => total(prefix + name)),
        isGoal: false,
        ...(stepError && { stepError: (of) => stepError((other) => of(prefix + other)) }),
      }));
  });

export function networkQuantities(problem: Problem, plan: NetworkPlan, statistics: Statistics): Quantity[] {
  const { network } = plan;
  const { names, exits } = network;
  const quantity = quantityMaker(problem, plan, statistics);
  const [all, last] = [[...names.keys()], names.length - 1];
  const main = statesOfPassage(network, 0, last);
  const ofMain = (key: string, f: (kinetics: Kinetics) => number) =>
    quantity(key, main, main.slice(1, -1), f);
  const passage = (key: string, [from, to]: readonly number[], power: number): Quantity => {
    const states = statesOfPassage(network, from, to);
    const passed = states.filter((state) => state !== from && state !== to);
    return quantity(
      key,
      states,
      passed,
      ({ rates }) => passageTime(rates, states.indexOf(from), states.indexOf(to)) ** power,
    );
  };
  // The grid of the whole landscape takes no state to forget anything.
  const opinions = opinionsOf(plan);
  const [areAsked, shown] = [!network.areTraps, shownStates(network)];
  const ratesOf = memoize((kinetics: Kinetics) => ratesAmong(kinetics.rates, shown));
  const sharesOf = memoize((kinetics: Kinetics) => populations(ratesOf(kinetics)));
  const rates = ratesOf(kineticsBy(problem, plan, statistics)(statistics.total)(all));
  const ofAll = (key: string, f: (kinetics: Kinetics) => number) =>
    quantity(key, all, network.hidden ?? [], f);
  const there = [
    { ...passage("rate", [0, last], -1), isGoal: true, secondOpinion: opinions.rate },
    {
      ...ofMain("path_time", meanPathTime),
      label: "mean path time",
      isGoal: true,
      secondOpinion: opinions.path_time,
    },
    {
      key: "hop_time",
      label: "hop time",
      estimate: sampledTime(problem, plan),
      isGoal: false,
      stepError: () => 0,
    },
    ...pairsOf([...shown.keys()]).map(([from, to]) => ({
      ...ofAll(`rates.${names[shown[from]]}.${names[shown[to]]}`, (kinetics) => ratesOf(kinetics)[from][to]),
      label: `rate from ${names[shown[from]]} to ${names[shown[to]]}`,
      isGoal: areAsked && rates[from][to] > MAIN_SHARE * sum(rates[from]),
    })),
    ...ofExits(problem, plan, statistics),
  ];
  if (!exits.some(({ from }) => from === last)) return there;
  const end = main.length - 1;
  return [
    ...there,
    passage("reverse_rate", [last, 0], -1),
    ofMain(
      "flux",
      (kinetics) => 1 / (passageTime(kinetics.rates, 0, end) + passageTime(kinetics.rates, end, 0)),
    ),
    ...shown.map((state, i) => ({
      ...ofAll(`populations.${names[state]}`, (kinetics) => sharesOf(kinetics)[i]),
      label: `population of ${names[state]}`,
      isGoal: areAsked,
    })),
    // Whether the basins themselves forget is asked only of a study's own states.
    ...(areAsked ? pairsOf(shown) : []).map((pair) => ({
      ...passage(`passage_times.${names[pair[0]]}.${names[pair[1]]}`, pair, 1),
      label: `passage time from ${names[pair[0]]} to ${names[pair[1]]}`,
      isGoal: true,
    })),
  ];
}
