import { sigmas } from "../results/agreement.ts";
import type { Summary } from "../results/summary.ts";
import { formatEstimate, formatFixed, formatPercent, MISSING } from "./format.ts";
import type { Content } from "./page/html.ts";
import { facts, paragraph, section, table } from "./page/page.ts";

/** The sampled values beside the grid's or forward flux's, and the errors that no scatter shows. */
export function opinionSection({ second_opinion: opinion, rate, path_time }: Summary): Content {
  if (!opinion) return false;
  const { agrees, step_error, start_error, tail_shape } = opinion;
  const rows = [
    { name: "Rate", sampled: rate, grid: opinion.rate, step: step_error?.rate },
    {
      name: "Mean path time",
      sampled: path_time.mean,
      grid: opinion.mean_path_time,
      step: step_error?.mean_path_time,
    },
  ].filter(({ sampled, grid }) => sampled ?? grid);
  const [heading, source] =
    opinion.source === "ffs"
      ? [
          "Forward flux",
          "With no grid, it is a short run of forward flux that does not use the learned committor. Such a run often falls short by more than its error, so it objects only if its rate is clearly higher.",
        ]
      : [
          "Grid",
          opinion.rate
            ? "The grid solves the Fokker-Planck equation at three resolutions, with no sampling and no time step."
            : "There is no accurate grid for this model, so only the tail is tested.",
        ];
  return section(
    "Second opinion",
    paragraph(`${agrees ? "It raises no objection." : "It objects; see the warnings."} ${source}`),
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
