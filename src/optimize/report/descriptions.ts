import { exponentOf, formatEstimate, formatNumber } from "../../report/format.ts";
import type { Location } from "../optimum.ts";
import { OBJECTIVES } from "../question.ts";
import type { OptimizationSummary } from "../summary.ts";

/** The words that the terminal and the report share. */

export const capitalized = (text: string): string => text[0].toUpperCase() + text.slice(1);

/** "Highest flux" */
export const aimOf = ({ objective }: OptimizationSummary): string =>
  capitalized(`${OBJECTIVES[objective].best} ${OBJECTIVES[objective].noun}`);

/** A location, and a remark on it. */
export function describeLocation(location: Location): [value: string, remark: string] {
  const { value, interval, bound, flat } = location;
  const [low, high] = interval;
  if (flat) return ["any", `flat within the noise; repeated at ${formatNumber(value, 6)}`];
  const digits = high > low ? exponentOf(Math.max(-low, high)) - exponentOf(high - low) + 2 : 6;
  const likely = `95% interval ${interval.map((end) => formatNumber(end, Math.max(3, digits))).join(" to ")}`;
  if (!bound) return [formatEstimate(location), likely];
  return [formatNumber(value, 6), `on the ${bound} bound${high > low ? `; ${likely}` : ""}`];
}
