import { FRACTION_BITS } from '../cbor/float.js';
import {
  hasSignificand,
  log2OfPower,
  multiplyHigh,
  significandHigh,
  significandLow,
} from './powers-of-ten.js';

/** No positive double has these bits. */
export const UNDECIDED: u64 = u64.MAX_VALUE;

/** The bits of the product's upper half that are below those of a double and its rounding bit. */
const SPARE_BITS: u64 = 0x1ff;
/** 5^27 is below 2^63. A quotient by so small a number is whole, if it is within 2^-63 of a whole number. */
const LAST_SHORT_DIVISOR: u32 = 27;

/**
 * The bits of the double that is nearest to `digits` times ten to the `power`, by the method of Eisel and Lemire.
 * It is `UNDECIDED` if 128 bits of the power cannot settle the rounding, or the double is not a normal one.
 * @inline
 */
export function decimalToDouble(digits: u64, power: i32): u64 {
  if (digits === 0) return 0;
  if (!hasSignificand(power)) return UNDECIDED;
  const shift = clz(digits);
  const factor = digits << shift;
  let high = multiplyHigh(factor, significandHigh(power));
  let low = factor * significandHigh(power);
  // The rest of the power adds less than `factor` to the lower half. That matters only if it can carry this far.
  if ((high & SPARE_BITS) === SPARE_BITS && low + factor < factor) {
    const addend = multiplyHigh(factor, significandLow(power));
    low += addend;
    high += u64(low < addend);
    if ((high & SPARE_BITS) === SPARE_BITS && low === u64.MAX_VALUE) {
      if (u32(-power) > LAST_SHORT_DIVISOR) return UNDECIDED;
      high++;
      low = 0;
    }
  }
  const topBit = high >> 63;
  let significand = high >> (topBit + 9);
  const mayBeTie = low === 0 && (high & SPARE_BITS) === 0 && (significand & 3) === 1;
  if (mayBeTie) return UNDECIDED;
  significand = (significand + 1) >> 1;
  const carry = significand >> 53;
  const field = log2OfPower(power) + 63 + 1023 + i32(topBit) - i32(shift);
  if (field < 1 || field + i32(carry) > 0x7fe) return UNDECIDED;
  return ((u64(field) + carry) << 52) | ((significand >> carry) & FRACTION_BITS);
}
