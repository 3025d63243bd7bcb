import { max } from "d3-array";
import { formatEstimate, formatShare } from "../../report/format.ts";
import type { SampledResult, SamplePath } from "../../results/result.ts";
import { type Case, PE_0, PE_10, repeats } from "../cases.ts";
import { peOf } from "../common-claims.ts";
import { fastAndSlow, SAMPLE_CAPTION, WIDE } from "../drawing.ts";
import { exitsBeyond, meanOf } from "../measures.ts";
import type { Runs, Topic } from "../topic.ts";
import { above, allOf, below } from "../verdict.ts";

const [passive, active] = [repeats(PE_0), repeats(PE_10)];

/** A measure of the fast paths and of the slow ones that some runs kept, each as its mean. */
function bySpeed(
  cases: readonly Case[],
  runs: Runs,
  measure: (path: SamplePath, result: SampledResult) => number,
) {
  return (["fast", "slow"] as const).map((kind) => {
    const values = cases
      .map(runs)
      .flatMap((result) =>
        result.paths.filter((path) => path.kind === kind).map((path) => measure(path, result)),
      );
    return { ...meanOf(values), count: values.length };
  });
}

/** 1 for a path that leaves R towards the saddle, and -1 for one that leaves on the far side. */
const exitCosine = ({ x, y }: SamplePath, { exits: { centre } }: SampledResult): number =>
  Math.cos(Math.atan2(y[1] - centre[1], x[1] - centre[0]));

export const paths: Topic = {
  name: "paths",
  title: "Fast and slow paths",
  source: "Fig. 2",
  cases: [...passive, ...active],
  claims: [
    {
      id: "passive-paths-alike",
      says: "Fast or slow, a passive particle keeps near the route of least energy.",
      test: "For sample paths from the fastest and from the slowest tenth, the greatest |y| is under 0.75 on average. The basins reach 0.45.",
      judge(runs) {
        const [fast, slow] = bySpeed(passive, runs, ({ y }) => max(y, Math.abs) ?? Number.NaN);
        return {
          verdict: allOf(below(fast, 0.75), below(slow, 0.75)),
          found: `It is ${formatEstimate(fast)} over ${fast.count} fast paths, and ${formatEstimate(slow)} over ${slow.count} slow ones.`,
          values: { fast, slow },
        };
      },
    },
    {
      id: "slow-paths-leave-backwards",
      says: "At Pe = 10 fast paths head for the saddle, while slow ones tend to leave R in the opposite direction.",
      test: "The mean cosine of the angle between the exit from R and the saddle is positive for fast sample paths, and negative for slow ones.",
      judge(runs) {
        const [fast, slow] = bySpeed(active, runs, exitCosine);
        const farSide = meanOf(active.map((one) => exitsBeyond(runs(one), Math.PI / 2).value));
        return {
          verdict: allOf(above(fast, 0), below(slow, 0)),
          found:
            `It is ${formatEstimate(fast)} over ${fast.count} fast paths, and ${formatEstimate(slow)} over ` +
            `${slow.count} slow ones. Of all paths, ${formatShare(farSide)} leave by the far half of R.`,
          values: { fast, slow, "share leaving by the far half": farSide },
        };
      },
    },
  ],
  figures(runs) {
    const shown = [passive[0], active[0]].map((one) => ({ result: runs(one), label: peOf(one) }));
    const panels = fastAndSlow(shown, WIDE).flat();
    return [{ name: "paths", title: "Fast and slow paths", caption: SAMPLE_CAPTION, panels, columns: 4 }];
  },
};
