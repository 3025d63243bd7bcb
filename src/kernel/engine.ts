import { compile, type Kernel } from "./compile.ts";
import { ACTIVE, LANE_BYTES, LANES, REGISTERS, TAPE_ROWS } from "./layout.ts";
import { Noise } from "./noise.ts";
import type { Program } from "./program.ts";
import type { Random } from "./random.ts";
import { memoryWith } from "./wasm.ts";

const HALF_TAPE = TAPE_ROWS / 2;
/** Up to this many numbers are copied sooner one by one than through a view. */
const FEW = 64;

export function copyRange(
  from: Float32Array,
  start: number,
  end: number,
  into: Float32Array,
  at: number,
): void {
  if (end - start > FEW) into.set(from.subarray(start, end), at);
  else for (let i = start; i < end; i++) into[at - start + i] = from[i];
}

/** A running kernel: 16 walkers, their registers, and the frames that they have left behind. */
export class Engine {
  /** Numbers in a frame. */
  readonly width: number;
  /** Steps made by active lanes since `reset`. */
  steps = 0;
  /** Rows written since `reset`. */
  now = 0;
  /** The number of active lanes. */
  busy = 0;
  /** How many of a lane's latest frames may still be asked for. By default, all since its launch. */
  history = (lane: number): number => this.age(lane);

  private readonly kernel: Kernel;
  private readonly noise: Noise;
  private readonly floats: Float32Array;
  private readonly words: Int32Array;
  private readonly run: (row: number, rows: number) => number;
  private readonly unroll: (offset: number, row: number, rows: number) => void;
  private readonly launched = new Int32Array(LANES);
  /** Frames that outlived the tape, by lane, in blocks of half a tape, keyed by their first row. */
  private readonly spilled = Array.from({ length: LANES }, () => new Map<number, Float32Array>());
  private readonly spare: Float32Array[] = [];

  constructor(program: Program) {
    this.kernel = compile(program);
    this.width = program.frame.length;
    const memory = memoryWith(this.kernel.data);
    this.floats = new Float32Array(memory.buffer);
    this.words = new Int32Array(memory.buffer);
    this.noise = new Noise(memory);
    const { exports } = new WebAssembly.Instance(this.kernel.module, {
      host: { memory },
      noise: this.noise.exports,
    });
    this.run = exports.advance as typeof this.run;
    this.unroll = exports.unroll as typeof this.unroll;
  }

  /** Forgets everything, so that what follows depends on `random` alone. */
  reset(random: Random): void {
    this.noise.seed(random);
    this.words.fill(0, ACTIVE / 4, ACTIVE / 4 + LANES);
    this.words.fill(0, REGISTERS / 4, this.kernel.tape / 4);
    for (const blocks of this.spilled) blocks.clear();
    this.steps = this.now = this.busy = 0;
  }

  /** Reads the program's tables again, after their numbers were changed in place. */
  reload(): void {
    for (const { address, values } of this.kernel.data) this.floats.set(values, address / 4);
  }

  private slot(name: string): [number, number] {
    const index = this.kernel.registers.indexOf(name);
    if (index < 0) throw new Error(`The kernel has no register "${name}".`);
    const start = (REGISTERS + index * LANE_BYTES) / 4;
    return [start, start + LANES];
  }

  /** A live view of a register, by lane. */
  register(name: string): Float32Array {
    return this.floats.subarray(...this.slot(name));
  }

  /** A live view of a flag (-1 or 0) or an integer, by lane. */
  flag(name: string): Int32Array {
    return this.words.subarray(...this.slot(name));
  }

  isActive(lane: number): boolean {
    return this.words[ACTIVE / 4 + lane] !== 0;
  }

  /** Starts a lane from its registers. Its next frame is its first. */
  launch(lane: number): void {
    if (!this.isActive(lane)) this.busy++;
    this.words[ACTIVE / 4 + lane] = -1;
    this.launched[lane] = this.now;
  }

  halt(lane: number): void {
    if (this.isActive(lane)) this.busy--;
    this.words[ACTIVE / 4 + lane] = 0;
  }

  /** Frames since the lane's launch. */
  age(lane: number): number {
    return (this.now - this.launched[lane]) | 0;
  }

  /** Steps until a lane stops, for at most `limit` rows, and returns the stopped lanes as bits. */
  advance(limit: number): number {
    const row = this.now & (TAPE_ROWS - 1);
    const phase = row & (HALF_TAPE - 1);
    if (phase === 0) this.spill();
    const rows = Math.min(limit, HALF_TAPE - phase);
    const outcome = this.run(row, rows);
    const made = rows - (outcome >> 16);
    this.now += made;
    this.steps += made * this.busy;
    return outcome & 0xffff;
  }

  /** Saves what is still wanted from the half of the tape that is about to be overwritten. */
  private spill(): void {
    for (let lane = 0; lane < LANES; lane++) {
      const blocks = this.spilled[lane];
      const wantedFrom = this.now - (this.isActive(lane) ? this.history(lane) : 0);
      for (const row of blocks.size > 0 ? blocks.keys() : []) {
        if (row + HALF_TAPE > wantedFrom) break;
        this.spare.push(blocks.get(row) as Float32Array);
        blocks.delete(row);
      }
      if (wantedFrom >= this.now - HALF_TAPE) continue;
      const block = this.spare.pop() ?? new Float32Array(HALF_TAPE * this.width);
      this.copy(lane, this.now - TAPE_ROWS, HALF_TAPE, block, 0);
      blocks.set(this.now - TAPE_ROWS, block);
    }
  }

  /** Where a lane's first channel lies in a row of the tape, which holds each channel of four lanes together. */
  private offset(lane: number): number {
    return (lane & ~3) * this.width + (lane & 3);
  }

  private copy(lane: number, firstRow: number, rows: number, into: Float32Array, at: number): void {
    const from = this.kernel.unrolled >> 2;
    this.unroll(4 * this.offset(lane), firstRow, rows);
    copyRange(this.floats, from, from + rows * this.width, into, at);
  }

  /** One number of the lane's latest frame. */
  latest(lane: number, channel: number): number {
    const row = (this.now - 1) & (TAPE_ROWS - 1);
    return this.floats[(this.kernel.tape >> 2) + row * LANES * this.width + this.offset(lane) + 4 * channel];
  }

  /** Copies the lane's latest `count` frames, oldest first, to `into` from `at` on. */
  frames(
    lane: number,
    count: number,
    into: Float32Array = new Float32Array(count * this.width),
    at = 0,
  ): Float32Array {
    const first = this.now - count;
    const onTape = Math.max(first, (Math.ceil(this.now / HALF_TAPE) - 2) * HALF_TAPE);
    for (let row = first; row < onTape; row += HALF_TAPE - (row % HALF_TAPE)) {
      const block = this.spilled[lane].get(row - (row % HALF_TAPE));
      if (!block) throw new Error("A path's early frames were not kept.");
      into.set(block.subarray((row % HALF_TAPE) * this.width), at + (row - first) * this.width);
    }
    this.copy(lane, onTape, this.now - onTape, into, at + (onTape - first) * this.width);
    return into;
  }
}
