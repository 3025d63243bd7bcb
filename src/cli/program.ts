import { readFileSync } from "node:fs";
import { Command } from "commander";
import {
  folderName,
  MOST_SHARDS,
  matching,
  sbatchOption,
  shard,
  wholeNumber,
  withSet,
  withWorkFlags,
} from "./options.ts";
import type { COMMANDS } from "./registry.ts";

const STUDY = "a study file, or the name of an example";
const OUT = "the output folder (default: STUDY-results)";

async function load<Name extends keyof typeof COMMANDS>(name: Name) {
  return (await import("./registry.ts")).COMMANDS[name]() as ReturnType<(typeof COMMANDS)[Name]>;
}

/** The commands and their flags. */
export function program(): Command {
  const { version, description } = JSON.parse(
    readFileSync(new URL("../../package.json", import.meta.url), "utf8"),
  );
  const root = new Command("activepaths")
    .description(description)
    .version(version)
    .exitOverride()
    .showHelpAfterError("Add --help to see what is allowed.")
    .addHelpText("after", "\nTo begin:\n  activepaths init\n  activepaths run study.toml");

  withWorkFlags(withSet(root.command("run")))
    .description("sample a study's paths; on the same folder again, resume")
    .argument("[study]", `${STUDY} (default: double-well)`)
    .option("--out <dir>", OUT, folderName)
    .option("--shard <i/n>", "do only the i-th of n parts, for `merge` to combine", shard)
    .action(async (study, flags) => (await load("run")).runCommand(study, flags));

  root
    .command("init")
    .description("write a commented study to edit")
    .argument(
      "[example]",
      "the example to start from (default: a double well, with method and dt left to us)",
    )
    .option("--out <file>", "the file to write, or - for stdout", "study.toml")
    .option("--list", "list the examples instead")
    .action(async (example, flags) => (await load("init")).initCommand(example, flags));

  withSet(root.command("check"))
    .description("test a study, and show its basins, barrier, time step and cost")
    .argument("<study>", STUDY)
    .option("--json", "print as JSON")
    .action(async (study, flags) => (await load("check")).checkCommand(study, flags));

  root
    .command("report")
    .description("rebuild a folder's report, or compare several runs")
    .argument("<dir...>", "output folders")
    .option("--out <dir>", "where a comparison goes (default: comparison-results)", folderName)
    .action(async (folders, flags) => (await load("report")).reportCommand(folders, flags));

  withWorkFlags(withSet(root.command("optimize")))
    .description("find the best values of one to three parameters; on the same folder again, resume")
    .argument("[study]", `${STUDY} (default: double-well)`)
    .option(
      "--vary <name=from..to>",
      "a parameter and its range, as in Dr=0.2..5; may be repeated",
      (text, earlier: string[] = []) => [...earlier, text],
    )
    .option("--maximize <objective>", "flux, rate or found_by_horizon")
    .option("--minimize <objective>", "path_time or search_time")
    .option("--evaluations <n>", "runs to find the optimum with (default: 20 per parameter)", (text) =>
      Number(matching(/^\d+$/, "40")(text)),
    )
    .option(
      "--out <dir>",
      "the output folder (default: named after the study, the objective and the ranges)",
      folderName,
    )
    .action(async (study, flags) => (await load("optimize")).optimizeCommand(study, flags));

  withWorkFlags(root.command("reproduce"))
    .description("redo the figures of Zanovello et al., with a verdict on each claim")
    .option(
      "--only <name>",
      "do one figure, such as density or rates; may be repeated",
      (name: string, earlier: string[] = []) => [...earlier, name],
    )
    .option("--full", "take the paper's million paths in each run")
    .option("--out <dir>", "the output folder", folderName, "reproduce-results")
    .action(async (flags) => (await load("reproduce")).reproduceCommand(flags));

  withSet(root.command("submit"))
    .description("spread a sweep or a long run over a Slurm job array")
    .argument("<study>", STUDY)
    .option("--out <dir>", OUT, folderName)
    .option(
      "--tasks <n>",
      "tasks in the array (default: one per point, up to 99; else 10)",
      wholeNumber(1, MOST_SHARDS),
    )
    .option("--throttle <n>", "the most tasks to run at once", wholeNumber(1, MOST_SHARDS))
    .option("--cpus <n>", "CPUs per task", wholeNumber(1, 1024), 1)
    .option("--time <limit>", "time per task", matching(/^(\d+-)?\d+(:\d+){0,2}$/, "90, 4:00:00 or 2-00:00"))
    .option("--memory <size>", "memory per task", matching(/^\d+([KMGT]B?)?$/i, "800M or 2G"))
    .option("--partition <name>", "the partition", matching(/^[\w.,:+-]+$/, "short or short,long"))
    .option("--account <name>", "the account to charge", matching(/^[\w.:@+-]+$/, "physics"))
    .option(
      "--sbatch <option>",
      "one more option for sbatch, as in --sbatch=--qos=long; may be repeated",
      sbatchOption,
    )
    .option("--no-report", "do not make report.html and its figures")
    .option("--dry-run", "print the job scripts, and write and submit nothing")
    .action(async (study, flags) => (await load("submit")).submitCommand(study, flags));

  root
    .command("status")
    .description("show a folder's progress and failures")
    .argument("<dir>", "an output folder")
    .option("--json", "print as JSON")
    .action(async (folder, flags) => (await load("status")).statusCommand(folder, flags));

  withWorkFlags(root.command("merge"))
    .description("combine the parts that `submit` or `run --shard` made")
    .argument("<dir>", "the output folder")
    .argument("[others...]", "folders with more parts, which are copied into the first")
    .action(async (folder, others, flags) => (await load("merge")).mergeCommand(folder, others, flags));

  root
    .command("lab")
    .description("explore studies in the browser")
    .option("--port <n>", "the port on this machine", wholeNumber(0, 65_535))
    .action(async ({ port }) => (await load("lab")).labCommand({ port }));

  return root;
}
