import { formatList } from "../report/format.ts";
import type { SampledResult } from "../results/result.ts";
import { FORMAT } from "../results/summary.ts";
import type { Case } from "./cases.ts";
import type { Claim, Finding, Runs, Topic } from "./topic.ts";
import { VERDICTS, type Verdict } from "./verdict.ts";

export interface Judgement extends Finding {
  figure: string;
  id: string;
  claim: string;
  test: string;
  /** The folders under runs/ that it rests on. */
  runs: string[];
}

/** The content of the summary.json that `reproduce` writes. */
export interface Reproduction {
  format: number;
  full: boolean;
  /** True if it was interrupted. Then only the figures whose runs had all ended are judged. */
  partial: boolean;
  counts: Record<Verdict, number>;
  claims: Judgement[];
  runs: { name: string; converged: boolean; paths: number; effective_paths: number; steps: number }[];
}

export type Results = ReadonlyMap<string, SampledResult>;

/** A topic sees only the cases that it lists, so that it also works alone. */
export function runsOf(topic: Topic, results: Results): Runs {
  return ({ name }) => {
    const result = topic.cases.some((one) => one.name === name) && results.get(name);
    if (!result) throw new Error(`The figure ${topic.name} has no run ${name}.`);
    return result;
  };
}

function judgeClaim(topic: Topic, claim: Claim, results: Results): Judgement {
  const [runs, used] = [runsOf(topic, results), new Map<string, SampledResult>()];
  const { verdict, found, values } = claim.judge((one) => {
    used.set(one.name, runs(one));
    return runs(one);
  });
  // Chains start from nearly exact paths, so one that never moves would seem to confirm anything.
  const unsound = claim.ofMoves ? [] : [...used].filter(([, { summary }]) => !summary.converged);
  const doubt = ` This decides nothing, as ${formatList(unsound.map(([name]) => name))} did not converge.`;
  return {
    figure: topic.name,
    id: claim.id,
    claim: claim.says,
    test: claim.test,
    verdict: unsound.length > 0 ? "undecided" : verdict,
    found: unsound.length > 0 ? found + doubt : found,
    values,
    runs: [...used.keys()],
  };
}

/** The distinct cases of some topics. */
export const casesOf = (topics: readonly Topic[]): Case[] => [
  ...new Map(topics.flatMap(({ cases }) => cases).map((one) => [one.name, one])).values(),
];

export function judge(topics: readonly Topic[], results: Results, full: boolean): Reproduction {
  const ready = topics.filter(({ cases }) => cases.every(({ name }) => results.has(name)));
  const claims = ready.flatMap((topic) => topic.claims.map((claim) => judgeClaim(topic, claim, results)));
  const [agrees, disagrees, undecided] = VERDICTS.map(
    (verdict) => claims.filter((claim) => claim.verdict === verdict).length,
  );
  const runs = casesOf(topics).flatMap(({ name }) => {
    const summary = results.get(name)?.summary;
    if (!summary) return [];
    const { converged, paths, effective_paths, steps } = summary;
    return { name, converged, paths, effective_paths, steps };
  });
  const partial = ready.length < topics.length;
  return { format: FORMAT, full, partial, counts: { agrees, disagrees, undecided }, claims, runs };
}

export const tally = ({ counts }: Reproduction): string =>
  `we agree with ${counts.agrees}, disagree with ${counts.disagrees} and leave ${counts.undecided} undecided`;
