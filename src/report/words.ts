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

/** Messages that differ only in their numbers have one cause. Gives the first of each kind, and how many followed. */
export function kindsOfMessage<Item>(
  items: readonly Item[],
  messagesOf: (item: Item) => readonly string[],
): { item: Item; text: string; more: number }[] {
  const kinds = new Map<string, { item: Item; text: string; more: number }>();
  for (const item of items) {
    for (const text of messagesOf(item)) {
      const key = text.replace(/-?\d[\d.,]*(e[+-]?\d+)?/g, "#");
      const kind = kinds.get(key);
      if (kind) kind.more++;
      else kinds.set(key, { item, text, more: 0 });
    }
  }
  return [...kinds.values()];
}
