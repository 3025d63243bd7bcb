import { InputError, UnknownSymbol } from "../../errors.ts";
import { variable } from "../../expression/graph.ts";
import { constants, parseFormula } from "../../expression/parse.ts";
import {
  dimensionOf,
  drivingOf,
  POSITION,
  particleCount,
  positionNames,
  spaceNames,
  stateNames,
  temperatureOf,
} from "../space.ts";
import type { Study } from "../study.ts";
import { quote } from "./values.ts";

/** Checks that a study's keys fit together, and that its formulas use only what its space has. */

const fault = (key: string, problem: string, remedy: string): InputError =>
  new InputError(problem, remedy, { key: `landscape.${key}` });

function checkSpace(study: Study): void {
  const { landscape, particle, parameters } = study;
  const { table, periodic = {}, columns } = landscape;
  const [names, dimension] = [spaceNames(study), dimensionOf(study)];
  for (const name of Object.keys(periodic)) {
    if (!names.includes(name))
      throw fault("periodic", `${quote(name)} is not a coordinate`, `Use ${names.join(" or ")}.`);
    if (table && names.indexOf(name) < (table.ny > 1 ? 2 : 1))
      throw fault(
        "periodic",
        `${name} is an axis of the table, which says itself whether it wraps`,
        "Remove it.",
      );
  }
  if (columns && !table) throw fault("columns", "there is no table", "Remove it, or give a table.");
  if (!particle) return;
  for (const key of ["force", "flow"] as const) {
    const length = landscape[key]?.length ?? dimension;
    if (length !== dimension)
      throw fault(
        key,
        `must have one component for each of ${names.join(", ")}, but has ${length}`,
        'Write "0" for a component that vanishes.',
      );
  }
  if (dimension === 1 && table && table.ny > 1)
    throw fault(
      "dimension",
      "the table has two variables",
      "Remove dimension, or give a table of one variable.",
    );
  const taken = [
    ...(particle.pair ? ["r"] : []),
    ...(particleCount(study) > 1 ? positionNames(study) : []),
  ].find((name) => name in parameters);
  if (taken)
    throw new InputError(
      `${taken} has a meaning for several particles`,
      "Choose another name for your symbol.",
      { key: `parameters.${taken}` },
    );
  if (dimension === 3 && "z" in parameters)
    throw new InputError("z is a coordinate in three dimensions", "Choose another name for your symbol.", {
      key: "parameters.z",
    });
}

/** The remedy for a symbol that another key would bring. */
function remedyFor(symbol: string, { landscape, particle }: Study): string | undefined {
  if (symbol === "t")
    return landscape.period
      ? "Only the forces and the noise may depend on the time. In a basin, U is the mean over a period."
      : "To drive the system periodically, give the period of t under [landscape], as in period = 5.";
  const axis = POSITION.indexOf(symbol);
  if (!particle || axis < 1) return undefined;
  return `Set dimension = ${axis + 1}${landscape.dimension ? ", or leave dimension out" : " under [landscape]"}.`;
}

/** `parsed` holds the formulas that have passed, so that a sweep parses each only once. */
function checkFormulas(study: Study, parsed: Set<string>): void {
  const { landscape, parameters, particle, equations = {}, sampling, analysis } = study;
  const check = (formulas: unknown, key: string, symbols: readonly string[], kind?: "condition"): void => {
    const signature = JSON.stringify([key, formulas, symbols]);
    if (parsed.has(signature)) return;
    const scope = constants({ ...parameters, ...(particle && { kT: temperatureOf(particle) }) });
    for (const symbol of symbols) if (!scope.has(symbol)) scope.set(symbol, variable(symbol));
    try {
      for (const formula of [formulas].flat())
        if (typeof formula === "string") parseFormula(formula, scope, key, kind);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const remedy = error instanceof UnknownSymbol && remedyFor(error.symbol, study);
      throw remedy ? new InputError(error.problem, remedy, error.place) : error;
    }
    parsed.add(signature);
  };
  const position = spaceNames(study);
  // With one particle of a sweep over their number, x1 is x.
  const each = particle?.number
    ? Array.from({ length: particle.number }, (_, i) => position.map((name) => `${name}${i + 1}`)).flat()
    : [];
  const { period, angle } = drivingOf(study);
  const driven = period ? [...position, angle?.name ?? "t"] : position;
  const energy = particle ? ["U"] : [];
  for (const key of ["potential", "force", "flow"] as const)
    check(landscape[key], `landscape.${key}`, driven);
  for (const key of ["reactant", "target"] as const)
    check(landscape[key], `landscape.${key}`, [...position, ...each, ...energy], "condition");
  check(landscape.domain, "landscape.domain", [...position, ...energy], "condition");
  check(particle?.pair, "particle.pair", ["r"]);
  for (const [name, formula] of Object.entries(study.states ?? {}))
    check(formula, `states.${name}`, [...position, ...each, ...energy], "condition");
  check(particle?.D, "particle.D", driven);
  for (const [name, formula] of Object.entries(particle?.fields ?? {}))
    check(formula, `particle.${name}`, [...driven, ...energy]);
  for (const [name, equation] of Object.entries(equations))
    for (const part of ["drift", "diffusion"] as const)
      check(equation[part], `equations.${name}.${part}`, driven);
  const state = [...position, ...energy, ...each, ...stateNames(study)];
  check(sampling.order_parameter, "sampling.order_parameter", state);
  check(analysis.view, "analysis.view", state);
  for (const [name, formula] of Object.entries(analysis.observables ?? {}))
    check(formula, `analysis.observables.${name}`, state);
}

/** Checks which keys are given together. */
export function checkLandscapeKeys(
  given: Partial<Record<keyof Study["landscape"], unknown>>,
  hasEquations: boolean,
  isSearch: boolean,
): void {
  const { potential, table, force, flow, domain, periodic } = given;
  if (table && potential !== undefined)
    throw fault("table", "potential and table are both given", "Keep one of them.");
  if (hasEquations) {
    const keys = ["potential", "table", "force", "flow", "dimension"] as const;
    const stray = keys.find((key) => given[key] !== undefined);
    if (stray)
      throw fault(
        stray,
        "belongs to a particle, but this study has [equations]",
        "Remove it: the drifts say it all.",
      );
  } else if (!(isSearch || table || force || flow || potential !== undefined || domain || periodic)) {
    const remedy =
      'Under [landscape], give potential = "a formula of x and y", or table = "a file". A force, a flow or a domain will do too.';
    throw fault("potential", "is missing", remedy);
  }
}

export function checkLandscape(study: Study, parsed: Set<string>): void {
  checkSpace(study);
  checkFormulas(study, parsed);
}
