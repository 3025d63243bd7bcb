import { deviation, extent, greatest, quantile, range } from "d3-array";
import { Random } from "../kernel/random.ts";
import type { Estimate } from "../results/summary.ts";
import type { Question } from "./question.ts";
import { clampToUnit, fromUnit, roundedValue, type Site } from "./space.ts";
import { drawPeaks } from "./surrogate/peaks.ts";
import type { Surface } from "./surrogate/surface.ts";

/** Where the optimum lies along one parameter. */
export interface Location extends Estimate {
  /** It holds the optimum with a probability of 95%. */
  readonly interval: readonly [number, number];
  /** The end of the range on which it lies, if any. */
  readonly bound: "lower" | "upper" | null;
  /** Whether the objective is the same within the noise all along this parameter. The interval is then the range. */
  readonly flat: boolean;
}

export interface Optimum {
  readonly parameters: Readonly<Record<string, Location>>;
  /** The surface's value there. The place was chosen for it, so it tends to be too good. */
  readonly fitted: Estimate;
  /** Whether the surface goes on improving where runs failed. */
  readonly beside_failures: boolean;
  /** How many times their stated errors the values scatter about the surface. */
  readonly scatter: number;
}

/** Along a flat parameter, the surface varies by less than this many errors of one evaluation. */
const FLAT = 2;

const neighbours = (site: Site, step: number): Site[] =>
  site.flatMap((t, d) => [-step, step].map((move) => site.with(d, clampToUnit(t + move))));

/** Compass search for the top of the mean surface. */
function climb(surface: Surface, start: Site): Site {
  let [site, height] = [start, surface.height(start)];
  for (let step = 1 / 16; step > 2e-4; ) {
    const next = neighbours(site, step).find((near) => surface.isOpen(near) && surface.height(near) > height);
    if (next) [site, height] = [next, surface.height(next)];
    else step /= 2;
  }
  return site;
}

export function findOptimum({ vary, seed }: Question, surface: Surface): Optimum {
  const random = new Random(seed, "optimum");
  const peaks = surface.processes.flatMap((process) => drawPeaks(surface, process, random));
  const best = (sites: readonly Site[]): Site => greatest(sites, (site) => surface.height(site)) ?? sites[0];
  const top = climb(surface, best([...surface.measured, ...peaks.filter((_, i) => i % 20 === 0)]));
  const hemmed = neighbours(top, 1e-3).some((near) => !surface.isOpen(near));
  // Halfway to a failed run, the repeats might fail too.
  const site = hemmed ? best(surface.measured) : top;

  const locations = vary.map((bounds, d): [string, Location] => {
    const [least = 0, most = 0] = extent(
      range(21)
        .map((i) => site.with(d, i / 20))
        .filter((each) => surface.isOpen(each)),
      (each) => surface.height(each),
    );
    const flat = !hemmed && most - least < FLAT * surface.error * surface.scatter;
    const drawn = flat ? range(101).map((i) => i / 100) : peaks.map((peak) => peak[d]);
    const [low, high] = flat ? [0, 1] : [0.025, 0.975].map((p) => quantile(drawn, p) ?? site[d]);
    return [
      bounds.name,
      {
        value: roundedValue(bounds, site[d]),
        error: deviation(drawn, (t) => fromUnit(bounds, t)) ?? 0,
        interval: [
          roundedValue(bounds, Math.min(low, site[d])),
          roundedValue(bounds, Math.max(high, site[d])),
        ],
        bound: flat || (site[d] > 0 && site[d] < 1) ? null : site[d] <= 0 ? "lower" : "upper",
        flat,
      },
    ];
  });
  return {
    parameters: Object.fromEntries(locations),
    fitted: surface.predict(site),
    beside_failures: hemmed,
    scatter: surface.scatter,
  };
}

export const valuesOf = ({ parameters }: Optimum): Record<string, number> =>
  Object.fromEntries(Object.entries(parameters).map(([name, { value }]) => [name, value]));
