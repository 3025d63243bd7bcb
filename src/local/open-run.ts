import { join } from "node:path";
import { servesGoal } from "../questions/registry.ts";
import { Run } from "../run/run.ts";
import { TimeLimit } from "../run/time-limit.ts";
import { loadSetup, prepared, saveSetup } from "../storage/checkpoint/checkpoint.ts";
import { removeDrafts } from "../storage/files.ts";
import { admit, claim, firstStudy, hasDamagedManifest, isOutputFolder } from "../storage/folder.ts";
import { MANIFEST, type Part, stateFolder } from "../storage/folder-layout.ts";
import { type Source, studyOf } from "../storage/load-study.ts";
import { type Lock, withLock } from "../storage/lock.ts";
import { setUp } from "./sampling.ts";
import type { Session } from "./session.ts";
import type { Place } from "./store-run.ts";

/** An output folder that is locked, claimed and set up for a single run or for one shard of it. */
export interface OpenRun extends Place {
  readonly lock: Lock;
  readonly limit: TimeLimit;
}

/** Does some work in a folder that is this study's or empty, as the only process that writes to it or to `part`. */
export function inFolder<T>(
  source: Source,
  { signal, tell }: Pick<Session, "signal" | "tell">,
  { folder, part }: { folder: string; part?: Part },
  work: (lock: Lock) => Promise<T>,
): Promise<T> {
  admit(folder, source);
  return withLock(folder, part ?? "all", { signal, onWait: (text) => tell("note", text) }, (lock) => {
    // Another process may have had it in between.
    admit(folder, source);
    if (hasDamagedManifest(folder))
      tell("error", `${join(folder, MANIFEST)} is damaged. No work is lost by that.`);
    removeDrafts(stateFolder(folder, part));
    if (!part) removeDrafts(folder);
    return work(lock);
  });
}

export async function withOpenRun<T>(
  source: Source,
  session: Session,
  { folder, part }: { folder: string; part?: Part },
  work: (place: OpenRun) => Promise<T>,
): Promise<T> {
  const study = studyOf(source);
  const limit = new TimeLimit(study);
  admit(folder, source);
  // A study that the set-up refuses leaves no folder behind.
  const fresh = isOutputFolder(folder) ? undefined : await setUp(study, session, limit);
  return inFolder(source, session, { folder, part }, async (lock) => {
    const loaded = loadSetup(folder, study, session.tell);
    const stored = loaded && servesGoal(loaded.plan, study) ? loaded : undefined;
    const first = stored || study.sampling.method === "grid" ? study : firstStudy(folder);
    const setup = stored ?? prepared(fresh ?? (await setUp(first ?? study, session, limit)));
    lock.confirm();
    claim(folder, source, new Run(study, setup.plan).resolvedStudy);
    if (!stored) saveSetup(folder, setup.plan);
    return work({ ...setup, folder, state: stateFolder(folder, part), study, lock, limit });
  });
}
