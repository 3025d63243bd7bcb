import { sum } from "d3-array";
import { lengthsOf } from "../../analysis/distributions.ts";
import { mapStates } from "../../analysis/landscape-map.ts";
import type { Maps } from "../../analysis/tally.ts";
import { REACTANT, TARGET } from "../../dynamics/system.ts";
import { pairsOf } from "../../results/answers.ts";
import type { Channel, Estimate } from "../../results/summary.ts";
import { type Assessment, assess } from "../convergence.ts";
import type { Question, Standing } from "../question.ts";
import { secondOpinion } from "../transition/second-opinion.ts";
import { type Measured, NetworkEstimates } from "./estimates.ts";
import { meanPathTime, passageTime, routeStatistics, routes } from "./markov.ts";
import { cumulative, histogramThrough, pathTimesThrough } from "./path-times.ts";
import { type NetworkPlan, networkOf, prefixOf } from "./plan.ts";
import { problemOf, sampleNetwork } from "./sample.ts";

/** The rates among several states; and the transition from the first to the last, through the others. */

/** The precision holds for a rate that takes at least this share of those who leave its state. */
const MAIN_SHARE = 0.1;
const MOST_CHANNELS = 20;

const plain = ({ value, error }: Estimate): Estimate => ({ value, error });
const inverse = (time: number): number => 1 / time;

/** Whether every state is left again. */
const isClosed = ({ names, exits }: NetworkPlan): boolean =>
  names.every((_, state) => exits.some(({ from }) => from === state));

function tableOf(
  { plan: { names }, all }: NetworkEstimates,
  of: (from: number, to: number) => Estimate,
): Record<string, Record<string, Estimate>> {
  const row = (from: number) =>
    Object.fromEntries(all.flatMap((to) => (to === from ? [] : [[names[to], plain(of(from, to))]])));
  return Object.fromEntries(all.map((from) => [names[from], row(from)]));
}

function channelsThrough(found: NetworkEstimates): Channel[] {
  const kinetics = found.kinetics(found.main);
  return routes(kinetics.rates)
    .map((route) => ({ route, ...routeStatistics(kinetics, route) }))
    .sort((a, b) => b.share - a.share)
    .slice(0, MOST_CHANNELS)
    .map(({ route }) => ({
      minima: route.map((i) => found.plan.names[found.main[i]]),
      share: plain(found.measure(found.main, (each) => routeStatistics(each, route).share)),
      mean_path_time: plain(found.ofMain((each) => routeStatistics(each, route).time)),
    }));
}

const estimatesAt = ({ problem, setup, assessment }: Standing): NetworkEstimates =>
  new NetworkEstimates(problem, networkOf(setup), assessment.statistics);

const distributionAt = (standing: Standing, found: NetworkEstimates) =>
  pathTimesThrough(
    found.kinetics(found.main),
    lengthsOf(standing.ledger.maps as Maps, standing.problem.system),
  );

export const networkQuestion: Question = {
  sample: sampleNetwork,

  assess(problem, setup, statistics, units) {
    const plan = networkOf(setup);
    const found = new NetworkEstimates(problem, plan, statistics);
    const { all } = found;
    const [rate, pathTime] = [found.passage(0, all.length - 1, inverse), found.ofMain(meanPathTime)];
    const asked = problem.study.states
      ? [
          ...all.map((state) => found.population(state)),
          ...pairsOf(all).flatMap(([from, to]) => [
            found.passage(from, to),
            ...(found.share(from, to) > MAIN_SHARE ? [found.rate(from, to)] : []),
          ]),
        ]
      : [];
    const worst = (error: (measured: Measured) => number): number =>
      Math.max(...[rate, pathTime, ...asked].map((each) => error(each) / each.value)) || Infinity;

    const ofExits = plan.exits.map((exit, index) =>
      assess(problemOf(problem, index, exit), exit.setup, statistics.within(prefixOf(index)), units),
    );
    const firstSaid = (say: (assessment: Assessment) => string | undefined): string | undefined => {
      const index = ofExits.findIndex(say);
      return index < 0
        ? undefined
        : `On the way out of ${plan.names[plan.exits[index].from]}: ${say(ofExits[index])}`;
    };
    const findings = {
      rate: plain(rate),
      pathTime: plain(pathTime),
      sampledTime: statistics.ratio("length", "weight", setup.layout.typicalSteps * problem.system.dt),
      unsettled: firstSaid(({ findings }) => findings.unsettled),
    };
    // The grid of the whole landscape takes no state to forget anything.
    const step = problem.system.continuum
      ? { rate: rate.stepError, reverse_rate: 0, pathTime: pathTime.stepError }
      : null;
    const whole = secondOpinion(setup, statistics.within("none "), findings, step);
    const disagreement = whole.disagreement ?? firstSaid(({ verdict }) => verdict.disagreement);
    const tail_shape = Math.max(...ofExits.map(({ verdict }) => verdict.opinion.tail_shape ?? 0));
    const agrees = !disagreement && ofExits.every(({ verdict }) => verdict.opinion.agrees);
    return {
      statistics,
      findings,
      verdict: { opinion: { ...whole.opinion, agrees, tail_shape }, disagreement },
      paths: statistics.total("paths"),
      steps: setup.steps + statistics.total("steps"),
      precision: worst(({ error }) => error),
      scatter: worst(({ scatter }) => scatter),
      sound: ofExits.every(({ sound }) => sound),
      stuck: ofExits.some(({ stuck }) => stuck),
    };
  },

  summary(standing, ofPaths) {
    const found = estimatesAt(standing);
    const { plan, all, main } = found;
    const { names, formulas } = plan;
    const last = all.length - 1;
    const ofNetwork = {
      states: Object.fromEntries(names.map((name, state) => [name, formulas[state]])),
      rates: tableOf(found, (from, to) => found.rate(from, to)),
    };
    const back = isClosed(plan) && {
      populations: Object.fromEntries(all.map((state) => [names[state], plain(found.population(state))])),
      // Whether the basins themselves forget is asked only of a study's own states.
      ...(standing.problem.study.states && {
        passage_times: tableOf(found, (from, to) => found.passage(from, to)),
      }),
      reverse_rate: plain(found.passage(last, 0, inverse)),
      flux: plain(
        found.ofMain(
          ({ rates }) =>
            1 / (passageTime(rates, 0, main.length - 1) + passageTime(rates, main.length - 1, 0)),
        ),
      ),
    };
    if (main.length === 2) return { ...ofPaths, ...ofNetwork, ...back };

    const distribution = distributionAt(standing, found);
    const [{ time }, { mean }] = [cumulative(distribution), ofPaths.path_time];
    const std = Math.sqrt(
      sum(distribution.weight, (weight, i) => weight * (distribution.time[i] - mean.value) ** 2),
    );
    return {
      ...ofPaths,
      ...ofNetwork,
      ...back,
      path_time: { mean, std, quantiles: { "0.1": time(0.1), "0.5": time(0.5), "0.9": time(0.9) } },
      target_pieces: [],
      channels: channelsThrough(found),
    };
  },

  result(standing, ofPaths) {
    const {
      problem: { system },
      setup,
    } = standing;
    const found = estimatesAt(standing);
    const { names, formulas, exits } = found.plan;
    const centres = names.map(
      (_, state) =>
        (
          exits.find(({ from }) => from === state)?.setup.survey.basins[REACTANT] ??
          setup.survey.basins[TARGET]
        ).centre,
    );
    const states = mapStates(
      system,
      setup.survey,
      ofPaths.landscape,
      names.map((name, state) => ({ name, formula: formulas[state], centre: centres[state] })),
    );
    const landscape = { ...ofPaths.landscape, states };
    if (found.main.length === 2) return { ...ofPaths, landscape };
    const distribution = distributionAt(standing, found);
    return {
      ...ofPaths,
      landscape,
      pathTimes: { ...distribution, ...histogramThrough(distribution, ofPaths.summary.path_time.mean) },
      paths: ofPaths.paths.filter(({ kind }) => kind !== "channel"),
    };
  },
};
