import { BY_SPEED, direct, tps } from "../cases.ts";
import { longerTimes, sameTimes } from "../common-claims.ts";
import { recast, timesByMethod } from "../drawing.ts";
import type { Topic } from "../topic.ts";

const pairs = BY_SPEED.map((swimmer) => [tps(6, swimmer), direct(6, swimmer)] as const);

export const pathTimes: Topic = {
  name: "path-times",
  title: "Path times",
  source: "Fig. 1",
  cases: pairs.flat(),
  claims: [
    sameTimes(
      "tps-matches-direct",
      "Shooting with the odd rule gives the path times of direct simulation.",
      pairs,
    ),
    longerTimes(
      "times-grow-with-speed",
      "A faster swimmer takes longer to cross on average, and its path times spread more widely.",
      pairs.map(([, reference]) => reference),
    ),
  ],
  figures(runs) {
    const overlay = timesByMethod(pairs.flat(), runs);
    const remark =
      "Here tps uses the paper’s odd rule. Its chains start from nearly exact paths, so the match tests that rule " +
      "only if they have mixed; the table of runs says whether they have.";
    return [recast(overlay, "path-times", "Path times in the double well", remark)];
  },
};
