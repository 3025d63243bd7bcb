import { existsSync, rmSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../errors.ts";
import { FORMAT } from "../results/summary.ts";
import { holdsNothing, occupied } from "../storage/empty-folder.ts";
import { namesIn, readJson, writeJson, writeWhole } from "../storage/files.ts";
import { requireWritable } from "../storage/folder.ts";
import { CHECKPOINT, STUDY, SUMMARY } from "../storage/folder-layout.ts";
import { readSource, type Source, studyOf, textOf, withSampling } from "../storage/load-study.ts";
import type { Tell } from "../storage/messages.ts";
import { isContinuum } from "../study/continuum-limit.ts";
import { canonical, studyDifferences } from "../study/identity.ts";
import type { Goal } from "../study/study.ts";
import type { Evaluation, Question } from "./question.ts";
import type { OptimizationStudy } from "./study.ts";
import type { OptimizationSummary } from "./summary.ts";

/** The output folder of an optimization. It lacks the manifest of a run, so the other commands do not write to it. */

/** It is kept twice, since the evaluations mean nothing without it. */
const MANIFESTS = [join(CHECKPOINT, "search.json"), join(CHECKPOINT, "search.spare.json")];
/** One file for each evaluation that has ended. */
const EVALUATIONS = join(CHECKPOINT, "evaluations");
/** One checkpoint for each that has not. */
const RUNNING = join(CHECKPOINT, "running");

/** Says whose the folder is. */
interface Manifest extends Pick<Question, "objective" | "vary"> {
  readonly format: number;
  /** With the method and the step that are used. */
  readonly study: string;
  /** The step, if the optimization chose it. */
  readonly chosen_dt: number | null;
}

interface Saved {
  readonly format: number;
  readonly goal: Goal;
  readonly evaluation: Evaluation;
}

export const holdsOptimization = (folder: string): boolean =>
  MANIFESTS.some((name) => existsSync(join(folder, name)));

const readManifest = (folder: string): Manifest | undefined =>
  MANIFESTS.map((name) => readJson<Manifest>(join(folder, name))).find(
    (each) => typeof each?.study === "string",
  );

export const runningFolder = (folder: string, seed: number): string => join(folder, RUNNING, String(seed));

/** How every evaluation of an optimization steps. */
export interface Step {
  readonly dt?: number;
  readonly continuum: boolean;
}

const ownerOf = (folder: string, { study }: Manifest): Source =>
  readSource(study, { file: join(folder, MANIFESTS[0]), home: folder });

/** The step that a study means in a folder. An optimization from before the key `continuum` is of Euler chains. */
function stepIn({ chosen_dt }: Manifest, owner: Source, source: Source): Step {
  const { dt, continuum } = studyOf(source).sampling;
  const isOlder = chosen_dt !== null && studyOf(owner).sampling.continuum === undefined;
  return { dt: dt ?? chosen_dt ?? undefined, continuum: continuum ?? (!isOlder && isContinuum({ dt })) };
}

function differences(manifest: Manifest, owner: Source, { question, source }: OptimizationStudy): string[] {
  if (canonical(manifest.vary) !== canonical(question.vary)) return ["--vary"];
  if (manifest.objective !== question.objective) return ["the objective"];
  // The order of a sweep's points is that of its keys, which a study's own [sweep] may have set.
  const theirs = new Map(owner.plan.points.map(({ parameters, study }) => [canonical(parameters), study]));
  const keys = withSampling(source, stepIn(manifest, owner, source)).plan.points.flatMap(
    ({ parameters, study }) => studyDifferences(theirs.get(canonical(parameters)) ?? studyOf(owner), study),
  );
  return [...new Set(keys)];
}

/** Refuses a folder that holds anything but this optimization. Gives the step of the optimization that is there, if any. */
export function admitOptimization(folder: string, study: OptimizationStudy): Step | undefined {
  requireWritable(folder);
  const manifest = readManifest(folder);
  if (!manifest) {
    if (holdsNothing(folder)) return undefined;
    throw occupied(folder, "optimization");
  }
  const owner = ownerOf(folder, manifest);
  const keys = differences(manifest, owner, study);
  if (keys.length === 0) return stepIn(manifest, owner, study.source);
  const problem = `this folder holds the results of another optimization, which differs in ${keys.join(", ")}`;
  throw new InputError(problem, "Choose another folder with --out, or delete this one.", { file: folder });
}

/** Makes an admitted folder this optimization's. The manifest comes first, so that it is known as ours at once. */
export function claimOptimization(
  folder: string,
  { objective, vary }: Question,
  source: Source,
  chosen?: number,
): void {
  const study = textOf(source);
  const manifest = readManifest(folder) ?? {
    format: FORMAT,
    objective,
    vary,
    study,
    chosen_dt: chosen ?? null,
  };
  for (const name of MANIFESTS) writeJson(join(folder, name), manifest);
  for (const [name, content] of [...source.copies, [STUDY, study] as const]) {
    writeWhole(join(folder, name), content);
  }
}

export function saveEvaluation(folder: string, evaluation: Evaluation, goal: Goal): void {
  const { stage, index, seed } = evaluation;
  const saved: Saved = { format: FORMAT, goal, evaluation };
  writeJson(join(folder, EVALUATIONS, `${stage}-${index}-${seed}.json`), saved);
  rmSync(runningFolder(folder, seed), { recursive: true, force: true });
}

/** Whether evaluations were begun that have not ended. */
export const hasOpenEvaluations = (folder: string): boolean => namesIn(join(folder, RUNNING)).length > 0;

/** For an optimization that has ended: one with another budget may have begun evaluations that it did not need. */
export const dropOpenEvaluations = (folder: string): void =>
  rmSync(join(folder, RUNNING), { recursive: true, force: true });

/** Undefined if summary.json is absent or damaged. */
export function readOptimization(folder: string): OptimizationSummary | undefined {
  const summary = readJson<OptimizationSummary>(join(folder, SUMMARY));
  return Array.isArray(summary?.evaluations) ? summary : undefined;
}

export function loadEvaluations(folder: string, tell: Tell): Saved[] {
  const names = namesIn(join(folder, EVALUATIONS)).filter((name) => name.endsWith(".json"));
  return names.flatMap((name) => {
    const path = join(folder, EVALUATIONS, name);
    const saved = readJson<Saved>(path);
    if (saved?.evaluation?.parameters) return saved;
    tell("error", `${path} is damaged, so that evaluation is redone.`);
    return [];
  });
}
