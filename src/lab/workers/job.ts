import { RANDOM_PATHS } from "../../analysis/kept-paths/reservoir.ts";
import { samplePathsOf } from "../../analysis/kept-paths/sample-paths.ts";
import { mapCommittor } from "../../analysis/static-maps.ts";
import { buildSystem } from "../../dynamics/system.ts";
import type { Ending } from "../../questions/summarize.ts";
import type { CommittorMaps, SamplePath } from "../../results/result.ts";
import type { Summary } from "../../results/summary.ts";
import { particlePaths, viewOf } from "../../results/view.ts";
import { previewWindow } from "../../run/inspect.ts";
import type { Pool } from "../../run/pool.ts";
import { Run } from "../../run/run.ts";
import { TimeLimit } from "../../run/time-limit.ts";
import type { Study } from "../../study/study.ts";
import { type Background, pathOnBackground, sketchBackground, sketchCurrent } from "./map-background.ts";
import { faultOf, type Tidings } from "./messages.ts";

/** Milliseconds between snapshots, at least. */
const REFRESH = 250;
/** Snapshots take no more than this share of the time, on a slow machine too. */
const DUTY = 0.15;

/** Every random path that the run has kept. A result holds only the first few, which would soon repeat. */
function randomPaths({ record: { ledger }, problem }: Run, summary: Summary): SamplePath[] {
  const kept = ledger.paths.slice(0, RANDOM_PATHS);
  const paths: SamplePath[] = [];
  while (paths.length < kept.length) {
    const more = samplePathsOf({ ...ledger, paths: kept.slice(paths.length) }, problem.system, summary);
    paths.push(...more.filter(({ kind }) => kind === "random"));
  }
  return paths;
}

/** The sampling of one study, which can be stopped and taken up again. */
export class Job {
  readonly study: Study;
  run: Run | undefined;
  private readonly pool: Pool;
  private readonly tell: (tidings: Tidings) => void;
  private readonly life = new AbortController();
  private sampling = new AbortController();
  private turn: Promise<void> = Promise.resolve();
  private background: Background | undefined;
  private committorAsked = false;
  private nextSnapshot = 0;

  constructor(study: Study, pool: Pool, tell: (tidings: Tidings) => void) {
    // The grid is solved when its view is opened. Stored paths go only to results.h5. Neither changes the numbers.
    const { committor = false } = study.analysis;
    this.study = { ...study, analysis: { ...study.analysis, committor, stored_paths: 0 } };
    this.pool = pool;
    this.tell = (tidings) => this.life.signal.aborted || tell(tidings);
  }

  /** Samples after `patience` milliseconds. Rejects with what the run refuses. */
  start(patience = 0): Promise<void> {
    this.sampling.abort();
    this.sampling = new AbortController();
    const { signal } = this.sampling;
    const rested = new Promise((resolve) => setTimeout(resolve, patience));
    // A stopped turn must have left the run before the next one adds to it.
    this.turn = Promise.allSettled([this.turn, rested]).then(() => this.sample(signal));
    return this.turn;
  }

  stop(): void {
    this.sampling.abort();
  }

  /** Stops for good, and tells nothing more. */
  cancel(): void {
    this.life.abort();
    this.stop();
  }

  async sendCommittor(): Promise<void> {
    if (this.committorAsked) return;
    this.committorAsked = true;
    this.tell({ type: "committor", committor: await this.committor().catch(faultOf) });
  }

  private async committor(): Promise<CommittorMaps> {
    const { run, study, pool, life } = this;
    if (run?.plan.committors?.logCommittor)
      return mapCommittor(run.problem.system, run.plan.survey, run.plan.committors, run.plan.layout.window);
    const { survey, committors } = await pool.task("solveCommittors", study, life.signal);
    const system = buildSystem(study, survey);
    return mapCommittor(system, survey, committors, previewWindow(study, survey, system));
  }

  private async sample(signal: AbortSignal): Promise<void> {
    const { study, pool } = this;
    let ending: Ending = "interrupted";
    try {
      const limit = new TimeLimit(study);
      this.run ??= new Run(study, await limit.setUp(study, pool, signal));
      const { run } = this;
      const onUnit = () => performance.now() >= this.nextSnapshot && this.sendSnapshot(run, "interrupted");
      ending = await limit.drive(run, pool, { signal, onUnit });
      if (!this.life.signal.aborted) this.sendSnapshot(run, ending);
    } catch (error) {
      if (!signal.aborted) throw error;
    }
    if (signal === this.sampling.signal) this.tell({ type: "ended", ending });
  }

  private sendSnapshot(run: Run, ending: Ending): void {
    if (!run.hasPaths) return;
    const result = run.result(ending);
    // The first paths should not wait for streamlines, which are mostly noise at that point.
    const hurried = !this.background && ending === "interrupted";
    this.background ??= sketchBackground(result.landscape);
    const start = performance.now();
    const { background } = this;
    const current = hurried ? "" : sketchCurrent(result.maps, background);
    const paths = randomPaths(run, result.summary).map((path) =>
      (viewOf(background.landscape).spatial ? particlePaths(path) : [path]).map((own) =>
        pathOnBackground(own, background),
      ),
    );
    this.tell({ type: "snapshot", snapshot: { result, background, current, paths, progress: run.progress } });
    this.nextSnapshot = start + Math.max(REFRESH, (performance.now() - start) / DUTY);
  }
}
