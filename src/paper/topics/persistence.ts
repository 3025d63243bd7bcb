import { max } from "d3-array";
import { formatFixed, formatList, formatShare } from "../../report/format.ts";
import { parametersLabel } from "../../report/label.ts";
import { pathTimePanel } from "../../report/panels/path-times.ts";
import { VERMILION } from "../../report/plot/colors.ts";
import type { FigureSpec } from "../../report/plot/figure.ts";
import { line, points, type Style } from "../../report/plot/marks.ts";
import { pathTimeOverlay } from "../../report/sweep-figures.ts";
import type { SampledResult } from "../../results/result.ts";
import { BY_PERSISTENCE, type Case, direct, PE_5, PE_10, PERSISTENT } from "../cases.ts";
import { atEachPe, longerTimes, peOf } from "../common-claims.ts";
import { fastAndSlow, mapsIn, NEAR, recast, SAMPLE_CAPTION, typeBars } from "../drawing.ts";
import { densityIn, type Region } from "../measures.ts";
import { type Finding, named, type Topic } from "../topic.ts";
import { allOf, exceeds, rising, twoPeaks } from "../verdict.ts";
import { inUsualOrder, USUAL_ORDER } from "./path-types.ts";

const series = BY_PERSISTENCE.map((swimmer) => direct(6, swimmer));
/** Two ways to Pe = 10. */
const [persistent, fast] = [direct(6, PERSISTENT), direct(6, PE_10)];

const FAR_SIDES: Region = (x) => Math.abs(x) > 1.25;
const FLANKS: Region = (x, y) => Math.abs(Math.abs(x) - 1) <= 0.25 && Math.abs(y) > 0.45;

/** The test for two peaks in the path times, with the three bins of the clearest dip. */
function dipOf({ pathTimes: { edges, density, error } }: SampledResult) {
  const bins = Array.from(density, (value, i) => ({
    time: (edges[i] + edges[i + 1]) / 2,
    height: { value, error: error[i] },
  }));
  const dip = twoPeaks(bins.map(({ height }) => height));
  return { dip, bins, marked: dip.bins.map((i) => bins[i]) };
}

function dipFigure(result: SampledResult): FigureSpec {
  const { bins, marked } = dipOf(result);
  const top = max(bins, ({ height }) => height.value) ?? 1;
  const dots = (some: typeof bins, style: Style) =>
    points(
      some.map(({ time }) => time),
      some.map(({ height }) => height.value),
      style,
      { y: some.map(({ height }) => height.error) },
    );
  const { x, y } = pathTimePanel([{ result }]);
  return {
    name: "persistence-dip",
    title: "The top of the distribution at Dr = 0.25",
    caption: "The histogram’s own bins, with one standard error. The filled ones make the clearest dip.",
    panels: [
      {
        x: { ...x, domain: [0, 1.4 * result.summary.path_time.mean.value] },
        y: { ...y, domain: [0.5 * top, 1.08 * top] },
        marks: [
          line(
            bins.map(({ time }) => time),
            bins.map(({ height }) => height.value),
            { width: 0.8 },
          ),
          dots(bins, { open: true, size: 2.2 }),
          dots(marked, { color: VERMILION, size: 2.6 }),
        ],
        height: 190,
      },
    ],
  };
}

function bimodality(result: SampledResult): Finding {
  const { dip, marked } = dipOf(result);
  const [first, trough, second] = marked;
  const at = ({ time, height }: typeof first) => `${formatFixed(height.value, 3)} at ${formatFixed(time, 1)}`;
  return {
    verdict: dip.verdict,
    found:
      `The clearest dip goes from a density of ${at(first)} through ${at(trough)} to ${at(second)}. It is ` +
      `${formatFixed(dip.sigmas, 1)} standard errors deep, where chance explains ${formatFixed(dip.limit, 1)}.`,
    values: {
      "dip, in standard errors": dip.sigmas,
      "first peak": first.height,
      trough: trough.height,
      "second peak": second.height,
      "time of the trough": trough.time,
    },
  };
}

const parametersOf = ({ swimmer: { Dr, Pe } }: Case) => ({ Dr, Pe });

export const persistence: Topic = {
  name: "persistence",
  title: "Slower rotational diffusion",
  source: "Figs. S9 to S11",
  cases: [...series, fast],
  claims: [
    longerTimes(
      "times-grow-with-persistence",
      "Raising Pe by lowering Dr also makes the path times longer and more widely spread.",
      series,
    ),
    {
      id: "bimodal-at-low-dr",
      says: "At Dr = 0.25 the distribution of path times has two peaks.",
      test: "Some bin of the histogram lies below one on either side by more than chance explains, allowing for every pair of bins.",
      judge: (runs) => bimodality(runs(persistent)),
    },
    {
      id: "same-pe-other-density",
      says: "At Pe = 10, the fast swimmer dwells more behind the basins, and the persistent one more above and below them.",
      test: "The share of m in |x| > 1.25 is greater at v = 3.65. That in 0.75 < |x| < 1.25 and |y| > 0.45 is greater at Dr = 0.25.",
      judge(runs) {
        const [behind, beside] = [FAR_SIDES, FLANKS].map((region) =>
          [fast, persistent].map((one) => densityIn(runs(one), region)),
        );
        const swimmers = ["fast", "persistent"];
        return {
          verdict: allOf(exceeds(behind[0], behind[1]), exceeds(beside[1], beside[0])),
          found:
            `For the fast and the persistent swimmer, the share behind is ${formatList(behind.map(formatShare))}, and ` +
            `the share above and below is ${formatList(beside.map(formatShare))}.`,
          values: {
            ...named(swimmers, (name) => `behind, ${name}`, behind),
            ...named(swimmers, (name) => `above and below, ${name}`, beside),
          },
        };
      },
    },
    {
      id: "types-with-persistence",
      says: "Type I leads at every Dr and gains as Dr falls. At Pe = 10, type III is commoner for the fast swimmer than for the persistent one.",
      test: `${USUAL_ORDER} The share of I is greater at each next Pe, and that of III is greater at v = 3.65.`,
      judge(runs) {
        const shares = series.map((one) => runs(one).summary.path_types);
        const firsts = shares.map(({ I }) => I);
        const thirds = [fast, persistent].map((one) => runs(one).summary.path_types.III);
        return {
          verdict: allOf(shares.map(inUsualOrder), rising(firsts), exceeds(thirds[0], thirds[1])),
          found:
            `${atEachPe(series)} type I has ${formatList(firsts.map(formatShare))}. Type III has ` +
            `${formatShare(thirds[0])} for the fast swimmer, and ${formatShare(thirds[1])} for the persistent one.`,
          values: {
            ...named(series, (one) => `type I, ${peOf(one)}`, firsts),
            "type III, fast": thirds[0],
            "type III, persistent": thirds[1],
          },
        };
      },
    },
  ],
  figures(runs) {
    const all = series.map((one) => ({ parameters: parametersOf(one), result: runs(one) }));
    const others = all.filter((_, i) => series[i].swimmer !== PE_5);
    const remark = "By direct simulation, at v = 1.83.";
    const pairs = fastAndSlow(
      all.map(({ parameters, result }) => ({ result, label: parametersLabel(parameters, ["Dr"]) })),
      NEAR,
    );
    return [
      recast(pathTimeOverlay(all), "persistence-times", "Path times by rotational diffusion", remark),
      dipFigure(runs(persistent)),
      {
        name: "persistence-paths",
        title: "Fast and slow paths by rotational diffusion",
        caption: SAMPLE_CAPTION,
        panels: [0, 1].flatMap((row) => pairs.map((pair) => pair[row])),
        columns: 4,
        frameWidth: 150,
      },
      recast(
        mapsIn(NEAR, others),
        "persistence-density",
        "Density and current by rotational diffusion",
        remark,
      ),
      typeBars(
        "persistence-types",
        "Path types by rotational diffusion",
        all.map(({ parameters, result }) => ({ result, label: parametersLabel(parameters, ["Dr", "Pe"]) })),
      ),
    ];
  },
};
