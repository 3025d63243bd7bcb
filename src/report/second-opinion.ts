import { isVague, sigmas } from "../results/agreement.ts";
import { inSentence, quantitiesOf } from "../results/quantities.ts";
import type { Summary } from "../results/summary.ts";
import { formatEstimate, formatFixed, formatPercent, MISSING } from "./format.ts";
import type { Content } from "./page/html.ts";
import { facts, paragraph, section, table } from "./page/page.ts";

/** The sampled values beside the grid's or forward flux's, and the errors that no scatter shows. */
export function opinionSection(summary: Summary): Content {
  const { second_opinion: opinion } = summary;
  if (!opinion) return false;
  const { agrees, start_error, tail_shape } = opinion;
  const rows = quantitiesOf(summary).flatMap(({ label, estimate, secondOpinion, stepError }) =>
    secondOpinion !== undefined && (estimate ?? secondOpinion)
      ? { name: label, sampled: estimate, grid: secondOpinion, step: stepError }
      : [],
  );
  const [heading, source] =
    opinion.source === "ffs"
      ? [
          "Forward flux",
          "With no grid, it comes from brief forward flux sampling that does not use the learned committor. That often falls short by more than its error, so it objects only if it reaches the target clearly more often.",
        ]
      : [
          "Grid",
          rows.some(({ grid }) => grid)
            ? "The grid solves the Fokker-Planck equation at several resolutions, with no sampling and no time step."
            : "There is no accurate grid for this model, so only the tail is tested.",
        ];
  const vague = rows.filter(({ grid }) => isVague(grid)).map(({ name }) => inSentence(name));
  const consent = vague.length
    ? `It is too vague to check the ${vague.join(" or the ")}, and otherwise raises no objection.`
    : "It raises no objection.";
  return section(
    "Second opinion",
    paragraph(`${agrees ? consent : "It objects; see the warnings."} ${source}`),
    rows.length > 0 &&
      table(rows, [
        { heading: "Quantity", text: true, cell: ({ name }) => name },
        { heading: "Sampled", cell: ({ sampled }) => formatEstimate(sampled) },
        { heading, cell: ({ grid }) => formatEstimate(grid) },
        {
          heading: "Gap, in errors",
          cell: ({ sampled, grid }) => {
            const gap = sampled && grid ? sigmas(sampled, grid) : Number.NaN;
            return Number.isFinite(gap) ? formatFixed(gap, 1) : MISSING;
          },
        },
        { heading: "Error from the time step", cell: ({ step }) => formatPercent(step ?? null, 1) },
      ]),
    facts([
      [
        "Pareto shape of the tail",
        tail_shape === null ? null : `${formatFixed(tail_shape, 2)} (heavy from 0.7 on)`,
      ],
      [
        "Slow parts of the steady state",
        start_error === null
          ? null
          : `taken from the grid, which adds an error of ${formatPercent(start_error, 1)}`,
      ],
    ]),
  );
}
