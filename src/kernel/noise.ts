import { KEY, LANE_BYTES, WIDTHS } from "./layout.ts";
import { Random } from "./random.ts";
import { assemble, gather, increase, MEMORY_IMPORT } from "./wasm.ts";
import { LAYERS, Ziggurat } from "./ziggurat.ts";

/**
 * In each block, each slot has a stream of its own: the generator sfc32, seeded by a hash of the block's key and the
 * slot's number. So no number depends on how many slots are stepped at once.
 */

const splat = (value: number): string => `(v128.const i32x4 ${value} ${value} ${value} ${value})`;
const shifted = (word: string, bits: number): string =>
  `(v128.xor (local.get $${word}) (i32x4.shr_u (local.get $${word}) (i32.const ${bits})))`;

/** The finaliser of MurmurHash3. */
const seed = (word: string, i: number, stream: number): string => `
  (local.set $${word} (i32x4.add (v128.load32_splat (i32.const ${KEY + 4 * i})) (i32x4.mul ${splat(0x61c88647)}
    (i32x4.add (i32x4.splat (i32.add (local.get $slot) (i32.const ${stream << 20}))) (v128.const i32x4 0 1 2 3)))))
  (local.set $${word} (i32x4.mul ${shifted(word, 16)} ${splat(0x85ebca6b | 0)}))
  (local.set $${word} (i32x4.mul ${shifted(word, 13)} ${splat(0xc2b2ae35 | 0)}))
  (local.set $${word} ${shifted(word, 16)})`;

const NEXT_BITS = `
  (local.set $bits (i32x4.add (i32x4.add (local.get $a) (local.get $b)) (local.get $counter)))
  (local.set $counter (i32x4.add (local.get $counter) (local.get $one)))
  (local.set $a ${shifted("b", 9)})
  (local.set $b (i32x4.add (local.get $c) (i32x4.shl (local.get $c) (i32.const 3))))
  (local.set $c (i32x4.add (local.get $bits)
    (v128.or (i32x4.shl (local.get $c) (i32.const 21)) (i32x4.shr_u (local.get $c) (i32.const 11)))))`;

const forRows = (code: string): string => `
  (local.set $at (local.get $first)) (local.set $left (local.get $count))
  (loop $rows ${code} ${increase("at", LANE_BYTES)} ${increase("left", -1)} (br_if $rows (local.get $left)))`;

/** `name(slot, at, count)` writes `count` numbers for each of four slots, a row of lanes apart. */
const filler = (name: string, stream: number, value: string, after = ""): string => `
  (func (export "${name}") (param $slot i32) (param $first i32) (param $count i32) (local $at i32) (local $left i32)
    ${["a", "b", "c", "counter", "one", "bits", "sum", "z"].map((word) => `(local $${word} v128)`).join(" ")}
    ${["a", "b", "c", "counter"].map((word, i) => seed(word, i, stream)).join("")}
    (local.set $one ${splat(1)})
    ${forRows(`${NEXT_BITS}
      (v128.store (local.get $at) (local.tee $z ${value}))
      (local.set $sum (f32x4.add (local.get $sum) (local.get $z)))`)}
    ${after})`;

const ifNaN = (vector: string, code: string): string =>
  `(if (v128.any_true (f32x4.ne (local.tee $z ${vector}) (local.get $z))) (then ${code}))`;

/** Of each 32 bits, the low ones pick the ziggurat's layer and the high ones give the signed uniform number. */
const NORMAL = `(f32x4.mul (f32x4.convert_i32x4_s (local.get $bits)) ${gather(
  WIDTHS,
  (lane) => `(i32.and (i32x4.extract_lane ${lane} (local.get $bits)) (i32.const ${4 * (LAYERS - 1)}))`,
)})`;

/** A layer of width NaN stands for the leftover area, from which the host draws. */
const MEND = ifNaN(
  "(local.get $sum)",
  forRows(
    ifNaN("(v128.load (local.get $at))", "(call $mend (local.get $slot) (local.get $at) (local.get $left))"),
  ),
);

// An odd number over 2^24 is exact in single precision, and never 0 or 1.
const UNIFORM = `(f32x4.mul (f32x4.splat (f32.const 0x1p-24))
  (f32x4.convert_i32x4_s (v128.or (i32x4.shr_u (local.get $bits) (i32.const 8)) (local.get $one))))`;

const TEXT = `(module (import "host" "mend" (func $mend (param i32 i32 i32))) ${MEMORY_IMPORT}
  ${filler("normals", 0, NORMAL, MEND)} ${filler("uniforms", 1, UNIFORM)})`;

/** How a kernel declares the functions that make its random numbers. */
export const NOISE_IMPORTS = ["normals", "uniforms"]
  .map((name) => `(import "noise" "${name}" (func $${name} (param i32 i32 i32)))`)
  .join(" ");

let shared: { readonly module: WebAssembly.Module; readonly ziggurat: Ziggurat } | undefined;

/** Those functions, for one kernel's memory. */
export function noiseIn(memory: WebAssembly.Memory): WebAssembly.Exports {
  shared ??= { module: assemble(TEXT), ziggurat: new Ziggurat() };
  const { module, ziggurat } = shared;
  const [floats, key, random] = [
    new Float32Array(memory.buffer),
    new Int32Array(memory.buffer, KEY, 4),
    new Random(),
  ];
  floats.set(ziggurat.widths, WIDTHS / 4);
  const mend = (slot: number, address: number, row: number): void => {
    for (let lane = 0, at = address >> 2; lane < 4; lane++, at++) {
      if (!Number.isNaN(floats[at])) continue;
      random.reseed(key, slot + lane, row);
      floats[at] = ziggurat.leftover(random);
    }
  };
  return new WebAssembly.Instance(module, { host: { memory, mend } }).exports;
}
