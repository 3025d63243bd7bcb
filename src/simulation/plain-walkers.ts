import { afterStep, forwardMove } from "../dynamics/step.ts";
import { isAdaptive, REACTANT, SIDES, type Side } from "../dynamics/system.ts";
import { add, and, type Expr, mul, not, or, select, unary, variable } from "../expression/graph.ts";
import type { Random } from "../kernel/random.ts";
import { Population } from "./population.ts";
import type { Problem } from "./problem.ts";
import { type Controls, controlIncrements } from "./steady-state/control-variates.ts";

/** A frame to start from, and the side that was last visited. */
export interface Start {
  readonly state: ArrayLike<number>;
  readonly side: Side;
}

const BLOCK = 64;
/** The longest block whose exits a register can mark, a bit for each step. */
export const MARKED_BLOCK = 24;

const bySide = (name: string): string[] => SIDES.map((side) => `${name} ${side}`);

/** Walkers under plain dynamics, which stop in whichever basins and cores their policy awaits. */
export class PlainWalkers<Tag> extends Population<Tag> {
  /** Flags, by side and then by slot. */
  readonly awaitsBasin = bySide("awaits basin").map((name) => this.flag(name));
  readonly awaitsCore = bySide("awaits core").map((name) => this.flag(name));
  readonly inBasin = bySide("in basin").map((name) => this.flag(name));
  readonly inCore = bySide("in core").map((name) => this.flag(name));
  /** Whether the next step begins in a basin, and in a core. */
  readonly fromBasin = this.flag("from basin");
  readonly fromCore = this.flag("from core");
  /** The steps since the last one that began in a basin, that one included. */
  readonly pathSteps = this.flag("path steps");
  /** The same in units of dt. */
  readonly pathTime: Int32Array | Float32Array;
  /** A bit for each step that left a core, the latest lowest. */
  readonly exits = this.register("exits");
  readonly controls: readonly Float32Array[];

  constructor(problem: Problem, controls?: Controls | null) {
    const { system } = problem;
    const regions = [...system.inside, ...system.core];
    const awaited = [...bySide("awaits basin"), ...bySide("awaits core")];
    const reached = afterStep(system, regions);
    const stops = reached.map((region, i) => and(variable(awaited[i]), region));
    const inCore = or(reached[2], reached[3]);
    const leaves = and(variable("from core"), or(not(inCore), or(stops[2], stops[3])));
    const sums = (controls ? controlIncrements(system, controls) : []).map(
      (increment, c) => [`control ${c}`, add(variable(`control ${c}`), increment)] as const,
    );
    const next = {
      ...Object.fromEntries([...awaited.map((name) => [name, variable(name)]), ...sums]),
      "from basin": or(reached[0], reached[1]),
      "from core": inCore,
      "path steps": countedSince(variable("from basin")),
      ...(isAdaptive(system) && {
        "path time": add(select(variable("from basin"), 0, variable("path time")), system.stepFactor),
      }),
      exits: add(mul(2, variable("exits")), select(leaves, 1, 0)),
    };
    const observed = Object.fromEntries(
      [...bySide("in basin"), ...bySide("in core")].map((name, i) => [name, regions[i]]),
    );
    super(problem, forwardMove(system), { next, stop: stops.reduce(or), observed }, BLOCK);
    this.pathTime = isAdaptive(system) ? this.register("path time") : this.pathSteps;
    this.controls = sums.map(([name]) => this.register(name));
  }

  /** Starts a walker anew at the reactant's centre, when an absorbing target has taken it. */
  restart(slot: number, random: Random): void {
    const { problem } = this;
    const draw = problem.once("restart", () => problem.restingFrames(problem.survey.basins[REACTANT].centre));
    this.place(slot, draw(random));
  }
}

/** The register "path steps", which starts again with each step that begins where a condition holds. */
export const countedSince = (condition: Expr): Expr =>
  unary("increment", and(not(condition), variable("path steps")));

export const plainWalkers = <Tag>(problem: Problem): PlainWalkers<Tag> =>
  problem.once("plain", () => new PlainWalkers(problem));
