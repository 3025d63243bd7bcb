import { createHash } from "node:crypto";
import { gunzipSync, gzipSync } from "node:zlib";
import { requireKnownFormat } from "../files.ts";

/**
 * Plain data in a file that depends on no version of Node: the line `activepaths FORMAT SHA256`, then a gzip
 * stream of one line of JSON and the little-endian bytes of the typed arrays in it. The checksum is that of
 * the unpacked stream. What JSON cannot hold stands there as an object with the key `$`.
 */

/** It is numbered apart from the format of the results, which older releases can still read. */
export const CHECKPOINT_FORMAT = 3;

const ARRAYS = {
  Float64Array,
  Float32Array,
  Int32Array,
  Uint32Array,
  Int16Array,
  Uint16Array,
  Int8Array,
  Uint8Array,
};

type Tagged = { $: "number"; text: string } | { $: keyof typeof ARRAYS; offset: number; bytes: number };

export const sha256 = (content: string | Uint8Array): string =>
  createHash("sha256").update(content).digest("hex");

function flatten(value: unknown): Buffer {
  const arrays: Uint8Array[] = [];
  let offset = 0;
  const json = JSON.stringify(value, (key, item: unknown) => {
    if (Object.is(item, -0)) return { $: "number", text: "-0" };
    if (typeof item === "number" && !Number.isFinite(item)) return { $: "number", text: String(item) };
    if (typeof item !== "function" && (typeof item !== "object" || item === null)) return item;
    const kind = item.constructor?.name ?? "Object";
    if (kind === "Object" || kind === "Array") return item;
    if (!ArrayBuffer.isView(item) || !(kind in ARRAYS))
      throw new Error(`A ${kind} cannot be stored ("${key}").`);
    arrays.push(new Uint8Array(item.buffer, item.byteOffset, item.byteLength));
    offset += item.byteLength;
    return { $: kind, offset: offset - item.byteLength, bytes: item.byteLength };
  });
  return Buffer.concat([Buffer.from(`${json}\n`), ...arrays]);
}

function restore(flat: Buffer): unknown {
  const start = flat.indexOf("\n") + 1;
  return JSON.parse(flat.toString("utf8", 0, start), (_, item: unknown) => {
    if (typeof item !== "object" || item === null || !("$" in item)) return item;
    const tagged = item as Tagged;
    if (tagged.$ === "number") return Number(tagged.text);
    const own = new Uint8Array(flat.subarray(start + tagged.offset, start + tagged.offset + tagged.bytes));
    return new ARRAYS[tagged.$](own.buffer);
  });
}

/** Equal data have equal checksums. */
export const checksumOf = (value: unknown): string => sha256(flatten(value));

export function pack(value: unknown): Buffer {
  const flat = flatten(value);
  return Buffer.concat([
    Buffer.from(`activepaths ${CHECKPOINT_FORMAT} ${sha256(flat)}\n`),
    gzipSync(flat, { level: 1 }),
  ]);
}

/** Undefined if the bytes are damaged. A newer format is refused, in the name of `file`. */
export function unpack<T>(
  bytes: Buffer,
  file: string,
): { value: T; checksum: string; format: number } | undefined {
  const header = /^activepaths (\d+) (\S+)\n/.exec(bytes.toString("latin1", 0, 256));
  if (!header) return undefined;
  const [line, format, checksum] = header;
  requireKnownFormat(Number(format), file, CHECKPOINT_FORMAT);
  let flat: Buffer;
  try {
    flat = gunzipSync(bytes.subarray(line.length));
  } catch {
    return undefined;
  }
  return sha256(flat) === checksum
    ? { value: restore(flat) as T, checksum, format: Number(format) }
    : undefined;
}
