import type { Label } from "../label.ts";
import { BLUE, type ColorScale, GREY, INK } from "./colors.ts";
import { element, isFinitePoint, type Point, polyline, stretches } from "./svg.ts";
import { type TextStyle, TICK_SIZE, text, textWidth } from "./text.ts";

/** A panel's drawing area, with the origin at its top left. */
export interface Frame {
  width: number;
  height: number;
  x(value: number): number;
  y(value: number): number;
}

/** Something drawn in a panel. */
export interface Mark {
  draw(frame: Frame): string;
  /** Lines through the data, which the axes must hold and the legend must avoid. */
  outline?: readonly (readonly Point[])[];
  colorScale?: ColorScale;
}

export type Shape = "circle" | "square" | "triangle" | "diamond";
export const SHAPES: readonly Shape[] = ["circle", "square", "triangle", "diamond"];

export interface Style {
  color?: string;
  width?: number;
  dash?: string;
  opacity?: number;
  shape?: Shape;
  /** A marker filled with white. */
  open?: boolean;
  /** A marker's radius. */
  size?: number;
}

type Values = ArrayLike<number>;

export const zip = (x: Values, y: Values): Point[] => Array.from(x, (value, i) => [value, y[i]]);
export const onPage = (frame: Frame, points: readonly Point[]): Point[] =>
  points.map(([x, y]) => [frame.x(x), frame.y(y)]);

export function stroke(d: string, style: Style): string {
  if (!d) return "";
  return element("path", {
    d,
    fill: "none",
    stroke: style.color ?? BLUE,
    "stroke-width": style.width ?? 1.5,
    "stroke-dasharray": style.dash,
    "stroke-opacity": style.opacity,
  });
}

export const BAND_OPACITY = 0.24;

export function marker([x, y]: Point, style: Style): string {
  const r = style.size ?? 3;
  const color = style.color ?? BLUE;
  const paint = { fill: style.open ? "#fff" : color, stroke: color, "stroke-width": 1 };
  const shape = style.shape ?? "circle";
  if (shape === "circle") return element("circle", { cx: x, cy: y, r, ...paint });
  const sides = shape === "triangle" ? 3 : 4;
  const corners = Array.from({ length: sides }, (_, i): Point => {
    const angle = (2 * Math.PI * (i + (shape === "square" ? 0.5 : 0))) / sides;
    return [x + 1.25 * r * Math.sin(angle), y - 1.25 * r * Math.cos(angle)];
  });
  return element("path", { d: `${polyline(corners)}Z`, ...paint });
}

/** A line, broken where a value is NaN. */
export function line(x: Values, y: Values, style: Style = {}): Mark {
  const points = zip(x, y);
  return { outline: [points], draw: (frame) => stroke(polyline(onPage(frame, points), 0.4), style) };
}

/** The area between two curves. */
export function band(x: Values, low: Values, high: Values, style: Style = {}): Mark {
  const [lower, upper] = [zip(x, low), zip(x, high)];
  return {
    outline: [lower, upper],
    draw(frame) {
      const [below, above] = [onPage(frame, lower), onPage(frame, upper)];
      const d = stretches([...lower.keys()], (i) => isFinitePoint(below[i]) && isFinitePoint(above[i]))
        .map(
          (run) =>
            `${polyline([...run.map((i) => above[i]), ...run.toReversed().map((i) => below[i])], 0.4)}Z`,
        )
        .join("");
      return (
        d && element("path", { d, fill: style.color ?? BLUE, "fill-opacity": style.opacity ?? BAND_OPACITY })
      );
    },
  };
}

/** A line with a faint fill down to zero. */
export const area = (x: Values, y: Values, color: string): Mark[] => [
  band(x, new Float64Array(x.length), y, { color, opacity: 0.1 }),
  line(x, y, { color }),
];

/** A line within a band of one error on either side. */
export function lineWithBand(x: Values, y: Values, error: Values, style: Style = {}): Mark[] {
  const edge = (sign: number) => Array.from(y, (value, i) => value + sign * error[i]);
  return [band(x, edge(-1), edge(1), { color: style.color }), line(x, y, style)];
}

export interface Errors {
  x?: Values;
  y?: Values;
}

/** Error bars with caps. */
function errorBars(x: Values, y: Values, errors: Errors, style: Style): Mark {
  const along = (error: Values | undefined, ux: number, uy: number) =>
    zip(x, y).flatMap(([px, py], i): Point[][] => {
      const e = error?.[i] ?? 0;
      return e > 0 && Number.isFinite(e + px + py) ? [[-e, e].map((d) => [px + ux * d, py + uy * d])] : [];
    });
  const outline = [...along(errors.x, 1, 0), ...along(errors.y, 0, 1)];
  const drawBar = ([a, b]: Point[]) => {
    if (!(Math.hypot(a[0] - b[0], a[1] - b[1]) > 1)) return "";
    const [dx, dy] = a[0] === b[0] ? [2, 0] : [0, 2];
    const cap = ([px, py]: Point) =>
      polyline([
        [px - dx, py - dy],
        [px + dx, py + dy],
      ]);
    return polyline([a, b]) + cap(a) + cap(b);
  };
  return {
    outline,
    draw: (frame) =>
      stroke(outline.map((bar) => drawBar(onPage(frame, bar))).join(""), { color: style.color, width: 0.9 }),
  };
}

/** Markers, with error bars if there are errors. */
export function points(x: Values, y: Values, style: Style = {}, errors: Errors = {}): Mark {
  const centres = zip(x, y);
  const bars = errorBars(x, y, errors, style);
  return {
    outline: [...centres.map((centre) => [centre]), ...(bars.outline ?? [])],
    draw: (frame) =>
      bars.draw(frame) +
      onPage(frame, centres)
        .filter(([px, py]) => px >= 0 && px <= frame.width && py >= 0 && py <= frame.height)
        .map((centre) => marker(centre, style))
        .join(""),
  };
}

/** Bars from zero, `breadth` wide in the units of x. */
export function bars(x: Values, y: Values, breadth: number, style: Style = {}, error?: Values): Mark {
  const boxes = zip(x, y)
    .filter(isFinitePoint)
    .map(([centre, top]) => {
      const [left, right] = [centre - breadth / 2, centre + breadth / 2];
      return zip([left, left, right, right], [0, top, top, 0]);
    });
  const whiskers = errorBars(x, y, { y: error }, { color: INK });
  return {
    outline: [...boxes, ...(whiskers.outline ?? [])],
    draw(frame) {
      const d = boxes.map((box) => `${polyline(onPage(frame, box))}Z`).join("");
      const fill = { fill: style.color ?? BLUE, "fill-opacity": style.opacity ?? 0.8 };
      return (d && element("path", { d, ...fill })) + whiskers.draw(frame);
    },
  };
}

/** A line across the panel, at a value of x or of y. */
export function rule(axis: "x" | "y", value: number, style: Style = {}): Mark {
  return {
    outline: [[axis === "x" ? [value, Number.NaN] : [Number.NaN, value]]],
    draw(frame) {
      const at = frame[axis](value);
      const ends = axis === "x" ? zip([at, at], [0, frame.height]) : zip([0, frame.width], [at, at]);
      return stroke(polyline(ends), { color: GREY, width: 0.9, dash: "4 3", ...style });
    },
  };
}

const CLEAR = 6;

/** Text at a place in the data, moved by `dx` and `dy` on the page. */
export function note(
  label: Label,
  at: Point,
  style: Omit<TextStyle, "anchor"> & { dx?: number; dy?: number } = {},
): Mark {
  return {
    outline: [[at]],
    draw(frame) {
      const [x, y] = [frame.x(at[0]) + (style.dx ?? 0), frame.y(at[1]) + (style.dy ?? 0)];
      const { size = TICK_SIZE } = style;
      // A note on a place within the frame keeps clear of the ticks.
      const within = (value: number, place: number, length: number, half: number): number =>
        place < 0 || place > length ? value : Math.max(half + CLEAR, Math.min(length - half - CLEAR, value));
      const across = within(x, frame.x(at[0]), frame.width, textWidth(label, size) / 2);
      const down = within(y, frame.y(at[1]), frame.height, size / 2);
      return isFinitePoint([x, y]) ? text(label, across, down, { ...style, size, anchor: "middle" }) : "";
    },
  };
}
