import type { Path } from "../../analysis/path.ts";
import type { Reversal } from "../../committor/committor.ts";
import { inFrame } from "../../dynamics/system.ts";
import {
  add,
  and,
  type Expr,
  le,
  lift,
  lt,
  max,
  not,
  or,
  select,
  square,
  sum,
  variable,
} from "../../expression/graph.ts";
import { span } from "../../geometry/box.ts";
import { Population } from "../../simulation/population.ts";
import type { Problem } from "../../simulation/problem.ts";
import type { Unit } from "../../simulation/work-unit.ts";
import type { BackwardRule } from "../../study/study.ts";
import { givenRegister, twoWayStep } from "./backward.ts";
import { Chain, SHORT_OF_INTERFACE } from "./chain.ts";
import { type Ensemble, Mover, type Shooter } from "./mover.ts";

const BLOCK = 16;

/** The kernels of two-way shooting for irreversible dynamics. */
export class Shooting {
  private readonly walkers: Population<Shooter>;
  private readonly replayer: Population<Shooter>;

  constructor(problem: Problem, rule: BackwardRule, reversal: Reversal | null, order: Expr | null) {
    const { system, survey } = problem;
    const [inReactant, inTarget] = system.inside;
    const [spent, allowed, level, goal, peak] = ["spent", "allowed", "level", "goal", "peak"].map(variable);
    const arrived = order ? or(inTarget, and(le(goal, order), not(inReactant))) : inTarget;
    const inEither = or(inReactant, arrived);
    const chance = order ? select(le(level, order), 1, SHORT_OF_INTERFACE) : lift(1);
    const total = add(spent, select(inEither, 0, chance));
    const offsets = survey.lengths.map((_, d) => inFrame(system, d));
    // The flipped rule runs uphill, and so off to infinity, where no check of the population should meet it.
    const bound = 3 * Math.hypot(...survey.extent.map((interval, d) => span(interval) / system.scale[d]));
    const diverged =
      rule === "flipped"
        ? and(lt(variable("sense"), 0), not(lt(sum(offsets.map(square)), bound * bound)))
        : lift(0);
    const highest = order ? select(inEither, peak, max(peak, order)) : peak;
    [this.walkers, this.replayer] = [false, true].map((replay) => {
      const { move, next, action } = twoWayStep(system, rule, reversal, replay);
      const stop = or(or(inEither, diverged), lt(allowed, total));
      const own = { spent: total, allowed, level, goal, peak: highest, inReactant, arrived, stopped: stop };
      const extras = order ? [action, order] : [action];
      return new Population(problem, move, { next: { ...next, ...own }, stop, extras }, replay ? 1 : BLOCK);
    });
  }

  /** Works out S along given paths, and makes chains of them. */
  private adopt(unit: Unit, paths: readonly Path[], { levels, logRho }: Ensemble): Chain[] {
    const { replayer } = this;
    const { state, width } = replayer;
    const given = state.map((_, d) => replayer.register(givenRegister(d)));
    const chains = paths.map(() => new Chain(state.length, levels && Math.fround(levels[0])));
    const replayed = paths.map(({ steps }) => new Float32Array((steps + 1) * width));
    for (const slot of paths.keys()) replayer.clear(slot);
    replayer.register("sense").fill(1);
    replayer.register("goal").fill(levels?.[1] ?? 0);
    for (let frame = 0, last = Math.max(...paths.map(({ steps }) => steps)); frame <= last; frame++) {
      for (const [slot, path] of paths.entries()) {
        if (frame > path.steps) continue;
        replayer.left[slot] = 1;
        replayer.place(slot, path.frames, frame * path.width);
        for (let d = 0; d < state.length; d++)
          given[d][slot] = path.frames[Math.min(path.steps, frame + 1) * path.width + d];
      }
      replayer.advance(paths.length, unit.random);
      for (const [slot, frames] of replayed.entries())
        if (replayer.read(slot)) frames.set(replayer.frames.subarray(0, width), frame * width);
    }
    for (const [slot, chain] of chains.entries()) {
      chain.regrow(0, replayed[slot]);
      chain.logRho = logRho(chain.frames);
      chain.arrived = replayer.flag("arrived")[slot] !== 0;
    }
    return chains;
  }

  /** Runs one chain from each of up to 16 paths, for `moves` counted moves. */
  run(unit: Unit, paths: readonly Path[], moves: number, ensemble: Ensemble): void {
    const mover = new Mover(this.walkers, unit, this.adopt(unit, paths, ensemble), moves, ensemble);
    this.walkers.run(unit, mover);
    mover.close();
  }
}
