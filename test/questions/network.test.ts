import { describe, expect, test } from "vitest";
import { Random } from "../../src/kernel/random.ts";
import {
  meanPathTime,
  passageTime,
  populations,
  routeStatistics,
  routes,
} from "../../src/questions/network/markov.ts";
import { cumulative, pathTimesThrough } from "../../src/questions/network/path-times.ts";
import { firstPlan } from "../../src/questions/registry.ts";
import { runReport } from "../../src/report/run-report.ts";
import { sweepCsv } from "../../src/results/csv.ts";
import { decodeResult, encodeResult } from "../../src/storage/hdf5/results.ts";
import { expectSound } from "../report/sound.ts";
import { threeWells } from "../support/questions.ts";
import { expectAgreement, meanOf, runInline, sample, sigmas, studyOf } from "../support/sample.ts";

describe("a jump process", () => {
  const rates = [
    [0, 1, 0.3, 0.05],
    [2, 0, 1.5, 0.2],
    [0.1, 0.7, 0, 0.4],
    [1, 0, 0.5, 0],
  ];
  const kinetics = { rates, hopTimes: rates.map((row) => row.map(() => 0)) };

  // Gillespie's algorithm, from the first state to the last.
  const random = new Random(1);
  const trips = Array.from({ length: 30_000 }, () => {
    let [state, total, reactive, route] = [0, 0, 0, [0]];
    while (state !== 3) {
      const wait = -Math.log(random.uniform()) / rates[state].reduce((a, b) => a + b);
      [total, reactive] = [total + wait, state && reactive + wait];
      [state] = random.resample(rates[state], 1);
      route = route.includes(state) ? route.slice(0, route.indexOf(state) + 1) : [...route, state];
    }
    return { total, reactive, route: `${route}` };
  });

  test("has the passage time, path times and routes of its simulation", () => {
    expectAgreement(meanOf(trips.map(({ total }) => total)), passageTime(rates, 0, 3));
    expectAgreement(meanOf(trips.map(({ reactive }) => reactive)), meanPathTime(kinetics));
    const { share } = cumulative(pathTimesThrough(kinetics, { time: [1], weight: [1] }));
    for (const time of [0.3, 1, 4])
      expectAgreement(meanOf(trips.map(({ reactive }) => Number(reactive <= time))), share(time));
    expect(routes(rates)).toHaveLength(5);
    for (const route of routes(rates).filter(({ length }) => length > 2)) {
      const { share, time } = routeStatistics(kinetics, route);
      const taken = meanOf(trips.map((trip) => Number(trip.route === `${route}`)));
      expectAgreement(taken, share);
      expect(sigmas(taken, 1.2 * share)).toBeGreaterThan(4);
      expectAgreement(
        meanOf(trips.filter((trip) => trip.route === `${route}`).map(({ reactive }) => reactive)),
        time,
      );
    }
  });

  test("keeps its digits when rates lie thirty decades apart", () => {
    const stiff = [
      [0, 1, 0],
      [1, 0, 1e-30],
      [0, 1e-10, 0],
    ];
    expect(passageTime(stiff, 0, 2) / 2e30).toBeCloseTo(1, 12);
    expect(populations(stiff)[2] / 0.5e-20).toBeCloseTo(1, 12);
  });
});

describe("a trap that is left for the target once in 100,000 times", () => {
  const wells = threeWells({ height: 13, bump: 14 });

  test("is a state among others, in a result that is stored and reported whole", async () => {
    const result = sample({ ...wells.network, sampling: { precision: 0.05 } });
    const { converged, rates, populations, passage_times } = result.summary;
    expect(converged).toBe(true);
    expect(wells.rateBC / wells.rateAB).toBeLessThan(1e-5);
    expectAgreement(rates.A.B, wells.rateAB);
    expectAgreement(rates.B.C, wells.rateBC);
    expect(rates.A.C.value).toBe(0);
    expectAgreement(populations.B, wells.populationB);
    expectAgreement(passage_times.A.C, wells.passageAC);
    expect(sigmas(passage_times.A.C, 1 / wells.rateAB + 1 / wells.rateBC)).toBeGreaterThan(4);

    expect(await decodeResult(await encodeResult(result))).toEqual(result);
    const report = runReport({ title: "", studyText: "", result });
    await expectSound(report);
    expect(report.figures[0].name).toBe("network");
    const table = sweepCsv({ format: 1, points: [{ parameters: { n: 1 }, ...result.summary }] });
    const [names, values] = table.split("\n").map((line) => line.split(","));
    expect(Number(values.at(names.indexOf("rate_B_C") - names.length))).toBe(rates.B.C.value);
  });

  test("is found between two basins", () => {
    const { summary } = sample({ ...wells.basins, sampling: { precision: 0.05 } });
    expect([summary.converged, Object.keys(summary.states)]).toEqual([true, ["R", "M1", "T"]]);
    expectAgreement(summary.rate, 1 / wells.passageAC);
    expectAgreement(summary.path_time.mean, wells.pathTime);
    expect(summary.channels.map(({ minima }) => minima)).toEqual([["R", "M1", "T"]]);
    expect(summary.path_time.quantiles["0.5"] / summary.path_time.mean.value).toBeCloseTo(Math.LN2, 2);
  });
});

test("a state that is too shallow to forget is passed as if it were none", () => {
  const wells = threeWells({ height: 2, tilt: 0.5 });
  const study = studyOf({ ...wells.network, sampling: { precision: 0.05 } });
  const plan = firstPlan(study);
  expect(plan.network.memory).toEqual([null, null, null]);
  const { rates, passage_times, path_time } = runInline(study, plan).summary;
  expectAgreement(rates.A.B, wells.rateAB);
  expectAgreement(passage_times.A.C, wells.passageAC);
  expectAgreement(path_time.mean, wells.pathTime);
});

const { network } = threeWells({ height: 2 });
test.each([
  [{ A: "x < -1", B: "x > 1" }, /has 2 regions.*\n.*reactant and target/],
  [{ A: "x < -0.9", B: "abs(x) < 0.95", C: "x > 0.9" }, /states.B: A and B overlap/],
  [{ A: "x < -0.9", B: "x^2 < -1", C: "x > 0.9" }, /states.B: this basin is empty/],
  [{ A: "x < -0.9", B: "w < 0", C: "x > 0.9" }, /states.B: unknown symbol/],
])("the states %j are refused", (states, message) => {
  expect(() => firstPlan(studyOf({ ...network, states }))).toThrow(message);
});

test.each([
  [
    "on a line",
    { landscape: { potential: "x^2 - cos(6*x) - x^3/4" }, particle: { model: "passive", D: 1, mu: 1 } },
  ],
  ["of equations", { equations: { x: { drift: "3*x^2/4 - 2*x - 6*sin(6*x)", diffusion: "1" } } }],
])("an open state %s is refused by its name, with a remedy for states", (_, system) => {
  const states = { A: "abs(x + 1) < 0.2", B: "abs(x) < 0.2", C: "x > 4" };
  expect(() => firstPlan(studyOf({ ...system, states }))).toThrow(
    /states.C: .*\n.*in place of \[states\]\.$/,
  );
});
