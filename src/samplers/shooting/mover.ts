import { Scratch } from "../../analysis/path.ts";
import type { Policy, Population } from "../../simulation/population.ts";
import type { Unit } from "../../simulation/work-unit.ts";
import type { Chain } from "./chain.ts";

export const REJECTIONS = [
  "backward_reached_target",
  "forward_reached_reactant",
  "missed_interface",
  "acceptance_rule",
  "diverged",
  "too_long",
] as const;
const [WRONG_START, WRONG_END, MISSED, UNLUCKY, DIVERGED, TOO_LONG] = REJECTIONS.keys();
const [ACCEPTED, UNDECIDED] = [-1, -2];

/**
 * The moves of an interface ensemble, in turn. A two-way shot starts from any frame, or mostly from those beyond
 * the interface. The forward shot from a path's first crossing follows the dynamics alone, so it is always accepted.
 */
const MOVES = ["beyond", "forward", "forward", "any", "forward", "forward"] as const;

/** The share of a chain's counted moves that is made first, uncounted. */
const BURN_IN = 0.15;

/** The paths that a chain samples, and what becomes of them. */
export interface Ensemble {
  /** Prefixes the sums. */
  readonly name: string;
  /**
   * Null for reactive paths. Otherwise the paths that get to the first level of the order parameter, and then
   * end at the second, in the target, or back in the reactant.
   */
  readonly levels: readonly [number, number] | null;
  /** ln rho(w_0), from a path's frames. */
  readonly logRho: (frames: Float32Array) => number;
  /** The factor on S in the acceptance rule. Anything but 1 is wrong, and serves to show that tests notice. */
  readonly actionFactor?: number;
  /** Takes each path with the number of counted moves for which it stood. */
  readonly sink: (chain: Chain, moves: number) => void;
}

/** A chain's move in progress, and its record so far. */
export class Shooter {
  /** Moves made, from minus the burn-in; and counted ones for which the path has stood. */
  move: number;
  stood = 0;
  frame = 0;
  /** Frames in the finished backward shot; 0 while it is under way, or if there is none. */
  back = 0;
  logRho = Number.NaN;
  /** The frames of this move's shots, and their number. */
  readonly shots = new Scratch();
  count = 0;
  /** For split R-hat, by half of the chain: the number, sum and sum of squares of what is watched. */
  readonly moments = new Float64Array(6);
  readonly chain: Chain;

  constructor(chain: Chain, burnIn: number) {
    this.chain = chain;
    this.move = -burnIn;
  }
}

/**
 * Moves chains, one to a slot. A two-way shot is accepted if
 *
 *     u < (n_old / n_new) (rho_new / rho_old) exp(S_new - S_old)
 *
 * with n the interior frames, weighted by their chance to be picked. All but n_new is known after the backward
 * shot, so the forward shot is given up as soon as it has `spent` more frames than are `allowed`.
 */
export class Mover implements Policy {
  private readonly walkers: Population<Shooter>;
  private readonly unit: Unit;
  private readonly ensemble: Ensemble;
  private readonly moves: number;
  private readonly shooters: readonly Shooter[];
  private readonly registers: Record<
    "sense" | "underway" | "spent" | "allowed" | "level" | "peak",
    Float32Array
  >;
  private readonly flags: Record<"inReactant" | "arrived" | "stopped", Int32Array>;
  private readonly rejected = new Float64Array(REJECTIONS.length);
  private launched = 0;

  constructor(
    walkers: Population<Shooter>,
    unit: Unit,
    chains: readonly Chain[],
    moves: number,
    ensemble: Ensemble,
  ) {
    this.walkers = walkers;
    this.unit = unit;
    this.ensemble = ensemble;
    this.moves = moves;
    this.shooters = chains.map((chain) => new Shooter(chain, Math.ceil(BURN_IN * moves)));
    const [sense, underway, spent, allowed, level, peak] = [
      "sense",
      "underway",
      "spent",
      "allowed",
      "level",
      "peak",
    ].map((name) => walkers.register(name));
    this.registers = { sense, underway, spent, allowed, level, peak };
    const [inReactant, arrived, stopped] = ["inReactant", "arrived", "stopped"].map((name) =>
      walkers.flag(name),
    );
    this.flags = { inReactant, arrived, stopped };
  }

  launch(): boolean {
    if (this.launched === this.shooters.length) return false;
    const shooter = this.shooters[this.launched++];
    const slot = this.walkers.add(shooter, shooter.chain.frames);
    this.walkers.register("goal")[slot] = this.ensemble.levels?.[1] ?? 0;
    this.begin(slot);
    return true;
  }

  review(slot: number): number {
    const { walkers } = this;
    const { frames, width } = walkers;
    const shooter = walkers.tags[slot];
    const to = shooter.count * width;
    const length = walkers.read(slot) * width;
    shooter.shots.atLeast(to + length).set(frames.subarray(0, length), to);
    shooter.count += walkers.made[slot];
    if (walkers.isLost(this.unit, slot, shooter.count - 2)) this.end(slot, TOO_LONG);
    else if (this.flags.stopped[slot]) {
      const verdict = this.registers.sense[slot] > 0 ? this.afterForward(slot) : this.afterBackward(slot);
      if (verdict !== UNDECIDED) this.end(slot, verdict);
    }
    return Number(shooter.move < this.moves);
  }

  private begin(slot: number): void {
    const shooter = this.walkers.tags[slot];
    const { chain, move } = shooter;
    const { levels } = this.ensemble;
    const { spent, allowed, level, peak } = this.registers;
    const kind = levels ? MOVES.at(move % MOVES.length) : "any";
    chain.favoursBeyond = kind === "beyond";
    shooter.frame = kind === "forward" ? chain.firstCrossing() : chain.pickFrame(this.unit.random);
    shooter.back = shooter.count = spent[slot] = 0;
    allowed[slot] = Infinity;
    peak[slot] = -Infinity;
    level[slot] = levels && chain.favoursBeyond ? levels[0] : -Infinity;
    this.shoot(slot, kind === "forward" ? 1 : -1);
  }

  private shoot(slot: number, sense: number): void {
    const { chain, frame } = this.walkers.tags[slot];
    this.registers.sense[slot] = sense;
    this.registers.underway[slot] = 0;
    this.walkers.allow(slot, Infinity);
    this.walkers.place(slot, chain.frames, frame * chain.width);
  }

  private afterBackward(slot: number): number {
    if (!this.flags.inReactant[slot]) return this.flags.arrived[slot] ? WRONG_START : DIVERGED;
    const { walkers, ensemble } = this;
    const { spent, allowed } = this.registers;
    const shooter = this.walkers.tags[slot];
    const { chain, frame } = shooter;
    const firstFrame = shooter.shots.atLeast(0).subarray((shooter.count - 1) * chain.width);
    shooter.logRho = ensemble.logRho(firstFrame);
    // A backward shot sums ln pbar - ln p, which is -S.
    const action = -firstFrame[walkers.state.length];
    const change =
      shooter.logRho - chain.logRho + (ensemble.actionFactor ?? 1) * (action - chain.actionAt(frame));
    allowed[slot] = (chain.reach() * Math.exp(change)) / this.unit.random.coarse();
    if (!(spent[slot] <= allowed[slot])) return UNLUCKY;
    spent[slot] -= chain.chanceAt(frame);
    shooter.back = shooter.count;
    this.shoot(slot, 1);
    return UNDECIDED;
  }

  private afterForward(slot: number): number {
    const { spent, allowed, peak } = this.registers;
    const { levels } = this.ensemble;
    if (spent[slot] > allowed[slot]) return UNLUCKY;
    if (!this.flags.arrived[slot]) {
      if (!levels) return WRONG_END;
      if (peak[slot] < Math.fround(levels[0])) return MISSED;
    }
    this.accept(slot);
    return ACCEPTED;
  }

  private accept(slot: number): void {
    const shooter = this.walkers.tags[slot];
    const { chain, back } = shooter;
    this.release(shooter);
    const [{ count }, shots] = [shooter, shooter.shots.atLeast(0)];
    if (back > 0) {
      chain.retrace(shots, back);
      chain.logRho = shooter.logRho;
    }
    chain.regrow(
      back > 0 ? back - 1 : shooter.frame,
      shots.subarray(back * chain.width, count * chain.width),
    );
    chain.arrived = this.flags.arrived[slot] !== 0;
  }

  private release(shooter: Shooter): void {
    if (shooter.stood > 0) this.ensemble.sink(shooter.chain, shooter.stood);
    shooter.stood = 0;
  }

  /** Ends a move. A rejected one counts the old path again. */
  private end(slot: number, verdict: number): void {
    const shooter = this.walkers.tags[slot];
    const { chain, moments } = shooter;
    const { levels } = this.ensemble;
    const move = shooter.move++;
    if (move >= 0) {
      if (verdict !== ACCEPTED) this.rejected[verdict]++;
      shooter.stood++;
      // R-hat watches whether paths arrive, if that is the ensemble's purpose, and otherwise their length.
      const watched = levels && levels[1] < Infinity ? Number(chain.arrived) : chain.steps / 256;
      const half = 2 * move < this.moves ? 0 : 3;
      moments[half]++;
      moments[half + 1] += watched;
      moments[half + 2] += watched * watched;
    }
    if (shooter.move < this.moves) this.begin(slot);
    else this.release(shooter);
  }

  /** Enters the rejections, and the sums from which R-hat follows, into the unit. */
  close(): void {
    const count = (what: string, value = 1): void => this.unit.count(`${this.ensemble.name} ${what}`, value);
    for (const [i, reason] of REJECTIONS.entries()) count(reason, this.rejected[i]);
    count("chains", this.shooters.length);
    for (const [moves, total, squares] of this.shooters.flatMap(({ moments }) => [
      moments,
      moments.subarray(3),
    ])) {
      if (moves === 0) continue;
      count("halves");
      count("moves", moves);
      count("watched", total);
      count("watched2", squares);
      count("within", squares - (total * total) / moves);
    }
  }
}
