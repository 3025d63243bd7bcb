import fc from "fast-check";
import { expect, it } from "vitest";
import { numberRows } from "../../src/results/number-rows.ts";
import { pathsXyz } from "../../src/results/xyz.ts";
import { decodeResult, encodeResult } from "../../src/storage/hdf5/results.ts";
import { writeHdf5 } from "../../src/storage/hdf5/write.ts";
import { bareResult, madeUpResult } from "./made-up.ts";

function written(values: number[], size: number): string[] {
  const fields = [{ before: "", values: Float64Array.from(values), size }];
  const bytes = numberRows([{ count: values.length, fields, after: " " }]);
  return Buffer.from(bytes).toString().trim().split(" ");
}

it("writes numbers without idle zeros or signs", () => {
  expect(
    written([0, -1e-9, 1, -10, 0.05, 9.99999999, -1e-7, 12.5, 1e6 + 0.125, Number.NaN], 4).join(" "),
  ).toBe("0 0 1 -10 0.05 10 -0.0000001 12.5 1000000.125 NaN");
  expect(written([0, -1.5e-6, 2.5e-8], 4e-6)).toEqual(["0", "-1.5e-6", "0.025e-6"]);
});

it("keeps eight digits of the window's size, in any units and at any distance from the origin", () => {
  const share = fc.double({ min: -1, max: 1, noNaN: true });
  const property = fc.property(share, share, fc.integer({ min: -1, max: 7 }), (scale, place, distance) => {
    const size = 10 ** (15 * scale);
    const value = size * place * 10 ** distance;
    expect(Math.abs(Number(written([value], size)[0]) - value)).toBeLessThan(0.501e-7 * size);
  });
  fc.assert(property, { seed: 1, numRuns: 3000 });
});

it("places a distant window and a passive particle in extended XYZ", () => {
  const { paths, maps } = bareResult();
  const far = <T extends { x: Float64Array }>(part: T) => ({ ...part, x: part.x.map((x) => x + 2 ** 23) });
  const [, comment, particle] = Buffer.from(pathsXyz(paths.map(far), far(maps)))
    .toString()
    .split("\n");
  expect(comment).toContain('Origin="8388606.2 -1.3 -0.06"');
  expect(particle).toBe("X 8388607.3 0 0 1 0.06 0 0 0");
});

it("writes a file of several megabytes", async () => {
  const result = madeUpResult();
  const time = Float64Array.from({ length: 200_000 }, (_, i) => Math.sqrt(i));
  const large = { ...result, pathTimes: { ...result.pathTimes, time, weight: time } };
  const { weight } = (await decodeResult(await encodeResult(large))).pathTimes;
  expect(Buffer.from(weight.buffer).equals(Buffer.from(time.buffer))).toBe(true);
});

it("writes the same bytes at any time", async () => {
  const results = [madeUpResult(), bareResult(), madeUpResult()];
  const first = await Promise.all(results.map((result) => encodeResult(result)));
  // HDF5 can stamp objects with the time, in seconds.
  await new Promise((resolve) => setTimeout(resolve, 1100));
  const later = await Promise.all(results.map((result) => encodeResult(result)));
  expect(later.map((bytes, i) => Buffer.compare(bytes, first[i]))).toEqual([0, 0, 0]);
});

it("refuses an array that does not fit its axes, and writes the next file", async () => {
  const over = (length: number) => ({ axes: ["x"], data: new Float64Array(length), description: "" });
  const file = (length: number) => ({ "/": { attributes: {}, variables: { x: over(2), y: over(length) } } });
  await expect(writeHdf5(file(3))).rejects.toThrow("/y does not fit its axes");
  expect(Buffer.from(await writeHdf5(file(2))).toString("latin1", 1, 4)).toBe("HDF");
});
