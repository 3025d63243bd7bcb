import {
  BLOCK_BYTES,
  GENERATOR,
  LEFTOVER_BYTES,
  LEFTOVER_CURSOR,
  LEFTOVERS,
  NORMAL_CURSOR,
  NORMALS,
  UNIFORM_CURSOR,
  UNIFORMS,
  WIDTHS,
} from "./layout.ts";
import { Random } from "./random.ts";
import { assemble, gather, increase, MEMORY_IMPORT } from "./wasm.ts";
import { LAYERS, Ziggurat } from "./ziggurat.ts";

/** The bits come from SFC64, on the integer units, which the stepping code leaves idle. */
const STATE = ["a", "b", "c", "counter"];

const nextBits = (into: string): string => `
  (local.set $${into} (i64.add (i64.add (local.get $a) (local.get $b)) (local.get $counter)))
  (local.set $counter (i64.add (local.get $counter) (i64.const 1)))
  (local.set $a (i64.xor (local.get $b) (i64.shr_u (local.get $b) (i64.const 11))))
  (local.set $b (i64.add (local.get $c) (i64.shl (local.get $c) (i64.const 3))))
  (local.set $c (i64.add (i64.rotl (local.get $c) (i64.const 24)) (local.get $${into})))`;

const BITS = "(i64x2.replace_lane 1 (i64x2.splat (local.get $low)) (local.get $high))";

const filler = (name: string, block: number, vector: string, after = ""): string => `
  (func (export "${name}") (local $at i32) (local $low i64) (local $high i64)
    ${STATE.map((word) => `(local $${word} i64)`).join(" ")}
    ${STATE.map((word, i) => `(local.set $${word} (i64.load (i32.const ${GENERATOR + 8 * i})))`).join(" ")}
    (loop $block
      ${nextBits("low")} ${nextBits("high")}
      (v128.store offset=${block} (local.get $at) ${vector})
      (br_if $block (i32.lt_u (local.tee $at (i32.add (local.get $at) (i32.const 16))) (i32.const ${BLOCK_BYTES}))))
    ${STATE.map((word, i) => `(i64.store (i32.const ${GENERATOR + 8 * i}) (local.get $${word}))`).join(" ")}
    ${after})`;

/** Of each 32 bits, the low ones pick the layer and the high ones give the signed uniform number. */
function layer(lane: number): string {
  const word = `(i64.shr_u (local.get $${lane < 2 ? "low" : "high"}) (i64.const ${lane % 2 ? 32 : 0}))`;
  return `(i32.and (i32.wrap_i64 ${word}) (i32.const ${4 * (LAYERS - 1)}))`;
}

const normalsAt = (offset: number): string => `(v128.load offset=${NORMALS + offset} (local.get $at))`;
const nanBits = (vector: string): string =>
  `(i32x4.bitmask (f32x4.ne (local.tee $z ${vector}) (local.get $z)))`;

/** A layer of width NaN stands for the leftover area. Each NaN is replaced from a stock that the host draws. */
const MEND = `
  (func $mend (local $at i32) (local $z v128) (local $nans i32) (local $cursor i32)
    (local.set $cursor (i32.load (i32.const ${LEFTOVER_CURSOR})))
    (loop $block
      (if ${nanBits(`(f32x4.add (f32x4.add ${normalsAt(0)} ${normalsAt(16)}) (f32x4.add ${normalsAt(32)} ${normalsAt(48)}))`)}
        (then
          (local.set $nans ${[0, 1, 2, 3].map((i) => `(i32.shl ${nanBits(normalsAt(16 * i))} (i32.const ${4 * i}))`).reduce((a, b) => `(i32.or ${a} ${b})`)})
          (loop $nan
            (if (i32.eq (local.get $cursor) (i32.const ${LEFTOVER_BYTES}))
              (then (call $restock) (local.set $cursor (i32.const 0))))
            (f32.store offset=${NORMALS} (i32.add (local.get $at) (i32.shl (i32.ctz (local.get $nans)) (i32.const 2)))
              (f32.load offset=${LEFTOVERS} (local.get $cursor)))
            ${increase("cursor", 4)}
            (br_if $nan (local.tee $nans (i32.and (local.get $nans) (i32.sub (local.get $nans) (i32.const 1))))))))
      (br_if $block (i32.lt_u (local.tee $at (i32.add (local.get $at) (i32.const 64))) (i32.const ${BLOCK_BYTES}))))
    (i32.store (i32.const ${LEFTOVER_CURSOR}) (local.get $cursor)))`;

// (k + 1/2) / 2^23 is exact in single precision, and never 0 or 1.
const UNIFORM = `(f32x4.mul
  (f32x4.add (f32x4.convert_i32x4_s (i32x4.shr_u ${BITS} (i32.const 9))) (f32x4.splat (f32.const 0.5)))
  (f32x4.splat (f32.const 0x1p-23)))`;

const TEXT = `(module (import "host" "restock" (func $restock)) ${MEMORY_IMPORT} ${MEND}
  ${filler("normals", NORMALS, `(f32x4.mul (f32x4.convert_i32x4_s ${BITS}) ${gather(WIDTHS, layer)})`, "(call $mend)")}
  ${filler("uniforms", UNIFORMS, UNIFORM)})`;

/** How a kernel declares the functions that fill its blocks. */
export const NOISE_IMPORTS = `(import "noise" "normals" (func $normals)) (import "noise" "uniforms" (func $uniforms))`;

let shared: { readonly module: WebAssembly.Module; readonly ziggurat: Ziggurat } | undefined;

/** The random numbers in one kernel's memory. */
export class Noise {
  readonly exports: WebAssembly.Exports;
  private readonly words: Int32Array;
  private random = new Random();

  constructor(memory: WebAssembly.Memory) {
    shared ??= { module: assemble(TEXT), ziggurat: new Ziggurat() };
    const { module, ziggurat } = shared;
    this.words = new Int32Array(memory.buffer);
    new Float32Array(memory.buffer).set(ziggurat.widths, WIDTHS / 4);
    const stock = new Float32Array(memory.buffer, LEFTOVERS, LEFTOVER_BYTES / 4);
    const restock = (): void => ziggurat.drawLeftovers(this.random, stock);
    this.exports = new WebAssembly.Instance(module, { host: { memory, restock } }).exports;
  }

  /** Drops what was made ahead, so that what follows depends on `random` alone. */
  seed(random: Random): void {
    const { words } = this;
    this.random = random;
    for (let i = 0; i < 8; i++) words[GENERATOR / 4 + i] = random.bits();
    words[NORMAL_CURSOR / 4] = words[UNIFORM_CURSOR / 4] = BLOCK_BYTES;
    words[LEFTOVER_CURSOR / 4] = LEFTOVER_BYTES;
  }
}
