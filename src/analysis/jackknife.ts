import { sum } from "d3-array";
import type { Estimate } from "../results/summary.ts";
import type { Batch, Ledger } from "./ledger.ts";

/** Reads a total: a sum by its name, or a bin of the path-time histogram by its number. */
export type Totals = (what: string | number) => number;

/**
 * An estimate with its standard error, from the change as each of some independent batches is left out.
 * `sizes` are the batches' shares of the work. The error of few batches is itself uncertain, so it is widened
 * to the standard deviation of Student's t: then value +- 1.96 error holds the truth 95% of the time.
 */
export function jackknife(sizes: readonly number[], estimate: (without: number) => number): Estimate {
  const value = estimate(-1);
  const whole = sizes.reduce((a, b) => a + b, 0);
  let [variance, concentration] = [0, 0];
  sizes.forEach((size, batch) => {
    variance += (1 - size / whole) * (estimate(batch) - value) ** 2;
    concentration += (size / whole) ** 2;
  });
  const freedom = Math.max(3, 1 / concentration - 1);
  const error = Math.sqrt((variance * freedom) / (freedom - 2));
  // With one batch, or all the weight in one, nothing is known but the order of magnitude.
  return { value, error: sizes.length > 1 && Number.isFinite(error) ? error : Math.abs(value) };
}

/** On fewer batches a slope is too rough to lessen an error. */
const FEWEST_TO_REGRESS = 16;

/** The totals of a ledger, and functions of them with errors. */
export class Statistics {
  readonly total: Totals;
  private readonly ledger: Pick<Ledger, "batches">;
  private readonly prefix: string;
  private readonly batches: readonly Batch[];
  /** By what is read: its value in each batch, and then their total. */
  private readonly columns = new Map<string | number, Float64Array>();
  /** The totals without each batch. They are made once, so that what is worked out from them can be kept. */
  private readonly replicates: readonly Totals[];
  private readonly sizes: readonly number[];

  /** With a prefix, of the sums whose names begin so. */
  constructor(ledger: Pick<Ledger, "batches">, prefix = "") {
    this.ledger = ledger;
    this.prefix = prefix;
    this.batches = Object.values(ledger.batches);
    const { length } = this.batches;
    this.sizes = [...this.column("size").subarray(0, length)];
    this.total = (what) => this.column(what)[length];
    this.replicates = this.batches.map((_, batch) => (what) => {
      const column = this.column(what);
      return column[length] - column[batch];
    });
  }

  private column(what: string | number): Float64Array {
    const known = this.columns.get(what);
    if (known) return known;
    const { batches } = this;
    const [column, name] = [new Float64Array(batches.length + 1), this.prefix + what];
    for (let i = 0; i < batches.length; i++) {
      column[i] = typeof what === "string" ? (batches[i].sums[name] ?? 0) : batches[i].times[what];
      column[batches.length] += column[i];
    }
    this.columns.set(what, column);
    return column;
  }

  within(prefix: string): Statistics {
    return new Statistics(this.ledger, this.prefix + prefix);
  }

  estimate(f: (total: Totals) => number): Estimate {
    return jackknife(this.sizes, (without) => f(this.replicates[without] ?? this.total));
  }

  /**
   * As `estimate`, less its regression over the batches on a `control`, which is a sum with a mean of zero. The slope
   * too is found without the batch that is left out, so the error includes that of the fit.
   */
  controlled(f: (total: Totals) => number, control: string): Estimate {
    if (this.batches.length < FEWEST_TO_REGRESS || !this.total(control)) return this.estimate(f);
    const [values, controls] = [f, (total: Totals) => total(control) / total("size")].map((g) =>
      [this.total, ...this.replicates].map(g),
    );
    const [products, squares] = [values, controls].map((column) =>
      column.map((value, i) => (value - column[0]) * (controls[i] - controls[0])),
    );
    const [covariance, variance] = [sum(products), sum(squares)];
    return jackknife(this.sizes, (without) => {
      const i = without + 1;
      return values[i] - (controls[i] * (covariance - products[i])) / (variance - squares[i]);
    });
  }

  /** How evenly the batches share in a sum, given their sizes: 1 if in proportion, near 0 if a few carry it. */
  evenness(what: string): number {
    const [column, whole, work] = [this.column(what), this.total(what), this.total("size")];
    return 1 / sum(this.sizes, (size, i) => (column[i] / whole) ** 2 * (work / size));
  }

  /** How many equal batches a positive sum counts as. */
  carriers(what: string): number {
    return 1 / sum(this.batches, (_, i) => (this.column(what)[i] / this.total(what)) ** 2);
  }

  ratio(above: string | number, below: string, factor = 1): Estimate {
    return this.estimate((total) => (factor * total(above)) / total(below));
  }
}
