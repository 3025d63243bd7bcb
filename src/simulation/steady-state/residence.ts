import { Scratch } from "../../analysis/path.ts";
import { opposite, REACTANT, SIDES, type Side, TARGET } from "../../dynamics/system.ts";
import type { Lineage } from "../lineage.ts";
import { MARKED_BLOCK, PlainWalkers, plainWalkers, type Start } from "../plain-walkers.ts";
import type { Policy } from "../population.ts";
import type { Problem } from "../problem.ts";
import type { Unit } from "../work-unit.ts";
import type { Controls } from "./control-variates.ts";

/** What a direct simulation saw while one core was the last visited. */
export class Residence {
  steps = 0;
  /** How often it reached the other core, and the first states in which it did. */
  transitions = 0;
  readonly arrivals: Float32Array[] = [];
  /** One exit of each block is kept, as its last frame inside and its first outside; with the exits of that block, and its walker. */
  readonly exitFrames = new Scratch();
  readonly exitWeights: number[] = [];
  readonly exitWalkers: number[] = [];
  /** By walker, of those that ended here: the control variates, summed over its window. */
  readonly controls: number[][] = [];
  /** How many walkers there were, on either side. */
  readonly walkers: number;

  constructor(walkers: number) {
    this.walkers = walkers;
  }

  /** The step with which a kept exit leaves its core. */
  exit(index: number, width: number): Lineage {
    const start = 2 * index * width;
    return { parent: null, frames: this.exitFrames.atLeast(0), start, end: start + 2 * width, steps: 1 };
  }
}

/** The sum over each walker's kept exits of their values. */
export function byWalker({ walkers, exitWalkers }: Residence, values: Float64Array): number[] {
  const sums = new Array<number>(walkers).fill(0);
  for (let exit = 0; exit < values.length; exit++) sums[exitWalkers[exit]] += values[exit];
  return sums;
}

/** Takes the state that begins at `at`, which is only lent, with the number of its walker. */
export type Visitor = (frames: Float32Array, at: number, walker: number) => void;

/** Walkers that each run for a fixed number of steps, so that no excursion is favoured by its length. */
export interface Simulation {
  readonly starts: readonly Start[];
  /** Steps before anything is counted, and steps counted. */
  readonly warmUp: number;
  readonly window: number;
  /** Frames, in one of which a walker that reaches the other core is put back. Without them, it goes on from there. */
  readonly entries?: Float32Array;
  readonly keepsExits?: boolean;
  /** Shown the walkers' states every few steps of the window. */
  readonly visit?: Visitor;
  readonly controls?: Controls | null;
}

const [VISIT_STRIDE, ARRIVALS_KEPT] = [8, 256];

class Observer implements Policy {
  readonly seen: Residence[];
  readonly ends: Start[] = [];
  private readonly walkers: PlainWalkers<number>;
  private readonly unit: Unit;
  private readonly simulation: Simulation;
  private launched = 0;

  constructor(walkers: PlainWalkers<number>, unit: Unit, simulation: Simulation) {
    const { starts, warmUp, window, entries, keepsExits = false, visit } = simulation;
    // In one shape whoever calls, so that V8 need not compile the methods again.
    this.simulation = { starts, warmUp, window, entries, keepsExits, visit };
    this.walkers = walkers;
    this.unit = unit;
    this.seen = SIDES.map(() => new Residence(starts.length));
  }

  launch(): boolean {
    if (this.launched === this.simulation.starts.length) return false;
    const { state, side } = this.simulation.starts[this.launched];
    this.walkers.awaitsCore[opposite(side)][this.walkers.add(this.launched++, state)] = -1;
    return true;
  }

  review(slot: number): number {
    const { walkers } = this;
    const { warmUp, window, keepsExits, visit } = this.simulation;
    const now = walkers.walked[slot];
    const side: Side = walkers.awaitsCore[TARGET][slot] ? REACTANT : TARGET;
    const seen = this.seen[side];
    const counts = walkers.made[slot] > 0 && now - walkers.took[slot] >= warmUp;
    if (counts) {
      seen.steps += walkers.took[slot];
      if (keepsExits && walkers.exits[slot] > 0) this.keepExit(slot, seen);
      if (visit) this.show(slot, visit);
    } else for (const sums of walkers.controls) sums[slot] = 0;
    walkers.exits[slot] = 0;
    walkers.fromCore[slot] = walkers.inCore[REACTANT][slot] | walkers.inCore[TARGET][slot];
    if (walkers.inCore[opposite(side)][slot]) this.arrive(slot, side, counts);
    walkers.allow(slot, (now < warmUp ? warmUp : warmUp + window) - now);
    if (now < warmUp + window) return 1;
    const last: Side = walkers.awaitsCore[TARGET][slot] ? REACTANT : TARGET;
    this.ends[walkers.tags[slot]] = { state: walkers.stateOf(slot), side: last };
    this.seen[last].controls[walkers.tags[slot]] = walkers.controls.map((sums) => sums[slot]);
    return 0;
  }

  /** A new start outside the core begins an excursion, since `fromCore` stays set. */
  private arrive(slot: number, from: Side, counts: boolean): void {
    const { walkers, unit } = this;
    const { entries } = this.simulation;
    if (counts && this.seen[from].transitions++ < ARRIVALS_KEPT)
      this.seen[from].arrivals.push(walkers.stateOf(slot));
    if (walkers.problem.system.absorbing) walkers.restart(slot, unit.random);
    else if (entries)
      walkers.place(slot, entries, walkers.width * unit.random.below(entries.length / walkers.width));
    else {
      walkers.awaitsCore[from][slot] = -1;
      walkers.awaitsCore[opposite(from)][slot] = 0;
    }
  }

  private show(slot: number, visit: Visitor): void {
    const { frames, width, made, walked, tags } = this.walkers;
    const count = this.walkers.read(slot, (made[slot] - walked[slot]) & (VISIT_STRIDE - 1), VISIT_STRIDE);
    for (let i = 0; i < count; i++) visit(frames, i * width, tags[slot]);
  }

  private keepExit(slot: number, { exitFrames, exitWeights, exitWalkers }: Residence): void {
    const { walkers } = this;
    const { width } = walkers;
    let marks = walkers.exits[slot] | 0;
    let count = 0;
    for (let rest = marks; rest !== 0; rest &= rest - 1) count++;
    for (let skipped = count > 1 ? this.unit.random.below(count) : 0; skipped > 0; skipped--)
      marks &= marks - 1;
    const row = walkers.made[slot] - 32 + Math.clz32(marks & -marks);
    walkers.readPath(slot, row);
    const to = 2 * width * exitWeights.length;
    const frames = exitFrames.atLeast(to + 2 * width);
    for (let i = 0; i < 2 * width; i++) frames[to + i] = walkers.frames[i];
    exitWeights.push(count);
    exitWalkers.push(walkers.tags[slot]);
  }
}

/** Plain dynamics. Gives what it saw after each core, and where each walker ended. */
export function simulate(
  problem: Problem,
  unit: Unit,
  simulation: Simulation,
): Pick<Observer, "seen" | "ends"> {
  const { controls, starts, warmUp, keepsExits } = simulation;
  const walkers: PlainWalkers<number> = controls
    ? problem.once(`controlled ${starts[0].side}`, () => new PlainWalkers(problem, controls), controls)
    : plainWalkers(problem);
  const observer = new Observer(walkers, unit, simulation);
  walkers.run(unit, observer, keepsExits ? MARKED_BLOCK : walkers.block);
  unit.count("setupSteps", warmUp * starts.length);
  return observer;
}
