/** The varied parameters. The optimization itself works in the unit cube, which these map to and from. */

export interface Bounds {
  readonly name: string;
  readonly from: number;
  readonly to: number;
  readonly scale: "linear" | "log";
}

export type Values = Readonly<Record<string, number>>;

/** One coordinate from 0 to 1 for each parameter. */
export type Site = readonly number[];

/** A positive range whose ends differ by this factor is varied on a logarithmic scale. */
const WIDE = 5;

export const boundsOf = (name: string, from: number, to: number): Bounds => ({
  name,
  from,
  to,
  scale: from > 0 && to >= WIDE * from ? "log" : "linear",
});

export const clampToUnit = (t: number): number => Math.min(1, Math.max(0, t));

export const toUnit = ({ from, to, scale }: Bounds, value: number): number =>
  scale === "log" ? Math.log(value / from) / Math.log(to / from) : (value - from) / (to - from);

export const fromUnit = ({ from, to, scale }: Bounds, t: number): number =>
  scale === "log" ? from ** (1 - t) * to ** t : from * (1 - t) + to * t;

/** As `fromUnit`, without the digits that are finer than a thousandth of the way. */
export function roundedValue(bounds: Bounds, t: number): number {
  if (t <= 0 || t >= 1) return t <= 0 ? bounds.from : bounds.to;
  const value = fromUnit(bounds, t);
  const place = Math.floor(Math.log10(fromUnit(bounds, t + 1e-3) - value));
  const rounded = Number(`${Math.round(value / 10 ** place)}e${place}`);
  return Math.min(bounds.to, Math.max(bounds.from, rounded));
}

export const siteOf = (space: readonly Bounds[], values: Values): Site =>
  space.map((bounds) => toUnit(bounds, values[bounds.name]));

export const valuesAt = (space: readonly Bounds[], site: Site): Values =>
  Object.fromEntries(space.map((bounds, d) => [bounds.name, roundedValue(bounds, site[d])]));

export const distance2 = (a: Site, b: Site): number => a.reduce((sum, t, d) => sum + (t - b[d]) ** 2, 0);

export const describeValues = (values: Readonly<Record<string, number | string>>): string =>
  Object.entries(values)
    .map(([name, value]) => `${name} = ${value}`)
    .join(", ");
