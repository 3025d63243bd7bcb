import { mean, sum } from "d3-array";
import { formatEstimate, formatList, formatShare } from "../../report/format.ts";
import { QUADRANTS, rhoPanels } from "../../report/panels/density.ts";
import { bilinear, pitchOf } from "../../results/plane.ts";
import type { SampledResult } from "../../results/result.ts";
import { PE_0, PE_5, repeats } from "../cases.ts";
import { meanOf } from "../measures.ts";
import { named, type Topic } from "../topic.ts";
import { above, allOf } from "../verdict.ts";

const [passive, active] = [repeats(PE_0), repeats(PE_5)];

/** The mean of a function of the offset from R's centre, under rho or a part of it. */
function average(
  { rho: { x, y }, exits: { centre } }: SampledResult,
  field: Float64Array,
  f: (dx: number, dy: number) => number,
) {
  const at = (k: number) => f(x[k % x.length] - centre[0], y[Math.floor(k / x.length)] - centre[1]);
  return sum(field, (value, k) => value * at(k)) / sum(field);
}

/** The probability that rho and Boltzmann's distribution have in common. */
function boltzmannOverlap({ rho, landscape }: SampledResult): number {
  const factors = rho.density.map((value, k) => {
    const u = (rho.x[k % rho.x.length] - landscape.x[0]) / pitchOf(landscape.x);
    const v = (rho.y[Math.floor(k / rho.x.length)] - landscape.y[0]) / pitchOf(landscape.y);
    return value > 0 ? Math.exp(-bilinear(landscape, landscape.energy, u, v) / landscape.kT) : 0;
  });
  const [whole, partition] = [sum(rho.density), sum(factors)];
  return sum(factors, (factor, k) => Math.min(factor / partition, rho.density[k] / whole));
}

/** The runs share their cells, so their pictures can be averaged. */
function averaged(results: readonly SampledResult[]): SampledResult {
  const [first] = results;
  const over = (field: (result: SampledResult) => Float64Array) =>
    field(first).map((_, k) => mean(results, (result) => field(result)[k]) ?? 0);
  const quadrants = first.rho.quadrants.map((_, i) => over(({ rho }) => rho.quadrants[i]));
  return { ...first, rho: { ...first.rho, density: over(({ rho }) => rho.density), quadrants } };
}

export const rho: Topic = {
  name: "rho",
  title: "Steady state in the reactant",
  source: "Fig. S2",
  cases: [...passive, ...active],
  claims: [
    {
      id: "passive-rho-boltzmann",
      says: "Within R, a passive particle follows Boltzmann’s distribution.",
      test: "The two distributions have over 95% of their probability in common.",
      judge(runs) {
        const overlap = meanOf(passive.map((one) => boltzmannOverlap(runs(one))));
        return {
          verdict: above(overlap, 0.95),
          found: `They share ${formatShare(overlap)}.`,
          values: { overlap },
        };
      },
    },
    {
      id: "active-rho-leans-left",
      says: "At Pe = 5, a swimmer in R is more often found on the side away from the saddle.",
      test: "Over half of ρ lies to the left of the minimum.",
      judge(runs) {
        const shares = active.map(runs).map((result) => {
          // A cell that the line cuts counts in part.
          const cell = pitchOf(result.rho.x);
          return average(result, result.rho.density, (dx) => Math.min(1, Math.max(0, 0.5 - dx / cell)));
        });
        const left = meanOf(shares);
        return { verdict: above(left, 0.5), found: `${formatShare(left)} does.`, values: { left } };
      },
    },
    {
      id: "active-rho-points-outwards",
      says: "In R, a swimmer tends to point away from the centre.",
      test: "In each quadrant of headings, the mean offset from the minimum along that heading is positive.",
      judge(runs) {
        const offsets = QUADRANTS.map((_, i) => {
          const along = (dx: number, dy: number) =>
            dx * Math.cos((i * Math.PI) / 2) + dy * Math.sin((i * Math.PI) / 2);
          return meanOf(active.map(runs).map((result) => average(result, result.rho.quadrants[i], along)));
        });
        return {
          verdict: allOf(offsets.map((offset) => above(offset, 0))),
          found: `Around the headings ${formatList(QUADRANTS)} it is ${formatList(offsets.map(formatEstimate))}.`,
          values: named(QUADRANTS, (heading) => `offset, heading ${heading}`, offsets),
        };
      },
    },
  ],
  figures(runs) {
    const [[still], [whole, ...quadrants]] = [passive, active].map((cases) =>
      rhoPanels(averaged(cases.map(runs))),
    );
    return [
      {
        name: "rho",
        title: "Steady state in the reactant",
        caption: "The steady density ρ within R, over all headings.",
        panels: [
          { ...still, title: "Pe = 0" },
          { ...whole, title: "Pe = 5" },
        ],
        frameWidth: 145,
      },
      {
        name: "rho-quadrants",
        title: "Steady state by heading, at Pe = 5",
        caption: "The parts of ρ with headings within π/4 of the given one. They add up to the whole.",
        panels: quadrants,
        columns: 4,
      },
    ];
  },
};
