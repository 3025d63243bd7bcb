import { expect, test } from "vitest";
import { visit } from "../support/zoo.ts";
import { drawAwkwardStudy } from "../zoo/awkward.ts";
import { drawGeneralStudy } from "../zoo/general.ts";
import { drawManyStudy } from "../zoo/many.ts";
import { drawStudy } from "../zoo/studies.ts";
import { report } from "./table.ts";

/** The draw that docs/validation.md reports. Mend no fault against it without reporting another. */
const SEED = Number(process.env.ZOO_SEED ?? 103);
const STUDIES = Number(process.env.ZOO_STUDIES ?? 300);

/** The kinds take turns, in these proportions. */
const KINDS = [drawStudy, drawAwkwardStudy, drawGeneralStudy, drawAwkwardStudy, drawManyStudy];

export function drawAny(seed, index) {
  const [turn, place] = [Math.floor(index / KINDS.length), index % KINDS.length];
  const own = KINDS.flatMap((draw, i) => (draw === KINDS[place] ? i : []));
  return KINDS[place](seed, turn * own.length + own.indexOf(place));
}

/** Declares the test of every other study, so that two files share the zoo between two cores. */
export function halfOfZoo(first) {
  test(
    `the zoo of seed ${SEED}, from study ${first} on`,
    async () => {
      const outcomes = [];
      for (let index = first; index < STUDIES; index += 2) {
        try {
          const { kind, summary, gaps, worst } = visit(drawAny(SEED, index), 0.02);
          const state = summary.converged ? "converged" : summary.warnings[0];
          report(`zoo ${index}`, kind, summary.method, gaps.map((gap) => gap.toFixed(1)).join(" "), state);
          const isWrong = summary.converged && gaps.some((gap) => gap !== Infinity && !(Math.abs(gap) < 5));
          outcomes.push({ index, isRight: summary.converged && worst < 4, isWrong });
        } catch (error) {
          if (error.name !== "InputError") throw error;
          report(`zoo ${index}`, "refused", error.problem);
          outcomes.push({ index, isRight: false, isWrong: false });
        }
        // Lets the runner's messages through.
        await new Promise(setImmediate);
      }
      expect(outcomes.filter(({ isWrong }) => isWrong)).toEqual([]);
      expect(outcomes.filter(({ isRight }) => isRight).length / outcomes.length).toBeGreaterThanOrEqual(0.98);
    },
    STUDIES * 60_000,
  );
}
