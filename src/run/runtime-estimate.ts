import { coreTime } from "../results/notes.ts";
import type { Plan } from "../simulation/plan.ts";
import { FEWEST_UNITS, unitSize } from "../simulation/unit-sizes.ts";
import type { Study } from "../study/study.ts";
import { Run } from "./run.ts";

/** The units that are timed: at least so many, and more for about so many seconds. */
const [FEWEST_TIMED, SECONDS] = [10, 2];

/** Times a run's first work units, and says in words how long all will take. Nothing that a run computes depends on it. */
export function forecast(study: Study, plan: Plan, setupSeconds: number): { cost: string; plan: Plan } {
  const run = new Run(study, plan);
  const began = performance.now();
  const elapsed = (): number => (performance.now() - began) / 1000;
  /** By unit: its seconds. */
  const times: number[] = [];
  while (!run.finished && (run.units < FEWEST_TIMED || elapsed() < Math.max(SECONDS, setupSeconds / 2))) {
    const [index, before] = [run.units, elapsed()];
    run.advance();
    if (run.units > index) times[index] = elapsed() - before;
  }
  const sizeUpTo = (units: number): number =>
    Array.from({ length: units }, (_, index) => unitSize(plan.schedule, index)).reduce((a, b) => a + b, 0);
  // The first units run on cold code.
  const warm = run.units >> 1;
  const perSize =
    times.slice(warm, run.units).reduce((a, b) => a + b, 0) / (sizeUpTo(run.units) - sizeUpTo(warm));
  const { scatter, paths } = run.assessment;
  const { precision, paths: wanted, time_limit = Infinity } = study.sampling;
  const done = sizeUpTo(run.units);
  const needed = Math.min(
    wanted ? (done * wanted) / paths : Infinity,
    precision ? Math.max(sizeUpTo(FEWEST_UNITS), done * (scatter / precision) ** 2) : Infinity,
  );
  const seconds = setupSeconds + elapsed() + (run.finished ? 0 : perSize * Math.max(0, needed - done));
  const method = `The method is ${plan.method}.${plan.reason ? ` ${plan.reason}` : ""}`;
  if (!Number.isFinite(seconds))
    return { cost: `${method} Its first work units gave too few paths for a forecast.`, plan: run.plan };
  const limited = seconds > time_limit ? " The time limit may end it sooner." : "";
  return {
    cost: `${method} The run should take ${coreTime(seconds)} on one core, of which ${coreTime(setupSeconds)} for the set-up.${limited}`,
    plan: run.plan,
  };
}
