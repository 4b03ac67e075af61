/**
 * Arithmetic with twice a double's precision, for converting between doubles and decimal digits.
 * Callers fall back on the engine's own conversion when a result is too close to call.
 */

/** Beyond this a product could overflow, or its error term underflow. */
export const MAX_POWER = 250;

const SPLITTER = 2 ** 27 + 1;
const PRECISION = 1100n;

/** For each power from -MAX_POWER: the nearest double, and what that is off by. */
export const POWERS = new Float64Array(2 * (2 * MAX_POWER + 1));
for (let power = -MAX_POWER; power <= MAX_POWER; power++) {
  const nearest = Number(`1e${power}`);
  const scaled = power < 0 ? (1n << PRECISION) / 10n ** BigInt(-power) : (10n ** BigInt(power)) << PRECISION;
  // Scale both to about 2^120, where they are whole numbers that a double can subtract.
  const shift = 120 - Math.floor(Math.log2(nearest));
  const error = (scaled >> (PRECISION - BigInt(shift))) - BigInt(nearest * 2 ** shift);
  POWERS[2 * (power + MAX_POWER)] = nearest;
  POWERS[2 * (power + MAX_POWER) + 1] = Number(error) / 2 ** shift;
}

/** The exact difference between a times b and its rounded `product` (Dekker). */
export function productError(a: number, b: number, product: number): number {
  const aHigh = SPLITTER * a - (SPLITTER * a - a);
  const bHigh = SPLITTER * b - (SPLITTER * b - b);
  const aLow = a - aHigh;
  const bLow = b - bHigh;
  return aHigh * bHigh - product + aHigh * bLow + aLow * bHigh + aLow * bLow;
}
