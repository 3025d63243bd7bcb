import type { System } from "../../dynamics/system.ts";
import type { SamplePath } from "../../results/result.ts";
import type { Summary } from "../../results/summary.ts";
import { POSITION } from "../../study/space.ts";
import { CHANNEL_SEPARATOR } from "../channels.ts";
import { columnsOf } from "../frame-columns.ts";
import type { Ledger } from "../ledger.ts";
import { keptFrame } from "../path-length.ts";
import { type KeptPath, RANDOM_PATHS } from "./reservoir.ts";

/** The few paths that are shown, in the study's units. */
export function samplePathsOf(
  { paths }: Ledger,
  system: System,
  { path_time, channels }: Summary,
  period?: number,
): SamplePath[] {
  const { view, dt } = system;
  const names = Object.keys(columnsOf(system));
  const describe = (
    { frames, steps }: KeptPath,
    kind: SamplePath["kind"],
    channel: number | null = null,
  ): SamplePath => {
    const length = frames.length / names.length;
    const series = (value: (i: number) => number): Float64Array =>
      new Float64Array(length).map((_, i) => value(i));
    const column = (name: string, value: (held: number) => number): Float64Array =>
      series((i) => value(frames[names.length * i + names.indexOf(name)]));
    const [x, y] = ["x", "y"].map((name, i) => column(name, (held) => view.origin[i] + view.scale[i] * held));
    return {
      kind,
      channel,
      time: series((i) => keptFrame(i, length, steps) * dt),
      x,
      y,
      heading: system.heading.length ? column("heading", (turns) => 2 * Math.PI * turns) : null,
      ...(names.includes("z") && { z: column("z", (held) => system.origin[2] + system.scale[2] * held) }),
      ...(system.particles && {
        particles: system.particles.map(({ position, heading }, i) => {
          const [x, y = new Float64Array(length), z] = position.map((d, axis) =>
            column(`${POSITION[axis]}${i + 1}`, (held) => system.origin[d] + system.scale[d] * held),
          );
          return {
            x,
            y,
            ...(z && { z }),
            heading: heading.length ? column(`heading${i + 1}`, (turns) => 2 * Math.PI * turns) : null,
          };
        }),
      }),
      ...(period && { phase: column("phase", (turns) => period * (turns - Math.floor(turns))) }),
    };
  };
  const drawn = paths.slice(0, RANDOM_PATHS);
  // The first drawn from each outer tenth; or, if none was, the nearest to it.
  const [fast, slow] = [-1, 1].map((sense) => {
    const bound = path_time?.quantiles?.[sense < 0 ? "0.1" : "0.9"] ?? Number.NaN;
    const outer = drawn.filter(({ steps }) => sense * (steps * dt - bound) >= 0).slice(0, 4);
    return outer.length ? outer : drawn.toSorted((a, b) => sense * (b.steps - a.steps)).slice(0, 1);
  });
  const typical = channels.flatMap(({ minima, mean_path_time }, channel) => {
    const off = ({ steps }: KeptPath): number => Math.abs(steps * dt - mean_path_time.value);
    const own = paths.filter((path) => path.channel === minima.join(CHANNEL_SEPARATOR));
    return own.length
      ? describe(
          own.reduce((a, b) => (off(b) < off(a) ? b : a)),
          "channel",
          channel,
        )
      : [];
  });
  return [
    ...fast.map((path) => describe(path, "fast")),
    ...slow.map((path) => describe(path, "slow")),
    ...drawn.slice(0, 16).map((path) => describe(path, "random")),
    ...typical,
  ];
}
