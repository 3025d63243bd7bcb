import { isPeriodic } from "../dynamics/equations.ts";
import type { System } from "../dynamics/system.ts";
import { type Evaluator, evaluator } from "../expression/evaluate.ts";
import { shortest } from "../geometry/space.ts";
import type { Scanner } from "../kernel/frame-scan.ts";
import { Random } from "../kernel/random.ts";
import type { Survey } from "../survey/survey.ts";
import { ANGLE_BINS, type Layout, TIME_BINS } from "./binning.ts";
import { channelFinder } from "./channels.ts";
import { columnsOf } from "./frame-columns.ts";
import { FRAME_SUMS, headingScanner, pathType, positionScanner } from "./frame-histograms.ts";
import type { EnsemblePicker } from "./kept-paths/ensemble.ts";
import { PathPicker } from "./kept-paths/picker.ts";
import type { PathObserver } from "./observables/observable.ts";
import { OBSERVABLES } from "./observables/registry.ts";
import type { Path } from "./path.ts";
import { lengthOf, wholeSteps } from "./path-length.ts";
import { count, exact, LENGTH_BINS, lengthBin, type Maps, type Sums, type Tally } from "./tally.ts";
import { TAIL_BINS, tailBin, tailName } from "./weight-tail.ts";

/** A heading changes little from step to step, so every few interior frames will do, from a random one on. */
const HEADING_STRIDE = 4;
const NO_JUMPS: readonly number[] = [];

/** The sums over paths, in the order in which they are held. Lengths are in units of the typical one. */
const SUMS = ["weight", "length", "length2", "I", "II", "III", ...FRAME_SUMS] as const;
const [WEIGHT, LENGTH, LENGTH2, TYPE_I, , , OVER_FRAMES] = SUMS.keys();

/** Gives the values rounded for a tally, and leaves zeros behind. */
function takeOut(values: Float64Array): Float64Array {
  const taken = new Float64Array(values.length);
  for (let i = 0; i < values.length; i++) taken[i] = exact(values[i]);
  values.fill(0);
  return taken;
}

/** Turns weighted reactive paths, from whichever sampler, into every observable. It serves one unit after another. */
export class Accumulator {
  private readonly layout: Layout;
  private readonly system: System;
  private readonly viewOf: Evaluator;
  private readonly midpoint: Float64Array;
  private readonly observers: readonly PathObserver[];
  private readonly positions: Scanner;
  private readonly headings: ReturnType<typeof headingScanner> | null;
  private readonly channelOf: (path: Path) => string;
  private readonly picker: PathPicker;
  private readonly totals = new Float64Array(SUMS.length);
  private readonly times = new Float64Array(TIME_BINS);
  private readonly lengths = new Float64Array(LENGTH_BINS);
  private readonly tail = new Float64Array(TAIL_BINS);
  private readonly gates = new Float64Array(2 * ANGLE_BINS);
  private observed: Sums = {};
  private readonly observe = (name: string, value: number): void => count(this.observed, name, value);
  private channels: Tally["channels"] = {};
  private random = new Random();
  private ensemble: EnsemblePicker | undefined;

  constructor(system: System, survey: Survey, layout: Layout) {
    this.layout = layout;
    this.system = system;
    const { x, y } = columnsOf(system, (d) => system.state[d]);
    this.viewOf = evaluator([x, y], system.names);
    this.midpoint = new Float64Array(system.state.length);
    this.observers = OBSERVABLES.flatMap((observable) => observable(system, survey, layout) ?? []);
    this.positions = positionScanner(system, layout);
    this.headings = system.heading.length ? headingScanner(system, layout) : null;
    this.channelOf = channelFinder(system, survey);
    this.picker = new PathPicker(system);
  }

  /** The tally of the paths that `sample` hands to `add`. It returns the sampler's own sums. */
  collect(random: Random, sample: () => Sums, ensemble?: EnsemblePicker): Tally {
    this.random = random;
    this.ensemble = ensemble;
    try {
      return { ...this.takeTally(sample()), ...(ensemble && { ensemble: ensemble.take() }) };
    } catch (error) {
      // A unit that was refused half-way must leave nothing to the next.
      this.takeTally({});
      throw error;
    }
  }

  readonly add = (path: Path, weight: number): void => {
    const { totals, layout, positions, random } = this;
    const { frames, width, steps, jumps = NO_JUMPS } = path;
    const time = lengthOf(this.system, path);
    const whole = wholeSteps(time);
    const length = time / layout.typicalSteps;
    totals[WEIGHT] += weight;
    totals[LENGTH] += weight * length;
    totals[LENGTH2] += weight * length * length;
    const bin = Math.floor((whole - 1) / layout.binSteps);
    if (bin < TIME_BINS) this.times[bin] += weight;
    this.lengths[lengthBin(whole)] += weight;
    this.tail[tailBin((weight * (1 + length)) / 2)]++;
    this.addGates(path, weight);
    for (const observer of this.observers) observer(path, weight, this.observe);

    const share = weight / layout.typicalSteps;
    for (let [leg, first] = [0, 0]; leg <= jumps.length; leg++) {
      const last = jumps[leg] ?? steps;
      positions.scan(frames, first * width, width, last - first + 1, weight);
      for (let i = 0; i < FRAME_SUMS.length; i++) totals[OVER_FRAMES + i] += share * positions.totals[i];
      first = last + 1;
    }
    totals[TYPE_I + pathType(positions.totals, steps)] += weight;
    const first = 1 + random.below(HEADING_STRIDE);
    const looks = Math.ceil((steps - first) / HEADING_STRIDE);
    this.headings?.scanner.scan(frames, first * width, HEADING_STRIDE * width, looks, weight);

    const channel = this.channelOf(path);
    this.channels[channel] ??= [0, 0];
    this.channels[channel][0] += weight;
    this.channels[channel][1] += weight * length;
    const key = -Math.log(random.uniform()) / weight;
    this.picker.offer(path, whole, key, channel);
    this.ensemble?.offer(path, whole, weight, key);
  };

  /** Where the first step leaves the reactant and the last enters the target, as seen from their centres. */
  private addGates({ frames, width, steps }: Path, weight: number): void {
    const {
      midpoint,
      system: {
        coordinates,
        view: { towards, scale, periods },
      },
    } = this;
    for (let side = 0; side < 2; side++) {
      const at = side * (steps - 1) * width;
      for (let d = 0; d < midpoint.length; d++) {
        const step = frames[at + width + d] - frames[at + d];
        midpoint[d] = frames[at + d] + (isPeriodic(coordinates[d]) ? step - Math.round(step) : step) / 2;
      }
      const point = this.viewOf(midpoint);
      const dx = shortest(scale[0] * (point[0] - (2 * side - 1) * towards[0]), periods[0]) / scale[0];
      const dy = shortest(scale[1] * (point[1] - (2 * side - 1) * towards[1]), periods[1]) / scale[1];
      const turns = Math.atan2(dy, dx) / (2 * Math.PI);
      this.gates[side * ANGLE_BINS + Math.min(ANGLE_BINS - 1, ((turns + 0.5) * ANGLE_BINS) | 0)] += weight;
    }
  }

  private takeHeadings(): Pick<Maps, "headingByX" | "headingByY" | "probes"> {
    const {
      window,
      probes: { length },
    } = this.layout;
    const probes = new Float64Array(length * ANGLE_BINS);
    if (!this.headings) {
      const [headingByX, headingByY] = [window.nx, window.ny].map(
        (cells) => new Float64Array(cells * ANGLE_BINS),
      );
      return { headingByX, headingByY, probes };
    }
    const [headingByX, headingByY, byZone] = this.headings.scanner.histograms.map(takeOut);
    this.headings.covers.forEach((cover, zone) => {
      for (let bits = cover; bits !== 0; bits &= bits - 1) {
        const probe = 31 - Math.clz32(bits & -bits);
        for (let bin = 0; bin < ANGLE_BINS; bin++)
          probes[probe * ANGLE_BINS + bin] += byZone[zone * ANGLE_BINS + bin];
      }
    });
    return { headingByX, headingByY, probes };
  }

  private takeTally(sums: Sums): Tally {
    for (const [i, name] of SUMS.entries()) count(sums, name, this.totals[i]);
    this.totals.fill(0);
    Object.assign(sums, this.observed);
    this.observed = {};
    for (const [bin, paths] of takeOut(this.tail).entries()) if (paths > 0) sums[tailName(bin)] = paths;
    for (const name of Object.keys(sums)) sums[name] = exact(sums[name]);
    const { channels } = this;
    this.channels = {};
    for (const [name, [weight, length]] of Object.entries(channels))
      channels[name] = [exact(weight), exact(length)];
    const [density, currentX, currentY, ...projections] = this.positions.histograms.map(takeOut);
    const [times, gates, lengths] = [this.times, this.gates, this.lengths].map(takeOut);
    const maps = {
      density,
      currentX,
      currentY,
      ...this.takeHeadings(),
      gates,
      lengths,
      projections: Float64Array.from(projections.flatMap((values) => [...values])),
    };
    return { sums, times, maps, channels, paths: this.picker.take() };
  }
}
