import { sum } from "d3-array";
import { onFrames, pathDuration, type System } from "../../dynamics/system.ts";
import { evaluator } from "../../expression/evaluate.ts";
import { variable } from "../../expression/graph.ts";
import { parseFormula } from "../../expression/parse.ts";
import type { Ensemble } from "../../results/result.ts";
import { stateNames } from "../../study/space.ts";
import type { Study } from "../../study/study.ts";
import type { Path } from "../path.ts";
import { keptFrame, thin } from "../path-length.ts";
import { MOST_FRAMES } from "./reservoir.ts";
import { adjustedWeights, type StoredPath, trimmed, type WeightedSample } from "./weighted-sample.ts";

/** The weighted paths that `stored_paths` asks for. */

/** All of them together hold at most so many numbers, their times included. */
const MOST_NUMBERS = 2 ** 24;

/** Picks those of one unit. */
export class EnsemblePicker {
  private readonly unit: number;
  private readonly system: System;
  private readonly mostFrames: number;
  private readonly whole: number;
  private readonly most: number;
  private bar = Infinity;
  private paths: StoredPath[] = [];

  /** `share` is the unit's in the work up to it. Keeping a few times that share leaves it room to be lucky. */
  constructor(system: System, whole: number, unit: number, share: number) {
    this.unit = unit;
    this.system = system;
    this.whole = whole;
    this.most = Math.min(whole, Math.ceil(16 + 4 * share * whole));
    this.mostFrames = Math.max(
      2,
      Math.min(MOST_FRAMES, Math.floor(MOST_NUMBERS / whole / (system.state.length + 1))),
    );
  }

  offer(path: Path, steps: number, weight: number, key: number): void {
    if (!(key < this.bar)) return;
    const room = new Float32Array(this.system.state.length * Math.min(this.mostFrames, steps + 1));
    const frames = thin(this.system, path, room);
    if (this.paths.push({ key, weight, unit: this.unit, steps, frames }) > 1.5 * this.most) this.take();
  }

  take(): WeightedSample {
    const { bar, paths } = trimmed({ most: this.most, bar: this.bar, paths: this.paths });
    [this.bar, this.paths] = [bar, [...paths]];
    return { most: this.whole, bar, paths };
  }
}

export function ensembleOf(sample: WeightedSample, study: Study, system: System): Ensemble {
  const { names, symbols, dt } = system;
  const coordinates = stateNames(study);
  const graphs = coordinates.map((name) => parseFormula(name, symbols, "analysis.stored_paths"));
  const stateOf = evaluator(
    onFrames(system, graphs, (d) => variable(names[d])),
    names,
  );
  const weights = adjustedWeights(sample);
  const total = sum(weights);
  const paths = sample.paths.map(({ unit, steps, frames }, i) => {
    const count = frames.length / names.length;
    const [time, state] = [new Float64Array(count), new Float64Array(count * coordinates.length)];
    for (let k = 0; k < count; k++) {
      time[k] = keptFrame(k, count, steps) * dt;
      state.set(stateOf(frames.subarray(k * names.length)), k * coordinates.length);
    }
    return { weight: weights[i] / total, duration: pathDuration(system, steps), unit, time, state };
  });
  return { coordinates, paths };
}
