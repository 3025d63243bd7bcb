import { LAYERS } from "./ziggurat.ts";

/** Slots that a kernel steps side by side: four SIMD vectors, whose work the processor overlaps. */
export const LANES = 16;
/** Bytes that hold one number for every lane. */
export const LANE_BYTES = 4 * LANES;
/** The slots of a kernel. An odd number of cache lines keeps its registers from sharing one set of the cache. */
export const SLOTS = 63 * LANES;
export const REGISTER_BYTES = 4 * SLOTS;

/** Byte addresses that are the same in every kernel's memory. The key is four words, and is new in each block. */
export const KEY = 0;
export const WIDTHS = 64;
/** By slot: whether it is still stepping, the steps that it made in this block, and those that it has left. */
export const RUNNING = WIDTHS + 4 * LAYERS;
export const MADE = RUNNING + REGISTER_BYTES;
export const LEFT = MADE + REGISTER_BYTES;
export const REGISTERS = LEFT + REGISTER_BYTES;
