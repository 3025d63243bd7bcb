import { formatEstimate, formatList, formatShare } from "../../report/format.ts";
import { type Case, direct, PE_10 } from "../cases.ts";
import { BEHIND_BASINS } from "../common-claims.ts";
import { mapsIn, recast, WIDE } from "../drawing.ts";
import { densityIn, strayOf } from "../measures.ts";
import { named, type Topic } from "../topic.ts";
import { above, allOf, falling, ratio, within } from "../verdict.ts";

const cases = ([6, 8, 10] as const).map((kx) => direct(kx, PE_10));
const kxOf = ({ terrain }: Case) => `kx = ${terrain}`;

export const stiffness: Topic = {
  name: "stiffness",
  title: "Stiffer wells",
  source: "Fig. S7",
  cases,
  claims: [
    {
      id: "stiffness-keeps-pattern",
      says: "At Pe = 10, raising kx from 6 to 10 leaves the density much as it was.",
      test: "Over half of m stays beyond the minima, in |x| > 1, and the root mean square of y changes by under 15%.",
      judge(runs) {
        const behind = cases.map((one) => densityIn(runs(one), BEHIND_BASINS));
        const strays = cases.map((one) => strayOf(runs(one)));
        return {
          verdict: allOf(
            behind.map((share) => above(share, 0.5)),
            strays.slice(1).map((stray) => within(ratio(stray, strays[0]), 0.85, 1.15)),
          ),
          found:
            `At kx = 6, 8 and 10 that share is ${formatList(behind.map(formatShare))}, and the root mean square ` +
            `of y is ${formatList(strays.map(formatEstimate))}.`,
          values: {
            ...named(cases, (one) => `behind, ${kxOf(one)}`, behind),
            ...named(cases, (one) => `rms y, ${kxOf(one)}`, strays),
          },
        };
      },
    },
    {
      id: "stiffness-draws-paths-in",
      says: "A stiffer well holds the paths nearer to the basins along x.",
      test: "The share of m beyond |x| = 1.35 is smaller at each next kx.",
      judge(runs) {
        const shares = cases.map((one) => densityIn(runs(one), (x) => Math.abs(x) > 1.35));
        return {
          verdict: falling(shares),
          found: `At kx = 6, 8 and 10 it is ${formatList(shares.map(formatShare))}.`,
          values: named(cases, kxOf, shares),
        };
      },
    },
  ],
  figures(runs) {
    const maps = mapsIn(
      WIDE,
      cases.map((one) => ({ parameters: { kx: one.terrain }, result: runs(one) })),
    );
    return [
      recast(maps, "stiffness", "Density and current at Pe = 10, by stiffness", "By direct simulation."),
    ];
  },
};
