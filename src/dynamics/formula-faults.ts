import { InputError } from "../errors.ts";
import { derivative, gradient } from "../expression/derivative.ts";
import { evaluator } from "../expression/evaluate.ts";
import {
  add,
  and,
  dot,
  type Expr,
  fold,
  le,
  lift,
  lt,
  mul,
  not,
  or,
  square,
  substitute,
  variable,
} from "../expression/graph.ts";
import { parseFormula } from "../expression/parse.ts";
import { describePoint, type Point } from "../geometry/box.ts";
import { positionNames } from "../study/space.ts";
import type { Study } from "../study/study.ts";
import { drift, type Equations } from "./equations.ts";

/** Where a study's formulas have no meaning. Neither the survey nor a sampler may go on from there. */
export interface FormulaFaults {
  /** Holds wherever a formula fails, after a step of dt. For most studies it is the constant 0. */
  condition(dt: number): Expr;
  /** Refuses the study if that holds at a state. */
  require(state: Point, dt: number): void;
}

interface Fault {
  readonly key: string;
  readonly problem: string;
  readonly remedy: string;
  readonly holds: Expr;
}

/** Whether a graph takes a root or a logarithm, or divides by what may vanish. */
export const mayFail = (graphs: readonly Expr[]): boolean =>
  fold<boolean>(
    graphs,
    ({ op, args }, within) =>
      op === "sqrt" || op === "log" || (op === "div" && args[1].op !== "const") || within.includes(true),
  ).includes(true);

export const isNumber = (value: Expr): Expr => le(value, value);

function notFinite(key: string, text: unknown, graphs: readonly Expr[]): Fault[] {
  if (text === undefined || !mayFail(graphs)) return [];
  return [
    {
      key,
      problem: `${JSON.stringify(text)} is not a number`,
      remedy:
        "Look for the root, log or fractional power of a negative number. Guard it with abs or max, or keep the state away with a domain.",
      holds: graphs.map((graph) => not(isNumber(graph))).reduce(or),
    },
  ];
}

/** A step of k standard deviations may overshoot the zero of D by k^2 D'^2 dt / 2. This allows six. */
const OVERSHOT = 18;

/** It is negative by more than a step's overshoot, and the drift does not lead back. */
function negative(key: string, text: string, equations: Equations, d: number): Fault[] {
  const { names, landscape } = equations;
  const D = parseFormula(text, landscape.scope, key);
  if (D.op === "const") return [];
  const holds = and(
    lt(add(D, mul(mul(OVERSHOT, variable("dt")), square(derivative(D, names[d])))), 0),
    le(dot(drift(equations), gradient(D, names)), 0),
  );
  const remedy = "Write a formula that stays at 0 or above, or keep the state away with a domain.";
  return [...notFinite(key, text, [D]), { key, problem: `"${text}" is negative`, remedy, holds }];
}

function faultsOf(study: Study, equations: Equations): Fault[] {
  const { landscape, coordinates } = equations;
  if (study.equations)
    return positionNames(study).flatMap((name, d) => {
      const { drift: text, diffusion = "0" } = study.equations?.[name] ?? {};
      return [
        ...notFinite(`equations.${name}.drift`, text, [coordinates[d].even]),
        ...negative(`equations.${name}.diffusion`, diffusion, equations, d),
      ];
    });
  const { potential, force, flow } = study.landscape;
  const motion = [...drift(equations), ...coordinates.map(({ diffusion }) => diffusion)];
  // The energy holds the pairs', and the motion holds everything, so the order tells which is at fault.
  return [
    ...notFinite(
      "particle.pair",
      study.particle?.pair,
      landscape.several ? [landscape.several.pairEnergy] : [],
    ),
    ...notFinite("landscape.potential", potential, [landscape.smoothEnergy]),
    ...notFinite("landscape.force", force, landscape.force),
    ...notFinite("landscape.flow", flow, landscape.flow),
    ...notFinite("particle.D", study.particle?.D, [landscape.D]),
    ...(landscape.D.op === "const"
      ? []
      : [
          {
            key: "particle.D",
            problem: `"${study.particle?.D}" is not positive`,
            remedy: "Write a formula that stays above 0, or keep the particle away with a domain.",
            holds: le(landscape.D, 0),
          },
        ]),
    ...notFinite("particle.model", study.particle?.model.name, motion),
  ];
}

export function formulaFaults(study: Study, equations: Equations): FormulaFaults {
  const faults = faultsOf(study, equations);
  const conditions = faults.map(({ holds }) => holds);
  const evaluate = evaluator(conditions, ["dt", ...equations.names]);
  return {
    condition: (dt) => substitute([conditions.reduce(or, lift(0))], { dt: lift(dt) })[0],
    require(state, dt) {
      if (faults.length === 0) return;
      const { key, problem, remedy } = faults[evaluate([dt, ...state]).indexOf(1)] ?? {};
      if (!key) return;
      const place = describePoint(state.slice(0, equations.dimension));
      throw new InputError(`${problem} at ${place}, where the state can go`, remedy, { key });
    },
  };
}
