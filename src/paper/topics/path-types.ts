import { formatList, formatShare } from "../../report/format.ts";
import { paragraph } from "../../report/page/page.ts";
import type { SamplePath } from "../../results/result.ts";
import type { SampledSummary } from "../../results/summary.ts";
import { direct, PE_5, PE_10, repeats } from "../cases.ts";
import { peOf } from "../common-claims.ts";
import { typeBars } from "../drawing.ts";
import { shareOf } from "../measures.ts";
import type { Topic } from "../topic.ts";
import { above, allOf, below, exceeds, type Verdict } from "../verdict.ts";

type Shares = SampledSummary["path_types"];

const [medium, high] = [direct(6, PE_5), direct(6, PE_10)];
const repeated = repeats(PE_5);

/** The type by the sign of y in every frame with |x| < 1. Any path whose ends differ in it counts as type II. */
export function literalType({ x, y }: Pick<SamplePath, "x" | "y">): keyof Shares {
  const sides = y.filter((_, i) => Math.abs(x[i]) < 1).map(Math.sign);
  if (sides.every((side) => side === sides[0])) return "I";
  return sides[0] === sides.at(-1) ? "III" : "II";
}

export const USUAL_ORDER = "Type I is over half, type II over 5% and type III under 5%.";

export const inUsualOrder = ({ I, II, III }: Shares): Verdict =>
  allOf(above(I, 0.5), above(II, 0.05), below(III, 0.05));

const listed = ({ I, II, III }: Shares): string => formatList([I, II, III].map(formatShare));

export const pathTypes: Topic = {
  name: "path-types",
  title: "Path types",
  source: "Fig. S6",
  cases: [medium, high, ...repeated],
  claims: [
    {
      id: "types-at-pe5",
      says: "At Pe = 5 most paths are of type I, a fair share of type II, and hardly any of type III.",
      test: `By our rule: ${USUAL_ORDER}`,
      judge(runs) {
        const shares = runs(medium).summary.path_types;
        return { verdict: inUsualOrder(shares), found: `They are ${listed(shares)}.`, values: shares };
      },
    },
    {
      id: "types-shift-at-pe10",
      says: "At Pe = 10, types I and III gain at the expense of type II.",
      test: "By our rule: the shares of I and III are greater than at Pe = 5, and that of II is smaller.",
      judge(runs) {
        const [before, after] = [medium, high].map((one) => runs(one).summary.path_types);
        return {
          verdict: allOf(
            exceeds(after.I, before.I),
            exceeds(before.II, after.II),
            exceeds(after.III, before.III),
          ),
          found: `Types I, II and III come to ${listed(after)}.`,
          values: after,
        };
      },
    },
    {
      id: "types-by-literal-rule",
      says: "Sorting paths by the sign of y wherever |x| < 1 gives mostly type I at Pe = 5, and hardly any type III.",
      test: `By that rule, applied to every frame: ${USUAL_ORDER}`,
      judge(runs) {
        const types = repeated
          .flatMap((one) => runs(one).paths.filter(({ kind }) => kind === "random"))
          .map(literalType);
        const [I, II, III] = ["I", "II", "III"].map((type) =>
          shareOf(types.filter((one) => one === type).length / types.length, types.length),
        );
        const shares = { I, II, III };
        return {
          verdict: inUsualOrder(shares),
          found: `Of ${types.length} random paths, they are ${listed(shares)}.`,
          values: shares,
        };
      },
    },
  ],
  figures: (runs) => [
    typeBars(
      "path-types",
      "Path types at Pe = 5 and 10",
      [medium, high].map((one) => ({ result: runs(one), label: peOf(one) })),
    ),
  ],
  details: () =>
    paragraph(
      "The paper’s rule, taken word for word, counts any thermal jitter across y = 0 as a change of side. So we " +
        "use another. A path is of type III if it passes x = 0.5 and later returns beyond x = −0.5. Otherwise it is " +
        "of type II if its sums of y over −1 < x < 0 and over 0 < x < 1 differ in sign, and of type I if they do not.",
    ),
};
