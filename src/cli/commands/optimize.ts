import { type Request, readRequest } from "../../optimize/arguments.ts";
import { optimize } from "../../optimize/optimize.ts";
import { isMeasured, OBJECTIVES } from "../../optimize/question.ts";
import { aimOf, describeLocation } from "../../optimize/report/descriptions.ts";
import { openOptimization } from "../../optimize/study.ts";
import type { OptimizationSummary } from "../../optimize/summary.ts";
import { runState } from "../../report/descriptions.ts";
import { formatEstimate, formatNumber } from "../../report/format.ts";
import { DEFAULT_EXAMPLE } from "../../study/examples/examples.ts";
import { defaultOut } from "../default-out.ts";
import type { StudyFlags, WorkFlags } from "../options.ts";
import { whereToLook } from "../summary.ts";
import { columns, print, printJson } from "../terminal.ts";
import { withProgress } from "../with-progress.ts";

interface OptimizeFlags extends Request, StudyFlags, WorkFlags {
  readonly out?: string;
}

function describe(summary: OptimizationSummary): string {
  const { objective, optimum, evaluations, repeats, method, dt } = summary;
  const rows = Object.entries(optimum?.parameters ?? {}).map(([name, location]) => {
    const [value, remark] = describeLocation(location);
    return [name, `${value} (${remark})`];
  });
  if (optimum?.value) {
    const runs =
      method === "grid" ? "a grid solved there" : `${repeats.filter(isMeasured).length} fresh runs`;
    rows.push([OBJECTIVES[objective].noun, `${formatEstimate(optimum.value)} (from ${runs})`]);
  }
  rows.push([
    "evaluations",
    `${evaluations.length}, by ${method}${method === "grid" ? "" : ` with dt = ${formatNumber(dt)}`}`,
  ]);
  return `${aimOf(summary)}: ${runState(summary)}\n${columns(rows)}`;
}

export function optimizeCommand(name = DEFAULT_EXAMPLE, flags: OptimizeFlags): Promise<void> {
  const study = openOptimization(name, readRequest(flags), flags.set);
  const { objective, vary } = study.question;
  const ranges = Object.fromEntries(vary.map(({ name, from, to }) => [name, `${from}..${to}`]));
  const named = { ...study.source, name: `${study.source.name}-${objective}` };
  const { out = defaultOut(name, named, { ...flags.set, ...ranges }), report } = flags;
  return withProgress(flags, async (session) => {
    const summary = await optimize(study, session, { out, report });
    return (tell) => {
      for (const warning of summary.warnings) tell("warning", warning);
      if (!summary.optimum?.value) process.exitCode = 1;
      if (flags.json) printJson(summary);
      if (flags.json || flags.quiet) return;
      print(describe(summary));
      print(whereToLook(out));
    };
  });
}
