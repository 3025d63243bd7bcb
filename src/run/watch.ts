import { opposite, type Side } from "../physics/system.ts";
import type { Problem } from "../samplers/problem.ts";
import type { Steering } from "../samplers/setup.ts";
import { isFed, SteadyState } from "../samplers/steady.ts";
import type { Unit } from "../samplers/unit.ts";
import type { Visitor } from "../samplers/wander.ts";

const STEPS = 2.5e6;

/** Shows the counted states of a steady run after one basin. */
export function watch(problem: Problem, steering: Steering, unit: Unit, side: Side, visit: Visitor): void {
  // A direct run may have planned no way back; its pilot's entries then have to do.
  const settled = steering.habits.map((habit) => ({ ...habit, restless: false }));
  const habits = isFed(steering, side) && !steering.passages[opposite(side)] ? settled : steering.habits;
  new SteadyState(problem, { ...steering, habits }, unit).reside(side, STEPS, {
    exitStride: undefined,
    glance: true,
    visit,
  });
}
