// Draws docs/images/gallery.png: one figure from each of some examples. Build first.

import { writeFileSync } from "node:fs";
import { decode, encode } from "fast-png";
import { run } from "../dist/index.js";
import { densityPanel } from "../dist/report/panels/density.js";
import { withWindow } from "../dist/report/panels/landscape.js";
import { figure } from "../dist/report/plot/figure.js";
import { severalFigures } from "../dist/report/several.js";
import { svgToPng } from "../dist/storage/png.js";

const [SIDE, ZOOM] = [205, 1.4];

const SHOWN = [
  ["chiral", "A chiral swimmer"],
  ["mueller-like", "A curved valley"],
  ["rugged", "A rugged landscape"],
  ["vortices", "Vortices in a periodic box"],
  ["narrow-escape", "The search for a window"],
  ["three-wells", "A network of states"],
  ["toggle-switch", "Any Itô equations"],
  ["four-swimmers", "Several swimmers", (result) => severalFigures(result)[2].panels[0]],
];

/** A map's height follows its window, so the longer side is cropped. */
function squared(panel) {
  const domains = [panel.x.domain, panel.y.domain];
  const half = Math.min(...domains.map(([low, high]) => high - low)) / 2;
  return withWindow(
    panel,
    domains.map(([low, high]) => [(low + high) / 2 - half, (low + high) / 2 + half]),
  );
}

const panels = [];
for (const [name, title, panelOf = densityPanel] of SHOWN) {
  const panel = panelOf(await run(name, { set: { precision: 0.02, "analysis.committor": false } }));
  // At this size, a colour bar would take more room than it is worth.
  const marks = panel.marks.map((mark) => ({ ...mark, colorScale: undefined }));
  panels.push({ ...(panel.map ? squared(panel) : panel), marks, title, height: SIDE });
}
const { svg } = figure({
  name: "gallery",
  title: "Examples",
  caption: "",
  panels,
  columns: 4,
  frameWidth: SIDE,
});
// With 32 levels to a colour and no alpha, the file is half as large.
const { width, height, data } = decode(await svgToPng(svg, ZOOM));
const rgb = Uint8Array.from(
  data.filter((_, i) => i % 4 < 3),
  (level) => level | 7,
);
writeFileSync(
  new URL("../docs/images/gallery.png", import.meta.url),
  encode({ width, height, data: rgb, channels: 3 }, { zlib: { level: 9 } }),
);
