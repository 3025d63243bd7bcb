import { formatEstimate, formatFixed, formatList, formatShare } from "../../report/format.ts";
import { densityPanel } from "../../report/panels/density.ts";
import { withWindow } from "../../report/panels/landscape.ts";
import { extentOf } from "../../results/plane.ts";
import { BY_SPEED, direct, guided, tps } from "../cases.ts";
import { atEachPe, peOf, sameTimes } from "../common-claims.ts";
import { fastAndSlow, recast, SAMPLE_CAPTION, timesByMethod } from "../drawing.ts";
import { modeOf, shareOfTimes } from "../measures.ts";
import { named, type Topic } from "../topic.ts";
import { allOf, exceeds, rising, within } from "../verdict.ts";

const oddPairs = BY_SPEED.map((swimmer) => [tps("mueller", swimmer), direct("mueller", swimmer)] as const);
/** For a passive particle the two rules are one. */
const pairs = BY_SPEED.map(
  (swimmer) =>
    [tps("mueller", swimmer, swimmer.v === 0 ? "odd" : "reversed"), direct("mueller", swimmer)] as const,
);
/** Direct simulation finds too few passive paths to place their mode. */
const series = BY_SPEED.map((swimmer) => (swimmer.v === 0 ? guided : direct)("mueller", swimmer));

/** In kT: the depths of R and T below their edges at -2.5 and -4.7, and the saddle. */
const ENERGIES = { R: -2.5 - 3.4, T: -4.7 - 2.7, saddle: 0.9 };

export const mueller: Topic = {
  name: "mueller",
  title: "The Müller-like landscape",
  source: "Fig. S8",
  cases: [...pairs, ...oddPairs, series].flat(),
  claims: [
    {
      id: "mueller-energies",
      says: "The minima of R and T lie near −5.9 kT and −7.4 kT, and the saddle near 0.9 kT.",
      test: "Each is right to 0.1 kT.",
      judge(runs) {
        const { minima, saddles } = runs(series[1]).summary;
        const [R, T] = ["R", "T"].map(
          (name) => minima.find((one) => one.name === name)?.energy ?? Number.NaN,
        );
        const values = { R, T, saddle: Math.max(...saddles.map(({ energy }) => energy)) };
        const keys = ["R", "T", "saddle"] as const;
        return {
          verdict: allOf(
            keys.map((key) => within({ value: values[key] - ENERGIES[key], error: 0 }, -0.1, 0.1)),
          ),
          found: `They lie at ${formatList(keys.map((key) => formatFixed(values[key], 2)))} kT.`,
          values,
        };
      },
    },
    sameTimes(
      "mueller-tps-matches-direct",
      "Shooting gives the path times of direct simulation in this landscape too.",
      pairs,
      "The swimmers’ chains use our reversed rule.",
    ),
    sameTimes(
      "mueller-odd-matches-direct",
      "In the Müller-like landscape, the odd rule gives the path times of direct simulation.",
      oddPairs,
      "The swimmers’ chains get a million moves, as in the paper. With --full they run until they have mixed.",
    ),
    {
      id: "mueller-faster-and-slower",
      says: "With activity the likeliest path time gets shorter, while the tail of slow paths gets longer.",
      test: "At Pe = 5 and 10 the mode is smaller than at Pe = 0, and the share of paths beyond a time of 10 is greater at each next Pe.",
      judge(runs) {
        const modes = series.map((one) => modeOf(runs(one)));
        const tails = series.map((one) => shareOfTimes(runs(one), 10, Infinity));
        return {
          verdict: allOf(
            modes.slice(1).map((mode) => exceeds(modes[0], mode)),
            rising(tails),
          ),
          found: `${atEachPe(series)} the mode is ${formatList(modes.map(formatEstimate))}, and the tail holds ${formatList(tails.map(formatShare))}.`,
          values: {
            ...named(series, (one) => `mode, ${peOf(one)}`, modes),
            ...named(series, (one) => `tail, ${peOf(one)}`, tails),
          },
        };
      },
    },
  ],
  figures(runs) {
    const overlay = timesByMethod(pairs.flat(), runs);
    const active = runs(series[1]);
    return [
      recast(
        overlay,
        "mueller-times",
        "Path times in the Müller-like landscape",
        "For the swimmers, tps uses the reversed rule.",
      ),
      {
        name: "mueller-paths",
        title: "Paths in the Müller-like landscape at Pe = 5",
        caption: `(a, b) ${SAMPLE_CAPTION} (c) The density m, with streamlines of the current J.`,
        panels: [
          ...fastAndSlow([{ result: active, label: "Pe = 5" }]).flat(),
          densityPanel(active, { title: "Density and current" }),
        ].map((panel) => withWindow(panel, [extentOf(active.maps.x), extentOf(active.maps.y)])),
        columns: 3,
      },
    ];
  },
};
