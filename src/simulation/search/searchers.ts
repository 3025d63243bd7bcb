import { type Path, Scratch } from "../../analysis/path.ts";
import { isLearned, type LogChance, logChanceAt } from "../../committor/committor.ts";
import { GRACE } from "../../committor/grid/deadline.ts";
import { TIME_LEFT } from "../../committor/learned/features.ts";
import { diffuses } from "../../dynamics/equations.ts";
import { PHASE } from "../../dynamics/landscape.ts";
import { forwardMove } from "../../dynamics/step.ts";
import { inFrame, type System, TARGET } from "../../dynamics/system.ts";
import {
  abs,
  add,
  type Expr,
  le,
  lift,
  log,
  lt,
  max,
  not,
  or,
  sub,
  variable,
} from "../../expression/graph.ts";
import { interpolate } from "../../expression/interpolate.ts";
import { LANES } from "../../kernel/layout.ts";
import { type Lineage, wholePath } from "../lineage.ts";
import type { Problem } from "../problem.ts";
import { branch, shiftedMove, weightWindow } from "../shifted-noise.ts";
import { type Controller, Walkers } from "../walkers.ts";
import type { Unit } from "../work-unit.ts";
import { startStates } from "./start-states.ts";

/** Walkers that go from the start to the target, with resets, and either unaided or guided. */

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
  readonly keepsPaths: boolean;
  /** Takes each arrival. Its path is only lent, and null if it was not kept. */
  readonly found: (steps: number, weight: number, path: Path | null) => void;
  /** Told how far from the middle each walker was at the limit, in the kernel's units. */
  readonly unfinished?: (distance: number) => void;
}

/** In the kernel's units: a walker this far out is gone for good. */
export const FAR = 1e5;
/** A register in single precision counts exactly to here. */
const LONGEST_COUNT = 1e7;

/** What descends from one start. */
interface Family {
  weight: number;
  offspring: number;
}

interface Walker {
  readonly state: ArrayLike<number>;
  readonly steps: number;
  /** The path so far, and the frames after which it was reset; null once it is not kept. */
  readonly trail: { readonly lineage: Lineage | null; readonly jumps: readonly number[] } | null;
  readonly resetAt: number;
  readonly logWeight: number;
  readonly level: number;
  readonly family: Family;
}

/** The share of the arrivals in a step that come by some time. */
export const shareInTime = ({ dt, overhang, continuum }: System, time: number, steps: number): number =>
  continuum
    ? Math.min(1, Math.max(0, time / dt + overhang + 0.5 - steps))
    : Number(steps <= (time / dt) * (1 + 1e-9));

/** Infinite without resets. */
export const stepsPerReset = ({ study, system }: Problem): number =>
  1 / ((study.search?.reset_rate ?? 0) * system.dt);

function searchKernel(problem: Problem, guide: Guide | null, limit: number) {
  const { system } = problem;
  const [left, timeLeft] = ["left", TIME_LEFT].map(variable);
  const distance = system.coordinates
    .slice(0, system.dimension)
    .reduce((most, _, d) => add(most, abs(inFrame(system, d))), lift(0));
  const arrived = system.inside[TARGET];
  const next = { left: sub(left, 1), arrived, distance };
  const stop = or(or(arrived, le(left, 0)), not(lt(distance, FAR)));
  if (!guide) return new Walkers(problem, forwardMove(system), { next, stop });

  const { logChance } = guide;
  const degrees = isLearned(logChance) ? 0 : logChance.axes.length - 1;
  const at = (state: readonly Expr[], curved?: (axis: number) => boolean): Expr =>
    isLearned(logChance)
      ? logChanceAt(system, logChance, state)
      : interpolate(logChance, [...state.slice(0, degrees), log(add(GRACE, max(0, timeLeft)))], curved);
  const logQ = at(
    system.state,
    (axis) => axis < degrees && degrees < 3 && diffuses(system.coordinates[axis]),
  );
  const { move, gain } = shiftedMove(problem, logQ, at);
  const window = weightWindow(gain, logQ);
  return new Walkers(problem, move, {
    next: { ...next, ...window.next, [TIME_LEFT]: sub(timeLeft, system.dt / limit) },
    stop: or(stop, window.stop),
  });
}

class Searcher implements Controller {
  readonly families: Family[] = [];
  attempts = 0;
  private readonly walkers: Walkers;
  private readonly searches: Searches;
  private readonly unit: Unit;
  private readonly draw: () => number[];
  private readonly registers: Record<string, Float32Array> = {};
  private readonly arrived: Int32Array;
  private readonly last: number;
  private readonly stepsPerReset: number;
  private readonly waiting: Walker[] = [];
  private readonly walking = new Array<Walker>(LANES);

  constructor(problem: Problem, unit: Unit, searches: Searches) {
    const { guide = null, limit, oneAttempt } = searches;
    const { dt, overhang } = problem.system;
    const name = guide ? `guided search ${limit} ${oneAttempt} ${guide.level}` : "search";
    const walkers = problem.once(name, () => searchKernel(problem, guide, limit));
    [this.walkers, this.searches, this.unit] = [walkers, searches, unit];
    this.draw = startStates(problem, unit);
    for (const register of [
      "left",
      "distance",
      ...(guide ? [TIME_LEFT, "logWeight", "logWeightHere", "level", "excess"] : []),
    ])
      this.registers[register] = walkers.register(register);
    this.arrived = walkers.flag("arrived");
    this.last = Math.ceil(limit / dt + overhang - 0.5);
    this.stepsPerReset = stepsPerReset(problem);
    walkers.history = (lane) => (this.isKept(lane) ? walkers.age(lane) : 0);
  }

  run(): void {
    this.walkers.drive(this.unit, this);
  }

  start(lane: number): void {
    const { walkers, registers, searches } = this;
    const walker = this.waiting.pop() ?? (this.families.length < searches.count ? this.root() : undefined);
    walkers.halt(lane);
    if (!walker) return;
    this.walking[lane] = walker;
    registers.left[lane] = Math.min(LONGEST_COUNT, Math.min(this.last, walker.resetAt) - walker.steps);
    if (searches.guide) {
      registers[TIME_LEFT][lane] = 1 - (walker.steps * walkers.problem.system.dt) / searches.limit;
      registers.logWeight[lane] = walker.logWeight;
      registers.level[lane] = walker.level;
    }
    walkers.launchFrom(lane, walker.state, 0);
  }

  stopped(lane: number): void {
    const { walkers, registers, searches, unit } = this;
    const walker = this.walking[lane];
    const distance = registers.distance[lane];
    const isGone = !(distance < FAR);
    const steps = isGone ? Math.min(walker.resetAt, this.last) : this.stepsOf(lane);
    const resets = steps >= walker.resetAt;
    const logWeight = searches.guide ? registers.logWeightHere[lane] : 0;
    // A reset falls anywhere within its step, and so may come just after the arrival.
    if (
      this.arrived[lane] &&
      !isGone &&
      (!resets || unit.random.uniform() < 0.5 + walkers.problem.system.overhang)
    )
      this.arrive(lane, steps, Math.exp(logWeight));
    else if (steps >= this.last) searches.unfinished?.(isGone ? FAR : distance);
    else if (!resets) this.goOn(lane, steps, logWeight);
    else if (!searches.oneAttempt) this.reset(lane, steps, logWeight, isGone);
    this.start(lane);
    for (let idle = 0; idle < LANES && this.waiting.length > 0 && walkers.busy < LANES; idle++)
      if (!walkers.isActive(idle)) this.start(idle);
  }

  private stepsOf(lane: number): number {
    return this.walking[lane].steps + this.walkers.age(lane) - 1;
  }

  private isKept(lane: number): boolean {
    return this.walking[lane].trail !== null && this.stepsOf(lane) <= this.walkers.problem.longestPath;
  }

  /** The step nearest to the next reset, which is known to come after a time that is counted in steps. */
  private nextReset(after: number): number {
    return Math.round(after - this.stepsPerReset * Math.log(this.unit.random.uniform()));
  }

  private root(): Walker {
    const { guide, keepsPaths } = this.searches;
    const family = { weight: 0, offspring: 0 };
    this.families.push(family);
    this.attempts++;
    const trail = keepsPaths ? { lineage: null, jumps: [] } : null;
    return {
      state: this.draw(),
      steps: 0,
      trail,
      resetAt: this.nextReset(0),
      logWeight: 0,
      level: guide?.level ?? 0,
      family,
    };
  }

  private trailOf(lane: number): Walker["trail"] {
    const { trail } = this.walking[lane];
    if (!trail || !this.isKept(lane)) return null;
    const frames = this.walkers.frames(lane, this.walkers.age(lane));
    return {
      lineage: { parent: trail.lineage, frames, start: 0, end: frames.length, steps: this.stepsOf(lane) },
      jumps: trail.jumps,
    };
  }

  private arrive(lane: number, steps: number, weight: number): void {
    const { problem, width } = this.walkers;
    const trail = this.trailOf(lane);
    const scratch = problem.once("path", () => new Scratch());
    const path = trail?.lineage && { ...wholePath(trail.lineage, width, scratch), jumps: trail.jumps };
    this.walking[lane].family.weight += weight;
    this.searches.found(steps, weight, path ?? null);
  }

  /** Splits a guided walker, or lets it play roulette. Resets have no memory, so each copy draws its own. */
  private goOn(lane: number, steps: number, logWeight: number): void {
    const { family, level } = this.walking[lane];
    const excess = this.searches.guide ? this.registers.excess[lane] : 0;
    const { copies, less } = branch(excess, family, this.unit.random);
    if (copies === 0) return;
    const [state, trail] = [this.walkers.frames(lane, 1), this.trailOf(lane)];
    for (let i = 0; i < copies; i++)
      this.waiting.push({
        state,
        steps,
        trail,
        resetAt: this.nextReset(steps + 0.5),
        logWeight: logWeight - less,
        level: level + excess - less,
        family,
      });
  }

  private reset(lane: number, steps: number, logWeight: number, isGone: boolean): void {
    const { walkers } = this;
    const { family, level } = this.walking[lane];
    const [state, trail] = [this.draw(), isGone ? null : this.trailOf(lane)];
    // The driving knows nothing of resets.
    const clock = walkers.problem.system.names.indexOf(PHASE);
    if (clock >= 0) state[clock] = walkers.latest(lane, clock);
    const jumps = trail?.jumps.at(-1) === steps ? [] : [steps];
    this.attempts++;
    this.waiting.push({
      state,
      steps,
      trail: trail && { ...trail, jumps: [...trail.jumps, ...jumps] },
      resetAt: this.nextReset(steps),
      logWeight,
      level,
      family,
    });
  }
}

/** Gives the weight that arrived from each start, and the number of attempts. */
export function search(
  problem: Problem,
  unit: Unit,
  searches: Searches,
): { weights: number[]; attempts: number } {
  const searcher = new Searcher(problem, unit, searches);
  searcher.run();
  return { weights: searcher.families.map(({ weight }) => weight), attempts: searcher.attempts };
}
