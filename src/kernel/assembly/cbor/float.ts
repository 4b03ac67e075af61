import { Info, Initial } from '../../../core/wire/constants.js';

export const SIGN_BIT: u64 = 0x8000000000000000;
export const EXPONENT_BITS: u64 = 0x7ff0000000000000;
export const FRACTION_BITS: u64 = 0x000fffffffffffff;
export const QUIET_NAN: u64 = 0x7ff8000000000000;

/** WebAssembly has no instruction that swaps the bytes of a word, but it can pick them in this order. */
const REVERSED_WORD: i64 = 0x0001020304050607;
/** Moving a half float's exponent from its bias to a double's multiplies it by 2^1008. */
const HALF_REBIAS: u64 = u64(1008) << 52;
const SMALLEST_HALF: f64 = 1.0 / 0x1000000;
const SMALLEST_NORMAL_HALF: f64 = 1.0 / 0x4000;
const LARGEST_HALF: f64 = 65504;

/** @inline */
export function isFiniteBits(bits: u64): bool {
  return (bits & EXPONENT_BITS) !== EXPONENT_BITS;
}

/** @inline */
export function isNaNBits(bits: u64): bool {
  return (bits & ~SIGN_BIT) > EXPONENT_BITS;
}

/**
 * The bits of the double that a float's argument stands for. A NaN keeps its sign and its payload.
 * @inline
 */
export function widenFloat(argument: u64, info: i32): u64 {
  if (info === Info.EightBytes) return argument;
  return info === Info.FourBytes ? widenSingle(u32(argument)) : widenHalf(u32(argument));
}

function widenSingle(bits: u32): u64 {
  if ((bits & 0x7f800000) !== 0x7f800000) return reinterpret<u64>(f64(reinterpret<f32>(bits)));
  return (u64(bits >> 31) << 63) | EXPONENT_BITS | ((u64(bits) << 29) & FRACTION_BITS);
}

function widenHalf(bits: u32): u64 {
  const sign = u64(bits >> 15) << 63;
  const magnitude = bits & 0x7fff;
  if (magnitude < 0x400) return sign | reinterpret<u64>(f64(magnitude) * SMALLEST_HALF);
  return (
    sign |
    (magnitude < 0x7c00 ? (u64(magnitude) << 42) + HALF_REBIAS : (u64(magnitude) << 42) | EXPONENT_BITS)
  );
}

/** The additional information of the shortest width that keeps the value. */
export function shortestFloatInfo(bits: u64): i32 {
  if (bits << 35 !== 0) return Info.EightBytes;
  const fitsHalf = bits << 22 === 0;
  if (!isFiniteBits(bits)) return fitsHalf ? Info.TwoBytes : Info.FourBytes;
  const value = abs(reinterpret<f64>(bits));
  if (f64(f32(value)) !== value) return Info.EightBytes;
  if (!fitsHalf || value > LARGEST_HALF) return Info.FourBytes;
  const units = value / SMALLEST_HALF;
  return floor(units) === units ? Info.TwoBytes : Info.FourBytes;
}

/** Puts a float in a width that holds it, and returns its end. */
export function putFloat(at: usize, bits: u64, info: i32): usize {
  if (info === Info.EightBytes) return putDouble(at, bits);
  const value = reinterpret<f64>(bits);
  const sign = u32(bits >> 63);
  if (info === Info.FourBytes) {
    const single = isFiniteBits(bits)
      ? reinterpret<u32>(f32(value))
      : (sign << 31) | (u32(bits >> 29) & 0x7fffffff);
    store<u8>(at, Initial.Single);
    store<u32>(at, bswap<u32>(single), 1);
    return at + 5;
  }
  let half = u32((isFiniteBits(bits) ? bits - HALF_REBIAS : bits) >> 42) & 0x7fff;
  if (abs(value) < SMALLEST_NORMAL_HALF) half = u32(abs(value) / SMALLEST_HALF);
  store<u8>(at, Initial.Half);
  store<u16>(at, bswap<u16>(u16((sign << 15) | half)), 1);
  return at + 3;
}

/** @inline */
export function putDouble(at: usize, bits: u64): usize {
  store<u8>(at, Initial.Double);
  v128.store64_lane(at + 1, i8x16.swizzle(i64x2.splat(bits), i64x2(REVERSED_WORD, 0)), 0);
  return at + 9;
}

/** @inline */
export function putShortestFloat(at: usize, bits: u64): usize {
  // Nearly every decimal fraction has bits that a single float lacks.
  return bits << 35 !== 0 ? putDouble(at, bits) : putFloat(at, bits, shortestFloatInfo(bits));
}
