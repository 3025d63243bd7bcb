import { isPeriodic, middleOf } from "../../dynamics/equations.ts";
import { OVERSHOOT } from "../../dynamics/region-edges.ts";
import { restingSpreads } from "../../dynamics/resting-state.ts";
import { opposite, REACTANT, type Side, type System, TARGET, widened } from "../../dynamics/system.ts";
import { and, type Expr, select } from "../../expression/graph.ts";
import { type Field, nearestNode, nodeAt, slice } from "../../expression/interpolate.ts";
import { type Tabulator, tabulator } from "../../expression/tabulate.ts";
import { cellAt } from "../../geometry/raster.ts";
import { shortest } from "../../geometry/space.ts";
import type { Survey } from "../../survey/survey.ts";
import { actionOf, chooseAxes, relevantCoordinates } from "./axes.ts";
import { discretizer, type Mesh } from "./discretize.ts";
import { interpolator, logField } from "./fields.ts";
import { buildLattice, type Lattice, nearestPlace } from "./lattice.ts";
import { alongAxes, arrivals, gather, normalized, product, total } from "./node-values.ts";
import { type Balance, bandOrder, solve } from "./solver/solve.ts";

/** Whether a basin counts whole, or by its core. */
export type Extent = "basin" | "core";

/** What transition path theory gives on one grid. */
export interface GridEstimates {
  /** By the basin that is left. */
  readonly rates: readonly number[];
  readonly pathTime: number;
}

/** What all grids of a system share. */
interface Formulas {
  readonly discretize: (lattice: Lattice) => Mesh;
  /** Both basins, and then both cores. */
  readonly regions: Tabulator;
}

function formulasOf(system: System): Formulas {
  // The Euler chain misses short visits, as if the basins were smaller.
  const basins = system.basins.map((basin) =>
    system.continuum ? basin : widened(system, basin, -OVERSHOOT),
  );
  const cores = basins.map((basin, side) => and(basin, system.typical[side]));
  const tests = [...basins, ...cores].map((region) => select(region, 1, 0));
  // A coordinate that the grid leaves out plays no part in a core.
  return {
    discretize: discretizer(system, basins),
    regions: tabulator(tests, system.names.slice(0, system.degrees)),
  };
}

/** Enough for a guide. It may leave a rate wrong by half a per cent. */
const TOLERANCE = 1.5e-3;

/** The steady state and the committors on one grid, each solved when it is first asked for. */
export class Grid {
  readonly lattice: Lattice;
  readonly mesh: Mesh;
  readonly nodes: number;
  /** Its solutions are this one's first guesses. */
  readonly coarser: Grid | undefined;
  /** False once a solve has failed to converge. */
  settled = true;
  /** On the root-mean-square relative error of a solve. A finer grid takes it over. */
  tolerance: number;
  readonly system: System;
  protected readonly survey: Survey;
  /** By basin and node: whether it lies there. */
  protected readonly marks: Record<Extent, Float64Array[]>;
  private readonly formulas: Formulas;
  private readonly solutions = new Map<string, Float64Array>();
  private finer: Grid | undefined;
  private estimated: GridEstimates | undefined;
  private order: Int32Array | undefined;
  private fromCoarser: ReturnType<typeof interpolator> | undefined;

  constructor(system: System, survey: Survey, nodes: number, coarser?: Grid) {
    this.system = system;
    this.survey = survey;
    this.nodes = nodes;
    this.coarser = coarser;
    this.tolerance = coarser?.tolerance ?? TOLERANCE;
    this.lattice = buildLattice(system, survey, chooseAxes(system, survey, nodes));
    this.formulas = coarser?.system === system ? coarser.formulas : formulasOf(system);
    this.mesh = this.formulas.discretize(this.lattice);
    const marks = this.formulas.regions(this.mesh.states).map((inside, k) => this.orCentre(inside, k % 2));
    this.marks = { basin: marks.slice(0, 2), core: marks.slice(2) };
  }

  /** The finer grid on top of this one. */
  withNodes(nodes: number): Grid {
    if (!this.finer || Math.abs(this.finer.nodes - nodes) > 1e-6) this.finer = this.refine(nodes);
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
  private orCentre(inside: Float64Array, side: number): Float64Array {
    if (inside.includes(1)) return inside;
    const { axes, site, live } = this.lattice;
    const centre = nearestPlace(axes, this.survey.basins[side].centre);
    return inside.map((_, node) => Number(site[node] % live.length === centre));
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
    this.fromCoarser ??= interpolator(this.coarser.lattice, this.mesh.states);
    return this.fromCoarser(solution(this.coarser as this));
  }

  /** A narrow grid is solved outright, and needs no guess. */
  protected solve(balance: Balance, guess: () => Float64Array | undefined): Float64Array {
    this.order ??= bandOrder(this.mesh.network);
    const { values, settled } = solve(
      balance,
      this.order,
      this.tolerance,
      this.order.length ? undefined : guess(),
    );
    if (!settled) this.settled = false;
    return values;
  }

  /** Where what an absorbing target takes is fed in again: at the reactant's centre, at rest. */
  protected get feed(): Float64Array {
    return this.once("feed", () => {
      const { system, mesh, lattice } = this;
      const { centre } = this.survey.basins[REACTANT];
      const spreads = restingSpreads(system, centre);
      const factors = alongAxes(lattice.axes, (axis, i, d) => {
        const [value, coordinate] = [nodeAt(axis, i), system.coordinates[d]];
        if (d >= centre.length)
          return isPeriodic(coordinate)
            ? 1
            : Math.exp(-0.5 * ((value - middleOf(coordinate)) / spreads[d]) ** 2);
        const node = nearestNode(axis, centre[d]);
        const gap = nodeAt(axis, node + 0.5) - nodeAt(axis, node - 0.5);
        return Math.max(0, 1 - Math.abs(shortest(value - centre[d], system.landscape.periods[d])) / gap);
      });
      const weights = product(factors.map((table, d) => gather(table, lattice.index[d])));
      return normalized(mesh.volume.map((volume, n) => (volume > 0 ? weights[n] : 0)));
    });
  }

  /** What the survey expects of the steady density. */
  private roughDensity(): Float64Array | undefined {
    const [[x, y], { reach }] = [this.mesh.states, this.survey];
    if (!reach) return undefined;
    const levels = x.map((_, n) => Math.min(30, reach.quasiPotential[cellAt(reach.raster, [x[n], y?.[n]])]));
    return levels.map((level) => Math.exp(-level));
  }

  /** The steady density rho, up to a factor. */
  get steady(): Float64Array {
    return this.once("steady", () => {
      const { network } = this.mesh;
      const balance = this.system.absorbing
        ? { network: { ...network, inflow: this.feed }, held: [{ where: this.marks.basin[TARGET] }] }
        : { network, held: [] };
      return this.solve(balance, () => this.guess((grid) => grid.steady) ?? this.roughDensity());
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
      return this.solve(
        { network: this.mesh.network, held: [{ where: own, values: steady }, { where: other }] },
        () => this.guess((grid) => grid.lastIn(side, extent)) ?? steady,
      );
    });
  }

  /** To be bound for a region is to have last been in it, with time reversed. What was fed in then leaks out. */
  protected backward(held: Balance["held"], inflow = this.mesh.network.inflow): Balance {
    const { network } = this.mesh;
    const leak = this.system.absorbing ? this.feed : network.leak;
    return { network: { ...network, inflow, leak }, steady: this.steady, held };
  }

  /** The chance to reach the other side before this one. Each is solved for, since 1 - q has lost its digits. */
  chance(from: Side, start: Extent, goal: Extent): Float64Array {
    const to = opposite(from);
    const extents = [this.extentOf(from, start), this.extentOf(to, goal)];
    return this.once(`chance ${from} ${extents}`, () => {
      const [own, other] = [this.marks[extents[0]][from], this.marks[extents[1]][to]];
      return this.solve(this.backward([{ where: own }, { where: other, values: other }]), () =>
        this.guess((grid) => grid.chance(from, start, goal)),
      );
    });
  }

  /** The chance to end in one part of the target before the reactant's core, and the rate at which that happens. */
  towards(part: Expr): { chance: Float64Array; rate: number } {
    const { marks, mesh, system } = this;
    const [inPart] = tabulator([select(part, 1, 0)], system.landscape.position)(mesh.states);
    const own = marks[this.extentOf(REACTANT, "core")][REACTANT];
    const chance = this.solve(
      this.backward([{ where: own }, { where: marks.basin[TARGET], values: inPart }]),
      () => this.guess((grid) => grid.towards(part).chance),
    );
    const flux = total([this.exits(REACTANT, "core"), chance]);
    return { chance, rate: flux / this.integral(this.lastIn(REACTANT, "basin")) };
  }

  get committor(): Float64Array {
    return this.chance(REACTANT, "basin", "basin");
  }

  /** g = q times the mean time that a reactive path still takes: L g = -q, and g = 0 in both basins. */
  private get timeAhead(): Float64Array {
    return this.once("time ahead", () => {
      const { steady, committor, mesh } = this;
      const held = this.marks.basin.map((where) => ({ where }));
      const { pathTime } = this.estimates();
      return this.solve(this.backward(held, product([steady, mesh.volume, committor])), () =>
        committor.map((q) => q * pathTime),
      );
    });
  }

  /** The integral of a density, alone or times functions that make it vanish in both basins. */
  private integral(density: Float64Array, ...of: Float64Array[]): number {
    return total([of.length ? this.mesh.volumeBetween : this.mesh.volume, density, ...of]);
  }

  /** By node: the steady flow into it from a basin or its core. */
  private exits(from: Side, extent: Extent): Float64Array {
    const inside = this.marks[this.extentOf(from, extent)][from];
    return this.once(`exits ${from} ${this.extentOf(from, extent)}`, () =>
      arrivals(this.mesh.network, product([inside, this.steady])),
    );
  }

  /** The means of some values by node, over the exits from a core, weighted by a chance. */
  atExits(from: Side, chance: Float64Array, columns: readonly Float64Array[]): number[] {
    const flows = product([this.exits(from, "core"), chance]);
    return columns.map((column) => total([flows, column]) / total([flows]));
  }

  /** The mean time from an arrival in one core to the next in the other. */
  residence(side: Side): number {
    const [density, other] = [this.lastIn(side, "core"), opposite(side)];
    const inOther = this.marks[this.extentOf(other, "core")][other];
    return this.integral(density) / total([inOther, arrivals(this.mesh.network, density)]);
  }

  /** The flux is the flow out of the reactant, times q. The mean path time is the integral of rho_R q over it. */
  estimates(): GridEstimates {
    this.estimated ??= this.estimate();
    return this.estimated;
  }

  private estimate(): GridEstimates {
    const flux = total([this.exits(REACTANT, "basin"), this.committor]);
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
    const [zeroth, first, second] = [[committor], [timeAhead], [timeAhead, time]].map((of) =>
      this.integral(this.lastIn(REACTANT, "basin"), ...of),
    );
    return { logTime: logField(this.lattice, time), mean: first / zeroth, tail: second / first };
  }
}
