import type { System } from "../../dynamics/system.ts";
import { type Expr, select } from "../../expression/graph.ts";
import { type Tabulator, tabulator } from "../../expression/tabulate.ts";
import { shortest } from "../../geometry/space.ts";
import { routines } from "../../kernel/routines/routines.ts";
import { LATTICE, type Lattice } from "./lattice.ts";
import { type Coefficients, coefficientsOf, GEOMETRY, type Geometry, geometryOf, LINKS } from "./links.ts";
import { MESH_BUILDER } from "./mesh-builder.ts";
import { columnsAt } from "./node-values.ts";
import { NETWORK, type Network } from "./solver/jump-process.ts";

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

const routine = routines(`
const LEAST_SHARE = ${2 ** -BISECTIONS};
${LATTICE} ${NETWORK} ${GEOMETRY} ${MESH_BUILDER} ${LINKS}

struct Crossings { at: int[], from: int[], to: int[] }

// The links that enter a basin. Those of one state stand for all at the same place.
function crossings(lattice: Lattice, inside: real[], diagonals: int): Crossings {
  let { axes, site, live } = lattice;
  let at = new int[live.length * (axes.length + 2)];
  let from = new int[at.length];
  let to = new int[at.length];
  let count = 0;
  for (n in 0..site.length) {
    if (site[n] < live.length) for (direction in 0..axes.length + diagonals) {
      let m = nodeAhead(lattice, n, direction);
      if (m < 0 || inside[m] == inside[n]) continue;
      from[count] = n;
      to[count] = m;
      count++;
      at[cutSlot(lattice, n, direction)] = count;
    }
  }
  from.length = count;
  to.length = count;
  return new Crossings(at, from, to);
}

// What runs into a wall, or off the grid, along axis d comes back with its velocity, on axis v, reversed.
function bounce(builder: Builder, geometry: Geometry, d: int, v: int) {
  let { lattice } = builder;
  let { node, site } = lattice;
  for (n in 0..site.length) {
    let speed = builder.states[v][n];
    let ahead = beside(lattice, site[n], d, speed > 0 ? 1 : -1);
    let open = ahead >= 0 && node[ahead] >= 0 ? opening(lattice, speed > 0 ? n : node[ahead], d) : 0;
    let face = cellVolume(lattice, geometry, n) / geometry.widths[d][lattice.index[d][n]];
    let flow = (1 - open) * abs(speed) * face;
    let mirrored = node[site[n] + (lattice.axes[v].nodes - 1 - 2 * lattice.index[v][n]) * lattice.strides[v]];
    if (flow > 0 && mirrored != n) addJumps(builder, n, mirrored, flow, 1e-9 * flow);
  }
}

// A tumble passes through a hub, which spares a link between every two headings.
function tumble(builder: Builder, volume: real[], d: int, rate: real) {
  let { node, site, index, strides } = builder.lattice;
  let hubs = new int[site.length];
  for (n in 0..site.length) {
    let ring = node[site[n] - index[d][n] * strides[d]];
    if (!hubs[ring]) hubs[ring] = addNode(builder, n);
    addJumps(builder, n, hubs[ring], rate * volume[n], rate * volume[n]);
  }
}

struct Mesh { network: Network, states: real[][], volume: real[], volumeBetween: real[], defect: real }

function buildMesh(
  lattice: Lattice, geometry: Geometry, coefficients: Coefficients, cuts: Cuts[],
  velocity: int[], tumbleRates: real[]
): Mesh {
  let { axes, site, live, apertures } = lattice;
  let edges = (cuts[0].shares.length + cuts[1].shares.length) * (lattice.node.length / live.length);
  let pairs = edges + site.length * (axes.length + (coefficients.tensor ? 1 : 0) + velocity.length);
  let most = site.length + edges;
  for (d in 0..axes.length) {
    if (tumbleRates[d] == 0) continue;
    pairs += site.length;
    most += site.length / (axes[d].nodes - axes[d].periodic);
  }
  let states = new real[][axes.length];
  for (d in 0..axes.length) {
    states[d] = new real[most];
    for (n in 0..site.length) states[d][n] = geometry.nodes[d][lattice.index[d][n]];
  }
  let volume = new real[most];
  let between = new real[most];
  for (n in 0..site.length) {
    volume[n] = cellVolume(lattice, geometry, n) * (apertures ? apertures.volume[site[n] % live.length] : 1);
    between[n] = volume[n];
  }
  let jumps = 2 * pairs;
  let builder = new Builder(lattice, cuts, states, between, site.length, new int[jumps], new real[jumps], 0);
  // The staircase of a wall turns neither a velocity nor a rod's current as the wall does.
  let defect = apertures && lattice.dimension > 1 && (coefficients.tensor || velocity.length) ? 1.0 : 0.0;
  for (n in 0..site.length) defect = max(defect, linkAhead(builder, geometry, coefficients, n));
  for (d in 0..velocity.length) bounce(builder, geometry, d, velocity[d]);
  for (d in 0..axes.length) if (tumbleRates[d] > 0) tumble(builder, volume, d, tumbleRates[d]);
  for (d in 0..axes.length) states[d].length = builder.size;
  volume.length = builder.size;
  between.length = builder.size;
  return new Mesh(networkOf(builder), states, volume, between, defect);
}`);

type Crossings = Record<"at" | "from" | "to", Int32Array>;
const crossings =
  routine<(lattice: Lattice, inside: Float64Array, diagonals: number) => Crossings>("crossings");
const buildMesh =
  routine<
    (
      lattice: Lattice,
      geometry: Geometry,
      coefficients: Coefficients,
      cuts: ReturnType<typeof findCuts>[],
      velocity: readonly number[],
      tumbleRates: number[],
    ) => Mesh
  >("buildMesh");

/** Where each link that enters a basin meets its edge, just inside it: as a point, and as a share of the link. */
function findCuts(
  { landscape, rotation }: System,
  lattice: Lattice,
  states: readonly Float64Array[],
  tabulate: Tabulator,
) {
  const [inside] = tabulate(states);
  const { at, from, to } = crossings(lattice, inside, rotation ? 2 : 0);
  const pointsAt = (shares: Float64Array): Float64Array[] =>
    landscape.periods.map((period, d) =>
      shares.map(
        (share, i) => states[d][from[i]] + share * shortest(states[d][to[i]] - states[d][from[i]], period),
      ),
    );
  const [within, without] = [to, from].map((ends) => Float64Array.from(ends, (n) => inside[n]));
  for (let round = 0; round < BISECTIONS; round++) {
    const middle = within.map((share, i) => (share + without[i]) / 2);
    tabulate(pointsAt(middle))[0].forEach((isInside, i) => {
      (isInside ? within : without)[i] = middle[i];
    });
  }
  return { at, shares: within, points: pointsAt(within) };
}

/** Nodes on the basins' edges make the error second order in the spacing, wherever those edges lie. */
export function discretizer(system: System, basins: readonly Expr[]): (lattice: Lattice) => Mesh {
  const coefficientsOn = coefficientsOf(system);
  const inBasins = basins.map((basin) => tabulator([select(basin, 1, 0)], system.landscape.position));
  return (lattice) => {
    const [geometry, states] = [geometryOf(lattice), columnsAt(lattice.axes, lattice.index)];
    return buildMesh(
      lattice,
      geometry,
      coefficientsOn(lattice, geometry, states),
      inBasins.map((inBasin) => findCuts(system, lattice, states, inBasin)),
      system.velocity,
      system.coordinates.map(({ tumbleRate }) => tumbleRate),
    );
  };
}
