import { coordinateFeatures } from "../../committor/learned/features.ts";
import { noise, tumbleEvents } from "../../dynamics/step.ts";
import { perNoise, type System } from "../../dynamics/system.ts";
import { gradient } from "../../expression/derivative.ts";
import {
  clamp,
  div,
  dot,
  type Expr,
  lift,
  lt,
  mul,
  select,
  sub,
  substitute,
  sum,
} from "../../expression/graph.ts";
import { uniform } from "../../kernel/program.ts";

/**
 * Control variates for averages over plain dynamics. For any function h of the state, let C be the part of h's change
 * that is linear in the noise, summed over the steps. Its mean is zero, wherever the walkers start. Apart from h's own
 * change, it is about minus the time integral of the generator applied to h, so a well chosen h follows the slow
 * wandering of whatever is averaged.
 */

/** The product of some features, by their indices, and a coefficient. */
export interface Term {
  readonly factors: readonly number[];
  readonly coefficient: number;
}

/** Functions h, as polynomials in the standardised features of some coordinates. */
export interface Controls {
  readonly coordinates: readonly number[];
  readonly means: readonly number[];
  readonly deviations: readonly number[];
  readonly polynomials: readonly (readonly Term[])[];
  /** Once it is fitted: the share of the variance that it leaves. */
  readonly unexplained?: number;
}

/** Features level off so many standard deviations out, where a polynomial would run away. */
const RANGE = 4;

const standardised = (system: System, { coordinates, means, deviations }: Controls): Expr[] =>
  coordinateFeatures(system, coordinates).map((feature, i) =>
    clamp(div(sub(feature, means[i]), deviations[i]), -RANGE, RANGE),
  );

const product = (factors: readonly number[], features: readonly Expr[]): Expr =>
  factors.reduce((partial, i) => mul(partial, features[i]), lift(1));

/** Each h, as a graph of the state. */
export function controlValues(system: System, controls: Controls): Expr[] {
  const features = standardised(system, controls);
  return controls.polynomials.map((terms) =>
    sum(terms.map(({ factors, coefficient }) => mul(coefficient, product(factors, features)))),
  );
}

/** Each h's change with a mean of zero, in the step that `forwardMove` takes: by the noise, and by tumbles. */
export function controlIncrements(system: System, controls: Controls): Expr[] {
  const [features, values] = [standardised(system, controls), controlValues(system, controls)];
  const kicks = features.map((feature) =>
    dot(perNoise(system, gradient(feature, system.names)), noise(system)),
  );
  const jumps = tumbleEvents(system).map(({ draw, chance, turned }) => {
    const later = substitute(values, Object.fromEntries(system.names.map((name, d) => [name, turned[d]])));
    const surprise = sub(select(lt(uniform(draw), chance), 1, 0), chance);
    return later.map((value, c) => mul(surprise, sub(value, values[c])));
  });
  return controls.polynomials.map((terms, c) => {
    const slopes = features.map((_, i) =>
      sum(
        terms.flatMap(({ factors, coefficient }) => {
          const power = factors.filter((factor) => factor === i).length;
          return power
            ? mul(power * coefficient, product(factors.toSpliced(factors.indexOf(i), 1), features))
            : [];
        }),
      ),
    );
    return sum([dot(slopes, kicks), ...jumps.map((jump) => jump[c])]);
  });
}
