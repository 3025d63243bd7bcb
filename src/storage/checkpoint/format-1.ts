import type { Ledger } from "../../analysis/ledger.ts";
import type { Committors, Reversal } from "../../committor/committor.ts";
import { REACTANT, TARGET } from "../../dynamics/system.ts";
import { type Box, distance } from "../../geometry/box.ts";
import { Random } from "../../kernel/random.ts";
import { Problem } from "../../simulation/problem.ts";
import type { ExcursionPlan } from "../../simulation/steering.ts";
import type { Study } from "../../study/study.ts";
import type { Reach } from "../../survey/raster/reach.ts";
import { LONGEST_PATH, type Survey } from "../../survey/survey.ts";
import { type SetupOfFormat2, surveyOfFormat2 } from "./format-2.ts";

/** Checkpoints of format 1, in the terms of format 2. They are Euler chains, and have no second opinion from a grid. */

export interface SetupOfFormat1
  extends Pick<
    SetupOfFormat2,
    "method" | "reason" | "backward" | "layout" | "schedule" | "rho" | "steps" | "warnings" | "doubts"
  > {
  readonly survey: Omit<Survey, "cores" | "reach"> & {
    readonly reach: Omit<Reach, "quasiPotential"> & { readonly rarity: Float32Array };
    readonly memory: readonly number[];
    /** A core lay below an energy; and, if calm, within the middle third of each internal range. */
    readonly cores: readonly { readonly ceiling: number | null; readonly calm: boolean }[];
  };
  /** Times are in steps. */
  readonly habits: readonly {
    readonly restless: boolean;
    readonly residence: number;
    readonly transitions: number;
    readonly exitInterval: number;
    readonly exitBox: Box | null;
    readonly entries: readonly Float32Array[];
  }[];
  readonly committors: (Committors & { readonly rates: readonly number[] }) | null;
  readonly passages: readonly (
    | (Omit<ExcursionPlan, "exitTime" | "weight"> & { readonly exitSteps: number })
    | null
  )[];
  readonly reversal: Omit<Reversal, "dt"> | null;
}

function migrateSurvey({ particle }: Study, { survey }: SetupOfFormat1): SetupOfFormat2["survey"] {
  const calmness = Object.values(particle?.model.internal ?? {}).flatMap(({ range }, i) =>
    range === "angle" ? [] : `abs(s${i} - (${(range[0] + range[1]) / 2})) < ${(range[1] - range[0]) / 6}`,
  );
  const cores = survey.cores.map(
    ({ ceiling, calm }) =>
      [...(ceiling === null ? [] : [`U <= ${ceiling}`]), ...(calm ? calmness : [])].join(" and ") || null,
  );
  const centres = survey.basins.map(({ centre }) => centre);
  const between = survey.catchments.minima
    .filter(({ name }) => name.startsWith("M"))
    .map(({ x, y }) => [x, y]);
  const catchments = { ...survey.catchments, floors: [[], []], sites: [...centres, ...between] };
  const { rarity: quasiPotential, ...reach } = survey.reach;
  return {
    ...survey,
    reach: { ...reach, quasiPotential },
    absorbing: false,
    lengths: [0, 1].map(() => distance(centres[0], centres[1]) / 2),
    extent: [reach.raster.x, reach.raster.y],
    pieces: [],
    scheme: "euler",
    continuum: false,
    cores,
    catchments,
    longestPath: LONGEST_PATH,
  };
}

export function setupOfFormat1(study: Study, old: SetupOfFormat1): SetupOfFormat2 {
  const { habits, committors, passages, reversal, ...rest } = old;
  const survey = migrateSurvey(study, old);
  const { dt } = survey;
  const [problem, random] = [new Problem(study, surveyOfFormat2(survey)), new Random("starts")];
  const cores = habits.map(({ restless, residence, transitions, exitInterval, exitBox, entries }, side) => ({
    starts: Float32Array.from(
      new Array<Random>(4096).fill(random).flatMap(problem.restingFrames(survey.basins[side].centre)),
    ),
    warmUp: 4 * old.survey.memory[side] * dt,
    startError: 0,
    metastable: !restless,
    residence: transitions >= 5 || !committors ? residence * dt : 1 / committors.rates[side],
    residenceKnown: transitions >= 5 || committors !== null,
    exitInterval: exitInterval * dt,
    exitBox,
    entries: Float32Array.from(entries.flatMap((state) => [...state])),
  }));
  return {
    ...rest,
    survey,
    cores,
    committors,
    remaining: null,
    plans: passages.map(
      (passage) =>
        passage && {
          ...passage,
          exitTime: passage.exitSteps * dt,
          toCore: null,
          crossings: 1,
          recrossings: 0,
        },
    ),
    reversal: reversal && { ...reversal, dt },
    gridLimit: null,
  };
}

/** Every transition then ended its excursion. */
export function ledgersOfFormat1(ledgers: readonly Ledger[]): void {
  for (const { maps } of ledgers) if (maps) maps.projections = new Float64Array();
  for (const { sums } of ledgers.flatMap(({ batches }) => Object.values(batches))) {
    sums[`leaving ${REACTANT}`] = sums[`crossing ${REACTANT}`] = sums.weight;
    sums[`leaving ${TARGET}`] = sums[`crossing ${TARGET}`] = sums.returns ?? 0;
    for (const power of [1, 2, 4]) sums[`family ${REACTANT} ${power}`] = sums[`family ${power}`] ?? 0;
  }
}
