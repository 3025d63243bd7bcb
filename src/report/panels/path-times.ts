import { max, min, range, sum } from "d3-array";
import type { PathTimes, Result } from "../../results/result.ts";
import { math } from "../label.ts";
import { spansDecades } from "../plot/axis.ts";
import { BLUE } from "../plot/colors.ts";
import { area, lineWithBand, type Mark, points, type Style } from "../plot/marks.ts";
import type { Panel } from "../plot/panel.ts";

export interface PathTimeSeries extends Style {
  result: Result;
  /** Markers with error bars, in place of a line with a band. */
  markers?: boolean;
}

interface Bin {
  time: number;
  density: number;
  error: number;
}

/** The time below which so much of the ensemble lies. */
function timeQuantile({ time, weight }: PathTimes, share: number): number {
  let rest = share * sum(weight);
  for (const [i, part] of weight.entries()) {
    rest -= part;
    if (rest <= 0) return time[i];
  }
  return time[time.length - 1];
}

/** Joins neighbouring bins until `enough` holds for them. The errors of neighbours count as independent. */
function joinBins({ edges, density, error }: PathTimes, enough: (bin: Bin, width: number) => boolean): Bin[] {
  const bins: Bin[] = [];
  let [start, mass, variance] = [edges[0], 0, 0];
  for (const i of range(density.length)) {
    const end = edges[i + 1];
    mass += density[i] * (end - edges[i]);
    variance += (error[i] * (end - edges[i])) ** 2;
    const width = end - start;
    const bin = { time: (start + end) / 2, density: mass / width, error: Math.sqrt(variance) / width };
    if (enough(bin, width) || i === density.length - 1) {
      bins.push(bin);
      [start, mass, variance] = [end, 0, 0];
    }
  }
  return bins;
}

const BINS_PER_DECADE = 5;

/** Over log time, where the histogram's first bin would hide much of the ensemble, as it does beside long waits. */
export function decadesPanel({ pathTimes }: Result, color: string = BLUE): Panel | undefined {
  if (!(timeQuantile(pathTimes, 0.1) < pathTimes.edges[1] / 4)) return undefined;
  const binOf = (time: number): number => Math.floor(BINS_PER_DECADE * Math.log10(time));
  const bins = range(binOf(timeQuantile(pathTimes, 1e-4)) - 1, binOf(timeQuantile(pathTimes, 0.9999)) + 2);
  const shares = bins.map(
    (bin) =>
      BINS_PER_DECADE * sum(pathTimes.weight, (part, i) => (binOf(pathTimes.time[i]) === bin ? part : 0)),
  );
  const times = bins.map((bin) => 10 ** ((bin + 0.5) / BINS_PER_DECADE));
  return {
    x: { label: math`Path time *t*_{TP}`, log: true, domain: [times[0], times[times.length - 1]] },
    y: { label: "Share per decade", zero: true },
    marks: area(times, shares, color),
  };
}

/** The distributions of path times. `tail` gives a log axis that reaches further out. */
export function pathTimePanel(series: readonly PathTimeSeries[], tail = false): Panel {
  const all = series.map(({ result }) => result.pathTimes);
  const logTime = spansDecades(
    series.map(({ result }) => result.summary.path_time?.mean.value ?? Number.NaN),
    12,
  );
  const reach = (times: PathTimes) =>
    Math.min(
      timeQuantile(times, tail ? 0.9999 : series.length > 1 ? 0.96 : 0.985) * 1.05,
      times.edges[times.edges.length - 1],
    );
  const end = max(all, reach) ?? 1;
  const start = logTime ? (min(all, (times) => timeQuantile(times, 0.001)) ?? 0) : 0;

  const shown = series.map(({ result, markers }) => {
    const { pathTimes } = result;
    const median = result.summary.path_time?.quantiles?.["0.5"] ?? 0;
    // Markers must not touch, yet resolve a narrow peak. Noisy bins are joined, most of all in the tail.
    const widthAt = (time: number) => (logTime ? time / 6 : Math.min(end / 42, Math.max(median, time) / 7));
    const top = max(pathTimes.density) ?? 0;
    const bins = joinBins(pathTimes, (bin, width) => {
      if (bin.error > 0.03 * top && width < median / 8) return false;
      if (markers && width < 0.999 * widthAt(bin.time)) return false;
      const sparse = !(bin.density > 6 * bin.error);
      return !(tail && sparse && bin.time > median && width < reach(pathTimes) / 12);
    });
    // On a log axis, the error of a bin with a single path reaches down without end.
    const firm = bins.filter((bin) => bin.density > 1.3 * bin.error);
    if (tail && firm.length > 10) return firm;
    return bins.filter((bin) => !(tail || markers) || bin.density > 0);
  });

  const marks = series.map((style, i): Mark[] => {
    const [time, density, error] = (["time", "density", "error"] as const).map((key) =>
      shown[i].map((bin) => bin[key]),
    );
    if (!style.markers && time.length > 8) return lineWithBand(time, density, error, style);
    return [points(time, density, { open: true, size: 2.3, ...style }, { y: error })];
  });

  const inView = shown.flat().filter((bin) => bin.time <= end && bin.density > 0);
  const peak = max(inView, (bin) => bin.density + (bin.error || 0)) ?? 1;
  // The steep rise may start decades below the tails' ends, and need not be shown from its foot.
  const rise = min(series, ({ result }) => result.summary.path_time?.quantiles?.["0.1"]) ?? 0;
  const floor = Math.max(min(inView, (bin) => (bin.time > rise ? bin.density : null)) ?? 0, peak * 1e-7);
  const label = math`Probability density *P*(*t*_{TP})`;
  return {
    x: { label: math`Path time *t*_{TP}`, domain: [start, end], log: logTime },
    y: tail ? { label, log: true, domain: [floor / 1.5, peak * 1.8] } : { label, domain: [0, peak * 1.07] },
    // Markers go on top of every line.
    marks: [false, true].flatMap((top) => marks.filter((_, i) => Boolean(series[i].markers) === top).flat()),
  };
}
