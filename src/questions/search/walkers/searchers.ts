import { type Path, Scratch } from "../../../analysis/path.ts";
import { isLearned, type LogChance, logChanceAt } from "../../../committor/committor.ts";
import { GRACE } from "../../../committor/grid/deadline.ts";
import { TIME_LEFT } from "../../../committor/learned/features.ts";
import { diffuses } from "../../../dynamics/equations.ts";
import { PHASE } from "../../../dynamics/landscape.ts";
import { afterStep, forwardMove } from "../../../dynamics/step.ts";
import { inFrame, isAdaptive, type System, TARGET } from "../../../dynamics/system.ts";
import {
  abs,
  add,
  type Expr,
  lift,
  log,
  lt,
  max,
  mul,
  not,
  or,
  sub,
  sum,
  variable,
} from "../../../expression/graph.ts";
import { interpolate } from "../../../expression/interpolate.ts";
import type { Point } from "../../../geometry/box.ts";
import { SLOTS } from "../../../kernel/layout.ts";
import type { Family } from "../../../simulation/guided-paths.ts";
import { wholePath } from "../../../simulation/lineage.ts";
import { type Policy, Population } from "../../../simulation/population.ts";
import type { Problem } from "../../../simulation/problem.ts";
import { branch, isOutsideWindow, shiftedMove } from "../../../simulation/shifted-noise.ts";
import type { Unit } from "../../../simulation/work-unit.ts";
import { startStates } from "./start-states.ts";

/** Walkers that go from the start to the target, with resets, and either plain or guided. */

/** ln of the chance to arrive in time. A grid's last axis is the log of the share of that time which is left, with some grace. */
export interface Guide {
  readonly logChance: LogChance;
  /** Its value at the start. */
  readonly level: number;
}

export interface Searches {
  readonly count: number;
  /** The time after which they are given up. */
  readonly limit: number;
  /** Whether the first reset ends them too. */
  readonly oneAttempt?: boolean;
  readonly guide?: Guide | null;
  /** The times at which plain ones are split in two, so that a long tail is sampled by many. */
  readonly splits?: readonly number[];
  /** Where they begin, if not at the start. */
  readonly from?: Point;
  readonly keepsPaths: boolean;
  /** Takes each arrival, with its time in units of dt. Its path is only lent, and null if it was not kept. */
  readonly found: (steps: number, weight: number, path: Path | null) => void;
}

/** What descends from one start: the weight that arrived, and the weighted time of all, up to the limit. */
export interface Descendants extends Family {
  time: number;
}

/** In the kernel's units: in open space, a walker this far out is gone for good. */
const FAR = 1e5;
/** Before a deadline the chance changes fast, and weights are looked at more often. */
const [PLAIN_BLOCK, TIMED_BLOCK] = [64, 8];

interface Walker {
  readonly family: Descendants;
  /** How often it was split in two. */
  readonly halvings: number;
  readonly resetAt: number;
  /** The frames after which its path was reset; null once the path is not kept. */
  readonly jumps: readonly number[] | null;
}

/** The share of the arrivals in a step that come by some time. */
export const shareInTime = (
  { dt, overhang, arrivalFactor, continuum }: System,
  time: number,
  steps: number,
): number =>
  continuum
    ? Math.min(1, Math.max(0, (time / dt + overhang - steps) / arrivalFactor + 0.5))
    : Number(steps <= (time / dt) * (1 + 1e-9));

/** Infinite without resets. */
export const stepsPerReset = ({ study, system }: Problem): number =>
  1 / ((study.search?.reset_rate ?? 0) * system.dt);

function searchWalkers(problem: Problem, guide: Guide | null, limit: number): Population<Walker> {
  const { system } = problem;
  const distance = sum(system.state.slice(0, system.dimension).map((_, d) => abs(inFrame(system, d))));
  const arrived = system.inside[TARGET];
  const gone = problem.survey.isOpen ? not(lt(distance, FAR)) : lift(0);
  const [stop] = afterStep(system, [or(arrived, gone)]);
  if (!guide)
    return new Population(
      problem,
      forwardMove(system),
      { next: {}, stop, observed: { arrived, gone } },
      PLAIN_BLOCK,
    );
  const [{ logChance }, timeLeft] = [guide, variable(TIME_LEFT)];
  const degrees = isLearned(logChance) ? 0 : logChance.axes.length - 1;
  const curved = (axis: number): boolean =>
    axis < degrees && degrees < 3 && diffuses(system.coordinates[axis]);
  const at = (state: readonly Expr[]): Expr =>
    isLearned(logChance)
      ? logChanceAt(system, logChance, state)
      : interpolate(logChance, [...state.slice(0, degrees), log(add(GRACE, max(0, timeLeft)))], curved);
  const { move, next, isHeavy } = shiftedMove(problem, at, guide.level);
  const instrumentation = {
    next: { ...next, [TIME_LEFT]: sub(timeLeft, mul(system.stepFactor, system.dt / limit)) },
    stop: or(stop, isHeavy),
    observed: { arrived, gone, logQ: at(system.state) },
  };
  return new Population(problem, move, instrumentation, TIMED_BLOCK);
}

class Searcher implements Policy {
  readonly families: Descendants[] = [];
  attempts = 0;
  private readonly walkers: Population<Walker>;
  private readonly searches: Searches;
  private readonly unit: Unit;
  private readonly draw: () => number[];
  private readonly arrived: Int32Array;
  private readonly gone: Int32Array;
  private readonly guided: Record<"logWeight" | "logQ" | "timeLeft", Float32Array> | null;
  private readonly last: number;
  private readonly stepsPerReset: number;

  constructor(problem: Problem, unit: Unit, searches: Searches) {
    const { guide = null, limit, oneAttempt } = searches;
    const { dt, overhang, arrivalFactor } = problem.system;
    const name = guide ? `guided search ${oneAttempt}` : "search";
    const walkers = problem.once(name, () => searchWalkers(problem, guide, limit), guide?.logChance);
    [this.walkers, this.searches, this.unit] = [walkers, searches, unit];
    const resting = searches.from && problem.restingFrames(searches.from);
    this.draw = resting ? () => resting(unit.random) : startStates(problem, unit);
    this.arrived = walkers.flag("arrived");
    this.gone = walkers.flag("gone");
    this.guided = guide && {
      logWeight: walkers.register("logWeight"),
      logQ: walkers.register("logQ"),
      timeLeft: walkers.register(TIME_LEFT),
    };
    const last = limit / dt + overhang - arrivalFactor / 2;
    this.last = isAdaptive(problem.system) ? last : Math.ceil(last);
    this.stepsPerReset = stepsPerReset(problem);
  }

  run(): void {
    this.walkers.run(this.unit, this);
  }

  launch(): boolean {
    if (this.families.length === this.searches.count) return false;
    const family = { weight: 0, offspring: 0, time: 0 };
    this.families.push(family);
    this.attempts++;
    const walker = {
      family,
      halvings: 0,
      resetAt: this.nextReset(0),
      jumps: this.searches.keepsPaths ? [] : null,
    };
    const slot = this.walkers.add(walker, this.draw());
    if (this.guided) this.guided.timeLeft[slot] = 1;
    return true;
  }

  review(slot: number): number {
    const { walkers, searches, unit, guided } = this;
    const { family, halvings, resetAt } = walkers.tags[slot];
    const isGone = this.gone[slot] !== 0;
    const steps = isGone ? Math.min(resetAt, this.last) : walkers.walked[slot];
    const resets = steps >= resetAt;
    this.record(slot);
    // A reset falls anywhere within its step, and so may come just after the arrival.
    if (
      this.arrived[slot] &&
      !isGone &&
      (!resets || unit.random.uniform() < 0.5 + walkers.problem.system.overhang)
    )
      return this.arrive(slot);
    if (Math.min(steps, resetAt) >= this.last) {
      family.time += this.last / 2 ** halvings;
      return 0;
    }
    if (resets) return searches.oneAttempt ? 0 : this.reset(slot);
    this.schedule(slot);
    if (!guided || !searches.guide) return this.halve(slot);
    const excess = guided.logWeight[slot] + guided.logQ[slot] - searches.guide.level;
    return isOutsideWindow(excess) ? branch(walkers, slot, guided.logWeight, excess, family) : 1;
  }

  /** A path is kept for as long as it is whole and within the cap. */
  private record(slot: number): void {
    const { walkers } = this;
    const { tags, paths } = walkers;
    if (!tags[slot].jumps) return;
    const steps = (paths[slot]?.steps ?? 0) + walkers.made[slot];
    if (!this.gone[slot] && steps <= walkers.problem.longestPath) walkers.record(slot, steps);
    else [tags[slot], paths[slot]] = [{ ...tags[slot], jumps: null }, null];
  }

  private halve(slot: number): number {
    const { tags, walked, count, problem } = this.walkers;
    const { halvings } = tags[slot];
    const due = this.searches.splits?.[halvings] ?? Infinity;
    if (walked[slot] * problem.system.dt < due || count === SLOTS) return 1;
    tags[slot] = { ...tags[slot], halvings: halvings + 1 };
    return 2;
  }

  /** Resets have no memory, so each copy draws its own. */
  copied(slot: number): void {
    const { tags, walked } = this.walkers;
    tags[slot] = { ...tags[slot], resetAt: this.nextReset(walked[slot] + 0.5) };
    this.schedule(slot);
  }

  private schedule(slot: number): void {
    const { walkers } = this;
    walkers.allow(slot, Math.min(this.last, walkers.tags[slot].resetAt) - walkers.walked[slot]);
  }

  /** The step nearest to the next reset, which is known to come after a time that is counted in steps. */
  private nextReset(after: number): number {
    return Math.round(after - this.stepsPerReset * Math.log(this.unit.random.uniform()));
  }

  private arrive(slot: number): number {
    const { problem, width, tags, paths, walked } = this.walkers;
    const [{ family, halvings, jumps }, lineage, length] = [tags[slot], paths[slot], walked[slot]];
    const scratch = problem.once("path", () => new Scratch());
    const weight = Math.exp(this.guided?.logWeight[slot] ?? 0) / 2 ** halvings;
    family.weight += weight;
    family.time += weight * length;
    this.searches.found(
      length,
      weight,
      lineage && jumps && { ...wholePath(lineage, width, scratch), jumps, length },
    );
    return 0;
  }

  private reset(slot: number): number {
    const { walkers, guided, searches } = this;
    const { names, dt } = walkers.problem.system;
    const [{ family, halvings, jumps, resetAt: steps }, state] = [walkers.tags[slot], this.draw()];
    const frame = walkers.paths[slot]?.steps ?? 0;
    walkers.walked[slot] = steps;
    // The driving knows nothing of resets.
    const clock = names.indexOf(PHASE);
    if (clock >= 0) state[clock] = walkers.state[clock][slot];
    walkers.place(slot, state);
    const later = jumps && (jumps.at(-1) === frame ? jumps : [...jumps, frame]);
    walkers.tags[slot] = { family, halvings, resetAt: this.nextReset(steps), jumps: later };
    if (guided) guided.timeLeft[slot] = 1 - (steps * dt) / searches.limit;
    this.attempts++;
    this.schedule(slot);
    return 1;
  }
}

/** Gives what came of each start, and the number of attempts. */
export function search(
  problem: Problem,
  unit: Unit,
  searches: Searches,
): Pick<Searcher, "families" | "attempts"> {
  const searcher = new Searcher(problem, unit, searches);
  searcher.run();
  return searcher;
}
