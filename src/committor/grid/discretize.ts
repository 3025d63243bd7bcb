import type { System } from "../../dynamics/system.ts";
import { type Expr, select } from "../../expression/graph.ts";
import { tabulator } from "../../expression/tabulate.ts";
import { shortest } from "../../geometry/space.ts";
import { beside, type Lattice } from "./lattice.ts";
import { gathered, geometryOf, type Links, linkNeighbours } from "./links.ts";
import { type Network, NetworkBuilder } from "./solver/jump-process.ts";

/**
 * The Fokker-Planck equation by finite volumes, as a network whose unknowns are densities. After the lattice's
 * own nodes come some without volume: where a link meets a basin's edge, and the hubs of tumbles.
 */
export interface Mesh {
  readonly network: Network;
  /** By coordinate and node. */
  readonly states: readonly Float64Array[];
  readonly volume: Float64Array;
  /** The same by the trapezoid rule, for what vanishes on the basins' edges. */
  readonly volumeBetween: Float64Array;
  /** The greatest share of the diffusion that the links cannot carry, however fine the lattice. */
  readonly defect: number;
}

const BISECTIONS = 10;

/** z / (e^z - 1). The cap keeps every rate above zero. */
function bernoulli(z: number): number {
  return Math.abs(z) < 1e-6 ? 1 : z / Math.expm1(Math.min(z, 40));
}

/** What runs into a wall, or off the grid, comes back with its velocity reversed. */
function bounce(
  { velocity }: System,
  lattice: Lattice,
  { states, whole, widths }: ReturnType<typeof geometryOf>,
  builder: NetworkBuilder,
): void {
  const { node, site, index, strides, axes, live, apertures } = lattice;
  for (const [d, v] of velocity.entries()) {
    for (let n = 0; n < site.length; n++) {
      const ahead = beside(lattice, site[n], d, Math.sign(states[v][n]));
      const open =
        node[ahead] >= 0 ? (apertures?.faces[d][(states[v][n] > 0 ? site[n] : ahead) % live.length] ?? 1) : 0;
      const flow = ((1 - open) * Math.abs(states[v][n]) * whole[n]) / widths[d][n];
      const mirrored = node[site[n] + (axes[v].nodes - 1 - 2 * index[v][n]) * strides[v]];
      if (flow > 0 && mirrored !== n) builder.link(n, mirrored, flow, 1e-9 * flow);
    }
  }
}

/** The links that enter a basin: where each meets the edge, just inside it, as a share of the way from a to b. */
function findCuts(system: System, basin: Expr, states: readonly Float64Array[], { a, b, count }: Links) {
  const tabulate = tabulator([select(basin, 1, 0)], system.landscape.position);
  const [inside] = tabulate(states);
  const found: number[] = [];
  for (let k = 0; k < count; k++) if (inside[a[k]] !== inside[b[k]]) found.push(k);
  const cut = Int32Array.from(found);
  const [from, to] = [a, b].map((ends) => cut.map((k) => ends[k]));
  const pointsAt = (shares: Float64Array): Float64Array[] =>
    states.map((column, d) =>
      shares.map(
        (share, i) =>
          column[from[i]] + share * shortest(column[to[i]] - column[from[i]], system.landscape.periods[d]),
      ),
    );
  const [within, without] = [to, from].map((ends) => gathered(inside, ends));
  for (let round = 0; round < BISECTIONS; round++) {
    const middle = within.map((share, i) => (share + without[i]) / 2);
    tabulate(pointsAt(middle))[0].forEach((isInside, i) => {
      (isInside ? within : without)[i] = middle[i];
    });
  }
  return { cut, shares: within, points: pointsAt(within) };
}

/** Nodes on the basins' edges make the error second order in the spacing, wherever those edges lie. */
export function discretize(system: System, lattice: Lattice, basins: readonly Expr[]): Mesh {
  const geometry = geometryOf(lattice);
  const { links, defect } = linkNeighbours(system, lattice, geometry);
  const { site, index, strides, axes } = lattice;
  const cuts = basins.map((basin) => findCuts(system, basin, geometry.states, links));
  const tumbling = axes.flatMap((_, d) => (system.coordinates[d].tumbleRate > 0 ? d : []));
  const builder = new NetworkBuilder(
    links.count +
      cuts[0].cut.length +
      cuts[1].cut.length +
      (tumbling.length + system.velocity.length) * site.length,
  );
  const added: number[][] = [];
  const addNode = (columns: readonly Float64Array[], at: number): number =>
    site.length + added.push(columns.map((column) => column[at])) - 1;
  /** A share of the k-th link's length. */
  const join = (a: number, b: number, k: number, share: number): void => {
    const conductance = links.conductance[k] / share;
    const rise = links.rise[k] * share;
    const lean = Math.exp((links.tilt[k] * share) / 2);
    // B(-z) = B(z) + z.
    const uphill = bernoulli(Math.abs(rise));
    builder.link(
      a,
      b,
      conductance * (uphill + Math.max(0, rise)) * lean,
      (conductance * (uphill + Math.max(0, -rise))) / lean,
    );
  };

  const edgesOn = new Map<number, { node: number; share: number }[]>();
  for (const { cut, shares, points } of cuts) {
    cut.forEach((k, i) => {
      if (shares[i] > 0 && shares[i] < 1)
        edgesOn.set(k, [...(edgesOn.get(k) ?? []), { node: addNode(points, i), share: shares[i] }]);
    });
  }
  const isCut = new Uint8Array(links.count);
  for (const k of edgesOn.keys()) isCut[k] = 1;
  for (let k = 0; k < links.count; k++) if (!isCut[k]) join(links.a[k], links.b[k], k, 1);
  const between = geometry.volume.slice();
  for (const [k, edges] of edgesOn) {
    let [last, done] = [links.a[k], 0];
    for (const { node, share } of edges.sort((p, q) => p.share - q.share)) {
      join(last, node, k, Math.max(share - done, 2 ** -BISECTIONS));
      [last, done] = [node, share];
    }
    join(last, links.b[k], k, 1 - done);
    if (links.diagonal[k]) continue;
    between[links.a[k]] *= (1 + edges[0].share) / 2;
    between[links.b[k]] *= (2 - done) / 2;
  }
  bounce(system, lattice, geometry, builder);
  // A tumble passes through a hub, which spares a link between every two headings.
  for (const d of tumbling) {
    const hubs = new Map<number, number>();
    site.forEach((at, n) => {
      const ring = at - index[d][n] * strides[d];
      if (!hubs.has(ring)) hubs.set(ring, addNode(geometry.states, n));
      const flow = system.coordinates[d].tumbleRate * geometry.volume[n];
      builder.link(n, hubs.get(ring) as number, flow, flow);
    });
  }

  const size = site.length + added.length;
  const extended = (own: Float64Array, more: readonly number[]): Float64Array => {
    const all = new Float64Array(size);
    all.set(own);
    all.set(more, own.length);
    return all;
  };
  return {
    network: builder.build(size).network,
    states: geometry.states.map((column, d) =>
      extended(
        column,
        added.map((state) => state[d]),
      ),
    ),
    volume: extended(geometry.volume, []),
    volumeBetween: extended(between, []),
    defect,
  };
}
