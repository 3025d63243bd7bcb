import type { System } from "../../dynamics/system.ts";
import { columnReader } from "../frame-columns.ts";
import type { Path } from "../path.ts";
import { thin } from "../path-length.ts";
import { type KeptPath, MOST_FRAMES, Reservoir } from "./reservoir.ts";

/** A run has so many units that none of them holds more than this of its lowest keys. */
const PATHS_PER_UNIT = 10;

/** Picks the paths of one unit that may come to be shown. */
export class PathPicker {
  private readonly system: System;
  /** Most paths in the reservoir are soon pushed out, and fresh memory is slow, so theirs is used again. */
  private readonly spare: ArrayBufferLike[] = [];
  private reservoir = this.emptyReservoir();

  constructor(system: System) {
    this.system = system;
  }

  private emptyReservoir(): Reservoir {
    return new Reservoir(PATHS_PER_UNIT, ({ frames }) => this.spare.push(frames.buffer));
  }

  offer(path: Path, steps: number, key: number, channel: string): void {
    if (!this.reservoir.wants(key, channel)) return;
    const [size, kept] = [this.system.state.length, Math.min(MOST_FRAMES, steps + 1)];
    const room = new Float32Array(
      this.spare.pop() ?? new ArrayBuffer(4 * size * MOST_FRAMES),
      0,
      size * kept,
    );
    this.reservoir.add({ key, channel, steps, frames: thin(this.system, path, room) });
  }

  /** Gives what was picked, and starts afresh. */
  take(): KeptPath[] {
    const [size, kept] = [this.system.state.length, this.reservoir.kept()];
    this.reservoir = this.emptyReservoir();
    this.spare.push(...kept.map(({ frames }) => frames.buffer));
    return kept.map((path) => {
      const count = path.frames.length / size;
      const columns = columnReader(this.system)(path.frames, size, count);
      const frames = new Float32Array(count * columns.length);
      for (const [c, column] of columns.entries())
        for (let i = 0; i < count; i++) frames[i * columns.length + c] = column[i];
      return { ...path, frames };
    });
  }
}
