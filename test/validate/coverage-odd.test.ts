import { covers, lowBarrier } from "./coverage.ts";

// The paper's rule, whose chains stick. Its runs are long, since R-hat ends them and not the precision.
covers("tps, odd", lowBarrier(1.83), { method: "tps", backward: "odd" });
