import { Accumulator } from "../analysis/accumulator.ts";
import { EnsemblePicker } from "../analysis/kept-paths/ensemble.ts";
import type { Sums, Tally } from "../analysis/tally.ts";
import { Random } from "../kernel/random.ts";
import { questionOf } from "../questions/registry.ts";
import { sampleRepeat } from "../questions/repeats.ts";
import type { Plan } from "../simulation/plan.ts";
import type { Problem } from "../simulation/problem.ts";
import { shareOfWork, unitSize } from "../simulation/unit-sizes.ts";
import { Unit } from "../simulation/work-unit.ts";

/** One work unit. The result depends on the arguments alone, not on the thread or on what ran before. */
export function runUnit(problem: Problem, plan: Plan, index: number): Tally {
  const { seed } = problem.study.sampling;
  const unit = new Unit(new Random(seed, plan.method, plan.survey.dt, index));
  const accumulator = problem.once(
    "accumulator",
    () => new Accumulator(problem.system, plan.survey, plan.layout),
  );
  const size = unitSize(plan.schedule, index);
  unit.count("size", size);
  const sample = (): Sums => {
    const [question, work] = [questionOf(plan), { problem, plan, unit, index, size, sink: accumulator.add }];
    question.sample(work);
    if (problem.system.continuum) sampleRepeat(work, question.sample);
    return unit.sums;
  };
  const stored = problem.study.analysis.stored_paths;
  const ensemble = stored
    ? new EnsemblePicker(problem.system, stored, index, shareOfWork(plan.schedule, index))
    : undefined;
  return accumulator.collect(new Random(seed, "reservoir", index), sample, ensemble);
}
