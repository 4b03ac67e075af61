// Each function gives one bit for each of sixteen bytes.
import { Char } from '../../../core/text/constants.js';

/** Flipping this bit moves the quote next to the controls, so that one comparison finds both. */
const QUOTE_FLIP: i8 = 2;
const PAST_FLIPPED_QUOTE: i8 = 0x21;

/**
 * The bytes that a JSON string escapes: controls, the quote and the backslash.
 * @inline
 */
export function escapedBytes(bytes: v128): i32 {
  const flipped = v128.xor(bytes, i8x16.splat(QUOTE_FLIP));
  const isLow = i8x16.eq(i8x16.min_u(flipped, i8x16.splat(PAST_FLIPPED_QUOTE - 1)), flipped);
  return i8x16.bitmask(v128.or(isLow, equalTo(bytes, Char.Backslash)));
}

/**
 * The same and all that is not ASCII, which a signed comparison finds at no cost.
 * @inline
 */
export function unusualBytes(bytes: v128): i32 {
  const isLow = i8x16.lt_s(v128.xor(bytes, i8x16.splat(QUOTE_FLIP)), i8x16.splat(PAST_FLIPPED_QUOTE));
  return i8x16.bitmask(v128.or(isLow, equalTo(bytes, Char.Backslash)));
}

/** @inline */
export function equalTo(bytes: v128, byte: i32): v128 {
  return i8x16.eq(bytes, i8x16.splat(i8(byte)));
}

/** @inline */
export function isBlank(char: i32): bool {
  return char === Char.Space || char === Char.LineFeed || char === Char.Return || char === Char.Tab;
}

/** @inline */
export function isDigit(char: i32): bool {
  return u32(char - Char.Zero) < 10;
}

/** @inline */
export function skipBlanks(start: usize): usize {
  let at = start;
  for (let char = i32(load<u8>(at)); char <= Char.Space && isBlank(char); char = i32(load<u8>(at))) {
    // Indentation comes in runs.
    const first = i8x16.bitmask(equalTo(v128.load(at, 1), Char.Space));
    const second = i8x16.bitmask(equalTo(v128.load(at, 17), Char.Space));
    at += 1 + ctz(~(first | (second << 16)));
  }
  return at;
}

/** The value of a hex digit in either case, or -1. */
export function hexValue(char: i32): i32 {
  if (isDigit(char)) return char - Char.Zero;
  const letter = (char | 0x20) - 0x61;
  return u32(letter) < 6 ? letter + 10 : -1;
}
