import { derivative } from "../expression/derivative.ts";
import {
  add,
  and,
  div,
  type Expr,
  isConstant,
  lift,
  lt,
  mean,
  mul,
  neg,
  norm,
  select,
  sub,
  substitute,
  sum,
  variable,
} from "../expression/graph.ts";
import { constants, parseFormula } from "../expression/parse.ts";
import { particleCount, positionNames, spaceNames } from "../study/space.ts";
import type { Particle, Study } from "../study/study.ts";
import type { Coordinate, Equations, Rotation } from "./equations.ts";
import { type Landscape, PHASE, positionName, timeAverage, wrapped, wrappingOf } from "./landscape.ts";
import { particleEquations } from "./particle.ts";

/** Several particles, as copies of one with forces between them. */

/** The names of one particle's position, as those of the i-th's. */
const placed = ({ position }: Landscape, i: number): Record<string, Expr> =>
  Object.fromEntries(position.map((name, d) => [name, variable(positionName(i * position.length + d))]));

/** That of two particles, as a graph of `r`. */
export const pairEnergyOf = ({ parameters, particle }: Study, kT: number): Expr =>
  parseFormula(
    particle?.pair ?? "0",
    constants({ ...parameters, kT }).set("r", variable("r")),
    "particle.pair",
  );

/** The energy of all pairs, and its force on each coordinate. Around a circle, the nearest image counts. */
function pairTerms(
  study: Study,
  single: Landscape,
  places: readonly Expr[][],
): { energy: Expr; force: Expr[] } {
  const pair = pairEnergyOf(study, single.kT);
  const forces = places.map((place) => place.map((): Expr[] => []));
  const energies = places.flatMap((own, i) =>
    places.slice(0, i).map((other, j) => {
      const apart = own.map((part, d) => wrapped(sub(part, other[d]), single.periods[d]));
      const r = norm(apart);
      const [energy, slope] = substitute([pair, derivative(pair, "r")], { r });
      const push = select(lt(0, r), div(neg(slope), r), 0);
      for (const [d, part] of apart.map((each) => mul(push, each)).entries()) {
        forces[i][d].push(part);
        forces[j][d].push(neg(part));
      }
      return energy;
    }),
  );
  return { energy: sum(energies), force: forces.flat().map(sum) };
}

/** The position runs particle by particle. Formulas have x1, y1, x2, ..., the centre of mass as x, y, and the whole energy as U. */
export function severalLandscape(study: Study, single: Landscape): Landscape {
  const renamings = Array.from({ length: particleCount(study) }, (_, i) => placed(single, i));
  const copies = (graphs: readonly Expr[]): Expr[] => renamings.flatMap((names) => substitute(graphs, names));
  const places = renamings.map(Object.values);
  const pairs = pairTerms(study, single, places);
  // Around a circle, each particle counts by its image nearest to the first.
  const centre = places[0].map((first, d) =>
    single.periods[d]
      ? add(first, mean(places.map((place) => wrapped(sub(place[d], first), single.periods[d]))))
      : mean(places.map((place) => place[d])),
  );
  const [energy, smoothEnergy] = [single.energy, single.smoothEnergy].map((each) =>
    add(sum(copies([each])), pairs.energy),
  );
  const space = spaceNames(study).map((name) => single.scope.get(name) as Expr);
  const scope = new Map(single.scope).set("U", timeAverage(energy));
  const atCentre = substitute(space, Object.fromEntries(single.position.map((name, d) => [name, centre[d]])));
  for (const [d, name] of spaceNames(study).entries()) scope.set(name, atCentre[d]);
  for (const [d, graph] of copies(space).entries()) scope.set(positionNames(study)[d], graph);
  return {
    ...single,
    periods: renamings.flatMap(() => single.periods),
    position: places.flat().map((_, d) => positionName(d)),
    energy,
    smoothEnergy,
    force: copies(single.force),
    flow: copies(single.flow),
    domain: copies([single.domain]).reduce((a, b) => and(a, b)),
    scope,
    several: { single, pairEnergy: pairs.energy, pairForce: pairs.force, centre },
    wrapping: new Map([
      ...single.wrapping,
      ...positionNames(study).flatMap((name, d) => wrappingOf(name, single.periods[d % space.length])),
    ]),
  };
}

/** All positions come first, then all velocities, any phase, and all internal states. */
export function severalEquations(study: Study, particle: Particle, landscape: Landscape): Equations {
  const { single, pairForce } = landscape.several as NonNullable<Landscape["several"]>;
  const [count, dimension] = [particleCount(study), single.position.length];
  // One particle feels the others as a force that is filled in for each copy.
  const force = single.force.map((part, d) => add(part, variable(`pair${d}`)));
  const one = particleEquations(study, particle, { ...single, force });
  const moving = dimension + one.velocity.length;
  const clocks = one.coordinates.filter(({ name }) => name === PHASE);
  const internal = one.coordinates.length - moving - clocks.length;
  /** Where a coordinate of the one lies for the i-th copy, and its name there. */
  const placeOf = (d: number, i: number): [number, string] => {
    const k = i * dimension + (d % dimension);
    if (d < moving) return d < dimension ? [k, positionName(k)] : [count * dimension + k, `v${k}`];
    const s = i * internal + d - moving - clocks.length;
    return one.names[d] === PHASE ? [count * moving, PHASE] : [count * moving + clocks.length + s, `s${s}`];
  };
  const copies = Array.from({ length: count }, (_, i) => {
    const renaming = Object.fromEntries([
      ...one.names.map((name, d) => [name, variable(placeOf(d, i)[1])]),
      ...force.map((_, d) => [`pair${d}`, pairForce[i * dimension + d]]),
    ]);
    return {
      at: (d: number): number => placeOf(d, i)[0],
      of: (graphs: readonly Expr[]): Expr[] => substitute(graphs, renaming),
    };
  });

  const coordinates: Coordinate[] = [];
  const symbols = new Map(landscape.scope);
  for (const [i, { at, of }] of copies.entries()) {
    for (const [d, own] of one.coordinates.entries()) {
      const [even, odd, diffusion] = of([own.even, own.odd, own.diffusion]);
      coordinates[at(d)] = { ...own, name: placeOf(d, i)[1], even, odd, diffusion };
    }
    for (const [name, graph] of one.symbols)
      if (!single.scope.has(name)) symbols.set(`${name}${i + 1}`, of([graph])[0]);
  }
  const { rotation } = one;
  const kinetic = copies.flatMap(({ of }) => of([add(one.logEquilibrium, div(single.energy, single.kT))]));
  return {
    landscape,
    coordinates,
    names: coordinates.map(({ name }) => name),
    state: coordinates.map(({ name }) => variable(name)),
    dimension: count * dimension,
    degrees: one.degrees < one.coordinates.length ? count * moving + clocks.length : coordinates.length,
    rotation:
      rotation &&
      copies.reduceRight<Rotation | null>((next, { at, of }) => {
        const [cos, sin] = of([rotation.cos, rotation.sin]);
        return { first: at(rotation.first), cos, sin, ...(next && { next }) };
      }, null),
    velocity: copies.flatMap(({ at }) => one.velocity.map(at)),
    logEquilibrium: isConstant(one.logEquilibrium, 0)
      ? lift(0)
      : sub(sum(kinetic), div(landscape.energy, single.kT)),
    heading: [],
    particles: copies.map(({ at }) => ({
      position: [...single.position.keys()].map(at),
      heading: one.heading.map(at),
    })),
    propulsion: copies.flatMap(({ of }) => of(one.propulsion ?? [])),
    meanDrift: copies.flatMap(({ of }) => of(one.meanDrift)),
    symbols,
  };
}
