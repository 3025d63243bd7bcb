import type { Plan } from "../../simulation/plan.ts";
import { type Problem, problemOf } from "../../simulation/problem.ts";
import type { TransitionPlan } from "../transition/plan.ts";

/** The ways out of one state into some others. It is sampled as a transition, with those others as its target. */
export interface Exit {
  /** States, by their place in the plan's. */
  readonly from: number;
  readonly to: readonly number[];
  readonly plan: TransitionPlan;
  /** Its sampler's size per size of a unit. */
  readonly effort: number;
  /** By place in `to`: its share of the weight in round 0, in units of which it is summed. */
  readonly shares: readonly number[];
  /** By place in `to`: what turns a path's weight into its weight in the maps. 0 if it is not on the way from the first state to the last. */
  readonly shown: readonly number[];
}

export interface StateNetwork {
  /** Whether the states are two basins and the traps between them, and not the study's own. */
  readonly areTraps: boolean;
  readonly names: readonly string[];
  readonly formulas: readonly string[];
  /** The traps among a study's own states. Results count the time in one for the state that was visited before. */
  readonly hidden?: readonly number[];
  /**
   * By state: the relative error of taking it to forget how it was entered. Null if it does not. Passages then run
   * through it as if it were no state.
   */
  readonly memory: readonly (number | null)[];
  readonly exits: readonly Exit[];
}

export interface NetworkPlan extends Plan, Pick<TransitionPlan, "gridLimit"> {
  readonly network: StateNetwork;
}

/** An exit's own problem: the study with other basins, at the network's step. */
export const exitProblem = ({ study, system }: Problem, { plan }: Pick<Exit, "plan">): Problem =>
  problemOf(study, plan.survey).atStep(system.dt);

/** The states that results name. */
export const shownStates = ({ names, hidden = [] }: StateNetwork): number[] =>
  [...names.keys()].filter((state) => !hidden.includes(state));

/** The states that count in a passage from one to another: those two, and all that forget. */
export const statesOfPassage = (
  { memory }: Pick<StateNetwork, "memory">,
  from: number,
  to: number,
): number[] => [...memory.keys()].filter((state) => state === from || state === to || memory[state] !== null);

/** Whether an exit is one of the network of just these states. */
export const isAmong = ({ from, to }: Pick<Exit, "from" | "to">, states: readonly number[]): boolean =>
  to.length + 1 === states.length && [from, ...to].every((state) => states.includes(state));

/** The sums of an exit begin with this. */
export const prefixOf = (index: number): string => `exit ${index} `;
