/** Expression graphs: the one form in which landscapes, basins, models and kernels are stated. */

export const UNARY = {
  neg: (a: number): number => -a,
  abs: Math.abs,
  sqrt: Math.sqrt,
  exp: Math.exp,
  log: Math.log,
  sin: Math.sin,
  cos: Math.cos,
  tanh: Math.tanh,
  floor: Math.floor,
  round: Math.round,
  not: (a: number): number => Number(!a),
  // A count that kernels hold as an integer, since single precision stops at 2^24. Only `and` may take it on.
  increment: (a: number): number => a + 1,
  // The pieces from which kernels build exp and log.
  twoTo: (n: number): number => 2 ** n,
  exponent: (a: number): number => Math.floor(Math.log2(a)),
} as const;

export const BINARY = {
  add: (a: number, b: number): number => a + b,
  sub: (a: number, b: number): number => a - b,
  mul: (a: number, b: number): number => a * b,
  div: (a: number, b: number): number => a / b,
  // Both give `a` when either is NaN, as the SIMD instructions do.
  min: (a: number, b: number): number => (Number.isNaN(b) ? a : Math.min(a, b)),
  max: (a: number, b: number): number => (Number.isNaN(b) ? a : Math.max(a, b)),
  atan2: Math.atan2,
  lt: (a: number, b: number): number => Number(a < b),
  le: (a: number, b: number): number => Number(a <= b),
  and: (a: number, b: number): number => a && b,
  or: (a: number, b: number): number => a || b,
} as const;

export type UnaryOp = keyof typeof UNARY;
export type BinaryOp = keyof typeof BINARY;

/** Its entry (row, column) is `table[row * rowStride + column * columnStride]`. */
export interface Matrix {
  readonly table: Float32Array;
  readonly rows: number;
  readonly rowStride: number;
  readonly columnStride: number;
}

export type Expr = { readonly args: readonly Expr[] } & (
  | { readonly op: "const"; readonly value: number }
  | { readonly op: "var"; readonly name: string }
  | { readonly op: "fetch"; readonly table: Float32Array; readonly offset: number }
  // A matrix times the arguments. It is a vector, which only a `component` may read.
  | ({ readonly op: "product" } & Matrix)
  | { readonly op: "component"; readonly row: number }
  | { readonly op: UnaryOp | BinaryOp | "select" }
);

export type Operand = Expr | number;

export const lift = (a: Operand): Expr => (typeof a === "number" ? { op: "const", value: a, args: [] } : a);
export const variable = (name: string): Expr => ({ op: "var", name, args: [] });
export const isConstant = (a: Expr, value: number): boolean => a.op === "const" && a.value === value;

export function unary(op: UnaryOp, operand: Operand): Expr {
  const a = lift(operand);
  if (a.op === "const") return lift(UNARY[op](a.value));
  if ((op === "neg" || op === "not") && a.op === op) return a.args[0];
  return { op, args: [a] };
}

/** The result of an operation in which one side is 0 or 1 and decides it. */
function shortcut(op: BinaryOp, a: Expr, b: Expr): Expr | undefined {
  if (op === "add" || op === "or") {
    if (isConstant(a, 0)) return b;
    if (isConstant(b, 0)) return a;
  } else if (op === "mul" || op === "and") {
    if (isConstant(a, 0) || isConstant(b, 1)) return a;
    if (isConstant(b, 0) || isConstant(a, 1)) return b;
  } else if (op === "sub") {
    if (isConstant(b, 0)) return a;
    if (isConstant(a, 0)) return unary("neg", b);
  } else if (op === "div" && (isConstant(a, 0) || isConstant(b, 1))) return a;
  return undefined;
}

export function binary(op: BinaryOp, left: Operand, right: Operand): Expr {
  const [a, b] = [lift(left), lift(right)];
  if (a.op === "const" && b.op === "const") return lift(BINARY[op](a.value, b.value));
  return shortcut(op, a, b) ?? { op, args: [a, b] };
}

export function select(condition: Expr, then: Operand, otherwise: Operand): Expr {
  const [a, b] = [lift(then), lift(otherwise)];
  if (condition.op === "const") return condition.value ? a : b;
  if (a === b || (a.op === "const" && isConstant(b, a.value))) return a;
  return { op: "select", args: [condition, a, b] };
}

/** `table[index + offset]`. The index must be a whole number within the table. */
export const fetch = (table: Float32Array, index: Expr, offset = 0): Expr => ({
  op: "fetch",
  table,
  offset,
  args: [index],
});

/** A matrix times a vector. Kernels do it in a loop, where written-out sums would be slow to compile and to run. */
export function multiply(matrix: Matrix, vector: readonly Expr[]): Expr[] {
  const product: Expr = { ...matrix, op: "product", args: vector };
  return Array.from({ length: matrix.rows }, (_, row) => ({ op: "component", row, args: [product] }));
}

export const add = (a: Operand, b: Operand): Expr => binary("add", a, b);
export const sub = (a: Operand, b: Operand): Expr => binary("sub", a, b);
export const mul = (a: Operand, b: Operand): Expr => binary("mul", a, b);
export const div = (a: Operand, b: Operand): Expr => binary("div", a, b);
export const min = (a: Operand, b: Operand): Expr => binary("min", a, b);
export const max = (a: Operand, b: Operand): Expr => binary("max", a, b);
export const lt = (a: Operand, b: Operand): Expr => binary("lt", a, b);
export const le = (a: Operand, b: Operand): Expr => binary("le", a, b);
export const and = (a: Expr, b: Expr): Expr => binary("and", a, b);
export const or = (a: Expr, b: Expr): Expr => binary("or", a, b);
export const not = (a: Expr): Expr => unary("not", a);
export const neg = (a: Operand): Expr => unary("neg", a);
export const abs = (a: Operand): Expr => unary("abs", a);
export const sqrt = (a: Operand): Expr => unary("sqrt", a);
export const exp = (a: Operand): Expr => unary("exp", a);
export const log = (a: Operand): Expr => unary("log", a);
export const square = (a: Operand): Expr => mul(a, a);

/** NaN clamps to `low`, which keeps table look-ups in bounds whatever a walker does. */
export const clamp = (a: Operand, low: Operand, high: Operand): Expr => min(high, max(low, a));

/** Combines terms as a balanced tree, so that a long sum is not a deep graph. */
export function balanced(op: BinaryOp, terms: readonly Expr[]): Expr {
  if (terms.length === 1) return terms[0];
  const half = Math.ceil(terms.length / 2);
  return binary(op, balanced(op, terms.slice(0, half)), balanced(op, terms.slice(half)));
}

export const sum = (terms: readonly Expr[]): Expr => (terms.length ? balanced("add", terms) : lift(0));
export const mean = (terms: readonly Expr[]): Expr => div(sum(terms), terms.length);
export const dot = (a: readonly Expr[], b: readonly Expr[]): Expr => sum(a.map((term, i) => mul(term, b[i])));

export const norm = (vector: readonly Expr[]): Expr => sqrt(dot(vector, vector));

/** Whole and half powers become products, so that a negative base works and kernels stay fast. */
export function pow(base: Expr, power: Expr): Expr {
  if (base.op === "const" && power.op === "const") return lift(base.value ** power.value);
  if (power.op !== "const" || !Number.isInteger(2 * power.value) || Math.abs(power.value) > 1024) {
    return exp(mul(power, log(base)));
  }
  const n = power.value;
  if (n < 0) return div(1, pow(base, lift(-n)));
  if (n === 0) return lift(1);
  if (!Number.isInteger(n)) return mul(pow(base, lift(n - 0.5)), sqrt(base));
  return n % 2 ? mul(pow(base, lift(n - 1)), base) : square(pow(base, lift(n / 2)));
}

/** The same operation on other arguments. */
export function rebuild(node: Expr, args: readonly Expr[]): Expr {
  if (node.op === "const" || node.op === "var") return node;
  if (node.op === "fetch") return fetch(node.table, args[0], node.offset);
  if (node.op === "product" || node.op === "component") return { ...node, args };
  if (node.op === "select") return select(args[0], args[1], args[2]);
  if (args.length === 1) return unary(node.op as UnaryOp, args[0]);
  return binary(node.op as BinaryOp, args[0], args[1]);
}

/** Computes a value for each node from its arguments' values, once per node and without recursion. */
export function fold<T>(roots: readonly Expr[], visit: (node: Expr, args: T[]) => T): T[] {
  const done = new Map<Expr, T>();
  const stack = roots.toReversed();
  while (stack.length > 0) {
    const node = stack[stack.length - 1];
    const args: T[] = [];
    while (args.length < node.args.length && done.has(node.args[args.length]))
      args.push(done.get(node.args[args.length]) as T);
    if (args.length < node.args.length) stack.push(node.args[args.length]);
    else if (!done.has(stack.pop() as Expr)) done.set(node, visit(node, args));
  }
  return roots.map((root) => done.get(root) as T);
}

export function substitute(roots: readonly Expr[], values: Readonly<Record<string, Expr>>): Expr[] {
  return fold<Expr>(roots, (node, args) =>
    node.op === "var" && Object.hasOwn(values, node.name) ? values[node.name] : rebuild(node, args),
  );
}

/** The variables that some graphs read. */
export function variablesIn(roots: readonly Expr[]): Set<string> {
  const names = new Set<string>();
  fold(roots, (node) => node.op === "var" && names.add(node.name));
  return names;
}

/** A graph in running order, in which equal subexpressions stand once. */
export interface Listing {
  readonly lines: readonly { readonly node: Expr; readonly args: readonly number[] }[];
  /** The line of each root. */
  readonly roots: readonly number[];
  readonly tables: readonly Float32Array[];
}

export function list(expressions: readonly Expr[]): Listing {
  const lines: Listing["lines"][number][] = [];
  const tables: Float32Array[] = [];
  const known = new Map<string, number>();
  const roots = fold<number>(expressions, (node, args) => {
    let key = `${node.op} ${node.op === "add" || node.op === "mul" ? args.toSorted() : args}`;
    if (node.op === "const") key += node.value;
    if (node.op === "var") key += node.name;
    if (node.op === "component") key += ` ${node.row}`;
    if (node.op === "fetch" || node.op === "product") {
      if (!tables.includes(node.table)) tables.push(node.table);
      key += ` ${tables.indexOf(node.table)} ${node.op === "fetch" ? node.offset : [node.rows, node.rowStride]}`;
    }
    if (!known.has(key)) known.set(key, lines.push({ node, args }) - 1);
    return known.get(key) as number;
  });
  return { lines, roots, tables };
}
