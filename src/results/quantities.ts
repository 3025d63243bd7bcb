import { memoize } from "../memoize.ts";
import { toDigits } from "./estimate.ts";
import type { Estimate, Summary, TargetPiece, TimeStatistics } from "./summary.ts";

/** What a run has estimated, as one list that the terminal, sweep.csv, reports, the lab and `optimize` all read. */

export interface Quantity {
  /** Its place in summary.json, such as `path_time.mean`. */
  readonly key: string;
  readonly label: string;
  /** For a legend, if the label is too long for one. */
  readonly short?: string;
  /** A `main` one answers the question, and is what a sweep tabulates and plots. */
  readonly kind: "main" | "detail" | "rate" | "observable" | "piece";
  /** Null where the method or the study does not give it. */
  readonly estimate: Estimate | null;
  /** Why it may be null, if not by the method. */
  readonly absent?: string;
  /** What a reader needs to know of its meaning. With one, a report shows it among the main ones. */
  readonly note?: string;
  /** Of the distribution whose mean it is. */
  readonly median?: number | null;
  readonly std?: number | null;
  /** From a method that shares no assumption with the sampling, and the relative error that the time step leaves. */
  readonly secondOpinion?: Estimate | null;
  readonly stepError?: number | null;
  /** What it adds to sweep.csv, beyond the columns that every sweep has. An estimate takes two. */
  readonly columns?: Readonly<
    Record<string, { estimate: Estimate | null } | { number: number | null | undefined }>
  >;
}

/** A label as it stands within a sentence. */
export const inSentence = (label: string): string => label[0].toLowerCase() + label.slice(1);

/** The ordered pairs of a network's states, row by row. */
export const pairsOf = <State>(states: readonly State[]): State[][] =>
  states.flatMap((from) => states.flatMap((to) => (to === from ? [] : [[from, to]])));

/** "(1, 0)", or "1" on a line. */
export function placeOfPiece({ at }: TargetPiece): string {
  const place = at.map((value) => String(toDigits(value)).replace(/^-/, "−")).join(", ");
  return at.length > 1 ? `(${place})` : place;
}

const meanOf = (time: TimeStatistics | null | undefined) => ({
  estimate: time?.mean ?? null,
  median: time?.quantiles?.["0.5"],
  std: time?.std,
});

function ofTransition({ rate, flux, path_time, states, second_opinion: opinion }: Summary): Quantity[] {
  const names = Object.keys(states ?? { R: 0 });
  return [
    {
      key: "rate",
      label: states ? `Rate from ${names[0]} to ${names.at(-1)}` : "Rate",
      kind: "main",
      estimate: rate,
      note: `per time since last in ${names[0]}`,
      secondOpinion: opinion?.rate,
      stepError: opinion?.step_error?.rate,
    },
    { key: "flux", label: "Flux", kind: "main", estimate: flux, note: "per total time" },
    {
      key: "path_time.mean",
      label: "Mean path time",
      kind: "main",
      ...meanOf(path_time),
      secondOpinion: opinion?.mean_path_time,
      stepError: opinion?.step_error?.mean_path_time,
    },
  ];
}

function ofSearch({
  search_time,
  censored,
  found_by_horizon = null,
  second_opinion: opinion,
}: Summary): Quantity[] {
  const time = meanOf(search_time);
  const median = time.median ?? censored?.quantiles["0.5"];
  // One figure stands for both.
  const stepError = opinion?.step_error?.mean_path_time;
  const followed: Quantity[] = censored?.found.value
    ? [
        {
          key: "censored.found",
          label: `Found by t = ${censored.time}`,
          kind: "detail",
          estimate: censored.found,
          note: "chance",
        },
      ]
    : [];
  return [
    {
      key: "search_time.mean",
      label: "Mean search time",
      kind: "main",
      ...time,
      median,
      absent: "none: see the warning",
      secondOpinion: opinion?.search_time ?? null,
      stepError,
      columns: {
        mean_search_time: { estimate: time.estimate },
        search_time_std: { number: time.std },
        search_time_median: { number: median },
      },
    },
    ...followed,
    {
      key: "found_by_horizon",
      label: "Found by the horizon",
      kind: "main",
      estimate: found_by_horizon,
      absent: "no horizon",
      note: "chance",
      secondOpinion: opinion?.found_by_horizon ?? null,
      stepError,
      columns: { found_by_horizon: { estimate: found_by_horizon } },
    },
  ];
}

/** Only a study's own states have passage times. Traps differ from point to point of a sweep, and so get no columns. */
function ofNetwork({ rates = {}, populations = {}, passage_times }: Summary): Quantity[] {
  const entry = (
    kind: Quantity["kind"],
    key: string,
    label: string,
    column: string,
    estimate: Estimate,
  ): Quantity => ({
    key,
    label,
    kind,
    estimate,
    ...(passage_times && { columns: { [column]: { estimate } } }),
  });
  const pairs = pairsOf(Object.keys(rates));
  return [
    ...pairs.map(([from, to]) => ({
      ...entry(
        "rate",
        `rates.${from}.${to}`,
        `Rate straight from ${from} to ${to}`,
        `rate_${from}_${to}`,
        rates[from][to],
      ),
      short: `${from} → ${to}`,
    })),
    ...Object.entries(populations).map(([name, share]) =>
      entry("detail", `populations.${name}`, `Population of ${name}`, `population_${name}`, share),
    ),
    ...pairs.flatMap(([from, to]) =>
      passage_times
        ? entry(
            "detail",
            `passage_times.${from}.${to}`,
            `Passage time from ${from} to ${to}`,
            `passage_time_${from}_${to}`,
            passage_times[from][to],
          )
        : [],
    ),
  ];
}

const ofPieces = ({ target_pieces = [] }: Summary): Quantity[] =>
  target_pieces.map((piece, i) => ({
    key: `target_pieces.${i}.share`,
    label: `Share at ${placeOfPiece(piece)}`,
    kind: "piece",
    estimate: piece.share,
    columns: { [`piece_${i + 1}`]: { estimate: piece.share } },
  }));

const ofObservables = ({ observables = {} }: Summary): Quantity[] =>
  Object.entries(observables).map(([name, { mean, std, time_weighted_mean }]) => ({
    key: `observables.${name}.mean`,
    label: `Mean of ${name}`,
    kind: "observable",
    estimate: mean,
    absent: "none",
    std,
    columns: {
      [`observable_${name}`]: { estimate: mean },
      [`observable_${name}_std`]: { number: std },
      [`observable_${name}_time_weighted`]: { estimate: time_weighted_mean },
    },
  }));

/** Each question is known by a key that only its summaries have. One with none of them is a transition. */
const QUESTIONS: readonly (readonly [keyof Summary, (summary: Summary) => Quantity[]])[] = [
  ["search_time", ofSearch],
  ["rates", (summary) => [...ofTransition(summary), ...ofNetwork(summary)]],
];

/** It reads a summary of any release. */
export function quantitiesOf(summary: Summary): Quantity[] {
  const [, ofQuestion = ofTransition] = QUESTIONS.find(([key]) => summary[key] !== undefined) ?? [];
  return [...ofQuestion(summary), ...ofPieces(summary), ...ofObservables(summary)];
}

const byKey = memoize((summary: Summary) => new Map(quantitiesOf(summary).map((each) => [each.key, each])));

export const estimateOf = (summary: Summary, key: string): Estimate | null =>
  byKey(summary).get(key)?.estimate ?? null;

/** Those of one kind that any of some runs gives, each as it first does. */
export function quantitiesAmong(summaries: readonly Summary[], kind: Quantity["kind"]): Quantity[] {
  const given = new Map<string, Quantity>();
  for (const summary of summaries)
    for (const [key, each] of byKey(summary))
      if (each.kind === kind && !given.get(key)?.estimate) given.set(key, each);
  return [...given.values()].filter(({ estimate }) => estimate);
}
