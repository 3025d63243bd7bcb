import { rgb } from "d3-color";
import { interpolateViridis, interpolateYlOrBr } from "d3-scale-chromatic";
import type { Range } from "../../results/plane.ts";
import type { Plane } from "../../results/result.ts";
import type { Label } from "../label.ts";

export const INK = "#1a1a1a";
export const GREY = "#8a8a8a";

/** Okabe and Ito's colours, which colour-blind readers can tell apart. Their yellow is too pale for lines. */
export const PALETTE = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#333333"] as const;
export const [BLUE, VERMILION] = PALETTE;

/** A colour for each series. Beyond the palette, or for more than four in order, they run along viridis. */
export function seriesColors(count: number, ordered = false): string[] {
  const ramp = count > (ordered ? 4 : PALETTE.length);
  return Array.from({ length: count }, (_, i) =>
    ramp ? interpolateViridis((0.88 * i) / (count - 1)) : PALETTE[i],
  );
}

/** Colour maps over 0 to 1. Each changes steadily in lightness, so it also reads in grey. */
export const RAMPS = {
  viridis: interpolateViridis,
  /** White at zero, to save ink, and light enough throughout for dark lines on top. */
  density(t: number): string {
    const { r, g, b } = rgb(interpolateYlOrBr(0.88 * t));
    const white = Math.max(0, 1 - t / 0.05);
    return rgb(r + (255 - r) * white, g + (255 - g) * white, b + (255 - b) * white).formatHex();
  },
} as const;

/** Neighbouring panels that are given the same object share one colour bar. */
export interface ColorScale {
  label: Label;
  ramp: (t: number) => string;
  domain: Range;
  log?: boolean;
}

/** Where a value lies on the ramp, held within 0 to 1; NaN stays NaN. */
export function rampPosition(scale: ColorScale, value: number): number {
  const [low, high] = scale.domain;
  const t = scale.log
    ? Math.log(Math.max(value, 0) / low) / Math.log(high / low)
    : (value - low) / (high - low);
  return Math.max(0, Math.min(1, t));
}

/** A field as RGBA pixels, top row first. NaN is clear white, so that no viewer blends a dark rim around it. */
export function pixelsOf(plane: Plane, values: ArrayLike<number>, scale: ColorScale): Uint8Array {
  const [width, height] = [plane.x.length, plane.y.length];
  const colors = Array.from({ length: 256 }, (_, i) => {
    const { r, g, b } = rgb(scale.ramp(i / 255));
    return [r, g, b, 255];
  });
  const blank = [255, 255, 255, 0];
  const pixels = new Uint8Array(4 * width * height);
  for (let j = 0; j < height; j++) {
    for (let i = 0; i < width; i++) {
      const level = Math.round(255 * rampPosition(scale, values[j * width + i]));
      pixels.set(colors[level] ?? blank, 4 * ((height - 1 - j) * width + i));
    }
  }
  return pixels;
}
