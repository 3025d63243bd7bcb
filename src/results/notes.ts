import { toDigits } from "./estimate.ts";
import type { Estimate } from "./summary.ts";

/** Warnings and doubts travel as a code with its facts, and are put into words only here. */

export interface WellShare {
  readonly at: readonly number[];
  readonly share: number;
}

/** A quantity on which sampling and its second opinion differ. */
export interface Disagreement {
  readonly label: string;
  readonly sampled: Estimate;
  readonly other: Estimate;
  readonly source: "grid" | "ffs";
}

/** Which remedies there are depends on what steered the paths. */
export type SteeredBy = "grid" | "network" | "nothing";

export const roughly = (value: number): string => value.toExponential(0).replace("e+", "e");

export function coreTime(seconds: number): string {
  const units: [string, number][] = [
    ["years", 3.156e7],
    ["days", 86_400],
    ["hours", 3600],
    ["minutes", 60],
  ];
  const [name, length] = units.find(([, each]) => seconds >= 2 * each) ?? ["seconds", 1];
  const amount = seconds / length;
  return seconds < 1.5
    ? "about a second"
    : `about ${amount < 1e4 ? Number(amount.toPrecision(1)) : roughly(amount)} ${name}`;
}

/** Plain steps that one core makes in a second, for telling times to people. No decision depends on a clock. */
const STEPS_PER_SECOND = 1e8;

export const directForecast = ({ perPath, steps }: { perPath: number; steps: number }): string =>
  `direct simulation needs about ${roughly(perPath)} steps per path here, or ${coreTime(steps / STEPS_PER_SECOND)} on one core in all`;

export const USE_GUIDED = 'Use method = "guided" or "auto", which give the same answer in seconds.';

const short = ({ value, error }: Estimate): string => `${value.toPrecision(3)} ± ${error.toPrecision(1)}`;

const describeGap = ({ label, sampled, other, source }: Disagreement): string =>
  `the ${label} is ${short(sampled)} by sampling, but ${short(other)} ${source === "grid" ? "on the grid" : "by forward flux"}`;

function describeParts(basin: string, wells: readonly WellShare[]): string {
  const parts = wells.map(
    ({ at, share }) => `(${at.map((x) => toDigits(x)).join(", ")}) (${Math.round(100 * share)}%)`,
  );
  return `The ${basin}'s side has ${wells.length} parts that hardly mix, around ${parts.join(" and ")}.`;
}

/** The remedies that every transition and every network takes. */
const BETTER_PATHS: Record<SteeredBy, string> = {
  grid: "Raise grid_nodes, or compare with another method",
  network: "Compare with another seed, and with another method",
  nothing: 'Compare with method = "guided"',
};

type Basin = { readonly basin: string };

const WORDS = {
  /** From a checkpoint that held only the words. */
  stored: ({ text }: { text: string }) => text,
  coarseStep: ({ dt, limits, advised }: { dt: number; limits: readonly string[]; advised: number }) =>
    `dt = ${dt} is too coarse for ${limits.join(" and ")}, so the results depend on it. Use dt = ${advised}.`,
  unmixedParts: ({ basin, wells }: Basin & { wells: readonly WellShare[] }) =>
    `${describeParts(basin, wells)} The results are the steady state's, with these shares from the grid. A shorter experiment stays in one part.`,
  unrelaxed: ({ basin, wells }: Basin & { wells: readonly WellShare[] }) =>
    `${wells.length > 1 ? describeParts(basin, wells) : `After the ${basin}, walkers do not forget how they started.`} With no grid, the steady state is only guessed. ${wells.length > 1 ? "Keep the particle to one part with a domain" : "Let the slow variable relax faster"}.`,
  missedChannel: ({ basin, isWayBack }: Basin & { isWayBack: boolean }) =>
    `Walkers that were heated left the ${basin} by ways that the learned committor does not account for, so a channel may be missing from ${isWayBack ? "the flux" : "the results"}. ${BETTER_PATHS.network}.`,
  noWayBack: ({ basin }: Basin) =>
    `The way back from the ${basin} was not found, so the rate lacks any crossings that follow one. Try another seed. If there is an order_parameter, it must also fall along the way back.`,
  noFlux: ({ basin }: Basin) =>
    `There is no flux, because the way back from the ${basin} was not found. Make the ${basin} smaller.`,
  oddRule: () => 'No grid can be had for this model, so the backward rule is "odd".',
  unsettledGrid: () =>
    "The grid did not settle, so it gives no second opinion, and may slow the run. Try other grid_nodes.",
  endlessPaths: ({ steps }: { steps: number }) =>
    `The grid shows rare paths of about ${roughly(steps)} steps, too long to sample, which carry much of the mean path time. Make the well that holds them the target.`,
  slowRun: (cost: { perPath: number; steps: number }) =>
    `This run is slow: ${directForecast(cost)}. ${USE_GUIDED}`,
  unevenWeights: ({ paths, families, hasGrid }: { paths: number; families: number; hasGrid: boolean }) =>
    `A few weights dominate: ${paths} paths count as ${Math.round(families || 0)}, so the errors are unreliable. Sample longer, ${hasGrid ? "raise grid_nodes, " : ""}or confirm with method = "ffs".`,
  unevenRepeats: () =>
    'A few repeats carry most of the rate, so the errors are unreliable. Sample longer, or use method = "guided".',
  unmixedChains(facts: {
    rHat: number | null;
    limit: number;
    acceptance: number;
    isFixed: boolean;
    backward: string;
  }) {
    const { rHat, limit, acceptance, isFixed, backward } = facts;
    const state = rHat === null ? "they did not move" : `R-hat is ${rHat.toFixed(2)}, above ${limit}`;
    const better =
      backward === "reversed" ? 'method = "guided"' : 'backward = "reversed" or method = "guided"';
    return `The chains have not mixed: ${state}, with ${(100 * acceptance).toPrecision(2)}% of moves accepted. ${isFixed ? "Raise chain_length" : "Sample longer"}, or use ${better}.`;
  },
  unseenStarts: ({ share }: { share: number }) =>
    `${Math.round(100 * share)}% of the paths start where the direct run for rho never came. Make the reactant smaller, or use method = "guided".`,
  heavyTail: ({ shape, limit, steeredBy }: { shape: number; limit: number; steeredBy: SteeredBy }) =>
    `A few paths carry the results: their tail has the shape ${shape.toFixed(2)}, above ${limit}, so the errors are unreliable. Sample longer. ${BETTER_PATHS[steeredBy]}.`,
  disagreement: ({ gaps, steeredBy }: { gaps: readonly Disagreement[]; steeredBy: SteeredBy }) =>
    `The second opinion disagrees: ${gaps.map(describeGap).join("; ")}. ${steeredBy === "network" ? "The learned committor may miss a channel" : "Sampling may miss rare states or long paths, or the grid may be too coarse"}. ${BETTER_PATHS[steeredBy]}.`,
  withheldFlux: (gap: Disagreement) =>
    `There is no flux, because ${describeGap(gap)}. Make the target one well, or swap the basins.`,
  searchDisagreement: ({ gaps, steeredBy }: { gaps: readonly Disagreement[]; steeredBy: SteeredBy }) =>
    `The second opinion disagrees: ${gaps.map(describeGap).join("; ")}. ${steeredBy === "network" ? "The learned guide may miss a way to the target. Compare with another seed" : "Sampling may miss rare paths, or the grid may be too coarse. Raise grid_nodes"}.`,
  longSearches: ({ shape }: { shape: number }) =>
    `A few long searches carry the results: their tail has the shape ${shape.toFixed(2)}, so the errors are unreliable. Quote the quantiles, or confine the search.`,
  heavySearchWeights: ({ shape, steeredBy }: { shape: number; steeredBy: SteeredBy }) =>
    `A few weights carry the results: their tail has the shape ${shape.toFixed(2)}, so the errors are unreliable. Sample longer, or ${steeredBy === "network" ? "try another seed" : "raise grid_nodes"}.`,
  missedWay: () =>
    "Walkers that were heated found the target by ways that the learned guide does not account for, so the chance may be too low. Compare with another seed.",
  deepWells: ({ wells }: { wells: readonly { name: string; region: string }[] }) =>
    `The particle stays for long in ${wells.map(({ name, region }) => `${name} (${region})`).join(" and ")}, so that is sampled as a state of its own. The results are the steady state's, and count the time spent there.`,
  vagueOpinion: ({ labels }: { labels: readonly string[] }) =>
    `The second opinion is too vague to check the ${labels.join(" or the ")}, which so rests on the sampling alone. For a check, run the study with another method.`,
  hopsShown: ({ passed }: { passed: readonly string[] }) =>
    `The maps, the density's moments and the sample paths show the hops from state to state. Only the path times include the waits in ${passed.join(" and ")}.`,
};

type Facts<Code extends keyof typeof WORDS> =
  Parameters<(typeof WORDS)[Code]> extends [infer Own] ? Own : unknown;

export type Note = {
  [Code in keyof typeof WORDS]: Facts<Code> & {
    readonly code: Code;
    /** In a network: the state on the way out of which it arose. */
    readonly leaving?: string;
  };
}[keyof typeof WORDS];

export function inWords(note: Note): string {
  const words = (WORDS[note.code] as (facts: Note) => string)(note);
  return note.leaving ? `On the way out of ${note.leaving}: ${words}` : words;
}
