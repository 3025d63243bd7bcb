import { type PathSink, Scratch } from "../analysis/path.ts";
import { opposite, REACTANT, type Side, TARGET } from "../dynamics/system.ts";
import { type Lineage, wholePath } from "./lineage.ts";
import { type PlainWalkers, plainWalkers } from "./plain-walkers.ts";
import type { Policy } from "./population.ts";
import type { Problem } from "./problem.ts";
import type { Unit } from "./work-unit.ts";

/** A walker with the basin that it was last in, and with its path since then if it has left it. */
export type WeightedStart = { readonly side: Side; readonly weight: number } & (
  | { readonly state: ArrayLike<number> }
  | { readonly path: Lineage }
);

/** Walkers under plain dynamics, of which every transition between the basins counts. Each ends in a core. */
export interface Following {
  readonly starts: readonly WeightedStart[];
  /**
   * The steps in which time counts, and in which a path must begin to count. Walkers end in the first core after
   * those. Without a window, everything counts until the first core.
   */
  readonly window?: readonly [number, number];
  /** Takes the paths from the reactant to the target. */
  readonly sink: PathSink;
  readonly ended?: (core: Side, state: Float32Array, weight: number) => void;
}

/** Sums, by the basin last visited: weighted ones, and the number of paths. */
export class Transitions {
  readonly steps = new Float64Array(2);
  readonly transitions = new Float64Array(2);
  readonly paths = new Float64Array(2);
}

class Follower implements Policy {
  private readonly walkers: PlainWalkers<WeightedStart>;
  private readonly scratch: Scratch;
  private readonly following: Following;
  private readonly unit: Unit;
  private readonly totals: Transitions;
  private readonly opens: number;
  private readonly closes: number;
  /** The steps after which a walker ends in a core. */
  private readonly ends: number;
  private launched = 0;

  constructor(problem: Problem, unit: Unit, { starts, window, sink, ended }: Following, totals: Transitions) {
    this.walkers = plainWalkers(problem);
    this.scratch = problem.once("path", () => new Scratch());
    // In one shape whoever calls, so that V8 need not compile the methods again.
    this.following = { starts, window, sink, ended };
    this.unit = unit;
    this.totals = totals;
    [this.opens, this.closes] = window ?? [-Infinity, Infinity];
    this.ends = window?.[1] ?? 0;
  }

  run(): void {
    this.walkers.run(this.unit, this);
    this.unit.count("setupSteps", Math.max(0, this.opens) * this.launched);
  }

  launch(): boolean {
    const { walkers } = this;
    if (this.launched === this.following.starts.length) return false;
    const start = this.following.starts[this.launched++];
    const slot = "path" in start ? walkers.resume(start, start.path) : walkers.add(start, start.state);
    walkers.pathSteps[slot] = walkers.paths[slot]?.steps ?? 0;
    this.await(slot, opposite(start.side));
    return true;
  }

  review(slot: number): number {
    const { walkers, unit, following } = this;
    const { weight } = walkers.tags[slot];
    const now = walkers.walked[slot];
    let side: Side = walkers.awaitsBasin[TARGET][slot] ? REACTANT : TARGET;
    const counted = Math.min(now, this.closes) - Math.max(now - walkers.took[slot], this.opens);
    if (counted > 0) this.totals.steps[side] += counted * weight;

    const isEnding = now >= this.ends;
    const overdue = now - this.ends > walkers.problem.longestExcursion;
    if (walkers.isLost(unit, slot, overdue ? Infinity : walkers.pathSteps[slot]))
      return isEnding ? 0 : this.startAgain(slot);
    if (walkers.inBasin[opposite(side)][slot]) {
      this.arrive(slot, side);
      side = opposite(side);
      if (!isEnding && walkers.problem.system.absorbing) return this.startAgain(slot);
    } else if (side === REACTANT && !walkers.inBasin[side][slot])
      walkers.record(slot, walkers.pathSteps[slot]);
    walkers.fromBasin[slot] = walkers.inBasin[side][slot];
    walkers.allow(slot, isEnding ? Infinity : this.ends - now);
    if (!isEnding) return 1;
    walkers.awaitsCore[REACTANT][slot] = walkers.awaitsCore[TARGET][slot] = -1;
    if (!walkers.inCore[side][slot]) return 1;
    following.ended?.(side, walkers.stateOf(slot), weight);
    return 0;
  }

  private await(slot: number, side: Side): void {
    this.walkers.awaitsBasin[side][slot] = -1;
    this.walkers.awaitsBasin[opposite(side)][slot] = 0;
  }

  private startAgain(slot: number): number {
    const { walkers } = this;
    walkers.restart(slot, this.unit.random);
    walkers.fromBasin[slot] = -1;
    walkers.pathSteps[slot] = 0;
    walkers.allow(slot, this.ends - walkers.walked[slot]);
    this.await(slot, TARGET);
    return 1;
  }

  private arrive(slot: number, from: Side): void {
    const { walkers, totals } = this;
    const [steps, { weight }] = [walkers.pathSteps[slot], walkers.tags[slot]];
    const began = walkers.walked[slot] - walkers.pathTime[slot];
    this.await(slot, from);
    // A walker that started between the basins has only the end of a path, which the warm-up leaves out.
    if (began < this.opens || began >= this.closes || steps === 0) return;
    totals.transitions[from] += weight;
    totals.paths[from]++;
    if (from === REACTANT)
      this.following.sink(wholePath(walkers.record(slot, steps), walkers.width, this.scratch), weight);
  }
}

/** Adds what the walkers do to the totals. */
export function follow(
  problem: Problem,
  unit: Unit,
  following: Following,
  totals = new Transitions(),
): Transitions {
  new Follower(problem, unit, following, totals).run();
  return totals;
}
