import type { Equations } from "../dynamics/equations.ts";
import { WALL_STIFFNESS } from "../dynamics/landscape.ts";
import type { Discretization } from "../dynamics/system.ts";
import { InputError } from "../errors.ts";
import type { Expr } from "../expression/graph.ts";
import { roundDown } from "../geometry/box.ts";
import { isContinuum } from "../study/continuum-limit.ts";
import type { Study } from "../study/study.ts";
import type { Geometry } from "./geometry.ts";
import { thinnestRidge, timeScales, wallWidths } from "./time-scales.ts";

export interface Timestep extends Discretization {
  /** The step that would be chosen, and what limits it. */
  readonly advised: number;
  readonly limitedBy: string;
  /** The greatest mu U'' where the particle goes. */
  readonly stiffness: number;
  /** The limits that a given step exceeds by more than their slack. */
  readonly tooCoarseFor: readonly string[];
}

export interface Limit {
  readonly what: string;
  readonly advised: number;
  /** How many times the advised step is still fair. */
  readonly slack: number;
}

/** A value cut down to its first digit. */
export const firstDigit = (value: number): number => Number(value.toExponential(6).replace(/\.\d+/, ""));

/** Chooses a step that resolves every scale of the problem, or judges the user's. */
export function chooseTimestep(
  equations: Equations,
  geometry: Geometry,
  regions: readonly Expr[],
  swimming: number,
  { sampling }: Study,
  longestSteps: readonly Limit[] = [],
): Timestep {
  const { dt: given, method } = sampling;
  const continuum = isContinuum(sampling);
  const { basins, gap } = geometry;
  const { stiffness, inBasins, shear, stirring, turning, relaxing, thermal, D, speed } = timeScales(
    equations,
    geometry,
    regions,
  );
  const { passage, wall } = wallWidths(equations.landscape, geometry);
  // Shooting needs the density of a step, which only Euler's has in closed form.
  const scheme = continuum && method !== "tps" && method !== "tis" ? "heun" : "euler";
  const longer = scheme === "heun" ? 2 : 1;

  const radius = Math.min(...basins.map((basin) => basin.radius));
  const stepOver = (length: number): number =>
    Math.min(length ** 2 / (2 * D), length / Math.max(speed, swimming));
  const ridge = thinnestRidge(equations.landscape, geometry);
  const limits: Limit[] = [
    { what: "the curvature of the wells", advised: (longer * 0.05) / inBasins, slack: 6 },
    { what: "the steepest slopes that the particle climbs", advised: 0.25 / stiffness, slack: 3 },
    { what: "the size of the basins", advised: stepOver(0.63 * radius), slack: 4 },
    { what: "the gap between the basins", advised: stepOver((Math.sqrt(longer) * gap) / 10), slack: 5 },
    {
      what: "the turning of the particle or of the driving",
      advised: Math.min((longer * 0.02) / turning, 0.1 / relaxing),
      slack: 8,
    },
    { what: "the change of the swimming velocity with position", advised: 0.25 / shear, slack: 3 },
    // Euler's step spirals outward at the rate stirring^2 dt / 2, against the wells' pull.
    {
      what: "the rotation of the drift",
      advised:
        scheme === "euler" && stirring > 0
          ? (0.1 * (inBasins || stiffness)) / stirring ** 2 || Infinity
          : Infinity,
      slack: 3,
    },
    // A wall of half-thickness d is WALL_STIFFNESS d^2 / (2 D dt) kT high, and should be 25.
    // A swimmer presses v dt / WALL_STIFFNESS into it.
    {
      what: "the table's thinnest wall, which leaks",
      advised: WALL_STIFFNESS * Math.min(ridge ** 2 / (50 * Math.max(D, thermal)), ridge / (4 * swimming)),
      slack: 2,
    },
    ...longestSteps,
    { what: "the size of the walls", advised: stepOver(Math.min(passage / 12, wall / 5)), slack: 4 },
    // A mirror is right only to first order in the step, against the layer D / v in which a swimmer gathers at a wall.
    {
      what: "the swimmers at the walls",
      advised:
        equations.landscape.domain.op !== "const" && D > 0
          ? Math.max((0.03 * D) / swimming ** 2, stepOver(gap / 300))
          : Infinity,
      slack: 10,
    },
  ];
  const tightest = limits.reduce((a, b) => (b.advised < a.advised ? b : a));
  const advised = (continuum ? firstDigit : roundDown)(tightest.advised * (1 + 1e-6));
  // On the way to the limit, a given step is only where the search begins.
  const fair = Math.min(...limits.map((limit) => limit.advised * limit.slack));
  const dt = given === undefined || (continuum && given > fair) ? advised : given;

  const fastest = Math.max(stiffness, relaxing);
  if (fastest * dt > 2) {
    throw new InputError(
      `dt = ${dt} is unstable: an Euler step needs mu U'' dt < 2, and here it is ${(fastest * dt).toPrecision(2)}`,
      `Use dt = ${advised}, or leave dt out.`,
      { key: "sampling.dt" },
    );
  }
  if (dt < 1e-5 * advised) {
    throw new InputError(
      `dt = ${dt} is so small that a path would take too many steps`,
      `Check its units. dt = ${advised} is enough here.`,
      { key: "sampling.dt" },
    );
  }
  const tooCoarseFor = limits.filter((limit) => dt > limit.advised * limit.slack).map(({ what }) => what);
  return { dt, scheme, continuum, advised, limitedBy: tightest.what, stiffness, tooCoarseFor };
}
