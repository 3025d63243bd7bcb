import {
  gateOf,
  headingsOf,
  histogramOf,
  lengthsOf,
  mapsOf,
  projectionsOf,
} from "../analysis/distributions.ts";
import { Statistics } from "../analysis/jackknife.ts";
import { ensembleOf } from "../analysis/kept-paths/ensemble.ts";
import { samplePathsOf } from "../analysis/kept-paths/sample-paths.ts";
import { mapLandscape } from "../analysis/landscape-map.ts";
import { absorb, emptyLedger, enter, type Ledger } from "../analysis/ledger.ts";
import { arrangementOf } from "../analysis/observables/crossing.ts";
import { phasesOf } from "../analysis/observables/driving-phase.ts";
import { distributionOf } from "../analysis/observables/path-averages.ts";
import { mapCommittor } from "../analysis/static-maps.ts";
import type { Maps, Tally } from "../analysis/tally.ts";
import { REACTANT, TARGET } from "../dynamics/system.ts";
import { type Assessment, assess, isFinished, type Progress, progressOf } from "../questions/assess.ts";
import { withObservables } from "../questions/observables.ts";
import type { RunState } from "../questions/question.ts";
import { askedBy, questionOf } from "../questions/registry.ts";
import { replan } from "../questions/replan.ts";
import { type Ending, summarize } from "../questions/summarize.ts";
import type { Convergence, Result } from "../results/result.ts";
import type { Summary } from "../results/summary.ts";
import { changesFrom, type Plan } from "../simulation/plan.ts";
import { type Problem, problemOf } from "../simulation/problem.ts";
import { nextMilestone } from "../simulation/unit-sizes.ts";
import { drivingOf } from "../study/space.ts";
import type { Study } from "../study/study.ts";
import type { Account } from "./dispatch.ts";
import { runUnit } from "./run-unit.ts";

/** What a run has done so far, as plain data. With its first plan, it is all that is needed to go on. */
export interface RunRecord {
  ledger: Ledger;
  /** The estimates at the milestones passed. */
  history: { readonly [Key in keyof Convergence]: number[] };
  /** What the rounds have changed in that plan. */
  revision?: Partial<Plan>;
}

export const emptyRecord = (): RunRecord => ({
  ledger: emptyLedger(),
  history: { steps: [], pathTime: [], pathTimeError: [], rate: [], rateError: [] },
});

const NO_RHO = {
  x: new Float64Array(1),
  y: new Float64Array(1),
  density: new Float64Array(1),
  quadrants: [],
};

/** The bookkeeping of one run: takes units in order, and knows when to revise its plan and when to stop. */
export class Run implements Account {
  readonly study: Study;
  readonly record: RunRecord;
  problem: Problem;
  plan: Plan;
  finished = false;
  /** Of a merge: the warning that shards are missing. */
  lack: string | undefined;
  private readonly first: Plan;
  private assessed: { units: number; assessment: Assessment } | undefined;
  private staticMaps: Pick<Result, "landscape" | "committor"> | undefined;

  constructor(study: Study, first: Plan, record: RunRecord = emptyRecord()) {
    this.study = study;
    this.record = record;
    this.first = first;
    this.plan = record.revision ? { ...first, ...record.revision } : first;
    this.problem = problemOf(study, this.plan.survey);
    this.finished = this.plan.solution !== undefined || (this.atMilestone && this.meetsGoal);
  }

  /** The units entered, which is also the index of the next. */
  get units(): number {
    return this.record.ledger.units;
  }

  get sums(): Pick<Ledger, "batches"> {
    return { batches: this.record.ledger.batches };
  }

  indexOf(nth: number): number {
    return nth;
  }

  get progress(): Progress {
    if (this.plan.solution) return { fraction: 1, precision: Infinity, paths: 0, steps: 0 };
    return progressOf(this.assessment, this.study.sampling, this.units);
  }

  /** Whether there is anything to show. */
  get hasPaths(): boolean {
    return (
      this.plan.solution !== undefined || (this.units > 0 && this.assessment.statistics.total("weight") > 0)
    );
  }

  get assessment(): Assessment {
    const { problem, plan, units, record } = this;
    if (this.assessed?.units !== units)
      this.assessed = {
        units,
        assessment: assess(questionOf(plan), problem, plan, new Statistics(record.ledger), units),
      };
    return this.assessed.assessment;
  }

  get hasDefaultBasins(): boolean {
    return askedBy(this.study).ends.regions === undefined;
  }

  /** The study as it runs: what was found automatically is filled in. */
  get resolvedStudy(): Study {
    const { study, survey } = this.problem;
    const [reactant, target] = survey.formulas;
    const { x, y, ny } = this.plan.layout.window;
    return {
      ...study,
      landscape: {
        ...study.landscape,
        ...(this.hasDefaultBasins && { reactant, target }),
        x,
        ...(ny > 1 && { y }),
      },
      sampling: this.plan.solution
        ? study.sampling
        : { ...study.sampling, dt: survey.dt, ...(survey.continuum && { continuum: true }) },
    };
  }

  private get state(): RunState {
    return {
      problem: this.problem,
      plan: this.plan,
      ledger: this.record.ledger,
      assessment: this.assessment,
    };
  }

  private get atMilestone(): boolean {
    return this.units > 0 && nextMilestone(this.units - 1) === this.units;
  }

  /** The first plan may lack its second opinion. */
  private get meetsGoal(): boolean {
    return this.plan.round > 0 && isFinished(this.assessment, this.study.sampling);
  }

  /** Takes up the plan for the next round. With another step, the sums begin anew. */
  adopt(plan: Plan): void {
    if (plan.survey.dt !== this.plan.survey.dt) {
      Object.assign(this.record, emptyRecord());
      this.problem = problemOf(this.study, plan.survey);
    }
    this.plan = plan;
    this.record.revision = changesFrom(this.first, plan);
    this.assessed = this.staticMaps = undefined;
    this.finished = this.atMilestone && this.meetsGoal;
  }

  /** Does the next piece of work on this thread. */
  advance(): void {
    if (this.units === this.plan.until) this.adopt(replan(this.problem, this.plan, this.sums));
    else this.add(runUnit(this.problem, this.plan, this.units));
  }

  /** Enters the next unit. */
  add(tally: Tally): void {
    enter(this.record.ledger, this.units, tally);
    this.review();
  }

  /** Enters the next units all at once. The goal is not tested at any milestone among them but the last. */
  addAll(units: Ledger): void {
    absorb(this.record.ledger, units);
    this.review();
  }

  private review(): void {
    if (!this.atMilestone) return;
    this.finished = this.meetsGoal;
    if (this.units < 4) return;
    const { steps, measured } = this.assessment;
    const [{ path_time, rate }, { history }] = [measured, this.record];
    if (!path_time || !Number.isFinite(path_time.value)) return;
    history.steps.push(steps);
    history.pathTime.push(path_time.value);
    history.pathTimeError.push(path_time.error);
    if (!rate) return;
    history.rate.push(rate.value);
    history.rateError.push(rate.error);
  }

  /** It needs `hasPaths`. */
  summary(ending: Ending): Summary {
    if (this.plan.solution) return this.plan.solution.result.summary;
    const ofPaths = withObservables(this.state, summarize(this.state, ending, this.lack));
    return questionOf(this.plan).summary(this.state, ofPaths);
  }

  /** Everything found so far. It needs `hasPaths`. */
  result(ending: Ending): Result {
    if (this.plan.solution) return this.plan.solution.result;
    const { problem, plan, assessment } = this;
    const { system, study } = problem;
    const { layout, committors } = plan;
    const { period } = drivingOf(study);
    const { ledger, history } = this.record;
    const counts = ledger.maps as Maps;
    const [exits, entries] = [REACTANT, TARGET].map((side) =>
      gateOf(counts, side, system.view.centres[side]),
    );
    this.staticMaps ??= {
      landscape: mapLandscape(study, system, plan.survey, layout.window),
      committor:
        committors?.logCommittor && study.analysis.committor !== false
          ? mapCommittor(system, plan.survey, committors, layout.window)
          : null,
    };
    const series = (name: keyof Convergence): Float64Array => Float64Array.from(history[name]);
    const ofPaths = {
      summary: this.summary(ending),
      ...this.staticMaps,
      maps: mapsOf(counts, layout, system, assessment.statistics.total("weight")),
      ...(layout.depth && { projections: projectionsOf(counts, layout) }),
      ...(period && { phases: phasesOf(assessment.statistics, period) }),
      ...(system.particles && { arrangement: arrangementOf(assessment.statistics, system, plan.survey) }),
      pathTimes: {
        ...lengthsOf(counts, system),
        ...histogramOf(assessment.statistics, layout, system),
      },
      headings: system.heading.length ? headingsOf(counts, layout) : null,
      rho: plan.rho ?? NO_RHO,
      exits,
      entries,
      paths: samplePathsOf(ledger, system, summarize(this.state, ending), period),
      ...(layout.observables && {
        observables: Object.fromEntries(
          layout.observables.map((bins) => [bins.name, distributionOf(assessment.statistics, bins)]),
        ),
      }),
      ...(ledger.ensemble && { ensemble: ensembleOf(ledger.ensemble, study, system) }),
      convergence: {
        steps: series("steps"),
        pathTime: series("pathTime"),
        pathTimeError: series("pathTimeError"),
        rate: series("rate"),
        rateError: series("rateError"),
      },
    };
    return questionOf(plan).result?.(this.state, ofPaths) ?? ofPaths;
  }
}
