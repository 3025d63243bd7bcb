import { firstPlan } from "../../src/questions/registry.ts";
import { Run } from "../../src/run/run.ts";
import { studyOf } from "./sample.ts";

/** The solver is good to this share, beyond its own estimate. */
const SOLVER = 0.002;

/**
 * Runs a study of the zoo with no setting but its precision, on this thread, for as long as two would take so many
 * seconds. Gives the gaps of the rate, flux and mean path time from the exact ones, in standard errors.
 */
export function visit({ kind, study: input, solve }, precision, seconds = Infinity) {
  const right = solve();
  const began = performance.now();
  const study = studyOf({ ...input, sampling: { precision } });
  const run = new Run(study, firstPlan(study));
  const ready = performance.now();
  const elapsed = () => (ready - began + (performance.now() - ready) / 2) / 1000;
  while (!run.finished && !(run.hasPaths && elapsed() > seconds)) run.advance();
  const summary = run.summary(run.finished ? "finished" : "time limit");
  const gaps = Object.entries({
    rate: summary.rate,
    flux: summary.flux,
    time: summary.path_time.mean,
  }).flatMap(([key, found]) => {
    if (!found || !right[key]) return [];
    const [value, error] = right[key];
    return (found.value - value) / Math.hypot(found.error, error, SOLVER * value);
  });
  return { kind, summary, gaps, worst: Math.max(...gaps.map(Math.abs)), seconds: elapsed() };
}
