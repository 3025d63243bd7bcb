import { chooseWindow } from "../analysis/binning.ts";
import { mapLandscape } from "../analysis/landscape-map.ts";
import { buildSystem, NOWHERE, type System } from "../dynamics/system.ts";
import { evaluator } from "../expression/evaluate.ts";
import { corners } from "../geometry/box.ts";
import { boxUpTo, type Raster } from "../geometry/raster.ts";
import { askedBy, firstPlan } from "../questions/registry.ts";
import { coreTime, inWords } from "../results/notes.ts";
import type { LandscapeMap } from "../results/result.ts";
import type { Minimum, Saddle } from "../results/summary.ts";
import { stepWarnings } from "../simulation/plan.ts";
import { peclet } from "../study/peclet.ts";
import { dimensionOf } from "../study/space.ts";
import type { Study } from "../study/study.ts";
import { pointsWithin } from "../survey/start-points.ts";
import { type Survey, surveyStudy } from "../survey/survey.ts";
import { forecast } from "./runtime-estimate.ts";

/** What a study is, as far as can be told without running it. */
export interface Inspection {
  /** A centre has every coordinate of the position; on a line, its y is 0. */
  readonly reactant: { readonly formula: string; readonly centre: readonly [number, number, ...number[]] };
  readonly target: Inspection["reactant"];
  /** Of the particle's space; for equations, the number of variables. */
  readonly dimension: number;
  /** How many the whole state has: positions, velocities, headings that matter, and any phase. */
  readonly coordinates: number;
  /** Whether nothing returns from the target. */
  readonly absorbing: boolean;
  /** How the landscape's table was read, if it has one. */
  readonly table?: string;
  readonly kT: number;
  /** From the reactant's floor to the highest saddle on the lowest way to the target, in kT. Null if none is found. */
  readonly barrier: number | null;
  readonly Pe: number | null;
  readonly minima: readonly Minimum[];
  readonly saddles: readonly Saddle[];
  /** `continuum` is true for the limit dt -> 0, and false for the Euler chain. */
  readonly dt: {
    readonly used: number;
    readonly advised: number;
    readonly limitedBy: string;
    readonly continuum: boolean;
  };
  /** The expected cost, in words. */
  readonly cost: string;
  readonly warnings: readonly string[];
}

function barrierHeight({ minima, saddles }: Survey["catchments"], kT: number): number | null {
  const floor = minima.find(({ name }) => name === "R");
  for (let count = 1; floor && count <= saddles.length; count++) {
    const joined = new Set(["R"]);
    for (const name of joined) {
      for (const { between } of saddles.slice(0, count))
        if (between.includes(name)) joined.add(between[0]).add(between[1]);
    }
    if (joined.has("T")) return (saddles[count - 1].energy - floor.energy) / kT;
  }
  return null;
}

function describe(study: Study, survey: Survey, system: System): Omit<Inspection, "cost"> {
  const [reactant, target] = survey.basins.map(({ centre }, side) => ({
    formula: survey.formulas[side] === NOWHERE ? "the start" : survey.formulas[side],
    centre: [centre[0], centre[1] ?? 0, ...centre.slice(2)] as const,
  }));
  const { kT } = system.landscape;
  const { catchments, dt, advised, limitedBy } = survey;
  const { minima, saddles } = catchments;
  const barrier = kT > 0 ? barrierHeight(catchments, kT) : null;
  return {
    reactant,
    target,
    dimension: dimensionOf(study),
    coordinates: system.degrees,
    absorbing: system.absorbing,
    ...(study.landscape.table && { table: study.landscape.table.description }),
    kT,
    barrier,
    Pe: peclet(study),
    minima,
    saddles,
    dt: { used: dt, advised, limitedBy, continuum: survey.continuum },
    warnings: stepWarnings(survey).map(inWords),
  };
}

/** Sets a study up as a run would, and so refuses what a run would. Its first work units tell the cost. */
export function inspect(study: Study): Inspection {
  const began = performance.now();
  const plan = firstPlan(study);
  const described = describe(study, plan.survey, buildSystem(study, plan.survey));
  const seconds = (performance.now() - began) / 1000;
  if (!plan.solution) {
    const { cost, plan: last } = forecast(study, plan, seconds);
    return { ...described, cost, warnings: [...last.doubts, ...last.warnings].map(inWords) };
  }
  const cost = `The method is grid. The run should take ${coreTime(seconds)} on one core.`;
  return { ...described, cost, warnings: plan.solution.result.summary.warnings };
}

/** A window for maps that needs no paths. */
export function previewWindow(study: Study, survey: Survey, system: System): Raster {
  const { reach, extent } = survey;
  const view = evaluator(system.view.axes, system.names);
  const visited =
    reach && system.view.spatial
      ? corners(boxUpTo(reach.raster, reach.quasiPotential, 2))
      : pointsWithin(
          system.coordinates.map(({ range }, d) => extent[d] ?? range),
          200,
        ).map((state) => [...view(state)]);
  return chooseWindow(study, survey, system, visited);
}

/** The landscape and its basins, without any simulation. */
export function preview(study: Study): Omit<Inspection, "cost"> & { readonly landscape: LandscapeMap } {
  const survey = surveyStudy(study, askedBy(study).ends);
  const system = buildSystem(study, survey);
  const window = previewWindow(study, survey, system);
  return { ...describe(study, survey, system), landscape: mapLandscape(study, system, survey, window) };
}
