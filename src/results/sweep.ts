import type { Summary } from "./summary.ts";

export type ParameterValues = Record<string, number | string>;
export type FinishedPoint<S extends Summary = Summary> = { parameters: ParameterValues } & S;
export type FailedPoint = { parameters: ParameterValues; error: string };
export type SweepPoint<S extends Summary = Summary> = FinishedPoint<S> | FailedPoint;

/** The content of a sweep's summary.json. */
export interface SweepSummary<S extends Summary = Summary> {
  format: number;
  points: SweepPoint<S>[];
}

export function hasSummary(point: SweepPoint): point is FinishedPoint {
  return !("error" in point);
}

/** A parameter with the values that it takes: numbers in increasing order, words in the order of the sweep. */
export type SweptParameter =
  | { name: string; numeric: true; values: number[] }
  | { name: string; numeric: false; values: (number | string)[] };

export function sweptParameters(points: readonly { parameters: ParameterValues }[]): SweptParameter[] {
  const seen = new Map<string, Set<number | string>>();
  for (const point of points) {
    for (const [name, value] of Object.entries(point.parameters)) {
      seen.set(name, (seen.get(name) ?? new Set<number | string>()).add(value));
    }
  }
  return [...seen].map(([name, set]) => {
    const values = [...set];
    return values.every((value) => typeof value === "number")
      ? { name, numeric: true, values: values.sort((a, b) => a - b) }
      : { name, numeric: false, values };
  });
}
