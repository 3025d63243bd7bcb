import { mean, range } from "d3-array";
import type { Equations } from "../dynamics/equations.ts";
import type { OfPosition } from "../dynamics/landscape.ts";
import { pairEnergyOf } from "../dynamics/several.ts";
import { InputError } from "../errors.ts";
import { evaluator } from "../expression/evaluate.ts";
import { type Point, roundDown, snap } from "../geometry/box.ts";
import { wrap } from "../geometry/space.ts";
import { Random } from "../kernel/random.ts";
import { toDigits } from "../results/estimate.ts";
import { dimensionOf, periodsOf, spaceNames } from "../study/space.ts";
import type { Study } from "../study/study.ts";
import { flowOf } from "./descent.ts";
import type { Basin } from "./geometry.ts";
import { lengthFormula, roundedOffset } from "./region-formulas.ts";

/** The wells and basins of several particles, from those of one. */

/** The same study with one of its particles, in the same space. */
export const alone = (study: Study): Study => ({
  parameters: study.parameters,
  sampling: study.sampling,
  analysis: {},
  particle: study.particle && { ...study.particle, number: undefined, pair: undefined },
  landscape: { ...study.landscape, reactant: undefined, target: undefined, dimension: dimensionOf(study) },
});

/** In kT: a barrier that keeps two particles from whatever lies behind it, and a fall that has no bottom. */
const [SAFE_BARRIER, BOTTOMLESS] = [60, 1000];

/** Refuses a pair energy that falls without end as two particles meet. */
export function requireRepulsion(study: Study, kT: number): void {
  const energy = evaluator([pairEnergyOf(study, kT)], ["r"]);
  const levels = range(-200, 200).map((k) => energy([1.2 ** -k])[0] / kT);
  let lowest = Infinity;
  for (const level of levels.filter(Number.isFinite)) {
    lowest = Math.min(lowest, level);
    if (level > lowest + SAFE_BARRIER) return;
  }
  if (!(levels[399] < levels[390] - BOTTOMLESS)) return;
  throw new InputError(
    "falls without end as r goes to 0, so the particles collapse onto each other",
    "Add a repulsive core, such as (a/r)^12, or soften it, as in -1/sqrt(r^2 + a^2).",
    { key: "particle.pair" },
  );
}

/** A disc for the centre of mass, as wide as a basin of one particle. */
export function discOfCentre(study: Study, { centre, radius }: Basin): string {
  // In a plane, default discs have always been a little wider, and results depend on them.
  const [size, periods] = [
    toDigits(centre.length === 2 ? 1.02 * radius : radius, 2),
    periodsOf(alone(study)),
  ];
  return `${lengthFormula(spaceNames(study).map((name, d) => roundedOffset(name, centre[d], size, periods[d])))} <= ${size}`;
}

/** Scatters particles that lie on top of each other, and lets them follow their mean drift as far as they stay in a region. */
export function relaxed(
  { landscape, meanDrift }: Equations,
  within: OfPosition,
  point: Point,
  length: number,
): Point {
  const [random, dimension] = [new Random("scattered"), landscape.several?.single.position.length ?? 1];
  let scattered = point;
  for (let spread = length / 4, tries = 0; scattered === point && tries < 200; spread *= 0.95, tries++) {
    const noise = point.map(() => spread * random.normal());
    // The centre of mass stays where it is.
    const shift = (d: number): number =>
      Number(mean(noise.filter((_, i) => i % dimension === d % dimension)));
    const tried = point.map((value, d) => value + noise[d] - shift(d));
    if (within(tried)) scattered = tried;
  }
  const { at } = flowOf(meanDrift, landscape)(scattered, { within });
  const rounded = wrap(landscape, at).map((value) => snap(value, roundDown(length / 1e4)));
  return within(rounded) ? rounded : wrap(landscape, at);
}
