// Lays out the digits of a float as ECMAScript does, but always with a point or an exponent.
import { Char } from '../../../core/text/constants.js';
import { integerPower, multiplyHigh } from './powers-of-ten.js';
import { EIGHT_ZEROS, eightDigits, putShort, upperDigits } from './print-integer.js';

export const POINT_ZERO: i32 = Char.Dot | (Char.Zero << 8);
/** An exponent is used when the point is outside this many digits from the first. */
const FIRST_PLAIN_POINT: i32 = -5;
const LAST_PLAIN_POINT: i32 = 21;

/** Prints `digits` times ten to the `power`. There are from 1 to 17 digits. */
export function putDecimal(start: usize, digits: u64, power: i32, needsPoint: bool): usize {
  const estimate = ((64 - i32(clz(digits))) * 1233) >> 12;
  const width = estimate + i32(digits >= integerPower(estimate));
  if (width <= 16) return layOut(start, digits * integerPower(16 - width), 0, width + power, needsPoint);
  const leading = multiplyHigh(digits, 0xcccccccccccccccd) >> 3;
  return layOut(start, leading, u32(digits - 10 * leading), width + power, needsPoint);
}

/** Prints sixteen `leading` digits and a `last` one, with the point after `point` of them. Zeros at the end are dropped. */
export function layOut(start: usize, leading: u64, last: u32, point: i32, needsPoint: bool): usize {
  const upper = upperDigits(leading);
  const first = eightDigits(u32(upper));
  const second = eightDigits(u32(leading - upper * 100_000_000));
  const zeros = select<u64>(clz(second), 64 + clz(first), second !== 0) >> 3;
  const count = select<i32>(17, 16 - i32(zeros), last);
  const digits = v128.or(i64x2(first, second), i64x2.splat(EIGHT_ZEROS));

  if (point <= 0 && point >= FIRST_PLAIN_POINT) {
    store<u64>(start, EIGHT_ZEROS);
    store<u8>(start, Char.Dot, 1);
    v128.store(start - point, digits, 2);
    store<u8>(start - point, last | Char.Zero, 18);
    return start + 2 - point + count;
  }
  const isPlain = point > 0 && point <= LAST_PLAIN_POINT;
  v128.store(start, digits);
  if (isPlain && count <= point) {
    store<u64>(start, EIGHT_ZEROS | last, 16);
    store<u16>(start + point, POINT_ZERO);
    return start + point + 2;
  }
  const before = isPlain ? point : 1;
  const lanes = i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
  store<u8>(start + before, Char.Dot);
  v128.store(start + before, i8x16.swizzle(digits, i8x16.add(lanes, i8x16.splat(i8(before)))), 1);
  store<u8>(start, last | Char.Zero, 17);
  if (isPlain) return start + count + 1;
  const end = start + (count > 1 ? count + 1 : needsPoint ? 3 : 1);
  store<u16>(end, Char.LowerE | ((point > 0 ? Char.Plus : Char.Minus) << 8));
  return putShort(end + 2, abs(point - 1));
}
