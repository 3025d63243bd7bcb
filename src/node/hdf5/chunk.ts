import { promisify } from "node:util";
import { deflate } from "node:zlib";
import { type Assembler, bytesOf, UNDEFINED } from "./assembler.ts";

/** Higher levels, and shuffling the bytes first, take longer and save only a few per cent. */
export const LEVEL = 1;

/** Deflates on another thread, which hands back its output in one piece. */
export const deflated = (data: Float64Array | Int32Array): Promise<Uint8Array> =>
  promisify(deflate)(bytesOf(data), { level: LEVEL, chunkSize: data.byteLength + 1024 });

/** Readers take a node to have room for this many chunks. */
const ROOM = 64;

/** A B-tree of version 1 (III.A.1) with one leaf, and its one chunk. `extent` ends with the element's size. */
export function writeChunk(
  out: Assembler,
  label: string,
  extent: readonly number[],
  chunk: Uint8Array,
): void {
  const keySize = 8 + 8 * extent.length;
  // A node of chunks, at level 0, with one entry and no siblings.
  out.label(label).bytes(Buffer.from("TREE")).bytes([1, 0]).uint(2, 1).bytes(UNDEFINED).bytes(UNDEFINED);
  // A key is a chunk's size, a mask of skipped filters and its offsets. The second key marks the end.
  out
    .uint(4, chunk.length)
    .zeros(keySize - 4)
    .address(`${label} chunk`)
    .zeros(8);
  for (const size of extent) out.uint(8, size);
  out.zeros((ROOM - 1) * (8 + keySize));
  out.label(`${label} chunk`).bytes(chunk);
}
