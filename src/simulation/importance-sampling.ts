import {
  isLearned,
  kindOf,
  type LogChance,
  logChanceAt,
  NEARLY_CERTAIN,
  type Remaining,
} from "../committor/committor.ts";
import type { Extent } from "../committor/grid/grid.ts";
import { diffuses } from "../dynamics/equations.ts";
import { forwardMove } from "../dynamics/step.ts";
import type { Side } from "../dynamics/system.ts";
import {
  add,
  and,
  div,
  type Expr,
  exp,
  le,
  lift,
  log,
  lt,
  mul,
  or,
  select,
  sub,
  variable,
} from "../expression/graph.ts";
import { interpolate } from "../expression/interpolate.ts";
import type { Random } from "../kernel/random.ts";
import { atExits, exitStep, type Lineage, LineageWalkers } from "./lineage.ts";
import type { Problem } from "./problem.ts";
import { branch, shiftedMove, weightWindow } from "./shifted-noise.ts";
import type { Residence } from "./steady-state/residence.ts";
import { driveQueue, type Fate } from "./walker-queue.ts";
import type { Unit } from "./work-unit.ts";

/** The way from one core to the other side, with ln of the chance to get there. */
export interface Guidance {
  readonly from: Side;
  readonly goal: Extent;
  readonly logChance: LogChance;
  readonly remaining: Remaining | null;
}

/**
 * Most of a weight's variance arises in the first steps, where no shift keeps every walker from falling back. So
 * several times as many walkers try those steps, and the roots are drawn from where they end.
 */
const [TRIALS, TRIAL_STEPS] = [3, 16];

/** The roots that are in memory at once, few enough to be collected while young. */
const BATCH = 2048;

const REGISTERS = ["logWeight", "level", "logWeightHere", "excess", "elapsed", "trial"] as const;

/** ln q with a smooth slope. In four dimensions that is too dear, except along the coarse internal axes. Where no noise acts, no slope is needed. */
function steering({ system }: Problem, logChance: LogChance): Expr {
  const cheap = isLearned(logChance) || logChance.axes.filter(({ nodes }) => nodes > 1).length < 4;
  return logChanceAt(
    system,
    logChance,
    system.state,
    (axis) => diffuses(system.coordinates[axis]) && (cheap || axis >= system.dimension),
  );
}

function guidedWalkers(problem: Problem, { from, goal, logChance, remaining }: Guidance): LineageWalkers {
  const { system } = problem;
  const logQ = steering(problem, logChance);
  const { move, gain } = shiftedMove(problem, logQ, (state) => logChanceAt(system, logChance, state));

  // A long path counts and costs in proportion to its time, so the best number of its walkers goes as the root of that.
  const elapsed = variable("elapsed");
  const ahead = remaining && div(exp(interpolate(remaining.logTime, system.state)), remaining.pathTime);
  const importance = ahead ? add(logQ, mul(0.5, log(add(0.5, mul(0.5, add(elapsed, ahead)))))) : logQ;
  const { next, stop } = weightWindow(gain, importance);
  const later = remaining
    ? select(system.inside[from], 0, add(elapsed, system.dt / remaining.pathTime))
    : lift(0);
  const released = remaining ? lift(0) : lt(NEARLY_CERTAIN[isLearned(logChance) ? "learned" : "grid"], logQ);
  const trial = variable("trial");
  return new LineageWalkers(problem, from, goal, move, {
    next: { ...next, elapsed: later, released, trial: sub(trial, 1) },
    stop: and(le(trial, 1), or(lt(0, trial), or(stop, released))),
  });
}

/** q at each kept exit. */
export const exitChances = (
  problem: Problem,
  { from, goal, logChance }: Omit<Guidance, "remaining">,
  residence: Residence,
): Float64Array =>
  atExits(problem, residence, `ln q ${from} ${goal} ${kindOf(logChance)}`, () =>
    steering(problem, logChance),
  ).map(Math.exp);

interface Walker {
  readonly lineage: Lineage;
  readonly logWeight: number;
  /** The ln(weight times q) that it is held near. */
  readonly level: number;
  /** What descends from one exit. */
  readonly family: { weight: number; offspring: number };
}

/** Takes walkers on by plain dynamics, until they return or arrive. */
function coast(
  problem: Problem,
  unit: Unit,
  { from, goal }: Guidance,
  waiting: Walker[],
  arrive: (walker: Walker) => void,
): void {
  const walkers = problem.once(
    `coast ${from} ${goal}`,
    () => new LineageWalkers(problem, from, goal, forwardMove(problem.system), { next: {}, stop: lift(0) }),
  );
  driveQueue(walkers, unit, waiting, {
    launch: (lane, { lineage }) => walkers.launchLineage(lane, lineage),
    stopped(lane, walker) {
      if (walkers.arrived[lane]) arrive({ ...walker, lineage: walkers.lineage(lane) });
      return false;
    },
    length: walkers.length,
  });
}

/** Weighted walkers under guidance. It is a class, since V8 would compile closures again in every unit. */
class Guide implements Fate<Walker> {
  readonly length: Fate<Walker>["length"];
  /** Those that are left to go on. */
  private readonly left: Walker[] = [];
  private readonly walkers: LineageWalkers;
  private readonly registers: Readonly<Record<(typeof REGISTERS)[number], Float32Array>>;
  private readonly released: Int32Array;
  private readonly perStep: number;
  private readonly unit: Unit;
  private readonly arrive: (walker: Walker) => void;
  private waiting: Walker[] = [];
  private trialSteps = 0;

  constructor(problem: Problem, unit: Unit, guidance: Guidance, arrive: (walker: Walker) => void) {
    const { from, goal, logChance, remaining } = guidance;
    const walkers = problem.once(`guide ${from} ${goal} ${kindOf(logChance)}`, () =>
      guidedWalkers(problem, guidance),
    );
    this.walkers = walkers;
    this.length = walkers.length;
    this.registers = Object.fromEntries(
      REGISTERS.map((name) => [name, walkers.register(name)]),
    ) as Guide["registers"];
    this.released = walkers.flag("released");
    this.perStep = problem.system.dt / (remaining?.pathTime ?? Infinity);
    this.unit = unit;
    this.arrive = arrive;
  }

  /** Gives the walkers that are left: after a trial of so many steps, or without one, those that need no more guidance. */
  run(waiting: Walker[], trialSteps = 0): Walker[] {
    [this.waiting, this.trialSteps] = [waiting, trialSteps];
    driveQueue(this.walkers, this.unit, waiting, this);
    return this.left.splice(0);
  }

  launch(lane: number, walker: Walker): void {
    const { logWeight, level, elapsed, trial } = this.registers;
    logWeight[lane] = walker.logWeight;
    level[lane] = walker.level;
    elapsed[lane] = this.perStep * walker.lineage.steps;
    trial[lane] = this.trialSteps;
    this.walkers.launchLineage(lane, walker.lineage);
  }

  stopped(lane: number, { family }: Walker): boolean {
    const { walkers } = this;
    if (walkers.arrived[lane]) this.arrive(this.walkerOn(lane, family, 0));
    else if (walkers.returned[lane]) return false;
    else if (this.trialSteps || this.released[lane]) this.left.push(this.walkerOn(lane, family, 0));
    else {
      const { copies, less } = branch(this.registers.excess[lane], family, this.unit.random);
      const copy = copies > 0 && this.walkerOn(lane, family, less);
      for (let i = 0; copy && i < copies; i++) this.waiting.push(copy);
    }
    return false;
  }

  private walkerOn(lane: number, family: Walker["family"], less: number): Walker {
    const { logWeightHere, level, excess } = this.registers;
    return {
      lineage: this.walkers.lineage(lane),
      logWeight: logWeightHere[lane] - less,
      level: level[lane] + excess[lane] - less,
      family,
    };
  }
}

/** So many walkers of equal weight times q, in place of some with unequal ones. */
function resampled(walkers: readonly Walker[], count: number, random: Random): Walker[] {
  const weights = walkers.map(({ level }) => Math.exp(level) || 0);
  const level = Math.log(weights.reduce((a, b) => a + b, 0) / count);
  if (level === -Infinity) return [];
  return [...random.resample(weights, count)].map((i) => {
    const { lineage, logWeight, level: own, family } = walkers[i];
    return { lineage, logWeight: logWeight + level - own, level, family };
  });
}

/**
 * Carries `roots` walkers from a core's exits to the goal. The weights that arrive add up, on average, to the
 * number of exits that would have got there unaided. Returns that sum by family.
 */
export function guide(
  problem: Problem,
  unit: Unit,
  guidance: Guidance,
  residence: Residence,
  roots: number,
  arrive: (lineage: Lineage, weight: number) => void,
): number[] {
  const chances = exitChances(problem, guidance, residence);
  if (chances.length === 0) return [];
  // Starts are drawn in proportion to q, with weight 1/q.
  const startWeight = (residence.exitStride * chances.reduce((a, b) => a + b)) / (TRIALS * roots);
  const drawn = unit.random.resample(chances, TRIALS * roots);
  const families = new Array<Walker["family"]>(chances.length);
  const trialFrom = (exit: number): Walker => {
    families[exit] ??= { weight: 0, offspring: 0 };
    const lineage = exitStep(residence, exit, problem.system.state.length);
    return { lineage, logWeight: -Math.log(chances[exit]), level: 0, family: families[exit] };
  };
  const enter = ({ lineage, logWeight, family }: Walker): void => {
    const weight = startWeight * Math.exp(logWeight);
    family.weight += weight;
    arrive(lineage, weight);
  };
  const guided = new Guide(problem, unit, guidance, enter);
  const batch = Math.ceil(roots / Math.ceil(roots / BATCH));
  for (let done = 0; done < roots; done += batch) {
    const trials = [...drawn.subarray(TRIALS * done, TRIALS * (done + batch))].map(trialFrom);
    const count = trials.length / TRIALS;
    const released = guided.run(resampled(guided.run(trials, TRIAL_STEPS), count, unit.random));
    if (released.length > 0) coast(problem, unit, guidance, released, enter);
  }
  return families.flatMap(({ weight }) => weight);
}
