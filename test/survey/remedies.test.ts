// Each refusal that is met in the survey or in sampling names its cause, and its remedy works.
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { firstPlan } from "../../src/questions/registry.ts";
import { inWords } from "../../src/results/notes.ts";
import { Run } from "../../src/run/run.ts";
import { studyOf } from "../support/sample.ts";

const file = (name) => readFileSync(new URL(`../fixtures/awkward/${name}.toml`, import.meta.url), "utf8");
const particle = { model: "passive", D: 1, mu: 1 };
const BASINS = { reactant: "x < -0.8", target: "x > 0.8" };
const well = (landscape = {}, more = {}, sampling = {}) => ({
  landscape: { potential: "4*(x^2 - 1)^2", ...landscape },
  particle: { ...particle, ...more },
  sampling,
});
const line = (x, landscape = BASINS) => ({ equations: { x }, landscape });
const search = (asked, landscape = {}, sampling = {}) => ({
  landscape: { domain: "abs(x) < 2", target: "x > 1", ...landscape },
  particle,
  search: { start: [0], ...asked },
  sampling,
});
const STATES = { A: "abs(x + 1) < 0.2", B: "abs(x) < 0.1", C: "abs(x - 1) < 0.2" };
const network = (landscape = {}) => ({
  ...well({ potential: "20*x^2*(x^2 - 1)^2", ...landscape }),
  states: STATES,
});
const pair = (formula) => well({}, { number: 2, pair: formula });

/** The set-up, and the first work units. */
function begin(input, set = {}) {
  const study = studyOf(input, { set });
  const run = new Run(study, firstPlan(study));
  while (run.units < 2 && !run.finished) run.advance();
}

// The study, its refusal with the remedy, and the settings that follow that remedy or else the mended study.
test.each([
  [
    file("drift-not-a-number"),
    /equations.x.drift: "1 - x\^1.5" is not a number at \(-0\.\d+\).*\n.*domain/,
    { domain: "x > 0" },
  ],
  [
    file("pair-not-a-number"),
    /particle.pair: "sqrt\(r-1\)" is not a number at.*\n.*abs or max/,
    { pair: "sqrt(max(r - 1, 0.1))" },
  ],
  [
    line({ drift: "x - x^3", diffusion: "0.1*x" }),
    /x.diffusion: "0.1\*x" is negative at \(-1\).*\n.*0 or above/,
    line({ drift: "x - x^3", diffusion: "0.1*(1 + x^2)" }),
  ],
  // Beyond what a survey of a search sees.
  [
    search({}, { potential: "0*x + log(x + 6.5)/100", domain: "-7 < x < 2" }),
    /potential: .* is not a number at \(-6\.\d+\).*\n.*domain/,
    { domain: "-6 < x < 2" },
  ],
  [
    {
      ...search({}, { domain: "-7 < x < 2" }),
      particle: undefined,
      equations: { x: { drift: "-0.1", diffusion: "min(1, x + 6)" } },
    },
    /diffusion: .* is negative at \(-6\.\d+\).*\n.*domain/,
    { domain: "-4 < x < 2" },
  ],
  [file("walled-off"), /walls part the start from the target.*\nOpen a passage/, { domain: "-1 < x < 2.5" }],
  [
    well({ domain: "abs(x) > 0.2" }),
    /landscape.domain: walls part the reactant from the target.*\nOpen a passage/,
    { domain: "abs(x) < 2" },
  ],
  [
    network({ domain: "abs(x - 0.5) > 0.1" }),
    /walls part A from C.*\nOpen a passage/,
    { domain: "abs(x) < 2" },
  ],
  [
    well({ domain: "x > 1 and x < 0" }),
    /landscape.domain: is empty.*\nWiden it/,
    { domain: "x > -2 and x < 2" },
  ],
  [well({}, { mass: 1e-12 }), /particle.mass: is so small.*\nLeave mass out/, well()],
  [well({}, { mass: 1e12 }), /particle.mass: is so large.*\n.*lower it/, { mass: 0.1 }],
  [pair("-1/r"), /particle.pair: falls without end.*\n.*-1\/sqrt/, { pair: "-1/sqrt(r^2 + 0.5^2)" }],
  [
    search({ start: [1] }),
    /search.start: lies in the target already, or on its edge.*\nMove it out/,
    search({ start: [0.5] }),
  ],
  [search({ start: [1.5] }), /lies in the target already.*\n.*shrink the target/, { target: "x > 1.8" }],
  [search({ start: [3] }), /lies in a wall.*\nMove it/, search({})],
  [
    search({ reset_rate: 1e12 }),
    /search.reset_rate: .*no time to reach the target.*\n.*lower it/,
    { reset_rate: 2 },
  ],
  [
    search({ horizon: 1e-12 }),
    /search.horizon: .*no time to reach the target.*\n.*raise it/,
    { horizon: 0.5 },
  ],
  [search({}, {}, { method: "guided" }), /nothing to guide.*\n.*method = "auto"/, { method: "auto" }],
  [
    well({ potential: "x^2 + y^2", reactant: "x < 0", target: "x >= 0" }),
    /touch near.*\nLeave a gap/,
    BASINS,
  ],
  [
    well({ reactant: "x < 0.5", target: "x > -0.5" }),
    /overlap.*\nTell them apart/,
    { reactant: "U <= 2*kT and x < 0", target: "U <= 2*kT and x > 0" },
  ],
  [well({ ...BASINS, target: "U < -1" }), /basin is empty.*\nWiden it/, { target: "U < 1 and x > 0" }],
  [well({ ...BASINS, domain: "x < 0.5" }), /outside the walls.*\n.*widen the domain/, { domain: "x < 2" }],
  [well({ potential: "x^2" }), /only one minimum.*\nSet reactant and target/, BASINS],
  [
    well({ ...BASINS, potential: "-3*exp(-(x + 1)^2) - 3*exp(-(x - 1)^2)" }),
    /goes on for ever.*\n.*with a domain/,
    { domain: "abs(x) < 3" },
  ],
  [well({ ...BASINS, potential: "4000*(x^2 - 1)^2" }), /over 600 kT high.*\nCheck the units/, well(BASINS)],
  [
    well({ potential: "4*(x^2 - 1)^2 + (x > 0)", ...BASINS }),
    /energy jumps.*\n.*tanh/,
    { potential: "4*(x^2 - 1)^2 + (1 + tanh(x / 0.1)) / 2" },
  ],
  [
    well({ potential: "cos(2*x) + x/5", periodic: { x: [-Math.PI, Math.PI] } }),
    /not periodic.*\n.*belongs in force/,
    well({ potential: "cos(2*x)", force: ["-0.2"], periodic: { x: [-Math.PI, Math.PI] } }),
  ],
  [well({}, {}, { dt: 1 }), /unstable.*\nUse dt = 0.001,/, { dt: 0.001 }],
  [well({}, {}, { dt: 1e-12 }), /so small.*\n.*dt = 0.001 is enough/, { dt: 0.001 }],
  [
    well({ potential: "40*(x^2 - 1)^2" }, {}, { method: "direct" }),
    /hopeless.*\nUse method = "guided"/,
    { method: "guided" },
  ],
  [
    well({ potential: "40*(x^2 - 1)^2", reactant: "x < -0.4", target: "x > 0.4" }, {}, { method: "tps" }),
    /hardly ever crosses.*\n.*method = "auto"/,
    { method: "auto" },
  ],
  [well({ domain: "abs(x) < 2" }, {}, { method: "tps" }), /hard walls.*\n.*"auto"/, { method: "auto" }],
  [
    well({}, {}, { method: "ffs", order_parameter: "-x" }),
    /order parameter is.*\n.*Change its sign/,
    { order_parameter: "x" },
  ],
  [
    well({}, {}, { method: "ffs", interfaces: [-0.5, 0] }),
    /values of the committor.*\n.*order_parameter = "x"/,
    { order_parameter: "x" },
  ],
  [
    well({ potential: "(x^2 - 1)^2" }, { number: 5 }, { method: "grid" }),
    /four coordinates.*\n.*method = "auto"/,
    { method: "auto", paths: 10 },
  ],
])("refusal %#", (input, message, mended) => {
  expect(() => begin(input)).toThrow(message);
  begin(...(mended.landscape ? [mended] : [input, mended]));
});

const GAP = {
  label: "rate",
  sampled: { value: 1, error: 0.1 },
  other: { value: 2, error: 0.1 },
  source: "grid",
};
const OF_TRANSITIONS = [
  ...["grid", "network", "nothing"].flatMap((steeredBy) => [
    { code: "disagreement", gaps: [GAP], steeredBy },
    { code: "heavyTail", shape: 1, limit: 0.7, steeredBy },
  ]),
  { code: "missedChannel", basin: "A" },
  { code: "unevenWeights", paths: 9, families: 1, hasGrid: true },
  { code: "unevenRepeats" },
  { code: "slowRun", perPath: 1e6, steps: 1e12 },
  { code: "unsettledGrid" },
];
const OF_SEARCHES = ["grid", "network"].flatMap((steeredBy) => [
  { code: "searchDisagreement", gaps: [GAP], steeredBy },
  { code: "heavySearchWeights", shape: 1, steeredBy },
]);
const VALUES = { grid_nodes: 3000, seed: 2, order_parameter: "x", max_path_steps: 1e7 };

test.each([
  ["a transition", well(), OF_TRANSITIONS],
  ["a network", network(), OF_TRANSITIONS],
  ["a search", search({ horizon: 0.1 }), OF_SEARCHES],
])("%s takes every setting that its warnings advise", (_, input, notes) => {
  const words = notes.map(inWords).join(" ");
  const settings = [
    ...Array.from(words.matchAll(/method = "(\w+)"/g), ([, method]) => ({ method })),
    ...Object.entries(VALUES).flatMap(([key, value]) => (words.includes(key) ? { [key]: value } : [])),
  ];
  expect(settings.length).toBeGreaterThan(1);
  for (const set of new Map(settings.map((each) => [JSON.stringify(each), each])).values()) begin(input, set);
});
