import type { Statistics } from "../../analysis/jackknife.ts";
import { pathAverager, prefixOf } from "../../analysis/observables/path-averages.ts";
import { OVERSHOOT } from "../../dynamics/region-edges.ts";
import { REACTANT } from "../../dynamics/system.ts";
import { stateAtRest } from "../../dynamics/view.ts";
import { evaluator } from "../../expression/evaluate.ts";
import { pad, span } from "../../geometry/box.ts";
import { LANES } from "../../kernel/layout.ts";
import { Random } from "../../kernel/random.ts";
import type { Note } from "../../results/notes.ts";
import type { ChainStatistics } from "../../results/summary.ts";
import { Excursions } from "../../simulation/excursions.ts";
import type { Problem } from "../../simulation/problem.ts";
import type { Schedule } from "../../simulation/unit-sizes.ts";
import { Unit, type Work } from "../../simulation/work-unit.ts";
import type { Interval } from "../../study/study.ts";
import type { SamplerPlan } from "../sampler.ts";
import type { Chain } from "./chain.ts";
import { REJECTIONS } from "./mover.ts";
import { RHO_GROUPS, RhoHistogram } from "./steady-density.ts";

/** What `tps` and `tis` share: rho, the lengths of their chains, and the diagnosis of those. */

const R_HAT_LIMIT = 1.1;
/** So many units in a row use one rho. Then it is measured again, so that its noise averages away too. */
const UNITS_PER_RHO = 64;

interface Rho {
  readonly logAt: (frames: Float32Array) => number;
  /** Books a path's value for some mean under each independent part of the histogram, as if that part alone were rho. */
  book(mean: string, chain: Chain, weight: number, value: number): void;
  /** Enters what was booked into the unit's sums. */
  close(): void;
}

/** Paths start only where the reactant is left, so that is the part to resolve. */
function startingBox({ survey, system }: Problem, { cores }: SamplerPlan): Interval[] {
  const { centre, box } = survey.basins[REACTANT];
  const sigma = Math.max(
    ...evaluator(system.sigma.slice(0, centre.length), system.names)(stateAtRest(system, centre)),
  );
  const basin = pad(box, system.continuum ? OVERSHOOT * sigma : 0);
  const exits = cores[REACTANT].exitBox ?? basin;
  const near = pad(exits, 0.25 * span(exits.x) + sigma, 0.25 * span(exits.y) + sigma);
  return survey.extent.map((whole, d) => {
    const axis = (["x", "y"] as const)[d];
    if (!axis) return whole;
    // Without a raster, a basin's box holds only what a short run has visited.
    return survey.reach
      ? [Math.max(basin[axis][0], near[axis][0]), Math.min(basin[axis][1], near[axis][1])]
      : near[axis];
  });
}

function measureRho(problem: Problem, plan: SamplerPlan, generation: number) {
  const unit = new Unit(new Random(problem.study.sampling.seed, "rho", generation));
  const histogram = new RhoHistogram(problem.system, startingBox(problem, plan));
  // A rate hangs on rho far more than a path time does.
  const effort = (plan.method === "tis" ? 3 : 1) * Math.min(2 ** generation, 8);
  const { dt } = problem.system;
  const steps = effort * Math.min(6e7, Math.max(1.5e7, (1.2e4 * plan.cores[REACTANT].warmUp) / dt));
  new Excursions(problem, plan, unit).watch(REACTANT, steps * dt, { visit: histogram.visit });
  return { generation, histogram, logAt: histogram.logDensity(), steps: unit.sums.steps };
}

/** The name under which path lengths are booked. */
const PATH_LENGTH = "length";

/** Enters a reactive path that stood for so many moves, and books what is averaged over such paths. */
export function bookPath(
  { problem, plan, unit, sink }: Work<SamplerPlan>,
  rho: Rho,
  chain: Chain,
  moves: number,
): void {
  const { typicalSteps, observables } = plan.layout;
  sink(chain, moves);
  unit.count("paths", moves);
  rho.book(PATH_LENGTH, chain, moves, chain.steps / typicalSteps);
  if (!observables) return;
  const averages = problem.once("path averager", () => pathAverager(problem.system, observables))(chain);
  for (const [i, { name }] of observables.entries()) rho.book(prefixOf(name), chain, moves, averages[i] || 0);
}

/** The rho that a unit uses. Every thread measures the same one; its steps count once. */
export function rhoFor({ problem, plan, unit, index }: Work<SamplerPlan>): Rho {
  const generation = Math.floor(index / UNITS_PER_RHO);
  const held = problem.once("rho", () => measureRho(problem, plan, generation));
  if (held.generation !== generation) Object.assign(held, measureRho(problem, plan, generation));
  if (index % UNITS_PER_RHO === 0) unit.count("steps", held.steps);
  const booked: Record<string, Float64Array> = {};
  return {
    logAt: held.logAt,
    book(mean, { frames }, weight, value) {
      booked[mean] ??= new Float64Array(2 * RHO_GROUPS);
      const seen = held.histogram.reweigh(frames, weight, value, booked[mean]);
      if (!seen && mean === PATH_LENGTH) unit.count("rho unseen", weight);
    },
    close() {
      for (const [mean, sums] of Object.entries(booked))
        for (const [i, sum] of sums.entries()) unit.count(`rho ${mean} ${i}`, sum);
    },
  };
}

/** The error that rho's noise gives a function of the booked means. All units share it, so their scatter hides it. */
export function rhoNoise(
  { total }: Statistics,
  f: (mean: (name: string) => number) => number,
  relative = true,
): number {
  const values = Array.from({ length: RHO_GROUPS }, (_, group) =>
    f((name) => total(`rho ${name} ${2 * group + 1}`) / total(`rho ${name} ${2 * group}`)),
  );
  const average = values.reduce((a, b) => a + b) / RHO_GROUPS;
  const offset = (value: number): number => (relative ? value / average - 1 : value - average);
  // Over n - 3 rather than n - 1, as for Student's t.
  const variance = values.reduce((sum, value) => sum + offset(value) ** 2, 0) / (RHO_GROUPS - 3);
  return Math.sqrt(variance / RHO_GROUPS) || 0;
}

export const pathTimeNoise = (statistics: Statistics): number =>
  rhoNoise(statistics, (mean) => mean(PATH_LENGTH));

/** A doubt if paths start where rho is unknown. */
export function unseenStarts({ total }: Statistics): Note[] {
  const share = total("rho unseen") / total("weight");
  return share > 0.1 ? [{ code: "unseenStarts", share }] : [];
}

/** Chains lengthen until a unit takes about `steps`, unless the study fixes their length. */
export function chainSchedule(
  { study }: Problem,
  first: number,
  steps: number,
  stepsPerMove: number,
): Schedule {
  const fixed = study.sampling.chain_length;
  const last = Math.min(2 ** 17, Math.max(32 * first, steps / (LANES * stepsPerMove)));
  return { first: fixed ?? first, last: fixed ?? last };
}

/** Split R-hat: the spread of what is watched over all half-chains, against its spread within them. */
export function chainStatistics({ total }: Statistics, name: string): Omit<ChainStatistics, "backward"> {
  const of = (what: string): number => total(`${name} ${what}`);
  const moves = of("moves");
  const overall = of("watched2") / moves - (of("watched") / moves) ** 2;
  const rHat = Math.sqrt(overall / (of("within") / (moves - of("halves"))));
  const rejections = REJECTIONS.map((reason): [string, number] => [reason, of(reason)]);
  return {
    chains: of("chains"),
    moves,
    acceptance: 1 - rejections.reduce((sum, [, count]) => sum + count, 0) / moves,
    r_hat: Number.isFinite(rHat) && of("within") > 0 ? rHat : null,
    rejections: Object.fromEntries(rejections.filter(([, count]) => count > 0)),
  };
}

/** Undefined if the chains have mixed. */
export function unmixed(
  { study }: Problem,
  { backward }: SamplerPlan,
  { r_hat, acceptance }: Pick<ChainStatistics, "r_hat" | "acceptance">,
): Note | undefined {
  if (r_hat !== null && r_hat <= R_HAT_LIMIT) return undefined;
  const isFixed = study.sampling.chain_length !== undefined;
  return { code: "unmixedChains", rHat: r_hat, limit: R_HAT_LIMIT, acceptance, isFixed, backward };
}
