import { askedBy, firstPlan } from "../questions/registry.ts";
import { replan } from "../questions/replan.ts";
import { solveCommittors } from "../questions/transition/first-plan.ts";
import { changesFrom, type Plan } from "../simulation/plan.ts";
import { problemOf } from "../simulation/problem.ts";
import type { Study } from "../study/study.ts";
import { inspect, preview } from "./inspect.ts";
import { failureOf, type Held, type Reply, type Request } from "./protocol.ts";
import { runUnit } from "./run-unit.ts";

/** What a thread can be asked of a study, apart from work units. */
export const TASKS = {
  firstPlan,
  inspect,
  preview,
  solveCommittors: (study: Study) => solveCommittors(study, askedBy(study).ends),
};

/** The thread's side of a pool. */
export function taskServer(): (request: Exclude<Request, { task: "point" }>) => Reply {
  let held: Held | undefined;
  const hold = (study: Study, plan: Plan): Plan => {
    held = { study, plan };
    return plan;
  };
  const serve = (request: Exclude<Request, { task: "point" }>): unknown => {
    if (request.task === "firstPlan") return hold(request.study, firstPlan(request.study));
    if (request.task !== "unit" && request.task !== "replan") return TASKS[request.task](request.study);
    held = request.run ?? held;
    if (!held) throw new Error("A thread was asked for work before it was given a run.");
    const { study, plan } = held;
    const problem = problemOf(study, plan.survey);
    if (request.task === "unit") return runUnit(problem, plan, request.index);
    return changesFrom(plan, hold(study, replan(problem, plan, request.sums)));
  };
  return (request) => {
    try {
      return { value: serve(request) };
    } catch (error) {
      return failureOf(error);
    }
  };
}
