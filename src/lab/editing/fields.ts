import { modelKeys } from "../../study/checks/keys.ts";
import { bareName, type Draft, findModel, type Settings, section } from "../../study/draft.ts";
import { ALTERNATIVES } from "../../study/override.ts";
import { POSITION } from "../../study/space.ts";
import { BACKWARD_RULES, METHODS } from "../../study/study.ts";
import { modelOf } from "./changes.ts";
import type { Sign } from "./slider-range.ts";

/** Which controls a study gets. */

interface Named {
  /** The dotted key that it edits, which may go on to a part of the setting. */
  readonly key: string;
}

export interface FormulaField extends Named {
  readonly kind: "formula";
  readonly label: string;
  /** What holds while it is blank. */
  readonly blank: string;
  /** Its label stands above it. */
  readonly wide?: boolean;
  /** It holds named intervals, in place of a formula. */
  readonly intervals?: boolean;
}

export interface NumberField extends Named {
  readonly kind: "number";
  readonly about?: string;
  /** Without one there is no slider. */
  readonly sign?: Sign;
  /** What holds while it is blank. Without it, a blank is a fault. */
  readonly blank?: string;
}

export interface ChoiceField extends Named {
  readonly kind: "choice";
  readonly label: string;
  readonly options: readonly (readonly [value: string, label: string])[];
  readonly blank: string;
}

export interface TableField extends Named {
  readonly kind: "table";
}

export type Field = FormulaField | NumberField | ChoiceField | TableField;

export const GROUPS = ["equations", "landscape", "parameters", "particle", "optional", "sampling"] as const;
export type Group = (typeof GROUPS)[number];

const MOST_SLIDERS = 40;

const METHOD_NOTES: Record<(typeof METHODS)[number], string> = {
  auto: "the cheapest for this study",
  direct: "brute force",
  tps: "transition path sampling",
  guided: "steered by the committor",
  ffs: "forward flux sampling",
  tis: "transition interface sampling",
  grid: "no sampling, and no paths",
};

const RESULTS_OF = [
  ["", "the limit, unless dt is given"],
  ["true", "the limit dt → 0"],
  ["false", "the Euler chain at dt"],
] as const;

const THERMAL = { D: "diffusion coefficient", mu: "mobility", kT: "thermal energy" };

const hasParticle = ({ settings }: Draft): boolean => settings.has("particle.model");

function equationFields({ settings }: Draft): Field[] {
  return [...section(settings, "equations").keys()].flatMap((name): Field[] => [
    {
      kind: "formula",
      key: `equations.${name}.drift`,
      label: `Drift of ${name}`,
      blank: "a formula",
      wide: true,
    },
    {
      kind: "formula",
      key: `equations.${name}.diffusion`,
      label: `Diffusion of ${name}`,
      blank: "0",
      wide: true,
    },
  ]);
}

/** One for each component that the study gives. */
function vectorFields({ settings }: Draft, name: string, label: string): Field[] {
  const key = `landscape.${name}`;
  const parts = settings.get(key);
  return POSITION.slice(0, Array.isArray(parts) ? parts.length : 0).map((axis, d) => ({
    kind: "formula",
    key: `${key}.${d}`,
    label: `${label} ${axis}`,
    blank: "0",
  }));
}

/** A positive number that has a control only if the study gives it. */
const ifGiven = ({ settings }: Draft, key: string, about: string): Field[] =>
  settings.has(key) ? [{ kind: "number", key, about, sign: "positive" }] : [];

/** The states; or the start and the target of a search; or the two basins. */
function regionFields(draft: Draft): Field[] {
  const formula = (key: string, label: string, blank = "a condition"): Field => ({
    kind: "formula",
    key,
    label,
    blank,
  });
  const [states, start] = [[...section(draft.settings, "states").keys()], draft.settings.get("search.start")];
  if (states.length > 0) return states.map((name) => formula(`states.${name}`, `State ${name}`));
  if (Array.isArray(start)) {
    const names = hasParticle(draft) ? POSITION : [...section(draft.settings, "equations").keys()];
    return [
      formula("landscape.target", "Target"),
      ...start.map((_, d) => formula(`search.start.${d}`, `Start ${names[d]}`, "a number")),
      { kind: "number", key: "search.horizon", about: "a deadline", sign: "positive", blank: "none" },
      {
        kind: "number",
        key: "search.reset_rate",
        about: "of returning to the start",
        sign: "nonnegative",
        blank: "0",
      },
    ];
  }
  const blank = `around one of the two ${hasParticle(draft) ? "deepest minima" : "attractors"}`;
  return [formula("landscape.reactant", "Reactant", blank), formula("landscape.target", "Target", blank)];
}

function landscapeFields(draft: Draft): Field[] {
  const energy: Field = draft.settings.has("landscape.table")
    ? { kind: "table", key: "landscape.table" }
    : { kind: "formula", key: "landscape.potential", label: "Potential", blank: "none", wide: true };
  return [
    ...(hasParticle(draft) ? [energy] : []),
    ...vectorFields(draft, "force", "Force"),
    ...vectorFields(draft, "flow", "Flow"),
    ...regionFields(draft),
    { kind: "formula", key: "landscape.domain", label: "Domain", blank: "no walls" },
    {
      kind: "formula",
      key: "landscape.periodic",
      label: "Periodic",
      blank: "no, or x = [-pi, pi]",
      intervals: true,
    },
    ...ifGiven(draft, "landscape.period", "of the driving"),
  ];
}

function parameterFields({ settings }: Draft): Field[] {
  const names = [...section(settings, "parameters").keys()].slice(0, MOST_SLIDERS);
  return names.map((name) => ({ kind: "number", key: `parameters.${name}`, sign: "nonnegative" }));
}

function groupFields(particle: Settings): Field[] {
  const pair: Field = {
    kind: "formula",
    key: "particle.pair",
    label: "Pair",
    blank: "energy at the distance r",
  };
  return [
    { kind: "number", key: "particle.number", about: "of particles", blank: "1" },
    ...(particle.has("number") || particle.has("pair") ? [pair] : []),
  ];
}

/** The model's keys that have defaults stand apart, to be folded away. */
function particleFields(draft: Draft): [main: Field[], optional: Field[]] {
  const model = modelOf(draft);
  const given = section(draft.settings, "particle");
  const options = draft.models
    .filter((other) => findModel(draft.models, other.name) === other)
    .map(({ name, about }) => [name, about ? `${name}: ${about}` : name] as const);
  const own = Object.entries(model.parameters ?? {}).map(([name, parameter]): Field => {
    if (name === "v" && given.has("Pe") && !given.has("v") && modelKeys(model).includes("Pe"))
      return { kind: "number", key: "particle.Pe", about: "Péclet number", sign: "nonnegative" };
    const { about, range = "any" } = parameter;
    return {
      kind: "number",
      key: `particle.${name}`,
      about,
      sign: range,
      blank: parameter.default?.toString(),
    };
  });
  // Any two fix the third, so two are shown: those given, or else D and mu.
  const thermal = Object.entries(THERMAL);
  const shown = thermal.filter(([name]) => given.has(name));
  const required = own.filter((field) => !("blank" in field && field.blank));
  const main: Field[] = [
    { kind: "choice", key: "particle.model", label: "Model", options, blank: model.name },
    ...required,
    ...(shown.length >= 2 ? shown : thermal.slice(0, 2)).map(
      ([name, about]): Field => ({ kind: "number", key: `particle.${name}`, about, sign: "positive" }),
    ),
    ...ifGiven(draft, "particle.mass", "gives it inertia"),
    ...groupFields(given).filter(({ key }) => !modelKeys(model).includes(bareName(key))),
  ];
  const optional = [
    ...own.filter((field) => !required.includes(field)),
    ...Object.entries(model.fields ?? {}).map(
      ([name, blank]): Field => ({ kind: "formula", key: `particle.${name}`, label: name, blank }),
    ),
  ];
  return [main, optional];
}

function samplingFields({ settings }: Draft): Field[] {
  const methods = METHODS.map((name) => [name, `${name}: ${METHOD_NOTES[name]}`] as const);
  const rules = BACKWARD_RULES.map((name) => [name, name] as const);
  const backward: Field = {
    kind: "choice",
    key: "sampling.backward",
    label: "Backward",
    options: rules,
    blank: "reversed",
  };
  const precision = settings.has("sampling.paths") ? "none" : "0.01";
  return [
    { kind: "choice", key: "sampling.method", label: "Method", options: methods, blank: "auto" },
    ...(/^t[pi]s$/i.test(String(settings.get("sampling.method"))) ? [backward] : []),
    { kind: "number", key: "sampling.precision", about: "relative error to reach", blank: precision },
    { kind: "number", key: "sampling.dt", about: "time step", blank: "auto" },
    { kind: "choice", key: "sampling.continuum", label: "Results", options: RESULTS_OF, blank: "" },
    { kind: "number", key: "sampling.seed", about: "of the random numbers", blank: "1" },
  ];
}

/** A swept key has no control, since the sweep would overrule it. */
export function fieldsOf(draft: Draft): Record<Group, Field[]> {
  const free = ({ key }: Field) =>
    [key.split(".", 2).join("."), ALTERNATIVES.get(key) ?? key].every((setting) => !draft.sweep.has(setting));
  const [particle, optional] = hasParticle(draft) ? particleFields(draft) : [[], []];
  return {
    equations: equationFields(draft).filter(free),
    landscape: landscapeFields(draft).filter(free),
    parameters: parameterFields(draft).filter(free),
    particle: particle.filter(free),
    optional: optional.filter(free),
    sampling: samplingFields(draft).filter(free),
  };
}
