import { committorAt, pointing } from "../analysis/static-maps.ts";
import { runWhole } from "../cluster/finish-shards.ts";
import { isLearned } from "../committor/committor.ts";
import { nearPaths } from "../committor/learned/validity.ts";
import { PHASE } from "../dynamics/landscape.ts";
import { buildSystem } from "../dynamics/system.ts";
import { stateAtRest } from "../dynamics/view.ts";
import { InputError } from "../errors.ts";
import { evaluator } from "../expression/evaluate.ts";
import { variablesIn } from "../expression/graph.ts";
import type { Output } from "../local/run-study.ts";
import { runSweep, type SweepOutput } from "../local/run-sweep.ts";
import { type Progress, type Session, withSession } from "../local/session.ts";
import type { Result } from "../results/result.ts";
import type { SampledSummary, Summary } from "../results/summary.ts";
import type { Inspection } from "../run/inspect.ts";
import { pointFolder } from "../storage/folder-layout.ts";
import {
  isSweep,
  located,
  openStudy,
  type Source,
  type StudyOptions,
  type StudySource,
  studyOf,
} from "../storage/load-study.ts";
import { readResult, readSweep, type SweepResult } from "../storage/outputs.ts";

/**
 * A study's method is known only once it is read. So the functions that give results are typed for the methods that
 * sample, unless their type parameter says that the method may be the grid, whose summary has more nulls.
 */

export interface CheckOptions extends StudyOptions {
  /** Stops the work. */
  readonly signal?: AbortSignal;
}

export interface RunOptions extends CheckOptions, Output {
  /** The default is Slurm's grant, or else every core. It does not change the numbers. */
  readonly threads?: number;
  readonly onProgress?: (progress: Progress) => void;
  /** Gets, as they arise, the notes and warnings that the command prints. */
  readonly onMessage?: (text: string) => void;
}

export interface SweepOptions<S extends Summary = SampledSummary> extends RunOptions, SweepOutput<S> {}

function within<T>(options: RunOptions, work: (session: Session) => Promise<T>): Promise<T> {
  const { threads, signal, onProgress, onMessage } = options;
  return withSession({ threads, signal, onProgress, tell: (_, text) => onMessage?.(text) }, work);
}

function openSingle(study: StudySource, options: StudyOptions, remedy: string): Source {
  const source = openStudy(study, options);
  if (!isSweep(source)) return source;
  throw source.plan.locate(new InputError("this study is a sweep", remedy, { key: "sweep" }));
}

/**
 * Samples a study's paths. If `signal` aborts, the result is partial and its summary says so; before the first
 * path there is none, and the promise rejects with the signal's reason.
 */
export async function run<S extends Summary = SampledSummary>(
  study: StudySource,
  options: RunOptions = {},
): Promise<Result<S>> {
  const source = openSingle(study, options, "Call sweep(), or pin each swept key with `set`.");
  return within(options, (session) => runWhole(source, session, options)) as Promise<Result<S>>;
}

/** Runs every point of a study with a `[sweep]`. A point that fails holds an `error`, and the others go on. */
export async function sweep<S extends Summary = SampledSummary>(
  study: StudySource,
  options: SweepOptions<S> = {},
): Promise<SweepResult<S>> {
  const source = openStudy(study, options);
  if (!isSweep(source)) {
    throw source.plan.locate(new InputError("this study has no [sweep]", "Call run(), or add one."));
  }
  return within(options, (session) => runSweep(source, session, options as SweepOutput)) as Promise<
    SweepResult<S>
  >;
}

/** Tests a study, and tells its basins, barrier, time step and cost. Of a sweep, it describes the first point. */
export async function check(study: StudySource, options: CheckOptions = {}): Promise<Inspection> {
  const source = openStudy(study, options);
  return within({ ...options, threads: 1 }, ({ pool, signal }) =>
    located(source, () => pool.task("inspect", studyOf(source), signal)),
  );
}

/** Reads the result in an output folder; of a sweep, that of the point with this index. */
export function load<S extends Summary = SampledSummary>(folder: string, point?: number): Promise<Result<S>> {
  return readResult(point === undefined ? folder : pointFolder(folder, point)) as Promise<Result<S>>;
}

/** Reads the summary of a sweep from its output folder. */
export async function loadSweep<S extends Summary = SampledSummary>(folder: string): Promise<SweepResult<S>> {
  return readSweep(folder) as SweepResult<S>;
}

/**
 * The chance to reach the target before the reactant. `state` is the heading in radians, or the values of the
 * further coordinates in their order: any z, velocity and time, and then the model's own. On a line, y is ignored.
 */
export type Committor = (x: number, y: number, state?: number | readonly number[]) => number;

/** Solves a study's committor on a grid. Beyond four coordinates it is learned: a rough estimate, and NaN far from the paths. */
export async function committor(study: StudySource, options: CheckOptions = {}): Promise<Committor> {
  const source = openSingle(study, options, "Pin each swept key with `set`.");
  const { survey, committors } = await within({ ...options, threads: 1 }, ({ pool, signal }) =>
    located(source, () => pool.task("solveCommittors", studyOf(source), signal)),
  );
  const system = buildSystem(studyOf(source), survey);
  const { logCommittor, visited } = committors;
  const anywhere = committorAt(system, committors);
  const isKnown = visited && isLearned(logCommittor) ? nearPaths(system, logCommittor, visited) : () => true;
  const inBasins = evaluator(system.basins, system.names);
  const at = (state: readonly number[]): number =>
    isKnown(state) || inBasins(state).some(Boolean) ? anywhere(state) : Number.NaN;
  const takesHeading = system.heading.length > 0;
  const [shown, period] = [Math.min(2, system.dimension), studyOf(source).landscape.period ?? 2 * Math.PI];
  const rest = system.names.slice(shown);
  const labels = rest.map(
    (name) => [...system.symbols].find(([, graph]) => [...variablesIn([graph])].join() === name)?.[0],
  );
  const isInternal = rest.every((name) => /^s\d/.test(name));
  return (x, y, state = []) => {
    const position = [x, y].slice(0, shown);
    if (typeof state === "number" && isInternal && (takesHeading || rest.length === 0))
      return at(pointing(system, stateAtRest(system, position), state));
    if (typeof state !== "number" && state.length === rest.length)
      return at([
        ...position,
        ...state.map((value, i) => (rest[i] === PHASE ? (2 * Math.PI * value) / period : value)),
      ]);
    const remedy = `After x and y, give ${takesHeading && isInternal ? "the heading, or " : ""}the list [${labels.join(", ")}].`;
    throw new InputError("the committor depends on the particle's whole state", remedy);
  };
}
