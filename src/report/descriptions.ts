import { inSentence, quantitiesOf } from "../results/quantities.ts";
import type { SecondOpinion, Summary } from "../results/summary.ts";
import { formatEstimate, formatNumber } from "./format.ts";

/** What reports, the lab and the terminal say of runs. It loads nothing that draws. */

export const METHOD_NAMES: Record<Summary["method"], string> = {
  direct: "Direct simulation",
  tps: "Transition path sampling",
  guided: "Committor-guided sampling",
  ffs: "Forward flux sampling",
  tis: "Transition interface sampling",
  grid: "Fokker-Planck equation on a grid",
};

export function runState({ partial, converged }: Pick<Summary, "partial" | "converged">) {
  if (partial) return "partial";
  return converged ? "converged" : "not converged";
}

export const describeStep = ({ dt, continuum }: Pick<Summary, "dt" | "continuum">): string =>
  dt === null
    ? "none: the grid gives the limit dt -> 0"
    : continuum
      ? `the limit dt -> 0, from dt = ${formatNumber(dt, 6)}`
      : `the Euler chain at dt = ${formatNumber(dt, 6)}; path times and rates depend on it`;

export function describeOpinion(summary: Summary, { agrees, source }: SecondOpinion): string {
  const values = quantitiesOf(summary)
    .flatMap(({ label, secondOpinion }) =>
      secondOpinion ? `${inSentence(label)} ${formatEstimate(secondOpinion)}` : [],
    )
    .join(", ");
  if (!values) return agrees ? "no grid; the tail is light" : "no grid; the tail is heavy";
  return `${agrees ? "agrees" : "objects"}; ${source ? "forward flux" : "the grid"} gives ${values}`;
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
