import { relaunchIfLimited } from "./relaunch.ts";

// What the Python package starts. If Python has gone, the run must still be saved.
process.stdout.on("error", () => {});

if (!relaunchIfLimited())
  void import("./registry.ts").then(({ COMMANDS }) => COMMANDS.python()).then(({ serve }) => serve());
