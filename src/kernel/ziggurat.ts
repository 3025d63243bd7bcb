import type { Random } from "./random.ts";

export const LAYERS = 4096;

const curve = (x: number): number => Math.exp(-0.5 * x * x);
const LAYER_AREA = Math.sqrt(Math.PI / 2) / LAYERS;

/** The larger root of x (f(x) - floor) = the area of a layer, by Newton's method from above; 0 if there is none. */
function nextEdge(from: number, floor: number): number {
  for (let x = from; ; ) {
    const height = curve(x);
    const slope = (1 - x * x) * height - floor;
    if (!(slope < 0)) return 0;
    const step = (x * (height - floor) - LAYER_AREA) / slope;
    x -= Math.min(step, 0.2);
    // The error that is left is about the square of the step.
    if (Math.abs(step) < 1e-7) return x;
  }
}

/** Simpson's rule for the area between the curve and a floor. */
function area(from: number, to: number, floor: number): number {
  const panels = Math.ceil((to - from) * 100);
  const h = (to - from) / panels;
  let total = 0;
  for (let i = 0; i < panels; i++) {
    const x = from + i * h;
    total += (h / 6) * (curve(x) + 4 * curve(x + h / 2) + curve(x + h) - 6 * floor);
  }
  return total;
}

/**
 * Normal numbers by McFarland's ziggurat. Rectangles of equal area lie wholly under the curve, so a draw is
 * a width times a uniform number, with no test. The 0.1% of the area that they leave is drawn exactly.
 */
export class Ziggurat {
  /** Each layer's width over 2^31; NaN for the layers that stand for the leftover area. */
  readonly widths = new Float32Array(LAYERS).fill(Number.NaN);
  /** The leftover area's pieces are the tail, the sliver beside each later layer, and the cap. By piece: */
  private readonly edges = new Float64Array(LAYERS);
  private readonly heights = new Float64Array(LAYERS);
  private readonly cumulative = new Float64Array(LAYERS);
  /** For each of `LAYERS` equal parts of the leftover area, the piece in which it begins. */
  private readonly firstPiece = new Int32Array(LAYERS);
  private readonly part: number;

  constructor() {
    const { widths, edges, heights, cumulative, firstPiece } = this;
    let total = 0;
    for (let i = 0, below = 4.5, floor = 0; below > 0; floor = heights[i], below = edges[i++]) {
      edges[i] = nextEdge(below, floor);
      heights[i] = curve(edges[i]);
      total += area(edges[i], i ? below : 8, floor);
      cumulative[i] = total;
      if (edges[i] > 0) widths[i] = edges[i] / 2 ** 31;
    }
    this.part = total / LAYERS;
    for (let i = 0, piece = 0; i < LAYERS; firstPiece[i++] = piece)
      while (cumulative[piece] < i * this.part) piece++;
  }

  private magnitude(random: Random): number {
    const { edges, heights, cumulative } = this;
    const mark = random.coarse() * LAYERS;
    let piece = this.firstPiece[mark | 0];
    while (cumulative[piece] < mark * this.part) piece++;
    for (;;) {
      const u = random.coarse();
      const v = random.coarse();
      if (piece === 0) {
        // Marsaglia's method for the tail.
        const beyond = -Math.log(u) / edges[0];
        if (-2 * Math.log(v) > beyond * beyond) return edges[0] + beyond;
        continue;
      }
      // Across a sliver's box the curve stays within |f''| width^2 / 8 of the diagonal, and |f''| <= 1.
      const width = edges[piece - 1] - edges[piece];
      const rise = heights[piece] - heights[piece - 1];
      const x = edges[piece] + u * width;
      const aboveDiagonal = (u + v - 1) * rise;
      const isClear = Math.abs(aboveDiagonal) > (width * width) / 8;
      if (isClear ? aboveDiagonal < 0 : heights[piece - 1] + v * rise < curve(x)) return x;
    }
  }

  /** A draw from the leftover area. */
  leftover(random: Random): number {
    return this.magnitude(random) * ((random.bits() & 2) - 1);
  }
}
