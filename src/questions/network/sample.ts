import { minIndex } from "d3-array";
import { type Path, type PathSink, Scratch } from "../../analysis/path.ts";
import type { Sums } from "../../analysis/tally.ts";
import { tailBin, tailName } from "../../analysis/weight-tail.ts";
import { signedDistance } from "../../dynamics/region-edges.ts";
import { type System, widened } from "../../dynamics/system.ts";
import { evaluator } from "../../expression/evaluate.ts";
import { parseFormula } from "../../expression/parse.ts";
import { Random } from "../../kernel/random.ts";
import { SAMPLERS } from "../../samplers/registry.ts";
import type { Work } from "../../samplers/sampler.ts";
import { Problem } from "../../simulation/problem.ts";
import { Unit } from "../../simulation/work-unit.ts";
import { sampleWithRepeat } from "../timestep-error.ts";
import { type Exit, networkOf, prefixOf } from "./plan.ts";

/** Samples the ways out of each state. */

/** An exit's own problem: the study, with other basins. */
export const problemOf = (problem: Problem, index: number, { setup }: Pick<Exit, "setup">): Problem =>
  problem.once(`exit ${index}`, () => new Problem(problem.study, setup.survey));

/** Gives the place in `formulas` of the region in which a path ends. */
export function destinationFinder(problem: Problem, formulas: readonly string[]): (path: Path) => number {
  return problem.once("destination", () => {
    const { landscape, names } = problem.system;
    const regions = formulas.map((formula) => parseFormula(formula, landscape.scope, "states", "condition"));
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

export const sizeOf = (
  { setup: { schedule }, effort }: Pick<Exit, "setup" | "effort">,
  size: number,
): number => Math.ceil(Math.min(schedule.last, Math.max(schedule.first, size * effort)));

function sampleExit(work: Work, exit: Exit, index: number): Sums {
  const { formulas } = networkOf(work.setup);
  const problem = problemOf(work.problem, index, exit);
  const { setup } = exit;
  const [unit, size] = [
    new Unit(new Random(problem.study.sampling.seed, "exit", index, work.index)),
    sizeOf(exit, work.size),
  ];
  const regions = exit.to.map((state) => formulas[state]);
  const destination = destinationFinder(problem, regions);
  const scratch = problem.once("restated", () => new Scratch());
  unit.count("size", size);
  const sink: PathSink = (path, weight) => {
    const length = path.steps / setup.layout.typicalSteps;
    const to = destination(path);
    unit.count("weight", weight);
    unit.count("length", weight * length);
    unit.count(
      tailName(tailBin(((weight / Math.min(1, exit.shares.length * exit.shares[to])) * (1 + length)) / 2)),
    );
    const shown = (weight * exit.shown[to] * work.size) / size;
    if (!(shown > 0)) return;
    work.unit.count("paths");
    work.sink(restated(path, problem.system, work.problem.system, scratch), shown);
  };
  // The repeat at a longer step is sorted by destination too.
  sampleWithRepeat(
    { problem, setup, unit, index: work.index * networkOf(work.setup).exits.length + index, size, sink },
    (own) => {
      const find = destinationFinder(own.problem, regions);
      const sorted: PathSink = (path, weight) => {
        const to = find(path);
        own.unit.count(`to ${to}`, weight / exit.shares[to]);
        own.unit.count(
          `length to ${to}`,
          (weight * path.steps) / (exit.shares[to] * setup.layout.typicalSteps),
        );
        own.sink(path, weight);
      };
      SAMPLERS[setup.method].sample({ ...own, index: work.index, sink: sorted });
    },
  );
  return unit.sums;
}

export function sampleNetwork(work: Work): void {
  for (const [index, exit] of networkOf(work.setup).exits.entries()) {
    const sums = sampleExit(work, exit, index);
    for (const [name, value] of Object.entries(sums)) work.unit.count(prefixOf(index) + name, value);
    for (const name of ["steps", "setupSteps", "tooLong"]) work.unit.count(name, sums[name] ?? 0);
  }
}
