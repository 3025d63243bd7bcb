import { coversUsually } from "./coverage.ts";

// In a file of its own, because it takes as long as the other methods together.
coversUsually("tis", 5000);
