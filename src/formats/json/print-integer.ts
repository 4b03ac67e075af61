import { Char } from '../../core/text/ascii.js';
import { Info, Initial, Kind } from '../../core/wire/constants.js';

// Each function writes whole words, so it may touch up to seven bytes past the end that it returns.

/** The four digits of each number below 10,000, as a little-endian word. */
const QUADS = Int32Array.from({ length: 10_000 }, (_, n) =>
  Buffer.from(String(n).padStart(4, '0')).readInt32LE(),
);

function putLeadingQuad(view: DataView, at: number, value: number): number {
  const length = value < 100 ? (value < 10 ? 1 : 2) : value < 1000 ? 3 : 4;
  view.setInt32(at, QUADS[value]! >> (32 - 8 * length), true);
  return at + length;
}

/** Eight digits, with leading zeros. */
export function putEightDigits(view: DataView, at: number, value: number): number {
  const high = (value / 10_000) | 0;
  view.setInt32(at, QUADS[high]!, true);
  view.setInt32(at + 4, QUADS[value - high * 10_000]!, true);
  return at + 8;
}

/** A point and eight digits, without the trailing zeros but for the first digit. */
export function putFraction(view: DataView, at: number, value: number): number {
  const high = (value / 10_000) | 0;
  const low = value - high * 10_000;
  view.setUint8(at, Char.Dot);
  view.setInt32(at + 1, QUADS[high]!, true);
  view.setInt32(at + 5, QUADS[low]!, true);
  if (low !== 0) return at + 9 - (Math.clz32(QUADS[low]! ^ QUADS[0]!) >> 3);
  return at + 5 - (Math.clz32((QUADS[high]! ^ QUADS[0]!) | 1) >> 3);
}

/** A number from 0 to 2^31 - 1. */
export function putDigits(view: DataView, at: number, value: number): number {
  if (value < 10_000) return putLeadingQuad(view, at, value);
  const high = (value / 10_000) | 0;
  let end: number;
  if (high < 10_000) {
    end = putLeadingQuad(view, at, high);
  } else {
    const top = (high / 10_000) | 0;
    end = putLeadingQuad(view, at, top) + 4;
    view.setInt32(end - 4, QUADS[high - top * 10_000]!, true);
  }
  view.setInt32(end, QUADS[value - high * 10_000]!, true);
  return end + 4;
}

/** The integer with this 64-bit argument. Its halves come as signed words, which need no heap. */
export function putWideInteger(
  view: DataView,
  at: number,
  high: number,
  low: number,
  isNegative: boolean,
): number {
  // In base 10^8, with 2^48 = 2814749|76710656 and 2^32 = 42|94967296, every term is exact in a double.
  const top = high >>> 16;
  const middle = high & 0xffff;
  const sum = top * 76_710_656 + middle * 94_967_296 + (low >>> 0) + (isNegative ? 1 : 0);
  const carry = Math.floor(sum / 1e8);
  const upper = top * 2_814_749 + middle * 42 + carry;
  let end = at;
  if (isNegative) view.setUint8(end++, Char.Minus);
  if (upper === 0) return putDigits(view, end, sum | 0);
  if (upper < 1e8) {
    end = putDigits(view, end, upper | 0);
  } else {
    const leading = Math.floor(upper / 1e8);
    end = putEightDigits(view, putDigits(view, end, leading | 0), (upper - leading * 1e8) | 0);
  }
  return putEightDigits(view, end, (sum - carry * 1e8) | 0);
}

/** The integer whose head of five or nine bytes is at `offset`; with `quotes`, as a string past 2^53 - 1. */
export function putHugeInteger(
  view: DataView,
  at: number,
  input: DataView,
  offset: number,
  quotes: boolean,
): number {
  const initial = input.getUint8(offset);
  const isNegative = initial >> 5 === Kind.Negative;
  const isWide = (initial & Initial.InfoMask) === Info.EightBytes;
  const high = isWide ? input.getInt32(offset + 1) : 0;
  const low = input.getInt32(offset + (isWide ? 5 : 1));
  if (!quotes || (high >>> 0) * 2 ** 32 + (low >>> 0) + (isNegative ? 1 : 0) <= Number.MAX_SAFE_INTEGER) {
    return putWideInteger(view, at, high, low, isNegative);
  }
  view.setUint8(at, Char.Quote);
  const end = putWideInteger(view, at + 1, high, low, isNegative);
  view.setUint8(end, Char.Quote);
  return end + 1;
}
