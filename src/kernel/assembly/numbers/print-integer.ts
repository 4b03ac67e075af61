// Each function writes whole words, so it may touch up to seven bytes past the end that it returns.
import { Char } from '../../../core/text/constants.js';
import { ASSERTS } from '../state.js';

export const EIGHT_ZEROS: u64 = 0x3030303030303030;
export const MAX_SAFE_INTEGER: u64 = 0x1fffffffffffff;

/** For each number below 10,000, the values of its four digits, the first in the lowest byte. */
const QUADS = memory.data(4 * 10_000, 4);

export function fillDigits(): void {
  for (let value: u32 = 0; value < 10_000; value++) {
    const quad =
      (value / 1000) | (((value / 100) % 10) << 8) | (((value / 10) % 10) << 16) | ((value % 10) << 24);
    store<u32>(4 * value, quad, QUADS);
  }
}

/**
 * The values of eight digits, the first in the lowest byte.
 * @inline
 */
export function eightDigits(value: u32): u64 {
  if (ASSERTS) assert(value < 100_000_000);
  const high = value / 10_000;
  return u64(load<u32>(4 * high, QUADS)) | (u64(load<u32>(4 * (value - high * 10_000), QUADS)) << 32);
}

/**
 * The same as dividing by 10^8, for a value below 10^17, which the engine would do with a slow instruction.
 * @inline
 */
export function upperDigits(value: u64): u64 {
  if (ASSERTS) assert(value < 100_000_000_000_000_000);
  // The dropped bits cost less than 0.68, and the rounding of the reciprocal less than 0.18.
  const estimate = ((value >> 26) * ((u64(1) << 58) / 100_000_000)) >> 32;
  return estimate + u64(value - estimate * 100_000_000 >= 100_000_000);
}

/** @inline */
export function putEightDigits(at: usize, value: u32): usize {
  store<u64>(at, eightDigits(value) | EIGHT_ZEROS);
  return at + 8;
}

/**
 * For a value below 10^8.
 * @inline
 */
export function putShort(at: usize, value: u32): usize {
  const digits = eightDigits(value);
  const leadingBits = ctz(digits | (u64(1) << 56)) & 56;
  store<u64>(at, (digits | EIGHT_ZEROS) >> leadingBits);
  return at + 8 - usize(leadingBits >> 3);
}

/** @inline */
export function putUnsigned(at: usize, value: u64): usize {
  return value < 100_000_000 ? putShort(at, u32(value)) : putLong(at, value);
}

function putLong(at: usize, value: u64): usize {
  if (value <= 0xffffffff) {
    const upper = u32(value) / 100_000_000;
    return putEightDigits(putShort(at, upper), u32(value) - upper * 100_000_000);
  }
  const upper = value < 100_000_000_000_000_000 ? upperDigits(value) : value / 100_000_000;
  const end = upper < 100_000_000 ? putShort(at, u32(upper)) : putLong(at, upper);
  return putEightDigits(end, u32(value - upper * 100_000_000));
}

/** The integer with this argument. */
export function putInteger(at: usize, argument: u64, isNegative: bool): usize {
  if (!isNegative) return putUnsigned(at, argument);
  store<u8>(at, Char.Minus);
  if (argument !== u64.MAX_VALUE) return putUnsigned(at + 1, argument + 1);
  // 2^64 ends in 6, and the number before it in 5.
  const end = putLong(at + 1, argument);
  store<u8>(end - 1, load<u8>(end - 1) + 1);
  return end;
}

/** @inline */
export function isSafeInteger(argument: u64, isNegative: bool): bool {
  return argument <= MAX_SAFE_INTEGER - u64(isNegative);
}
