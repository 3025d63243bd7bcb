import type { Summary } from "../results/summary.ts";

/** What reports, the lab and the terminal say of runs. It loads nothing that draws. */

export const METHOD_NAMES: Record<Summary["method"], string> = {
  direct: "Direct simulation",
  tps: "Transition path sampling",
  guided: "Committor-guided sampling",
  ffs: "Forward flux sampling",
  tis: "Transition interface sampling",
};

export function runState({ partial, converged }: Pick<Summary, "partial" | "converged">) {
  if (partial) return "partial";
  return converged ? "converged" : "not converged";
}

/** Messages that differ only in their numbers have one cause, and get the same key. */
export const messageKey = (message: string): string => message.replace(/-?\d[\d.,]*(e[+-]?\d+)?/g, "#");
