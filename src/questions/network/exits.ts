import { sum } from "d3-array";
import { Statistics } from "../../analysis/jackknife.ts";
import type { Batch } from "../../analysis/ledger.ts";
import { copyPath, type Path, type PathSink } from "../../analysis/path.ts";
import { type Committors, committorsOf } from "../../committor/committor.ts";
import { gridChance } from "../../committor/grid/boundary-layer.ts";
import type { Grid } from "../../committor/grid/grid.ts";
import { buildLandscape } from "../../dynamics/build-equations.ts";
import { ofPosition, timeAverage } from "../../dynamics/landscape.ts";
import { REACTANT, TARGET } from "../../dynamics/system.ts";
import { InputError } from "../../errors.ts";
import { parseFormula } from "../../expression/parse.ts";
import { Random } from "../../kernel/random.ts";
import { pairsOf } from "../../results/answers.ts";
import { tidy } from "../../results/estimate.ts";
import { recrossingShare } from "../../samplers/rates.ts";
import { SAMPLERS } from "../../samplers/registry.ts";
import { Problem } from "../../simulation/problem.ts";
import type { Setup } from "../../simulation/setup.ts";
import { Unit } from "../../simulation/work-unit.ts";
import type { Study } from "../../study/study.ts";
import { nearestPoint } from "../../survey/basin-points.ts";
import { surveyStudy } from "../../survey/survey.ts";
import { layGroundwork, prepareTransition } from "../transition/prepare.ts";
import { type Hops, kineticsFrom } from "./estimates.ts";
import { type Matrix, passageTime } from "./markov.ts";
import type { Exit, NetworkPlan } from "./plan.ts";
import { destinationFinder } from "./sample.ts";

/** Sets up the ways out of each of some states, and tries them. */

/** A destination is steered to if that multiplies its share of the paths by more than this. */
const WORTH_STEERING = 3;
/** A pilot goes on to so many paths or units. It keeps so many of those to each destination. */
const [PATHS, UNITS, KEPT] = [400, 24, 150];

/** An exit as its pilot found it. */
export interface TriedExit extends Pick<Exit, "from" | "to" | "setup" | "shares">, Hops {
  readonly problem: Problem;
  /** By place in `to`: the weight and the number of paths per size, and some paths drawn by weight. */
  readonly weights: readonly number[];
  readonly counts: readonly number[];
  readonly paths: readonly (readonly Path[])[];
  /** By place in `to`: by how much of a relative change in its rate any passage time changes. */
  readonly sensitivities: readonly number[];
}

/** `[from][to]`: the greatest change of the log of a passage time with that of the rate. */
function sensitivitiesOf(rates: Matrix): Matrix {
  const pairs = pairsOf([...rates.keys()]);
  const times = (each: Matrix): number[] => pairs.map(([from, to]) => passageTime(each, from, to));
  const usual = times(rates);
  return rates.map((row, from) =>
    row.map((rate, to) => {
      const changed = rate > 0 ? times(rates.with(from, row.with(to, 1.01 * rate))) : usual;
      return Math.max(...changed.map((time, i) => 100 * Math.abs(Math.log(time / usual[i])) || 0));
    }),
  );
}

/** Guides to each destination as often as it matters, however seldom it is taken. Null if none needs that. */
function steeredBy(
  grid: Grid,
  ways: readonly ReturnType<Grid["towards"]>[],
  sensitivities: readonly number[],
): Committors | null {
  const total = sum(ways, ({ rate }) => rate);
  const boosts = ways.map(({ rate }, to) => Math.max(1, tidy((sensitivities[to] * total) / rate) || 1));
  if (Math.max(...boosts) < WORTH_STEERING) return null;
  // Guidance ends where it is near 1, so that must be its highest value.
  const highest = Math.max(...boosts);
  const mixed = ways[0].chance.map((_, node) =>
    sum(ways, ({ chance }, to) => (boosts[to] / highest) * chance[node]),
  );
  const committors = committorsOf(grid);
  return {
    ...committors,
    logChance: committors.logChance.with(REACTANT, gridChance(grid, REACTANT, mixed)),
  };
}

function tryExit(problem: Problem, setup: Setup, formulas: readonly string[], from: number) {
  const destination = destinationFinder(problem, formulas);
  const seen = formulas.map(() => ({ weights: [] as number[], length: 0, paths: [] as Path[] }));
  const batches: Record<number, Batch> = {};
  const random = new Random(problem.study.sampling.seed, "pilot of exit", from);
  const size = Math.ceil(setup.schedule.first);
  let units = 0;
  for (; units < UNITS && (units < 4 || sum(seen, ({ weights }) => weights.length) < PATHS); units++) {
    const unit = new Unit(random, true);
    unit.count("size", size);
    const sink: PathSink = (path, weight) => {
      const own = seen[destination(path)];
      own.weights.push(weight);
      own.length += weight * path.steps;
      if (own.paths.length < KEPT) own.paths.push(copyPath(path));
    };
    SAMPLERS[setup.method].sample({ problem, setup, unit, index: units, size, sink });
    batches[units] = { sums: unit.sums, times: new Float64Array() };
  }
  const rate = SAMPLERS[setup.method].conclude(new Statistics({ batches }), problem, setup).rate?.value ?? 0;
  const weights = seen.map((own) => sum(own.weights));
  return {
    rates: weights.map((weight) => (rate * weight) / sum(weights)),
    times: seen.map(({ length }, to) => (problem.system.dt * length) / weights[to]),
    shares: weights.map((weight) => tidy(weight / sum(weights)) || 1),
    weights: weights.map((weight) => weight / (units * size)),
    counts: seen.map((own) => own.weights.length / (units * size)),
    paths: seen.map(({ paths, weights }) =>
      paths.length ? Array.from(random.resample(weights.slice(0, KEPT), paths.length), (i) => paths[i]) : [],
    ),
  };
}

/** Drops the way back, with what was said of it, unless the steady state or the count of crossings needs it. */
function oneWay(setup: Setup): Setup {
  if (!setup.cores[REACTANT].metastable || recrossingShare(setup) > 0) return setup;
  const [warnings, doubts] = [setup.warnings, setup.doubts].map((texts) =>
    texts.filter((text) => !/\btarget\b/.test(text)),
  );
  return { ...setup, plans: setup.plans.with(TARGET, null), warnings, doubts };
}

const NO_OPEN_STATE =
  "Every state must be left again: for an escape without return, give a reactant and a target in place of [states].";

/** A fault of one of the basins is that of the state. */
function blaming<T>(name: string, study: Study, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof InputError) || !study.states) throw error;
    const problem = error.problem
      .replace(/the reactant and the target|the basins/, `${name} and another state`)
      .replace("the reactant", name);
    const remedy = error.remedy.replace(/Or make .* part of the target\./, NO_OPEN_STATE);
    const isOwn = remedy !== error.remedy || /^landscape\.(reactant|target)$/.test(error.place.key ?? "");
    throw new InputError(problem, remedy, isOwn ? { key: `states.${name}` } : error.place);
  }
}

/** Refuses a state that is empty, before it is taken for a part of another's target. */
export function requireState(
  study: Study,
  { names, formulas }: Pick<NetworkPlan, "names" | "formulas">,
  state: number,
): void {
  const landscape = buildLandscape(study);
  const region = parseFormula(formulas[state], landscape.scope, `states.${names[state]}`, "condition");
  const ground = {
    landscape,
    energy: ofPosition(timeAverage(landscape.energy), landscape),
    wells: [],
    hint: study.landscape.table,
  };
  nearestPoint(
    ground,
    region,
    landscape.position.map(() => 0),
    `states.${names[state]}`,
  );
}

/** The exits of the network of some states. One that is `absorbing` has none. */
export function tryExits(
  study: Study,
  { names, formulas }: Pick<NetworkPlan, "names" | "formulas">,
  states: readonly number[],
  absorbing?: number,
): TriedExit[] {
  const exits = states
    .filter((from) => from !== absorbing)
    .map((from) => {
      const to = states.filter((state) => state !== from);
      const given = [from, ...to].map((state) => formulas[state]);
      const groundwork = blaming(names[from], study, () => layGroundwork(study, surveyStudy(study, given)));
      const { grid } = groundwork;
      const ways =
        grid &&
        given
          .slice(1)
          .map((formula) =>
            grid.towards(parseFormula(formula, grid.system.landscape.scope, "states", "condition")),
          );
      return { from, to, given, groundwork, ways };
    });
  const sensitivitiesBy = (ratesOf: (index: number) => readonly number[]): number[][] => {
    const all = sensitivitiesOf(
      kineticsFrom(exits, (index) => ({ rates: ratesOf(index), times: [] }))(states).rates,
    );
    return exits.map(({ from, to }) => to.map((state) => all[states.indexOf(from)][states.indexOf(state)]));
  };
  const onGrid = sensitivitiesBy((index) => exits[index].ways?.map(({ rate }) => rate) ?? []);
  const tried = exits.map(({ from, to, given, groundwork, ways }, index) => {
    const { grid } = groundwork;
    const maySteer = study.sampling.method === "auto" || study.sampling.method === "guided";
    const committors = grid && ways && maySteer ? steeredBy(grid, ways, onGrid[index]) : null;
    const own: Study = committors ? { ...study, sampling: { ...study.sampling, method: "guided" } } : study;
    return blaming(names[from], study, () => {
      const setup = oneWay(prepareTransition({ ...groundwork, study: own }, committors));
      const problem = new Problem(study, setup.survey);
      return { from, to, setup, problem, ...tryExit(problem, setup, given.slice(1), from) };
    });
  });
  const sampled = sensitivitiesBy((index) => tried[index].rates);
  return tried.map((exit, index) => ({ ...exit, sensitivities: sampled[index] }));
}
