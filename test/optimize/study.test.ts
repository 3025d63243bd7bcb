import { expect, test } from "vitest";
import { InputError } from "../../src/errors.ts";
import { type Request, readRequest } from "../../src/optimize/arguments.ts";
import { openOptimization, sourceAt } from "../../src/optimize/study.ts";
import { studyOf } from "../../src/storage/load-study.ts";
import type { Overrides } from "../../src/study/override.ts";

const open = (request: Request, set?: Overrides) =>
  openOptimization("double-well", readRequest({ vary: ["Dr=0.2..5"], maximize: "flux", ...request }), set);

test("only a positive and wide range is logarithmic", () => {
  expect(open({ vary: ["particle.Dr = .2..5e0", "omega=−2..2", "kx=4..8"] }).question).toMatchObject({
    budget: 60,
    vary: [
      { name: "Dr", from: 0.2, to: 5, scale: "log" },
      { name: "omega", from: -2, to: 2, scale: "linear" },
      { name: "kx", from: 4, to: 8, scale: "linear" },
    ],
  });
});

test("what depends on a varied key follows it", () => {
  const { source } = open({ vary: ["Dr=0.2..5", "kx=4..8"] }, { Pe: 5, ky: "3*kx" });
  const { parameters, particle, sampling } = studyOf(sourceAt(source, { Dr: 3, kx: 5 }, 77));
  expect(parameters).toEqual({ kx: 5, ky: 15 });
  expect(particle.values.v).toBeCloseTo(5 * Math.sqrt((4 * 0.1 * 3) / 3), 12);
  expect(sampling).toMatchObject({ seed: 77, method: "auto", dt: 0.01 });
});

test.each([
  ["tps", { maximize: "rate" }, "auto"],
  ["ffs", { maximize: "FLUX" }, "auto"],
  ["ffs", { maximize: "rate" }, "ffs"],
  ["tps", { maximize: undefined, minimize: "path_time" }, "tps"],
])("with %s, %o is evaluated by %s", (method, request, used) => {
  const { source, note } = open(request, { method });
  expect(studyOf(source).sampling.method).toBe(used);
  expect(note !== undefined).toBe(used !== method);
});

test.each<[Request, RegExp, Overrides?]>([
  [{ vary: [] }, /nothing to vary/],
  [{ vary: ["Dr=1"] }, /^--vary Dr=1: this is not a range/],
  [{ vary: ["Dr=0...5"] }, /not a range/],
  [{ vary: ["Dr=1..1e999"] }, /not a range/],
  [{ vary: ["Dr=5..1"] }, /range is empty/],
  [{ vary: ["Dr=-1..1"] }, /^--vary Dr=-1\.\.1: particle\.Dr/],
  [{ vary: ["dr=1..2"] }, /^--vary dr=1\.\.2: unknown key.*\nDid you mean "Dr"/],
  [{ vary: ["tau=1..2"] }, /^--vary tau=1\.\.2: /],
  [{ vary: ["dt=0.001..0.01"] }, /cannot be varied/],
  [{ vary: ["Dr=1..2", "Dr=2..3"] }, /Dr is also given/],
  [{ vary: ["v=1..2", "Pe=2..3"] }, /v.*Pe|Pe.*v/],
  [{ vary: ["v=1..2", "Dr=1..2", "kx=1..2", "ky=1..2"] }, /at most 3/],
  [{}, /Dr is also given/, { Dr: 2 }],
  [{}, /sweeps kx/, { "sweep.kx": "4,6" }],
  [{ maximize: undefined }, /nothing to optimize/],
  [{ minimize: "path_time" }, /only one objective/],
  [{ maximize: "flx" }, /Did you mean "flux"/],
  [{ maximize: "path_time" }, /cannot be maximized/],
  [{ evaluations: 11 }, /from 12 to 200/],
  [{ evaluations: 201 }, /from 12 to 200/],
])("%j is refused with %s", (request, message, set) => {
  expect(() => open(request, set)).toThrow(InputError);
  expect(() => open(request, set)).toThrow(message);
});
