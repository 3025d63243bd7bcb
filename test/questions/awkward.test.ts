import { describe, expect, test } from "vitest";
import { awkward, givesRightValues } from "../support/awkward.ts";
import { passive } from "../support/questions.ts";
import { expectAgreement, runInline, sample, studyOf } from "../support/sample.ts";
import { surveyOf } from "../support/survey.ts";
import { searchTime } from "../zoo/solvers/radial.ts";

const MEAN = "search_time.mean";

describe("wells that nobody declared", () => {
  givesRightValues([
    [
      "side-well",
      { rate: 1.685e-4 },
      { precision: 0.05 },
      ({ warnings }) => expect(warnings.join()).toMatch(/stays for long in M1/),
    ],
  ]);

  test("a search that seldom falls into one has no mean, and names it", () => {
    const { search_time, warnings } = runInline(awkward("side-well-in-a-search")).summary;
    expect(search_time).toBeNull();
    expect(warnings.join()).toMatch(/out of reach, since the well at \(-1\.7\).*near 3\.5e\+4/);
  });

  test("one behind the target plays no part in a search", () => {
    const { search_time } = runInline(
      awkward("side-well-in-a-search", { target: "abs(x + 0.3) < 0.05" }),
    ).summary;
    // From 0 to -0.25, with a wall at 1.
    expectAgreement(search_time.mean, (1.25 ** 2 - 1) / 2);
  });

  test("a run that cannot count one is not converged", () => {
    const { summary } = runInline(awkward("side-well", { method: "guided", precision: 0.1 }));
    expect(summary.converged).toBe(false);
    expect(summary.warnings.join()).toMatch(/2 parts that hardly mix.*\(-2, 0, 0, 0, 0\)/);
  });
});

describe("small and local scales", () => {
  const isCheap = ({ steps }) => expect(steps).toBeLessThan(1e8);
  givesRightValues([
    ["small-target", { [MEAN]: 0.478 }, {}, isCheap],
    ["tiny-target", { [MEAN]: 0.48 }, {}, isCheap],
    ["thin-target", { [MEAN]: 1.5427 }, {}, isCheap],
    ["runaway", { [MEAN]: 331.4 }, {}, isCheap],
    ["no-time-scale", { [MEAN]: 1.4564 }],
    ["drift-not-a-number", { [MEAN]: 23.52 }, { domain: "x > 0" }],
  ]);

  test("paths, maps and observables count time, and not steps", () => {
    const set = { precision: 0.02, "analysis.observables": { away: "1 - x" }, stored_paths: 20 };
    const { summary, maps, ensemble } = runInline(awkward("tiny-target", set));
    expectAgreement(summary.path_time.mean, 0.48);
    // The time spent at a distance d from the target goes as min(d, 0.8), up to d = 1.
    const away = (0.8 ** 3 / 3 + (0.8 * (1 - 0.8 ** 2)) / 2) / 0.48;
    expectAgreement(summary.density.mean_x, 1 - away);
    expectAgreement(summary.observables.away.time_weighted_mean, away);
    expect(maps.density[maps.x.findIndex((x) => x > 0.97)]).toBeLessThan(0.1 * Math.max(...maps.density));
    for (const { time, duration } of ensemble.paths)
      expect(Math.abs(time.at(-1) - duration)).toBeLessThan(summary.dt);
  });

  test("a closed box is not called open, however near its target a search starts", () => {
    const study = studyOf({
      landscape: { domain: "abs(x) < 2", target: "x > 0" },
      particle: passive(1),
      search: { start: [-1e-7] },
    });
    expect(surveyOf(study).isOpen).toBe(false);
  });

  test("a wall that is thinner than a step holds", () => {
    const landscape = { domain: "abs(x) < 1 and abs(x - 0.3) > 1e-3", target: "x < -0.5" };
    const { summary } = sample({
      landscape,
      particle: passive(1),
      search: { start: [0] },
      sampling: { precision: 0.03 },
    });
    expect(summary.converged).toBe(true);
    expectAgreement(summary.search_time.mean, (0.799 ** 2 - 0.299 ** 2) / 2);
  });

  test.each(["auto", "grid"])("so does a round one, by %s", (method) => {
    const landscape = {
      domain: "hypot(x, y) < 2 and abs(hypot(x, y) - 1) > 0.005",
      target: "hypot(x, y) < 0.3",
    };
    const { summary } = sample({
      landscape,
      particle: passive(1),
      search: { start: [0.8, 0] },
      sampling: { method, precision: 0.03 },
    });
    expect(summary.converged).toBe(true);
    expectAgreement(
      summary.search_time.mean,
      searchTime({ dimension: 2, edge: 0.3, start: 0.8, wall: 0.995 }).search,
    );
  });

  test("a small target is not jumped over from across a seam", () => {
    const landscape = { periodic: { x: [0, 1] }, target: "abs(x - 0.002) < 1e-4" };
    const { summary } = sample({
      landscape,
      particle: passive(1),
      search: { start: [0.802] },
      sampling: { precision: 0.03 },
    });
    expectAgreement(summary.search_time.mean, (0.8 * 0.2) / 2);
  });
});

describe("geometry", () => {
  givesRightValues([
    ["seam", { rate: 0.3239, "path_time.mean": 0.4075 }],
    ["cube", { [MEAN]: 0.4497 }, {}, ({ target_pieces }) => expect(target_pieces).toEqual([])],
    [
      "washboard-escape",
      {},
      { depth: 1.5 },
      ({ target_pieces }) => expect(target_pieces.map(({ at }) => Math.round(at[0] / 3))).toEqual([-2, 2]),
    ],
  ]);
});

describe("what was doubted, or slow", () => {
  givesRightValues([
    ["equal-lengths", { "observables.power.mean": 2.778 }],
    ["persistent-aoup", {}, {}, ({ rate, second_opinion }) => expectAgreement(rate, second_opinion.rate)],
    [
      "one-deadline",
      {},
      { precision: 0.05 },
      ({ found_by_horizon, second_opinion, warnings }) => {
        expectAgreement(found_by_horizon, second_opinion.found_by_horizon);
        expect(warnings).toEqual([]);
      },
    ],
  ]);
});
