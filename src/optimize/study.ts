import { InputError } from "../errors.ts";
import type { Session } from "../local/session.ts";
import { openStudy, type Source, studyOf, withSampling, withStudy } from "../storage/load-study.ts";
import { resolveStudy } from "../study/checks/resolve.ts";
import { bareName, resolveKey } from "../study/draft.ts";
import { ALTERNATIVES, type Overrides } from "../study/override.ts";
import type { Study } from "../study/study.ts";
import { OBJECTIVES, type ObjectiveName, type Question } from "./question.ts";
import { type Bounds, describeValues, roundedValue, type Values } from "./space.ts";

/**
 * The study of an optimization. It is held as a sweep over the ends and the middle of each range, so that the reader checks
 * those values, and whatever depends on a varied key follows it.
 */
export interface OptimizationStudy {
  readonly question: Question;
  readonly source: Source;
  /** Why the study's own method is not used. */
  readonly note?: string;
}

const flagOf = ({ name, from, to }: Bounds): string => `--vary ${name}=${from}..${to}`;

/** The reader blames the sweep that it was given for what is the fault of a range. */
function blameRange(error: InputError, vary: readonly Bounds[]): InputError {
  const bounds = vary.find(({ name }) => error.place.file?.startsWith(`--set sweep.${name}=`));
  const key = error.place.key?.replace(/^sweep\./, "");
  return bounds ? new InputError(error.problem, error.remedy, { key, file: flagOf(bounds) }) : error;
}

function requireVariable({ plan }: Source, vary: readonly Bounds[], set: Overrides): void {
  const keyOf = (name: string): string =>
    name.startsWith("parameters.") ? name : resolveKey(plan.draft, name.trim().replace(/^sweep\./, ""));
  const keys = vary.map(({ name }) => keyOf(name));
  const fixed = Object.keys(set).map(keyOf);
  keys.forEach((key, i) => {
    const place = { file: flagOf(vary[i]) };
    const isSame = (other: string): boolean => other === key || other === ALTERNATIVES.get(key);
    if (!/^(parameters|particle|search)\./.test(key)) {
      throw new InputError(
        "this cannot be varied",
        "Vary a number of [parameters], [particle] or [search].",
        place,
      );
    }
    const twin = keys.slice(0, i).find(isSame) ?? fixed.find(isSame);
    if (twin) throw new InputError(`${bareName(twin)} is also given`, "Keep one of the two.", place);
  });
  const swept = [...plan.draft.sweep.keys()].filter((key) => !keys.includes(key)).map(bareName);
  if (swept.length === 0) return;
  const remedy = `Vary ${swept.length > 1 ? "each" : "it"}, or hold it at one value with --set ${swept[0]}=VALUE.`;
  throw plan.locate(
    new InputError(`this study sweeps ${swept.join(", ")}`, remedy, { key: `sweep.${swept[0]}` }),
  );
}

function requireAsked({ search }: Study, objective: ObjectiveName): void {
  const isOfSearch = objective === "search_time" || objective === "found_by_horizon";
  if (search && !isOfSearch)
    throw new InputError(
      `a [search] has no ${OBJECTIVES[objective].noun}`,
      "Use --minimize search_time, or --maximize found_by_horizon.",
    );
  if (isOfSearch && !search)
    throw new InputError(
      `only a [search] has a ${OBJECTIVES[objective].noun}`,
      "Add that table, with a start.",
    );
  if (objective === "found_by_horizon" && !search?.horizon)
    throw new InputError("is missing", "Give the deadline.", { key: "search.horizon" });
}

/** Reads and checks a study for an optimization. */
export function openOptimization(
  study: string,
  asked: Omit<Question, "seed">,
  set: Overrides = {},
): OptimizationStudy {
  const ranges = asked.vary.map((bounds) => [
    `sweep.${bounds.name}`,
    [0, 0.5, 1].map((t) => roundedValue(bounds, t)).join(),
  ]);
  let read: Source;
  try {
    read = openStudy(study, { set: { ...set, ...Object.fromEntries(ranges) } });
  } catch (error) {
    throw error instanceof InputError ? blameRange(error, asked.vary) : error;
  }
  const locate = (error: InputError) => blameRange(read.plan.locate(error), asked.vary);
  const source = { ...read, plan: { ...read.plan, locate } };
  requireVariable(source, asked.vary, set);
  requireAsked(studyOf(source), asked.objective);

  const { method, seed } = studyOf(source).sampling;
  const { noun, lacking } = OBJECTIVES[asked.objective];
  const vary = asked.vary.map((bounds) => ({ ...bounds, name: bareName(bounds.name) }));
  const question = { ...asked, vary, seed };
  if (!lacking.includes(method)) return { question, source };
  const note = `The method ${method} gives no ${noun}, so the optimization uses auto.`;
  return { question, source: withSampling(source, { method: "auto" }), note };
}

/** The single run at some values of the varied keys. */
export function sourceAt(source: Source, values: Values, seed: number): Source {
  const { settings, sweep, models } = source.plan.draft;
  const { sampling, analysis } = studyOf(source);
  const varied = [...sweep.keys()].map((key) => [key, values[bareName(key)]] as const);
  const { table } = source.plan;
  const study = resolveStudy(new Map([...settings, ...varied]), { models, table, parsed: new Set() });
  return withStudy(source, { ...study, sampling: { ...sampling, seed }, analysis });
}

/** Surveys the corners and the centre of the ranges. It gives their smallest step, or refuses what cannot run. */
export async function safeStep(
  { question, source }: OptimizationStudy,
  { pool, signal }: Session,
): Promise<number> {
  const atEnds = (values: Record<string, number | string>): number =>
    question.vary.filter(({ name, from, to }) => values[name] === from || values[name] === to).length;
  const points = source.plan.points.filter(
    ({ parameters }) => atEnds(parameters) % question.vary.length === 0,
  );
  const surveys = await Promise.allSettled(points.map(({ study }) => pool.task("preview", study, signal)));
  const steps = surveys.map((survey, i) => {
    if (survey.status === "fulfilled" && survey.value.absorbing && question.objective === "flux")
      throw new InputError("nothing returns from this target, so there is no flux", "Use --maximize rate.");
    if (survey.status === "fulfilled") return survey.value.dt.used;
    if (!(survey.reason instanceof InputError)) throw survey.reason;
    const { problem, remedy, place } = survey.reason;
    const narrow = surveys.some(({ status }) => status === "fulfilled") ? " Or narrow the range." : "";
    const where = describeValues(points[i].parameters);
    throw source.plan.locate(new InputError(`${problem} (at ${where})`, remedy + narrow, place));
  });
  return Math.min(...steps);
}
