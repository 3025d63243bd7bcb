import { greatest, max } from "d3-array";
import { PATH_TYPE_RULE } from "../report/captions.ts";
import type { Label } from "../report/label.ts";
import { withWindow } from "../report/panels/landscape.ts";
import { pathPanel } from "../report/panels/paths.ts";
import { pathTypePanel } from "../report/panels/statistics.ts";
import { BLUE, VERMILION } from "../report/plot/colors.ts";
import type { FigureSpec } from "../report/plot/figure.ts";
import type { Panel } from "../report/plot/panel.ts";
import { densityRow, pathTimeOverlay, type SweepRun } from "../report/sweep-figures.ts";
import type { Range } from "../results/plane.ts";
import type { SampledResult } from "../results/result.ts";
import type { Case } from "./cases.ts";
import type { Runs } from "./topic.ts";

/** The general figures, as several topics use them. */

export type Window = readonly [x: Range, y: Range];

const centred = (x: number, y: number): Window => [
  [-x, x],
  [-y, y],
];

/** The double well: as far as paths go at v = 3.65, and at v = 1.83. */
export const [WIDE, NEAR] = [centred(1.9, 2.3), centred(1.6, 1.5)];

/** A general figure under a name of its own, with a sentence more in its caption. */
export const recast = (spec: FigureSpec, name: string, title: string, remark: string): FigureSpec => ({
  ...spec,
  name,
  title,
  caption: `${spec.caption} ${remark}`,
});

export function mapsIn(window: Window, runs: readonly SweepRun[]): FigureSpec {
  const spec = densityRow(runs);
  return { ...spec, panels: spec.panels.map((panel) => withWindow(panel, window)) };
}

/** The path times of some cases, coloured by Pe and marked by method. */
export const timesByMethod = (cases: readonly Case[], runs: Runs): FigureSpec =>
  pathTimeOverlay(
    cases.map((one) => ({
      parameters: { Pe: one.swimmer.Pe, method: runs(one).summary.method },
      result: runs(one),
    })),
  );

export const SAMPLE_CAPTION =
  "A path from the fastest and one from the slowest tenth of the ensemble, from the open circle to the filled " +
  "one. Arrows show the heading.";

/** Of each run in one landscape, the first fast and the first slow path, in a window that grows to hold them. */
export function fastAndSlow(
  runs: readonly { result: SampledResult; label: Label }[],
  window?: Window,
): Panel[][] {
  const picked = runs.map(({ result }) =>
    ["fast", "slow"].flatMap((kind) => result.paths.find((path) => path.kind === kind) ?? []),
  );
  // One set of contours for all, which reaches as far as any.
  const { landscape } = greatest(runs, ({ result }) => max(result.landscape.y))?.result ?? runs[0].result;
  const reach = (axis: "x" | "y", least: number) =>
    Math.max(least, 0.3 + (max(picked.flat(), (path) => max(path[axis], Math.abs)) ?? 0));
  const grown = window && centred(reach("x", window[0][1]), reach("y", window[1][1]));
  return runs.map(({ result, label }, i) =>
    picked[i].map((path) => {
      const panel = pathPanel({ ...result, landscape }, path, label, path.kind === "fast" ? BLUE : VERMILION);
      return grown ? withWindow(panel, grown) : panel;
    }),
  );
}

export function typeBars(
  name: string,
  title: string,
  runs: readonly { result: SampledResult; label: Label }[],
): FigureSpec {
  return {
    name,
    title,
    caption: `Shares of the path types by direct simulation, with one standard error. ${PATH_TYPE_RULE}`,
    panels: [pathTypePanel(runs.map(({ result, label }) => ({ summary: result.summary, label })))],
    frameWidth: 340,
  };
}
