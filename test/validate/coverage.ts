import { expect, test } from "vitest";
import { coverageOf } from "../support/coverage.ts";
import { HIGH_BARRIERS } from "../support/reference.ts";
import { runInline, sample, sigmas, studyOf } from "../support/sample.ts";
import { doubleWell } from "../support/studies.ts";
import { estimatesOf, gives, report } from "./table.ts";

const SEEDS = Number(process.env.SEEDS ?? 100);

/** Ten times as precise as the runs under test. The references bear it out to their own 0.2%. */
const longRun = (particle) =>
  estimatesOf(sample(doubleWell(particle, { method: "direct", paths: 1e6, seed: 0 })).summary);
const truths = new Map();

/** The paper's well at a swimming speed. */
export const lowBarrier = (v) => ({
  study: (sampling) => doubleWell({ v }, sampling),
  truth: () => truths.get(v) ?? truths.set(v, longRun({ v })).get(v),
});

/** Only the reference's rate is known far better than a run finds it. */
export const highBarrier = (kx) => ({
  study: (sampling) => doubleWell({}, { dt: 0.001, ...sampling }, kx),
  truth: () => ({ rate: HIGH_BARRIERS.find((known) => known.kx === kx).rate }),
});

/** Declares the test that 95% intervals hold the truth as often as they should. */
export function covers(name, system, sampling) {
  test(
    name,
    () => {
      const truth = system.truth();
      // A coarse grid makes the set-up quick, and can only make the weights worse.
      const studyAt = (seed) => studyOf(system.study({ grid_nodes: 10_000, seed, ...sampling }));
      const runs = Array.from({ length: SEEDS }, (_, seed) => runInline(studyAt(seed + 1)).summary);
      const converged = runs.filter((run) => run.converged);
      const found = Object.keys(truth).flatMap((key) => {
        if (!gives(runs[0].method, key)) return [];
        const distance = (run) => sigmas(estimatesOf(run)[key], truth[key]);
        return { key, ...coverageOf(runs.map(distance)), worst: Math.max(0, ...converged.map(distance)) };
      });
      const worst = Math.max(...found.map((entry) => entry.worst));
      const percent = (share) => Math.round(100 * share);
      report(
        name,
        found.map(({ key, outer, inner }) => `${key} ${percent(outer)}% (${percent(inner)}%)`).join(", "),
        `${converged.length} of ${SEEDS}`,
        worst.toFixed(1),
      );
      expect(found.filter(({ isHonest }) => !isHonest)).toEqual([]);
      // Student's t on some 30 units passes 5 once in 100,000 runs.
      expect(worst).toBeLessThan(5);
    },
    SEEDS * 120_000,
  );
}

/** The same at Pe = 5, for the default precision and for a short run. */
export function coversUsually(method, paths) {
  covers(`${method}, default precision`, lowBarrier(1.83), { method });
  covers(`${method}, ${paths} paths`, lowBarrier(1.83), { method, paths });
}
