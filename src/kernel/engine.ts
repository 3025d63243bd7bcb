import { compile, type Kernel } from "./compile.ts";
import { KEY, LEFT, MADE, REGISTERS, SLOTS } from "./layout.ts";
import { noiseIn } from "./noise.ts";
import type { Program } from "./program.ts";
import type { Random } from "./random.ts";
import { memoryWith } from "./wasm.ts";

interface Routines {
  advance(from: number, to: number, rows: number): void;
  observe(from: number, to: number): void;
  read(slot: number, row: number, stride: number, count: number): void;
}

/** A running kernel: slots with their registers, which step in blocks and leave each block's frames on a tape. */
export class Engine {
  /** Numbers in a frame, and the most steps in a block. */
  readonly width: number;
  readonly block: number;
  /** By slot: the steps that it may still make, and those that it made in the last block. */
  readonly left: Int32Array;
  readonly made: Int32Array;
  /** The frames that were last read. */
  readonly frames: Float32Array;
  private readonly kernel: Kernel;
  private readonly floats: Float32Array;
  private readonly words: Int32Array;
  private readonly routines: Routines;
  /** The index in `words` past the last register. */
  private readonly end: number;

  constructor(program: Program, block: number) {
    this.kernel = compile(program, block);
    this.width = program.frame.length;
    this.block = block;
    const host = { memory: memoryWith(this.kernel.data) };
    this.floats = new Float32Array(host.memory.buffer);
    this.words = new Int32Array(host.memory.buffer);
    this.left = this.words.subarray(LEFT / 4, LEFT / 4 + SLOTS);
    this.made = this.words.subarray(MADE / 4, MADE / 4 + SLOTS);
    this.frames = this.floats.subarray(this.kernel.frames / 4);
    this.end = REGISTERS / 4 + SLOTS * this.kernel.registers.length;
    const imports = { host, noise: noiseIn(host.memory) };
    this.routines = new WebAssembly.Instance(this.kernel.module, imports).exports as unknown as Routines;
  }

  /** Reads the program's tables again, after their numbers were changed in place. */
  reload(): void {
    for (const { address, values } of this.kernel.data) this.floats.set(values, address / 4);
  }

  private rangeOf(name: string): [number, number] {
    const index = this.kernel.registers.indexOf(name);
    if (index < 0) throw new Error(`The kernel has no register "${name}".`);
    return [REGISTERS / 4 + index * SLOTS, REGISTERS / 4 + (index + 1) * SLOTS];
  }

  /** A live view of a register, by slot. */
  register(name: string): Float32Array {
    return this.floats.subarray(...this.rangeOf(name));
  }

  /** A live view of a flag (-1 or 0) or an integer, by slot. */
  flag(name: string): Int32Array {
    return this.words.subarray(...this.rangeOf(name));
  }

  /** Puts the frames that a slot left in the last block into `frames`, from a row on. Gives their number. */
  read(slot: number, row = 0, stride = 1): number {
    const count = Math.ceil((this.made[slot] - row) / stride);
    this.routines.read(slot, row, stride, count);
    return count;
  }

  /** Sets all that a slot holds to 0. */
  clear(slot: number): void {
    const { words, end } = this;
    for (let at = MADE / 4 + slot; at < end; at += SLOTS) words[at] = 0;
  }

  copy(from: number, to: number): void {
    const { words, end } = this;
    for (let at = MADE / 4; at < end; at += SLOTS) words[at + to] = words[at + from];
  }

  /** Steps the first `count` slots through one block, and observes them. */
  advance(count: number, random: Random, rows = this.block): void {
    const { words, left } = this;
    for (let i = 0; i < 4; i++) words[KEY / 4 + i] = random.bits();
    for (let slot = count; slot & 3; slot++) left[slot] = 0;
    this.routines.advance(0, 4 * count, rows);
    this.observe(0, count);
  }

  observe(from: number, to: number): void {
    this.routines.observe(4 * (from & ~3), 4 * to);
  }
}
