// The grid against exact answers: those of the zoo, and of random searches and networks in closed form.
import { createRandom } from "../zoo/random.ts";
import { arrivedBy, onALine, passive, threeWells, withResetting } from "./questions.ts";
import { sample } from "./sample.ts";

export const onGrid = (study, precision = 0.01) =>
  sample({ ...study, sampling: { method: "grid", precision } });

/** The quadratures are good to this share. */
const exact = (value) => [value, 1e-5 * value];

const SEARCHES = {
  "with a drift"(r) {
    const line = { L: r.logUniform(0.1, 10), D: r.logUniform(0.1, 10) };
    line.v = (r.logUniform(0.5, 15) * line.D) / line.L;
    const horizon = (r.logUniform(0.15, 2) * line.L) / line.v;
    return [onALine(line, { horizon }), { search: line.L / line.v, found: arrivedBy(line, horizon) }];
  },
  "without a mean"(r) {
    const line = { L: r.logUniform(0.1, 10), D: r.logUniform(0.1, 10), v: 0 };
    const horizon = (r.logUniform(0.02, 10) * line.L ** 2) / line.D;
    return [onALine(line, { horizon }), { found: arrivedBy(line, horizon) }];
  },
  "with resetting"(r) {
    const line = { L: r.logUniform(0.1, 10), D: r.logUniform(0.1, 10), v: 0 };
    const reset_rate = (r.logUniform(0.05, 200) * line.D) / line.L ** 2;
    return [onALine(line, { reset_rate }), { search: withResetting(line, reset_rate) }];
  },
  "in a disc"(r) {
    const [a, D, angle] = [r.uniform(0.05, 0.4), r.logUniform(0.1, 10), r.uniform(0, 6.28)];
    const from = r.uniform(a + 0.1, 0.95);
    const study = {
      landscape: { domain: "hypot(x, y) < 1", target: `hypot(x, y) <= ${a}` },
      particle: passive(D),
      search: { start: [from * Math.cos(angle), from * Math.sin(angle)] },
    };
    return [study, { search: (2 * Math.log(from / a) - (from ** 2 - a ** 2)) / (4 * D) }];
  },
};

function network(r) {
  const wells = threeWells({ height: r.uniform(2, 20), tilt: r.uniform(-2, 2), bump: r.uniform(0, 3) });
  const { rateAB, rateBC, populationB, passageAC, pathTime } = wells;
  return [wells.network, { rateAB, rateBC, populationB, passageAC, time: pathTime }];
}

/** A search or a network, in the form of a study of the zoo. */
export function drawQuestion(seed, index) {
  const kinds = Object.entries({ ...SEARCHES, "three wells": network });
  const [kind, draw] = kinds[index % kinds.length];
  const [study, right] = draw(createRandom(seed, index));
  const solve = () => Object.fromEntries(Object.entries(right).map(([key, value]) => [key, exact(value)]));
  return { kind, study, solve };
}

/** Solves a drawn study, and gives the gap of each answer from the exact one, in standard errors. */
export function visitOnGrid({ kind, study, solve }, precision) {
  const { summary } = onGrid(study, precision);
  const right = solve();
  const found = {
    rate: summary.rate,
    flux: summary.flux,
    time: summary.path_time?.mean,
    search: summary.search_time?.mean,
    found: summary.found_by_horizon,
    rateAB: summary.rates?.A.B,
    rateBC: summary.rates?.B.C,
    populationB: summary.populations?.B,
    passageAC: summary.passage_times?.A.C,
  };
  const gaps = Object.keys(found).flatMap((key) => {
    // A flux is withheld where the way back is not resolved.
    if (!right[key] || (key === "flux" && !found.flux)) return [];
    const [value, error] = right[key];
    return found[key] ? (found[key].value - value) / Math.hypot(found[key].error, error) : Infinity;
  });
  return { kind, summary, gaps };
}
