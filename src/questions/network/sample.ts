import { minIndex } from "d3-array";
import { type Path, type PathSink, Scratch } from "../../analysis/path.ts";
import type { Sums } from "../../analysis/tally.ts";
import { tailBin, tailName } from "../../analysis/weight-tail.ts";
import { parseRegion } from "../../dynamics/parse-region.ts";
import { signedDistance } from "../../dynamics/region-edges.ts";
import { type System, widened } from "../../dynamics/system.ts";
import { evaluator } from "../../expression/evaluate.ts";
import type { Problem } from "../../simulation/problem.ts";
import { Unit, type Work } from "../../simulation/work-unit.ts";
import { sampleTransition } from "../transition/plan.ts";
import { type Exit, exitProblem, type NetworkPlan, prefixOf } from "./plan.ts";

/** Samples the ways out of each state. */

/** Gives the place in `formulas` of the region in which a path ends. */
export function destinationFinder(problem: Problem, formulas: readonly string[]): (path: Path) => number {
  return problem.once("destination", () => {
    const { landscape, names } = problem.system;
    const regions = formulas.map((formula) => parseRegion(formula, landscape, "states"));
    const distances = evaluator(
      regions.map((region) => signedDistance(region, landscape.position).distance),
      names,
    );
    const within = evaluator(
      regions.map((region) => widened(problem.system, region, 1)),
      names,
    );
    return ({ frames, width, steps }) => {
      const state = problem.stateAt(frames, steps * width);
      const inside = within(state).findIndex(Boolean);
      return inside < 0 ? minIndex(distances(state)) : inside;
    };
  });
}

/** The same path in another system's units. */
export function restated(path: Path, from: System, to: System, scratch = new Scratch()): Path {
  const { width, steps } = path;
  const frames = scratch.atLeast((steps + 1) * width);
  for (let d = 0; d < to.scale.length; d++) {
    const [gain, offset] = [from.scale[d] / to.scale[d], (from.origin[d] - to.origin[d]) / to.scale[d]];
    for (let at = d; at < (steps + 1) * width; at += width) frames[at] = offset + gain * path.frames[at];
  }
  return { frames, width, steps };
}

function sampleExit(work: Work<NetworkPlan>, exit: Exit): Sums {
  const { plan, effort, shares } = exit;
  const problem = exitProblem(work.problem, exit);
  const unit = new Unit(work.unit.random);
  const least = work.isRepeat ? plan.schedule.first / 2 : plan.schedule.first;
  const size = Math.ceil(Math.min(plan.schedule.last, Math.max(least, work.size * effort)));
  const regions = exit.to.map((state) => work.plan.network.formulas[state]);
  const destination = destinationFinder(problem, regions);
  const scratch = problem.once("restated", () => new Scratch());
  unit.count("size", size);
  const sink: PathSink = (path, weight) => {
    const [length, to] = [path.steps / plan.layout.typicalSteps, destination(path)];
    unit.count("weight", weight);
    unit.count("length", weight * length);
    unit.count(`to ${to}`, weight / shares[to]);
    unit.count(`length to ${to}`, (weight * length) / shares[to]);
    unit.count(tailName(tailBin(((weight / Math.min(1, shares.length * shares[to])) * (1 + length)) / 2)));
    const shown = (weight * exit.shown[to] * work.size) / size;
    if (!(shown > 0) || work.isRepeat) return;
    work.unit.count("paths");
    work.sink(restated(path, problem.system, work.problem.system, scratch), shown);
  };
  sampleTransition({ ...work, problem, plan, unit, size, sink });
  return unit.sums;
}

export function sampleNetwork(work: Work<NetworkPlan>): void {
  for (const [index, exit] of work.plan.network.exits.entries()) {
    const sums = sampleExit(work, exit);
    for (const [name, value] of Object.entries(sums)) work.unit.count(prefixOf(index) + name, value);
    for (const name of ["steps", "setupSteps", "tooLong"]) work.unit.count(name, sums[name] ?? 0);
  }
}
