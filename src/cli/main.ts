#!/usr/bin/env node
import { CommanderError } from "commander";
import { program } from "./program.ts";
import { relaunchIfLimited } from "./relaunch.ts";

// A reader that has gone, as `head` does, is no reason to lose a run.
for (const stream of [process.stdout, process.stderr]) stream.on("error", () => {});

if (!relaunchIfLimited())
  program()
    .parseAsync()
    .catch(async (error: unknown) => {
      if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : 2;
      else process.exitCode = (await import("./registry.ts")).explain(error);
    });
