import { relaunchIfLimited } from "./relaunch.ts";
import { limitInlining } from "./v8-flags.ts";

// What the Python package starts. If Python has gone, the run must still be saved.
process.stdout.on("error", () => {});
limitInlining();

if (!relaunchIfLimited())
  void import("./registry.ts").then(({ COMMANDS }) => COMMANDS.python()).then(({ serve }) => serve());
