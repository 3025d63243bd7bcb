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
  const rayOf = (direction: Point): Point => direction.map((part, d) => (periods[d] ? 0 : apart * part));
  const along = (ray: Point, times: number): Point => ray.map((part, d) => from.anchor[d] + times * part);
  const farAlong = (ray: Point) => {
    const drifts = FAR.map((times) => [...motion(along(ray, times))]);
    // The drift of r^2 over 2 r, with the share of the noise that lets a mean time be infinite.
    const outward = averageOf(
      drifts.map((values, i) =>
        sum(ray, (part, d) => part && part * values[d] + values[ray.length + d] / FAR[i]),
      ),
    );
    return { outward, drift: ray.map((_, d) => averageOf(drifts.map((values) => values[d]))) };
  };
  const leadsOut = (ray: Point): boolean => {
    const at = (times: number) => place(along(ray, times));
    if (!STATIONS.every((times) => at(times)[0] && !(at(times)[1] <= 0))) return false;
    if (!(at(FAR[0])[1] > 10 * at(FAR[0] / 1000)[1])) return false;
    if (!motion(along(ray, FAR[0])).every((value, i) => i < ray.length || value >= 0)) return false;
    const { outward, drift } = farAlong(ray);
    if (!(outward.mean >= -outward.noise)) return false;
    const clear = drift.map(({ mean, noise }, d) => (periods[d] || Math.abs(mean) <= noise ? 0 : mean));
    const speed = Math.hypot(...clear);
    if (speed === 0) return true;
    // The walker turns to follow the drift, which may yet lead it back, as that of a velocity does.
    const onward = farAlong(rayOf(clear.map((part) => part / speed))).outward;
    return speed * Math.hypot(...ray) <= 2 * outward.mean && onward.mean >= -onward.noise;
  };
  const axes = position.flatMap((_, d) =>
    [-1, 1].map((sense) => position.map((_, each) => sense * Number(each === d))),
  );
  const onward = from.anchor.map((value, d) => (value - other.anchor[d]) / apart);
  return [
    onward,
    ...axes,
    ...pointsWithin(
      position.map(() => [-1, 1]),
      OBLIQUE_RAYS,
    ),
  ].some((direction) => leadsOut(rayOf(direction)));
}
