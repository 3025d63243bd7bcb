import { expect, test } from "vitest";
import { firstPlan } from "../../src/questions/registry.ts";
import { drive } from "../../src/run/dispatch.ts";
import { Pool } from "../../src/run/pool.ts";
import { Run } from "../../src/run/run.ts";
import { emptyShard, mergeShards, Shard } from "../../src/run/shard.ts";
import { taskServer } from "../../src/run/tasks.ts";
import { readStudy } from "../../src/study/read.ts";
import { SMALL_STUDY } from "../cli/harness.ts";

test("shards so long that they total their early stages still merge exactly", async () => {
  const { study } = readStudy(SMALL_STUDY, { set: { paths: 15_000, grid_nodes: 500 } }).points[0];
  // Tiny units make a short run look like a long one.
  const plan = { ...firstPlan(study), schedule: { first: 2, last: 3 } };
  const serve = taskServer();
  const pool = new Pool(1, (reply) => ({
    post: (request) => setImmediate(() => reply(serve(request))),
    terminate() {},
  }));
  const whole = new Run(study, plan);
  const shards = [0, 1].map((part) => new Shard(study, plan, emptyShard(part, 2)));
  for (const account of [whole, ...shards]) await drive(account, pool);
  const records = shards.map(({ record }) => record);
  expect(records[0].folded).toBeGreaterThan(0);

  const merged = await mergeShards(study, plan, records, pool);
  await drive(merged, pool);
  expect(merged.record.ledger).toEqual(whole.record.ledger);
});
