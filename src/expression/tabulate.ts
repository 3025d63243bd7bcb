import { BINARY, type BinaryOp, type Expr, list, UNARY, type UnaryOp } from "./graph.ts";

/** From a column of values for each input, gives a column for each output. */
export type Tabulator = (inputs: readonly Float64Array[]) => Float64Array[];

type Operation = (out: Float64Array, a: Float64Array, b: Float64Array, c: Float64Array) => void;

/** Points that are worked on together: few enough for a graph's values to stay in the cache. */
const CHUNK = 128;

/** The commonest operations get a loop of their own, which spares them a call for each point. */
const LOOPS: Partial<Record<Expr["op"], Operation>> = {
  add(out, a, b) {
    for (let i = 0; i < CHUNK; i++) out[i] = a[i] + b[i];
  },
  sub(out, a, b) {
    for (let i = 0; i < CHUNK; i++) out[i] = a[i] - b[i];
  },
  mul(out, a, b) {
    for (let i = 0; i < CHUNK; i++) out[i] = a[i] * b[i];
  },
  div(out, a, b) {
    for (let i = 0; i < CHUNK; i++) out[i] = a[i] / b[i];
  },
  neg(out, a) {
    for (let i = 0; i < CHUNK; i++) out[i] = -a[i];
  },
  abs(out, a) {
    for (let i = 0; i < CHUNK; i++) out[i] = Math.abs(a[i]);
  },
  sqrt(out, a) {
    for (let i = 0; i < CHUNK; i++) out[i] = Math.sqrt(a[i]);
  },
  min(out, a, b) {
    for (let i = 0; i < CHUNK; i++) out[i] = BINARY.min(a[i], b[i]);
  },
  max(out, a, b) {
    for (let i = 0; i < CHUNK; i++) out[i] = BINARY.max(a[i], b[i]);
  },
  lt(out, a, b) {
    for (let i = 0; i < CHUNK; i++) out[i] = a[i] < b[i] ? 1 : 0;
  },
  le(out, a, b) {
    for (let i = 0; i < CHUNK; i++) out[i] = a[i] <= b[i] ? 1 : 0;
  },
  and(out, a, b) {
    for (let i = 0; i < CHUNK; i++) out[i] = a[i] && b[i];
  },
  or(out, a, b) {
    for (let i = 0; i < CHUNK; i++) out[i] = a[i] || b[i];
  },
  select(out, a, b, c) {
    for (let i = 0; i < CHUNK; i++) out[i] = a[i] ? b[i] : c[i];
  },
};

function operationOf(node: Expr): Operation {
  if (node.op === "product") throw new Error("A graph with a matrix cannot be tabulated.");
  if (node.op === "fetch") {
    const table = node.table.subarray(node.offset);
    return (out, a) => {
      for (let i = 0; i < CHUNK; i++) out[i] = table[a[i]];
    };
  }
  const call: (a: number, b: number) => number = UNARY[node.op as UnaryOp] ?? BINARY[node.op as BinaryOp];
  return (
    LOOPS[node.op] ??
    ((out, a, b) => {
      // On a grid, one point after another has the same position.
      for (let i = 0; i < CHUNK; i++)
        out[i] = i > 0 && a === b && a[i] === a[i - 1] ? out[i - 1] : call(a[i], b[i]);
    })
  );
}

/** As `evaluator`, for many points at once: each operation is chosen once for a chunk of them. */
export function tabulator(outputs: readonly Expr[], inputs: readonly string[]): Tabulator {
  const { lines, roots } = list(outputs);
  const store = new Float64Array(CHUNK * lines.length);
  const values = lines.map(({ node }, line) =>
    store.subarray(CHUNK * line, CHUNK * (line + 1)).fill(node.op === "const" ? node.value : Number.NaN),
  );
  const slots = inputs.map((name) => lines.findIndex(({ node }) => node.op === "var" && node.name === name));
  const steps = lines.flatMap(({ node, args }, line) => {
    const [a, b = a, c = a] = args.map((arg) => values[arg]);
    return a ? { operate: operationOf(node), out: values[line], a, b, c } : [];
  });
  return (columns) => {
    const { length } = columns[0];
    const results = roots.map(() => new Float64Array(length));
    for (let from = 0; from < length; from += CHUNK) {
      for (let i = 0; i < slots.length; i++) values[slots[i]]?.set(columns[i].subarray(from, from + CHUNK));
      for (let i = 0; i < steps.length; i++)
        steps[i].operate(steps[i].out, steps[i].a, steps[i].b, steps[i].c);
      for (let i = 0; i < roots.length; i++)
        results[i].set(values[roots[i]].subarray(0, length - from), from);
    }
    return results;
  };
}
