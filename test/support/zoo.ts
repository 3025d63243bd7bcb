import { firstPlan } from "../../src/questions/registry.ts";
import { Run } from "../../src/run/run.ts";
import { studyOf } from "./sample.ts";

/** The solver is good to this share, beyond its own estimate. */
const SOLVER = 0.002;
/** A run is given up after so many steps, which take about a minute. */
const MOST_STEPS = { direct: 3e9, guided: 1e9, ffs: 1e9 };

/** In standard errors. A value that is missing is infinitely far off. */
export function gapsOf(summary, right) {
  const { rate, flux, path_time, search_time } = summary;
  return Object.entries({ rate, flux, time: path_time.mean, search: search_time?.mean }).flatMap(
    ([key, found]) => {
      if (!right[key]) return [];
      const [value, error] = right[key];
      return found ? (found.value - value) / Math.hypot(found.error, error, SOLVER * value) : Infinity;
    },
  );
}

/** Runs a study of the zoo on this thread, with no setting but its precision. Gives its gaps from the exact answers. */
export function visit({ kind, study: input, solve }, precision) {
  const right = solve();
  const study = studyOf({ ...input, sampling: { precision } });
  const run = new Run(study, firstPlan(study));
  while (!run.finished && !(run.hasPaths && run.assessment.steps > MOST_STEPS[run.plan.method]))
    run.advance();
  const summary = run.summary(run.finished ? "finished" : "time limit");
  const gaps = gapsOf(summary, right);
  return { kind, summary, gaps, worst: Math.max(...gaps.map(Math.abs)) };
}
