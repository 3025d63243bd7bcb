import { memoryWith } from "../wasm.ts";
import type { Callable } from "./encoding.ts";
import { SLOT, sizeOf, type Translation, translate } from "./translate.ts";

/** Calls routines as pure functions: the arguments are copied into a memory that all share, and the result is copied out. */

type Exports = Record<string, (...args: number[]) => number>;

interface Workspace {
  readonly memory: WebAssembly.Memory;
  readonly ints: Int32Array;
  readonly reals: Float64Array;
  readonly instances: Map<Translation, Exports>;
}

/** A page that is never touched costs only addresses. A call that runs out is repeated with so many times the room. */
const [FIRST_BYTES, GROWTH, MOST_BYTES] = [2 ** 25, 4, 2 ** 31];

/**
 * It is held weakly, so that a fine grid's memory goes back once the work at hand is done. Until then a WeakRef
 * keeps its target alive, so that is a holder, which can let go of a workspace that has been outgrown.
 */
let shared: WeakRef<{ workspace?: Workspace }> | undefined;

function workspaceOf(bytes: number): Workspace {
  const holder = shared?.deref() ?? {};
  if (holder.workspace && holder.workspace.ints.byteLength >= bytes) return holder.workspace;
  shared = new WeakRef(holder);
  const memory = memoryWith([{ address: bytes, values: new Float32Array() }]);
  const { buffer } = memory;
  holder.workspace = {
    memory,
    ints: new Int32Array(buffer),
    reals: new Float64Array(buffer),
    instances: new Map(),
  };
  return holder.workspace;
}

/** The ways in and out of a workspace, for a value of any type. A struct or an array stands there as its address. */
function copier({ ints, reals }: Workspace, { structs }: Translation) {
  function allocate(length: number, size: number): number {
    const address = ints[0] + SLOT;
    ints[0] = address + SLOT * Math.ceil((length * size) / SLOT);
    ints[(address - SLOT) / 4] = length;
    return address;
  }
  const viewOf = (type: string): Int32Array | Float64Array => (type === "real" ? reals : ints);
  function copyIn(type: string, value: unknown): number {
    if (typeof value !== "object" || value === null) return Number(value ?? 0);
    const [fields, item] = [structs.get(type), type.slice(0, -2)];
    if (fields) {
      const address = allocate(fields.length, SLOT);
      fields.forEach(([name, of], i) => {
        viewOf(of)[(address + SLOT * i) / sizeOf(of)] = copyIn(of, (value as Record<string, unknown>)[name]);
      });
      return address;
    }
    const items = Array.isArray(value) ? value.map((each) => copyIn(item, each)) : (value as Float64Array);
    const address = allocate(items.length, sizeOf(item));
    viewOf(item).set(items, address / sizeOf(item));
    return address;
  }
  function copyOut(type: string, value: number): unknown {
    if (type === "int" || type === "real") return value;
    const [fields, item] = [structs.get(type), type.slice(0, -2)];
    if (fields)
      return Object.fromEntries(
        fields.map(([name, of], i) => [name, copyOut(of, viewOf(of)[(value + SLOT * i) / sizeOf(of)])]),
      );
    const from = value / sizeOf(item);
    const items = viewOf(item).slice(from, from + ints[(value - SLOT) / 4]);
    return item === "int" || item === "real" ? items : Array.from(items, (each) => copyOut(item, each));
  }
  return { copyIn, copyOut };
}

function run(workspace: Workspace, compiled: Translation, name: string, args: readonly unknown[]): unknown {
  const { memory, ints, instances } = workspace;
  const imports = { host: { memory }, Math: Math as unknown as Exports };
  const exports =
    instances.get(compiled) ?? (new WebAssembly.Instance(compiled.module, imports).exports as Exports);
  instances.set(compiled, exports);
  const { parameters, result } = compiled.functions.get(name) as Callable;
  const { copyIn, copyOut } = copier(workspace, compiled);
  ints[0] = SLOT;
  return copyOut(result, exports[name](...parameters.map((type, i) => copyIn(type, args[i]))));
}

/** Gives the functions of a source by name, each with the type that is stated for it. The first call compiles them. */
export function routines(source: string): <F extends (...args: never[]) => unknown>(name: string) => F {
  let compiled: Translation | undefined;
  return <F>(name: string) =>
    ((...args: unknown[]) => {
      compiled ??= translate(source);
      for (let bytes = FIRST_BYTES; bytes <= MOST_BYTES; bytes *= GROWTH) {
        const workspace = workspaceOf(bytes);
        bytes = workspace.ints.byteLength;
        try {
          return run(workspace, compiled, name, args);
        } catch (error) {
          if (workspace.ints[0] >>> 0 <= bytes) throw error;
        }
      }
      throw new RangeError("a kernel needs more than 2 GB of memory. Use fewer grid_nodes.");
    }) as F;
}
