import { max } from "d3-array";
import type { Ensemble, Histogram } from "../../results/result.ts";
import type { StoredGroup } from "./read.ts";
import { binCentres, group, indices, over, stack, unstack } from "./variables.ts";
import type { DataGroup } from "./write.ts";

/** The groups that `observables` and `stored_paths` ask for. */

export function observablesGroup(observables: Record<string, Histogram>): DataGroup {
  const all = Object.values(observables);
  const bins = max(all, ({ density }) => density.length) ?? 0;
  const table = (of: (histogram: Histogram) => Float64Array, description: string) =>
    over("observable bin", stack(all.map(of), bins), description);
  return group("The distribution of each observable's average along a path, padded with NaN", {
    observable: over("observable", Object.keys(observables), "observable"),
    bin: over("bin", indices(bins), "bin"),
    average: table(({ edges }) => binCentres(edges), "average along a path, at the bin's centre"),
    edge: over("edge", indices(bins + 1), "edge"),
    edges: over(
      "observable edge",
      stack(
        all.map(({ edges }) => edges),
        bins + 1,
      ),
      "average along a path, at the bin's edge",
    ),
    density: table(({ density }) => density, "probability density"),
    density_error: table(({ error }) => error, "standard error of the density"),
  });
}

export function readObservables(group: StoredGroup): Record<string, Histogram> {
  const names = group.strings("observable");
  const [edges, density, error] = ["edges", "density", "density_error"].map((name) =>
    unstack(group.numbers(name), names.length).map((row) => row.filter((value) => !Number.isNaN(value))),
  );
  return Object.fromEntries(
    names.map((name, i) => [name, { edges: edges[i], density: density[i], error: error[i] }]),
  );
}

export function ensembleGroup({ coordinates, paths }: Ensemble): DataGroup {
  const frames = Int32Array.from(paths, ({ time }) => time.length);
  const longest = max(frames) ?? 0;
  return group("A weighted sample of the paths, padded with NaN", {
    path: over("path", indices(paths.length), "path"),
    frame: over("frame", indices(longest), "frame"),
    coordinate: over("coordinate", coordinates, "coordinate"),
    weight: over(
      "path",
      Float64Array.from(paths, ({ weight }) => weight),
      "share of the ensemble",
    ),
    duration: over(
      "path",
      Float64Array.from(paths, ({ duration }) => duration),
      "path time",
    ),
    unit: over(
      "path",
      Int32Array.from(paths, ({ unit }) => unit),
      "independent work unit that gave the path",
    ),
    frames: over("path", frames, "number of stored frames"),
    time: over(
      "path frame",
      stack(
        paths.map(({ time }) => time),
        longest,
      ),
      "time",
    ),
    state: over(
      "path frame coordinate",
      stack(
        paths.map(({ state }) => state),
        longest * coordinates.length,
      ),
      "state",
    ),
  });
}

export function readEnsemble(group: StoredGroup): Ensemble {
  const coordinates = group.strings("coordinate");
  const [weight, duration, unit, frames] = ["weight", "duration", "unit", "frames"].map((name) =>
    group.numbers(name),
  );
  const [time, state] = ["time", "state"].map((name) => unstack(group.numbers(name), frames.length));
  const paths = Array.from(frames, (count, i) => ({
    weight: weight[i],
    duration: duration[i],
    unit: unit[i],
    time: time[i].slice(0, count),
    state: state[i].slice(0, count * coordinates.length),
  }));
  return { coordinates, paths };
}
