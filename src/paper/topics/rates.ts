import { greatest } from "d3-array";
import { formatEstimate, formatFixed, formatList, formatNumber } from "../../report/format.ts";
import { math, parametersLabel } from "../../report/label.ts";
import { paragraph, table } from "../../report/page/page.ts";
import { categoryAxis } from "../../report/plot/axis.ts";
import { INK, seriesColors } from "../../report/plot/colors.ts";
import type { LegendEntry } from "../../report/plot/legend.ts";
import { band, points, rule, SHAPES } from "../../report/plot/marks.ts";
import type { Estimate } from "../../results/summary.ts";
import {
  BY_PERSISTENCE,
  BY_SPEED,
  type Case,
  direct,
  guided,
  PE_0,
  PE_5,
  PE_10,
  type Swimmer,
  type Terrain,
} from "../cases.ts";
import { fluxOf } from "../measures.ts";
import { type Claim, type Finding, named, type Runs, type Topic } from "../topic.ts";
import { allOf, ratio, rising, scaled, within, withinFactors } from "../verdict.ts";

const SWIMMERS = [PE_0, ...BY_PERSISTENCE, PE_10];

/** The paper's table, in the order of `SWIMMERS`. */
const PUBLISHED = new Map<Terrain, number[]>([
  [6, [6.32e-4, 5.61e-2, 5.63e-2, 4.46e-2, 2.93e-2, 5.62e-2]],
  [8, [1.15e-4, 4.15e-2, 4.6e-2, 3.92e-2, 2.7e-2, 6.07e-2]],
  [10, [1.93e-5, 2.59e-2, 3.25e-2, 3.1e-2, 2.31e-2, 6.25e-2]],
  ["mueller", [2.61e-4, 3.99e-2, 3.94e-2, 3.05e-2, 2.03e-2, 4.85e-2]],
]);
const TERRAINS = [...PUBLISHED.keys()];

/** The paper gives neither errors nor its time step. */
const TOLERANCE = 0.06;

/** Brute force, as in the paper, except where that is too slow for a precise flux. */
const caseFor = (terrain: Terrain, swimmer: Swimmer): Case =>
  swimmer.v === 0 && terrain !== 6 ? guided(terrain, swimmer) : direct(terrain, swimmer);

export const ENTRIES = [...PUBLISHED].flatMap(([terrain, row]) =>
  SWIMMERS.map((swimmer, i) => ({ ...caseFor(terrain, swimmer), published: row[i] })),
);
type Entry = (typeof ENTRIES)[number];

const nameOf = (terrain: Terrain): string => (terrain === "mueller" ? "Müller-like" : `kx = ${terrain}`);
const labelOf = (terrain: Terrain) =>
  terrain === "mueller" ? nameOf(terrain) : parametersLabel({ kx: terrain }, ["kx"]);
const flux = (runs: Runs, terrain: Terrain, swimmer: Swimmer): Estimate =>
  fluxOf(runs(caseFor(terrain, swimmer)));

/** Ours over the paper's, less 1. */
function deviation(runs: Runs, entry: Entry): Estimate {
  const { value, error } = scaled(fluxOf(runs(entry)), 1 / entry.published);
  return { value: value - 1, error };
}

const signed = ({ value, error }: Estimate): string =>
  `${value >= 0.0005 ? "+" : ""}${formatFixed(100 * value, 1)} ± ${formatFixed(100 * error, 1)}%`;

/** "About two orders of magnitude" rounds to two. */
const HUNDREDFOLD = [10 ** 1.5, 10 ** 2.5] as const;

function hundredfold(
  id: string,
  says: string,
  terrains: readonly Terrain[],
  swimmers: readonly Swimmer[],
): Claim {
  return {
    id,
    says,
    test: `Each active flux is ${HUNDREDFOLD.map(Math.round).join(" to ")} times the passive one.`,
    judge(runs) {
      const gains = terrains.map((terrain) =>
        swimmers
          .map((swimmer) => ratio(flux(runs, terrain, swimmer), flux(runs, terrain, PE_0)))
          .sort((a, b) => a.value - b.value),
      );
      const ends = gains.map((row) => [row[0], row[row.length - 1]]);
      const spans = ends.map((pair) =>
        [...new Set(pair.map(({ value }) => formatNumber(value, 2)))].join(" to "),
      );
      return {
        verdict: allOf(gains.flat().map((gain) => withinFactors(gain, ...HUNDREDFOLD))),
        found: `The factor is ${formatList(spans.map((span, i) => `${span} (${nameOf(terrains[i])})`))}.`,
        values: Object.fromEntries(
          ends.flatMap(([least, most], i) => [
            [`least, ${nameOf(terrains[i])}`, least],
            [`most, ${nameOf(terrains[i])}`, most],
          ]),
        ),
      };
    },
  };
}

/** Whether, in every landscape, each swimmer of a series has a greater flux than the one before. */
function risesAlong(runs: Runs, series: readonly Swimmer[]) {
  return allOf(TERRAINS.map((terrain) => rising(series.map((swimmer) => flux(runs, terrain, swimmer)))));
}

/** The factor on the flux from one swimmer to another, in each landscape. */
function change(runs: Runs, from: Swimmer, to: Swimmer, step: string): Omit<Finding, "verdict"> {
  const factors = TERRAINS.map((terrain) => ratio(flux(runs, terrain, to), flux(runs, terrain, from)));
  const each = factors.map((factor, i) => `${formatEstimate(factor)} (${nameOf(TERRAINS[i])})`);
  return {
    found: `From ${step} it changes by a factor of ${formatList(each)}.`,
    values: named(TERRAINS, (terrain) => `${step}, ${nameOf(terrain)}`, factors),
  };
}

export const rates: Topic = {
  name: "rates",
  title: "Crossing rates",
  source: "the supplement’s table",
  cases: ENTRIES,
  claims: [
    {
      id: "flux-table",
      says: `The table gives ${ENTRIES.length} crossing rates, for four landscapes and six particles.`,
      test: `Our flux is within ${100 * TOLERANCE}% of each. The paper gives neither errors nor its time step.`,
      judge(runs) {
        const all = ENTRIES.map((entry) => ({ entry, off: deviation(runs, entry) }));
        const worst = greatest(all, ({ off }) => Math.abs(off.value)) ?? all[0];
        const { terrain, swimmer } = worst.entry;
        const near = all.filter(({ off }) => Math.abs(off.value) <= TOLERANCE).length;
        return {
          verdict: allOf(all.map(({ off }) => within(off, -TOLERANCE, TOLERANCE))),
          found: `${near} of ${all.length} are. The furthest is off by ${signed(worst.off)} (${nameOf(terrain)}, v = ${swimmer.v}, Dr = ${swimmer.Dr}).`,
          values: Object.fromEntries(ENTRIES.map((entry) => [entry.name, fluxOf(runs(entry))])),
        };
      },
    },
    hundredfold(
      "hundredfold-in-main-well",
      "In the main double well, swimming raises the crossing rate about a hundredfold.",
      [6],
      [PE_5, PE_10],
    ),
    hundredfold(
      "hundredfold-everywhere",
      "In every landscape of the table, every swimmer crosses about a hundred times as often as a passive particle.",
      TERRAINS,
      SWIMMERS.slice(1),
    ),
    {
      id: "flux-grows-with-speed",
      says: "The crossing rate grows with Pe when Pe is raised by the speed.",
      test: "In each landscape, the flux is greater at each next speed.",
      judge: (runs) => ({
        verdict: risesAlong(runs, BY_SPEED),
        ...change(runs, PE_5, PE_10, "Pe = 5 to 10"),
      }),
    },
    {
      id: "flux-falls-with-persistence",
      says: "The crossing rate falls with Pe when Pe is raised by lowering Dr.",
      test: "In each landscape, the flux is smaller at each next Dr, from 2 down to 0.25.",
      judge(runs) {
        const [first, second, , last] = BY_PERSISTENCE;
        const parts = [
          change(runs, first, second, "Dr = 2 to 1"),
          change(runs, second, last, "Dr = 1 to 0.25"),
        ];
        return {
          verdict: risesAlong(runs, BY_PERSISTENCE.toReversed()),
          found: parts.map(({ found }) => found).join(" "),
          values: { ...parts[0].values, ...parts[1].values },
        };
      },
    },
  ],
  figures(runs) {
    const colors = seriesColors(TERRAINS.length);
    const styles = TERRAINS.map((_, i) => ({ color: colors[i], shape: SHAPES[i] }));
    const x = categoryAxis(
      math`Speed *v*, rotational diffusion *D*_{r}`,
      SWIMMERS.map(({ v, Dr }) => (v === 0 ? "passive" : `${v}, ${Dr}`)),
    );
    const dots = (of: (entry: Entry) => Estimate, look = {}) =>
      TERRAINS.map((terrain, i) => {
        const row = ENTRIES.filter((entry) => entry.terrain === terrain).map(of);
        const places = row.map((_, k) => k + 0.17 * (i - 1.5));
        const [values, errors] = [row.map(({ value }) => value), row.map(({ error }) => error)];
        return points(places, values, { ...styles[i], ...look }, { y: errors });
      });
    const limit = 100 * TOLERANCE;
    return [
      {
        name: "rates",
        title: "Fluxes against the paper’s table",
        caption: `(a) Our fluxes as small markers, and the paper’s as open ones. (b) Their deviation, with one standard error. The band is ±${limit}%.`,
        panels: [
          {
            x,
            y: { label: "Flux", log: true },
            marks: [
              ...dots(({ published }) => ({ value: published, error: 0 }), { open: true, size: 4.6 }),
              ...dots((entry) => fluxOf(runs(entry)), { size: 1.8 }),
            ],
            height: 180,
          },
          {
            x,
            y: { label: "Deviation (%)" },
            marks: [
              band([-1, SWIMMERS.length], [-limit, -limit], [limit, limit], { color: INK, opacity: 0.06 }),
              rule("y", 0),
              ...dots((entry) => scaled(deviation(runs, entry), 100)),
            ],
            height: 150,
          },
        ],
        columns: 1,
        frameWidth: 560,
        legend: [
          ...TERRAINS.map(
            (terrain, i): LegendEntry => ({ label: labelOf(terrain), key: "marker", ...styles[i] }),
          ),
          { label: "Paper", key: "marker", color: INK, open: true, size: 4.6 },
          { label: "Ours", key: "marker", color: INK, size: 1.8 },
        ],
      },
    ];
  },
  details: (runs) => [
    table(ENTRIES, [
      { heading: "Landscape", text: true, cell: ({ terrain }) => labelOf(terrain) },
      { heading: math`*v*`, cell: ({ swimmer }) => `${swimmer.v}` },
      { heading: math`*D*_{r}`, cell: ({ swimmer }) => `${swimmer.Dr}` },
      { heading: "Method", text: true, cell: (entry) => runs(entry).summary.method },
      { heading: "Our flux", cell: (entry) => formatEstimate(fluxOf(runs(entry))) },
      { heading: "Paper", cell: ({ published }) => formatNumber(published) },
      { heading: "Deviation", cell: (entry) => signed(deviation(runs, entry)) },
    ]),
    paragraph(
      "The paper’s crossing rate is what we call the flux: crossings from R to T per total time. The rate per " +
        "time spent on the side of R is twice that in a symmetric well. The paper’s own table departs from " +
        "its text: at kx = 6 the flux does not grow from Pe = 5 to 10, and at kx = 8 and 10 it grows from Dr = 2 to 1.",
    ),
  ],
};
