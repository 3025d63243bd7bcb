import { ANGLE } from "../../dynamics/equations.ts";
import { type System, TARGET } from "../../dynamics/system.ts";
import { nodeAt, spacing } from "../../expression/interpolate.ts";
import { span } from "../../geometry/box.ts";
import { shortest } from "../../geometry/space.ts";
import type { Interval } from "../../study/study.ts";
import type { Survey } from "../../survey/survey.ts";
import { chooseAxes, firstNodes, relevantCoordinates } from "./axes.ts";
import { growthOf } from "./extrapolate.ts";
import { Grid, type GridEstimates } from "./grid.ts";
import { buildLattice } from "./lattice.ts";
import { normalized, product, total } from "./node-values.ts";

/** What a search adds to its equations. The survey's reactant stands for its start. */
export interface Start {
  /** The heading's value, if it is given. */
  readonly heading: number | undefined;
  readonly resetRate: number;
}

/** The backward equation for the mean search time. Resets leak from every node, and are fed in again at the start. */
export class SearchGrid extends Grid {
  readonly start: Start;

  constructor(system: System, survey: Survey, nodes: number, start: Start, coarser?: Grid) {
    super(system, survey, nodes, coarser);
    this.start = start;
    this.mesh.network.leak.set(this.mesh.volume.map((volume) => volume * start.resetRate));
  }

  protected override refine(nodes: number): Grid {
    return new SearchGrid(this.system, this.survey, nodes, this.start, this);
  }

  override get feed(): Float64Array {
    const [whole, { heading }, [d]] = [super.feed, this.start, this.system.heading];
    if (heading === undefined || !this.lattice.axes[d]) return whole;
    return this.once("pointed feed", () => {
      const [angles, gap] = [this.mesh.states[d], spacing(this.lattice.axes[d])];
      return normalized(
        whole.map(
          (weight, n) =>
            weight && weight * Math.max(0, 1 - Math.abs(shortest(angles[n] - heading, ANGLE)) / gap),
        ),
      );
    });
  }

  /** By node: 1 in the target. */
  get inTarget(): Float64Array {
    return this.marks.basin[TARGET];
  }

  /** The mean of a function over the states at the start. */
  atStart(values: Float64Array): number {
    return total([this.feed, values]);
  }

  /** The mean time to the target or the next reset: (L - r) g = -1. */
  private get attemptTime(): Float64Array {
    return this.once("attempt time", () => {
      const source = product([this.steady, this.mesh.volume]);
      return this.solve(
        this.backward([{ where: this.inTarget }], source),
        () => this.guess((grid) => grid.attemptTime) ?? new Float64Array(source.length).fill(total([source])),
      );
    });
  }

  /** The chance to arrive before the next reset: (L - r) q = 0. */
  get attemptChance(): Float64Array {
    return this.once("attempt chance", () => {
      const { inTarget } = this;
      if (this.start.resetRate === 0) return new Float64Array(inTarget.length).fill(1);
      return this.solve(this.backward([{ where: inTarget, values: inTarget }]), () =>
        this.guess((grid) => grid.attemptChance),
      );
    });
  }

  /** By node. A failed attempt, whose chance is r g, is followed by a whole search. */
  get meanTime(): Float64Array {
    const { pathTime } = this.estimates();
    return this.attemptTime.map((time) => time * (1 + this.start.resetRate * pathTime));
  }

  override estimates(): GridEstimates {
    const pathTime = this.atStart(this.attemptTime) / this.atStart(this.attemptChance);
    return { rates: [1 / pathTime, 1 / pathTime], pathTime };
  }
}

/** The survey with its extent cut down to what the walls and the target leave open. */
export function trimmed(system: System, survey: Survey): Survey {
  const { axes, index, apertures } = buildLattice(
    system,
    survey,
    chooseAxes(system, survey, firstNodes(system) / growthOf(system)),
  );
  // A cell that a thin wall splits is closed, although the state goes there.
  const margin = apertures ? 2.2 : 1.2;
  const extent = survey.extent.map((interval, d): Interval => {
    const [first, last] = [Math.min, Math.max].map((pick) => index[d].reduce((a, b) => pick(a, b)));
    if (axes[d].periodic) return interval;
    return [
      Math.max(interval[0], nodeAt(axes[d], first - margin)),
      Math.min(interval[1], nodeAt(axes[d], last + margin)),
    ];
  });
  return { ...survey, extent };
}

/** A grid with two coarser ones under it. */
export function searchGrid(system: System, survey: Survey, nodes: number, start: Start): SearchGrid {
  const growth = growthOf(system);
  return new SearchGrid(system, survey, nodes / growth ** 2, start)
    .withNodes(nodes / growth)
    .withNodes(nodes) as SearchGrid;
}

/** A side of a grid is far enough once the time spent there, per length, is this share of the mean. Else it moves out by half the span, so often. */
const [EMPTY_RIM, MOST_WIDENINGS] = [3e-4, 8];

/** By axis of the position, and by end: whether searches spend time there. */
function crowdedEnds({ lattice, steady, mesh }: SearchGrid): boolean[][] {
  return lattice.axes.slice(0, lattice.dimension).map(({ nodes, periodic }, d) => {
    const profile = new Float64Array(nodes);
    lattice.index[d].forEach((i, n) => {
      profile[i] += steady[n] * mesh.volume[n];
    });
    const mean = profile.reduce((a, b) => a + b) / nodes;
    return [profile[0], profile[nodes - 1]].map((time) => !periodic && !(time <= EMPTY_RIM * mean));
  });
}

/** The survey with an extent that searches hardly ever leave; null if they outgrow every one. */
export function enclosing(system: System, survey: Survey, start: Start): Survey | null {
  const relevant = relevantCoordinates(system, survey);
  let { extent } = survey;
  for (let round = 0; round <= MOST_WIDENINGS; round++) {
    const fitted = trimmed(system, { ...survey, extent });
    const ends = crowdedEnds(new SearchGrid(system, fitted, firstNodes(system) / growthOf(system), start));
    if (!ends.some((both, d) => relevant[d] && both.includes(true))) return fitted;
    extent = fitted.extent.map((interval, d): Interval => {
      const [below, above] = ends[d].map((isCrowded) => (isCrowded && relevant[d] ? span(interval) / 2 : 0));
      return [interval[0] - below, interval[1] + above];
    });
  }
  return null;
}
