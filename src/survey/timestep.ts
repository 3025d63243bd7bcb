import type { Equations } from "../dynamics/equations.ts";
import { WALL_STIFFNESS } from "../dynamics/landscape.ts";
import type { LocalSteps } from "../dynamics/local-step.ts";
import type { Discretization } from "../dynamics/system.ts";
import { InputError } from "../errors.ts";
import { roundDown } from "../geometry/box.ts";
import { toDigits } from "../results/estimate.ts";
import { isContinuum } from "../study/continuum-limit.ts";
import type { Study } from "../study/study.ts";
import type { Landmarks } from "./basin-points.ts";
import type { Geometry } from "./geometry.ts";
import { stepOverStiffness, thinnestRidge, timeScales } from "./time-scales.ts";
import { wallWidths } from "./walls.ts";

export interface Timestep extends Discretization {
  /** The step that would be chosen, and what limits it. */
  readonly advised: number;
  readonly limitedBy: string;
  /** The greatest mu U'' where the particle goes. */
  readonly stiffness: number;
  /** The limits that a given step exceeds by more than their slack. */
  readonly tooCoarseFor: readonly string[];
}

const EDGES = ["reactant", "target", "walls"] as const;

export interface Limit {
  readonly what: string;
  readonly advised: number;
  /** How many times the advised step is still fair. */
  readonly slack: number;
  /** Where it holds, if not everywhere. */
  readonly at?: (typeof EDGES)[number] | "stiff places" | "the start";
  /** The study key that sets it, and what to do if it is far too short. */
  readonly blame?: { readonly key: string; readonly remedy: string };
}

/** Steps differ in length only where that changes them by this factor, since each then takes longer. */
const WORTHWHILE = 8;
/** No step is longer than so many advised ones. */
const LONGEST = 1e12;
/** Neither a crossing nor a relaxation may take more steps than this. */
const HOPELESS = 1e7;

/** A value cut down to its first digit. */
export const firstDigit = (value: number): number => Number(value.toExponential(6).replace(/\.\d+/, ""));

const tightestOf = (limits: readonly Limit[]): Limit =>
  limits.reduce((a, b) => (b.advised < a.advised ? b : a));

/** Every scale that a step must resolve. `longer` is 2 for a step of second order. */
function limitsOf(
  equations: Equations,
  geometry: Geometry,
  landmarks: Landmarks,
  swimming: number,
  longer: number,
) {
  const { basins, gap } = geometry;
  const { landscape } = equations;
  const scales = timeScales(
    equations,
    geometry,
    landmarks.volumes.map(({ condition }) => condition),
  );
  const { stiffness, inBasins, shear, stirring, turning, relaxing, thermal, D } = scales;
  const { passage, wall } = wallWidths(landscape, geometry);
  const speed = Math.max(scales.speed, swimming);
  const stepOver = (length: number, pace = speed): number => Math.min(length ** 2 / (2 * D), length / pace);
  const ridge = thinnestRidge(landscape, geometry);
  const limits: Limit[] = [
    { what: "the curvature of the wells", advised: (longer * 0.05) / inBasins, slack: 6 },
    {
      what: "the steepest slopes that the particle climbs",
      advised: 0.25 / stiffness,
      slack: 3,
      at: "stiff places",
    },
    ...basins.map(({ radius }, side) => ({
      ...{ what: "the size of the basins", advised: stepOver(0.63 * radius), slack: 4 },
      at: EDGES[side],
    })),
    {
      what: "the gap between the basins",
      advised: stepOver((Math.sqrt(longer) * gap) / 10, Math.max(speed, scales.drifting / 2)),
      slack: 5,
      ...(landmarks.start && { at: "the start" }),
    },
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
        longer === 1 && stirring > 0 ? (0.1 * (inBasins || stiffness)) / stirring ** 2 || Infinity : Infinity,
      slack: 3,
    },
    // A wall of half-thickness d is WALL_STIFFNESS d^2 / (2 D dt) kT high, and should be 25.
    // A swimmer presses v dt / WALL_STIFFNESS into it.
    {
      what: "the table's thinnest wall, which leaks",
      advised: WALL_STIFFNESS * Math.min(ridge ** 2 / (50 * Math.max(D, thermal)), ridge / (4 * swimming)),
      slack: 2,
    },
    ...(landmarks.longestSteps ?? []),
    { what: "the size of the walls", advised: stepOver(passage / 12), slack: 4 },
    { what: "the size of the walls", advised: stepOver(wall / 5), slack: 4, at: "walls" },
    // A mirror is right only to first order in the step, against the layer D / v in which a swimmer gathers at a wall.
    {
      what: "the swimmers at the walls",
      advised:
        landscape.domain.op !== "const" && D > 0
          ? Math.max((0.03 * D) / swimming ** 2, stepOver(gap / 300))
          : Infinity,
      slack: 10,
    },
  ];
  return {
    ...scales,
    speed,
    passage,
    stepOver,
    limits,
    crossing: stepOver(gap, Math.max(speed, scales.drifting)),
  };
}

/** Takes out the limits that hold only in small places and are far tighter than the rest. Local steps meet those. */
function localized(equations: Equations, geometry: Geometry, limits: readonly Limit[]) {
  const broad = tightestOf(limits.filter(({ at }) => !at || at === "the start")).advised;
  const isFine = ({ advised }: Limit, step: number): boolean => WORTHWHILE * advised < step;
  const steep = limits.find(({ at }) => at === "stiff places") as Limit;
  const following = stepOverStiffness(equations, geometry, [WORTHWHILE * steep.advised, broad]);
  const step = following || Math.min(broad, steep.advised);
  const atEdges = EDGES.map((edge) => limits.find((limit) => limit.at === edge && isFine(limit, step)));
  const kept = limits
    .filter((limit) => !atEdges.includes(limit))
    .map((limit) => (following && limit === steep ? { ...steep, advised: following } : limit));
  return {
    kept,
    atEdges: atEdges.map((limit) => (limit ? toDigits(limit.advised) : null)),
    followsDrift: following > 0,
  };
}

/** Walls are sought within so many times the extent. */
const ZOOMS = [1, 30, 1e3, 3e4];

/** A searcher that starts near its target takes longer steps in the open, where only walls can lie unseen. */
function lengthened(
  { landscape }: Equations,
  geometry: Geometry,
  local: LocalSteps,
  limits: readonly Limit[],
  stepOver: (length: number) => number,
): LocalSteps {
  const { advised, atEdges } = local;
  const widths = ZOOMS.map((zoom) => {
    const zoomed = (value: number, d: number): number => {
      const centre = geometry.basins[0].centre[d];
      return landscape.periods[d] ? value : centre + zoom * (value - centre);
    };
    const extent = geometry.extent.map(([from, to], d) => [zoomed(from, d), zoomed(to, d)] as const);
    return wallWidths(landscape, {
      ...geometry,
      extent,
      probes: geometry.probes.map((point) => point.map(zoomed)),
    });
  });
  const [passage, wall] = (["passage", "wall"] as const).map((key) =>
    Math.min(...widths.map((each) => each[key])),
  );
  const others = tightestOf(limits.filter(({ at }) => !at || at === "stiff places")).advised;
  const longest = toDigits(Math.min(others, stepOver(passage / 12), LONGEST * advised));
  if (longest < WORTHWHILE * advised) return local;
  const atWalls = stepOver(wall / 5) < longest ? toDigits(stepOver(wall / 5)) : null;
  return { ...local, longest, atEdges: [null, atEdges[1] ?? advised, atEdges[2] ?? atWalls] };
}

/**
 * A step that would pierce a wall is not made, so steps need not resolve its thickness w. They must resolve its
 * curvature: along a wall of radius R, a step of length sqrt(w R) passes through unseen. `across` is the step over about R.
 */
function easedAtWalls(local: LocalSteps, across: number): LocalSteps {
  const overWall = local.atEdges[2];
  if (!overWall) return local;
  const eased = Math.min(Math.sqrt(overWall * across) / 30, local.longest / WORTHWHILE);
  return { ...local, overWall, atEdges: local.atEdges.with(2, toDigits(Math.max(overWall, eased))) };
}

/** Refuses a mass whose velocity relaxes far too fast for any step, or far too slowly for any run. */
function requireFairMass(
  { particle }: Study,
  { landscape }: Equations,
  gap: number,
  thermal: number,
  dt: number,
): void {
  if (!particle?.mass || !(thermal > 0)) return;
  const relaxation = (particle.mass * thermal) / landscape.energyScale;
  const [place, time] = [
    { key: "particle.mass" },
    `its velocity relaxes in a time of ${toDigits(relaxation)}`,
  ];
  if (gap ** 2 / (2 * thermal) > HOPELESS * relaxation)
    throw new InputError(
      `is so small that ${time}, millions of times sooner than it crosses`,
      "Leave mass out: the particle is overdamped.",
      place,
    );
  if (relaxation > HOPELESS * dt)
    throw new InputError(
      `is so large that ${time}, which is millions of steps`,
      "Check its units, or lower it.",
      place,
    );
}

function requireFairStep(dt: number, advised: number, fastest: number): void {
  const place = { key: "sampling.dt" };
  if (fastest * dt > 2)
    throw new InputError(
      `dt = ${dt} is unstable: an Euler step needs mu U'' dt < 2, and here it is ${(fastest * dt).toPrecision(2)}`,
      `Use dt = ${advised}, or leave dt out.`,
      place,
    );
  if (dt < 1e-5 * advised)
    throw new InputError(
      `dt = ${dt} is so small that a path would take too many steps`,
      `Check its units. dt = ${advised} is enough here.`,
      place,
    );
}

/** Chooses a step that resolves every scale of the problem, or judges the user's. */
export function chooseTimestep(
  study: Study,
  equations: Equations,
  geometry: Geometry,
  landmarks: Landmarks,
  swimming: number,
): Timestep {
  const { dt: given, method } = study.sampling;
  const continuum = isContinuum(study.sampling);
  // Shooting needs the density of a step, which only Euler's has in closed form.
  const scheme = continuum && method !== "tps" && method !== "tis" ? "heun" : "euler";
  const scales = limitsOf(equations, geometry, landmarks, swimming, scheme === "heun" ? 2 : 1);
  const { limits, stiffness, relaxing, speed } = scales;
  // A table's walls are as steep as one step can take.
  const mayAdapt = scheme === "heun" && !landmarks.isStepShared && !study.landscape.table;
  const { kept, atEdges, followsDrift } = mayAdapt
    ? localized(equations, geometry, limits)
    : { kept: limits, atEdges: [], followsDrift: false };
  const tightest = tightestOf(kept);
  const advised = (continuum ? firstDigit : roundDown)(tightest.advised * (1 + 1e-6));
  requireFairMass(study, equations, geometry.gap, scales.thermal, advised);
  if (tightest.blame && scales.crossing > HOPELESS * advised)
    throw new InputError(
      `${tightest.what} leaves no time to reach the target, which takes about ${toDigits(scales.crossing, 2)}`,
      tightest.blame.remedy,
      { key: tightest.blame.key },
    );
  // On the way to the limit, a given step is only where the search begins.
  const fair = Math.min(...kept.map((limit) => limit.advised * limit.slack));
  const dt = given === undefined || (continuum && given > fair) ? advised : given;
  requireFairStep(dt, advised, Math.max(followsDrift ? 0 : stiffness, relaxing));

  const isSetByTarget = landmarks.start && (tightest.at === "the start" || tightest.at === "target");
  const lengthens = mayAdapt && isSetByTarget && scales.isUniform && !geometry.isOpen;
  const local = { advised, followsDrift, speed: toDigits(speed), longest: advised, atEdges, overWall: null };
  const localSteps = easedAtWalls(
    lengthens ? lengthened(equations, geometry, local, kept, scales.stepOver) : local,
    scales.stepOver(Math.min(scales.passage, geometry.gap)),
  );
  return {
    ...{ dt, scheme, continuum, advised, limitedBy: tightest.what, stiffness },
    localSteps: followsDrift || localSteps.atEdges.some(Boolean) ? localSteps : null,
    tooCoarseFor: [
      ...new Set(kept.filter((limit) => dt > limit.advised * limit.slack).map(({ what }) => what)),
    ],
  };
}
