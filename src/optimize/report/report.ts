import { runState } from "../../report/descriptions.ts";
import { formatEstimate, formatList, formatNumber, MISSING, shorten } from "../../report/format.ts";
import { parameterSymbol, parameterValue } from "../../report/label.ts";
import {
  type Column,
  codeBlock,
  facts,
  figureBlock,
  type Headline,
  headlines,
  notice,
  page,
  type Report,
  section,
  table,
} from "../../report/page/page.ts";
import { type Evaluation, isMeasured, OBJECTIVES } from "../question.ts";
import type { OptimizationSummary } from "../summary.ts";
import { aimOf, capitalized, describeLocation } from "./descriptions.ts";
import { optimizationFigures } from "./figures.ts";

function answer(summary: OptimizationSummary): Headline[] {
  const { optimum, repeats } = summary;
  if (!optimum) return [];
  const places = Object.entries(optimum.parameters).map(([name, location]) => {
    const [value, note] = describeLocation(location);
    return { name: `Best ${name}`, value, note };
  });
  const note = optimum.value
    ? `from ${summary.method === "grid" ? "a grid solved there" : `${repeats.filter(isMeasured).length} fresh runs`}`
    : "not measured";
  return [...places, { name: aimOf(summary), value: formatEstimate(optimum.value), note }];
}

function evaluationTable({ objective, vary, evaluations, repeats }: OptimizationSummary) {
  const runs = [...evaluations, ...repeats];
  const state = (run: Evaluation): string =>
    isMeasured(run) ? runState({ partial: false, converged: run.converged }) : "failed";
  const columns: Column<Evaluation>[] = [
    { heading: "Evaluation", cell: (run) => String(runs.indexOf(run) + 1) },
    { heading: "Stage", text: true, cell: ({ stage }) => stage },
    ...vary.map(({ name }) => ({
      heading: parameterSymbol(name),
      cell: ({ parameters }: Evaluation) => parameterValue(parameters[name]),
    })),
    {
      heading: capitalized(OBJECTIVES[objective].noun),
      cell: (run) => (isMeasured(run) ? formatEstimate(run.estimate) : MISSING),
    },
    { heading: "Sampler", text: true, cell: (run) => (isMeasured(run) ? run.method : MISSING) },
    { heading: "State", text: true, cell: state },
  ];
  return table(runs, columns);
}

export interface OptimizationReportInput {
  title: string;
  studyText: string;
  summary: OptimizationSummary;
}

export function optimizationReport({ title, studyText, summary }: OptimizationReportInput): Report {
  const { objective, vary, converged, warnings, optimum, evaluations } = summary;
  const { best, noun } = OBJECTIVES[objective];
  const names = formatList(vary.map(({ name }) => name));
  const figures = optimizationFigures(summary);
  // The reason why an optimization has not converged is its first warning.
  const remarks = warnings.slice(converged ? 0 : 1).map((warning) => shorten(warning, 600));
  const body = [
    !converged && notice("alert", capitalized(runState(summary)), warnings.slice(0, 1)),
    optimum && headlines(answer(summary)),
    remarks.length > 0 && notice("warning", "Warnings", remarks),
    section("Figures", figures.map(figureBlock)),
    section(
      "Optimization",
      facts([
        ...vary.map(
          ({ name, from, to, scale }) =>
            [`Range of ${name}`, `${parameterValue(from)} to ${parameterValue(to)}, ${scale} scale`] as const,
        ),
        ["Evaluations", `${evaluations.length} of ${summary.budget}`],
        ["Method", summary.method],
        ["Time step", summary.method === "grid" ? null : formatNumber(summary.dt)],
        ["Seed", String(summary.seed)],
        ["The fit at the optimum", optimum && formatEstimate(optimum.fitted)],
      ]),
    ),
    section("Evaluations", evaluationTable(summary)),
    studyText && section("Study", codeBlock(studyText)),
  ];
  return { html: page(title, `An optimization over ${names} for the ${best} ${noun}`, body), figures };
}
