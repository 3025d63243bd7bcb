import { drift } from "../../../dynamics/equations.ts";
import { PHASE } from "../../../dynamics/landscape.ts";
import { givenHeading, hasPlainLaw } from "../../../dynamics/resting-state.ts";
import { forwardMove } from "../../../dynamics/step.ts";
import { REACTANT, type System } from "../../../dynamics/system.ts";
import { stateAtRest } from "../../../dynamics/view.ts";
import { derivative } from "../../../expression/derivative.ts";
import { evaluator } from "../../../expression/evaluate.ts";
import { lift } from "../../../expression/graph.ts";
import { type Point, span } from "../../../geometry/box.ts";
import { LANES } from "../../../kernel/layout.ts";
import { type Policy, Population } from "../../../simulation/population.ts";
import type { Problem } from "../../../simulation/problem.ts";
import type { Unit } from "../../../simulation/work-unit.ts";
import type { Search } from "../../../study/study.ts";

/** The states in which a search begins, and begins again after a reset. */

/** In relaxation times: the wait between two draws of an internal state that has to be simulated. */
const WAIT = 15;

/** A rough relaxation time of an internal coordinate. A range spans about nine standard deviations. */
function relaxationTime(system: System, start: Point, d: number): number {
  const { name, manifold, range, diffusion, tumbleRate } = system.coordinates[d];
  const rate = drift(system)[d];
  const [speed, slope, D] = evaluator(
    [rate, derivative(rate, name), diffusion],
    system.names,
  )(stateAtRest(system, start));
  if (manifold !== "line") return 1 / (3 * (D + tumbleRate || Math.abs(speed)));
  return slope < 0 ? -1 / slope : (span(range) / 9) ** 2 / D;
}

/** Draws from the steady law of the internal state, by running it while all else is held. */
function settled(
  problem: Problem,
  unit: Unit,
  internal: readonly number[],
  draw: () => number[],
): () => number[] {
  const { system, survey } = problem;
  const { walkers, steps } = problem.once("settling", () => {
    const move = forwardMove(system);
    const displacement = move.displacement.map((part, d) => (internal.includes(d) ? part : lift(0)));
    const times = internal.map((d) => relaxationTime(system, survey.basins[REACTANT].centre, d));
    return {
      walkers: new Population<null>(problem, { ...move, displacement }, { next: {}, stop: lift(0) }, 64),
      steps: Math.ceil((WAIT * Math.max(system.dt, ...times.filter(Number.isFinite))) / system.dt),
    };
  });
  const ready: number[][] = [];
  const policy: Policy = {
    launch: () => walkers.add(null, draw(), 0, steps) < LANES - 1,
    review(slot) {
      if (!walkers.isDue(slot)) return 1;
      ready.push([...walkers.stateOf(slot)]);
      return 0;
    },
  };
  return () => {
    if (ready.length === 0) walkers.run(unit, policy);
    return ready.pop() as number[];
  };
}

/** Draws frames at the start. A velocity has Maxwell's law around the swimming velocity. */
export function startStates(problem: Problem, unit: Unit): () => number[] {
  const { system, survey, study } = problem;
  const { heading, velocity, names, origin, scale } = system;
  const { centre } = survey.basins[REACTANT];
  const { resting, internal, isPlain, swimming } = problem.once("start", () => {
    const internal = [...names.keys()]
      .slice(system.dimension + velocity.length)
      .filter((d) => names[d] !== PHASE);
    return {
      resting: problem.restingFrames(centre),
      internal,
      isPlain: hasPlainLaw(system, centre),
      swimming: evaluator(system.propulsion ?? [], names),
    };
  });
  const plain = (): number[] => resting(unit.random);
  const draw = isPlain ? plain : settled(problem, unit, internal, plain);
  const pointed = givenHeading(system, study.search as Search);
  return () => {
    const frame = draw();
    if (pointed) for (const [i, d] of heading.entries()) frame[d] = (pointed[i] - origin[d]) / scale[d];
    if (velocity.length === 0) return frame;
    const mean = swimming(problem.stateAt(frame, 0));
    for (const [i, d] of velocity.entries()) frame[d] += mean[i] / scale[d];
    return frame;
  };
}
