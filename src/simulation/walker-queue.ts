import { LANES } from "../kernel/layout.ts";
import type { Controller, Walkers } from "./walkers.ts";
import type { Unit } from "./work-unit.ts";

/** What becomes of walkers that take turns on the lanes. */
export interface Fate<Walker> {
  launch(lane: number, walker: Walker): void;
  /** The program's stop condition held at the lane's latest frame. Gives whether the walker goes on there. */
  stopped(lane: number, walker: Walker): boolean;
  /** As a controller's. */
  readonly length?: Controller["length"];
}

class Queue<Walker> implements Controller {
  readonly length: Controller["length"];
  private readonly walkers: Walkers;
  private readonly waiting: Walker[];
  private readonly fate: Fate<Walker>;
  private readonly walking = new Array<Walker>(LANES);

  constructor(walkers: Walkers, waiting: Walker[], fate: Fate<Walker>) {
    this.walkers = walkers;
    this.waiting = waiting;
    this.fate = fate;
    this.length = fate.length;
  }

  start(lane: number): void {
    const walker = this.waiting.pop();
    this.walkers.halt(lane);
    if (!walker) return;
    this.walking[lane] = walker;
    this.fate.launch(lane, walker);
  }

  stopped(lane: number): void {
    const { walkers, waiting } = this;
    if (!this.fate.stopped(lane, this.walking[lane])) this.start(lane);
    for (let idle = 0; idle < LANES && waiting.length > 0 && walkers.busy < LANES; idle++)
      if (!walkers.isActive(idle)) this.start(idle);
  }

  lost(lane: number): void {
    this.start(lane);
  }
}

/** Gives each waiting walker a lane, the last one first, until none is left. Their fate may add more. */
export function driveQueue<Walker>(
  walkers: Walkers,
  unit: Unit,
  waiting: Walker[],
  fate: Fate<Walker>,
): void {
  walkers.drive(unit, new Queue(walkers, waiting, fate));
}
