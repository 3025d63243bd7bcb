/** Where in the user's input a fault lies. Every part is optional, and outer layers fill in what they know. */
export interface Place {
  /** The study key at fault, such as `landscape.potential`. */
  readonly key?: string;
  /** The offset of the fault within that key's formula, from 0. */
  readonly offset?: number;
  readonly file?: string;
  /** From 1. */
  readonly line?: number;
  /** From 1. */
  readonly column?: number;
}

/** A fault in what the user gave us, with its cause and a remedy. The command line exits 2 on it. */
export class InputError extends Error {
  override readonly name = "InputError";
  readonly problem: string;
  readonly remedy: string;
  readonly place: Place;

  constructor(problem: string, remedy: string, place: Place = {}) {
    const where = [place.file, place.line, place.line && place.column].filter(Boolean).join(":");
    super(`${[where, place.key, problem].filter(Boolean).join(": ")}\n${remedy}`);
    this.problem = problem;
    this.remedy = remedy;
    this.place = place;
  }

  /** The same fault, with the gaps in its place filled from `place`. */
  at(place: Place): InputError {
    return new InputError(this.problem, this.remedy, { ...place, ...this.place });
  }
}

/** A formula uses a symbol that is not in its scope. Whoever knows why may put a better remedy in place of this one. */
export class UnknownSymbol extends InputError {
  readonly symbol: string;

  constructor(symbol: string, remedy: string, place: Place) {
    super(`unknown symbol "${symbol}"`, remedy, place);
    this.symbol = symbol;
  }

  override at(place: Place): InputError {
    return new UnknownSymbol(this.symbol, this.remedy, { ...place, ...this.place });
  }
}

/** Optimal string alignment distance: edits, with a swap of neighbours counted as one. */
function editDistance(a: string, b: string): number {
  const d = Array.from({ length: a.length + 1 }, (_, i) =>
    Array.from({ length: b.length + 1 }, (_, j) => i + j),
  );
  for (let i = 1; i <= a.length; i++) {
    for (let j = 1; j <= b.length; j++) {
      const swapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      d[i][j] = Math.min(
        d[i - 1][j] + 1,
        d[i][j - 1] + 1,
        d[i - 1][j - 1] + Number(a[i - 1] !== b[j - 1]),
        swapped ? d[i - 2][j - 2] + 1 : Infinity,
      );
    }
  }
  return d[a.length][b.length];
}

/** A remedy for an unknown name: the nearest known one if it is near, else the choices. */
export function didYouMean(name: string, known: readonly string[]): string {
  const typed = name.slice(0, 64).toLowerCase();
  let best = { candidate: "", distance: Infinity };
  for (const candidate of known) {
    const edits = editDistance(typed, candidate.slice(0, 64).toLowerCase());
    const distance = edits + (typed[0] === candidate[0]?.toLowerCase() ? 0 : 0.1);
    if (distance < best.distance) best = { candidate, distance };
  }
  const near = best.distance < Math.min(typed.length, Math.max(1, typed.length / 3) + 0.2);
  if (near) return `Did you mean "${best.candidate}"?`;
  return `Use one of: ${known.slice(0, 40).join(", ")}${known.length > 40 ? ", ..." : "."}`;
}
