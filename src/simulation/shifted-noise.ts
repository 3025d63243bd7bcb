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
  abs,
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
import { uniform } from "../kernel/program.ts";
import type { Random } from "../kernel/random.ts";
import type { Problem } from "./problem.ts";

/** Importance sampling of one step, by the chance q to reach a goal. The weights are exact whatever q is. */

/** The longest shift of a step's noise, in standard deviations. It grows as the root of a step beyond the advised one. */
const LONGEST_SHIFT = 1.5;
/** A walker is split, or plays roulette, when ln(weight times q) strays this far. */
const WINDOW = Math.LN2;
/** Bounds on the work that a wrong q can cause. Past them a walker keeps its weight. */
const [MOST_COPIES, MOST_OFFSPRING] = [20, 20_000];

/**
 * The noise z is shifted by s = B' grad ln q, and the log weight gains -(s.z + s.s / 2), which undoes the shift.
 * Tumbles are favoured by ln q `at` the states before and after, for which a rougher one will do.
 */
export function shiftedMove(
  { system, survey }: Problem,
  logQ: Expr,
  at: (state: readonly Expr[]) => Expr,
): { move: Move; gain: Expr } {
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
      gain: log(div(select(happens, chance, 1 - chance), select(happens, favoured, sub(1, favoured)))),
    };
  });
  const gain = sub(
    sum(events.map((event) => event.gain)),
    dot(
      shift,
      shift.map((part, d) => add(z[d], mul(0.5, part))),
    ),
  );
  return { move: { ...move, tumbles: events.flatMap(({ tumbles }) => tumbles) }, gain };
}

/** Keeps `logWeight`, and stops when its sum with the log importance is an `excess` away from the walker's `level`. */
export function weightWindow(gain: Expr, logImportance: Expr): Instrumentation {
  const [logWeight, level] = ["logWeight", "level"].map(variable);
  const excess = sub(add(logWeight, logImportance), level);
  return {
    next: { logWeight: add(logWeight, gain), level, logWeightHere: logWeight, excess },
    stop: lt(WINDOW, abs(excess)),
  };
}

/** Splitting and roulette: the copies of a walker that has left the window, and what each log weight is `less`. */
export function branch(
  excess: number,
  family: { offspring: number },
  random: Random,
  mostOffspring = MOST_OFFSPRING,
): { copies: number; less: number } {
  const mean = Math.min(Math.exp(excess), family.offspring < mostOffspring ? MOST_COPIES : 1);
  const copies = Math.floor(mean + random.uniform()) || 0;
  family.offspring += Math.max(0, copies - 1);
  return { copies, less: Math.log(mean) };
}
