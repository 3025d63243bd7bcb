import { forwardMove, stepProgram } from "../../src/dynamics/step.ts";
import { buildSystem } from "../../src/dynamics/system.ts";
import { lift } from "../../src/expression/graph.ts";
import { Engine } from "../../src/kernel/engine.ts";
import { LANES } from "../../src/kernel/layout.ts";
import { Random } from "../../src/kernel/random.ts";
import { dimensionOf } from "../../src/study/space.ts";
import { meanOf, studyOf } from "../support/sample.ts";

/** The mean of f(state) after some time, for walkers that start from a state, which is 0 where it is not given. */
export function observe(input, { time, dt, scheme = "heun", start = [], batches = 700 }, f) {
  const study = studyOf(input);
  const lengths = new Array(dimensionOf(study)).fill(1);
  // Only the dynamics is under test, so any basins will do.
  const system = buildSystem(study, {
    ...{ dt, scheme, continuum: false, absorbing: false, lengths, cores: [null, null] },
    formulas: ["x < -9", "x > 9"],
    basins: [-1, 1].map((x) => ({ centre: lengths.map((_, d) => (d ? 0 : x)) })),
  });
  const { origin, scale } = system;
  const engine = new Engine(stepProgram(system, forwardMove(system), { next: {}, stop: lift(0) }), 64);
  const state = origin.map((_, d) => engine.register(`w${d}`));
  const values = [];
  for (let batch = 0; batch < batches; batch++) {
    const random = new Random(1, batch);
    for (const [d, held] of state.entries())
      held.fill(d < start.length ? (start[d] - origin[d]) / scale[d] : 0);
    for (engine.left.fill(Math.round(time / dt)); engine.left[0] > 0; ) engine.advance(LANES, random);
    for (let slot = 0; slot < LANES; slot++)
      values.push(f(...origin.map((zero, d) => zero + scale[d] * state[d][slot])));
  }
  return meanOf(values);
}
