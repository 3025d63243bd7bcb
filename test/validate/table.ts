import { sigmas } from "../support/sample.ts";

const NAMES = {
  time: "mean path time",
  rate: "rate",
  flux: "flux",
  search: "search time",
  found: "found",
  rateAB: "rate A to B",
  populationB: "population",
  passageAC: "passage time",
};

export const estimatesOf = ({
  path_time,
  rate,
  flux,
  search_time,
  found_by_horizon,
  rates,
  populations,
  passage_times,
}) => ({
  time: path_time.mean,
  rate,
  flux,
  search: search_time?.mean,
  found: found_by_horizon,
  rateAB: rates?.A?.B,
  populationB: populations?.B,
  passageAC: passage_times?.A?.C,
});

const NOT_GIVEN = { tps: ["rate", "flux"], ffs: ["flux"], tis: ["flux"] };
export const gives = (method, key) => !NOT_GIVEN[method]?.includes(key);

/** Each estimate's distance from the right value, in standard errors, as a line of text and as its worst. */
export function compare(summary, right) {
  const distances = Object.entries(estimatesOf(summary)).flatMap(([key, estimate]) =>
    right[key] && gives(summary.method, key)
      ? [[NAMES[key], estimate ? sigmas(estimate, right[key]) : Infinity]]
      : [],
  );
  return {
    text: distances.map(([name, distance]) => `${name} ${distance.toFixed(1)}`).join(", "),
    worst: Math.max(...distances.map(([, distance]) => distance)),
  };
}

export const report = (...cells) => process.stdout.write(`| ${cells.join(" | ")} |\n`);
