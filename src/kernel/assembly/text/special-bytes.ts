// Each function gives one bit for each of sixteen bytes.
import { Char } from '../../../core/text/constants.js';

const BLANK_BITS: u64 = (u64(1) << Char.Space) | (1 << Char.LineFeed) | (1 << Char.Return) | (1 << Char.Tab);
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
  return char <= Char.Space && ((BLANK_BITS >> u64(char)) & 1) !== 0;
}

/** @inline */
export function isDigit(char: i32): bool {
  return u32(char - Char.Zero) < 10;
}

/**
 * Signs come at random, so this tests for a digit or a minus without a branch.
 * @inline
 */
export function startsNumber(char: i32): bool {
  return (i32(isDigit(char)) | i32(char === Char.Minus)) !== 0;
}

/**
 * Indentation comes in runs.
 * @inline
 */
function skipSpaces(start: usize): usize {
  const first = i8x16.bitmask(equalTo(v128.load(start), Char.Space));
  if (first !== 0xffff) return start + ctz(first + 1);
  return start + 16 + ctz(i8x16.bitmask(equalTo(v128.load(start, 16), Char.Space)) + 1);
}

/** @inline */
export function skipBlanks(start: usize): usize {
  const first = i32(load<u8>(start));
  if (first > Char.Space) return start;
  const at = first === Char.LineFeed ? skipSpaces(start + 1) : first === Char.Space ? start + 1 : start;
  return i32(load<u8>(at)) > Char.Space ? at : skipOtherBlanks(at);
}

/** @inline */
function skipOtherBlanks(start: usize): usize {
  let at = start;
  while (isBlank(load<u8>(at))) at = skipSpaces(at + 1);
  return at;
}

/** The value of a hex digit in either case, or -1. */
export function hexValue(char: i32): i32 {
  if (isDigit(char)) return char - Char.Zero;
  const letter = (char | 0x20) - 0x61;
  return u32(letter) < 6 ? letter + 10 : -1;
}
