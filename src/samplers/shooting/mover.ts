import { Scratch } from "../../analysis/path.ts";
import type { Controller, Walkers } from "../../simulation/walkers.ts";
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
class Shooter {
  /** Moves made, from minus the burn-in; and counted ones for which the path has stood. */
  move: number;
  stood = 0;
  frame = 0;
  /** Frames in the finished backward shot; 0 while it is under way, or if there is none. */
  back = 0;
  logRho = Number.NaN;
  /** For split R-hat, by half of the chain: the number, sum and sum of squares of what is watched. */
  readonly moments = new Float64Array(6);
  readonly chain: Chain;

  constructor(chain: Chain, burnIn: number) {
    this.chain = chain;
    this.move = -burnIn;
  }
}

/**
 * Moves chains, one to a lane. A two-way shot is accepted if
 *
 *     u < (n_old / n_new) (rho_new / rho_old) exp(S_new - S_old)
 *
 * with n the interior frames, weighted by their chance to be picked. All but n_new is known after the backward
 * shot, so the forward shot is given up as soon as it has `spent` more frames than are `allowed`.
 */
export class Mover implements Controller {
  private readonly walkers: Walkers;
  private readonly unit: Unit;
  private readonly ensemble: Ensemble;
  private readonly moves: number;
  private readonly shooters: readonly Shooter[];
  private readonly registers: Record<
    "sense" | "underway" | "spent" | "allowed" | "level" | "peak",
    Float32Array
  >;
  private readonly flags: Record<"inReactant" | "arrived", Int32Array>;
  private readonly rejected = new Float64Array(REJECTIONS.length);
  private readonly firstFrame: Float32Array;
  private readonly shots = new Scratch();

  constructor(walkers: Walkers, unit: Unit, chains: readonly Chain[], moves: number, ensemble: Ensemble) {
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
    this.flags = { inReactant: walkers.flag("inReactant"), arrived: walkers.flag("arrived") };
    this.firstFrame = new Float32Array(walkers.state.length);
    walkers.history = (lane) => this.length(lane) + 2;
  }

  start(lane: number): void {
    this.walkers.register("goal")[lane] = this.ensemble.levels?.[1] ?? 0;
    if (lane < this.shooters.length) this.begin(lane);
  }

  stopped(lane: number): void {
    const verdict = this.registers.sense[lane] > 0 ? this.afterForward(lane) : this.afterBackward(lane);
    if (verdict !== UNDECIDED) this.end(lane, verdict);
  }

  lost(lane: number): void {
    this.end(lane, TOO_LONG);
  }

  length(lane: number): number {
    return this.walkers.age(lane) + this.shooters[lane].back - 2;
  }

  private begin(lane: number): void {
    const shooter = this.shooters[lane];
    const { chain, move } = shooter;
    const { levels } = this.ensemble;
    const { spent, allowed, level, peak } = this.registers;
    const kind = levels ? MOVES.at(move % MOVES.length) : "any";
    chain.favoursBeyond = kind === "beyond";
    shooter.frame = kind === "forward" ? chain.firstCrossing() : chain.pickFrame(this.unit.random);
    shooter.back = spent[lane] = 0;
    allowed[lane] = Infinity;
    peak[lane] = -Infinity;
    level[lane] = levels && chain.favoursBeyond ? levels[0] : -Infinity;
    this.shoot(lane, kind === "forward" ? 1 : -1);
  }

  private shoot(lane: number, sense: number): void {
    const { chain, frame } = this.shooters[lane];
    this.registers.sense[lane] = sense;
    this.registers.underway[lane] = 0;
    this.walkers.launchFrom(lane, chain.frames, frame * chain.width);
  }

  private afterBackward(lane: number): number {
    if (!this.flags.inReactant[lane]) return this.flags.arrived[lane] ? WRONG_START : DIVERGED;
    const { walkers, firstFrame, ensemble } = this;
    const { spent, allowed } = this.registers;
    const shooter = this.shooters[lane];
    const { chain, frame } = shooter;
    for (let d = 0; d < firstFrame.length; d++) firstFrame[d] = walkers.latest(lane, d);
    shooter.logRho = ensemble.logRho(firstFrame);
    // A backward shot sums ln pbar - ln p, which is -S.
    const action = -walkers.latest(lane, firstFrame.length);
    const change =
      shooter.logRho - chain.logRho + (ensemble.actionFactor ?? 1) * (action - chain.actionAt(frame));
    allowed[lane] = (chain.reach() * Math.exp(change)) / this.unit.random.coarse();
    if (!(spent[lane] <= allowed[lane])) return UNLUCKY;
    spent[lane] -= chain.chanceAt(frame);
    shooter.back = walkers.age(lane);
    this.shoot(lane, 1);
    return UNDECIDED;
  }

  private afterForward(lane: number): number {
    const { spent, allowed, peak } = this.registers;
    const { levels } = this.ensemble;
    if (spent[lane] > allowed[lane]) return UNLUCKY;
    if (!this.flags.arrived[lane]) {
      if (!levels) return WRONG_END;
      if (peak[lane] < Math.fround(levels[0])) return MISSED;
    }
    this.accept(lane);
    return ACCEPTED;
  }

  private accept(lane: number): void {
    const shooter = this.shooters[lane];
    const { chain, back } = shooter;
    this.release(shooter);
    const count = back + this.walkers.age(lane);
    const shots = this.walkers.frames(lane, count, this.shots.atLeast(count * chain.width));
    if (back > 0) {
      chain.retrace(shots, back);
      chain.logRho = shooter.logRho;
    }
    chain.regrow(
      back > 0 ? back - 1 : shooter.frame,
      shots.subarray(back * chain.width, count * chain.width),
    );
    chain.arrived = this.flags.arrived[lane] !== 0;
  }

  private release(shooter: Shooter): void {
    if (shooter.stood > 0) this.ensemble.sink(shooter.chain, shooter.stood);
    shooter.stood = 0;
  }

  /** Ends a move. A rejected one counts the old path again. */
  private end(lane: number, verdict: number): void {
    const shooter = this.shooters[lane];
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
    if (shooter.move < this.moves) this.begin(lane);
    else {
      this.release(shooter);
      this.walkers.halt(lane);
    }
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
