import { didYouMean, InputError } from "../errors.ts";
import { plainMinus } from "../expression/tokens.ts";
import { quote } from "../study/checks/values.ts";
import { budgets } from "./loop.ts";
import { OBJECTIVES, type ObjectiveName, type Question } from "./question.ts";
import { type Bounds, boundsOf } from "./space.ts";

/** An optimization as it is typed on the command line. */
export interface Request {
  readonly vary?: readonly string[];
  readonly maximize?: string;
  readonly minimize?: string;
  readonly evaluations?: number;
}

const MOST_PARAMETERS = 3;
const NUMBER = String.raw`[-+]?(?:\d+(?:\.\d+)?|\.\d+)(?:e[-+]?\d+)?`;
/** Three dots are refused: 0...5 might end at 5 or at 0.5. */
const RANGE = new RegExp(String.raw`^\s*([^=\s]+)\s*=\s*(${NUMBER})\s*\.\.(?!\.)\s*(${NUMBER})\s*$`, "i");

function readBounds(text: string): Bounds {
  const place = { file: `--vary ${text.slice(0, 60)}` };
  const [, name, ...ends] = RANGE.exec(plainMinus(text)) ?? [];
  const [from, to] = ends.map(Number);
  if (!Number.isFinite(to - from)) {
    throw new InputError("this is not a range", "Write name=from..to, such as Dr=0.2..5.", place);
  }
  if (to - from <= 1e-9 * Math.abs(from)) {
    const remedy = "Write the lower end first. To hold a parameter at one value, use --set.";
    throw new InputError("this range is empty", remedy, place);
  }
  return boundsOf(name, from, to);
}

function readObjective({ maximize, minimize }: Request): ObjectiveName {
  const choices =
    "Give --maximize flux, --maximize rate or --minimize path_time; for [search], --minimize search_time or --maximize found_by_horizon.";
  const typed = maximize ?? minimize;
  if (typed === undefined) throw new InputError("there is nothing to optimize", choices);
  if (maximize !== undefined && minimize !== undefined) {
    throw new InputError("an optimization has only one objective", choices);
  }
  const names = Object.keys(OBJECTIVES) as ObjectiveName[];
  const name = names.find((known) => known === typed.trim().toLowerCase());
  if (!name) throw new InputError(`unknown objective ${quote(typed)}`, didYouMean(typed, names));
  if (OBJECTIVES[name].sign > 0 === (maximize !== undefined)) return name;
  throw new InputError(`${name} cannot be ${maximize === undefined ? "minimized" : "maximized"}`, choices);
}

/** Checks all that can be checked without the study. */
export function readRequest(request: Request): Omit<Question, "seed"> {
  const vary = (request.vary ?? []).map(readBounds);
  if (vary.length === 0) throw new InputError("there is nothing to vary", "Add a range: --vary Dr=0.2..5.");
  if (vary.length > MOST_PARAMETERS) {
    throw new InputError(
      `at most ${MOST_PARAMETERS} parameters can be varied`,
      "Hold the others with --set.",
    );
  }
  const { least, usual, most } = budgets(vary.length);
  const { evaluations: budget = usual } = request;
  if (budget < least || budget > most) {
    const remedy = `This optimization takes from ${least} to ${most}. For a sharper answer, tighten precision.`;
    throw new InputError(`cannot be ${budget}`, remedy, { key: "--evaluations" });
  }
  return { objective: readObjective(request), vary, budget };
}
