import { regionsOf } from "../committor/ends.ts";
import type { Extent } from "../committor/grid/grid.ts";
import { afterStep, type Instrumentation, type Move } from "../dynamics/step.ts";
import type { Side } from "../dynamics/system.ts";
import { or } from "../expression/graph.ts";
import { SLOTS } from "../kernel/layout.ts";
import type { Lineage } from "./lineage.ts";
import { countedSince } from "./plain-walkers.ts";
import { Population } from "./population.ts";
import type { Problem } from "./problem.ts";
import type { Residence } from "./steady-state/residence.ts";
import type { Unit } from "./work-unit.ts";

/** Walkers that carry paths on from one core. They stop back in it, at their goal, or when their instrumentation says so. */
export class ExcursionWalkers<Tag> extends Population<Tag> {
  /** Flags, by slot. */
  readonly returned = this.flag("returned");
  readonly arrived = this.flag("arrived");
  /** A path begins anew in its basin. */
  readonly pathSteps = this.flag("path steps");

  constructor(problem: Problem, from: Side, goal: Extent, move: Move, own: Instrumentation, block: number) {
    const { system } = problem;
    const [returned, arrived] = regionsOf(system, { from, home: "core", goal });
    const instrumentation = {
      next: { ...own.next, "path steps": countedSince(system.inside[from]) },
      stop: or(afterStep(system, [or(returned, arrived)])[0], own.stop),
      observed: { ...own.observed, returned, arrived },
    };
    super(problem, move, instrumentation, block);
  }

  override resume(tag: Tag, path: Lineage): number {
    const slot = super.resume(tag, path);
    this.pathSteps[slot] = path.steps;
    return slot;
  }

  /** Records the last block, and gives the walker's path. */
  pathOf(slot: number): Lineage {
    return this.record(slot, this.pathSteps[slot]);
  }

  isOverdue(unit: Unit, slot: number): boolean {
    const endless = this.walked[slot] > this.problem.longestExcursion;
    return this.isLost(unit, slot, endless ? Infinity : this.pathSteps[slot]);
  }

  /** An observed register at the first frame outside the core, for each kept exit. */
  atExits({ exitFrames, exitWeights: { length } }: Residence, name: string): Float64Array {
    const [values, register, frames] = [new Float64Array(length), this.register(name), exitFrames.atLeast(0)];
    for (let first = 0; first < length; first += SLOTS) {
      const count = Math.min(SLOTS, length - first);
      for (let slot = 0; slot < count; slot++)
        this.place(slot, frames, (2 * (first + slot) + 1) * this.width);
      this.observe(0, count);
      values.set(register.subarray(0, count), first);
    }
    return values;
  }
}
