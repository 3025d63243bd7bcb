import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { Pool } from "../../src/run/pool.ts";
import { LEAST_SECONDS, TimeLimit } from "../../src/run/time-limit.ts";

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

/** One thread, on which a set-up and each unit take so many seconds. */
function machine(setUp: number, unit: number) {
  const terminate = vi.fn();
  const pool = new Pool(1, (reply) => ({
    post: ({ task }) =>
      void setTimeout(() => reply({ value: { until: Infinity } }), 1000 * (task === "unit" ? unit : setUp)),
    terminate,
  }));
  return { pool, terminate };
}

/** Runs a study that never meets its goal. */
async function outcome(pool: Pool, time_limit: number) {
  const study = { sampling: { time_limit } };
  const [limit, start] = [new TimeLimit(study), performance.now()];
  const account = {
    study,
    progress: { fraction: 0 },
    finished: false,
    units: 0,
    indexOf: Number,
    add: () => account.units++,
  };
  const ended = limit
    .setUp(study, pool)
    .then((plan) => limit.drive(Object.assign(account, { plan }), pool))
    .catch(({ message }) => message)
    .then((ending) => ({ ending, units: account.units, seconds: (performance.now() - start) / 1000 }));
  await vi.advanceTimersByTimeAsync(200_000);
  return ended;
}

test("the set-up counts against the limit", async () => {
  expect(await outcome(machine(8, 0.9).pool, 12)).toEqual({ ending: "time limit", units: 4, seconds: 12 });
});

test("a short limit is overrun for one unit", async () => {
  expect(await outcome(machine(4, 1).pool, 0.5)).toEqual({ ending: "time limit", units: 1, seconds: 5 });
});

test.each([
  ["the set-up", 100, 1, 20, 20],
  ["the set-up", 100, 1, 1, LEAST_SECONDS],
  ["the first work unit", 5, 100, 20, 20],
])("%s is stopped if it takes too long", async (work, setUp, unit, limit, seconds) => {
  const { pool, terminate } = machine(setUp, unit);
  const ending = expect.stringMatching(`time_limit: ${work} had not ended.*\nRun it again with a time_limit`);
  expect(await outcome(pool, limit)).toEqual({ ending, units: 0, seconds });
  expect(terminate).toHaveBeenCalled();
});

test("a wait for a thread does not count", async () => {
  const { pool } = machine(8, 0.9);
  for (let i = 0; i < 3; i++) void pool.task("preview", {});
  expect(await outcome(pool, 12)).toEqual({ ending: "time limit", units: 4, seconds: 24 + 12 });
});
