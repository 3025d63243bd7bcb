import { extent, range } from "d3-array";
import { toDigits } from "./estimate.ts";
import { numberRows } from "./number-rows.ts";
import { extentOf } from "./plane.ts";
import type { Plane, SamplePath, View } from "./result.ts";
import { particlePaths } from "./view.ts";

/**
 * paths.xyz, in extended XYZ: the paths one after another, as one film.
 * OVITO reads the column `dipoles` as a vector that it can draw, so the heading goes there.
 */
export function pathsXyz(
  paths: readonly SamplePath[],
  window: Plane,
  periods: View["periods"] = [],
): Uint8Array {
  const reach = (axis: "x" | "y" | "z") =>
    extent(paths.flatMap(particlePaths).flatMap((own) => extent(own[axis] ?? []) as number[]));
  // The window holds only the centre of mass of several particles.
  const [[x0 = 0, x1 = 0], [y0 = 0, y1 = 0]] = (["x", "y"] as const).map(
    (axis, d) => periods[d] ?? (paths[0]?.particles ? reach(axis) : extentOf(window[axis])),
  );
  const size = Math.max(x1 - x0, y1 - y0);
  // Viewers expect lengths near 1, and would take a cell of 1e-6 for empty.
  const unit = size > 0.1 && size < 1e4 ? 1 : Number(`1e${3 * Math.floor(Math.log10(size) / 3)}`);
  const length = (value: number, digits = 7) => toDigits(value / unit, digits);
  const radius = size / 60;
  const [z0 = 0, z1 = 0] = periods[2] ?? reach("z");
  // The cell has room for the particle along an axis that the space lacks.
  const [aside, above] = [y1 > y0 ? 0 : radius, periods[2] ? 0 : radius];
  const sides = [x1 - x0, y1 - y0 + 2 * aside, z1 - z0 + 2 * above].map((side) => length(side));
  const cell = [
    `Lattice="${sides.join(" 0 0 0 ")}"`,
    // The window may lie far from the origin.
    `Origin="${length(x0, 12)} ${length(y0 - aside, 12)} ${length(z0 - above)}"`,
    "Properties=species:S:1:pos:R:3:id:I:1:radius:R:1:dipoles:R:3",
    `pbc="${range(3)
      .map((d) => (periods[d] ? "T" : "F"))
      .join(" ")}" length_unit=${unit}`,
  ].join(" ");

  return numberRows(
    paths.map((path, index) => {
      const { kind, time, phase } = path;
      const particles = particlePaths(path);
      const rows = particles.flatMap(({ x, y, z, heading }, i) => {
        const own = `${z ? "" : " 0"} ${index * particles.length + i + 1} ${length(radius)} `;
        const zeros = new Float64Array(time.length);
        return [
          { before: "\nX ", values: x, size: x1 - x0, unit },
          { before: " ", values: y, size: y1 - y0, unit },
          ...(z ? [{ before: " ", values: z, size, unit }] : []),
          { before: own, values: heading?.map(Math.cos) ?? zeros, size: 1 },
          { before: " ", values: heading?.map(Math.sin) ?? zeros, size: 1 },
          { before: " ", values: zeros, size: 1 },
        ];
      });
      return {
        count: time.length,
        fields: [
          {
            before: `${particles.length}\n${cell} path=${index} kind=${kind} Time=`,
            values: time,
            size: time[time.length - 1],
          },
          ...(phase ? [{ before: " phase=", values: phase, size: Math.max(...phase) }] : []),
          ...rows,
        ],
        after: "\n",
      };
    }),
  );
}
