import { evaluator } from "../expression/evaluate.ts";
import {
  add,
  and,
  div,
  type Expr,
  isConstant,
  lift,
  lt,
  max,
  min,
  mul,
  or,
  select,
  sqrt,
  sub,
  substitute,
  unary,
  variable,
} from "../expression/graph.ts";
import { parseFormula } from "../expression/parse.ts";
import { type Point, span } from "../geometry/box.ts";
import type { Study } from "../study/study.ts";
import { buildEquations, buildLandscape } from "./build-equations.ts";
import { type Coordinate, type Equations, isPeriodic, middleOf, rotate } from "./equations.ts";
import { type FormulaFaults, formulaFaults } from "./formula-faults.ts";
import { type Landscape, wrapped } from "./landscape.ts";
import { type LocalSteps, stepFactorOf } from "./local-step.ts";
import { parseRegion } from "./parse-region.ts";
import { edgesOf, moveEdges, OVERSHOOT } from "./region-edges.ts";
import { buildView, stateAtRest, type View } from "./view.ts";

/** A basin, by its place in pairs. */
export type Side = 0 | 1;
export const SIDES = ["reactant", "target"] as const;
export const REACTANT = 0;
export const TARGET = 1;
export const opposite = (side: Side): Side => (side === REACTANT ? TARGET : REACTANT);

/** The basins that are ever left. */
export const sidesLeft = ({ absorbing }: Pick<Regions, "absorbing">): Side[] =>
  absorbing ? [REACTANT] : [REACTANT, TARGET];

/** How the equations are stepped. */
export interface Discretization {
  readonly dt: number;
  readonly scheme: "euler" | "heun";
  /** Whether the chain stands for the limit dt -> 0, and not for itself. */
  readonly continuum: boolean;
  readonly localSteps?: LocalSteps | null;
}

/** Where the basins lie. Pairs run reactant, target. */
export interface Regions {
  readonly formulas: readonly string[];
  readonly basins: readonly { readonly centre: Point }[];
  /** A condition on the coordinates and U that cuts each basin down to its core; null for the whole basin. What wraps is taken near its centre. */
  readonly cores: readonly (string | null)[];
  /** Whether nothing returns from the target. A particle that gets there starts anew at the reactant's centre. */
  readonly absorbing: boolean;
  /** Whether paths keep clear of any walls, whose mirror is right only to first order. */
  readonly avoidsWalls?: boolean;
  /** By coordinate of the position: about half the distance between the basins. */
  readonly lengths: readonly number[];
}

/**
 * The discrete chain that is sampled. Graphs are written in the study's units. Kernels, and so frames, hold
 * (value - origin) / scale instead, which is of order 1 whatever those units are; what wraps is in turns.
 */
export interface System extends Equations, Discretization, Pick<Regions, "absorbing"> {
  /** Whether the state lies in the reactant, and in the target: as the study writes them. */
  readonly basins: readonly Expr[];
  /** The same as the chain is tested against them. In the continuum limit their edges are moved. */
  readonly inside: readonly Expr[];
  /** What a state in a basin must also meet to lie in its core. */
  readonly typical: readonly Expr[];
  /** Both together. Excursions run from core to core. */
  readonly core: readonly Expr[];
  readonly origin: readonly number[];
  readonly scale: readonly number[];
  /** The length of the step from each state, in units of dt. It is mostly the constant 1. */
  readonly stepFactor: Expr;
  /** That of the step into the target. */
  readonly arrivalFactor: number;
  readonly formulas: FormulaFaults;
  /** By coordinate: sqrt(2 diffusion step). */
  readonly sigma: readonly Expr[];
  /** The power of dt with which the step's error falls. */
  readonly order: 1 | 2;
  /** The steps by which a path's two ends lie within the basins, on average. */
  readonly overhang: number;
  readonly view: View;
}

type Noise = Pick<System, "names" | "coordinates" | "dimension" | "rotation" | "sigma">;

/** The reactant of a search, which has a start in its place. */
export const NOWHERE = "1 < 0";

/** What a core's formula calls the f of its basin's k-th condition f <= 0. */
export const edgeName = (k: number): string => `edge${k}`;

export const isAdaptive = ({ stepFactor }: Pick<System, "stepFactor">): boolean => stepFactor.op !== "const";

/** 1 - exp(-x). Single precision would lose a small one, so a graph takes Padé's approximant. */
export const chanceWithin = (x: Expr): Expr =>
  x.op === "const" ? lift(-Math.expm1(-x.value)) : div(x, add(1, mul(x, add(0.5, div(x, 12)))));

/** On the sphere, the mean of u.u' after a kick and a projection is 1 - sigma^2, and should be exp(-2 Dr dt). */
export function kickSize({ manifold, diffusion }: Coordinate, step: Expr): Expr {
  const variance = mul(mul(2, step), max(0, diffusion));
  return sqrt(manifold === "sphere" && diffusion.op === "const" ? chanceWithin(variance) : variance);
}

/** What cores call the centre of mass of several particles. */
export const centreNames = ({ particles }: Equations): string[] =>
  particles?.[0].position.map((d) => `centre${d}`) ?? [];

/** That centre at a position. */
export const centreAt = ({ several, position }: Landscape, point: Point): number[] => [
  ...evaluator(several?.centre ?? [], position)(point),
];

export function buildSystem(study: Study, survey: Discretization & Regions): System {
  const { dt, scheme, continuum, absorbing, lengths } = survey;
  const landscape = buildLandscape(study, survey);
  const equations = buildEquations(study, landscape);
  const { coordinates, names, state, dimension } = equations;
  const centres = survey.basins.map(({ centre }) => centre);
  const isOpen = (d: number): boolean => d < dimension && !isPeriodic(coordinates[d]);
  const scale = coordinates.map((each, d) =>
    isOpen(d) ? lengths[d] : span(each.range) / (isPeriodic(each) ? 1 : 4),
  );
  const basins = SIDES.map((side, i) => parseRegion(survey.formulas[i], landscape, `landscape.${side}`));
  const stepFactor = stepFactorOf(equations, basins, survey.localSteps);
  const sigma = coordinates.map((each) => kickSize(each, mul(dt, stepFactor)));
  const factorAt = (point: Point): number =>
    evaluator([min(1, stepFactor)], names)(stateAtRest(equations, point))[0];
  const inside = continuum
    ? basins.map((basin) => widened({ ...equations, sigma }, basin, OVERSHOOT))
    : basins;
  const typical = survey.cores.map((core, side) => {
    const near = centres[side].map((centre, d) =>
      add(centre, wrapped(sub(state[d], centre), landscape.periods[d])),
    );
    const symbols = new Map(names.map((name, d) => [name, near[d] ?? state[d]])).set("U", landscape.energy);
    for (const [d, name] of centreNames(equations).entries()) {
      const own = centreAt(landscape, centres[side])[d];
      symbols.set(name, add(own, wrapped(sub(landscape.several?.centre[d] ?? 0, own), landscape.periods[d])));
    }
    for (const [k, f] of edgesOf(basins[side]).entries()) symbols.set(edgeName(k), f);
    return core ? parseFormula(core, symbols, "core", "condition") : lift(1);
  });
  return {
    ...equations,
    dt,
    scheme,
    continuum,
    absorbing,
    basins,
    inside,
    typical,
    core: inside.map((basin, side) => and(basin, typical[side])),
    origin: coordinates.map((each, d) => (isOpen(d) ? (centres[0][d] + centres[1][d]) / 2 : middleOf(each))),
    scale,
    stepFactor,
    localSteps: survey.localSteps,
    arrivalFactor: factorAt(centres[TARGET]),
    formulas: formulaFaults(study, equations),
    sigma,
    order: scheme === "heun" && (landscape.domain.op === "const" || survey.avoidsWalls) ? 2 : 1,
    // A quarter step beyond an edge that was moved, half a step beyond one that no noise crosses, and none at a start.
    overhang: continuum
      ? inside.reduce(
          (steps, region, side) =>
            steps +
            (region.op === "const" ? 0 : region === basins[side] ? 0.5 : 0.25) * factorAt(centres[side]),
          0,
        )
      : 0,
    view: buildView(
      study,
      equations,
      centres,
      scale.map((size, d) => lengths[d] ?? size),
    ),
  };
}

/** A region with its edges moved outward by so many standard deviations of a step. The seam of a circle may be one. */
export function widened(system: Noise, region: Expr, shift: number): Expr {
  const { names, coordinates, dimension, sigma } = system;
  const moved = moveEdges(region, shift, {
    names,
    kick: (z) => kick(system, z),
    perNoise: (slope) => perNoise(system, slope),
  });
  if (moved === region || shift < 0) return moved;
  return coordinates.slice(0, dimension).reduce((whole, each, d) => {
    if (!isPeriodic(each)) return whole;
    const [own, step] = [variable(each.name), mul(shift, sigma[d])];
    const outward = select(lt(own, middleOf(each)), mul(-1, step), step);
    return or(whole, substitute([region], { [each.name]: add(own, outward) })[0]);
  }, moved);
}

/** The time that a path of so many steps takes. */
export const pathDuration = ({ dt, overhang }: System, steps: number): number => (steps - overhang) * dt;

/** The register that holds a coordinate. */
export const stateRegister = (d: number): string => `w${d}`;

/** Restates graphs of the coordinates as graphs of the numbers that frames hold, which `held` gives. */
export function onFrames(system: System, graphs: readonly Expr[], held: (d: number) => Expr): Expr[] {
  const entries = system.names.map((name, d) => [name, add(system.origin[d], mul(system.scale[d], held(d)))]);
  return substitute(graphs, Object.fromEntries(entries));
}

/** The same for the kernel's registers. */
export const onRegisters = (system: System, graphs: readonly Expr[]): Expr[] =>
  onFrames(system, graphs, (d) => variable(stateRegister(d)));

/** A coordinate as a frame holds it; within half a turn of 0, if it wraps. */
export function inFrame(system: System, d: number): Expr {
  const scaled = div(sub(system.state[d], system.origin[d]), system.scale[d]);
  return isPeriodic(system.coordinates[d]) ? sub(scaled, unary("round", scaled)) : scaled;
}

/** The displacement that standard normal numbers z give: B z, with B B' = 2 D dt. */
export const kick = (system: Noise, z: readonly Expr[]): Expr[] =>
  rotate(
    system.rotation,
    z.map((part, d) => mul(system.sigma[d], part)),
  );

/** The z that would give a displacement; 0 for a coordinate without noise. */
export const noiseFor = ({ rotation, sigma }: Noise, displacement: readonly Expr[]): Expr[] =>
  rotate(rotation, displacement, true).map((part, d) =>
    isConstant(sigma[d], 0) ? lift(0) : div(part, sigma[d]),
  );

/** The gradient of a function with respect to z: B' grad. */
export const perNoise = (system: Noise, gradient: readonly Expr[]): Expr[] =>
  rotate(system.rotation, gradient, true).map((part, d) => mul(system.sigma[d], part));
