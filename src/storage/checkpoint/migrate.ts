import type { Ledger } from "../../analysis/ledger.ts";
import { emptyRecord, type RunRecord } from "../../run/run.ts";
import type { Plan } from "../../simulation/plan.ts";
import type { Study } from "../../study/study.ts";
import { CHECKPOINT_FORMAT } from "./codec.ts";
import { ledgersOfFormat1, type SetupOfFormat1, setupOfFormat1 } from "./format-1.ts";
import { ledgersOfFormat2, planOfFormat2, type SetupOfFormat2 } from "./format-2.ts";

/** Brings what a checkpoint of any format holds up to today's, one format at a time. */

export function migratePlan(study: Study, stored: unknown, format: number): Plan {
  if (format === CHECKPOINT_FORMAT) return stored as Plan;
  return planOfFormat2(
    study,
    format === 1 ? setupOfFormat1(study, stored as SetupOfFormat1) : (stored as SetupOfFormat2),
  );
}

/** Of a run or of a shard, in place. */
export function migrateRecord(
  record: { ledger?: Ledger; stages?: Record<number, Ledger>; opening?: RunRecord },
  format: number,
): void {
  if (format === CHECKPOINT_FORMAT) return;
  const ledgers = record.ledger ? [record.ledger] : Object.values(record.stages ?? {});
  if (format === 1) ledgersOfFormat1(ledgers);
  ledgersOfFormat2(ledgers);
  if (record.stages) record.opening = emptyRecord();
}
