import type { Equations } from "../dynamics/equations.ts";
import { InputError } from "../errors.ts";
import { takesOrderParameter } from "../study/checks/question.ts";
import type { Study } from "../study/study.ts";

/** The most coordinates for which learning a committor has been measured to work. */
const MOST_COORDINATES = 64;

export function requireLearnable({ degrees }: Pick<Equations, "degrees">, study: Study): void {
  if (degrees <= MOST_COORDINATES) return;
  throw new InputError(
    `a committor can be learned for up to ${MOST_COORDINATES} coordinates, and this study has ${degrees}`,
    `Use fewer, or method = "direct"${takesOrderParameter(study) ? '; or "ffs" with an order_parameter' : ""}.`,
    { key: "sampling.method" },
  );
}
