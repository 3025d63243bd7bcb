import type { Estimate, Summary } from "./summary.ts";

/** The main numbers of a run. Each is null where the question or the method does not give it. */

export interface Answer {
  readonly label: string;
  of(summary: Summary): Estimate | null;
}

export const isSearch = (summary: Summary): boolean => summary.search_time !== undefined;

export const ANSWERS = {
  rate: { label: "Rate", of: ({ rate }) => rate },
  flux: { label: "Flux", of: ({ flux }) => flux },
  path_time: {
    label: "Mean path time",
    of: (summary) => (isSearch(summary) ? null : summary.path_time.mean),
  },
  search_time: { label: "Mean search time", of: ({ search_time }) => search_time?.mean ?? null },
  found_by_horizon: { label: "Found by the horizon", of: ({ found_by_horizon }) => found_by_horizon ?? null },
} as const satisfies Record<string, Answer>;

/** The mean of each observable that any of some runs has, by its name. */
export const observablesOf = (summaries: readonly Summary[]): Answer[] =>
  [...new Set(summaries.flatMap(({ observables }) => Object.keys(observables ?? {})))].map((name) => ({
    label: name,
    of: ({ observables }) => observables?.[name]?.mean ?? null,
  }));

/** Those that any of some runs gives. */
export const answersOf = (summaries: readonly Summary[]): Answer[] =>
  Object.values(ANSWERS).filter(({ of }) => summaries.some(of));

/** The ordered pairs of a network's states, row by row. */
export const pairsOf = <State>(states: readonly State[]): State[][] =>
  states.flatMap((from) => states.flatMap((to) => (to === from ? [] : [[from, to]])));
