import { existsSync, rmSync } from "node:fs";
import { join } from "node:path";
import type { Plan } from "../../simulation/plan.ts";
import type { Study } from "../../study/study.ts";
import { readBytes, writeWhole } from "../files.ts";
import { SETUP } from "../folder-layout.ts";
import type { Tell } from "../messages.ts";
import { checksumOf, pack, unpack } from "./codec.ts";
import { migratePlan, migrateRecord } from "./migrate.ts";

/** The stored set-up and records of a run. */

export interface Prepared {
  readonly plan: Plan;
  /** Ties records to the set-up: units made with another cannot be added to them. */
  readonly checksum: string;
}

export const prepared = (plan: Plan): Prepared => ({ plan, checksum: checksumOf(plan) });

export function loadSetup(folder: string, study: Study, tell: Tell): Prepared | undefined {
  const path = join(folder, SETUP);
  const bytes = readBytes(path);
  const stored = bytes && unpack<unknown>(bytes, path);
  if (bytes && !stored) tell("error", `${path} is damaged. The set-up is redone.`);
  if (!stored) return undefined;
  const { value, checksum, format } = stored;
  return { plan: migratePlan(study, value, format), checksum };
}

export const saveSetup = (folder: string, plan: Plan): void => writeWhole(join(folder, SETUP), pack(plan));

interface Saved<T> {
  readonly setup: string;
  readonly units: number;
  readonly record: T;
}

const generations = (state: string): string[] => [join(state, "record.bin"), join(state, "record.old.bin")];

export const hasRecord = (state: string): boolean => generations(state).some((path) => existsSync(path));

/** Saves a record in the folder `state`, and keeps the save before it. */
export function saveRecord<T>(state: string, { checksum }: Prepared, units: number, record: T): void {
  const [latest, previous] = generations(state);
  writeWhole(latest, pack({ setup: checksum, units, record } satisfies Saved<T>), previous);
}

/** The newest record that is whole and of this set-up, and what was wrong with any newer one. */
export function findRecord<T>(state: string, { checksum }: Prepared) {
  const faults: { path: string; fault: string }[] = [];
  for (const path of generations(state)) {
    const bytes = readBytes(path);
    if (!bytes) continue;
    const { value: saved, format } = unpack<Saved<T>>(bytes, path) ?? {};
    if (saved?.record && format) migrateRecord(saved.record, format);
    if (saved?.setup === checksum) return { saved, faults };
    faults.push({ path, fault: saved ? "is from another study or set-up" : "is damaged" });
  }
  return { saved: undefined, faults };
}

/** The record to go on from. Faulty ones are removed, lest the next save push out the good one. */
export function resumeRecord<T>(state: string, plan: Prepared, tell: Tell): T | undefined {
  const { saved, faults } = findRecord<T>(state, plan);
  for (const { path } of faults) rmSync(path);
  if (faults.length > 0) {
    const outcome = saved
      ? `The save before it is kept, with ${saved.units} work units, and those after them are redone.`
      : "All the sampling is redone.";
    tell("error", `${faults.map(({ path, fault }) => `${path} ${fault}.`).join(" ")} ${outcome}`);
  }
  return saved?.record;
}

/** Frees the space of what can be made again exactly: the set-up, and the older record. */
export function slim(folder: string, state: string): void {
  for (const path of [join(folder, SETUP), generations(state)[1]]) rmSync(path, { force: true });
}
