// Prints the shortest digits that read back as a double, laid out as ECMAScript does.
import { Char } from '../../../core/text/constants.js';
import { Info } from '../../../core/wire/constants.js';
import { FRACTION_BITS, SIGN_BIT } from '../cbor/float.js';
import {
  doublePower,
  integerPower,
  log2OfPower,
  MAX_EXACT_POWER,
  multiplyHigh,
  significandHigh,
  significandLow,
} from './powers-of-ten.js';
import { EIGHT_ZEROS, eightDigits, putShort, upperDigits } from './print-integer.js';

/** Each for a significand that is taken as an integer. */
const DOUBLE_BIAS: i32 = 1075;
const SINGLE_BIAS: i32 = 150;
const HALF_BIAS: i32 = 25;
/** From 2^52 on, doubles are 1 apart. Adding it rounds a smaller number, and leaves that in the fraction's bits. */
const UNIT_GAP: f64 = 0x10000000000000;
/** An exponent is used when the point is outside this many digits from the first. */
const FIRST_PLAIN_POINT: i32 = -5;
const LAST_PLAIN_POINT: i32 = 21;
const POINT_ZERO: i32 = Char.Dot | (Char.Zero << 8);
/** The last power of ten whose significand has at most 128 bits. */
const LAST_EXACT_SIGNIFICAND: i32 = 55;

/**
 * Prints a finite float with a point or an exponent, and with `needsPoint`, with a point before an exponent too.
 * Needs 48 bytes of room, and returns the end.
 */
export function putFloatText(at: usize, bits: u64, needsPoint: bool): usize {
  store<u8>(at, Char.Minus);
  const start = at + usize(bits >> 63);
  const magnitude = bits & ~SIGN_BIT;
  if (magnitude === 0) {
    store<u32>(start, Char.Zero | (POINT_ZERO << 8));
    return start + 3;
  }
  // Only one decimal of up to 15 digits reads back as a given double. So if this one does, it is the shortest.
  const value = reinterpret<f64>(magnitude);
  const power = 14 - log10OfPowerOfTwo(i32(magnitude >> 52) - 1022);
  if (u32(power) <= u32(MAX_EXACT_POWER)) {
    const rounded = value * doublePower(power) + UNIT_GAP;
    if ((rounded - UNIT_GAP) / doublePower(power) === value)
      return putDecimal(start, reinterpret<u64>(rounded) & FRACTION_BITS, -power, needsPoint);
  }
  return putShortest(start, magnitude, 52, DOUBLE_BIAS, needsPoint);
}

/** The same for a finite float of 16 or 32 bits, with the shortest digits that read back at that width. */
export function putNarrowFloatText(at: usize, bits: u32, info: i32): usize {
  const isHalf = info === Info.TwoBytes;
  const sign: u32 = isHalf ? 0x8000 : 0x80000000;
  if ((bits & ~sign) === 0) return putFloatText(at, bits === 0 ? 0 : SIGN_BIT, false);
  store<u8>(at, Char.Minus);
  const start = at + usize(bits >= sign);
  return putShortest(start, bits & ~sign, isHalf ? 10 : 23, isHalf ? HALF_BIAS : SINGLE_BIAS, false);
}

/**
 * Rounded down.
 * @inline
 */
function log10OfPowerOfTwo(exponent: i32): i32 {
  return (exponent * 1262611) >> 22;
}

/**
 * The upper 64 bits of a product of 192, made odd if bits that matter were dropped.
 * @inline
 */
function roundToOdd(high: u64, low: u64, factor: u64): u64 {
  const middle = high * factor;
  const sum = middle + multiplyHigh(low, factor);
  return (multiplyHigh(high, factor) + u64(sum < middle)) | u64(sum > 1);
}

/**
 * Giulietti's Schubfach. Scaled so that the gap to the next double is from 1 to 10, the decimals that read back
 * include a neighbouring whole number and at most one multiple of ten, which is the shortest if it is there.
 */
function putShortest(start: usize, magnitude: u64, fractionBits: u64, bias: i32, needsPoint: bool): usize {
  const field = i32(magnitude >> fractionBits);
  const leadingBit = u64(1) << fractionBits;
  const fraction = magnitude & (leadingBit - 1);
  const significand = field === 0 ? fraction : fraction | leadingBit;
  const exponent = max(field, 1) - bias;
  // Below a power of two the gap is half as wide, and 524031 / 2^22 is the logarithm of 4/3.
  const isLopsided = fraction === 0 && field > 1;
  const power = (exponent * 1262611 - (isLopsided ? 524031 : 0)) >> 22;
  const shift = u64(exponent + log2OfPower(-power) + 1);
  const high = significandHigh(-power);
  const low = significandLow(-power) + u64(u32(-power) > u32(LAST_EXACT_SIGNIFICAND));

  // In quarters. A bound reads back only if the significand is even.
  const quarters = 4 * significand;
  const isOdd = significand & 1;
  const lower = roundToOdd(high, low, (quarters - 2 + u64(isLopsided)) << shift) + isOdd;
  const exact = roundToOdd(high, low, quarters << shift);
  const upper = roundToOdd(high, low, (quarters + 2) << shift) - isOdd;

  const whole = exact >> 2;
  const tens = (multiplyHigh(whole, 0xcccccccccccccccd) >> 3) * 10;
  const isTenBelow = lower <= 4 * tens;
  const isTenAbove = 4 * tens + 40 <= upper;
  if (whole >= 10 && isTenBelow !== isTenAbove)
    return putDecimal(start, isTenAbove ? tens + 10 : tens, power, needsPoint);
  const isBelow = lower <= 4 * whole;
  const isAbove = 4 * whole + 4 <= upper;
  const roundsUp = isBelow !== isAbove ? isAbove : exact + (whole & 1) > 4 * whole + 2;
  return putDecimal(start, whole + u64(roundsUp), power, needsPoint);
}

/** Lays out `digits` times ten to the `power`. There are from 1 to 17 digits. */
function putDecimal(start: usize, digits: u64, power: i32, needsPoint: bool): usize {
  const estimate = ((64 - i32(clz(digits))) * 1233) >> 12;
  const width = estimate + i32(digits >= integerPower(estimate));
  const padded = digits * integerPower(17 - width);
  const upper = u32(upperDigits(padded));
  const first = upper / 100_000_000;
  const middle = eightDigits(upper - first * 100_000_000);
  const last = eightDigits(u32(padded - u64(upper) * 100_000_000));
  const count = last === 0 ? 9 - i32(clz(middle) >> 3) : 17 - i32(clz(last) >> 3);
  const rest = v128.or(i64x2(middle, last), i64x2.splat(EIGHT_ZEROS));
  const point = width + power;

  if (point <= 0 && point >= FIRST_PLAIN_POINT) {
    store<u64>(start, EIGHT_ZEROS);
    store<u8>(start, Char.Dot, 1);
    store<u8>(start - point, first | Char.Zero, 2);
    v128.store(start - point, rest, 3);
    return start + 2 - point + count;
  }
  store<u8>(start, first | Char.Zero);
  if (point > 0 && point <= LAST_PLAIN_POINT) {
    v128.store(start, rest, 1);
    if (count <= point) {
      store<u64>(start, EIGHT_ZEROS, 17);
      store<u16>(start + point, POINT_ZERO);
      return start + point + 2;
    }
    const lanes = i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
    store<u8>(start + point, Char.Dot);
    v128.store(start + point, i8x16.swizzle(rest, i8x16.add(lanes, i8x16.splat(i8(point - 1)))), 1);
    return start + count + 1;
  }
  store<u8>(start, Char.Dot, 1);
  v128.store(start, rest, 2);
  const end = start + (count > 1 ? count + 1 : needsPoint ? 3 : 1);
  store<u16>(end, Char.LowerE | ((point > 0 ? Char.Plus : Char.Minus) << 8));
  return putShort(end + 2, abs(point - 1));
}
