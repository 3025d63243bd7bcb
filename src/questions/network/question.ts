import { sum } from "d3-array";
import { lengthsOf } from "../../analysis/distributions.ts";
import { mapStates } from "../../analysis/landscape-map.ts";
import type { Maps } from "../../analysis/tally.ts";
import { REACTANT, TARGET } from "../../dynamics/system.ts";
import type { Note } from "../../results/notes.ts";
import type { Channel, Estimate } from "../../results/summary.ts";
import { measure, plain } from "../assess.ts";
import type { Question, RunState } from "../question.ts";
import { reviewTransition } from "../transition/quantities.ts";
import { replanTransition } from "../transition/replan.ts";
import { endsOfStates } from "./ends.ts";
import { planStates } from "./first-plan.ts";
import { type Kinetics, routeStatistics, routes } from "./markov.ts";
import { networkOnGrid } from "./on-grid.ts";
import { cumulative, histogramThrough, pathTimesThrough } from "./path-times.ts";
import { exitProblem, type NetworkPlan, prefixOf, shownStates, statesOfPassage } from "./plan.ts";
import { kineticsBy, networkQuantities, quantityMaker } from "./quantities.ts";
import { sampleNetwork } from "./sample.ts";

/** The rates among several states; and the transition from the first to the last, through the others. */

const MOST_CHANNELS = 20;

const mainStates = ({ network }: NetworkPlan): number[] =>
  statesOfPassage(network, 0, network.names.length - 1);

const mainKinetics = ({ problem, plan, assessment: { statistics } }: RunState<NetworkPlan>): Kinetics =>
  kineticsBy(problem, plan, statistics)(statistics.total)(mainStates(plan));

function channelsThrough(state: RunState<NetworkPlan>): Channel[] {
  const { problem, plan, assessment } = state;
  const [kinetics, main] = [mainKinetics(state), mainStates(plan)];
  const busiest = routes(kinetics.rates)
    .map((route) => ({ route, ...routeStatistics(kinetics, route) }))
    .sort((a, b) => b.share - a.share)
    .slice(0, MOST_CHANNELS);
  const measured = measure(problem, assessment.statistics, (own, sums) => {
    const quantity = quantityMaker(own, plan, sums);
    return busiest.flatMap(({ route }) => [
      quantity(`share ${route}`, main, [], (each) => routeStatistics(each, route).share),
      quantity(`time ${route}`, main, main.slice(1, -1), (each) => routeStatistics(each, route).time),
    ]);
  });
  return busiest.map(({ route }, i) => ({
    minima: route.map((place) => plan.network.names[main[place]]),
    share: plain(measured[2 * i]),
    mean_path_time: plain(measured[2 * i + 1]),
  }));
}

const distributionAt = (state: RunState<NetworkPlan>) =>
  pathTimesThrough(mainKinetics(state), lengthsOf(state.ledger.maps as Maps, state.problem.system));

export const network: Question<NetworkPlan> = {
  ends: ({ states }) =>
    states ? endsOfStates(states, Object.keys(states).toSpliced(1, Object.keys(states).length - 2)) : null,
  plan: planStates,
  onGrid: (study) => networkOnGrid(study, study.states ?? {}),
  sample: sampleNetwork,
  quantities: networkQuantities,

  replan(problem, plan, statistics, { ahead, unit }) {
    const exits = plan.network.exits.map((exit, index) => {
      const own = statistics.within(prefixOf(index));
      const budget = { ahead: (ahead * own.total("steps")) / statistics.total("steps"), unit };
      return { ...exit, plan: replanTransition(exitProblem(problem, exit), exit.plan, own, budget) };
    });
    return { ...plan, network: { ...plan.network, exits } };
  },

  review(problem, { network: { exits, names } }, statistics) {
    const reviews = exits.map((exit, index) =>
      reviewTransition(exitProblem(problem, exit), exit.plan, statistics.within(prefixOf(index))),
    );
    const first = reviews.findIndex(({ unsettled }) => unsettled);
    return {
      unsettled:
        first < 0 ? undefined : { ...(reviews[first].unsettled as Note), leaving: names[exits[first].from] },
      tailShape: Math.max(...reviews.map(({ tailShape }) => tailShape ?? 0)),
      heavyTail: reviews.some(({ heavyTail }) => heavyTail),
      startError: reviews[0].startError,
      objection: reviews[0].objection,
    };
  },

  summary(state, ofPaths) {
    const { network } = state.plan;
    const names = shownStates(network).map((each) => network.names[each]);
    const { measured } = state.assessment;
    const byName = <T>(keys: readonly string[], of: (name: string) => T): Record<string, T> =>
      Object.fromEntries(keys.map((name) => [name, of(name)]));
    const at = (key: string): Estimate => plain(measured[key] as Estimate);
    const table = (key: string) =>
      byName(names, (from) =>
        byName(
          names.filter((to) => to !== from),
          (to) => at(`${key}.${from}.${to}`),
        ),
      );
    const summary = {
      ...ofPaths,
      states: byName(names, (name) => network.formulas[network.names.indexOf(name)]),
      rates: table("rates"),
      ...(measured.flux && { populations: byName(names, (name) => at(`populations.${name}`)) }),
      ...(measured[`passage_times.${names[0]}.${names[1]}`] && { passage_times: table("passage_times") }),
    };
    if (mainStates(state.plan).length === 2) return summary;
    const distribution = distributionAt(state);
    const [{ time }, mean] = [cumulative(distribution), at("path_time")];
    const std = Math.sqrt(
      sum(distribution.weight, (weight, i) => weight * (distribution.time[i] - mean.value) ** 2),
    );
    return {
      ...summary,
      path_time: { mean, std, quantiles: { "0.1": time(0.1), "0.5": time(0.5), "0.9": time(0.9) } },
      target_pieces: [],
      channels: channelsThrough(state),
    };
  },

  result(state, ofPaths) {
    const { problem, plan, assessment } = state;
    const { names, formulas, exits } = plan.network;
    const regions = shownStates(plan.network).map((i) => {
      const basin =
        exits.find(({ from }) => from === i)?.plan.survey.basins[REACTANT] ?? plan.survey.basins[TARGET];
      return { name: names[i], formula: formulas[i], centre: basin.centre };
    });
    const landscape = {
      ...ofPaths.landscape,
      states: mapStates(problem.system, plan.survey, ofPaths.landscape, regions),
    };
    if (mainStates(plan).length === 2) return { ...ofPaths, landscape };
    const distribution = distributionAt(state);
    return {
      ...ofPaths,
      landscape,
      pathTimes: {
        ...distribution,
        ...histogramThrough(distribution, assessment.measured.path_time as Estimate),
      },
      paths: ofPaths.paths.filter(({ kind }) => kind !== "channel"),
    };
  },
};
