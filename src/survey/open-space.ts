import { deviation, range, sum } from "d3-array";
import type { Equations } from "../dynamics/equations.ts";
import { timeAverage } from "../dynamics/landscape.ts";
import { signedDistance } from "../dynamics/region-edges.ts";
import { evaluator } from "../expression/evaluate.ts";
import { and, lift } from "../expression/graph.ts";
import type { Point } from "../geometry/box.ts";
import { separation } from "../geometry/space.ts";
import type { Landmarks } from "./basin-points.ts";
import { pointsWithin } from "./start-points.ts";

/** In distances between the ends: where a ray must be open, and where the drift along it is averaged. */
const STATIONS = range(-10, 152).map((i) => 1.2 ** i);
const FAR = range(1000).map((i) => 1e12 * (1 + i / 1131.3));
const OBLIQUE_RAYS = 16;

/** With three standard errors, for a drift that oscillates. */
const averageOf = (values: readonly number[]) => ({
  mean: values.reduce((a, b) => a + b) / values.length,
  noise: (3 * Number(deviation(values))) / Math.sqrt(values.length),
});

/**
 * Whether a walker can leave one end for good. Some ray from it then meets no wall, stays within its region if it has
 * one, and leaves the other end behind; and far out, no mean drift holds the walker back against the noise.
 */
export function leadsAway(equations: Equations, { volumes, start }: Landmarks, side: number): boolean {
  const { landscape, meanDrift, coordinates, propulsion } = equations;
  const { position, periods, domain } = landscape;
  const [from, other] = [volumes[side], volumes[1 - side]];
  const apart = separation(landscape, from.anchor, other.anchor);
  const open = and(domain, start ? lift(1) : from.condition);
  const place = evaluator([open, signedDistance(other.condition, position).distance], position);
  const diffusions = position.map((_, d) => timeAverage(propulsion ? landscape.D : coordinates[d].diffusion));
  const motion = evaluator([...meanDrift, ...diffusions], position);
  // A velocity that has all but come to rest must not count as a drift.
  const origin = from.anchor.map((value) => (Math.abs(value) < 1e-9 * apart ? 0 : value));
  const leadsOut = (direction: Point): boolean => {
    const ray = direction.map((part, d) => (periods[d] ? 0 : apart * part));
    const at = (times: number): Point => ray.map((part, d) => origin[d] + times * part);
    if (!STATIONS.every((times) => place(at(times))[0] && !(place(at(times))[1] <= 0))) return false;
    if (!(place(at(FAR[0]))[1] > 10 * place(at(FAR[0] / 1000))[1])) return false;
    const drifts = FAR.map((times) => [...motion(at(times))]);
    if (drifts[0].slice(ray.length).some((diffusion) => diffusion < 0)) return false;
    // The drift of r^2 over 2 r, with the share of the noise that lets a mean time be infinite.
    const outward = averageOf(
      drifts.map((values, i) =>
        sum(ray, (part, d) => part && part * values[d] + values[ray.length + d] / FAR[i]),
      ),
    );
    // A drift across the ray, as that of a velocity is, may yet turn the walker back.
    const across = ray.map((_, d) => averageOf(drifts.map((values) => values[d])));
    const room = (2 * Math.max(0, outward.mean)) / Math.hypot(...ray);
    return (
      outward.mean >= -outward.noise &&
      across.every(({ mean, noise }, d) => periods[d] || Math.abs(mean) <= room + noise)
    );
  };
  const axes = position.flatMap((_, d) =>
    [-1, 1].map((sense) => position.map((_, each) => sense * Number(each === d))),
  );
  const onward = from.anchor.map((value, d) => (value - other.anchor[d]) / apart);
  // The variables of equations may differ in kind, and a direction between two then has no meaning.
  const oblique = propulsion
    ? pointsWithin(
        position.map(() => [-1, 1]),
        OBLIQUE_RAYS,
      )
    : [];
  return [onward, ...axes, ...oblique].some(leadsOut);
}
