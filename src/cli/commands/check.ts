import { pointLabel } from "../../local/labels.ts";
import { formatNumber } from "../../report/format.ts";
import { type Inspection, inspect } from "../../run/inspect.ts";
import { isSweep, located, openStudy, studyOf } from "../../storage/load-study.ts";
import type { Study } from "../../study/study.ts";
import type { StudyFlags } from "../options.ts";
import { columns, print, printAside, printJson } from "../terminal.ts";

function describe(
  {
    reactant,
    target,
    dimension,
    coordinates,
    absorbing,
    table,
    kT,
    barrier,
    Pe,
    minima,
    saddles,
    dt,
  }: Inspection,
  { search, states, particle, sampling }: Study,
): string {
  const count = particle?.number ?? 1;
  const point = (values: readonly number[]): string =>
    `(${values.map((value) => formatNumber(value)).join(", ")})`;
  const basin = ({ formula, centre }: Inspection["reactant"]): string =>
    `${formula.replace(/\s+/g, " ").trim()}, around ${Array.from({ length: count }, (_, i) => point(centre.slice(i * dimension, (i + 1) * dimension))).join(" ")}`;
  const advice = dt.used === dt.advised ? "as advised" : `where ${formatNumber(dt.advised)} is advised`;
  const step = dt.continuum ? "for the limit dt -> 0" : `for the Euler chain, ${advice}`;
  return columns([
    ["dimension", `${dimension}`],
    ...(count > 1 ? [["particles", `${count}, with ${coordinates} coordinates in all`]] : []),
    ...(table ? [["table", table]] : []),
    ...(states
      ? Object.entries(states).map(([name, formula]) => [`state ${name}`, formula])
      : [
          search ? ["start", point(search.start)] : ["reactant", basin(reactant)],
          ["target", basin(target) + (absorbing && !search ? "; nothing returns from it" : "")],
        ]),
    // Saddles are sought only for one particle on a line or in a plane.
    ...(search || !particle || count > 1 || dimension > 2
      ? []
      : [
          [
            "barrier",
            barrier === null ? "none found" : `${formatNumber(barrier)} kT, with kT = ${formatNumber(kT)}`,
          ],
          ["minima, saddles", `${minima.length}, ${saddles.length}`],
        ]),
    ...(Pe === null ? [] : [["Pe", formatNumber(Pe)]]),
    ...(sampling.method === "grid"
      ? []
      : [["dt", `${formatNumber(dt.used)}, ${step} (limited by ${dt.limitedBy})`]]),
  ]);
}

/** It works on this thread: starting another would take as long as the check. */
export async function checkCommand(study: string, flags: StudyFlags & { json?: boolean }): Promise<void> {
  const source = openStudy(study, flags);
  const { points } = source.plan;
  const inspection = await located(source, () => inspect(studyOf(source)));
  for (const warning of inspection.warnings) printAside(`warning: ${warning}`);
  if (flags.json) return printJson({ points: points.length, ...inspection });
  const sweep = `It is a sweep of ${points.length} points. This is ${pointLabel(0, points[0].parameters)}:`;
  print(`${study} is a valid study.${isSweep(source) ? ` ${sweep}` : ""}`);
  print(`${describe(inspection, studyOf(source))}\n${inspection.cost}`);
}
