// Prints the shortest digits that read back as a float.
import { Char } from '../../../core/text/constants.js';
import { Info } from '../../../core/wire/constants.js';
import { FRACTION_BITS, SIGN_BIT } from '../cbor/float.js';
import {
  doublePower,
  log2OfPower,
  MAX_EXACT_POWER,
  multiplyHigh,
  significandHigh,
  significandLow,
} from './powers-of-ten.js';
import { layOut, POINT_ZERO, putDecimal } from './print-decimal.js';

/** Each for a significand that is taken as an integer. */
const DOUBLE_BIAS: i32 = 1075;
const SINGLE_BIAS: i32 = 150;
const HALF_BIAS: i32 = 25;
const DOUBLE_FRACTION_BITS: u64 = 52;
/** From 2^52 on, doubles are 1 apart. Adding it rounds a smaller number, and leaves that in the fraction's bits. */
const UNIT_GAP: f64 = 0x10000000000000;
/** The decimal logarithms of 2 and of 4/3, times 2^22. */
const LOG_2: i32 = 1262611;
const LOG_4_THIRDS: i32 = 524031;
/** The last powers of ten whose significands have at most 56 bits, and at most 128. */
const LAST_SHORT_SIGNIFICAND: u32 = 24;
const LAST_EXACT_SIGNIFICAND: u32 = 55;
/** The unit of fractions of 60 bits. */
const ONE: u64 = 0x1000000000000000;
/** A rough product is too small by less than 2^26, and so by less than this even when it is multiplied by 160. */
const MARGIN: u64 = 0x400000000;

/**
 * Prints a finite double with a point or an exponent, and with `needsPoint`, with a point before an exponent too.
 * Needs 48 bytes of room, and returns the end.
 */
export function putFloatText(at: usize, bits: u64, needsPoint: bool): usize {
  store<u8>(at, Char.Minus);
  const start = at + usize(bits >> 63);
  const magnitude = bits & ~SIGN_BIT;
  // Only one decimal of up to 15 digits reads back as a given double. So if this one does, it is the shortest.
  const value = reinterpret<f64>(magnitude);
  const scale = 14 - (((i32(magnitude >> 52) - 1022) * LOG_2) >> 22);
  if (u32(scale) <= u32(MAX_EXACT_POWER)) {
    const rounded = value * doublePower(scale) + UNIT_GAP;
    if ((rounded - UNIT_GAP) / doublePower(scale) === value) {
      const digits = reinterpret<u64>(rounded) & FRACTION_BITS;
      const has15 = digits >= 100_000_000_000_000;
      return layOut(start, digits * select<u64>(10, 100, has15), 0, 14 + i32(has15) - scale, needsPoint);
    }
  }
  return putMagnitude(start, magnitude, DOUBLE_FRACTION_BITS, DOUBLE_BIAS, needsPoint);
}

/** The same for a finite float of 16 or 32 bits, with the shortest digits that read back at that width. */
export function putNarrowFloatText(at: usize, bits: u32, info: i32): usize {
  const isHalf = info === Info.TwoBytes;
  const sign: u32 = isHalf ? 0x8000 : 0x80000000;
  store<u8>(at, Char.Minus);
  const start = at + usize(bits >= sign);
  return putMagnitude(start, bits & ~sign, isHalf ? 10 : 23, isHalf ? HALF_BIAS : SINGLE_BIAS, false);
}

/**
 * Scaled so that the gap to the next float is from 0.1 to 1, the decimals that read back include the nearest tenth,
 * and at most one whole number, which is the shortest if it is there. One rough product tells which, with no branch
 * that depends on the digits. Where it is too close to tell, three exact ones decide.
 * @inline
 */
function putMagnitude(start: usize, magnitude: u64, fractionBits: u64, bias: i32, needsPoint: bool): usize {
  if (magnitude === 0) {
    store<u32>(start, Char.Zero | (POINT_ZERO << 8));
    return start + 3;
  }
  const field = i32(magnitude >> fractionBits);
  const fraction = magnitude & ((u64(1) << fractionBits) - 1);
  const significand = fraction | (u64(field !== 0) << fractionBits);
  const exponent = max(field, 1) - bias;
  if (field === 0 || fraction === 0)
    return putExactly(start, significand, exponent, fraction === 0 && field > 1, needsPoint);

  const scale = -1 - ((exponent * LOG_2) >> 22);
  const shift = u64(exponent + log2OfPower(scale) + 5);
  const factor = significand << shift;
  const high = significandHigh(scale);
  const sixteenths = multiplyHigh(factor, high);
  const lowProduct = (factor >> 32) * (significandLow(scale) >> 32);
  const rest = ((sixteenths & 15) << 56) + ((factor * high) >> 8) + (lowProduct >> 8);
  const halfGap = high >> (9 - shift);
  // A tie rounds to the even digit. With a short significand the product is exact, and ties are common.
  const tenths = 10 * rest + (ONE / 2 - 1) + (((10 * rest) >> 60) & 1);
  const mayBeTie = isNear(tenths << 4, 0) & i32(u32(scale) > LAST_SHORT_SIGNIFICAND);
  if ((isNear(rest, halfGap) | isNear(rest + halfGap, ONE) | mayBeTie) !== 0)
    return putExactly(start, significand, exponent, false, needsPoint);

  const roundsUp = rest + halfGap > ONE;
  const whole = (sixteenths >> 4) + u64(roundsUp);
  const tenth = select<u64>(0, tenths >> 60, i32(rest < halfGap) | i32(roundsUp));
  if (fractionBits !== DOUBLE_FRACTION_BITS)
    return putDecimal(start, 10 * whole + tenth, -1 - scale, needsPoint);
  // The whole part of a double has 15 or 16 digits.
  const isLong = whole >= 1_000_000_000_000_000;
  const leading = select<u64>(whole, 10 * whole + tenth, isLong);
  return layOut(start, leading, select<u32>(u32(tenth), 0, isLong), 15 + i32(isLong) - scale, needsPoint);
}

/** @inline */
function isNear(a: u64, b: u64): i32 {
  return i32(a - b + MARGIN < 2 * MARGIN);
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
 * Giulietti's Schubfach, which scales the gap to be from 1 to 10. At a power of two it `isLopsided`: the gap below is
 * half as wide.
 */
function putExactly(
  start: usize,
  significand: u64,
  exponent: i32,
  isLopsided: bool,
  needsPoint: bool,
): usize {
  const power = (exponent * LOG_2 - (isLopsided ? LOG_4_THIRDS : 0)) >> 22;
  const shift = u64(exponent + log2OfPower(-power) + 1);
  const high = significandHigh(-power);
  const low = significandLow(-power) + u64(u32(-power) > LAST_EXACT_SIGNIFICAND);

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
