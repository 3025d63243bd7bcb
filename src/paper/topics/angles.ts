import { least, range } from "d3-array";
import { formatEstimate, formatFixed, formatList } from "../../report/format.ts";
import { marginalPanel } from "../../report/panels/density.ts";
import { headingProbePanels, headingProfilePanel } from "../../report/panels/headings.ts";
import { withWindow } from "../../report/panels/landscape.ts";
import type { FigureSpec } from "../../report/plot/figure.ts";
import type { Headings, SampledResult } from "../../results/result.ts";
import { ASIDE, direct, PE_5, PE_10, repeats } from "../cases.ts";
import { NEAR, WIDE, type Window } from "../drawing.ts";
import { meanAngle, meanOf } from "../measures.ts";
import { named, type Runs, type Topic } from "../topic.ts";
import { allOf, negated, scaled, twoPeaks, within } from "../verdict.ts";

const repeated = repeats(PE_5);

function headingsOf({ headings }: SampledResult): Headings {
  if (!headings) throw new Error("This run has no headings.");
  return headings;
}

/** Each repeat's distribution of headings in a strip or at a point. */
function probes(runs: Runs, x: number | null, y: number | null) {
  return repeated.map((one) => {
    const { angle, probes } = headingsOf(runs(one));
    const probe = probes.find((candidate) => candidate.x === x && candidate.y === y);
    if (!probe) throw new Error(`${one.name} has no headings at (${x}, ${y}).`);
    return { angle, density: probe.density };
  });
}

const degreesAt = (runs: Runs, x: number | null, y: number | null) =>
  scaled(meanOf(probes(runs, x, y).map(meanAngle)), 180 / Math.PI);

const JOINED = 4;

/** The test for two peaks in a vertical strip, on bins wide enough to be well filled. */
function dipAt(runs: Runs, x: number) {
  const all = probes(runs, x, null);
  const joined = (density: Float64Array, from: number) =>
    density.slice(from, from + JOINED).reduce((a, b) => a + b);
  return twoPeaks(
    range(0, all[0].angle.length, JOINED).map((from) =>
      meanOf(all.map(({ density }) => joined(density, from))),
    ),
  );
}

function figureAt(Pe: number, result: SampledResult, window: Window): FigureSpec[] {
  const headings = headingsOf(result);
  const profiles = (["x", "y"] as const).flatMap((axis, c) =>
    [marginalPanel(result, axis), headingProfilePanel(result, headings, axis)].map((panel) => ({
      ...panel,
      x: { ...panel.x, domain: window[c] },
    })),
  );
  const [map, ...distributions] = headingProbePanels(result, headings, 0);
  return [
    {
      name: `profiles-pe${Pe}`,
      title: `Profiles at Pe = ${Pe}`,
      caption:
        "The density m, integrated over the other coordinate, and the circular mean of the heading within a band " +
        "of one circular standard deviation. A heading of 0 points along +x, and a mean of ±π lies on the frame.",
      panels: profiles.map((panel) => ({ ...panel, height: 130 })),
    },
    {
      name: `headings-pe${Pe}`,
      title: `Headings at Pe = ${Pe}`,
      caption: `Headings on reactive paths, in the strips and at the points that (a) shows over m. Strips are ${headings.stripWidth} wide.`,
      panels: [withWindow(map, window), ...distributions],
      frameWidth: 240,
    },
  ];
}

export const angles: Topic = {
  name: "angles",
  title: "Headings along the paths",
  source: "Figs. S4 and S5",
  cases: [direct(6, PE_5), direct(6, PE_10), ...repeated],
  claims: [
    {
      id: "headings-focus-after-reactant",
      says: "At Pe = 5, headings are most closely aligned just after a path has left R for the saddle.",
      test: "Between the minima, the heading’s spread is least at an x from −0.75 to −0.25. R ends at −0.65.",
      judge(runs) {
        const place = meanOf(
          repeated.map(runs).map((result) => {
            const { x } = result.maps;
            const between = range(x.length).filter((i) => Math.abs(x[i]) < 1);
            return x[least(between, (i) => headingsOf(result).spreadX[i]) ?? 0];
          }),
        );
        return {
          verdict: within(place, -0.75, -0.25),
          found: `It is least at x = ${formatEstimate(place)}.`,
          values: { x: place },
        };
      },
    },
    {
      id: "headings-split-at-basins",
      says: "At Pe = 5, headings have one peak above the saddle, and two beside either basin.",
      test: "The histogram of headings has a significant dip at x = −1 and at x = 1, and no room for one at x = 0.",
      judge(runs) {
        const strips = [-1, 0, 1];
        const dips = strips.map((x) => dipAt(runs, x));
        const depths = dips.map(({ sigmas }) => Math.max(0, sigmas));
        return {
          verdict: allOf(dips[0].verdict, negated(dips[1].verdict), dips[2].verdict),
          found:
            `At x = −1, 0 and 1 the deepest dip is ${formatList(depths.map((depth) => formatFixed(depth, 1)))} standard ` +
            `errors, where chance explains ${formatFixed(dips[0].limit, 1)}.`,
          values: named(strips, (x) => `dip, x = ${x}`, depths),
        };
      },
    },
    {
      id: "headings-point-outwards",
      says: "At Pe = 5, a swimmer off the axis points away from it. Above R it faces away from R, and above T it still points up and onwards.",
      test: `The mean heading is upward at y = ${ASIDE} and downward at y = −${ASIDE}, from 45° to 135° above R, and from 0° to 90° above T.`,
      judge(runs) {
        const [up, down] = [degreesAt(runs, null, ASIDE), degreesAt(runs, null, -ASIDE)];
        const [overR, overT] = [degreesAt(runs, -1, ASIDE), degreesAt(runs, 1, ASIDE)];
        return {
          verdict: allOf(
            within(up, 0, 180),
            within(down, -180, 0),
            within(overR, 45, 135),
            within(overT, 0, 90),
          ),
          found: `In that order, it is ${formatList([up, down, overR, overT].map((angle) => `${formatEstimate(angle)}°`))}.`,
          values: { "upper strip": up, "lower strip": down, "above R": overR, "above T": overT },
        };
      },
    },
  ],
  figures: (runs) => [
    ...figureAt(5, runs(direct(6, PE_5)), NEAR),
    ...figureAt(10, runs(direct(6, PE_10)), WIDE),
  ],
};
