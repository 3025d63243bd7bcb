import { isPeriodic, middleOf } from "../../dynamics/equations.ts";
import { OVERSHOOT } from "../../dynamics/region-edges.ts";
import { restingSpreads } from "../../dynamics/resting-state.ts";
import { opposite, REACTANT, type Side, type System, TARGET, widened } from "../../dynamics/system.ts";
import { and, type Expr, select } from "../../expression/graph.ts";
import { type Field, nearestNode, nodeAt, slice } from "../../expression/interpolate.ts";
import { tabulator } from "../../expression/tabulate.ts";
import { cellAt } from "../../geometry/raster.ts";
import { shortest } from "../../geometry/space.ts";
import type { Survey } from "../../survey/survey.ts";
import { actionOf, chooseAxes, relevantCoordinates } from "./axes.ts";
import { discretize, type Mesh } from "./discretize.ts";
import { interpolated, logField } from "./fields.ts";
import { buildLattice, type Lattice, nearestPlace } from "./lattice.ts";
import { type Network, pin, timeReversed, zeroUnreached } from "./solver/jump-process.ts";
import { balance } from "./solver/multilevel.ts";

/** Whether a basin counts whole, or by its core. */
export type Extent = "basin" | "core";

/** What transition path theory gives on one grid. */
export interface GridEstimates {
  /** By the basin that is left. */
  readonly rates: readonly number[];
  readonly pathTime: number;
}

/** The steady state and the committors on one grid, each solved when it is first asked for. */
export class Grid {
  readonly lattice: Lattice;
  readonly mesh: Mesh;
  readonly nodes: number;
  /** Its solutions are this one's first guesses. */
  readonly coarser: Grid | undefined;
  /** False once a solve has failed to converge. */
  settled = true;
  readonly system: System;
  protected readonly survey: Survey;
  /** By basin and node: whether it lies there. */
  protected readonly marks: Record<Extent, Float64Array[]>;
  private readonly solutions = new Map<string, Float64Array>();
  private finer: Grid | undefined;
  private estimated: GridEstimates | undefined;
  private reversed: Network | undefined;

  constructor(system: System, survey: Survey, nodes: number, coarser?: Grid) {
    this.system = system;
    this.survey = survey;
    this.nodes = nodes;
    this.coarser = coarser;
    this.lattice = buildLattice(system, survey, chooseAxes(system, survey, nodes));
    // The Euler chain misses short visits, as if the basins were smaller.
    const basins = system.basins.map((basin) =>
      system.continuum ? basin : widened(system, basin, -OVERSHOOT),
    );
    this.mesh = discretize(system, this.lattice, basins);
    const cores = basins.map((basin, side) => and(basin, system.typical[side]));
    this.marks = { basin: this.mark(basins), core: this.mark(cores) };
  }

  /** The finer grid on top of this one. */
  withNodes(nodes: number): Grid {
    this.finer ??= this.refine(nodes);
    return this.finer;
  }

  protected refine(nodes: number): Grid {
    return new Grid(this.system, this.survey, nodes, this);
  }

  /** False if some axis that matters has no more nodes, as with very few in all. Agreement then proves nothing. */
  isFinerThan({ lattice }: Grid): boolean {
    const relevant = relevantCoordinates(this.system, this.survey);
    return this.lattice.axes.every(
      ({ nodes }, d) =>
        !relevant[d] || nodes > lattice.axes[d].nodes || this.system.coordinates[d].manifold === "sign",
    );
  }

  /** About how many times a relative error in the noise returns in the rate. */
  get action(): number {
    return 1 + actionOf(this.survey);
  }

  /** A field through a basin's centre, along only the coordinates that the reaction depends on. */
  withoutBystanders(field: Field, side: Side): Field {
    const relevant = relevantCoordinates(this.system, this.survey);
    const { centre } = this.survey.basins[side];
    return field.axes.reduce(
      (sliced, axis, d) =>
        relevant[d]
          ? sliced
          : slice(sliced, d, d < centre.length ? nearestPlace([axis], [centre[d]]) : axis.nodes >> 1),
      field,
    );
  }

  /** A region that no node falls in is stood for by the place nearest to the basin's centre. */
  private mark(regions: readonly Expr[]): Float64Array[] {
    const { axes, site, live } = this.lattice;
    const tests = regions.map((region) => select(region, 1, 0));
    // A coordinate that the grid leaves out plays no part in a core.
    return tabulator(
      tests,
      this.system.names.slice(0, axes.length),
    )(this.mesh.states).map((marks, side) => {
      const centre = nearestPlace(axes, this.survey.basins[side].centre);
      return marks.includes(1) ? marks : marks.map((_, node) => Number(site[node] % live.length === centre));
    });
  }

  /** The same name for extents that are the same. */
  private extentOf(side: Side, extent: Extent): Extent {
    return this.survey.cores[side] ? extent : "basin";
  }

  protected once(name: string, solve: () => Float64Array): Float64Array {
    if (!this.solutions.has(name)) this.solutions.set(name, solve());
    return this.solutions.get(name) as Float64Array;
  }

  /** The coarser grid's solution of the same problem, at this one's nodes. */
  protected guess(solution: (grid: this) => Float64Array): Float64Array | undefined {
    if (!this.coarser) return undefined;
    return interpolated(logField(this.coarser.lattice, solution(this.coarser as this)), this.mesh.states);
  }

  /** Solves for the values that are not given (NaN), with an optional source at each node. */
  protected solve(
    network: Network,
    given: Float64Array,
    guess: Float64Array,
    source?: Float64Array,
  ): Float64Array {
    zeroUnreached(network, given, source);
    const { open, free } = pin(network, given);
    const values = new Float64Array(free.length).map((_, i) => guess[free[i]]);
    if (source) for (let i = 0; i < free.length; i++) open.inflow[i] += source[free[i]];
    this.settled = balance(open, values) && this.settled;
    for (let i = 0; i < free.length; i++) given[free[i]] = values[i];
    return given;
  }

  /** Where what an absorbing target takes is fed in again: at the reactant's centre, at rest. */
  protected get feed(): Float64Array {
    return this.once("feed", () => {
      const { system, mesh, lattice } = this;
      const { centre } = this.survey.basins[REACTANT];
      const spreads = restingSpreads(system, centre);
      const factor = (value: number, d: number): number => {
        const [axis, coordinate] = [lattice.axes[d], system.coordinates[d]];
        if (d >= centre.length)
          return isPeriodic(coordinate)
            ? 1
            : Math.exp(-0.5 * ((value - middleOf(coordinate)) / spreads[d]) ** 2);
        const node = nearestNode(axis, centre[d]);
        const gap = nodeAt(axis, node + 0.5) - nodeAt(axis, node - 0.5);
        return Math.max(0, 1 - Math.abs(shortest(value - centre[d], system.landscape.periods[d])) / gap);
      };
      const weights = mesh.volume.map((volume, n) =>
        mesh.states.reduce(
          (product, column, d) => product && product * factor(column[n], d),
          Math.sign(volume),
        ),
      );
      const total = weights.reduce((a, b) => a + b);
      return weights.map((weight) => weight / total);
    });
  }

  /** The steady density rho, up to a factor. */
  get steady(): Float64Array {
    return this.once("steady", () => {
      const [x, y] = this.mesh.states;
      const { reach } = this.survey;
      const commonest = reach?.quasiPotential.reduce((a, b) => Math.min(a, b)) ?? 0;
      const level = (n: number): number =>
        reach ? reach.quasiPotential[cellAt(reach.raster, [x[n], y?.[n]])] : 0;
      const density =
        this.guess((grid) => grid.steady) ?? x.map((_, n) => Math.exp(commonest - Math.min(30, level(n))));
      if (this.system.absorbing)
        return this.solve(
          this.mesh.network,
          this.marks.basin[TARGET].map((inside) => (inside ? 0 : Number.NaN)),
          density,
          this.feed,
        );
      this.settled = balance(this.mesh.network, density) && this.settled;
      return density;
    });
  }

  /** The part of rho that was last in one basin, or in its core. */
  lastIn(side: Side, extent: Extent): Float64Array {
    if (this.system.absorbing) return side === REACTANT ? this.steady : this.steady.map(() => 0);
    const sides = [side, opposite(side)];
    const extents = sides.map((each) => this.extentOf(each, extent));
    return this.once(`last in ${side} ${extents}`, () => {
      const { steady } = this;
      const [own, other] = sides.map((each, i) => this.marks[extents[i]][each]);
      const given = steady.map((value, node) => (own[node] ? value : other[node] ? 0 : Number.NaN));
      return this.solve(this.mesh.network, given, this.guess((grid) => grid.lastIn(side, extent)) ?? steady);
    });
  }

  /** To be bound for a region is to have last been in it, with time reversed. */
  protected get backward(): Network {
    this.reversed ??= timeReversed(
      this.mesh.network,
      this.steady,
      this.system.absorbing ? this.feed : undefined,
    );
    return this.reversed;
  }

  /** The chance to reach the other side before this one. Each is solved for, since 1 - q has lost its digits. */
  chance(from: Side, start: Extent, goal: Extent): Float64Array {
    const to = opposite(from);
    const extents = [this.extentOf(from, start), this.extentOf(to, goal)];
    return this.once(`chance ${from} ${extents}`, () => {
      const [own, other] = [this.marks[extents[0]][from], this.marks[extents[1]][to]];
      const given = own.map((isOwn, node) => (isOwn ? 0 : other[node] ? 1 : Number.NaN));
      const guess = this.guess((grid) => grid.chance(from, start, goal)) ?? own.map(() => 0.5);
      return this.solve(this.backward, given, guess);
    });
  }

  /** The chance to end in one part of the target before the reactant's core, and the rate at which that happens. */
  towards(part: Expr): { chance: Float64Array; rate: number } {
    const { marks, mesh, system, steady } = this;
    const [inPart] = tabulator([select(part, 1, 0)], system.landscape.position)(mesh.states);
    const own = marks[this.extentOf(REACTANT, "core")][REACTANT];
    const given = own.map((isOwn, node) =>
      isOwn ? 0 : marks.basin[TARGET][node] ? inPart[node] : Number.NaN,
    );
    const guess = this.guess((grid) => grid.towards(part).chance) ?? own.map(() => 0.5);
    const chance = this.solve(this.backward, given, guess);
    return { chance, rate: this.flow(steady, own, chance) / this.integral(this.lastIn(REACTANT, "basin")) };
  }

  get committor(): Float64Array {
    return this.chance(REACTANT, "basin", "basin");
  }

  /** g = q times the mean time that a reactive path still takes: L g = -q, and g = 0 in both basins. */
  private get timeAhead(): Float64Array {
    return this.once("time ahead", () => {
      const { steady, committor, mesh } = this;
      const [inReactant, inTarget] = this.marks.basin;
      const given = steady.map((_, node) => (inReactant[node] || inTarget[node] ? 0 : Number.NaN));
      const { pathTime } = this.estimates();
      const source = steady.map((value, node) => value * mesh.volume[node] * committor[node]);
      return this.solve(
        this.backward,
        given,
        committor.map((q) => q * pathTime),
        source,
      );
    });
  }

  /** The integral of a density, alone or times a function that makes it vanish in both basins. */
  private integral(density: Float64Array, of?: Float64Array): number {
    const volume = of ? this.mesh.volumeBetween : this.mesh.volume;
    let total = 0;
    for (let node = 0; node < volume.length; node++)
      total += volume[node] * density[node] * (of ? of[node] : 1);
    return total;
  }

  /** The flow of a density along all links, each weighted by one function where it begins and another where it ends. */
  private flow(density: Float64Array, begins: Float64Array, ends: Float64Array): number {
    const { first, source, rate, size } = this.mesh.network;
    let total = 0;
    for (let node = 0; node < size; node++) {
      if (ends[node] === 0) continue;
      for (let link = first[node]; link < first[node + 1]; link++)
        total += begins[source[link]] * density[source[link]] * rate[link] * ends[node];
    }
    return total;
  }

  /** The means of some values by node, over the exits from a core, weighted by a chance. */
  atExits(from: Side, chance: Float64Array, columns: readonly Float64Array[]): number[] {
    const core = this.marks[this.extentOf(from, "core")][from];
    const flowOf = (ends: Float64Array): number => this.flow(this.steady, core, ends);
    return columns.map((column) => flowOf(chance.map((q, node) => q && q * column[node])) / flowOf(chance));
  }

  /** The mean time from an arrival in one core to the next in the other. */
  residence(side: Side): number {
    const [density, other] = [this.lastIn(side, "core"), opposite(side)];
    const inOther = this.marks[this.extentOf(other, "core")][other];
    return (
      this.integral(density) /
      this.flow(
        density,
        inOther.map((inside) => 1 - inside),
        inOther,
      )
    );
  }

  /** The flux is the flow out of the reactant, times q. The mean path time is the integral of rho_R q over it. */
  estimates(): GridEstimates {
    this.estimated ??= this.estimate();
    return this.estimated;
  }

  private estimate(): GridEstimates {
    const flux = this.flow(this.steady, this.marks.basin[REACTANT], this.committor);
    const fromReactant = this.lastIn(REACTANT, "basin");
    const [whole, there] = [this.integral(this.steady), this.integral(fromReactant)];
    // A small remainder has lost its digits, and is solved for.
    const back = there < 0.8 * whole ? whole - there : this.integral(this.lastIn(TARGET, "basin"));
    return {
      rates: [flux / there, flux / back],
      pathTime: this.integral(fromReactant, this.committor) / flux,
    };
  }

  /**
   * The time that a reactive path still takes: its log from each state; its `mean` over all paths' frames, which is
   * <t^2> / 2<t>; and the same with each frame weighted by that time, which is the decay time of the `tail`.
   */
  remainingTime(): { logTime: Field; mean: number; tail: number } {
    const { committor, timeAhead } = this;
    const time = timeAhead.map((value, node) => value / committor[node] || 0);
    const [zeroth, first, second] = [
      committor,
      timeAhead,
      timeAhead.map((value, node) => value * time[node]),
    ].map((of) => this.integral(this.lastIn(REACTANT, "basin"), of));
    return { logTime: logField(this.lattice, time), mean: first / zeroth, tail: second / first };
  }
}
