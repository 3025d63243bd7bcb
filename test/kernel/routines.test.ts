import { expect, test } from "vitest";
import { routines } from "../../src/kernel/routines/routines.ts";

const routine = routines(`
const HALF = 0.5;
struct Tree { weight: real, flag: int, children: Tree[], extra: real[] }
struct Split { odd: int[], rows: real[][] }

function arithmetic(a: int, x: real): real {
  return a / 2 + (a % 4) * HALF - -x * 2 - 1 - 1 + (a > 3 && !(x < 0) ? sqrt(x) : 1e3) + int(exp(1)) * 1000000;
}

function weigh(tree: Tree): real {
  let { weight, children } = tree;
  if (tree.extra) weight += tree.extra[0];
  for (k in 0..children.length) if (children[k].flag) weight += weigh(children[k]);
  return weight;
}

function split(count: int): Split {
  let odd = new int[count];
  let rows = new real[][count];
  odd.length = 0;
  for (i in 0..count) {
    rows[i] = new real[i];
    for (j in 0..i) {
      if (j == 1) continue;
      else if (j == 2) continue;
      rows[i][j] = i + j * HALF;
    }
    if (i % 2 == 0) continue;
    odd[odd.length] = i;
    odd.length++;
  }
  return new Split(odd, rows);
}

function spoil(values: real[], scratch: int): real[] {
  let spare = new real[scratch];
  addScaledPair(values[0], values[1], 10 + spare[scratch - 1]);
  spare[scratch - 1] = 1;
  return values;
}`);

test("operators bind as in TypeScript, and ints divide as whole numbers", () => {
  expect(routine("arithmetic")(7, 9)).toBe(3 + 1.5 + 18 - 2 + 3 + 2e6);
  expect(routine("arithmetic")(7, -1)).toBe(3 + 1.5 - 2 - 2 + 1000 + 2e6);
});

test("structs and arrays go in and come out, however they nest", () => {
  const leaf = (weight, flag) => ({ weight, flag, children: [] });
  const tree = {
    weight: 0.25,
    extra: Float64Array.of(8),
    children: [leaf(1, true), leaf(2, false), leaf(4, 1)],
  };
  expect(routine("weigh")(tree)).toBe(13.25);
  expect(routine("split")(5)).toEqual({
    odd: Int32Array.of(1, 3),
    rows: [[], [1], [2, 0], [3, 0, 0], [4, 0, 0, 5.5]].map((row) => Float64Array.from(row)),
  });
});

test("a call changes neither its arguments nor a later call, even if it outgrows the memory", () => {
  const values = Float64Array.of(1, 2, 3);
  for (const scratch of [1, 1, 5e6, 5e6, 1])
    expect([...routine("spoil")(values, scratch)]).toEqual([21, 32, 3]);
  expect([...values]).toEqual([1, 2, 3]);
});

test("a fault in a source is named", () => {
  const run = (body) => routines(`function f(n: int, x: real): int { ${body} }`)("f")(1, 1);
  expect(() => run("return x;")).toThrow(/real for int/);
  expect(() => run("return m;")).toThrow(/no m/);
  expect(() => run("if (x) return 1; return 0;")).toThrow(/a real condition/);
});
