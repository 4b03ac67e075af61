import { Char } from '../../../core/text/constants.js';
import { Kind } from '../../../core/wire/constants.js';
import { isFiniteBits, putDouble, putShortestFloat } from '../cbor/float.js';
import { putHead } from '../cbor/head.js';
import { parseDouble } from '../host.js';
import { call, decline } from '../state.js';
import { isDigit } from '../text/special-bytes.js';
import { parseLongInteger } from './bignum.js';
import { decimalToDouble, UNDECIDED } from './decimal-to-double.js';
import { doublePower, integerPower, MAX_EXACT_POWER } from './powers-of-ten.js';
import { EIGHT_ZEROS } from './print-integer.js';

/** Any number of this many digits fits 64 bits. */
const MAX_DIGITS: usize = 19;
/** Any number of this many digits is a double. */
const MAX_EXACT_DIGITS: usize = 15;
/** Far outside the range of a double, and far from overflowing. */
const HUGE_EXPONENT: i32 = 100_000;

/**
 * The eight characters at `at`, each digit as its value.
 * @inline
 */
export function loadDigits(at: usize): u64 {
  return load<u64>(at) ^ EIGHT_ZEROS;
}

/**
 * How many digits they start with.
 * @inline
 */
export function countDigits(word: u64): usize {
  return usize(ctz(((word + 0x7676767676767676) | word) & 0x8080808080808080) >> 3);
}

/**
 * Whether they start with no digit, or with a zero before another. It takes one branch, which digits do not sway.
 * @inline
 */
export function isBadStart(word: u64, count: usize): bool {
  return count - 1 >= select<usize>(8, 1, u8(word));
}

/**
 * The value of the first `count` of them, for a count from 1 to 8. Each step joins neighbours.
 * @inline
 */
export function valueOfDigits(word: u64, count: usize): u64 {
  const digits = word << u64(64 - 8 * count);
  const pairs = ((digits * (1 + (10 << 8))) >> 8) & 0x00ff00ff00ff00ff;
  const quads = ((pairs * (1 + (100 << 16))) >> 16) & 0x0000ffff0000ffff;
  return (quads * (1 + (u64(10_000) << 32))) >> 32;
}

/** Sixteen lanes that pick nothing, and then the sixteen lanes in order. */
const LAST_LANES = memory.data<i64>([-1, -1, 0x0706050403020100, 0x0f0e0d0c0b0a0908], 32);

/**
 * The same for up to sixteen, with no branch that depends on their count.
 * @inline
 */
function valueOfLanes(values: v128, count: usize): u64 {
  const digits = i8x16.swizzle(values, v128.load(count, LAST_LANES));
  const pairs = i16x8.shr_u(i16x8.mul(digits, i16x8.splat(1 + (10 << 8))), 8);
  const quads = i32x4.dot_i16x8_s(pairs, i32x4.splat(100 | (1 << 16)));
  const halves = i32x4.dot_i16x8_s(i16x8.narrow_i32x4_s(quads, quads), i32x4.splat(10_000 | (1 << 16)));
  const both = u64(i64x2.extract_lane(halves, 0));
  return u64(u32(both)) * 100_000_000 + (both >> 32);
}

/**
 * Writes the JSON number at `start` as CBOR at `at`, and returns its end in the text. The end in the output is left in
 * `call.out`. Without `mayNest`, it declines an integer that needs a tag.
 * @inline
 */
export function parseNumber(start: usize, at: usize, forcesDoubles: bool, mayNest: bool): usize {
  const isNegative = load<u8>(start) === Char.Minus;
  const first = start + usize(isNegative);
  let word = loadDigits(first);
  let count = countDigits(word);
  if (isBadStart(word, count)) decline();
  let digits = valueOfDigits(word, count);
  let i = first + count;
  while (count === 8) {
    word = loadDigits(i);
    count = countDigits(word);
    if (count > 0) digits = digits * integerPower(count) + valueOfDigits(word, count);
    i += count;
  }
  let char = i32(load<u8>(i));
  if (char !== Char.Dot && (char | 0x20) !== Char.LowerE) {
    if (i - first <= MAX_DIGITS) {
      const isBelowZero = isNegative && digits !== 0;
      call.out = putHead(at, isBelowZero ? Kind.Negative : Kind.Unsigned, digits - u64(isBelowZero));
      return i;
    }
    call.out = at;
    if (parseLongInteger(first, i, isNegative) && !mayNest) decline();
    return i;
  }

  let power = 0;
  let width = i - first;
  if (char === Char.Dot) {
    const fraction = ++i;
    const values = i8x16.sub(v128.load(i), i8x16.splat(i8(Char.Zero)));
    count = ctz(~i8x16.bitmask(i8x16.le_u(values, i8x16.splat(9))));
    digits = digits * integerPower(count) + valueOfLanes(values, count);
    for (i += count; isDigit(load<u8>(i)); i++) digits = 10 * digits + load<u8>(i) - Char.Zero;
    if (i === fraction) decline();
    power = i32(fraction - i);
    width += i - fraction;
    char = i32(load<u8>(i));
  }
  const digitsEnd = i;
  if ((char | 0x20) === Char.LowerE) {
    const sign = load<u8>(++i);
    if (sign === Char.Minus || sign === Char.Plus) i++;
    if (!isDigit(load<u8>(i))) decline();
    let exponent = 0;
    for (; isDigit(load<u8>(i)); i++) exponent = min(exponent * 10 + load<u8>(i) - Char.Zero, HUGE_EXPONENT);
    power += sign === Char.Minus ? -exponent : exponent;
    if (exponent === HUGE_EXPONENT) decline();
  }

  let bits: u64;
  if (width > MAX_DIGITS) {
    bits = parseLongDecimal(first, digitsEnd, power);
  } else if (width <= MAX_EXACT_DIGITS && u32(-power) <= u32(MAX_EXACT_POWER)) {
    // Both are exact, so the one division rounds correctly.
    bits = reinterpret<u64>(f64(i64(digits)) / doublePower(-power));
  } else {
    bits = decimalToDouble(digits, power);
  }
  if (bits === UNDECIDED) bits = parseByHost(first, i);
  bits |= u64(isNegative) << 63;
  call.out = forcesDoubles ? putDouble(at, bits) : putShortestFloat(at, bits);
  return i;
}

/** The value lies between its first 19 significant digits and the next such number. Mostly both round alike. */
function parseLongDecimal(start: usize, end: usize, power: i32): u64 {
  let digits: u64 = 0;
  let dropped = 0;
  for (let at = start; at < end; at++) {
    if (load<u8>(at) === Char.Dot) continue;
    if (digits < integerPower(MAX_DIGITS - 1)) digits = digits * 10 + (load<u8>(at) - Char.Zero);
    else dropped++;
  }
  const bits = decimalToDouble(digits, power + dropped);
  return dropped === 0 || bits === decimalToDouble(digits + 1, power + dropped) ? bits : UNDECIDED;
}

function parseByHost(start: usize, end: usize): u64 {
  const bits = reinterpret<u64>(parseDouble(start, end));
  if (!isFiniteBits(bits)) decline();
  return bits;
}
