// Makes the bundles that stand beside the library's plain modules: the command, its threads and the lab.
import { readdir, readFile, rename, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const root = fileURLToPath(new URL("..", import.meta.url));

/** Bundled libraries and fonts may be passed on only with their licences. */
async function licences(inputs) {
  const folders = inputs.flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []);
  const notices = [];
  for (const folder of [...new Set(folders)].sort()) {
    const file = (await readdir(join(root, folder))).find((name) => /^licen[cs]e/i.test(name));
    if (!file) throw new Error(`${folder} is bundled, but has no licence file.`);
    notices.push(
      `${folder.split("node_modules/").at(-1)}\n\n${await readFile(join(root, folder, file), "utf8")}`,
    );
  }
  return notices.join(`\n${"-".repeat(80)}\n`);
}

/** Fills a folder of dist/ by one or more builds. */
async function bundle(name, ...builds) {
  const outdir = join(root, "dist", name);
  await rm(outdir, { recursive: true, force: true });
  const common = {
    absWorkingDir: root,
    outdir,
    bundle: true,
    target: "es2023",
    metafile: true,
    logLevel: "warning",
  };
  const results = await Promise.all(builds.map((options) => build({ ...common, ...options })));
  const inputs = results.flatMap(({ metafile }) => Object.keys(metafile.inputs));
  await writeFile(join(outdir, "licences.txt"), await licences(inputs));
}

// Node starts a CommonJS bundle in half the time that it takes over the modules. Names stay, for stack traces.
const forNode = {
  outExtension: { ".js": ".cjs" },
  platform: "node",
  format: "cjs",
  minifyWhitespace: true,
  lineLimit: 200,
  define: { "import.meta.url": "moduleUrl" },
  banner: { js: '"use strict"; const moduleUrl = require("node:url").pathToFileURL(__filename);' },
};
const commandsApart = {
  name: "commands apart",
  setup: (plugin) =>
    plugin.onResolve({ filter: /^\.\/registry\.ts$/ }, () => ({ path: "./commands.cjs", external: true })),
};
await bundle(
  "bin",
  {
    ...forNode,
    entryPoints: { activepaths: "src/cli/main.ts", python: "src/cli/python-main.ts" },
    plugins: [commandsApart],
    supported: { "dynamic-import": false },
  },
  {
    ...forNode,
    entryPoints: {
      commands: "src/cli/registry.ts",
      worker: "src/local/worker.ts",
    },
    external: ["h5wasm", "@resvg/resvg-js", "@resvg/resvg-wasm"],
  },
);

// The lab's plain modules, which the tests load, make way for its page.
await rm(join(root, "dist/lab-modules"), { recursive: true, force: true });
await rename(join(root, "dist/lab"), join(root, "dist/lab-modules"));

// A flat folder of static files that refer to nothing outside it.
await bundle("lab", {
  entryPoints: {
    index: "src/lab/index.html",
    icon: "src/lab/icon.svg",
    style: "src/lab/style/index.css",
    main: "src/lab/main.ts",
    coordinator: "src/lab/workers/coordinator.ts",
    worker: "src/lab/workers/worker.ts",
  },
  minify: true,
  format: "esm",
  loader: { ".html": "copy", ".svg": "copy", ".woff2": "file" },
  assetNames: "[name]",
});
