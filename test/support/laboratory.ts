import { copyPath } from "../../src/analysis/path.ts";
import { Random } from "../../src/kernel/random.ts";
import { firstPlan } from "../../src/questions/registry.ts";
import { rhoFor } from "../../src/samplers/shooting/diagnostics.ts";
import { Shooting } from "../../src/samplers/shooting/shooting.ts";
import { Excursions } from "../../src/simulation/excursions.ts";
import { Problem } from "../../src/simulation/problem.ts";
import { Unit } from "../../src/simulation/work-unit.ts";
import { meanOf, studyOf } from "./sample.ts";

// Chains that start from right paths look right even if they never move. These start from the fastest paths.

export function laboratory(input) {
  const study = studyOf(input);
  const plan = firstPlan(study);
  const problem = new Problem(study, plan.survey);
  const unit = new Unit(new Random(1));
  const { logAt } = rhoFor({ problem, plan, unit, index: 0 });
  const shooting = new Shooting(problem, plan.backward, plan.reversal, null);
  const fastest = new Excursions(problem, plan, unit)
    .reactivePaths(400)
    .sort((a, b) => a.steps - b.steps)
    .slice(0, 16);

  /** The mean path time of each of 64 chains, after as many moves again to relax. */
  const relax = (moves, fault = {}) => {
    const means = [];
    for (let group = 0; group < 4; group++) {
      let paths = fastest;
      for (const counted of [false, true]) {
        const totals = new Map();
        const sink = (chain, stood) => totals.set(chain, (totals.get(chain) ?? 0) + stood * chain.steps);
        shooting.run(unit, paths, moves, { name: "test", levels: null, logRho: logAt, sink, ...fault });
        paths = [...totals.keys()].map(copyPath);
        if (counted)
          means.push(...Array.from(totals.values(), (total) => (total / moves) * study.sampling.dt));
      }
    }
    return meanOf(means);
  };
  /** Shows each path that some chains go through. */
  const watch = (sink) =>
    shooting.run(unit, fastest, 40, { name: "test", levels: null, logRho: logAt, sink });
  return { relax, watch, problem, start: meanOf(fastest.map(({ steps }) => steps * study.sampling.dt)) };
}
