import { describe, expect, test } from "vitest";
import { lift } from "../../src/expression/graph.ts";
import { Engine } from "../../src/kernel/engine.ts";
import { LANES } from "../../src/kernel/layout.ts";
import { normal, uniform } from "../../src/kernel/program.ts";
import { Random } from "../../src/kernel/random.ts";
import { framesOf } from "../support/kernel.ts";

const engine = new Engine(
  { next: {}, frame: [normal(0), normal(1), normal(2), uniform(0)], stop: lift(0) },
  512,
);

/** Shows a kernel's draws in blocks, by lane; each row holds three normal numbers and a uniform one. */
function draw(random, rows, see) {
  for (let row = 0; row < rows; row += 512) {
    engine.left.fill(512);
    engine.advance(LANES, random);
    see(Array.from({ length: LANES }, (_, slot) => framesOf(engine, slot)));
  }
}

function normalMass(from, to) {
  const h = (to - from) / 400;
  let mass = 0;
  for (let i = 0; i < 400; i++) mass += h * Math.exp(-0.5 * (from + (i + 0.5) * h) ** 2);
  return mass / Math.sqrt(2 * Math.PI);
}

/** Pearson's chi-squared, in standard deviations above its mean. */
function misfit(counts, shares) {
  const total = counts.reduce((a, b) => a + b);
  const squares = counts.reduce(
    (sum, count, i) => sum + (count - total * shares[i]) ** 2 / (total * shares[i]),
    0,
  );
  return (squares - counts.length + 1) / Math.sqrt(2 * (counts.length - 1));
}

describe("fifty million normal numbers", () => {
  // Bins of 1/8 out to 4.75, and one for each tail beyond.
  const edges = [-9, ...Array.from({ length: 77 }, (_, i) => (i - 38) / 8), 9];
  const shares = edges.slice(1).map((edge, i) => normalMass(edges[i], edge));
  const counts = new Float64Array(shares.length);
  const uniforms = new Float64Array(64);
  draw(new Random(1), 2 ** 20, (blocks) => {
    for (const block of blocks) {
      for (let i = 0; i < block.length; i++) {
        if ((i & 3) === 3) uniforms[Math.floor(64 * block[i])]++;
        else counts[Math.min(77, Math.max(0, Math.floor(8 * block[i]) + 39))]++;
      }
    }
  });
  const total = counts.reduce((a, b) => a + b);

  test("follow the normal law", () => expect(misfit([...counts], shares)).toBeLessThan(4));

  test.each([3, 4, 4.5, 4.75])("have the right share beyond %f sigma", (sigma) => {
    const expected = 2 * total * normalMass(sigma, 9);
    const seen = counts.reduce(
      (sum, count, i) => (edges[i] >= sigma || edges[i + 1] <= -sigma ? sum + count : sum),
      0,
    );
    expect(Math.abs(seen - expected)).toBeLessThan(4 * Math.sqrt(expected));
  });

  test("would not pass with their tails cut at 4.5 sigma", () => {
    expect(
      misfit(
        [...counts].map((count, i) => (i < 3 || i > 74 ? 0 : count)),
        shares,
      ),
    ).toBeGreaterThan(4);
  });

  test("come with even uniform numbers", () => {
    expect(misfit([...uniforms], new Array(64).fill(1 / 64))).toBeLessThan(4);
  });
});

/** The greatest correlation between any two series, or of their squares, in standard errors. */
function strongestCorrelation(series) {
  const all = [series, series.map((values) => values.map((z) => (z * z - 1) / Math.SQRT2))];
  let strongest = 0;
  for (const set of all) {
    for (let a = 0; a < set.length; a++) {
      for (let b = 0; b < a; b++) {
        let product = 0;
        for (let i = 0; i < set[a].length; i++) product += set[a][i] * set[b][i];
        strongest = Math.max(strongest, Math.abs(product) / Math.sqrt(set[a].length));
      }
    }
  }
  return strongest;
}

function streams(random, rows) {
  const series = Array.from({ length: 3 * LANES }, () => new Float32Array(rows));
  let row = 0;
  draw(random, rows, (blocks) => {
    for (const [s, values] of series.entries())
      for (let i = 0; i < 512; i++) values[row + i] = blocks[Math.floor(s / 3)][4 * i + (s % 3)];
    row += 512;
  });
  return series;
}

describe("the noise is independent", () => {
  // The greatest of up to 5,000 normal numbers passes 5 once in 300 tries.
  const [rows, limit] = [2 ** 15, 5];
  const first = streams(new Random(1, "direct", 0), rows);

  test("between lanes and coordinates", () => expect(strongestCorrelation(first)).toBeLessThan(limit));

  test("from step to step", () => {
    expect(
      strongestCorrelation([0, 1, 2, 3, 16, 17].map((lag) => first[5].subarray(lag, rows - 17 + lag))),
    ).toBeLessThan(limit);
  });

  test("between units and between seeds", () => {
    const others = [
      new Random(1, "direct", 1),
      new Random(2, "direct", 0),
      new Random(1, "direct", 10),
      new Random(2 ** 32 + 1, "direct", 0),
    ];
    expect(
      strongestCorrelation(
        [first, ...others.map((random) => streams(random, rows))].flatMap((set) => set.slice(0, 6)),
      ),
    ).toBeLessThan(limit);
  });

  test("and a shared part of 5% would show", () => {
    expect(strongestCorrelation([first[0], first[1].map((z, i) => z + 0.05 * first[0][i])])).toBeGreaterThan(
      limit,
    );
  });

  test("but the same keys give the same numbers", () => {
    expect(streams(new Random(1, "direct", 0), 512)[7]).toEqual(first[7].subarray(0, 512));
  });
});

test("a step may draw hundreds of numbers", () => {
  const frame = Array.from({ length: 200 }, (_, i) => normal(i));
  const wide = new Engine({ next: {}, frame, stop: lift(0) }, 16);
  wide.left.fill(16);
  wide.advance(LANES, new Random(3));
  const drawn = Array.from({ length: LANES }, (_, slot) => [...framesOf(wide, slot)]).flat();
  const variance = drawn.reduce((sum, z) => sum + z * z, 0) / drawn.length;
  expect(drawn).toHaveLength(200 * 16 * LANES);
  expect(Math.abs(variance - 1)).toBeLessThan(4 * Math.sqrt(2 / drawn.length));
  expect(new Set(drawn).size).toBeGreaterThan(0.99 * drawn.length);
});

test("a slot's numbers do not depend on how many slots are stepped with it, or on which of them stand still", () => {
  const [few, many] = [6, 100].map((count) => {
    engine.left.fill(count === 6 ? 0 : 512);
    engine.left[5] = 512;
    engine.advance(count, new Random(7));
    return framesOf(engine, 5);
  });
  expect(few).toHaveLength(4 * 512);
  expect(few).toEqual(many);
});
