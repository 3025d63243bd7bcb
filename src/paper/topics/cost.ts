import { formatEstimate, formatList, formatNumber } from "../../report/format.ts";
import { paragraph, table } from "../../report/page/page.ts";
import { categoryAxis } from "../../report/plot/axis.ts";
import { BLUE, INK, VERMILION } from "../../report/plot/colors.ts";
import type { LegendEntry } from "../../report/plot/legend.ts";
import { points, rule, type Style } from "../../report/plot/marks.ts";
import type { Panel } from "../../report/plot/panel.ts";
import type { SampledResult } from "../../results/result.ts";
import type { Estimate } from "../../results/summary.ts";
import { BY_SPEED, type Case, direct, tps } from "../cases.ts";
import { atEachPe, peOf } from "../common-claims.ts";
import { chainsOf, fluxOf } from "../measures.ts";
import { named, type Runs, type Topic } from "../topic.ts";
import { allOf, exceeds, ROUGHLY, ratio, withinFactors } from "../verdict.ts";

const odd = BY_SPEED.map((swimmer) => tps(6, swimmer));
/** For a passive particle the two rules are one. */
const reversed = BY_SPEED.slice(1).map((swimmer) => tps(6, swimmer, "reversed"));
const bruteForce = BY_SPEED.map((swimmer) => direct(6, swimmer));

/** The paper's cost of a million paths by tps, over that by brute force. */
const PUBLISHED = [0.001, 0.12, 0.27];

/** Steps for each path or move, set-up aside. Each independent path is taken to be off by its whole cost. */
function perPath({ summary: { steps, setup_steps, paths, effective_paths } }: SampledResult): Estimate {
  const value = (steps - setup_steps) / paths;
  return { value, error: value / Math.sqrt(effective_paths) };
}

/** The effective number comes from a variance over batches, of which at least this many count. */
const FEWEST_BATCHES = 12;

/** Set-up counts here, since each chain's first path is itself an independent one. */
function perIndependentPath({ summary: { steps, effective_paths } }: SampledResult): Estimate {
  const value = steps / effective_paths;
  return { value, error: value * Math.sqrt(2 / FEWEST_BATCHES) };
}

const relative = (runs: Runs, one: Case, cost: (result: SampledResult) => Estimate): Estimate =>
  ratio(cost(runs(one)), cost(runs(direct(6, one.swimmer))));

const rounded = (values: readonly number[]): string =>
  formatList(values.map((value) => formatNumber(value, 2)));
const valuesOf = (estimates: readonly Estimate[]): number[] => estimates.map(({ value }) => value);

const STYLES: Record<"odd" | "reversed" | "paper", Style> = {
  odd: { color: BLUE },
  reversed: { color: VERMILION, shape: "square" },
  paper: { color: INK, open: true, shape: "diamond" },
};

function costPanel(runs: Runs, title: string, cost: (result: SampledResult) => Estimate): Panel {
  const dots = (cases: readonly Case[], shift: number, style: Style) => {
    const costs = cases.map((one) => relative(runs, one, cost));
    const places = cases.map(({ swimmer }) => BY_SPEED.indexOf(swimmer) + shift);
    return points(places, valuesOf(costs), style, { y: costs.map(({ error }) => error) });
  };
  return {
    title,
    x: categoryAxis(
      "Péclet number Pe",
      BY_SPEED.map(({ Pe }) => `${Pe}`),
    ),
    y: { label: "Steps by tps / steps by direct", log: true, domain: [3e-4, 1e3] },
    marks: [rule("y", 1), dots(odd, 0, STYLES.odd), dots(reversed, 0.16, STYLES.reversed)],
  };
}

export const cost: Topic = {
  name: "cost",
  title: "The cost of shooting",
  source: "the main text, after Fig. 1",
  cases: [...odd, ...reversed, ...bruteForce],
  claims: [
    {
      id: "cost-per-path",
      says: `Counting each move as a path, shooting costs about ${formatList(PUBLISHED)} of direct simulation at Pe = 0, 5 and 10.`,
      test: `With the odd rule, the ratio of steps is at most ${ROUGHLY} times that. It may be less, as we drop a shot once it cannot be accepted.`,
      ofMoves: true,
      judge(runs) {
        const costs = odd.map((one) => relative(runs, one, perPath));
        const whole = bruteForce
          .map(runs)
          .map((result) => result.summary.path_time.mean.value * fluxOf(result).value);
        return {
          verdict: allOf(costs.map((one, i) => withinFactors(one, 0, ROUGHLY * PUBLISHED[i]))),
          found: `It is ${rounded(valuesOf(costs))}. If each move cost one whole path, it would be ${rounded(whole)}.`,
          values: { ...named(odd, peOf, costs), ...named(odd, (one) => `whole paths, ${peOf(one)}`, whole) },
        };
      },
    },
    {
      id: "advantage-shrinks",
      says: "The advantage of shooting is far greater at low activity than at high.",
      test: "Per move, the ratio of steps is greater at Pe = 5 and 10 than at Pe = 0.",
      ofMoves: true,
      judge(runs) {
        const [passive, ...active] = odd.map((one) => relative(runs, one, perPath));
        const factors = active.map((one) => ratio(one, passive));
        return {
          verdict: allOf(active.map((one) => exceeds(one, passive))),
          found: `It is ${formatList(factors.map(formatEstimate))} times as great.`,
          values: named(odd.slice(1), peOf, factors),
        };
      },
    },
    {
      id: "cost-per-independent-path",
      says: "Shooting saves work over direct simulation at all three Pe. (We test it per independent path.)",
      test:
        "With the odd rule, an independent path takes fewer steps, set-up included. The paper does not count " +
        "this way: its ratios fit a count of every move, though a rejected one only repeats a path.",
      judge(runs) {
        const [costs, better] = [odd, reversed].map((cases) =>
          cases.map((one) => relative(runs, one, perIndependentPath)),
        );
        return {
          verdict: allOf(costs.map((one) => withinFactors(one, 0, 1))),
          found:
            `${atEachPe(odd)} it takes ${rounded(valuesOf(costs))} times as many steps as by direct simulation. ` +
            `With our reversed rule the last two become ${rounded(valuesOf(better))}.`,
          values: {
            ...named(odd, peOf, costs),
            ...named(reversed, (one) => `reversed, ${peOf(one)}`, better),
          },
        };
      },
    },
  ],
  figures(runs) {
    const each = costPanel(runs, "Per path or move", perPath);
    const published = points([-0.16, 0.84, 1.84], PUBLISHED, STYLES.paper);
    const legend: LegendEntry[] = [
      { label: "Paper", key: "marker", ...STYLES.paper },
      { label: "Odd rule", key: "marker", ...STYLES.odd },
      { label: "Reversed rule", key: "marker", ...STYLES.reversed },
    ];
    return [
      {
        name: "cost",
        title: "The cost of tps against direct simulation",
        caption:
          "Below the dashed line, tps is the cheaper. We count integration steps, where the paper counts computer time.",
        panels: [
          { ...each, marks: [...each.marks, published], legend },
          costPanel(runs, "Per independent path", perIndependentPath),
        ],
      },
    ];
  },
  details: (runs) => [
    table(
      [...bruteForce, ...odd, ...reversed].sort((a, b) => a.swimmer.Pe - b.swimmer.Pe),
      [
        { heading: "Pe", cell: ({ swimmer }) => `${swimmer.Pe}` },
        {
          heading: "Method",
          text: true,
          cell: (one) => (bruteForce.includes(one) ? "direct" : `tps, ${chainsOf(runs(one)).backward}`),
        },
        { heading: "Steps per path or move", cell: (one) => formatNumber(perPath(runs(one)).value) },
        {
          heading: "Steps per independent path",
          cell: (one) => formatNumber(perIndependentPath(runs(one)).value, 2),
        },
      ],
    ),
    paragraph(
      "A run is worth as many independent paths as would give the same error of the mean path time. That number " +
        "is itself uncertain by up to 40%.",
    ),
  ],
};
