import { mean } from "d3-array";
import type { Equations } from "../dynamics/equations.ts";
import type { OfPosition } from "../dynamics/landscape.ts";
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
