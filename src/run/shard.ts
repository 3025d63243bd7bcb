import { Statistics } from "../analysis/jackknife.ts";
import { absorb, emptyLedger, enter, type Ledger } from "../analysis/ledger.ts";
import type { Tally } from "../analysis/tally.ts";
import { type Assessment, assess, isFinished, type Progress, progressOf } from "../questions/assess.ts";
import { questionOf } from "../questions/registry.ts";
import type { Plan } from "../simulation/plan.ts";
import { nextMilestone } from "../simulation/unit-sizes.ts";
import type { Goal, Study } from "../study/study.ts";
import type { Account } from "./dispatch.ts";
import type { Pool } from "./pool.ts";
import { emptyRecord, Run, type RunRecord } from "./run.ts";

/**
 * Every shard runs the first rounds, which settle the plan. Of the later units it takes the `part`-th, and every
 * `parts`-th from there. They are totalled milestone by milestone, so
 * that a merge can stop exactly where a run in one piece would.
 */
export interface ShardRecord {
  /** From 0. */
  readonly part: number;
  readonly parts: number;
  /** The first rounds. */
  readonly opening: RunRecord;
  /** Stages that end by this milestone are totalled together, because the goal was still far. */
  folded: number;
  /** By the milestone at which they end. */
  stages: Record<number, Ledger>;
}

export const emptyShard = (part: number, parts: number): ShardRecord => ({
  part,
  parts,
  opening: emptyRecord(),
  folded: 0,
  stages: {},
});

/** A shard cannot see the others, so it aims a little past its share of the goal. */
const MARGIN = 0.87;

/** Of two records of the first rounds, the one that got further. */
function further(a: RunRecord, b: RunRecord): RunRecord {
  const rounds = ({ revision }: RunRecord): number => revision?.round ?? 0;
  return (rounds(a) - rounds(b) || a.ledger.units - b.ledger.units) < 0 ? b : a;
}

function totalOf(ledgers: Iterable<Ledger>, total = emptyLedger()): Ledger {
  for (const ledger of ledgers) absorb(total, ledger);
  return total;
}

/** The total of some shards, in no order. Short of a merge, this gives partial results. */
export function pooled(shards: Iterable<ShardRecord>): RunRecord {
  const { opening, stages } = gather(shards);
  return { ...opening, ledger: totalOf([opening.ledger, ...stages.values()]) };
}

export class Shard implements Account {
  readonly study: Study;
  readonly record: ShardRecord;
  private readonly opening: Run;
  private readonly total: Ledger;
  private hasEnough = false;

  constructor(study: Study, first: Plan, record: ShardRecord) {
    this.study = study;
    this.record = record;
    this.opening = new Run(study, first, record.opening);
    this.total = totalOf(Object.values(record.stages));
    if (this.total.units > 0) this.review();
  }

  get plan(): Plan {
    return this.opening.plan;
  }

  get sums(): Pick<Ledger, "batches"> {
    return this.opening.sums;
  }

  get finished(): boolean {
    return this.opening.finished || this.hasEnough;
  }

  get units(): number {
    return this.opening.units + this.total.units;
  }

  indexOf(nth: number): number {
    const { units } = this.opening;
    return this.plan.until < Infinity ? nth : units + this.record.part + (nth - units) * this.record.parts;
  }

  /** Its share of what the first rounds leave to do. */
  private get goal(): Goal {
    const [{ precision, paths }, { parts }] = [this.study.sampling, this.record];
    const done = this.opening.units > 0 ? this.opening.assessment : { scatter: Infinity, paths: 0 };
    const lacking = Math.max(0.1, 1 - ((MARGIN * (precision ?? 0)) / done.scatter) ** 2);
    return {
      precision: precision && precision * MARGIN * Math.sqrt(parts / lacking),
      paths: paths && (1.02 * (paths - done.paths)) / parts,
    };
  }

  get progress(): Progress {
    if (this.total.units === 0) return this.opening.progress;
    const reached = this.indexOf(this.units);
    return progressOf(this.assess(reached), this.goal, reached);
  }

  adopt(plan: Plan): void {
    this.opening.adopt(plan);
  }

  add(tally: Tally): void {
    if (this.plan.until < Infinity) {
      this.opening.add(tally);
      return;
    }
    const index = this.indexOf(this.units);
    const end = nextMilestone(index);
    this.record.stages[end] ??= emptyLedger();
    enter(this.record.stages[end], index, tally);
    enter(this.total, index, tally);
    this.review();
  }

  private assess(reached: number): Assessment {
    return assess(
      questionOf(this.plan),
      this.opening.problem,
      this.plan,
      new Statistics(this.total),
      reached,
    );
  }

  private review(): void {
    const end = nextMilestone(this.indexOf(this.units - 1));
    if (this.indexOf(this.units) < end) return;
    const assessment = this.assess(end);
    this.hasEnough =
      (this.total.units >= 4 || this.goal.precision === undefined) && isFinished(assessment, this.goal);
    // Where errors are heavy-tailed or chains unmixed, one shard says little of where the whole will stop.
    if (this.total.units < 32 || !assessment.sound || this.progress.fraction > 0.15) return;
    this.record.stages = { [end]: totalOf([this.total]) };
    this.record.folded = end;
  }
}

/** Adds up the shards stage by stage. It holds one at a time, since there may be hundreds. */
function gather(shards: Iterable<ShardRecord>) {
  const stages = new Map<number, Ledger>();
  /** For each shard, the first unit that it lacks. */
  const next: number[] = [];
  let [opening, folded] = [emptyRecord(), 0];
  for (const shard of shards) {
    folded = Math.max(folded, shard.folded);
    opening = further(opening, shard.opening);
    next[shard.part] = shard.part;
    for (const [end, ledger] of Object.entries(shard.stages)) {
      const stage = stages.get(Number(end)) ?? emptyLedger();
      stages.set(Number(end), stage);
      absorb(stage, ledger);
      next[shard.part] += shard.parts * ledger.units;
    }
  }
  return { opening, stages, next: next.map((index) => index + opening.ledger.units), folded };
}

/**
 * Makes a run of all its shards, and makes on the pool the units that some lack where
 * others went further. The run then stands exactly where one in one piece would: finished, or to be driven on.
 */
export async function mergeShards(
  study: Study,
  first: Plan,
  shards: Iterable<ShardRecord>,
  pool: Pool,
  signal?: AbortSignal,
): Promise<Run> {
  const { opening, stages, next, folded } = gather(shards);
  const run = new Run(study, first, opening);
  while (!run.finished && stages.size > 0) {
    const to = Math.max(folded, nextMilestone(run.units));
    const stage = emptyLedger();
    for (const [end, ledger] of stages) if (end <= to && stages.delete(end)) absorb(stage, ledger);
    const lacking: number[] = [];
    for (const part of next.keys())
      for (; next[part] < to; next[part] += next.length) lacking.push(next[part]);
    const makeLacking = async (): Promise<void> => {
      for (let index = lacking.pop(); index !== undefined; index = lacking.pop()) {
        enter(stage, index, await pool.unit(study, run.plan, index, signal));
      }
    };
    await Promise.all(Array.from({ length: pool.size }, makeLacking));
    run.addAll(stage);
  }
  return run;
}
