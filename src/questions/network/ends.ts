import type { Ends } from "../../survey/survey.ts";

const NO_OPEN_STATE =
  "Every state must be left again: for an escape without return, give a reactant and a target in place of [states].";

/** The first of some named states is left, for any of the others. */
export const endsOfStates = (states: Readonly<Record<string, string>>, names: readonly string[]): Ends => ({
  regions: names.map((name) => ({ formula: states[name], name, key: `states.${name}` })),
  isStepShared: true,
  escapeRemedy: NO_OPEN_STATE,
});
