import { coversUsually } from "./coverage.ts";

coversUsually("direct", 500);
coversUsually("guided", 500);
coversUsually("ffs", 500);
coversUsually("tps", 5000);
