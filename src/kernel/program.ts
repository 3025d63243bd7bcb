import { type Expr, variable } from "../expression/graph.ts";

/**
 * What one walker does in one step. Every graph reads the registers as they were before the step, by their
 * names. A register holds a number or, if its graph is a condition, a flag or an integer.
 */
export interface Program {
  /** The registers after the step. */
  readonly next: Readonly<Record<string, Expr>>;
  /** The numbers that the step leaves on the tape. */
  readonly frame: readonly Expr[];
  /** Whether the walker stands still after this step, until the block ends. */
  readonly stop: Expr;
  /** Further registers, which are worked out from the others only at the end of a block. */
  readonly observed?: Readonly<Record<string, Expr>>;
}

/** The step's i-th standard normal number. */
export const normal = (i: number): Expr => variable(`normal ${i}`);

/** The step's i-th uniform number in (0, 1). */
export const uniform = (i: number): Expr => variable(`uniform ${i}`);
