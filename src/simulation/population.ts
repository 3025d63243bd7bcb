import { type Instrumentation, type Move, stepProgram } from "../dynamics/step.ts";
import { inFrame, isAdaptive, REACTANT, type System, stateRegister, TARGET } from "../dynamics/system.ts";
import { InputError } from "../errors.ts";
import { abs, add, and, le, lt, not, or, sum, variable } from "../expression/graph.ts";
import { describePoint } from "../geometry/box.ts";
import { Engine } from "../kernel/engine.ts";
import { LANES, SLOTS } from "../kernel/layout.ts";
import { joinedSince, type Lineage } from "./lineage.ts";
import type { Problem } from "./problem.ts";
import type { Unit } from "./work-unit.ts";

/** Walkers are launched while there are fewer than this. The other slots are room for splitting. */
const LAUNCHED = 2 * LANES;
/** In the kernel's units. */
const BLOWN_UP = 1e12;
/** What round 0 may spend on paths that pass the length cap. */
const WASTED_STEPS = 2e7;
/** Pieces of paths are cut from shared arrays of this length, and leave them every 2^13 steps so that those can be freed. */
const [SHARED_LENGTH, JOINED_BITS] = [1 << 14, 13];

const UNLIMITED = 2 ** 31 - 1;

/** With a flag for a walker that may be at fault; and, where steps differ in length, with a clock that stops it. */
function supervised(system: System, { next, stop, observed, extras }: Instrumentation): Instrumentation {
  const isTame = lt(sum(system.state.map((_, d) => abs(inFrame(system, d)))), BLOWN_UP);
  const fails = system.formulas.condition(system.dt);
  const suspect = or(not(isTame), system.absorbing ? and(fails, not(system.inside[TARGET])) : fails);
  const [took, due] = [add(variable("took"), system.stepFactor), variable("due")];
  return {
    ...(isAdaptive(system)
      ? { next: { ...next, took, due }, stop: or(stop, le(due, took)) }
      : { next, stop }),
    observed: { ...observed, suspect },
    extras,
  };
}

/** What decides the fate of a population's walkers. */
export interface Policy {
  /** Adds the next walker. False if none is left. */
  launch(): boolean;
  /** Looks at a walker when it is launched, and after each block. Gives its copies: 0 ends it, and more than 1 split it. */
  review(slot: number): number;
  /** Is shown each further copy. */
  copied?(slot: number): void;
}

/** Walkers as rows of arrays, which step in blocks. Each carries a `Tag` of its policy's, which its copies share. */
export class Population<Tag> extends Engine {
  count = 0;
  readonly problem: Problem;
  /** By coordinate, then by slot. */
  readonly state: readonly Float32Array[];
  /** By slot: the time since the launch and that of the last block, both in units of dt. */
  readonly walked = new Float64Array(SLOTS);
  readonly took: Int32Array | Float32Array;
  /** By slot: the tag, and the path as far as it was recorded. */
  readonly tags: Tag[] = [];
  readonly paths: (Lineage | null)[] = [];
  /** Uniform in (0, 1), and drawn anew for each look at the walkers. */
  private phase = 0;
  private readonly suspect = this.flag("suspect");
  /** Where steps differ in length: the time that each walker has left. */
  private readonly due: Float32Array | null;
  private shared = new Float32Array();
  private used = 0;

  constructor(problem: Problem, move: Move, instrumentation: Instrumentation, block: number) {
    super(stepProgram(problem.system, move, supervised(problem.system, instrumentation)), block);
    this.problem = problem;
    this.state = problem.system.state.map((_, d) => this.register(stateRegister(d)));
    this.due = isAdaptive(problem.system) ? this.register("due") : null;
    this.took = this.due ? this.register("took") : this.made;
  }

  /** A new walker, at the frame that begins at `at`. Its other registers are 0. Gives its slot. */
  add(tag: Tag, frames: ArrayLike<number>, at = 0, time = Infinity): number {
    const slot = this.count++;
    this.clear(slot);
    this.place(slot, frames, at);
    this.allow(slot, time);
    this.walked[slot] = 0;
    this.tags[slot] = tag;
    this.paths[slot] = null;
    return slot;
  }

  /** A new walker, which carries a path on. */
  resume(tag: Tag, path: Lineage): number {
    const slot = this.add(tag, path.frames, path.end - this.width);
    this.paths[slot] = path;
    return slot;
  }

  /** Lets a walker go on for so many dt. It ends the step that it is in. */
  allow(slot: number, time: number): void {
    if (this.due) this.due[slot] = time;
    this.left[slot] = time > 0 && (this.due || time > UNLIMITED) ? UNLIMITED : time;
  }

  /** Whether it has used the time that it was allowed. */
  isDue(slot: number): boolean {
    return this.left[slot] <= 0;
  }

  place(slot: number, frames: ArrayLike<number>, at = 0): void {
    const { state } = this;
    for (let d = 0; d < state.length; d++) state[d][slot] = frames[at + d];
  }

  stateOf(slot: number): Float32Array {
    const frame = new Float32Array(this.state.length);
    for (let d = 0; d < frame.length; d++) frame[d] = this.state[d][slot];
    return frame;
  }

  /** As `read`, followed by the walker's present state. Gives how many numbers that makes. */
  readPath(slot: number, row = 0): number {
    const { state, frames, width } = this;
    const last = this.read(slot, row) * width;
    for (let d = 0; d < state.length; d++) frames[last + d] = state[d][slot];
    return last + width;
  }

  /** Adds the last block to a walker's path, which has now so many steps: it begins anew if the block made them all. */
  record(slot: number, steps: number): Lineage {
    const { width, paths } = this;
    const made = this.made[slot];
    const before = paths[slot];
    if (made === 0 && before) return before;
    const length = this.readPath(slot, Math.max(0, made - steps));
    if (this.used + length > this.shared.length) {
      this.shared = new Float32Array(Math.max(length, SHARED_LENGTH));
      this.used = 0;
    }
    const { shared: frames, used: start } = this;
    frames.set(this.frames.subarray(0, length), start);
    this.used += length;
    const parent = steps > made ? before : null;
    const path = { parent, frames, start, end: this.used, steps };
    const isDue = parent !== null && parent.steps >> JOINED_BITS !== steps >> JOINED_BITS;
    paths[slot] = isDue
      ? joinedSince(path, ((parent.steps >> JOINED_BITS) << JOINED_BITS) + made, width)
      : path;
    return paths[slot];
  }

  /** Counts a walker as lost if its path has passed the length cap. */
  isLost(unit: Unit, slot: number, pathSteps: number): boolean {
    const { longestPath } = this.problem;
    if (pathSteps <= longestPath) return false;
    unit.count("tooLong");
    if (!unit.isTrial || unit.sums.tooLong < 4 || unit.sums.tooLong * longestPath <= WASTED_STEPS)
      return true;
    const near = this.problem.positionAt(this.stateOf(slot), 0, REACTANT);
    throw new InputError(
      `paths are trapped near ${describePoint(near)} for more than ${longestPath} steps`,
      "Give that minimum a narrow state of its own under [states], or make it the target. Or raise dt or max_path_steps.",
      { key: "sampling.max_path_steps" },
    );
  }

  /** A whole number of copies with this mean. It is systematic resampling: the roundings of one block cancel. */
  copiesFor(mean: number): number {
    const copies = Math.floor(this.phase + mean);
    this.phase += mean - copies;
    return copies;
  }

  /** Runs until no walker is left. Blocks may be shorter than the kernel allows. */
  run(unit: Unit, policy: Policy, rows = this.block): void {
    const { made, took, walked, due } = this;
    let steps = 0;
    this.count = 0;
    for (let hasMore = true; hasMore || this.count > 0; ) {
      const first = this.count;
      while (hasMore && this.count < LAUNCHED) hasMore = policy.launch();
      if (this.count > first) {
        this.observe(first, this.count);
        this.review(unit, policy, first);
      }
      if (this.count === 0) continue;
      if (due) took.fill(0, 0, this.count);
      this.advance(this.count, unit.random, rows);
      for (let slot = 0; slot < this.count; slot++) {
        walked[slot] += took[slot];
        steps += made[slot];
        if (due) this.allow(slot, due[slot] - took[slot]);
      }
      this.review(unit, policy, 0);
    }
    this.paths.fill(null);
    unit.count("steps", steps);
  }

  /** From the last walker down, so that each gap is filled by one that was looked at already. */
  private review({ random }: Unit, policy: Policy, first: number): void {
    this.phase = random.coarse();
    for (let slot = this.count - 1; slot >= first; slot--) {
      const isSuspect = this.suspect[slot] !== 0;
      if (isSuspect) this.examine(slot);
      let copies = policy.review(slot);
      if (copies === 0) this.copy(--this.count, slot);
      else if (isSuspect && !this.isTame(slot)) throw this.blownUp();
      for (; copies > 1; copies--) {
        this.copy(slot, this.count);
        policy.copied?.(this.count);
        this.count++;
      }
    }
  }

  override copy(from: number, to: number): void {
    super.copy(from, to);
    this.walked[to] = this.walked[from];
    this.tags[to] = this.tags[from];
    this.paths[to] = this.paths[from];
  }

  private isTame(slot: number): boolean {
    return this.state.reduce((size, values) => size + Math.abs(values[slot]), 0) < BLOWN_UP;
  }

  /** Refuses a formula that failed anywhere in a walker's last block. */
  private examine(slot: number): void {
    const { problem, frames, width } = this;
    const length = this.made[slot] && this.readPath(slot);
    for (
      let at = 0;
      at < length && frames.subarray(at, at + width).every((value) => Math.abs(value) < BLOWN_UP);
      at += width
    )
      problem.system.formulas.require(problem.stateAt(frames, at), problem.system.dt);
  }

  private blownUp(): InputError {
    const { dt, landscape } = this.problem.system;
    return new InputError(
      `the state blew up at dt = ${dt}`,
      "Lower dt if the landscape has steep parts. Otherwise look for a way to infinity.",
      { key: landscape.key },
    );
  }
}
