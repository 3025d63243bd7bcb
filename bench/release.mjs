// Whole commands, side by side with those of the build that RELEASE names.
import { fileURLToPath } from "node:url";
import { buildSync } from "esbuild";
import { formatPairs } from "../dist/study/text/format-toml.js";
import { command, product, round, study, table } from "./measure.mjs";
import { SWIMMER_ON_LINE, WELL } from "./studies.mjs";

const { RELEASE, ZOO_SEED = 1, ZOO_STUDIES = 8 } = process.env;

const geometricMean = (values) =>
  Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
const meanOf = (runs, key) => geometricMean(runs.map((run) => run[key]));

/** Ours and theirs in turns, since a machine's speed drifts. Each case is the settings and a study. */
function sideBySide(cases, threads) {
  const turns = cases.map(([set, file]) =>
    [undefined, RELEASE].map((script) => product(set, threads, file, script)),
  );
  return [0, 1].map((side) => turns.map((turn) => turn[side]));
}

const COLUMNS = ["CPU seconds", "Theirs", "Ratio", "Peak MB", "Theirs"];
const cells = ([ours, theirs]) => [
  ...[ours, theirs].map((runs) => round(meanOf(runs, "cpu"), 3)),
  round(meanOf(theirs, "cpu") / meanOf(ours, "cpu")),
  ...[ours, theirs].map((runs) => round(meanOf(runs, "megabytes"), 3)),
];

/** The zoo's draws are TypeScript in name only. */
function load(file) {
  const entryPoints = [fileURLToPath(new URL(`../test/zoo/${file}.ts`, import.meta.url))];
  const [{ text }] = buildSync({ entryPoints, bundle: true, format: "esm", write: false }).outputFiles;
  return import(`data:text/javascript,${encodeURIComponent(text)}`);
}

const asFile = (input) =>
  study(
    Object.entries(input)
      .flatMap(([name, pairs]) => [`[${name}]`, ...formatPairs(pairs)])
      .join("\n"),
  );

const PARTS = {
  wells() {
    const row = table(
      "The paper's well to 1%, over three seeds",
      "kx",
      "Threads",
      ...COLUMNS,
      "Steps that count",
    );
    for (const kx of [6, 19, 40]) {
      for (const threads of [1, 2]) {
        const runs = sideBySide(
          [1, 2, 3].map((seed) => [{ kx, seed }, WELL]),
          threads,
        );
        const counted = Math.min(...runs[0].map(({ steps, setup_steps }) => 1 - setup_steps / steps));
        row(kx, threads, ...cells(runs), `${round(100 * counted)}%`);
      }
    }
  },

  examples() {
    const row = table("The examples, on two threads", "Example", ...COLUMNS);
    const listed = command("init", "--list").output.trim().split("\n");
    for (const [name] of listed.map((line) => line.trim().split(" ")))
      row(name, ...cells(sideBySide([[{}, name]], 2)));
  },

  async zoo() {
    const row = table(`The zoo of seed ${ZOO_SEED} to 1%, on two threads`, "Kind", "Studies", ...COLUMNS);
    const kinds = { studies: "drawStudy", general: "drawGeneralStudy", many: "drawManyStudy" };
    for (const [file, name] of Object.entries(kinds)) {
      const draw = (await load(file))[name];
      const runs = Array.from({ length: Number(ZOO_STUDIES) }, (_, index) => {
        try {
          return sideBySide([[{ time_limit: 30 }, asFile(draw(Number(ZOO_SEED), index).study)]], 2);
        } catch {
          return null;
        }
      }).filter(Boolean);
      row(file, runs.length, ...cells([0, 1].map((side) => runs.flatMap((pair) => pair[side]))));
    }
  },

  scan() {
    const speeds = { "sweep.v": Array.from({ length: 100 }, (_, i) => (i + 1) / 40) };
    const [ours, theirs] = [
      product({ ...speeds, method: "grid" }, 2, SWIMMER_ON_LINE),
      product(speeds, 2, SWIMMER_ON_LINE, RELEASE),
    ];
    table(
      "100 points for a swimmer on a line, to 1%: our grid against their sampling",
      ...COLUMNS,
    )(...cells([[ours], [theirs]]));
  },
};

const needsRelease = (part) => () =>
  RELEASE
    ? part()
    : console.log("\nSet RELEASE to another build's dist/bin/activepaths.cjs to compare with it.");

export const AGAINST_RELEASE = Object.fromEntries(
  Object.entries(PARTS).map(([name, part]) => [name, needsRelease(part)]),
);
