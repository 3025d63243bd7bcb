import { LAYERS } from "./ziggurat.ts";

/** Walkers that a kernel steps together: four SIMD vectors, whose work the processor overlaps. */
export const LANES = 16;
/** Bytes that hold one number for every lane. */
export const LANE_BYTES = 4 * LANES;
/** Rows of the tape, the ring on which the latest frames are kept. */
export const TAPE_ROWS = 1024;
/** Random numbers are made in blocks small enough to stay in the first-level cache. */
export const BLOCK_BYTES = 3072;
export const LEFTOVER_BYTES = 256;

/** Byte addresses that are the same in every kernel's memory. */
export const GENERATOR = 0;
export const NORMAL_CURSOR = 32;
export const UNIFORM_CURSOR = 36;
export const LEFTOVER_CURSOR = 40;
export const ACTIVE = 64;
export const WIDTHS = ACTIVE + LANE_BYTES;
export const NORMALS = WIDTHS + 4 * LAYERS;
export const UNIFORMS = NORMALS + BLOCK_BYTES;
export const LEFTOVERS = UNIFORMS + BLOCK_BYTES;
export const REGISTERS = LEFTOVERS + LEFTOVER_BYTES;
