import { Scratch } from "../../analysis/path.ts";
import { forwardMove } from "../../dynamics/step.ts";
import { opposite, type Side, TARGET } from "../../dynamics/system.ts";
import { add, and, le, not, or, select, sub, variable } from "../../expression/graph.ts";
import { LANES } from "../../kernel/layout.ts";
import type { Problem } from "../problem.ts";
import { type Controller, type Start, Walkers } from "../walkers.ts";
import type { Unit } from "../work-unit.ts";
import { type Controls, controlIncrements } from "./control-variates.ts";

/** What a direct simulation saw while one core was the last visited. */
export class Residence {
  readonly stepsByLane = new Float64Array(LANES);
  /** How often it reached the other core, and the first states in which it did. */
  transitions = 0;
  readonly arrivals: Float32Array[] = [];
  /** For each exit that was kept, its lane; and in `exitFrames`, the last frame inside and the first outside. */
  readonly exitLanes: number[] = [];
  readonly exitFrames = new Scratch();
  /** How many exits pass for each that was kept. */
  readonly exitStride: number;
  /** For each walker that ended here, the control variates, summed over its window. */
  readonly controls: number[][] = [];

  constructor(exitStride: number) {
    this.exitStride = exitStride;
  }

  get steps(): number {
    return this.stepsByLane.reduce((a, b) => a + b);
  }
}

/** Takes `count` visits of `width` numbers: a state that a walker was seen in, and its lane. They are only lent. */
export type Visitor = (visits: Float32Array, width: number, count: number) => void;

/** Walkers that each run for a fixed number of steps, so that no excursion is favoured by its length. */
export interface Simulation {
  /** A multiple of 16. */
  readonly starts: readonly Start[];
  /** Steps before anything is counted, and steps counted. */
  readonly warmUp: number;
  readonly window: number;
  /** Frames, in one of which a walker that reaches the other core is put back. Without them, it goes on from there. */
  readonly entries?: Float32Array;
  /** By core: keep every so many-th exit. */
  readonly exitStrides?: readonly number[];
  /** Shown the walkers' states every few steps of the window. */
  readonly visit?: Visitor;
  readonly controls?: Controls;
}

const [VISIT_ROWS, VISITS_AT_ONCE] = [8, 256];
const [NO_EXITS, ARRIVALS_KEPT] = [1e7, 256];

function residenceKernel(problem: Problem, controls?: Controls) {
  const { system } = problem;
  const [inReactant, inTarget] = system.core;
  const increments = controls ? controlIncrements(system, controls) : [];
  const sums = increments.map(
    (increment, c) => [`control ${c}`, add(variable(`control ${c}`), increment)] as const,
  );
  const [lastInTarget, wasInside, countdown] = ["lastInTarget", "wasInside", "countdown"].map(variable);
  const arrived = or(and(lastInTarget, inReactant), and(not(lastInTarget), inTarget));
  const inside = or(inReactant, inTarget);
  const left = sub(countdown, select(and(wasInside, or(not(inside), arrived)), 1, 0));
  const walkers = new Walkers(problem, forwardMove(system), {
    next: {
      lastInTarget: and(or(lastInTarget, inTarget), not(inReactant)),
      wasInside: inside,
      countdown: left,
      ...Object.fromEntries(sums),
    },
    stop: or(arrived, le(left, 0)),
  });
  walkers.history = () => 0;
  return {
    walkers,
    lastInTarget: walkers.flag("lastInTarget"),
    wasInside: walkers.flag("wasInside"),
    countdown: walkers.register("countdown"),
    controlSums: sums.map(([name]) => walkers.register(name)),
    visits: new Float32Array((VISITS_AT_ONCE + LANES) * (walkers.width + 1)),
  };
}

class Observer implements Controller {
  readonly seen: Residence[];
  readonly ends: Start[] = [];
  private readonly kernel: ReturnType<typeof residenceKernel>;
  private readonly unit: Unit;
  private readonly simulation: Simulation;
  /** By lane: the core last visited, and the row up to which the time since has been booked. */
  private readonly sides = new Array<Side>(LANES);
  private readonly since = new Float64Array(LANES);
  private counting = false;
  private visited = 0;

  constructor(kernel: ReturnType<typeof residenceKernel>, unit: Unit, simulation: Simulation) {
    const { starts, warmUp, window, entries, exitStrides = [NO_EXITS, NO_EXITS], visit } = simulation;
    // In one shape whoever calls, so that V8 need not compile the methods again.
    this.simulation = { starts, warmUp, window, entries, exitStrides, visit };
    this.kernel = kernel;
    this.unit = unit;
    this.seen = exitStrides.map((stride) => new Residence(stride));
  }

  start(lane: number): void {
    const { state, side } = this.simulation.starts[this.ends.length + lane];
    this.counting = false;
    this.place(lane, side, state, 0);
    this.rewind(lane);
  }

  stopped(lane: number): void {
    const { walkers, countdown, lastInTarget } = this.kernel;
    const side = this.sides[lane];
    if (countdown[lane] <= 0) this.keepExit(lane);
    if ((lastInTarget[lane] !== 0) === (side === TARGET)) return;
    this.book(lane);
    if (this.counting && this.seen[side].transitions++ < ARRIVALS_KEPT)
      this.seen[side].arrivals.push(walkers.frames(lane, 1));
    const { entries } = this.simulation;
    if (walkers.problem.system.absorbing) {
      this.place(lane, side, walkers.restart(this.unit.random), 0);
      // A new start outside the core begins an excursion.
      this.kernel.wasInside[lane] = -1;
    } else if (entries)
      this.place(lane, side, entries, walkers.width * this.unit.random.below(entries.length / walkers.width));
    else {
      this.sides[lane] = opposite(side);
      this.rewind(lane);
    }
  }

  look(): number {
    const { walkers, controlSums } = this.kernel;
    const { warmUp, window, visit } = this.simulation;
    if (walkers.now < warmUp) return warmUp;
    if (!this.counting) this.openWindow();
    if (walkers.now < warmUp + window) {
      if (visit) this.noteVisits();
      return Math.min(warmUp + window, visit ? walkers.now + VISIT_ROWS : Infinity);
    }
    for (let lane = 0; lane < LANES; lane++) {
      this.book(lane);
      const [state, side] = [walkers.state.map((values) => values[lane]), this.sides[lane]];
      this.ends.push({ state, side });
      this.seen[side].controls.push(controlSums.map((sums) => sums[lane]));
      walkers.halt(lane);
    }
    return Infinity;
  }

  showVisits(): void {
    this.simulation.visit?.(this.kernel.visits, this.kernel.walkers.width + 1, this.visited);
    this.visited = 0;
  }

  private openWindow(): void {
    const { walkers, controlSums } = this.kernel;
    this.counting = true;
    this.since.fill(walkers.now);
    for (const sums of controlSums) sums.fill(0);
  }

  private noteVisits(): void {
    const { walkers, visits } = this.kernel;
    const { state, width } = walkers;
    for (let lane = 0; lane < LANES; lane++) {
      const at = this.visited++ * (width + 1);
      for (let d = 0; d < width; d++) visits[at + d] = state[d][lane];
      visits[at + width] = lane;
    }
    if (this.visited >= VISITS_AT_ONCE) this.showVisits();
  }

  private place(lane: number, side: Side, frames: ArrayLike<number>, at: number): void {
    const { walkers, lastInTarget, wasInside } = this.kernel;
    walkers.launchFrom(lane, frames, at);
    lastInTarget[lane] = side === TARGET ? -1 : 0;
    wasInside[lane] = 0;
    this.sides[lane] = side;
    this.since[lane] = walkers.now + 1;
  }

  /** From a random phase, every exit is as likely to be kept as any other. */
  private rewind(lane: number): void {
    this.kernel.countdown[lane] = 1 + this.unit.random.below(this.seen[this.sides[lane]].exitStride);
  }

  /** Books the time since the lane's last event, up to its latest frame. */
  private book(lane: number): void {
    const { now } = this.kernel.walkers;
    if (this.counting) this.seen[this.sides[lane]].stepsByLane[lane] += Math.max(0, now - this.since[lane]);
    this.since[lane] = now;
  }

  private keepExit(lane: number): void {
    const { walkers, countdown } = this.kernel;
    const { exitLanes, exitFrames, exitStride } = this.seen[this.sides[lane]];
    countdown[lane] = exitStride;
    if (!this.counting) return;
    const at = (exitLanes.push(lane) - 1) * 2 * walkers.width;
    walkers.frames(lane, 2, exitFrames.atLeast(at + 2 * walkers.width), at);
  }
}

/** Plain dynamics. Gives what it saw after each core, and where each walker ended. */
export function simulate(
  problem: Problem,
  unit: Unit,
  simulation: Simulation,
): Pick<Observer, "seen" | "ends"> {
  const { controls } = simulation;
  const kernel = problem.once(`residence ${JSON.stringify(controls)}`, () =>
    residenceKernel(problem, controls),
  );
  const observer = new Observer(kernel, unit, simulation);
  while (observer.ends.length < simulation.starts.length) kernel.walkers.drive(unit, observer);
  observer.showVisits();
  return observer;
}
