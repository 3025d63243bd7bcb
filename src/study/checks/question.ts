import { InputError } from "../../errors.ts";
import type { Scope } from "../../expression/parse.ts";
import { variantOf } from "../../models/builtin.ts";
import { isContinuum } from "../continuum-limit.ts";
import { type Settings, section } from "../draft.ts";
import { dimensionOf, particleCount, positionNames } from "../space.ts";
import type { Search, Study } from "../study.ts";
import { checked, SEARCH } from "./keys.ts";
import { filledText, symbols } from "./values.ts";

/** Checks what a study asks: a transition between two basins, a search, or a network of states. */

const MOST_STATES = 12;

function resolveSearch(settings: Settings, scope: Scope): Search {
  const { start, ...rest } = checked(settings, "search", SEARCH, scope);
  if (!start)
    throw new InputError("is missing", "Say where the search begins, as in start = [0.5, 0].", {
      key: "search.start",
    });
  if (settings.has("landscape.reactant"))
    throw new InputError("a search has no reactant", "Remove it: the search begins at its start.", {
      key: "landscape.reactant",
    });
  if (!settings.has("landscape.target"))
    throw new InputError("is missing", 'Say what is searched for, as in target = "hypot(x, y) <= 0.2".', {
      key: "landscape.target",
    });
  return { start, ...rest };
}

function resolveStates(settings: Settings): Record<string, string> {
  const states = symbols(filledText)(Object.fromEntries(section(settings, "states")), "states");
  const { length } = Object.keys(states);
  if (length < 3 || length > MOST_STATES)
    throw new InputError(
      `has ${length} regions, but needs 3 to ${MOST_STATES}`,
      length < 3
        ? "For two, give reactant and target under [landscape]."
        : "Join those between which the particle passes quickly.",
      { key: "states" },
    );
  const basin = ["landscape.reactant", "landscape.target"].find((key) => settings.has(key));
  if (basin)
    throw new InputError("[states] takes the place of the basins", "Remove it, or make it a state.", {
      key: basin,
    });
  return states;
}

export function resolveQuestion(settings: Settings, scope: Scope): Pick<Study, "search" | "states"> {
  const [hasSearch, hasStates] = (["search", "states"] as const).map(
    (name) => section(settings, name).size > 0,
  );
  if (hasSearch && hasStates)
    throw new InputError("[search] and [states] are both given", "Keep one of them.", { key: "states" });
  if (hasSearch) return { search: resolveSearch(settings, scope) };
  if (hasStates) return { states: resolveStates(settings) };
  const [reactant, target] = ["landscape.reactant", "landscape.target"].map((key) => settings.has(key));
  if (reactant === target) return {};
  throw new InputError(
    "is missing",
    "Give both basins, or neither: they then surround the two deepest minima.",
    {
      key: `landscape.${target ? "reactant" : "target"}`,
    },
  );
}

function checkSearch(study: Study, { start, heading }: Search): void {
  const { particle, sampling } = study;
  const names = positionNames(study);
  if (start.length !== names.length)
    throw new InputError(
      `must have one number for each of ${names.join(", ")}, but has ${start.length}`,
      "Give them in that order.",
      { key: "search.start" },
    );
  const place = { key: "search.heading" };
  if (heading !== undefined && !(particle && variantOf(particle.model, dimensionOf(study)).heading))
    throw new InputError("this model has no heading", "Remove it.", place);
  if (heading !== undefined && particleCount(study) > 1)
    throw new InputError("cannot be given for several particles", "Remove it: each draws its own.", place);
  if (
    typeof heading === "object" &&
    !(names.length === 3 && heading.length === 3 && Math.hypot(...heading) > 0)
  )
    throw new InputError(
      "must be an angle or, in three dimensions, a direction",
      "Write 1.57, or [0, 0, 1].",
      place,
    );
  if (!["auto", "direct", "guided", "grid"].includes(sampling.method))
    throw new InputError(
      `${sampling.method} cannot sample a search`,
      'Use "auto", "direct", "guided" or "grid".',
      {
        key: "sampling.method",
      },
    );
}

/** Only one transition has a single way to measure. */
export const takesOrderParameter = ({ search, states }: Study): boolean => !search && !states;

/** What is sampled in pieces, as a network is, has no whole paths to average over or to store. */
export function refuseWholePaths({ analysis }: Study, why: string, remedy: string): void {
  const asked = {
    observables: Object.keys(analysis.observables ?? {}).length,
    stored_paths: analysis.stored_paths,
  };
  for (const [key, count] of Object.entries(asked))
    if (count)
      throw new InputError(`needs whole paths, but ${why}`, `${remedy} Or remove it.`, {
        key: `analysis.${key}`,
      });
}

function checkGrid(study: Study): void {
  refuseWholePaths(study, "the grid has none", 'Sample them, with method = "auto".');
  if (!isContinuum(study.sampling))
    throw new InputError(
      "asks for an Euler chain, but the grid has no time step, and gives only the limit dt -> 0",
      'Set continuum = true, or sample the chain with method = "auto".',
      { key: study.sampling.continuum === false ? "sampling.continuum" : "sampling.dt" },
    );
}

export function checkQuestion(study: Study): void {
  const { search, states, sampling } = study;
  if (sampling.method === "grid") checkGrid(study);
  if (search) checkSearch(study, search);
  if (!states) return;
  refuseWholePaths(
    study,
    "[states] are sampled hop by hop",
    "Study one transition, with a reactant and a target under [landscape].",
  );
  if (sampling.method === "tps" || sampling.method === "tis")
    throw new InputError(
      `${sampling.method} cannot sample a network of states`,
      'Use "auto", "direct", "guided", "ffs" or "grid".',
      { key: "sampling.method" },
    );
  const single = (["order_parameter", "interfaces"] as const).find((key) => sampling[key] !== undefined);
  if (single)
    throw new InputError("can lead only from one basin to another", "Remove it.", {
      key: `sampling.${single}`,
    });
}
