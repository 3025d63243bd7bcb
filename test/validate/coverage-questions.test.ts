import { QUESTIONS, threeWells } from "../support/questions.ts";
import { covers } from "./coverage.ts";

const known = (study, right) => ({
  study: (sampling) => ({ ...study, sampling }),
  truth: () => right,
});
const SAMPLING = { precision: 0.03, grid_nodes: undefined };

for (const name of ["passive in a disc", "resetting", "resetting, seldom found", "found early"])
  covers(name, known(QUESTIONS[name].study, QUESTIONS[name].right), SAMPLING);

const { network, rateAB, populationB, passageAC, pathTime } = threeWells({ height: 12, tilt: 0.5 });
covers("three wells", known(network, { rateAB, populationB, passageAC, time: pathTime }), {
  ...SAMPLING,
  precision: 0.05,
});
