import { derivative } from "../expression/derivative.ts";
import { evaluator } from "../expression/evaluate.ts";
import {
  add,
  div,
  type Expr,
  lift,
  max,
  mean,
  mul,
  sub,
  substitute,
  unary,
  variable,
  variablesIn,
} from "../expression/graph.ts";
import { constants, parseFormula, type Scope } from "../expression/parse.ts";
import { type Tabulator, tabulator } from "../expression/tabulate.ts";
import { type Point, span } from "../geometry/box.ts";
import { centreColumns, type Raster, rasterOf } from "../geometry/raster.ts";
import type { Space } from "../geometry/space.ts";
import { reorientationRate } from "../study/peclet.ts";
import { drivingOf, POSITION, periodsOf, spaceNames, temperatureOf } from "../study/space.ts";
import type { Interval, Study, Table } from "../study/study.ts";
import { type MeasuredLandscape, measuredLandscape } from "./tabulated-landscape.ts";

/** mu U'' dt in a table's walls: as steep as an Euler step can take. */
export const WALL_STIFFNESS = 0.5;

/** The name in graphs of the driving's phase, 2 pi t / period. */
export const PHASE = "phase";
const PHASES = 8;

/** What a study says of its space, as graphs of the position and the phase. For equations, all variables are the position. */
export interface Landscape extends Space {
  /** The position's names in graphs: x, y, z, x3, ... */
  readonly position: readonly string[];
  readonly kT: number;
  /** kT or, without thermal noise, the swimmer's effective temperature. */
  readonly energyScale: number;
  readonly energy: Expr;
  /** The energy without a table's walls. */
  readonly smoothEnergy: Expr;
  readonly ridges: MeasuredLandscape["ridges"];
  readonly force: readonly Expr[];
  readonly flow: readonly Expr[];
  /** A particle's diffusion coefficient and mobility. */
  readonly D: Expr;
  readonly mu: Expr;
  /** Holds within the hard walls. */
  readonly domain: Expr;
  /** The names that basins may use. `U` is the mean over a period. */
  readonly scope: Scope;
  /** Those of the names that wrap, each with its interval. */
  readonly wrapping: ReadonlyMap<string, Interval>;
  /** The study key to blame for a fault of the landscape. */
  readonly key: string;
  /** Of several particles: the landscape of each, the pairs' energy and its force on each coordinate, and their centre of mass. */
  readonly several?: {
    readonly single: Landscape;
    readonly pairEnergy: Expr;
    readonly pairForce: readonly Expr[];
    readonly centre: readonly Expr[];
  };
}

export const positionName = (d: number): string => POSITION[d] ?? `x${d}`;

export const gradient = (expr: Expr, { periods }: Space): Expr[] =>
  periods.map((_, d) => derivative(expr, positionName(d)));

/** A graph at evenly spaced phases of the driving; just itself, if it does not depend on them. */
export const overPeriod = (expr: Expr): Expr[] =>
  variablesIn([expr]).has(PHASE)
    ? Array.from(
        { length: PHASES },
        (_, k) => substitute([expr], { [PHASE]: lift((2 * Math.PI * k) / PHASES) })[0],
      )
    : [expr];

export const timeAverage = (expr: Expr): Expr => mean(overPeriod(expr));

/** A difference along a coordinate, by the shorter way round. */
export const wrapped = (difference: Expr, period?: Interval | null): Expr =>
  period ? sub(difference, mul(span(period), unary("round", div(difference, span(period))))) : difference;

export const wrappingOf = (name: string, period: Interval | null): [string, Interval][] =>
  period ? [[name, period]] : [];

/** A function of position, which can also be had at all the centres of a raster at once. */
export interface OfPosition {
  (point: Point): number;
  over(raster: Raster): Float64Array;
  readonly space: Space;
}

export function ofPosition(expr: Expr, space: Space): OfPosition {
  const names = space.periods.map((_, d) => positionName(d));
  const evaluate = evaluator([expr], names);
  let tabulate: Tabulator | undefined;
  const over = (raster: Raster): Float64Array => {
    tabulate ??= tabulator([expr], names);
    return tabulate(centreColumns(raster))[0];
  };
  return Object.assign((point: Point) => evaluate(point)[0], { over, space });
}

/** The last table's spline, which a survey and its run share. */
let cached: { table: Table; kT: number; measured: MeasuredLandscape } | undefined;

export type Step = { readonly dt: number; readonly continuum: boolean };

/** A table's energy, and its soft walls. Without a step they are all but hard. */
function tabulated(
  table: Table,
  { kT, energyScale, mu }: Pick<Landscape, "kT" | "energyScale" | "mu">,
  step?: Step,
) {
  if (cached?.table !== table || cached.kT !== energyScale)
    cached = {
      table,
      kT: energyScale,
      measured: measuredLandscape(table, energyScale, ["x", "y"].map(variable)),
    };
  const [mobilities] = tabulator(
    [overPeriod(mu).reduce((a, b) => max(a, b))],
    ["x", "y", "z"],
  )([...centreColumns(rasterOf(table, 32)), new Float64Array(32 * 32)]);
  const curvature = step
    ? WALL_STIFFNESS / (Math.max(...mobilities) * step.dt)
    : (1e8 * energyScale) / span(table.x) ** 2;
  // A soft wall lets the particle in by the integral of its Boltzmann factor. In the limit it is set forward by that.
  const inset = step?.continuum ? Math.sqrt((Math.PI * kT) / (2 * curvature)) : 0;
  return { ...cached.measured, walls: mul(curvature / 2, cached.measured.trespass(inset)) };
}

function energyScaleOf({ particle }: Study, kT: number): number {
  const { v = 0 } = particle?.values ?? {};
  const rate = particle && reorientationRate(particle);
  return kT || (rate && v ** 2 / (2 * rate * Number(particle.mu))) || 1;
}

/** That of one particle, however many there are. */
export function singleLandscape(study: Study, step?: Step): Landscape {
  const { potential = "0", table, domain, force, flow } = study.landscape;
  const { particle } = study;
  const kT = particle ? temperatureOf(particle) : 0;
  const periods = periodsOf(study);
  const { period, angle } = drivingOf(study);
  const time = period ? [["t", mul(period / (2 * Math.PI), variable(PHASE))] as const] : [];
  const scope = new Map([...time, ...constants({ ...study.parameters, ...(particle && { kT }) })]);
  for (const [d, name] of spaceNames(study).entries()) {
    const middle = ((periods[d]?.[0] ?? 0) + (periods[d]?.[1] ?? 0)) / 2;
    scope.set(name, add(middle, wrapped(sub(variable(positionName(d)), middle), periods[d])));
  }
  for (const name of particle?.number === 1 ? spaceNames(study) : [])
    if (!scope.has(`${name}1`)) scope.set(`${name}1`, scope.get(name) as Expr);
  if (angle) scope.set(angle.name, mul(Math.sign(angle.rate), wrapped(variable(PHASE), [-Math.PI, Math.PI])));
  const vector = (parts: readonly string[] | undefined, key: string): Expr[] =>
    periods.map((_, d) => parseFormula(parts?.[d] ?? "0", scope, `landscape.${key}`));

  const D = parseFormula(String(particle?.D ?? 0), scope, "particle.D");
  const bath = {
    kT,
    energyScale: energyScaleOf(study, kT),
    D,
    mu: particle?.mu ? lift(particle.mu) : div(D, kT || 1),
  };
  const measured = table && tabulated(table, bath, step);
  const smoothEnergy = measured?.energy ?? parseFormula(potential, scope, "landscape.potential");
  const energy = add(smoothEnergy, measured?.walls ?? 0);
  if (particle) scope.set("U", timeAverage(energy));
  const given = (["table", "potential", "force", "flow", "domain"] as const).find(
    (key) => study.landscape[key],
  );
  return {
    ...bath,
    periods,
    position: periods.map((_, d) => positionName(d)),
    energy,
    smoothEnergy,
    ridges: measured?.ridges ?? [],
    force: vector(force, "force"),
    flow: vector(flow, "flow"),
    domain: domain ? parseFormula(domain, scope, "landscape.domain", "condition") : lift(1),
    scope,
    wrapping: new Map(spaceNames(study).flatMap((name, d) => wrappingOf(name, periods[d]))),
    key: particle ? `landscape.${given ?? "potential"}` : "equations",
  };
}
