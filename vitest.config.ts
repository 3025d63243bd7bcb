import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const minutes = (count: number) => ({ testTimeout: count * 60_000, hookTimeout: count * 60_000 });

// These wait for a browser or for Slurm, or rebuild what the others run.
const ALONE = "test/system/{lab,lab-spaces,slurm,package}.test.ts";
// These start the command or its threads, or sample hard studies in full.
const SLOW = [
  "test/{cli/{commands,grid,resume,submit},paper/command,lab/lab,storage/{euler-folders,fixture,library}}.test.ts",
  "test/{samplers/{learned,steady-state},run/spaces,questions/{awkward,network},survey/remedies}.test.ts",
];

export default defineConfig({
  // Tests name the source but run the build, which Node loads itself: vitest's loader slows hot loops severalfold.
  resolve: {
    alias: [
      {
        find: /^(?:\.\.\/)+src\/lab\/(.*)\.ts$/,
        replacement: fileURLToPath(new URL("dist/lab-modules/$1.js", import.meta.url)),
      },
      {
        find: /^(?:\.\.\/)+src\/(.*)\.ts$/,
        replacement: fileURLToPath(new URL("dist/$1.js", import.meta.url)),
      },
    ],
  },
  test: {
    server: { deps: { external: [/\/dist\//] } },
    maxWorkers: "100%",
    projects: [
      {
        extends: true,
        test: {
          name: "unit",
          include: ["test/**/*.test.ts"],
          exclude: ["test/{system,validate}/**", ...SLOW],
          isolate: false,
          ...minutes(2),
        },
      },
      {
        extends: true,
        test: {
          name: "system",
          include: ["test/system/**/*.test.ts", ...SLOW],
          exclude: [ALONE],
          ...minutes(5),
        },
      },
      {
        extends: true,
        test: { name: "system-alone", include: [ALONE], fileParallelism: false, ...minutes(5) },
      },
      { extends: true, test: { name: "validate", include: ["test/validate/**/*.test.ts"], ...minutes(60) } },
    ],
  },
});
