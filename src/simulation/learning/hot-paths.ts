import { copyPath, type Path } from "../../analysis/path.ts";
import { type ChanceEnds, regionsOf } from "../../committor/ends.ts";
import { afterStep, forwardMove, noise } from "../../dynamics/step.ts";
import { inFrame } from "../../dynamics/system.ts";
import { dot, le, mul, not, or, variable } from "../../expression/graph.ts";
import type { Random } from "../../kernel/random.ts";
import { wholePath } from "../lineage.ts";
import { countedSince } from "../plain-walkers.ts";
import { Population } from "../population.ts";
import type { Problem } from "../problem.ts";
import type { Unit } from "../work-unit.ts";

/**
 * Looks for every channel by heating: each walker's noise is raised slowly until it crosses. That divides all
 * barriers alike, so channels of comparable weight show up together, wherever they lie. No order parameter does that.
 */

const WALKERS = 96;
const SCOUTS = 2048;
/** The factor on the noise, and the distance in the kernels' units, at which a walker is given up. */
const [HOTTEST, FARTHEST] = [12, 100];

/** The paths that reach the goal from home. The noise grows by a factor e in the time of `ramp` typical ones. */
export function hotPaths(
  problem: Problem,
  unit: Unit,
  ends: ChanceEnds,
  roots: readonly Float32Array[],
  typicalSteps: number,
  ramp: number,
): Path[] {
  const { system } = problem;
  const [home, goal] = regionsOf(system, ends);
  const frame = system.state.map((_, d) => inFrame(system, d));
  const isNear = le(dot(frame, frame), FARTHEST * FARTHEST * frame.length);
  const factor = variable("heat");
  const move = forwardMove(
    system,
    noise(system).map((z) => mul(factor, z)),
  );
  const instrumentation = {
    next: {
      heat: mul(factor, 1 + Math.max(1e-6, 1 / (ramp * typicalSteps))),
      "path steps": countedSince(home),
    },
    stop: afterStep(system, [or(goal, not(isNear))])[0],
    observed: { goal, isNear },
  };
  const walkers = new Population<null>(problem, move, instrumentation, 32);
  const [arrived, near, pathSteps] = ["goal", "isNear", "path steps"].map((name) => walkers.flag(name));
  const heat = walkers.register("heat");
  const paths: Path[] = [];
  let launched = 0;
  walkers.run(unit, {
    launch() {
      heat[walkers.add(null, roots[unit.random.below(roots.length)])] = 1;
      return ++launched < WALKERS;
    },
    review(slot) {
      if (!near[slot] || heat[slot] > HOTTEST) return 0;
      const path = walkers.record(slot, pathSteps[slot]);
      if (arrived[slot] && path.steps > 0) paths.push(copyPath(wholePath(path, walkers.width)));
      return arrived[slot] ? 0 : 1;
    },
  });
  return paths;
}

/** States for scouts, more of them late in the paths. `stateOf` is told a frame, and the share of its path that lies ahead. */
export const scoutsAlong = (
  paths: readonly Path[],
  random: Random,
  stateOf = (frame: Float32Array, _ahead: number): Float32Array => frame,
): Float32Array[] =>
  Array.from({ length: paths.length && SCOUTS }, () => {
    const { frames, width } = paths[random.below(paths.length)];
    const ahead = random.uniform() * random.uniform();
    const end = frames.length - width * Math.floor((ahead * frames.length) / width);
    return stateOf(frames.subarray(end - width, end), ahead);
  });
