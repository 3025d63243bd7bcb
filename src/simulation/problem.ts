import { isPeriodic } from "../dynamics/equations.ts";
import { restingStates } from "../dynamics/resting-state.ts";
import { buildSystem, type Side, type System } from "../dynamics/system.ts";
import type { Point } from "../geometry/box.ts";
import { imageNear } from "../geometry/space.ts";
import type { Random } from "../kernel/random.ts";
import type { Study } from "../study/study.ts";
import type { Survey } from "../survey/survey.ts";

/** A surveyed study, with the kernels that have been compiled for it on this thread. */
export class Problem {
  readonly study: Study;
  readonly survey: Survey;
  readonly system: System;
  readonly longestPath: number;
  /** A walker that has met no core for so many steps is given up too. */
  readonly longestExcursion: number;
  private readonly built = new Map<string, { readonly value: unknown; readonly from: unknown }>();

  constructor(study: Study, survey: Survey) {
    this.study = study;
    this.survey = survey;
    this.system = buildSystem(study, survey);
    this.longestPath = study.sampling.max_path_steps ?? survey.longestPath;
    this.longestExcursion = Math.max(this.longestPath, survey.longestPath);
  }

  /** The same study at another step. */
  atStep(dt: number): Problem {
    return dt === this.survey.dt
      ? this
      : this.once(`step ${dt}`, () => new Problem(this.study, { ...this.survey, dt }));
  }

  /** Builds a thing the first time that its name is asked for, and again when what it is built `from` is another. */
  once<T>(name: string, build: () => T, from?: unknown): T {
    const known = this.built.get(name);
    if (known && known.from === from) return known.value as T;
    const value = build();
    this.built.set(name, { value, from });
    return value;
  }

  /** A frame, from a state in the study's units. */
  frameOf(state: readonly number[]): number[] {
    const { origin, scale, coordinates } = this.system;
    return state.map((value, d) => {
      const held = (value - origin[d]) / scale[d];
      return isPeriodic(coordinates[d]) && Math.abs(held) > 0.5 ? held - Math.round(held) : held;
    });
  }

  /** Draws frames at a point, with the rest of the state as it would be far from any force. */
  restingFrames(point: Point): (random: Random) => number[] {
    const draw = restingStates(this.system, point);
    return (random) => this.frameOf(draw(random));
  }

  /** The position in a frame; where it wraps, the image nearest to a basin. */
  positionAt(frames: ArrayLike<number>, at: number, side: Side): Point {
    const { landscape, dimension } = this.system;
    return imageNear(
      landscape,
      this.stateAt(frames, at).slice(0, dimension),
      this.survey.basins[side].centre,
    );
  }

  /** A state in the study's units, from a frame. */
  stateAt(frames: ArrayLike<number>, at: number, into: number[] = []): number[] {
    const { origin, scale } = this.system;
    for (let d = 0; d < origin.length; d++) into[d] = origin[d] + scale[d] * frames[at + d];
    return into;
  }
}

const problems = new WeakMap<Survey, Problem>();

/** The same problem for as long as a survey lives, so that its kernels serve round after round. */
export function problemOf(study: Study, survey: Survey): Problem {
  const known = problems.get(survey);
  const problem = known?.study === study ? known : new Problem(study, survey);
  problems.set(survey, problem);
  return problem;
}
