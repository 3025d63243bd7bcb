import type { Estimate } from "../results/summary.ts";

/** Stands for a value that was not, or could not be, estimated. */
export const MISSING = "–";

export const SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻";
export const SUPERSCRIPT_BASES = "0123456789−";

const withMinus = (text: string) => text.replace("-", "−");

/** "10⁻⁶" */
export function powerOfTen(exponent: number): string {
  return `10${withMinus(String(exponent)).replace(/./g, (c) => SUPERSCRIPTS[SUPERSCRIPT_BASES.indexOf(c)])}`;
}

/** The power of ten of the leading digit, once the value is rounded to so many digits. */
export function exponentOf(value: number, digits = 15): number {
  return Number(value.toExponential(digits - 1).split("e")[1]);
}

/** So many decimals, with a proper minus and never a negative zero. */
export function formatFixed(value: number, decimals: number): string {
  const text = value.toFixed(Math.min(Math.max(decimals, 0), 20));
  return Number(text) === 0 ? text.replace("-", "") : withMinus(text);
}

const isPlain = (exponent: number) => exponent >= -3 && exponent < 5;

/** At most so many significant digits: "1.83", "−0.002", "4.1 × 10⁻²¹", "10⁶". */
export function formatNumber(value: number | null, digits = 3): string {
  if (value === null || !Number.isFinite(value)) return MISSING;
  const exponent = exponentOf(value, digits);
  if (isPlain(exponent)) return withMinus(String(Number(value.toPrecision(digits))));
  const mantissa = Number(value.toExponential(digits - 1).split("e")[0]);
  return mantissa === 1 ? powerOfTen(exponent) : `${withMinus(String(mantissa))} × ${powerOfTen(exponent)}`;
}

/** "24,000", and "3.1 × 10⁷" from ten million on. Intl would take 50 ms to load. */
export function formatCount(count: number): string {
  return Number.isFinite(count) && count < 1e7
    ? String(Math.round(count)).replace(/\B(?=(\d{3})+$)/g, ",")
    : formatNumber(count);
}

export function formatPercent(share: number | null, digits = 3): string {
  return share === null || !Number.isFinite(share) ? MISSING : `${formatNumber(100 * share, digits)}%`;
}

export const formatRHat = (value: number | null): string =>
  value !== null && Number.isFinite(value) ? formatFixed(value, 3) : MISSING;

/** The error to two digits and the value to the same place: "1.960 ± 0.013", "(1.234 ± 0.012) × 10⁻¹³". */
export function formatEstimate(estimate: Estimate | null): string {
  if (!estimate || !Number.isFinite(estimate.value)) return MISSING;
  const { value, error } = estimate;
  if (!(error > 0 && Number.isFinite(error))) return formatNumber(value);
  const exponent = exponentOf(Math.max(Math.abs(value), error));
  // An error that is mere rounding must not drag out sixteen digits.
  const place = Math.max(exponentOf(error, 2) - 1, exponent - 8);
  const plain = isPlain(exponent) && place <= 0;
  const shift = plain ? 0 : exponent;
  const pair = [value, error].map((part) => formatFixed(part / 10 ** shift, shift - place)).join(" ± ");
  return plain ? pair : `(${pair}) × ${powerOfTen(exponent)}`;
}

/** A share with its error, in per cent: "77.03 ± 0.41%". */
export function formatShare(share: Estimate): string {
  const text = formatEstimate({ value: 100 * share.value, error: 100 * share.error });
  return text === MISSING ? text : `${text}%`;
}

/** The formats above for terminals and logs without Unicode: "(1.234 +/- 0.012)e-13". */
export function toAscii(text: string): string {
  return text
    .replace(/( × )?10([⁰¹²³⁴⁵⁶⁷⁸⁹⁻]+)/g, (_, times: string | undefined, raised: string) => {
      const exponent = [...raised].map((c) => SUPERSCRIPT_BASES[SUPERSCRIPTS.indexOf(c)]).join("");
      return `${times ? "" : "1"}e${exponent}`;
    })
    .replace(/[−–]/g, "-")
    .replaceAll("±", "+/-");
}

/** Cuts text that is too long for its place. */
export function shorten(text: string, length: number): string {
  const letters = [...text];
  if (letters.length <= length) return text;
  // Folders and file names tend to differ at their end, so the middle goes.
  const tail = Math.floor(length / 2);
  return `${letters.slice(0, length - tail - 1).join("")}…${letters.slice(-tail).join("")}`;
}

/** "a, b and c" */
export const formatList = (items: readonly (string | number)[]): string =>
  new Intl.ListFormat("en-GB").format(items.map(String));

/** "3π/2" for multiples of a twelfth of pi, else radians. */
export function formatAngle(angle: number): string {
  const over = [1, 2, 3, 4, 6, 12].find((d) => Math.abs(Math.sin(angle * d)) < 1e-6);
  if (!over) return formatNumber(angle);
  const times = Math.round((angle * over) / Math.PI);
  return times === 0 ? "0" : `${times === 1 ? "" : times}π${over === 1 ? "" : `/${over}`}`;
}
