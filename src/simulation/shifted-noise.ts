import {
  favouredChance,
  forwardMove,
  type Instrumentation,
  type Move,
  noise,
  tumbleEvents,
} from "../dynamics/step.ts";
import { perNoise } from "../dynamics/system.ts";
import { gradient } from "../expression/derivative.ts";
import {
  add,
  div,
  dot,
  type Expr,
  log,
  lt,
  max,
  mul,
  norm,
  select,
  sub,
  sum,
  variable,
} from "../expression/graph.ts";
import { SLOTS } from "../kernel/layout.ts";
import { uniform } from "../kernel/program.ts";
import type { Population } from "./population.ts";
import type { Problem } from "./problem.ts";

/** Importance sampling of one step, by the chance q to reach a goal. The weights are exact whatever q is. */

/** Steps between two looks at the weights. */
export const GUIDED_BLOCK = 16;
/** The longest shift of a step's noise, in standard deviations. It grows as the root of a step beyond the advised one. */
const LONGEST_SHIFT = 1.5;
/** A walker is split, or plays roulette, when ln(weight times q) strays this far. */
const WINDOW = Math.LN2;
const HEAVY = 2 * WINDOW;
/** Bounds on the work that a wrong q can cause. Past them a walker keeps its weight. */
const [MOST_COPIES, MOST_OFFSPRING] = [20, 20_000];

/**
 * The noise z is shifted by s = B' grad ln q, and the register `logWeight` gains -(s.z + s.s / 2), which undoes the
 * shift. Tumbles are favoured by ln q `at` the states before and after. `isHeavy` tells when ln(weight times q) lies
 * so far above a level that the walker should wait to be split, since the tail of the weights grows with every step.
 */
export function shiftedMove(
  { system, survey }: Problem,
  at: (state: readonly Expr[]) => Expr,
  level = 0,
): { move: Move; next: Instrumentation["next"]; isHeavy: Expr } {
  const logQ = at(system.state);
  const wanted = perNoise(system, gradient(logQ, system.names));
  const longest = LONGEST_SHIFT * Math.sqrt(Math.max(1, system.dt / survey.advised));
  const damping = div(longest, max(norm(wanted), longest));
  const shift = wanted.map((part) => mul(part, damping));
  const z = noise(system);
  const move = forwardMove(
    system,
    z.map((part, d) => add(part, shift[d])),
  );

  const events = tumbleEvents(system).map(({ coordinates, chance, draw, turned }) => {
    const favoured = favouredChance(system, at, turned, chance);
    const happens = lt(uniform(draw), favoured);
    return {
      tumbles: coordinates.map((d) => ({ d, happens, to: turned[d] })),
      gain: log(div(select(happens, chance, sub(1, chance)), select(happens, favoured, sub(1, favoured)))),
    };
  });
  const gain = sub(
    sum(events.map((event) => event.gain)),
    dot(
      shift,
      shift.map((part, d) => add(z[d], mul(0.5, part))),
    ),
  );
  return {
    move: { ...move, tumbles: events.flatMap(({ tumbles }) => tumbles) },
    next: { logWeight: add(variable("logWeight"), gain) },
    isHeavy: lt(level + HEAVY, add(variable("logWeight"), logQ)),
  };
}

/** A weight that only wavers is left alone: on a long path, each split and each roulette adds its noise. */
export const isOutsideWindow = (excess: number): boolean => Math.abs(excess) > WINDOW;

/** Splitting and roulette, by ln of a walker's weight times its importance. Gives its copies, and shares its weight out. */
export function branch(
  walkers: Population<unknown>,
  slot: number,
  logWeight: Float32Array,
  excess: number,
  family: { offspring: number },
  mostOffspring = MOST_OFFSPRING,
): number {
  const room = family.offspring < mostOffspring ? Math.min(MOST_COPIES, 1 + SLOTS - walkers.count) : 1;
  const mean = Math.min(Math.exp(excess), room);
  const copies = walkers.copiesFor(mean);
  family.offspring += Math.max(0, copies - 1);
  logWeight[slot] -= Math.log(mean);
  return copies;
}
