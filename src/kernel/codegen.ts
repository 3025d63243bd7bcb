import { type Expr, type Listing, list } from "../expression/graph.ts";
import { type Branch, branchesOf } from "./branches.ts";
import { expandElementary } from "./elementary.ts";
import { PRODUCT_LOCALS, productCode } from "./product.ts";
import { rescale } from "./rescale.ts";
import { gather, type Stored } from "./wasm.ts";

const INSTRUCTIONS: Readonly<Record<string, string>> = {
  min: "f32x4.pmin",
  max: "f32x4.pmax",
  round: "f32x4.nearest",
  and: "v128.and",
  or: "v128.or",
  not: "v128.not",
};

/** Adding 2^23 leaves a whole number in the low bits, more cheaply than a conversion. */
export const TWO_23 = 2 ** 23;
/** The number whose bits are those of the integer 1. */
const ONE_BIT = 2 ** -149;
const CONDITIONS = ["lt", "le", "and", "or", "not"];

/** The instructions that compute some graphs for one vector of four lanes. */
export class Body {
  private readonly locals: string;
  readonly code: string;
  /** For each graph, the instruction that gives its value after `code`. A condition gives a mask. */
  readonly results: readonly string[];
  private readonly constants: number[] = [];
  private readonly constantsAt: number;
  private readonly listing: Listing;
  private readonly tables: readonly Stored[];
  /** By the line of a product: the address of its result, which its arguments follow. */
  private readonly products = new Map<number, number>();
  private readonly read: (name: string) => string;

  /** `read` gives the instruction for a variable. Tables and constants are laid out from the address `free` on. */
  constructor(graphs: readonly Expr[], read: (name: string) => string, free: number) {
    this.listing = list(expandElementary(rescale(graphs)));
    this.read = read;
    this.constantsAt = free;
    const tables: Stored[] = [];
    for (const values of this.listing.tables) {
      tables.push({ address: this.constantsAt, values });
      this.constantsAt += 16 * Math.ceil(values.length / 4);
    }
    this.tables = tables;
    for (const [line, { node }] of this.listing.lines.entries()) {
      if (node.op !== "product") continue;
      this.products.set(line, this.constantsAt);
      this.constantsAt += 16 * (node.rows + node.args.length);
    }
    ({ locals: this.locals, code: this.code } = this.text());
    this.results = this.listing.roots.map((line, i) =>
      CONDITIONS.includes(graphs[i].op) ? this.condition(line) : this.operand(line),
    );
  }

  /**
   * Declares the locals, and reads the constants. V8 would rebuild a literal vector at every use, and would move
   * loads within a loop to its top and spill them there. Ask for it after the last `constant`.
   */
  prelude(): string {
    const declared = this.constants.map((_, i) => `(local $c${i} v128)`);
    const loads = this.constants.map(
      (_, i) => `(local.set $c${i} (v128.load (i32.const ${this.constantsAt + 16 * i})))`,
    );
    return [this.locals, ...declared, ...loads].join(" ");
  }

  /** The first address that it leaves free. */
  get end(): number {
    return this.constantsAt + 16 * this.constants.length;
  }

  /** What the memory must hold. */
  data(): Stored[] {
    const values = Float32Array.from(this.constants.flatMap((value) => [value, value, value, value]));
    return [...this.tables, { address: this.constantsAt, values }];
  }

  constant(value: number): string {
    let index = this.constants.findIndex((known) => Object.is(known, Math.fround(value)));
    if (index < 0) index = this.constants.push(Math.fround(value)) - 1;
    return `(local.get $c${index})`;
  }

  private operand(line: number): string {
    const { node } = this.listing.lines[line];
    // 0 and -0 share a line, but as a flag -0 would be set.
    return node.op === "const" ? this.constant(node.value + 0) : `(local.get $v${line})`;
  }

  /** As `operand`, where a condition is due: one that folded to true becomes a mask of ones. */
  private condition(line: number): string {
    const { node } = this.listing.lines[line];
    return node.op === "const" && node.value ? "(i32x4.splat (i32.const -1))" : this.operand(line);
  }

  private addressOf(table: Float32Array): number {
    return this.tables[this.listing.tables.indexOf(table)].address;
  }

  private fetch(node: Expr & { op: "fetch" }, index: number): string {
    const offset = this.addressOf(node.table) + 4 * node.offset;
    const [at] = node.args;
    if (at.op === "const") return `(v128.load32_splat (i32.const ${offset + 4 * at.value}))`;
    return gather(offset, (lane) => `(local.get $i${index}_${lane})`);
  }

  private value(node: Expr, args: readonly number[]): string {
    const onMasks = node.op === "and" || node.op === "or" || node.op === "not";
    const [a, b = "", c] = args.map((arg) => (onMasks ? this.condition(arg) : this.operand(arg)));
    switch (node.op) {
      case "var":
        return this.read(node.name);
      case "fetch":
        return this.fetch(node, args[0]);
      case "component":
        return `(v128.load (i32.const ${(this.products.get(args[0]) as number) + 16 * node.row}))`;
      case "select":
        return this.select(a, b, c, args);
      case "neg":
        return `(v128.xor ${a} ${this.constant(-0)})`;
      case "increment":
        return `(i32x4.add ${a} ${this.constant(ONE_BIT)})`;
      case "twoTo":
        return `(i32x4.shl (f32x4.add ${a} ${this.constant(TWO_23 + 127)}) (i32.const 23))`;
      case "exponent":
        return `(f32x4.sub (f32x4.convert_i32x4_s (i32x4.shr_u ${a} (i32.const 23))) ${this.constant(127)})`;
      default:
        return `(${INSTRUCTIONS[node.op] ?? `f32x4.${node.op}`} ${a} ${b})`;
    }
  }

  private select(mask: string, then: string, otherwise: string, args: readonly number[]): string {
    const [, thenIsZero, otherwiseIsZero] = args.map((arg) => {
      const { node } = this.listing.lines[arg];
      return node.op === "const" && node.value === 0;
    });
    if (otherwiseIsZero) return `(v128.and ${then} ${mask})`;
    return thenIsZero
      ? `(v128.andnot ${otherwise} ${mask})`
      : `(v128.bitselect ${then} ${otherwise} ${mask})`;
  }

  private isTaken({ condition, holds }: Branch): string {
    return `(i32.ne (i32x4.bitmask ${this.operand(condition)}) (i32.const ${holds ? 0 : 15}))`;
  }

  private text(): { locals: string; code: string } {
    const { lines } = this.listing;
    const indices = new Set(
      lines.flatMap(({ node, args }) => (node.op === "fetch" && node.args[0].op !== "const" ? args : [])),
    );
    const locals = ["(local $bytes v128)", PRODUCT_LOCALS];
    const code: string[] = [];
    const branches = branchesOf(this.listing);
    let open: Branch | null = null;
    lines.forEach(({ node, args }, line) => {
      if (node.op !== "const" && branches[line] !== open) {
        code.push(open ? "))" : "");
        open = branches[line];
        if (open) code.push(`(if ${this.isTaken(open)} (then`);
      }
      if (node.op === "product") {
        const vector = args.map((arg) => this.operand(arg));
        code.push(productCode(node, this.addressOf(node.table), vector, this.products.get(line) as number));
      } else if (node.op !== "const") {
        locals.push(`(local $v${line} v128)`);
        code.push(`(local.set $v${line} ${this.value(node, args)})`);
      }
      if (!indices.has(line)) return;
      const whole = `(f32x4.add ${this.operand(line)} ${this.constant(TWO_23)})`;
      code.push(`(local.set $bytes (i32x4.shr_u (i32x4.shl ${whole} (i32.const 9)) (i32.const 7)))`);
      for (let lane = 0; lane < 4; lane++) {
        locals.push(`(local $i${line}_${lane} i32)`);
        code.push(`(local.set $i${line}_${lane} (i32x4.extract_lane ${lane} (local.get $bytes)))`);
      }
    });
    return { locals: locals.join(" "), code: code.join("\n") };
  }
}
