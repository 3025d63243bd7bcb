import { covers, highBarrier, lowBarrier } from "./coverage.ts";

// Where the tails are heaviest: the longest paths, and the most uneven weights.
covers("auto, Pe = 10", lowBarrier(3.65), { method: "auto" });
covers("guided, kx = 40", highBarrier(40), { method: "guided", grid_nodes: undefined, precision: 0.02 });
covers("ffs, kx = 30", highBarrier(30), { method: "ffs", precision: 0.05 });
