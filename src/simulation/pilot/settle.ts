import { quantile } from "d3-array";
import { nearestFinder } from "../../analysis/channels.ts";
import { relevantCoordinates } from "../../committor/grid/axes.ts";
import type { Side } from "../../dynamics/system.ts";
import type { Point } from "../../geometry/box.ts";
import { imageNear } from "../../geometry/space.ts";
import { LANES } from "../../kernel/layout.ts";
import type { Problem } from "../problem.ts";
import { simulate } from "../steady-state/residence.ts";
import type { Start } from "../walkers.ts";
import type { Unit } from "../work-unit.ts";

/** Walkers that are set down at a point, and left to themselves. */

const WALKERS = 128;
const LONGEST_ROUND = 4000;
/** A well traps walkers if this share of them is still there after so many steps. */
const [HELD, TRAPPED_STEPS] = [0.7, 2e4];

function startsAt(problem: Problem, unit: Unit, side: Side, point: Point, count: number): Start[] {
  const draw = problem.restingFrames(point);
  return Array.from({ length: count }, () => ({ state: draw(unit.random), side }));
}

/** Whether a cloud has spread or drifted, by its quartiles. */
function hasMoved(...clouds: readonly number[][]): boolean {
  const [before, after] = clouds.map((values) =>
    [0.25, 0.5, 0.75].map((share) => quantile(values, share) as number),
  );
  const width = before[2] - before[0];
  return after[2] - after[0] > 1.7 * width || Math.abs(after[1] - before[1]) > width;
}

/** By coordinate: the states, in the study's units, once they have settled. What wraps is taken near a `centre`. */
export function settle(
  problem: Problem,
  unit: Unit,
  side: Side,
  point: Point,
  centre = problem.survey.basins[side].centre,
): Float64Array[] {
  const { landscape, dimension } = problem.system;
  const relevant = relevantCoordinates(problem.system, problem.survey);
  const isFloor = problem.survey.catchments.floors[side].length > 0;
  const guess = Math.min(1e4, Math.max(200, 3 * problem.survey.correlationSteps[side]));
  let starts = startsAt(problem, unit, side, point, WALKERS);
  for (let steps = Math.ceil(guess / 8); ; steps *= 4) {
    const rounds = Array.from({ length: 16 }, () => {
      starts = simulate(problem, unit, { starts, warmUp: 0, window: steps }).ends;
      return starts.map(({ state }) => {
        const values = problem.stateAt(state, 0);
        return Object.assign(values, imageNear(landscape, values.slice(0, dimension), centre));
      });
    });
    // Away from a well's floor, the guess may be far too short.
    const moves = (d: number): boolean =>
      hasMoved(...[2, 15].map((round) => rounds[round].map((state) => state[d])));
    if (!isFloor && steps < LONGEST_ROUND && centre.some((_, d) => relevant[d] && moves(d))) continue;
    const states = rounds.slice(6).flat();
    return states[0].map((_, d) => Float64Array.from(states, (state) => state[d]));
  }
}

/** Whether most stay nearer to a minimum than to any other, for far longer than a path takes. */
export function isDeep(problem: Problem, unit: Unit, side: Side, minimum: Point): boolean {
  const { system, survey } = problem;
  const nearest = nearestFinder(system, survey, [
    minimum,
    ...survey.catchments.floors.flat(),
    ...survey.catchments.sites,
  ]);
  let starts = startsAt(problem, unit, side, minimum, 2 * LANES);
  for (let steps = TRAPPED_STEPS / 16; steps < TRAPPED_STEPS; steps *= 2) {
    starts = simulate(problem, unit, { starts, warmUp: 0, window: steps }).ends;
    if (
      starts.filter(({ state }) => nearest(Float32Array.from(state), 0) === 0).length <
      HELD * starts.length
    )
      return false;
  }
  return true;
}
