import {
  BUILT_IN,
  type Callable,
  type Code,
  EMPTY,
  F64,
  type Func,
  I32,
  IMPORTS,
  intConstant,
  moduleOf,
  OP,
  OPERATORS,
  realConstant,
  whole,
} from "./encoding.ts";

/**
 * Translates routines into WebAssembly. They are loops over arrays in double precision, which as JavaScript would
 * take longer to warm up than to run. Their language is a small part of TypeScript's, with these differences:
 *
 * - The types are `int`, `real`, arrays such as `real[]`, and each `struct Name { field: type, ... }`.
 *   A literal with a point or an exponent is real. Ints divide as whole numbers, and serve as conditions.
 * - `new real[n]` holds zeros, and `new Name(...)` takes the fields in order. An absent struct or array is 0.
 *   No index is checked. An array is cut short by setting its `length`.
 * - `for (i in a..b)` counts from a to below b. There is no `break`.
 * - A name means its latest `let`, whatever the braces.
 * - A function comes before its callers. Setting `allocated` to an earlier value frees all that was made since.
 * - `addScaledPair(a[i], b[j], factor)` adds two reals from b[j] on, times a factor, to the two from a[i] on.
 */

/** Names with their types. */
type Fields = readonly (readonly [string, string])[];

export interface Translation {
  readonly module: WebAssembly.Module;
  readonly structs: ReadonlyMap<string, Fields>;
  readonly functions: ReadonlyMap<string, Callable>;
}

interface Value {
  readonly type: string;
  readonly code: Code;
  /** Only of what can be assigned to. */
  readonly store?: (code: Code) => Code;
  readonly address?: Code;
}

/** Fields lie this far apart, and an array's length this far before it. */
export const SLOT = 8;
export const sizeOf = (type: string): number => (type === "real" ? 8 : 4);

const TOKEN = /\/\/.*|\/\*[\s\S]*?\*\/|\d+(?:\.\d+)?(?:e[-+]?\d+)?|\w+|\.\.|[-+*/<>=!]=|&&|\|\||\+\+|\S/g;

/** Where the end of what is allocated passes that of the memory, filling traps. */
const PRELUDE = `
const allocated = memory[0];
function allocate(length: int, size: int): int {
  let start = allocated + ${SLOT};
  allocated = start + ((length * size + ${SLOT - 1}) / ${SLOT}) * ${SLOT};
  fillBytes(start, 0, allocated - start);
  memory[(start - ${SLOT}) / 4] = length;
  return start;
}`;

const machine = (type: string): number => (type === "real" ? F64 : I32);
const int = (n: number): Value => ({ type: "int", code: intConstant(n) });
const real = (x: number): Value => ({ type: "real", code: realConstant(x) });
const [ZERO, ONE] = [int(0), int(1)];
const inMemory = (type: string, address: Code, offset = 0): Value => ({
  type,
  address,
  code: [address, OP[type === "real" ? "f64.load" : "i32.load"], whole(offset)],
  store: (code) => [address, code, OP[type === "real" ? "f64.store" : "i32.store"], whole(offset)],
});

export function translate(source: string): Translation {
  const tokens = ((PRELUDE + source).match(TOKEN) ?? []).filter((token) => !/^\/[/*]/.test(token));
  const structs = new Map<string, Fields>();
  const functions = new Map(Object.entries(BUILT_IN));
  const constants = new Map([
    ["Infinity", real(Infinity)],
    ["NaN", real(Number.NaN)],
    ["memory", { ...ZERO, type: "int[]" }],
  ]);
  const emitted: Func[] = [];
  let [at, variables, locals, result] = [0, constants, [] as number[], "void"];
  /** The blocks that have been opened within the innermost loop's body. */
  let depth = 0;

  function fail(fault: string): never {
    throw new Error(`A routine has ${fault} at "${tokens.slice(Math.max(0, at - 8), at + 2).join(" ")}".`);
  }
  const next = (): string => tokens[at++] ?? fail("no end");
  const accept = (token: string): boolean => tokens[at] === token && ++at > 0;
  const expect = (token: string): true => accept(token) || fail(`no "${token}"`);
  /** What `read` gives after a token that must come. */
  const after = <T>(token: string, read: () => T): T => expect(token) && read();
  function before<T>(token: string, found: T): T {
    expect(token);
    return found;
  }
  function until<T>(end: string, read: () => T): T[] {
    const items: T[] = [];
    for (; !accept(end); accept(",")) items.push(read());
    return items;
  }
  function typeName(): string {
    let type = next();
    for (; tokens[at] === "[" && tokens[at + 1] === "]"; at += 2) type += "[]";
    return type;
  }
  const fieldsUntil = (end: string): Fields => until(end, () => [next(), after(":", typeName)]);

  function as(type: string, value: Value): Code {
    if (type === "real" && value.type === "int") return [value.code, OP["f64.convert_i32_s"]];
    return type === value.type || value === ZERO ? value.code : fail(`${value.type} for ${type}`);
  }
  const truth = (value: Value): Code => (value.type === "real" ? fail("a real condition") : value.code);
  const common = (a: Value, b: Value): string => (b.type === "real" ? b.type : a.type);
  const assign = (target: Value, value: Value): Code =>
    target.store?.(as(target.type, value)) ?? fail("nothing to assign to");

  function declare(name: string, type: string): Value {
    const index = whole(locals.push(machine(type)) - 1);
    const value = {
      type,
      code: [OP["local.get"], index],
      store: (code: Code) => [code, OP["local.set"], index],
    };
    variables.set(name, value);
    return value;
  }

  function member({ type, code }: Value, name: string): Value {
    if (name === "length" && type.endsWith("[]"))
      return inMemory("int", operate("-", { type: "int", code }, int(SLOT)).code);
    const fields = structs.get(type) ?? [];
    const index = fields.findIndex(([field]) => field === name);
    return index < 0 ? fail(`no field ${name}`) : inMemory(fields[index][1], code, SLOT * index);
  }

  function call(name: string, args = until(")", expression)): Value {
    if (name === "addScaledPair") {
      const [to, from] = args.slice(0, 2).map(({ address }) => address ?? fail("no element"));
      const scaled = [from, OP["v128.load"], 0, as("real", args[2]), OP["f64x2.splat"], OP["f64x2.mul"]];
      return {
        type: "void",
        code: [to, to, OP["v128.load"], 0, scaled, OP["f64x2.add"], OP["v128.store"], 0],
      };
    }
    const { parameters, result: type, code } = functions.get(name) ?? fail(`no function ${name}`);
    if (args.length !== parameters.length) fail(`${args.length} arguments`);
    return { type, code: [args.map((arg, i) => as(parameters[i], arg)), code] };
  }

  function primary(): Value {
    const token = next();
    if (token === "(") return before(")", expression());
    if (token === "!") return { type: "int", code: [truth(operand()), OP["i32.eqz"]] };
    if (token === "-") return operate("-", ZERO, operand());
    if (/^\d/.test(token)) return token === "0" ? ZERO : (/[.e]/.test(token) ? real : int)(Number(token));
    if (token !== "new") return accept("(") ? call(token) : (variables.get(token) ?? fail(`no ${token}`));
    const type = typeName();
    if (accept("(")) return call(type);
    const length = before("]", after("[", expression));
    return { ...call("allocate", [length, int(sizeOf(type))]), type: `${type}[]` };
  }

  function operand(): Value {
    for (let value = primary(); ; ) {
      if (accept(".")) value = member(value, next());
      else if (accept("[")) {
        const type = value.type.endsWith("[]") ? value.type.slice(0, -2) : fail("no array");
        const index = before("]", as("int", expression()));
        value = inMemory(type, [
          value.code,
          index,
          intConstant(Math.log2(sizeOf(type))),
          OP["i32.shl"],
          OP["i32.add"],
        ]);
      } else return value;
    }
  }

  function choose(condition: Value, a: Value, b: Value): Value {
    const type = common(a, b);
    return {
      type,
      code: [truth(condition), OP.if, machine(type), as(type, a), OP.else, as(type, b), OP.end],
    };
  }

  function operate(operator: string, a: Value, b: Value): Value {
    if (operator === "&&") return choose(a, b, ZERO);
    if (operator === "||") return choose(a, ONE, b);
    const [[binding, onInts, onReals], type] = [OPERATORS[operator], common(a, b)];
    return {
      type: binding === OPERATORS["=="][0] ? "int" : type,
      code: [as(type, a), as(type, b), type === "real" ? (onReals ?? fail("a real remainder")) : onInts],
    };
  }

  function expression(binding = 0): Value {
    let value = operand();
    while (OPERATORS[tokens[at]]?.[0] > binding) {
      const operator = next();
      value = operate(operator, value, expression(OPERATORS[operator][0]));
    }
    return binding === 0 && accept("?") ? choose(value, expression(), after(":", expression)) : value;
  }

  const define = (name: string, value: Value): Code => assign(declare(name, value.type), value);
  const increment = (counter: Value): Code => assign(counter, operate("+", counter, ONE));
  const condition = (): Code => truth(after("(", () => before(")", expression())));

  function statementAt(inner: number): Code {
    const outer = depth;
    depth = inner;
    const code = statement();
    depth = outer;
    return code;
  }

  function loop(test: Code, step: Code = []): Code {
    const body = [OP.block, EMPTY, statementAt(0), OP.end];
    return [test, OP.if, EMPTY, OP.loop, EMPTY, body, step, test, OP.br_if, 0, OP.end, OP.end];
  }

  function statement(): Code {
    if (accept("{")) return until("}", statement);
    if (accept("while")) return loop(condition());
    if (accept("if")) {
      const then = [condition(), OP.if, EMPTY, statementAt(depth + 1)];
      return [then, accept("else") ? [OP.else, statementAt(depth + 1)] : [], OP.end];
    }
    if (!accept("for")) return before(";", simpleStatement());
    const [name, from, to] = [
      after("(", next),
      after("in", expression),
      before(")", after("..", expression)),
    ];
    const [counter, end] = [name, "the end"].map((each) => declare(each, "int"));
    return [
      assign(counter, from),
      assign(end, to),
      loop(operate("<", counter, end).code, increment(counter)),
    ];
  }

  function simpleStatement(): Code {
    if (accept("continue")) return [OP.br, depth];
    if (accept("return")) return [result === "void" ? [] : as(result, expression()), OP.return];
    if (accept("let")) {
      if (!accept("{")) return define(next(), after("=", expression));
      const [names, struct] = [until("}", next), after("=", expression)];
      return names.map((name) => define(name, member(struct, name)));
    }
    const target = expression();
    if (tokens[at] === ";") return [target.code, target.type === "void" ? [] : OP.drop];
    const operator = next();
    if (operator === "++") return increment(target);
    return assign(target, operator === "=" ? expression() : operate(operator[0], target, expression()));
  }

  function emit(name: string, fields: Fields, type: string, body: (given: Value[]) => Code): void {
    [variables, locals, result] = [new Map(constants), [], type];
    const index = whole(IMPORTS.length + emitted.length);
    functions.set(name, { parameters: fields.map(([, of]) => of), result, code: [OP.call, index] });
    const code = body(fields.map((field) => declare(...field)));
    const parameters = locals.splice(0, fields.length);
    emitted.push({ name, parameters, results: type === "void" ? [] : [machine(type)], locals, code });
  }

  while (at < tokens.length) {
    const [kind, name] = [next(), next()];
    if (kind === "const") constants.set(name, before(";", after("=", expression)));
    else if (kind === "function")
      emit(
        name,
        after("(", () => fieldsUntil(")")),
        accept(":") ? typeName() : "void",
        statement,
      );
    else {
      const fields = kind === "struct" ? after("{", () => fieldsUntil("}")) : fail(`an unknown ${kind}`);
      structs.set(name, fields);
      emit(name, fields, name, (given) => {
        const made = declare("new", name);
        return [
          assign(made, { ...call("allocate", [int(fields.length), int(SLOT)]), type: name }),
          given.map((value, i) => assign(member(made, fields[i][0]), value)),
          made.code,
        ];
      });
    }
  }
  return { module: moduleOf(emitted), structs, functions };
}
