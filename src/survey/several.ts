import { mean, sum } from "d3-array";
import type { Equations } from "../dynamics/equations.ts";
import type { Landscape, OfPosition } from "../dynamics/landscape.ts";
import { evaluator } from "../expression/evaluate.ts";
import { type Point, roundDown, snap } from "../geometry/box.ts";
import { wrap } from "../geometry/space.ts";
import { Random } from "../kernel/random.ts";
import { tidy } from "../results/estimate.ts";
import { lengthFormula, roundedOffset } from "./region-formulas.ts";
import type { Basin } from "./survey.ts";

/** The wells and basins of several particles, from those of one. */

const RELAXATION_STEPS = 600;

/** The position with all particles at one point. */
export const together = ({ position }: Landscape, point: Point): Point =>
  position.map((_, d) => point[d % point.length]);

/** Discs for the centre of mass, as wide as the basins of one particle. */
export function basinsOfCentre(
  { periods }: Landscape,
  names: readonly string[],
  basins: readonly Basin[],
): string[] {
  return basins.map(({ centre, radius }) => {
    const size = tidy(radius, 2);
    const offsets = names.map((name, d) => roundedOffset(name, centre[d], size, periods[d]));
    return `${lengthFormula(offsets)} <= ${size}`;
  });
}

/** Scatters particles that lie on top of each other, and lets them follow their mean drift as far as they stay in a region. */
export function relaxed(
  { landscape, meanDrift }: Equations,
  inside: OfPosition,
  point: Point,
  length: number,
): Point {
  const { position } = landscape;
  const [velocity, random] = [evaluator(meanDrift, position), new Random("scattered")];
  const dimension = landscape.several?.single.position.length ?? 1;
  let here = point;
  for (let spread = length / 4, tries = 0; here === point && tries < 200; spread *= 0.95, tries++) {
    const noise = point.map(() => random.normal());
    // The centre of mass stays where it is.
    const shifts = noise.map(
      (value, d) => value - (mean(noise.filter((_, i) => i % dimension === d % dimension)) ?? 0),
    );
    const tried = wrap(
      landscape,
      point.map((value, d) => value + spread * shifts[d]),
    );
    if (inside(tried)) here = tried;
  }
  // A step is taken only if the drift still points along it at its end, which keeps it stable however stiff a pair is.
  for (let [i, stride] = [0, length / 50]; i < RELAXATION_STEPS; i++) {
    const now = Array.from(velocity(here));
    const next = wrap(
      landscape,
      here.map((value, d) => value + (stride * now[d]) / Math.hypot(...now)),
    );
    const goesOn = inside(next) && sum(velocity(next), (value, d) => value * now[d]) > 0;
    [here, stride] = goesOn ? [next, Math.min(length / 10, 1.3 * stride)] : [here, stride / 2];
  }
  return here.map((value) => snap(value, roundDown(length / 1e4)));
}
