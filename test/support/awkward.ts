// Studies with hidden wells, small scales and awkward geometry. The right values are by quadrature, finite volumes or
// a closed form, and are good to their digits: a share of 0.002.
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { expectAgreement, runInline, studyOf } from "./sample.ts";

export const awkward = (name, set = {}) =>
  studyOf(readFileSync(new URL(`../fixtures/awkward/${name}.toml`, import.meta.url), "utf8"), { set });

const at = (summary, path) => path.split(".").reduce((value, key) => value?.[key], summary);

/** Declares a test for each study: it converges to its right values, which go by their places in the summary. */
export function givesRightValues(studies) {
  test.each(studies.map(([name, right, set = {}, more = () => {}]) => [name, set, right, more]))(
    "%s %j",
    (name, set, right, more) => {
      const { summary } = runInline(awkward(name, { precision: 0.03, ...set }));
      expect(summary.converged, summary.warnings.join(" ")).toBe(true);
      for (const [path, value] of Object.entries(right))
        expectAgreement(at(summary, path), [value, 0.002 * value], path);
      more(summary);
    },
  );
}
