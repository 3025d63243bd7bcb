import type { Listing } from "../expression/graph.ts";

/** Vectors compute both sides of a `select`. A long side is worth a branch, which skips it when no lane takes it. */

/** The fewest lines that pay for a branch. */
const LONG = 40;

/** One side of the selects on a condition, which is given by its line. */
export interface Branch {
  readonly condition: number;
  readonly holds: boolean;
}

/** By line: the long branch that alone needs it, or null. Branches do not nest. */
export function branchesOf({ lines, roots }: Listing): (Branch | null)[] {
  const sides = lines.map((_, condition) => [true, false].map((holds) => ({ condition, holds })));
  const needs = new Array<Branch | null | undefined>(lines.length);
  const sizes = new Map<Branch | null, number>();
  for (const root of roots) needs[root] = null;
  for (let line = lines.length - 1; line >= 0; line--) {
    const { node, args } = lines[line];
    // A line that stands before the condition cannot wait for it.
    const own = needs[line] && line > (needs[line] as Branch).condition ? (needs[line] as Branch) : null;
    needs[line] = own;
    sizes.set(own, (sizes.get(own) ?? 0) + Number(node.op !== "const"));
    for (const [i, arg] of args.entries()) {
      const need = own ?? (node.op === "select" && i > 0 ? sides[args[0]][i - 1] : null);
      needs[arg] = needs[arg] === undefined || needs[arg] === need ? need : null;
    }
  }
  return needs.map((need = null) => ((sizes.get(need) as number) >= LONG ? need : null));
}
