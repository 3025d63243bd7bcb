import { givesRightValues } from "../support/awkward.ts";

const WITH_SIDE_WELL = {
  "rates.A.B": 1.685e-4,
  "populations.A": 0.5,
  "populations.B": 0.25,
  "populations.C": 0.25,
};

givesRightValues([
  ["side-well-states", WITH_SIDE_WELL],
  ["side-well-on-the-grid", { ...WITH_SIDE_WELL, rate: 6.74e-5, "second_opinion.rate": 6.74e-5 }],
  ["long-box", { "search_time.mean": 998.5, "second_opinion.search_time": 998.5 }],
  ["false-alarm", { rate: 1.29e-5 }],
  ["stirred", { rate: 0.01045, "path_time.mean": 26 }],
]);
