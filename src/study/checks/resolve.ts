import { InputError, UnknownSymbol } from "../../errors.ts";
import { type Expr, lift } from "../../expression/graph.ts";
import { constants, type Scope } from "../../expression/parse.ts";
import type { Model } from "../../models/model.ts";
import { passive } from "../../models/passive.ts";
import { findModel, type Settings, section } from "../draft.ts";
import { temperatureOf } from "../space.ts";
import { PRECISION, type Study, type Table } from "../study.ts";
import {
  ANALYSIS,
  checked,
  EQUATION,
  FIXED_KEYS,
  LANDSCAPE,
  modelKeys,
  modelSymbols,
  RESERVED,
  SAMPLING,
  SECTIONS,
} from "./keys.ts";
import { checkLandscape, checkLandscapeKeys } from "./landscape.ts";
import { resolveParticle } from "./particle.ts";
import { checkQuestion, resolveQuestion } from "./question.ts";
import { checkSymbol, number, quote, symbols, text } from "./values.ts";

/** What the points of a sweep have in common. */
export interface Shared {
  readonly models: readonly Model[];
  readonly table: (file: string, landscape: Omit<Study["landscape"], "table">, kT: () => number) => Table;
  /** The formulas that have passed, so that a sweep parses each only once. */
  readonly parsed: Set<string>;
}

function refuseShadow(name: string, model: Model = passive): void {
  const ofModel = modelKeys(model).includes(name);
  if (!ofModel && !RESERVED.has(name) && !modelSymbols(model).includes(name)) return;
  const home = ofModel ? "particle" : SECTIONS.find((table) => FIXED_KEYS[table].includes(name));
  const move = home && name !== "x" && name !== "y" ? `Move it to [${home}], or choose` : "Choose";
  const place = { key: `parameters.${name}` };
  throw new InputError(
    `${quote(name)} already has a meaning`,
    `${move} another name for your symbol.`,
    place,
  );
}

/** Each parameter may be a formula of the ones above it. */
function resolveParameters(given: Settings, model?: Model): Record<string, number> {
  const scope = new Map<string, Expr>();
  const values: Record<string, number> = {};
  for (const [name, value] of given) {
    const key = `parameters.${name}`;
    checkSymbol(name, key);
    refuseShadow(name, model);
    try {
      values[name] = number(value, key, scope);
    } catch (error) {
      if (!(error instanceof UnknownSymbol)) throw error;
      const { symbol } = error;
      if (!given.has(symbol) && !RESERVED.has(symbol)) throw error;
      const remedy = "A parameter may use only numbers, pi and the parameters above it.";
      throw new InputError(`cannot use ${symbol}`, remedy, error.place);
    }
    scope.set(name, lift(values[name]));
  }
  return values;
}

function resolveEquations(settings: Settings, parameters: Scope): Study["equations"] {
  if (settings.has("particle.model") || section(settings, "particle").size > 0)
    throw new InputError("[particle] and [equations] are both given", "Keep one of them.", {
      key: "particle",
    });
  const given = Object.fromEntries(section(settings, "equations"));
  const taken = Object.keys(given).find((name) => parameters.has(name) || name === "pi" || name === "t");
  if (taken === undefined) return symbols(EQUATION)(given, "equations");
  throw new InputError(`${quote(taken)} already has a meaning`, "Choose another name for your variable.", {
    key: `equations.${taken}`,
  });
}

function resolveSampling(settings: Settings): Study["sampling"] {
  const given = checked(settings, "sampling", SAMPLING);
  const goal = given.paths === undefined ? { precision: PRECISION } : {};
  return { method: "auto", backward: "reversed", seed: 1, ...goal, ...given };
}

/** Checks the settings of one parameter point, and fills in its defaults. */
export function resolveStudy(settings: Settings, shared: Shared): Study {
  const hasEquations = section(settings, "equations").size > 0;
  if (!hasEquations && !settings.has("particle.model"))
    throw new InputError(
      "has no variable",
      'Give each a line, such as x = { drift = "-x", diffusion = "1" }.',
      {
        key: "equations",
      },
    );
  const model = hasEquations ? undefined : findModel(shared.models, settings.get("particle.model"));
  const parameters = resolveParameters(section(settings, "parameters"), model);
  const scope = constants(parameters);
  const { table, ...landscape } = checked(settings, "landscape", LANDSCAPE, scope);
  checkLandscapeKeys({ table, ...landscape }, hasEquations, section(settings, "search").size > 0);
  const question = resolveQuestion(settings, scope);
  const kT = (): number =>
    model ? temperatureOf(resolveParticle(section(settings, "particle"), model, shared.models, scope)) : 1;
  const study: Study = {
    ...(settings.has("title") && { title: text(settings.get("title"), "title") }),
    landscape: table === undefined ? landscape : { table: shared.table(table, landscape, kT), ...landscape },
    parameters,
    ...(model
      ? { particle: resolveParticle(section(settings, "particle"), model, shared.models, scope) }
      : { equations: resolveEquations(settings, scope) }),
    ...question,
    sampling: resolveSampling(settings),
    analysis: checked(settings, "analysis", ANALYSIS),
  };
  checkLandscape(study, shared.parsed);
  checkQuestion(study);
  return study;
}
