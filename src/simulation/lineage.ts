import { type Path, Scratch } from "../analysis/path.ts";

/** A path in the making, as its latest piece and the earlier ones that it shares with its relatives. */
export interface Lineage {
  readonly parent: Lineage | null;
  /** The piece lies here from `start` to `end`, since a view of its own is dear. Its first frame is its parent's last. */
  readonly frames: Float32Array;
  readonly start: number;
  readonly end: number;
  /** Since the path's first frame. */
  readonly steps: number;
}

/** Writes the pieces after `base` so that the latest frame ends at `end`. */
function gather(
  lineage: Lineage,
  base: Lineage | null,
  width: number,
  into: Float32Array,
  end: number,
): void {
  for (let piece = lineage; piece !== base; piece = piece.parent as Lineage) {
    const frames = piece.frames.subarray(piece.start, piece.end);
    into.set(frames, end - (lineage.steps - piece.steps) * width - frames.length);
  }
}

export function wholePath(lineage: Lineage, width: number, scratch = new Scratch()): Path {
  const length = (lineage.steps + 1) * width;
  const frames = scratch.atLeast(length);
  gather(lineage, null, width, frames, length);
  return { frames, width, steps: lineage.steps };
}

/** The same path, with its pieces from some step on joined in an array of their own. */
export function joinedSince(lineage: Lineage, step: number, width: number): Lineage {
  let parent = lineage.parent;
  while (parent && parent.steps >= step) parent = parent.parent;
  const end = (lineage.steps - (parent?.steps ?? 0) + 1) * width;
  const frames = new Float32Array(end);
  gather(lineage, parent, width, frames, end);
  return { parent, frames, start: 0, end, steps: lineage.steps };
}

export const lastFrame = ({ frames, end }: Lineage, width: number): Float32Array =>
  frames.slice(end - width, end);
