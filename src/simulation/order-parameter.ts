import { type Committors, logChanceAt } from "../committor/committor.ts";
import { wrapped } from "../dynamics/landscape.ts";
import { signedDistance } from "../dynamics/region-edges.ts";
import { REACTANT, type Side, type System, TARGET } from "../dynamics/system.ts";
import { stateAtRest } from "../dynamics/view.ts";
import { InputError } from "../errors.ts";
import { evaluator } from "../expression/evaluate.ts";
import { div, type Expr, min, mul, neg, norm, sub } from "../expression/graph.ts";
import { parseFormula } from "../expression/parse.ts";
import type { Point } from "../geometry/box.ts";
import type { Survey } from "../survey/survey.ts";
import type { Problem } from "./problem.ts";

/** A measure of progress away from one basin, on which interfaces are laid. */
export interface OrderParameter {
  readonly name: string;
  /** Of order 1, for the kernels. */
  readonly level: Expr;
  /** Between the kernels' levels and the user's values. */
  toLevel(value: number): number;
  toValue(level: number): number;
}

/** The distance from the reactant's centre, less that from the target's. An open target counts by its edge. */
function defaultMeasure(
  { state, landscape, basins, absorbing }: System,
  { basins: [from, to], lengths, pieces }: Survey,
): Expr {
  const distanceTo = (centre: Point): Expr =>
    norm(
      centre.map((value, d) =>
        mul(wrapped(sub(state[d], value), landscape.periods[d]), lengths[0] / lengths[d]),
      ),
    );
  const ahead = (pieces.length ? pieces.map(([middle]) => middle) : [to.centre])
    .map(distanceTo)
    .reduce((a, b) => min(a, b));
  if (!absorbing) return sub(distanceTo(from.centre), ahead);
  return neg(min(4 * lengths[0], signedDistance(basins[TARGET], landscape.position).distance));
}

/** The user's formula; or else the committor; or, with no grid, the difference of the distances to the basins. */
export function orderParameter(
  { study, survey, system }: Problem,
  from: Side,
  committors: Committors | null,
): OrderParameter {
  const formula = study.sampling.order_parameter;
  const logChance = committors?.logChance[from];
  if (formula === undefined && logChance) {
    const level = logChanceAt(system, logChance);
    return { name: "committor", level, toLevel: Math.log, toValue: Math.exp };
  }
  const key = "sampling.order_parameter";
  const measure =
    formula === undefined ? defaultMeasure(system, survey) : parseFormula(formula, system.symbols, key);
  const evaluate = evaluator([measure], system.names);
  const [start, end] = survey.basins.map(({ centre }) => evaluate(stateAtRest(system, centre))[0]);
  if (!(end > start && Number.isFinite(end - start))) {
    const problem = `the order parameter is ${start.toPrecision(3)} in the reactant and ${end.toPrecision(3)} in the target`;
    throw new InputError(
      problem,
      "It must grow from the one to the other. Change its sign, or leave it out.",
      { key },
    );
  }
  return {
    name: formula ?? (system.absorbing ? "-distance from T" : "distance from R - distance from T"),
    level: mul(from === REACTANT ? 1 : -1, div(sub(measure, start), end - start)),
    toLevel: (value) => (value - start) / (end - start),
    toValue: (level) => start + level * (end - start),
  };
}

/** Refuses an order parameter, or interfaces, that can be seen to be wrong before any is used. */
export function checkOrderParameter(problem: Problem): void {
  const { order_parameter, interfaces } = problem.study.sampling;
  if (order_parameter !== undefined) orderParameter(problem, REACTANT, null);
  else if (interfaces?.some((value) => !(value > 0 && value < 1))) {
    throw new InputError(
      "without an order_parameter, interfaces are values of the committor, which lies between 0 and 1",
      'Add the formula that they refer to, such as order_parameter = "x".',
      { key: "sampling.interfaces" },
    );
  }
}
