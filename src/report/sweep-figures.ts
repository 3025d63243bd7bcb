import { groups as groupsOf, max, range } from "d3-array";
import type { Result } from "../results/result.ts";
import type { ParameterValues, SweepPoint } from "../results/sweep.ts";
import { isLine } from "../results/view.ts";
import { hasDensity, hasPaths } from "../results/without-paths.ts";
import {
  averageNote,
  densityName,
  ensembleOf,
  hasPathTypes,
  PATH_TYPE_RULE,
  sectionNote,
  sentences,
  timeSpanOf,
} from "./captions.ts";
import { formatList, formatNumber } from "./format.ts";
import { type Label, parametersLabel, plainText } from "./label.ts";
import { densityPanels } from "./panels/density.ts";
import { hasPotential } from "./panels/landscape.ts";
import { densityCurves } from "./panels/line.ts";
import { pathTimePanel } from "./panels/path-times.ts";
import { arrivalsPanel } from "./panels/phases.ts";
import { pathTypePanel } from "./panels/statistics.ts";
import { INK, seriesColors } from "./plot/colors.ts";
import { type Figure, type FigureSpec, figure } from "./plot/figure.ts";
import type { LegendEntry } from "./plot/legend.ts";
import { SHAPES } from "./plot/marks.ts";
import { hasSearchTimes, searchTimePanel, survivalPanel } from "./search/figures.ts";
import { groupedBy, trendFigures, varying } from "./trend-figures.ts";

/** A run's result, with what sets it apart from the others. */
export interface SweepRun {
  parameters: ParameterValues;
  result: Result;
}

/** Up to `count` items, with the first and the last. */
export function evenlySpaced<T>(items: readonly T[], count: number): T[] {
  if (items.length <= count) return [...items];
  return range(count).map((i) => items[Math.round((i * (items.length - 1)) / (count - 1))]);
}

/**
 * Sorts runs into families of one colour. Where a few methods (or other words) are crossed with other
 * parameters, the first of them is drawn as a line and the others as markers, so that they check each other.
 */
function families(runs: readonly SweepRun[]) {
  const swept = varying(runs);
  const words = swept.filter((p) => !p.numeric && p.values.length <= SHAPES.length + 1 && swept.length > 1);
  const styled = words.find((p) => p.name === "method") ?? words[0];
  // Brute force is the yardstick, and yardsticks are markers.
  const variants = styled?.values.toSorted((a, b) => Number(a === "direct") - Number(b === "direct")) ?? [];
  const variantOf = (run: SweepRun) => (styled ? variants.indexOf(run.parameters[styled.name]) : 0);
  const others = swept.filter((p) => p !== styled);
  const grouped = groupedBy(
    runs,
    others.map((p) => p.name),
  );
  const colors = seriesColors(grouped.length, others.length === 1 && others[0].numeric);
  return {
    variants: variants.map((value) =>
      styled ? parametersLabel({ [styled.name]: value }, [styled.name]) : "",
    ),
    variantOf,
    groups: grouped.map(({ members, label }, i) => {
      const [lead] = members.toSorted((a, b) => variantOf(a) - variantOf(b));
      return { members, lead, label, color: colors[i] };
    }),
  };
}

/** The path times of several runs in one pair of panels. */
export function pathTimeOverlay(runs: readonly SweepRun[]): FigureSpec {
  const { groups, variants, variantOf } = families(runs);
  const series = groups.flatMap(({ members, color }) =>
    members.map((run) => ({
      result: run.result,
      color,
      markers: variantOf(run) > 0,
      shape: SHAPES[variantOf(run) - 1],
    })),
  );
  const legend: LegendEntry[] = [
    ...(groups.length > 1
      ? groups.map(({ label, color }): LegendEntry => ({ label, color, key: "line", width: 2 }))
      : []),
    ...variants.map((label, i): LegendEntry => {
      return i === 0
        ? { label, key: "band", color: INK }
        : { label, key: "marker", color: INK, open: true, size: 2.5, shape: SHAPES[i - 1] };
    }),
  ];
  const [linear, tail] = [false, true].map((log) => pathTimePanel(series, log));
  const few = legend.length <= 7;
  return {
    name: "path-times",
    title: "Path times",
    caption:
      `Distributions of the time ${timeSpanOf(runs[0].result)}, (a) on a linear scale and (b) with their tails on ` +
      "a logarithmic one, where sparse bins are joined. Bands and bars are one standard error.",
    panels: [few ? { ...linear, legend } : linear, tail],
    legend: few ? undefined : legend,
  };
}

/** Names the runs whose paths are of another kind than the first's, as the hops of a network may be. */
function otherEnsembles(runs: readonly { result: Result; label: Label }[]): string {
  return groupsOf(runs, ({ result }) => ensembleOf(result).paths)
    .slice(1)
    .map(
      ([paths, some]) =>
        `For ${formatList(some.map(({ label }) => plainText(label)))}, it is that of ${paths}.`,
    )
    .join(" ");
}

/** The density and current of several runs side by side. */
export function densityRow(runs: readonly SweepRun[]): FigureSpec {
  const names = varying(runs).map((p) => p.name);
  const { panels, relative } = densityPanels(
    runs.map(({ parameters, result }) => ({ result, title: parametersLabel(parameters, names) })),
  );
  const maps = runs.flatMap(({ result }) => (isLine(result.maps) ? [] : result));
  const { paths, way } = ensembleOf(runs[0].result);
  const peaks = runs.map(({ result }) => formatNumber(max(result.maps.density) ?? null, 2));
  return {
    name: "density",
    title: `${densityName(runs[0].result)} and current`,
    caption: sentences(
      `The density m of ${paths}, and streamlines of their current J ${way}` +
        (maps.some(({ landscape }) => hasPotential(landscape)) ? ", over grey contours of U." : "."),
      ...new Set([...maps.map(averageNote), ...maps.map(sectionNote)]),
      otherEnsembles(
        runs.map(({ parameters, result }) => ({ result, label: parametersLabel(parameters, names) })),
      ),
      relative && `The peaks of m are, in order, ${peaks.join(", ")}.`,
    ),
    panels,
  };
}

/** One run of each family, in that family's colour. */
interface Lead {
  result: Result;
  label: Label;
  color: string;
}

const legendOf = (leads: readonly Lead[]): LegendEntry[] | undefined =>
  leads.length > 1 ? leads.map(({ label, color }) => ({ label, color, key: "line" })) : undefined;

function densityOverlay(leads: readonly Lead[]): FigureSpec {
  const { paths, regions } = ensembleOf(leads[0].result);
  return {
    name: "density",
    title: densityName(leads[0].result),
    caption: sentences(
      `The density m of ${paths}.`,
      otherEnsembles(leads),
      `${regions} are those of the first run.`,
    ),
    panels: [densityCurves(leads)],
    legend: legendOf(leads),
  };
}

function searchOverlay(all: readonly Lead[]): FigureSpec {
  const leads = all.flatMap((lead) =>
    lead.result.search && hasSearchTimes(lead.result.search) ? { ...lead, search: lead.result.search } : [],
  );
  return {
    name: "search-times",
    title: "Search times",
    caption:
      "(a) Distributions of the time from the start to the target. (b) The chance that the search still goes on. Bands are one standard error.",
    panels: leads.length ? [searchTimePanel(leads), survivalPanel(leads)] : [],
    legend: legendOf(leads),
  };
}

function phaseOverlay(leads: readonly Lead[]): FigureSpec {
  const driven = leads.flatMap((lead) => (lead.result.phases ? { ...lead, phases: lead.result.phases } : []));
  return {
    name: "phases",
    title: "Crossings against the driving’s phase",
    caption: "The rate at which paths enter the target, over its mean, within one period of the driving.",
    panels: driven.length > 0 ? [arrivalsPanel(driven)] : [],
    legend: legendOf(leads)?.filter((_, i) => leads[i].result.phases),
  };
}

function pathTypes(leads: readonly Lead[]): FigureSpec {
  const runs = leads
    .filter(({ result }) => hasPathTypes(result))
    .map(({ result, label, color }) => ({
      summary: result.summary,
      label: leads.length > 1 ? label : undefined,
      color,
    }));
  return {
    name: "path-types",
    title: "Path types",
    caption: `Shares of the path types, with one standard error. ${PATH_TYPE_RULE}`,
    panels: runs.length > 0 ? [pathTypePanel(runs)] : [],
  };
}

const MOST_MAPS = 6;

/** The figures of a sweep, from the summaries of all its points and the results of a few. */
export function sweepFigures(points: readonly SweepPoint[], runs: readonly SweepRun[]): Figure[] {
  if (runs.length === 0) return trendFigures(points).map(figure);
  const { groups, variants, variantOf } = families(runs);
  const picked = evenlySpaced(groups, MOST_MAPS);
  // These figures show one variant of each family, and must say which.
  const shown = [...new Set(picked.map(({ lead }) => variants[variantOf(lead)]))]
    .filter(Boolean)
    .map(plainText);
  const credited = (spec: FigureSpec) =>
    shown.length > 0
      ? { ...spec, caption: `${spec.caption} From the runs with ${shown.join(" and ")}.` }
      : spec;
  const leads = picked.map(({ lead, label, color }) => ({ result: lead.result, label, color }));
  const sampled = runs.filter(({ result }) => hasPaths(result));
  const maps = leads.every(({ result }) => isLine(result.maps))
    ? densityOverlay(leads)
    : densityRow(picked.map((group) => group.lead));
  return [
    ...(runs.some(({ result }) => result.search)
      ? [searchOverlay(leads)]
      : sampled.length > 0
        ? [pathTimeOverlay(sampled)]
        : []),
    ...(leads.some(({ result }) => hasDensity(result)) ? [credited(maps)] : []),
    ...trendFigures(points),
    credited(phaseOverlay(leads)),
    credited(pathTypes(leads)),
  ]
    .filter((spec) => spec.panels.length > 0)
    .map(figure);
}
