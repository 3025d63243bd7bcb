import { InputError, UnknownSymbol } from "../errors.ts";
import { FUNCTIONS, findFunction } from "./functions.ts";
import { balanced, div, type Expr, le, lift, lt, neg, not, pow, select } from "./graph.ts";
import { type Token, tokenize } from "./tokens.ts";

export const MAX_DEPTH = 200;

/** What each name in a formula stands for. `pi` is always known. */
export type Scope = ReadonlyMap<string, Expr>;

type Kind = "number" | "condition";

interface Parsed {
  readonly expr: Expr;
  readonly kind: Kind;
  readonly offset: number;
}

const COMPARISONS: Readonly<Record<string, (a: Expr, b: Expr) => Expr>> = {
  "<": lt,
  "<=": le,
  ">": (a, b) => lt(b, a),
  ">=": (a, b) => le(b, a),
};

/** A condition counts as 1 or 0 in arithmetic, which gives piecewise landscapes. */
const asNumber = ({ expr, kind }: Parsed): Expr => (kind === "number" ? expr : select(expr, 1, 0));

function asCondition({ expr, kind, offset }: Parsed): Expr {
  if (kind === "condition") return expr;
  const remedy = 'Write a comparison, such as "U <= 2*kT and x < 0".';
  throw new InputError("a condition is needed here, but this is a number", remedy, { offset });
}

/** A word without its case, and if it is long, without the order and the doubling of its letters. */
const lettersOf = (name: string): string =>
  /^\p{L}{4,}$/u.test(name) ? `${[...new Set(name.toLowerCase())].sort()}` : name.toLowerCase();

/** A name that is merely similar, as sin is to sinc or kx to kz, would be other physics. Only a slip gets a hint. */
function suggest(name: string, known: readonly string[]): string {
  const same = known.find((other) => lettersOf(other) === lettersOf(name));
  if (same) return `Did you mean "${same}"?`;
  return `Known here: ${known.slice(0, 40).join(", ")}${known.length > 40 ? ", ..." : "."}`;
}

function symbolRemedy(name: string, known: readonly string[]): string {
  if (findFunction(name)) return `Give it an argument, as in ${name}(x).`;
  const first = known.find((other) => name.startsWith(other) && known.includes(name.slice(other.length)));
  const hint = first
    ? `If it is a product, write ${first}*${name.slice(first.length)}.`
    : suggest(name, known);
  return `${hint}${name === "e" ? " Euler's number is exp(1)." : ""} Your own symbols go under [parameters].`;
}

/** Recursive descent, one method for each level of precedence, loosest first. */
class Parser {
  private readonly tokens: Token[];
  private readonly scope: Scope;
  private position = 0;
  private depth = 0;

  constructor(formula: string, scope: Scope, kind: Kind) {
    this.tokens = tokenize(formula, kind === "condition");
    this.scope = scope;
  }

  whole(): Parsed {
    const parsed = this.either();
    if (this.next.kind !== "end") throw this.unexpected();
    return parsed;
  }

  private get next(): Token {
    return this.tokens[this.position];
  }

  private take(...symbols: string[]): string | undefined {
    const { kind, text } = this.next;
    if (kind !== "symbol" || !symbols.includes(text)) return undefined;
    this.position++;
    return text;
  }

  private nested(parse: () => Parsed): Parsed {
    if (++this.depth > MAX_DEPTH) {
      const place = { offset: this.next.offset };
      throw new InputError(`the formula is nested more than ${MAX_DEPTH} deep`, "Simplify it.", place);
    }
    const parsed = parse();
    this.depth--;
    return parsed;
  }

  private unexpected(): InputError {
    const { kind, text, offset } = this.next;
    if (kind === "end") return new InputError("the formula ends too soon", "Complete it.", { offset });
    let remedy = "Check the signs and brackets around it.";
    if (kind !== "symbol" || text === "(") remedy = 'Write products with "*", as in 2*x.';
    if (text === ",") remedy = "Write decimals with a point, as in 0.5.";
    return new InputError(`unexpected "${text.slice(0, 40)}"`, remedy, { offset });
  }

  private joined(op: "and" | "or", operand: () => Parsed): Parsed {
    const terms = [operand()];
    while (this.take(op)) terms.push(operand());
    if (terms.length === 1) return terms[0];
    return { ...terms[0], expr: balanced(op, terms.map(asCondition)) };
  }

  private either(): Parsed {
    return this.joined("or", () => this.joined("and", () => this.negation()));
  }

  private negation(): Parsed {
    if (!this.take("not")) return this.comparison();
    const operand = this.nested(() => this.negation());
    return { ...operand, expr: not(asCondition(operand)) };
  }

  /** Comparisons chain as in Python: -1 < x < 1. */
  private comparison(): Parsed {
    const first = this.sum();
    const links: Expr[] = [];
    for (let left = first; ; ) {
      const sign = this.take(...Object.keys(COMPARISONS));
      if (!sign) break;
      const right = this.sum();
      links.push(COMPARISONS[sign](asNumber(left), asNumber(right)));
      left = right;
    }
    return links.length ? { ...first, kind: "condition", expr: balanced("and", links) } : first;
  }

  private sum(): Parsed {
    const first = this.product();
    const terms = [asNumber(first)];
    for (let sign = this.take("+", "-"); sign; sign = this.take("+", "-")) {
      const term = asNumber(this.product());
      terms.push(sign === "-" ? neg(term) : term);
    }
    return terms.length > 1 ? this.number(balanced("add", terms), first.offset) : first;
  }

  private product(): Parsed {
    const first = this.signed();
    const above = [asNumber(first)];
    const below = [lift(1)];
    for (let sign = this.take("*", "/"); sign; sign = this.take("*", "/")) {
      (sign === "*" ? above : below).push(asNumber(this.signed()));
    }
    if (above.length + below.length === 2) return first;
    const divisor = balanced("mul", below);
    if (divisor.op === "const") this.number(div(1, divisor), first.offset);
    return this.number(div(balanced("mul", above), divisor), first.offset);
  }

  /** A sign binds more loosely than a power: -x^2 is -(x^2). */
  private signed(): Parsed {
    const { offset } = this.next;
    const sign = this.take("+", "-");
    if (sign) {
      const operand = asNumber(this.nested(() => this.signed()));
      return this.number(sign === "-" ? neg(operand) : operand, offset);
    }
    const base = this.atom();
    if (!this.take("^")) return base;
    return this.number(pow(asNumber(base), asNumber(this.nested(() => this.signed()))), offset);
  }

  private atom(): Parsed {
    const { kind, text, offset } = this.next;
    if (this.take("(")) {
      const inner = this.nested(() => this.either());
      this.close(offset);
      return inner;
    }
    if (kind !== "number" && kind !== "name") throw this.unexpected();
    this.position++;
    if (kind === "number") return this.number(lift(Number(text)), offset);
    const known = this.scope.get(text) ?? this.constant(text);
    if (known && !(findFunction(text) && this.next.text === "(")) return this.number(known, offset);
    if (this.take("(")) return this.call(text, offset);
    const remedy = symbolRemedy(text, [...this.scope.keys(), "pi"]);
    throw new UnknownSymbol(text.slice(0, 40), remedy, { offset });
  }

  /** A bare e is Euler's number only below a power: elsewhere it may well be a parameter that was forgotten. */
  private constant(name: string): Expr | undefined {
    if (/(^|\.)pi$|\.PI$/.test(name)) return lift(Math.PI);
    return /\.[eE]$/.test(name) || (name === "e" && this.next.text === "^") ? lift(Math.E) : undefined;
  }

  private call(name: string, offset: number): Parsed {
    const known = findFunction(name);
    if (!known) {
      const remedy = suggest(name, [...FUNCTIONS.keys()]);
      throw new InputError(`unknown function "${name.slice(0, 40)}"`, remedy, { offset });
    }
    const args: Expr[] = [];
    do args.push(asNumber(this.nested(() => this.either())));
    while (this.take(","));
    this.close(offset);
    const [fewest, most] = known.arity;
    if (args.length < fewest || args.length > most) {
      const wanted = `${most === Infinity ? "at least " : ""}${fewest}${most === fewest + 1 ? ` or ${most}` : ""} argument${most > 1 ? "s" : ""}`;
      throw new InputError(`${name} takes ${wanted}, not ${args.length}`, "Check its commas.", { offset });
    }
    return this.number(known.build(args), offset);
  }

  private close(offset: number): void {
    if (this.take(")")) return;
    if (this.next.kind !== "end") throw this.unexpected();
    throw new InputError("this bracket is never closed", 'Add the missing ")".', { offset });
  }

  private number(expr: Expr, offset: number): Parsed {
    if (expr.op === "const" && !Number.isFinite(expr.value)) {
      const remedy = "Look for a division by zero, an overflow, or the root or log of a negative number.";
      throw new InputError("this part of the formula is not finite", remedy, { offset });
    }
    return { expr, kind: "number", offset };
  }
}

/** Parses the formula under a study key. It is never run as JavaScript. */
export function parseFormula(formula: string, scope: Scope, key: string, kind: Kind = "number"): Expr {
  try {
    const parsed = new Parser(formula, scope, kind).whole();
    return kind === "number" ? asNumber(parsed) : asCondition(parsed);
  } catch (error) {
    throw error instanceof InputError ? error.at({ key }) : error;
  }
}

/** A scope of plain numbers. */
export const constants = (values: Readonly<Record<string, number>>): Map<string, Expr> =>
  new Map(Object.entries(values).map(([name, value]) => [name, lift(value)]));

/** The value of a formula of plain numbers. */
export function parseNumber(formula: string, values: Readonly<Record<string, number>>, key: string): number {
  const expr = parseFormula(formula, constants(values), key);
  return expr.op === "const" ? expr.value : Number.NaN;
}
