import {
  add,
  div,
  type Expr,
  exp,
  isConstant,
  lift,
  lt,
  max,
  min,
  mul,
  neg,
  select,
  sqrt,
  square,
  sub,
  substitute,
  sum,
  unary,
  variable,
  variablesIn,
} from "../expression/graph.ts";
import { normal, type Program, uniform } from "../kernel/program.ts";
import { after, onSphere, withinWalls } from "./constraints.ts";
import { diffuses, drift, type Equations, isPeriodic, sphereOf, unitVector } from "./equations.ts";
import { isNumber, mayFail } from "./formula-faults.ts";
import {
  chanceWithin,
  isAdaptive,
  kick,
  kickSize,
  onRegisters,
  type System,
  stateRegister,
} from "./system.ts";

/** A coordinate's chance to be redrawn, as it stands in one step. */
export interface Tumble {
  readonly d: number;
  readonly happens: Expr;
  /** The new value. */
  readonly to: Expr;
}

/** One step of the state: a displacement, then any tumbles. */
export interface Move {
  readonly displacement: readonly Expr[];
  readonly tumbles: readonly Tumble[];
}

/** A step's standard normal numbers, one for each coordinate that diffuses. */
export function noise({ coordinates }: System): Expr[] {
  let drawn = 0;
  return coordinates.map((each) => (diffuses(each) ? normal(drawn++) : lift(0)));
}

/** A coordinate's new value after a tumble, from the step's `draw`-th uniform number and, on the sphere, the next. */
export function redrawn({ coordinates }: Equations, d: number, draw: number): Expr {
  const angle = mul(2 * Math.PI, sub(uniform(draw), 0.5));
  if (coordinates[d].manifold === "sign") return select(lt(angle, 0), Math.PI, 0);
  if (coordinates[d].manifold !== "sphere") return angle;
  const height = sub(mul(2, uniform(draw + 1)), 1);
  const radius = sqrt(max(0, sub(1, square(height))));
  const components = [mul(radius, unary("cos", angle)), mul(radius, unary("sin", angle)), height];
  return components[d - sphereOf(coordinates, d)[0]];
}

/** The coordinates that tumble, with their chance per step, 1 - exp(-rate dt), and their first uniform number. */
export function tumbling({
  coordinates,
  dt,
  stepFactor,
}: System): { d: number; chance: Expr; draw: number }[] {
  const all = [...coordinates.keys()].filter((d) => coordinates[d].tumbleRate > 0);
  return all.map((d, i) => ({
    d,
    chance: chanceWithin(mul(coordinates[d].tumbleRate * dt, stepFactor)),
    draw: coordinates[d].manifold === "sphere" ? 2 * all.indexOf(sphereOf(coordinates, d)[0]) : 2 * i,
  }));
}

/** The tumbles that can happen, each with the state that it leaves. The components of a vector tumble as one. */
export function tumbleEvents(
  system: System,
): { coordinates: number[]; chance: Expr; draw: number; turned: Expr[] }[] {
  const all = tumbling(system);
  return all
    .filter(({ draw }, i) => all.findIndex((other) => other.draw === draw) === i)
    .map(({ chance, draw }) => {
      const coordinates = all.filter((part) => part.draw === draw).map(({ d }) => d);
      const turned = system.state.map((value, d) =>
        coordinates.includes(d) ? redrawn(system, d, draw + 1) : value,
      );
      return { coordinates, chance, draw, turned };
    });
}

/** A tumble's chance, scaled by how much the state that it leaves would raise a function, of which the log is given. */
export function favouredChance(
  { state }: System,
  logAt: (state: readonly Expr[]) => Expr,
  turned: readonly Expr[],
  chance: Expr,
): Expr {
  const gain = sub(logAt(turned), logAt(state));
  return min(mul(chance, exp(min(gain, 20))), max(0.5, chance));
}

/**
 * What noise that depends on the state adds to the kick at second order (Platen's explicit scheme). With b_j the
 * kick of the j-th normal number, b_j+ and b_j- the same after plus and minus b_r, and V antisymmetric noise:
 *
 *     sum_j z_j (b_j(w + a dt) - b_j) / 2 + sum_jr [z_j (b_j+ + b_j- - 2 b_j) + (z_j z_r + V_jr) (b_j+ - b_j-)] / 4
 */
function noiseCorrection(system: System, z: readonly Expr[], dt: Expr): Expr[] {
  const { coordinates, names } = system;
  const noisy = [...coordinates.keys()].filter((d) => diffuses(coordinates[d]));
  const columns = noisy.map((d) => kick(system, unitVector(d, names.length)));
  const pairs: string[] = [];
  const area = (j: number, r: number): Expr => {
    const pair = `${Math.min(j, r)} ${Math.max(j, r)}`;
    if (j !== r && !pairs.includes(pair)) pairs.push(pair);
    return j === r ? lift(-1) : mul(Math.sign(j - r), normal(noisy.length + pairs.indexOf(pair)));
  };
  const terms = columns.flatMap((b, j) => {
    const [read, own] = [variablesIn(b), z[noisy[j]]];
    if (read.size === 0) return [];
    const ahead = after(
      system,
      drift(system).map((part) => mul(part, dt)),
      b,
    );
    const mixed = columns.flatMap((other, r) => {
      if (other.every((part, d) => isConstant(part, 0) || !read.has(names[d]))) return [];
      const [plus, minus] = [other, other.map(neg)].map((shift) => after(system, shift, b));
      const product = add(mul(own, z[noisy[r]]), area(j, r));
      return [
        b.map((part, d) =>
          mul(
            0.25,
            add(mul(own, sub(add(plus[d], minus[d]), mul(2, part))), mul(product, sub(plus[d], minus[d]))),
          ),
        ),
      ];
    });
    return [b.map((part, d) => mul(mul(0.5, own), sub(ahead[d], part))), ...mixed];
  });
  return names.map((_, d) => sum(terms.map((term) => term[d])));
}

/**
 * The mean of the drift here and where Euler's step would end. That may lie beyond a wall or an edge, where a formula
 * need have no meaning, and the drift here then stands alone.
 */
export function meanOverStep(equations: Equations, euler: readonly Expr[]): Expr[] {
  const velocity = drift(equations);
  return after(equations, onSphere(equations, euler), velocity).map((ahead, d) =>
    mul(0.5, add(velocity[d], mayFail([ahead]) ? select(isNumber(ahead), ahead, velocity[d]) : ahead)),
  );
}

/** Euler's step, or Heun's, which is right to second order. Its length is fixed at its beginning. */
function freeStep(given: System, z: readonly Expr[]): Expr[] {
  const dt = mul(given.dt, isAdaptive(given) ? variable("step factor") : 1);
  const system = { ...given, sigma: given.coordinates.map((each) => kickSize(each, dt)) };
  const kicks = kick(system, z);
  const stepBy = (velocity: readonly Expr[]): Expr[] =>
    velocity.map((part, d) => add(mul(part, dt), kicks[d]));
  const euler = stepBy(drift(system));
  if (system.scheme === "euler") return euler;
  const rest = noiseCorrection(system, z, dt);
  const heun = stepBy(meanOverStep(system, euler)).map((part, d) => add(part, rest[d]));
  return isAdaptive(given) ? substitute(heun, { "step factor": given.stepFactor }) : heun;
}

/** A step of the equations themselves, with z in place of its noise if given. */
export function forwardMove(system: System, z = noise(system)): Move {
  return {
    displacement: withinWalls(system, onSphere(system, freeStep(system, z))),
    tumbles: tumbling(system).map(({ d, chance, draw }) => ({
      d,
      happens: lt(uniform(draw), chance),
      to: redrawn(system, d, draw + 1),
    })),
  };
}

/** What a sampler adds to the bare step. Its graphs may use the coordinates, `afterStep`, and its own registers. */
export interface Instrumentation extends Omit<Program, "frame"> {
  /** Recorded in each frame after the state. */
  readonly extras?: readonly Expr[];
}

const primed = (name: string): string => `${name}'`;

/** Graphs of the state, as they are once the step is made. */
export const afterStep = ({ names }: System, graphs: readonly Expr[]): Expr[] =>
  substitute(graphs, Object.fromEntries(names.map((name) => [name, variable(primed(name))])));

/** The kernel that records the state, and then moves on. */
export function stepProgram(
  system: System,
  { displacement, tumbles }: Move,
  { next, stop, observed = {}, extras = [] }: Instrumentation,
): Program {
  const { origin, scale, names, coordinates } = system;
  const frame = names.map((_, d) => div(sub(system.state[d], origin[d]), scale[d]));
  const ahead = frame.map((here, d) => add(here, div(displacement[d], scale[d])));
  for (const { d, happens, to } of tumbles)
    ahead[d] = select(happens, div(sub(to, origin[d]), scale[d]), ahead[d]);
  const moved = ahead.map((held, d) => (isPeriodic(coordinates[d]) ? sub(held, unary("round", held)) : held));
  const later = Object.fromEntries(
    names.map((name, d) => [primed(name), add(origin[d], mul(scale[d], moved[d]))]),
  );
  const own = substitute([stop, ...Object.values(next)], later);
  const graphs = onRegisters(system, [...moved, ...own, ...Object.values(observed), ...frame, ...extras]);
  const take = (keys: readonly string[]): Record<string, Expr> =>
    Object.fromEntries(graphs.splice(0, keys.length).map((graph, i) => [keys[i], graph]));
  const [state, { halt }] = [take(names.map((_, d) => stateRegister(d))), take(["halt"])];
  return {
    next: { ...state, ...take(Object.keys(next)) },
    stop: halt,
    observed: take(Object.keys(observed)),
    frame: graphs,
  };
}
