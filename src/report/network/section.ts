import { pairsOf } from "../../results/quantities.ts";
import type { Summary } from "../../results/summary.ts";
import { formatEstimate, shorten } from "../format.ts";
import type { Content } from "../page/html.ts";
import { section, table } from "../page/page.ts";

/** The tables of a network's states and rates. */
export function networkSection({ states = {}, rates = {}, populations, passage_times }: Summary): Content {
  const names = Object.keys(states);
  const pairs = pairsOf(names).filter(([from, to]) => passage_times || rates[from][to].value > 0);
  return section(
    "States",
    table(names, [
      { heading: "State", text: true, cell: (name) => name },
      { heading: "Region", text: true, cell: (name) => shorten(states[name], 80) },
      ...(populations
        ? [{ heading: "Population", cell: (name: string) => formatEstimate(populations[name]) }]
        : []),
    ]),
    table(pairs, [
      { heading: "From", text: true, cell: ([from]) => from },
      { heading: "To", text: true, cell: ([, to]) => to },
      {
        heading: "Rate, straight",
        cell: ([from, to]) => (rates[from][to].value > 0 ? formatEstimate(rates[from][to]) : "not seen"),
      },
      ...(passage_times
        ? [
            {
              heading: "Mean first-passage time",
              cell: ([from, to]: string[]) => formatEstimate(passage_times[from][to]),
            },
          ]
        : []),
    ]),
  );
}
