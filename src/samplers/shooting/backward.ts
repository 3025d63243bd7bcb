import type { Reversal } from "../../committor/committor.ts";
import { hasGrid } from "../../committor/grid/axes.ts";
import { after } from "../../dynamics/constraints.ts";
import { diffuses, isPeriodic } from "../../dynamics/equations.ts";
import { PHASE } from "../../dynamics/landscape.ts";
import { favouredChance, type Move, noise, redrawn, tumbling } from "../../dynamics/step.ts";
import { inFrame, kick, noiseFor, type System } from "../../dynamics/system.ts";
import { InputError } from "../../errors.ts";
import {
  abs,
  add,
  and,
  div,
  type Expr,
  isConstant,
  lift,
  log,
  lt,
  mul,
  neg,
  select,
  square,
  sub,
  sum,
  unary,
  variable,
  variablesIn,
} from "../../expression/graph.ts";
import { interpolate, spacing } from "../../expression/interpolate.ts";
import { uniform } from "../../kernel/program.ts";
import type { BackwardRule } from "../../study/study.ts";

/** A step's drift is `common + signed` forwards, and `common - signed` backwards. */
interface TwoWayDrift {
  readonly common: Expr;
  readonly signed: Expr;
}

/** Refuses equations whose steps have no density, or cannot be retraced. */
export function requireRetraceable(system: System): void {
  const { coordinates, landscape, velocity, propulsion, degrees, dimension, names } = system;
  const drifting = coordinates.filter((each) => !diffuses(each) && add(each.even, each.odd).op !== "const");
  const read = variablesIn(drifting.flatMap(({ even, odd }) => [even, odd]));
  const obstacles: [boolean, string][] = [
    [propulsion === null, "[equations]"],
    [velocity.length > 0, "a particle with mass"],
    [landscape.kT === 0, "a particle without thermal noise"],
    [landscape.domain.op !== "const", "hard walls"],
    [degrees > 4 && (dimension !== 2 || names.includes(PHASE)), `${degrees} coordinates`],
    [drifting.some(({ name }) => read.has(name)), "an internal coordinate that drifts but does not diffuse"],
  ];
  const obstacle = obstacles.find(([holds]) => holds)?.[1];
  if (!obstacle) return;
  throw new InputError(
    `shooting cannot retrace a step with ${obstacle}`,
    `Use method = "${hasGrid(system) ? "guided" : "ffs"}" or "auto".`,
    {
      key: "sampling.method",
    },
  );
}

function twoWayDrift(system: System, rule: BackwardRule, reversal: Reversal | null): TwoWayDrift[] {
  return system.coordinates.map((coordinate, d) => {
    const [even, odd] = [mul(coordinate.even, system.dt), mul(coordinate.odd, system.dt)];
    if (d < system.dimension && rule === "even") return { common: add(even, odd), signed: lift(0) };
    if (d < system.dimension && rule === "flipped") return { common: lift(0), signed: add(even, odd) };
    if (!diffuses(coordinate)) return { common: lift(0), signed: add(even, odd) };
    const field = reversal?.correction[d];
    const half = field
      ? mul((spacing(field.axes[d]) / 2) * (system.dt / reversal.dt), interpolate(field, system.state))
      : lift(0);
    return { common: add(even, half), signed: sub(odd, half) };
  });
}

/** A step that runs either way in time, and keeps account of both ways' probabilities. */
interface TwoWayStep {
  readonly move: Move;
  readonly next: Readonly<Record<string, Expr>>;
  /** The sum, over the steps up to this frame, of ln p(step as it was made) - ln p(step made the other way). */
  readonly action: Expr;
}

/** In a replay, the register that holds a coordinate of the next frame. */
export const givenRegister = (d: number): string => `given${d}`;

/**
 * The exact one-step densities of the forward and the backward rule. The register `sense` is 1 or -1, and
 * `underway` is 0 at a shot's first frame. A replay follows given frames instead of drawing noise.
 *
 * A step's density the other way needs the drift where it ends, so it is settled at the start of the next.
 */
export function twoWayStep(
  system: System,
  rule: BackwardRule,
  reversal: Reversal | null,
  replay: boolean,
): TwoWayStep {
  const { scale, sigma, coordinates } = system;
  const [sense, underway, carried] = ["sense", "underway", "action"].map(variable);
  const forward = lt(0, sense);
  const drifts = twoWayDrift(system, rule, reversal);
  const own = drifts.map(({ common, signed }) => add(common, mul(sense, signed)));
  const other = drifts.map(({ common, signed }) => sub(common, mul(sense, signed)));

  const unexplained = coordinates.map((coordinate, d) => {
    const change = sub(sub(variable(givenRegister(d)), inFrame(system, d)), div(own[d], scale[d]));
    return mul(scale[d], isPeriodic(coordinate) ? sub(change, unary("round", change)) : change);
  });
  const z = replay ? noiseFor(system, unexplained) : noise(system);
  const drawn = (replay ? unexplained : kick(system, z)).map((part, d) => add(own[d], part));
  // A coordinate without noise is retraced by its drift where the others have come to.
  const retraced = after(system, drawn, own);
  const displacement = drawn.map((part, d) =>
    diffuses(coordinates[d]) || drifts[d].signed.op === "const" ? part : select(forward, part, retraced[d]),
  );
  const zBack = noiseFor(
    system,
    other.map((part, d) => neg(add(mul(scale[d], variable(`last${d}`)), part))),
  );

  // Where the drift is a constant that changes sign, as for a free angle, the two densities cancel.
  const matters = drifts.map(
    ({ common, signed }, d) =>
      diffuses(coordinates[d]) &&
      (d < system.dimension || sigma[d].op !== "const" || !isConstant(common, 0) || signed.op !== "const"),
  );
  const surprise = (part: Expr, d: number): Expr =>
    matters[d]
      ? add(mul(0.5, square(part)), sigma[d].op === "const" ? 0 : log(div(sigma[d], scale[d])))
      : lift(0);
  const [leaving, arriving] = [z.map(surprise).map(neg), zBack.map(surprise)];
  const next: Record<string, Expr> = { sense, underway: lift(1) };
  for (const [d, part] of displacement.entries()) if (matters[d]) next[`last${d}`] = div(part, scale[d]);
  if (replay) for (const d of coordinates.keys()) next[givenRegister(d)] = lift(0);

  // Backwards, a tumble is offered a uniform angle and takes it with a chance that favours rho_R. That
  // angle counts as part of the path, so a forward step that does not tumble draws one too.
  const tumbles = tumbling(system).map(({ d, chance }, i) => {
    const [tumbled, before] = [variable(`tumbled${d}`), variable(`before${d}`)];
    const offered = select(and(forward, tumbled), before, redrawn(system, d, 3 * i));
    const backChance = reversal
      ? favouredChance(
          system,
          (state) => interpolate(reversal.logDensity, state),
          system.state.with(d, offered),
          chance,
        )
      : chance;
    const [ownChance, otherChance] = [
      select(forward, chance, backChance),
      select(forward, backChance, chance),
    ];
    const happens = replay
      ? lt(add(mul(6, sigma[d]), 1e-3), abs(unexplained[d]))
      : lt(uniform(3 * i + 1), ownChance);
    const logChance = (did: Expr, of: Expr): Expr => (reversal ? log(select(did, of, sub(1, of))) : lift(0));
    leaving[d] = add(select(happens, 0, leaving[d]), logChance(happens, ownChance));
    arriving[d] = sub(select(tumbled, 0, arriving[d]), logChance(tumbled, otherChance));
    next[`tumbled${d}`] = happens;
    next[`before${d}`] = mul(scale[d], inFrame(system, d));
    return { d, happens, to: select(forward, redrawn(system, d, 3 * i + 2), offered) };
  });

  const action = select(lt(0, underway), add(carried, sum(arriving)), 0);
  next.action = add(action, sum(leaving));
  return { move: { displacement, tumbles: replay ? [] : tumbles }, next, action };
}
