/** A path kept to be looked at: the numbers that `columnsOf` names, for each of some frames. */
export interface KeptPath {
  /** An exponential number over the path's weight. The lowest keys are a draw from the ensemble. */
  readonly key: number;
  readonly channel: string;
  readonly steps: number;
  readonly frames: Float32Array;
}

export const RANDOM_PATHS = 64;
export const MOST_FRAMES = 4096;
const [CHANNELS, PER_CHANNEL] = [24, 3];

/** A bounded set of paths: the lowest keys overall and in each channel, whatever the order in which they came. */
export class Reservoir {
  private readonly size: number;
  private readonly drop?: (path: KeptPath) => void;
  private paths: KeptPath[] = [];
  private bar = Infinity;
  private bars = new Map<string, number>();

  /** `drop` is shown each path that is pushed off. */
  constructor(size = RANDOM_PATHS, drop?: (path: KeptPath) => void) {
    this.size = size;
    this.drop = drop;
  }

  wants(key: number, channel: string): boolean {
    return key < this.bar || key < (this.bars.get(channel) ?? Infinity);
  }

  add(path: KeptPath): void {
    if (
      this.wants(path.key, path.channel) &&
      this.paths.push(path) > 2 * this.size + PER_CHANNEL * this.bars.size
    )
      this.kept();
  }

  /** Lowest key first. */
  kept(): KeptPath[] {
    const sorted = this.paths.sort((a, b) => a.key - b.key);
    const counts = new Map<string, number>();
    this.bars = new Map();
    this.paths = sorted.filter((path, rank) => {
      const { key, channel } = path;
      const count = (counts.get(channel) ?? 0) + 1;
      const typifies = count <= PER_CHANNEL && (count > 1 || counts.size < CHANNELS);
      if (typifies) {
        counts.set(channel, count);
        this.bars.set(channel, count === PER_CHANNEL ? key : Infinity);
      }
      const stays = typifies || rank < this.size;
      if (!stays) this.drop?.(path);
      return stays;
    });
    this.bar = sorted[this.size - 1]?.key ?? Infinity;
    return this.paths;
  }
}
