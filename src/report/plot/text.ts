import { escapeText } from "../escape.ts";
import { type Label, spansOf } from "../label.ts";
import { element } from "./svg.ts";

/** These all share their widths, so one table measures them. */
export const FONT_FAMILY = "Arimo, Helvetica, Arial, 'Liberation Sans', sans-serif";

/** A full-width figure is about 740 units wide, so in print these come to 8.5 and 7.5 points. */
export const LABEL_SIZE = 13;
export const TICK_SIZE = 11.5;

const SCRIPT_SCALE = 0.74;
const SCRIPT_SHIFT = { sub: 0.22, sup: -0.38 };

// biome-ignore format: hundredths of an em, from the space to the tilde
const WIDTHS = [
  28, 28, 35, 56, 56, 89, 67, 19, 33, 33, 39, 58, 28, 33, 28, 28, 56, 56, 56, 56, 56, 56, 56, 56,
  56, 56, 28, 28, 58, 58, 58, 56, 102, 67, 67, 72, 72, 67, 61, 78, 72, 28, 50, 67, 56, 83, 72, 78,
  67, 78, 72, 67, 61, 72, 67, 94, 67, 67, 61, 28, 28, 28, 47, 56, 33, 56, 56, 50, 56, 56, 28, 56,
  56, 22, 22, 50, 22, 83, 56, 56, 56, 56, 33, 50, 28, 56, 50, 72, 50, 50, 50, 33, 26, 33, 58,
];

function letterWidth(letter: string): number {
  const code = letter.codePointAt(0) ?? 0;
  return WIDTHS[code - 32] ?? (code < 0x2000 || letter === "−" ? 62 : 100);
}

export function textWidth(label: Label, size: number): number {
  let width = 0;
  for (const span of spansOf(label)) {
    for (const letter of span.text) width += letterWidth(letter) * (span.shift ? SCRIPT_SCALE : 1);
  }
  return (width * size) / 100;
}

/** The size at which a label fits its room. */
export const fittedSize = (label: Label, room: number): number =>
  LABEL_SIZE * Math.min(1, room / textWidth(label, LABEL_SIZE));

export interface TextStyle {
  size?: number;
  anchor?: "start" | "middle" | "end";
  bold?: boolean;
  /** Reads upwards. */
  vertical?: boolean;
  /** A white rim, for text on top of data. */
  halo?: boolean;
}

/** Text whose digits are vertically centred on `y`. */
export function text(label: Label, x: number, y: number, style: TextStyle = {}): string {
  const size = style.size ?? LABEL_SIZE;
  let offset = 0;
  // Shifts by dy, as Firefox and some drawing programs ignore baseline-shift.
  const content = spansOf(label)
    .map((span) => {
      const dy = (span.shift ? SCRIPT_SHIFT[span.shift] * size : 0) - offset;
      offset += dy;
      if (!dy && !span.italic && !span.shift) return escapeText(span.text);
      const attributes = {
        dy: dy || undefined,
        "font-style": span.italic ? "italic" : undefined,
        "font-size": span.shift && size * SCRIPT_SCALE,
      };
      return element("tspan", attributes, escapeText(span.text));
    })
    .join("");
  if (!content) return "";
  const attributes = {
    x,
    y: y + 0.35 * size,
    "font-size": size,
    "font-weight": style.bold ? "bold" : undefined,
    "text-anchor": style.anchor,
    transform: style.vertical ? `rotate(-90 ${x.toFixed(2)} ${y.toFixed(2)})` : undefined,
  };
  const rim = { ...attributes, fill: "#fff", stroke: "#fff", "stroke-width": 2.6, "aria-hidden": "true" };
  return (style.halo ? element("text", rim, content) : "") + element("text", attributes, content);
}
