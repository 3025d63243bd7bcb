import type { Content } from "../report/page/html.ts";
import type { FigureSpec } from "../report/plot/figure.ts";
import type { SampledResult } from "../results/result.ts";
import type { Estimate } from "../results/summary.ts";
import type { Case } from "./cases.ts";
import type { Verdict } from "./verdict.ts";

/** Gives the result of one of a topic's cases. */
export type Runs = (of: Case) => SampledResult;

export interface Finding {
  verdict: Verdict;
  /** The values in words. It states what was measured, and leaves the conclusion to the verdict. */
  found: string;
  /** The values that the verdict rests on, by name. */
  values: Record<string, Estimate | number>;
}

export interface Claim {
  /** Scripts may rely on it. */
  readonly id: string;
  /** What the paper says, in our words. */
  readonly says: string;
  /** What must hold for it, in numbers. */
  readonly test: string;
  /** True if the claim is about the moves of chains, which need not have mixed for that. */
  readonly ofMoves?: boolean;
  judge(runs: Runs): Finding;
}

/** The counterpart of one figure of the paper, or of a few that belong together. */
export interface Topic {
  /** For `--only`. */
  readonly name: string;
  readonly title: string;
  /** Where the paper has it. */
  readonly source: string;
  readonly cases: readonly Case[];
  readonly claims: readonly Claim[];
  figures(runs: Runs): FigureSpec[];
  /** Tables and remarks that follow the figures. */
  details?(runs: Runs): Content;
}

/** Values by name, for `Finding.values`. */
export const named = <T>(
  items: readonly T[],
  name: (item: T) => string,
  values: readonly (Estimate | number)[],
): Finding["values"] => Object.fromEntries(items.map((item, i) => [name(item), values[i]]));
