import type { Weighted } from "../analysis/path.ts";
import {
  isLearned,
  type LogChance,
  logChanceAt,
  NEARLY_CERTAIN,
  type Remaining,
} from "../committor/committor.ts";
import type { Extent } from "../committor/grid/grid.ts";
import type { Side } from "../dynamics/system.ts";
import { div, exp, lift } from "../expression/graph.ts";
import { interpolate, tangent } from "../expression/interpolate.ts";
import { ExcursionWalkers } from "./excursion-walkers.ts";
import type { Lineage } from "./lineage.ts";
import type { Policy } from "./population.ts";
import type { Problem } from "./problem.ts";
import { branch, GUIDED_BLOCK, isOutsideWindow, shiftedMove } from "./shifted-noise.ts";
import type { Residence } from "./steady-state/residence.ts";
import type { Unit } from "./work-unit.ts";

/** The way from one core to the other side, with ln of the chance to get there. */
export interface Guidance {
  readonly from: Side;
  readonly goal: Extent;
  readonly logChance: LogChance;
  readonly remaining: Remaining | null;
}

/** What descends from one exit. */
export interface Family {
  weight: number;
  offspring: number;
}

/**
 * Most of a weight's variance arises in the first block, where no shift keeps every walker from falling back. So
 * this many walkers start for each root, and all are resampled after it.
 */
const TRIALS = 4;

function guidedWalkers(problem: Problem, guidance: Guidance): ExcursionWalkers<Family> {
  const { from, goal, logChance, remaining } = guidance;
  const { system } = problem;
  const build = (): ExcursionWalkers<Family> => {
    const { move, next, isHeavy } = shiftedMove(problem, (state) =>
      logChanceAt(system, logChance, state, tangent),
    );
    const observed = {
      logQ: logChanceAt(system, logChance),
      ahead: remaining ? div(exp(interpolate(remaining.logTime, system.state)), remaining.pathTime) : lift(0),
    };
    return new ExcursionWalkers(problem, from, goal, move, { next, stop: isHeavy, observed }, GUIDED_BLOCK);
  };
  return problem.once(`guided ${from} ${goal}`, build, logChance);
}

/** q at each kept exit, times the exits that it stands for. */
export function exitChances(problem: Problem, guidance: Guidance, residence: Residence): Float64Array {
  const chances = guidedWalkers(problem, guidance).atExits(residence, "logQ");
  for (let exit = 0; exit < chances.length; exit++)
    chances[exit] = residence.exitWeights[exit] * Math.exp(chances[exit]);
  return chances;
}

class Guide implements Policy {
  readonly families = new Map<number, Family>();
  private readonly walkers: ExcursionWalkers<Family>;
  private readonly logWeight: Float32Array;
  private readonly logQ: Float32Array;
  private readonly ahead: Float32Array;
  private readonly unit: Unit;
  private readonly residence: Residence;
  /** The ln q above which walkers go on unguided, and a step's share of the mean path time if long paths are sought. */
  private readonly certain: number;
  private readonly perStep: number;
  private waiting: number[] = [];
  private rootWeight = 0;
  private carried: Carried[] = [];

  constructor(problem: Problem, unit: Unit, guidance: Guidance, residence: Residence) {
    const { logChance, remaining } = guidance;
    this.walkers = guidedWalkers(problem, guidance);
    [this.logWeight, this.logQ, this.ahead] = ["logWeight", "logQ", "ahead"].map((name) =>
      this.walkers.register(name),
    );
    this.unit = unit;
    this.residence = residence;
    this.certain = remaining ? Infinity : NEARLY_CERTAIN[isLearned(logChance) ? "learned" : "grid"];
    this.perStep = remaining ? problem.system.dt / remaining.pathTime : 0;
  }

  run(exits: Int32Array, rootWeight: number): Carried[] {
    [this.waiting, this.rootWeight, this.carried] = [[...exits], rootWeight, []];
    this.walkers.run(this.unit, this);
    return this.carried;
  }

  launch(): boolean {
    const exit = this.waiting.pop();
    if (exit === undefined) return false;
    const family = this.families.get(exit) ?? { weight: 0, offspring: 0 };
    this.families.set(exit, family);
    this.walkers.resume(family, this.residence.exit(exit, this.walkers.width));
    return true;
  }

  review(slot: number): number {
    const { walkers, logWeight, logQ } = this;
    const isNew = walkers.walked[slot] === 0;
    if (isNew) logWeight[slot] = -logQ[slot] - Math.log(TRIALS);
    if (walkers.returned[slot] || walkers.isOverdue(this.unit, slot)) return 0;
    const family = walkers.tags[slot];
    if (walkers.arrived[slot] || logQ[slot] > this.certain) {
      const weight = this.rootWeight * Math.exp(logWeight[slot]);
      family.weight += weight;
      this.carried.push({ path: walkers.pathOf(slot), weight });
      return 0;
    }
    if (isNew) return 1;
    // A long path counts and costs in proportion to its time, so the best number of its walkers goes as the root of that.
    const duration = this.perStep * walkers.pathSteps[slot] + this.ahead[slot];
    const excess = logWeight[slot] + logQ[slot] + (this.perStep ? 0.5 * Math.log(0.5 + 0.5 * duration) : 0);
    const isDue = walkers.walked[slot] <= GUIDED_BLOCK || isOutsideWindow(excess);
    const copies = isDue && !Number.isNaN(excess) ? branch(walkers, slot, logWeight, excess, family) : 1;
    if (copies > 0) walkers.pathOf(slot);
    return copies;
  }
}

/** A walker that has reached its goal, or is nearly certain to. */
export type Carried = Weighted<Lineage>;

/** The roots whose paths are in memory at once. */
const BATCH = 512;

/**
 * Carries walkers from a core's exits towards the goal, and hands them over in batches. Their weights add up, on
 * average, to the exits that would have got as far by themselves. Gives those sums by family, and the exits' chances.
 */
export function guide(
  problem: Problem,
  unit: Unit,
  guidance: Guidance,
  [residence, roots]: readonly [Residence, number],
  take: (carried: readonly Carried[], roots: number) => void,
): { families: number[]; chances: Float64Array } {
  const chances = exitChances(problem, guidance, residence);
  const guided = new Guide(problem, unit, guidance, residence);
  // Starts are drawn in proportion to q, with weight 1/q.
  const drawn = chances.length ? unit.random.resample(chances, TRIALS * roots) : new Int32Array();
  const [rootWeight, batch] = [
    chances.reduce((a, b) => a + b, 0) / roots,
    TRIALS * Math.ceil(roots / Math.ceil(roots / BATCH)),
  ];
  for (let done = 0; done < drawn.length; done += batch)
    take(guided.run(drawn.subarray(done, done + batch), rootWeight), batch / TRIALS);
  return { families: [...guided.families.values()].map(({ weight }) => weight), chances };
}
