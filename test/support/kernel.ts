import { lift, variable } from "../../src/expression/graph.ts";
import { Engine } from "../../src/kernel/engine.ts";
import { Random } from "../../src/kernel/random.ts";

/** The frames that a slot left on the tape in the last block. */
export const framesOf = (engine, slot) => engine.frames.slice(0, engine.read(slot) * engine.width);

/** An engine that records some graphs of its registers, and a function that gives their values at some points. */
export function compiledGraphs(graphs, names) {
  const next = Object.fromEntries(names.map((name) => [name, variable(name)]));
  const engine = new Engine({ next, frame: graphs, stop: lift(0) }, 1);
  const at = (points) => {
    for (const [i, name] of names.entries()) engine.register(name).set(points.map((point) => point[i]));
    engine.left.fill(1);
    engine.advance(points.length, new Random(1));
    return points.map((_, slot) => [...framesOf(engine, slot)]);
  };
  return { engine, at };
}
