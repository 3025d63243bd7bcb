/** Numbers to write, each after the text `before`, and to 8 digits of `size`. */
interface Field {
  before: string;
  values: Float64Array;
  size: number;
  /** The values are written in multiples of this. */
  unit?: number;
}

/** Rows of numbers that share their other text. Each row closes with `after`. */
interface Rows {
  count: number;
  fields: readonly Field[];
  after: string;
}

const encoder = new TextEncoder();
const [MINUS, POINT, ZERO] = encoder.encode("-.0");
const TENS = Float64Array.from({ length: 12 }, (_, power) => 10 ** power);
/** No number's text is longer. */
const WIDEST = 25;

/** Writes `count` / 10^`decimals` without trailing zeros, for a whole `count` > 0, and gives the end. */
function putDecimal(bytes: Uint8Array, at: number, count: number, decimals: number): number {
  let point = at + 1;
  while (count >= TENS[decimals + point - at]) point++;
  let rest = count;
  let end = point + 1 + decimals;
  for (; end > point + 1 && rest % 10 === 0; end--) rest = (rest / 10) | 0;
  for (let i = end - 1; i >= at; i--) {
    if (i === point) i--;
    bytes[i] = ZERO + (rest % 10);
    rest = (rest / 10) | 0;
  }
  bytes[point] = POINT;
  return end > point + 1 ? end : point;
}

function formatOf({ before, values, size, unit = 1 }: Field) {
  const power = size > 0 && size < Infinity ? Math.floor(Math.log10(size / unit)) : 0;
  // pandas counts leading zeros among the 17 digits that it reads.
  const exponent = power < -3 || power > 7 ? power : 0;
  return {
    before: encoder.encode(before),
    values,
    unit,
    scale: 10 ** (7 - power) / unit,
    decimals: 7 - power + exponent,
    suffix: encoder.encode(exponent === 0 ? "" : `e${exponent}`),
  };
}

function putRow(bytes: Uint8Array, start: number, fields: ReturnType<typeof formatOf>[], k: number): number {
  let at = start;
  for (let j = 0; j < fields.length; j++) {
    const { before, values, unit, scale, decimals, suffix } = fields[j];
    if (before.length === 1) bytes[at] = before[0];
    else bytes.set(before, at);
    at += before.length;
    const count = Math.round(values[k] * scale);
    if (count === 0) bytes[at++] = ZERO;
    else if (count > -2e9 && count < 2e9) {
      bytes[at] = MINUS;
      at = putDecimal(bytes, count < 0 ? at + 1 : at, Math.abs(count) | 0, decimals);
      for (let i = 0; i < suffix.length; i++) bytes[at++] = suffix[i];
    } else {
      // Far from the origin, a number keeps every digit.
      at += encoder.encodeInto(String(values[k] / unit), bytes.subarray(at)).written;
    }
  }
  return at;
}

/** The text of many rows. Digits go straight into bytes, as a string for each number takes several times as long. */
export function numberRows(blocks: readonly Rows[]): Uint8Array {
  const prepared = blocks.map(({ count, fields, after }) => ({
    count,
    fields: fields.map(formatOf),
    after: encoder.encode(after),
  }));
  let room = 0;
  for (const { count, fields, after } of prepared) {
    room += count * fields.reduce((sum, { before }) => sum + before.length + WIDEST, after.length);
  }
  const bytes = new Uint8Array(room);
  let at = 0;
  for (const { count, fields, after } of prepared) {
    for (let k = 0; k < count; k++) {
      at = putRow(bytes, at, fields, k);
      bytes.set(after, at);
      at += after.length;
    }
  }
  return bytes.subarray(0, at);
}
