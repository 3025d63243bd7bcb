import { copyPath, type Path } from "../../analysis/path.ts";
import {
  type Committors,
  committorsOf,
  isLearned,
  type LearnedChance,
  type LogChance,
  type Remaining,
  withChance,
} from "../../committor/committor.ts";
import type { Grid } from "../../committor/grid/grid.ts";
import { opposite, REACTANT, SIDES, type Side, TARGET } from "../../dynamics/system.ts";
import { InputError } from "../../errors.ts";
import { Random } from "../../kernel/random.ts";
import { requireLearnable } from "../../survey/learnable.ts";
import type { Problem } from "../problem.ts";
import type { ExcursionPlan, Steering } from "../setup.ts";
import { cycleTime, needsArrivals, roundTrips } from "../steady-state/watch.ts";
import { Unit } from "../work-unit.ts";
import { observeCores } from "./core-statistics.ts";
import { learnChance, withCommittor } from "./learning/learn.ts";
import { planExcursions, requireExits } from "./plan-excursions.ts";

/** So many paths show how far paths range. */
const PATHS = 600;
/** The steps that are spent on them by direct simulation, if that gives at least a fifth as many. */
const DIRECT_STEPS = 2e7;

function unlessRefused<T>(work: () => T): T | null {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return null;
  }
}

/** The pilots of one study. Each sampler asks for those that it needs. */
export class Pilot {
  readonly problem: Problem;
  readonly unit: Unit;
  readonly grid: Grid | undefined;
  readonly warnings: string[];
  readonly doubts: string[];
  steering: Steering;
  /** Reactive paths, drawn by weight. */
  paths: Path[] = [];
  /** The forward flux from the reactant that learning began from, which uses no network. */
  unaided: ExcursionPlan | null = null;
  /** The sides from which a chance has been learned, or could not be. */
  private readonly tried = new Set<Side>();

  constructor(problem: Problem, grid: Grid | undefined, remaining: Remaining | null) {
    this.problem = problem;
    this.unit = new Unit(new Random(problem.study.sampling.seed, "pilot"), true);
    const observed = observeCores(problem, this.unit, grid);
    this.grid = observed.grid;
    this.warnings = [...observed.warnings];
    this.doubts = [...observed.doubts];
    this.steering = { cores: observed.cores, committors: null, remaining, plans: [null, null] };
  }

  /** The steps that direct simulation takes from one arrival in a core to the next; at least, if it is not `known`. */
  get cycle(): { steps: number; known: boolean } {
    const known = this.steering.cores.every(({ residenceKnown }) => residenceKnown);
    return { steps: cycleTime(this.steering) / this.problem.system.dt, known };
  }

  /** Takes the committors from the grid, if there is one. */
  solveCommittors(): void {
    const committors = this.steering.committors ?? (this.grid ? committorsOf(this.grid) : null);
    this.steering = { ...this.steering, committors };
  }

  /** Whether there is a chance to steer by from a side: the grid's, or else one that is learned now. */
  steer(from: Side): boolean {
    this.solveCommittors();
    if (!this.grid && !this.tried.has(from)) {
      this.tried.add(from);
      requireLearnable(this.problem.system);
      requireExits(this.steering, from);
      const given = this.steering.committors?.logChance[from];
      if (from === REACTANT) this.unaided = this.planUnaided(from);
      this.steerBy(from, this.learn(from, isLearned(given) ? given : undefined));
    }
    return Boolean(this.steering.committors?.logChance[from]);
  }

  steerBy(from: Side, logChance: LogChance | null): void {
    const { committors, plans } = this.steering;
    this.steering = {
      ...this.steering,
      committors: withChance(committors, from, logChance),
      plans: plans.with(from, null),
    };
  }

  private planUnaided(from: Side): ExcursionPlan | null {
    this.steerBy(from, null);
    return unlessRefused(() => this.plan(from, true));
  }

  /** Null if no network comes of it that its own walkers bear out. The way back runs forward flux only if it must. */
  learn(from: Side, given?: LearnedChance): LearnedChance | null {
    let trained = learnChance(this, from, (from === REACTANT && this.unaided?.levels) || null, given);
    const levels = from === TARGET && trained?.fault !== null && this.planUnaided(from)?.levels;
    if (levels) trained = learnChance(this, from, levels);
    if (trained?.fault && !this.grid)
      this.doubts.push(
        `Walkers that were heated left the ${SIDES[from]} by ways that the learned committor does not account for, so a channel may be missing from ${from === REACTANT ? "the results" : "the flux"}. Compare with another seed, and with method = "ffs" on an order_parameter.`,
      );
    return trained?.chance ?? null;
  }

  /** The committor of the basins themselves, for maps: the grid's, or else one that is learned along the paths. */
  mapCommittor(): void {
    if (!unlessRefused(() => this.steer(REACTANT))) return;
    const committors = this.steering.committors as Committors;
    if (!committors.logCommittor && isLearned(committors.logChance[REACTANT]))
      this.steering = { ...this.steering, committors: withCommittor(this, committors, this.paths) };
  }

  /** Finds paths by direct simulation, if that is quick, or if there are no exits to guide them from. */
  findPathsDirectly(): boolean {
    const { steps, known } = this.cycle;
    const cycles = Math.min(PATHS, Math.max(DIRECT_STEPS / steps, 32));
    if (!known || (cycles < PATHS / 5 && this.steering.cores[REACTANT].exitBox)) return false;
    roundTrips(this.problem, this.unit, this.steering, cycles, (path) => {
      if (this.paths.length < 2 * PATHS) this.paths.push(copyPath(path));
    });
    return this.paths.length > 0;
  }

  /** Plans the excursions from a core, and first those to it if its steady state needs them. */
  plan(from: Side, byInterfaces: boolean): ExcursionPlan | null {
    const other = opposite(from);
    if (needsArrivals(this.steering, from) && !this.steering.plans[other]) this.require(other);
    const planned = planExcursions(this, from, byInterfaces);
    if (!planned) return null;
    const { cores, plans } = this.steering;
    this.steering = {
      ...this.steering,
      cores: planned.entries.length
        ? cores.with(other, { ...cores[other], entries: planned.entries })
        : cores,
      plans: plans.with(from, planned.plan),
    };
    if (from === REACTANT) this.paths = planned.paths;
    return planned.plan;
  }

  /** As `plan`, by the best means at hand. */
  attempt(from: Side, byInterfaces = false): ExcursionPlan | null {
    const { method, order_parameter } = this.problem.study.sampling;
    const guidable =
      (order_parameter === undefined || method === "auto" || method === "guided") && this.steer(from);
    return (guidable && !byInterfaces && this.plan(from, false)) || this.plan(from, true);
  }

  /** The same, where there must be a way. */
  require(from: Side, byInterfaces = false): ExcursionPlan {
    const plan = this.attempt(from, byInterfaces);
    if (plan) return plan;
    const { interfaces } = this.problem.study.sampling;
    throw new InputError(
      "the pilot found no path between the basins",
      interfaces
        ? "Put the interfaces closer together, or leave them out."
        : "Give an order_parameter that grows along the way, or raise max_path_steps.",
      { key: interfaces ? "sampling.interfaces" : "sampling.method" },
    );
  }

  /** As `attempt`, where one can do without. What would refuse it only leaves it unplanned. */
  planIfPossible(from: Side): ExcursionPlan | null {
    return this.steering.plans[from] ?? unlessRefused(() => this.attempt(from));
  }

  /** Plans the way back. Excursions from the target's core that turn back short of the reactant's add to the rate. */
  planReturn(): void {
    if (
      this.problem.system.absorbing ||
      this.planIfPossible(TARGET) ||
      this.grid ||
      !this.problem.survey.cores[REACTANT]
    )
      return;
    this.doubts.push(
      "The way back from the target was not found, so the rate lacks any crossings that follow one. Choose an order_parameter that also falls along the way back.",
    );
  }
}
