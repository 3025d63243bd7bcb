import type { Equations } from "../dynamics/equations.ts";
import { timeAverage } from "../dynamics/landscape.ts";
import { signedDistance } from "../dynamics/region-edges.ts";
import { evaluator } from "../expression/evaluate.ts";
import type { Point } from "../geometry/box.ts";
import type { Landmarks } from "./basin-points.ts";
import { pointsWithin } from "./start-points.ts";

/** A ray is tried at these multiples of the distance to the target. */
const STATIONS = Array.from({ length: 120 }, (_, i) => 1.2 ** (i - 10));
const [OBLIQUE_RAYS, FAR] = [16, 1e6];

/**
 * Whether a walker can leave for good: some ray from its start meets no wall and leaves the target behind, and far
 * out no drift holds it back against the noise.
 */
export function isOpenSpace(
  equations: Equations,
  { volumes: [from, to] }: Landmarks,
  lengths: readonly number[],
): boolean {
  const { landscape, meanDrift, coordinates, propulsion } = equations;
  const { position, periods, domain } = landscape;
  const diffusions = position.map((_, d) => timeAverage(propulsion ? landscape.D : coordinates[d].diffusion));
  const { distance } = signedDistance(to.condition, position);
  const evaluate = evaluator([domain, distance, ...meanDrift, ...diffusions], position);
  const axes = position.flatMap((_, d) =>
    [-1, 1].map((sense) => position.map((_, other) => sense * Number(other === d))),
  );
  const leadsOut = (ray: Point): boolean => {
    const offset = (times: number): Point =>
      ray.map((part, d) => (periods[d] ? 0 : times * part * lengths[d]));
    const at = (times: number): Float64Array =>
      evaluate(offset(times).map((part, d) => from.anchor[d] + part));
    if (!STATIONS.every((times) => at(times)[0] && !(at(times)[1] <= 0))) return false;
    const [near, [, far, ...motion]] = [at(FAR / 1000)[1], at(FAR)];
    // The drift of r^2, less that which the noise gives it.
    const pull = offset(FAR).reduce(
      (total, part, d) =>
        total + (part && (part * motion[d] + motion[position.length + d]) / lengths[d] ** 2),
      0,
    );
    return far > 10 * near && pull >= 0;
  };
  return [
    ...axes,
    ...pointsWithin(
      position.map(() => [-1, 1]),
      OBLIQUE_RAYS,
    ),
  ].some(leadsOut);
}
