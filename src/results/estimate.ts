import type { Estimate } from "./summary.ts";

/** Adds relative errors in quadrature. */
export const widen = ({ value, error }: Estimate, ...relative: number[]): Estimate => ({
  value,
  error: Math.hypot(error, value * Math.hypot(...relative)),
});

/** Rounded, so that what follows does not hang on the last digits, which differ between JavaScript engines. */
export const toDigits = (value: number, digits = 3): number => Number(value.toPrecision(digits));
