import { toDigits } from "../../results/estimate.ts";
import { FIXED_KEYS, modelKeys } from "../../study/checks/keys.ts";
import { type Draft, findModel, type Settings, section } from "../../study/draft.ts";
import { foreignKeys } from "../../study/override.ts";
import type { Changes } from "./edit.ts";

/** Edits that take more than one key to leave a study that still runs. */

export const modelOf = ({ settings, models }: Draft) => findModel(models, settings.get("particle.model"));

const removing = (keys: readonly string[]): Changes =>
  Object.fromEntries(keys.map((key) => [key, undefined]));

/** That of 0 stays a formula: "Infinity" is not TOML, and would lock every control. */
const inverse = (value: unknown): unknown =>
  typeof value === "number" && Number.isFinite(1 / value) ? toDigits(1 / value, 12) : `1 / (${value})`;

/** One over the persistence time, as a number or a formula. Tumbles and rotational diffusion add up. */
function turningRate(particle: Settings): unknown {
  const [a, b] = [particle.get("tumble_rate"), particle.get("Dr")];
  if (a === undefined || b === undefined) return a ?? b ?? inverse(particle.get("tau") ?? 1);
  return typeof a === "number" && typeof b === "number" ? toDigits(a + b, 12) : `(${a}) + (${b})`;
}

/**
 * Another model, as fast and as persistent as `swimmer`: the settings of the last particle that swam.
 * A detour by `passive` thus loses nothing.
 */
export function changeModel(draft: Draft, name: string, swimmer: Settings): Changes {
  const model = findModel(draft.models, name);
  const last = section(swimmer, "particle");
  const rate = turningRate(last);
  const rates = new Map([
    ["Dr", rate],
    ["tumble_rate", rate],
    ["tau", inverse(rate)],
  ]);
  const sameModel = last.get("model") === model.name;
  const byPeclet = last.has("Pe") && modelKeys(model).includes("Pe");
  const values = modelKeys(model).map((key) => {
    const parameter = model.parameters?.[key];
    const required = parameter && parameter.default === undefined && !(key === "v" && byPeclet);
    // Two rates would add up, so an optional one is not carried over from another model.
    const carried = rates.has(key) && !sameModel ? undefined : last.get(key);
    return [`particle.${key}`, carried ?? (required ? (rates.get(key) ?? 1) : undefined)];
  });
  return {
    "particle.model": model.name,
    ...removing(foreignKeys([model], [modelOf(draft)])),
    ...Object.fromEntries(values),
  };
}

/** A table in place of the landscape. What was chosen for the old one goes, to be found anew. */
export function changeToTable({ settings, sweep }: Draft, file: string): Changes {
  const outdated = [
    ...FIXED_KEYS.landscape.filter((name) => name !== "table").map((name) => `landscape.${name}`),
    "analysis.view",
    ...["dt", "order_parameter", "interfaces"].map((name) => `sampling.${name}`),
  ];
  const formulas = [...settings].filter(([key]) => /^(parameters|particle)\./.test(key));
  const symbols = new Set(formulas.flatMap(([, value]) => String(value).split(/[^\p{L}\p{N}_]+/u)));
  const unused = [...section(settings, "parameters").keys()]
    .filter((name) => !symbols.has(name))
    .map((name) => `parameters.${name}`)
    .filter((key) => !sweep.has(key));
  return { "landscape.table": file, ...removing([...outdated, ...unused]) };
}
