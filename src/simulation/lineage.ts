import type { Path, Scratch } from "../analysis/path.ts";
import type { Extent } from "../committor/grid/grid.ts";
import type { Instrumentation, Move } from "../dynamics/step.ts";
import { onFrames, opposite, type Side } from "../dynamics/system.ts";
import { and, type Expr, not, or, unary, variable } from "../expression/graph.ts";
import { copyRange } from "../kernel/engine.ts";
import { mapper } from "../kernel/frame-evaluator.ts";
import { here } from "../kernel/frame-scan.ts";
import type { Problem } from "./problem.ts";
import type { Residence } from "./steady-state/residence.ts";
import { Walkers } from "./walkers.ts";

/** A path in the making, as its latest piece and the earlier ones that it shares with its relatives. */
export interface Lineage {
  readonly parent: Lineage | null;
  /** The piece lies here from `start` to `end`, since a view of its own is dear. Its first frame is its parent's last. */
  readonly frames: Float32Array;
  readonly start: number;
  readonly end: number;
  /** Since the path's first frame, which is the last one in its basin. */
  readonly steps: number;
}

/** The step with which a kept exit leaves its core. */
export function exitStep({ exitFrames }: Residence, index: number, width: number): Lineage {
  const start = 2 * index * width;
  return { parent: null, frames: exitFrames.atLeast(0), start, end: start + 2 * width, steps: 1 };
}

/** A quantity at the first frame outside the core, for each kept exit. Its graph is built once under its name. */
export function atExits(
  problem: Problem,
  { exitLanes, exitFrames }: Residence,
  name: string,
  quantity: () => Expr,
): Float64Array {
  const { system } = problem;
  const map = problem.once(name, () => mapper(onFrames(system, [quantity()], here)[0]));
  const width = system.state.length;
  return map(exitFrames.atLeast(0), width, 2 * width, exitLanes.length);
}

export const ownFrames = ({ frames, start, end }: Lineage): Float32Array => frames.subarray(start, end);

export const lastFrame = ({ frames, end }: Lineage, width: number): Float32Array =>
  frames.slice(end - width, end);

export function wholePath(lineage: Lineage, width: number, scratch: Scratch): Path {
  const frames = scratch.atLeast((lineage.steps + 1) * width);
  for (let piece: Lineage | null = lineage; piece; piece = piece.parent)
    copyRange(
      piece.frames,
      piece.start,
      piece.end,
      frames,
      (piece.steps + 1) * width - (piece.end - piece.start),
    );
  return { frames, width, steps: lineage.steps };
}

/** Pieces are cut from blocks of so many numbers. */
const BLOCK = 1 << 16;

/** Walkers that carry lineages on from one core. They stop back in it, at their goal, or when their instrumentation says so. */
export class LineageWalkers extends Walkers {
  /** Flags, by lane. */
  readonly returned: Int32Array;
  readonly arrived: Int32Array;
  private readonly pathSteps: Int32Array;
  private readonly lineages = new Array<Lineage>(this.state[0].length);
  private readonly patience: number;
  private block = new Float32Array();
  private used = 0;

  constructor(problem: Problem, from: Side, goal: Extent, move: Move, { next, stop }: Instrumentation) {
    const { core, inside } = problem.system;
    const [returned, arrived] = [core[from], (goal === "core" ? core : inside)[opposite(from)]];
    // A path begins anew in its basin. One that ends in the core is kept whole, since it may seed a chain.
    const pathSteps = and(or(returned, not(inside[from])), unary("increment", variable("pathSteps")));
    super(problem, move, {
      next: { ...next, returned, arrived, pathSteps },
      stop: or(or(returned, arrived), stop),
    });
    [this.returned, this.arrived, this.pathSteps] = ["returned", "arrived", "pathSteps"].map((name) =>
      this.flag(name),
    );
    this.patience = problem.longestExcursion;
    this.history = (lane) => Math.min(this.age(lane), this.pathSteps[lane] + 1);
  }

  launchLineage(lane: number, lineage: Lineage): void {
    this.lineages[lane] = lineage;
    this.pathSteps[lane] = lineage.steps - 1;
    this.launchFrom(lane, lineage.frames, lineage.end - this.width);
  }

  /** The lineage that a lane was launched from, with what the lane has walked since. */
  lineage(lane: number): Lineage {
    const [rows, steps, parent] = [this.age(lane), this.pathSteps[lane], this.lineages[lane]];
    if (steps < rows) return this.piece(lane, null, steps + 1);
    return rows === 1 ? parent : this.piece(lane, parent, rows);
  }

  private piece(lane: number, parent: Lineage | null, rows: number): Lineage {
    const length = rows * this.width;
    if (this.used + length > this.block.length)
      [this.block, this.used] = [new Float32Array(Math.max(length, BLOCK)), 0];
    const start = this.used;
    this.used += length;
    const frames = this.frames(lane, rows, this.block, start);
    return { parent, frames, start, end: this.used, steps: this.pathSteps[lane] };
  }

  readonly length = (lane: number): number =>
    this.age(lane) > this.patience ? Infinity : this.pathSteps[lane];
}
