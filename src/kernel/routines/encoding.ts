/** As much of WebAssembly's binary format as routines need. To assemble their text would take longer than a coarse grid does. */

/** Bytes, nested in any way. */
export type Code = number | readonly Code[];

export const [I32, F64, EMPTY] = [0x7f, 0x7c, 0x40];

export const OP = {
  block: 0x02,
  loop: 0x03,
  if: 0x04,
  else: 0x05,
  end: 0x0b,
  br: 0x0c,
  br_if: 0x0d,
  return: 0x0f,
  call: 0x10,
  drop: 0x1a,
  "local.get": 0x20,
  "local.set": 0x21,
  "i32.load": [0x28, 2],
  "f64.load": [0x2b, 3],
  "i32.store": [0x36, 2],
  "f64.store": [0x39, 3],
  "i32.eqz": 0x45,
  "i32.add": 0x6a,
  "i32.shl": 0x74,
  "f64.convert_i32_s": 0xb7,
  "v128.load": [0xfd, 0x00, 3],
  "v128.store": [0xfd, 0x0b, 3],
  "f64x2.splat": [0xfd, 0x14],
  "f64x2.add": [0xfd, 0xf0, 0x01],
  "f64x2.mul": [0xfd, 0xf2, 0x01],
} as const;

/** By operator: how tightly it binds, and its instructions for ints and for reals. */
export const OPERATORS: Readonly<Record<string, readonly number[]>> = {
  "||": [1],
  "&&": [2],
  "==": [3, 0x46, 0x61],
  "!=": [3, 0x47, 0x62],
  "<": [3, 0x48, 0x63],
  ">": [3, 0x4a, 0x64],
  "<=": [3, 0x4c, 0x65],
  ">=": [3, 0x4e, 0x66],
  "+": [4, 0x6a, 0xa0],
  "-": [4, 0x6b, 0xa1],
  "*": [5, 0x6c, 0xa2],
  "/": [5, 0x6d, 0xa3],
  "%": [5, 0x6f],
};

/** It takes its arguments from the stack. */
export interface Callable {
  readonly parameters: readonly string[];
  readonly result: string;
  readonly code: Code;
}

/** From `Math`. They are a module's first functions. */
export const IMPORTS = ["exp", "expm1", "log"];

export const BUILT_IN: Readonly<Record<string, Callable>> = {
  abs: { parameters: ["real"], result: "real", code: 0x99 },
  sqrt: { parameters: ["real"], result: "real", code: 0x9f },
  min: { parameters: ["real", "real"], result: "real", code: 0xa4 },
  max: { parameters: ["real", "real"], result: "real", code: 0xa5 },
  int: { parameters: ["real"], result: "int", code: [0xfc, 0x02] },
  fillBytes: { parameters: ["int", "int", "int"], result: "void", code: [0xfc, 0x0b, 0] },
  ...Object.fromEntries(
    IMPORTS.map((name, i) => [name, { parameters: ["real"], result: "real", code: [OP.call, i] }]),
  ),
};

/** In LEB128. No number here is negative, and one that is signed as well as unsigned is allowed. */
export const whole = (n: number): Code => (n < 64 ? n : [(n & 127) | 128, whole(n >> 7)]);

export const intConstant = (n: number): Code => [0x41, whole(n)];
export const realConstant = (x: number): Code => [0x44, ...new Uint8Array(Float64Array.of(x).buffer)];

function flat(code: Code, bytes: number[] = []): number[] {
  if (typeof code === "number") bytes.push(code);
  else for (let i = 0; i < code.length; i++) flat(code[i], bytes);
  return bytes;
}
const vector = (items: readonly Code[]): Code => [whole(items.length), items];
const sized = (code: Code): Code => vector(flat(code));
const text = (name: string): Code => vector([...new TextEncoder().encode(name)]);

/** Its types are `I32` and `F64`. */
export interface Func {
  readonly name: string;
  readonly parameters: readonly number[];
  readonly results: readonly number[];
  readonly locals: readonly number[];
  readonly code: Code;
}

/** A module that imports `host.memory`, and exports all its functions. The i-th has type i + 1, after that of the imports. */
export function moduleOf(functions: readonly Func[]): WebAssembly.Module {
  const types = [{ parameters: [F64], results: [F64] }, ...functions];
  const sections: [number, Code[]][] = [
    [1, types.map(({ parameters, results }) => [0x60, vector(parameters), vector(results)])],
    [
      2,
      [[text("host"), text("memory"), 2, 0, 1], ...IMPORTS.map((name) => [text("Math"), text(name), 0, 0])],
    ],
    [3, functions.map((_, i) => whole(i + 1))],
    [7, functions.map(({ name }, i) => [text(name), 0, whole(IMPORTS.length + i)])],
    [10, functions.map(({ locals, code }) => sized([vector(locals.map((type) => [1, type])), code, OP.end]))],
  ];
  const header = [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
  // For profiles and stack traces.
  const names = [
    0,
    sized([
      text("name"),
      1,
      sized(vector(functions.map(({ name }, i) => [whole(IMPORTS.length + i), text(name)]))),
    ]),
  ];
  return new WebAssembly.Module(
    new Uint8Array(flat([header, sections.map(([id, items]) => [id, sized(vector(items))]), names])),
  );
}
