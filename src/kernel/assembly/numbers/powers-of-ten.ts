import { ASSERTS } from '../state.js';
import { divideLimbs, multiplyLimbs } from './limbs.js';

const MIN_POWER: i32 = -342;
const MAX_POWER: i32 = 324;
/** The last power of ten that a double holds exactly. */
export const MAX_EXACT_POWER: i32 = 22;

/** For each power, the first 128 bits of its binary form, the high half first. */
const SIGNIFICANDS = memory.data(16 * (MAX_POWER - MIN_POWER + 1), 16);
const INTEGERS = memory.data(8 * 20, 8);
const DOUBLES = memory.data(8 * (MAX_EXACT_POWER + 1), 8);

/** @inline */
export function hasSignificand(power: i32): bool {
  return power >= MIN_POWER && power <= MAX_POWER;
}

/** @inline */
export function significandHigh(power: i32): u64 {
  if (ASSERTS) assert(hasSignificand(power));
  return load<u64>(SIGNIFICANDS + 16 * (power - MIN_POWER));
}

/** @inline */
export function significandLow(power: i32): u64 {
  if (ASSERTS) assert(hasSignificand(power));
  return load<u64>(SIGNIFICANDS + 16 * (power - MIN_POWER), 8);
}

/**
 * For a power up to 19.
 * @inline
 */
export function integerPower(power: usize): u64 {
  if (ASSERTS) assert(power <= 19);
  return load<u64>(8 * power, INTEGERS);
}

/** @inline */
export function doublePower(power: i32): f64 {
  if (ASSERTS) assert(power >= 0 && power <= MAX_EXACT_POWER);
  return load<f64>(8 * power, DOUBLES);
}

/**
 * The floor of the binary logarithm of a power of ten.
 * @inline
 */
export function log2OfPower(power: i32): i32 {
  return (power * 1741647) >> 19;
}

/**
 * The upper half of a product of 128 bits.
 * @inline
 */
export function multiplyHigh(a: u64, b: u64): u64 {
  const aLow = u64(u32(a));
  const bLow = u64(u32(b));
  const inner = (a >> 32) * bLow + ((aLow * bLow) >> 32);
  const outer = aLow * (b >> 32) + u64(u32(inner));
  return (a >> 32) * (b >> 32) + (inner >> 32) + (outer >> 32);
}

/** Room for 5^324, and for 128 bits of 2^1023 / 5^342. */
const LIMB_COUNT: i32 = 32;
const LIMBS = memory.data(4 * LIMB_COUNT, 8);

/** A power of ten has the significand of the same power of five. */
export function fillPowersOfTen(): void {
  memory.fill(LIMBS, 0, 4 * LIMB_COUNT);
  store<u32>(LIMBS + 4 * 5, 1);
  for (let power = 0; power <= MAX_POWER; power++) {
    keepSignificand(power);
    multiplyLimbs(LIMBS, LIMB_COUNT, 5, 0);
  }
  memory.fill(LIMBS, 0, 4 * LIMB_COUNT);
  store<u32>(LIMBS + 4 * (LIMB_COUNT - 1), 0x80000000);
  for (let power = -1; power >= MIN_POWER; power--) {
    divideLimbs(LIMBS, LIMB_COUNT, 5);
    keepSignificand(power);
  }
  for (let power = 0; power < 20; power++)
    store<u64>(INTEGERS + 8 * power, power === 0 ? 1 : 10 * integerPower(power - 1));
  for (let power = 0; power <= MAX_EXACT_POWER; power++)
    store<f64>(DOUBLES + 8 * power, power === 0 ? 1 : 10 * doublePower(power - 1));
}

function keepSignificand(power: i32): void {
  let top = LIMBS + 4 * (LIMB_COUNT - 1);
  while (load<u32>(top) === 0) top -= 4;
  const shift = u64(clz(load<u32>(top)));
  for (let half = 0; half < 2; half++) {
    const at = top - 4 - 8 * half;
    const bits = (load<u64>(at) << shift) | (u64(load<u32>(at - 4)) >> (32 - shift));
    store<u64>(SIGNIFICANDS + 16 * (power - MIN_POWER) + 8 * half, bits);
  }
}
