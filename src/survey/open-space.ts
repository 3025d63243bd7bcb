import { deviation, mean, range } from "d3-array";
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
const STATIONS = range(-10, 80).map((i) => 1.2 ** i);
const FAR = range(1000).map((i) => 1e5 * (1 + i / 113.3));
const OBLIQUE_RAYS = 16;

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
  const leadsOut = (direction: Point): boolean => {
    const ray = direction.map((part, d) => (periods[d] ? 0 : apart * part));
    const at = (times: number): Point => ray.map((part, d) => from.anchor[d] + times * part);
    if (!STATIONS.every((times) => place(at(times))[0] && !(place(at(times))[1] <= 0))) return false;
    if (!(place(at(FAR[0]))[1] > 10 * place(at(FAR[0] / 1000))[1])) return false;
    // The drift of r^2, less half of that which the noise gives it, over r.
    const pulls = FAR.map((times) => {
      const values = motion(at(times));
      return ray.reduce(
        (pull, part, d) => pull + (part && part * values[d] + values[ray.length + d] / times),
        0,
      );
    });
    return (
      Number(mean(pulls)) >= (-3 * Number(deviation(pulls))) / Math.sqrt(pulls.length) &&
      !pulls.includes(Number.NaN)
    );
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
  ].some(leadsOut);
}
