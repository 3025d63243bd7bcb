import { type Expr, variablesIn } from "../expression/graph.ts";
import { Body } from "./codegen.ts";
import { LANE_BYTES, LEFT, MADE, REGISTER_BYTES, REGISTERS, RUNNING, SLOTS } from "./layout.ts";
import { NOISE_IMPORTS } from "./noise.ts";
import type { Program } from "./program.ts";
import { assemble, increase, MEMORY_IMPORT, type Stored } from "./wasm.ts";

/** A compiled program, and what its memory must hold before it runs. */
export interface Kernel {
  readonly module: WebAssembly.Module;
  readonly registers: readonly string[];
  /** The address at which `read` leaves frames. It has room for one more than a block has steps. */
  readonly frames: number;
  readonly data: readonly Stored[];
}

const isUnchanged = (register: string, next: Expr): boolean => next.op === "var" && next.name === register;

/** The numbers of four slots, of which the first lies `$vector` bytes into a register. */
const load = (address: number): string => `(v128.load offset=${address} (local.get $vector))`;
const store = (address: number, value: string): string =>
  `(v128.store offset=${address} (local.get $vector) ${value})`;

/** Runs some code for each vector from the byte `from` of a register up to `$end`. */
const forVectors = (from: string, code: string): string => `(local.set $vector ${from})
  (loop $vectors ${code} ${increase("vector", 16)}
    (br_if $vectors (i32.lt_u (local.get $vector) (local.get $end))))`;

const ZERO = "(v128.const i32x4 0 0 0 0)";
const WITHIN_GROUP = "(i32.sub (local.get $vector) (local.get $group))";

/** The offset on the tape of a vector's `$row`. */
const onTape = (vector: string, block: number, rowBytes: number): string =>
  `(i32.mul (i32.add (i32.mul ${vector} (i32.const ${block})) (local.get $row)) (i32.const ${rowBytes}))`;

function reader(tape: number, frames: number, block: number, width: number): string {
  const copies = Array.from(
    { length: width },
    (_, i) =>
      `(i32.store offset=${frames + 4 * i} (local.get $to) (i32.load offset=${tape + 16 * i} (local.get $from)))`,
  );
  return `(func (export "read") (param $slot i32) (param $row i32) (param $stride i32) (param $count i32)
    (local $from i32) (local $to i32)
    (local.set $from (i32.add ${onTape("(i32.shr_u (local.get $slot) (i32.const 2))", block, 16 * width)}
      (i32.shl (i32.and (local.get $slot) (i32.const 3)) (i32.const 2))))
    (if (i32.gt_s (local.get $count) (i32.const 0)) (then (loop $rows
      ${copies.join(" ")}
      (local.set $from (i32.add (local.get $from) (i32.mul (local.get $stride) (i32.const ${16 * width}))))
      ${increase("to", 4 * width)} ${increase("count", -1)} (br_if $rows (local.get $count))))))`;
}

/** Where a block's random numbers of each kind lie, and how many a step draws. */
function noiseLayout(graphs: readonly Expr[], block: number, free: number) {
  const names = [...variablesIn(graphs)].map((name) => name.split(" "));
  let end = free;
  const kinds = ["normal", "uniform"].map((kind) => {
    const draws = Math.max(0, ...names.map(([own, index]) => (own === kind ? Number(index) + 1 : 0)));
    const address = end;
    end += block * draws * LANE_BYTES;
    return { kind, draws, address };
  });
  return { kinds: kinds.filter(({ draws }) => draws > 0), end };
}

/**
 * Compiles a program to functions of the slots that lie `from` a byte of the registers `to` another.
 * `advance(from, to, rows)` makes up to `rows` steps in each that has any left, and `observe(from, to)` works out what is observed.
 * Steps leave whole vectors on a tape, from which `read(slot, row, stride, count)` gathers one slot's frames.
 */
export function compile({ next, frame, stop, observed = {} }: Program, block: number): Kernel {
  const registers = Object.keys({ ...next, ...observed });
  const addressOf = (name: string): number => {
    if (!registers.includes(name)) throw new Error(`The kernel has no register "${name}".`);
    return REGISTERS + REGISTER_BYTES * registers.indexOf(name);
  };
  const graphs = [stop, ...frame, ...Object.values(next)];
  const noise = noiseLayout(graphs, block, REGISTERS + REGISTER_BYTES * registers.length);
  const read = (name: string): string => {
    const [kind, index] = name.split(" ");
    const drawn = noise.kinds.find((each) => each.kind === kind);
    if (!drawn) return load(addressOf(name));
    return `(v128.load offset=${drawn.address + LANE_BYTES * Number(index)} (i32.add (local.get $${kind}) ${WITHIN_GROUP}))`;
  };
  const [tape, rowBytes] = [noise.end, 16 * frame.length];
  const frames = tape + (SLOTS / 4) * block * rowBytes;
  const step = new Body(graphs, read, frames + (block + 1) * rowBytes);
  const stops = stop.op === "const" && stop.value ? "(local.get $running)" : step.results[0];
  const observer = new Body(Object.values(observed), read, step.end);

  const begin = `
    (local.set $running (i32x4.gt_s ${load(LEFT)} ${ZERO}))
    ${store(RUNNING, "(local.get $running)")} ${store(MADE, load(LEFT))}
    (if (v128.any_true (local.get $running)) (then ${noise.kinds
      .map(
        ({ kind, draws, address }) => `(call $${kind}s (i32.shr_u (local.get $vector) (i32.const 2))
          (i32.add (i32.const ${address}) ${WITHIN_GROUP}) (i32.mul (local.get $rows) (i32.const ${draws})))`,
      )
      .join(" ")}))`;
  const records = frame.map(
    (_, i) => `(v128.store offset=${tape + 16 * i} (local.get $frame) ${step.results[1 + i]})`,
  );
  const commits = (kept: (value: string, address: number) => string): string =>
    Object.entries(next)
      .map(([name, graph], i) =>
        isUnchanged(name, graph)
          ? ""
          : store(addressOf(name), kept(step.results[1 + frame.length + i], addressOf(name))),
      )
      .join("\n");
  const advance = `
    (if (v128.any_true (local.tee $running ${load(RUNNING)})) (then
      ${step.code}
      (local.set $frame ${onTape("(i32.shr_u (local.get $vector) (i32.const 4))", block, rowBytes)})
      ${records.join("\n")}
      (if (i32x4.all_true (local.get $running))
        (then ${commits((value) => value)})
        (else ${commits((value, address) => `(v128.bitselect ${value} ${load(address)} (local.get $running))`)}))
      ${store(LEFT, `(local.tee $left (i32x4.add ${load(LEFT)} (local.get $running)))`)}
      ${store(RUNNING, `(v128.andnot (v128.and (local.get $running) (i32x4.gt_s (local.get $left) ${ZERO})) ${stops})`)}))`;

  const module = assemble(`(module ${NOISE_IMPORTS} ${MEMORY_IMPORT}
    (func (export "advance") (param $group i32) (param $to i32) (param $rows i32)
      ${["vector", "end", "row", "frame", "normal", "uniform"].map((name) => `(local $${name} i32)`).join(" ")}
      (local $running v128) (local $left v128)
      ${step.prelude()}
      (loop $groups
        (local.set $end (i32.add (local.get $group) (i32.const ${LANE_BYTES})))
        (if (i32.lt_u (local.get $to) (local.get $end)) (then (local.set $end (local.get $to))))
        ${forVectors("(local.get $group)", begin)}
        (local.set $row (local.tee $normal (local.tee $uniform (i32.const 0))))
        (loop $steps
          ${forVectors("(local.get $group)", advance)}
          ${noise.kinds.map(({ kind, draws }) => increase(kind, draws * LANE_BYTES)).join(" ")}
          ${increase("row", 1)}
          (br_if $steps (i32.lt_u (local.get $row) (local.get $rows))))
        ${forVectors("(local.get $group)", store(MADE, `(i32x4.sub ${load(MADE)} ${load(LEFT)})`))}
        (br_if $groups (i32.lt_u (local.tee $group (local.get $end)) (local.get $to)))))
    ${reader(tape, frames, block, frame.length)}
    (func (export "observe") (param $from i32) (param $end i32) (local $vector i32)
      ${observer.prelude()}
      ${forVectors(
        "(local.get $from)",
        observer.code +
          Object.keys(observed)
            .map((name, i) => store(addressOf(name), observer.results[i]))
            .join("\n"),
      )}))`);
  return { module, registers, frames, data: [...step.data(), ...observer.data()] };
}
