import { max, range } from "d3-array";
import type { Label } from "../label.ts";
import { makeScale } from "./axis.ts";
import { BLUE, type ColorScale, INK } from "./colors.ts";
import { BAND_OPACITY, marker, type Style, stroke } from "./marks.ts";
import { element, translate } from "./svg.ts";
import { fittedSize, TICK_SIZE, text, textWidth } from "./text.ts";

export interface LegendEntry extends Style {
  label: Label;
  /** `band` is a line within its band; `joined` is a marker on a line. */
  key: "line" | "band" | "marker" | "joined" | "bar";
}

/** A piece of SVG with its origin at its top left. */
export interface Block {
  width: number;
  height: number;
  svg: string;
}

const ROW = 16;
const KEY = 20;

function drawKey(entry: LegendEntry): string {
  const { key } = entry;
  const opacity = key === "bar" ? (entry.opacity ?? 0.8) : BAND_OPACITY;
  const area = { y: -4.5, width: KEY, height: 9, fill: entry.color ?? BLUE, "fill-opacity": opacity };
  return [
    key === "band" || key === "bar" ? element("rect", area) : "",
    key === "marker" || key === "bar" ? "" : stroke(`M0,0H${KEY}`, entry),
    key === "marker" || key === "joined" ? marker([KEY / 2, 0], entry) : "",
  ].join("");
}

/** Entries side by side, in rows no wider than `width`. A width of 0 gives a column. */
export function legendBlock(entries: readonly LegendEntry[], width: number): Block {
  const block = { width: 0, height: entries.length > 0 ? ROW : 0, svg: "" };
  let x = 0;
  for (const entry of entries) {
    const length = KEY + 5 + textWidth(entry.label, TICK_SIZE);
    if (x > 0 && x + length > width) [x, block.height] = [0, block.height + ROW];
    const label = text(entry.label, KEY + 5, 0, { size: TICK_SIZE });
    block.svg += translate(x, block.height - ROW / 2, drawKey(entry) + label);
    block.width = Math.max(block.width, x + length);
    x += length + 14;
  }
  return block;
}

const BAR = 10;

/** An upright colour bar. `id` must be unique in the page. */
export function colorBar(colors: ColorScale, height: number, id: string): Block {
  const scale = makeScale(colors, colors.domain, height, "y");
  const stops = range(41).map((i) =>
    element("stop", { offset: `${2.5 * i}%`, "stop-color": colors.ramp(i / 40) }),
  );
  const at = (value: number) => height - scale.position(value);
  const labelAt = BAR + 7 + (max(scale.ticks, (tick) => textWidth(tick.label, TICK_SIZE)) ?? 0) + 11;
  // A long name shrinks rather than overrun a short bar.
  const size = fittedSize(scale.label, height + 24);
  const svg = [
    element("linearGradient", { id, x1: 0, y1: 1, x2: 0, y2: 0 }, stops.join("")),
    element("rect", { width: BAR, height, fill: `url(#${id})`, stroke: INK, "stroke-width": 0.7 }),
    stroke(scale.ticks.map((tick) => `M${BAR},${at(tick.value).toFixed(1)}h3`).join(""), {
      color: INK,
      width: 0.7,
    }),
    ...scale.ticks.map((tick) => text(tick.label, BAR + 6, at(tick.value), { size: TICK_SIZE })),
    text(scale.label, labelAt, height / 2, { anchor: "middle", vertical: true, size }),
  ];
  return { width: labelAt + 8, height, svg: svg.join("") };
}
