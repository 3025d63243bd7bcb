import { direct } from "./direct.ts";
import { ffs } from "./ffs.ts";
import { guided } from "./guided.ts";
import type { Sampler, SamplerPlan } from "./sampler.ts";
import { tis } from "./shooting/tis.ts";
import { tps } from "./shooting/tps.ts";

export const SAMPLERS: Readonly<Record<SamplerPlan["method"], Sampler>> = { direct, tps, guided, ffs, tis };
