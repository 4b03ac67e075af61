// Validates UTF-8 sixteen bytes at a time, by the method of Keiser and Lemire: three table look-ups give, for each pair
// of bytes, the kinds of error that its three upper nibbles allow. An error is there if all three allow it.

import { ASSERTS } from '../state.js';

const TOO_SHORT: u8 = 1;
const TOO_LONG: u8 = 2;
const OVERLONG_3: u8 = 4;
const TOO_LARGE: u8 = 8;
const SURROGATE: u8 = 16;
const OVERLONG_2: u8 = 32;
/** After f0 it is an overlong form, and after f5 or more a value that is too large. */
const LOW_AFTER_4: u8 = 64;
/** It is right just where a third or a fourth byte is due. */
const TWO_CONTINUATIONS: u8 = 128;

const ANY_LOW_NIBBLE: u8 = TOO_SHORT | TOO_LONG | TWO_CONTINUATIONS;
const PAST_F4: u8 = ANY_LOW_NIBBLE | TOO_LARGE | LOW_AFTER_4;
const CONTINUATION: u8 = TOO_LONG | OVERLONG_2 | TWO_CONTINUATIONS;

// prettier-ignore
const BY_FIRST_HIGH = memory.data<u8>([
  TOO_LONG, TOO_LONG, TOO_LONG, TOO_LONG, TOO_LONG, TOO_LONG, TOO_LONG, TOO_LONG,
  TWO_CONTINUATIONS, TWO_CONTINUATIONS, TWO_CONTINUATIONS, TWO_CONTINUATIONS,
  TOO_SHORT | OVERLONG_2, TOO_SHORT, TOO_SHORT | OVERLONG_3 | SURROGATE, TOO_SHORT | TOO_LARGE | LOW_AFTER_4,
], 16);
// prettier-ignore
const BY_FIRST_LOW = memory.data<u8>([
  ANY_LOW_NIBBLE | OVERLONG_2 | OVERLONG_3 | LOW_AFTER_4, ANY_LOW_NIBBLE | OVERLONG_2, ANY_LOW_NIBBLE, ANY_LOW_NIBBLE,
  ANY_LOW_NIBBLE | TOO_LARGE, PAST_F4, PAST_F4, PAST_F4,
  PAST_F4, PAST_F4, PAST_F4, PAST_F4, PAST_F4, PAST_F4 | SURROGATE, PAST_F4, PAST_F4,
], 16);
// prettier-ignore
const BY_SECOND_HIGH = memory.data<u8>([
  TOO_SHORT, TOO_SHORT, TOO_SHORT, TOO_SHORT, TOO_SHORT, TOO_SHORT, TOO_SHORT, TOO_SHORT,
  CONTINUATION | OVERLONG_3 | LOW_AFTER_4, CONTINUATION | OVERLONG_3 | TOO_LARGE,
  CONTINUATION | SURROGATE | TOO_LARGE, CONTINUATION | SURROGATE | TOO_LARGE,
  TOO_SHORT, TOO_SHORT, TOO_SHORT, TOO_SHORT,
], 16);

/** Sixteen bytes of ones, and then sixteen of zeros. */
const LEADING_ONES = memory.data<u64>([u64.MAX_VALUE, u64.MAX_VALUE, 0, 0], 16);

/**
 * The first `length` bytes at `start`, for a length up to 16, and then zeros.
 * @inline
 */
export function loadLeading(start: usize, length: usize): v128 {
  if (ASSERTS) assert(length <= 16);
  return v128.and(v128.load(start), v128.load(LEADING_ONES + 16 - length));
}

/** @inline */
export function isUtf8(start: usize, end: usize): bool {
  if (ASSERTS) assert(start <= end);
  let at = start;
  while (end - at > 16) {
    if (i8x16.bitmask(v128.load(at)) !== 0) return isValidFrom(at, end);
    at += 16;
  }
  return i8x16.bitmask(loadLeading(at, end - at)) === 0 || isValidFrom(at, end);
}

function isValidFrom(start: usize, end: usize): bool {
  const byFirstHigh = v128.load(BY_FIRST_HIGH);
  const byFirstLow = v128.load(BY_FIRST_LOW);
  const bySecondHigh = v128.load(BY_SECOND_HIGH);
  const nibble = i8x16.splat(0x0f);
  let errors = i8x16.splat(0);
  let previous = errors;
  // The last round has at least one zero, which shows a character that is cut short.
  for (let at = start; at <= end; at += 16) {
    const bytes = end - at >= 16 ? v128.load(at) : loadLeading(at, end - at);
    // prettier-ignore
    const back1 = i8x16.shuffle(previous, bytes, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30);
    // prettier-ignore
    const back2 = i8x16.shuffle(previous, bytes, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29);
    // prettier-ignore
    const back3 = i8x16.shuffle(previous, bytes, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28);
    const byFirst = v128.and(
      i8x16.swizzle(byFirstHigh, v128.and(i16x8.shr_u(back1, 4), nibble)),
      i8x16.swizzle(byFirstLow, v128.and(back1, nibble)),
    );
    const found = v128.and(byFirst, i8x16.swizzle(bySecondHigh, v128.and(i16x8.shr_u(bytes, 4), nibble)));
    // The top bit survives just after a lead of e0 or more, two back, or of f0 or more, three back.
    const isDue = v128.or(
      i8x16.sub_sat_u(back2, i8x16.splat(0x60)),
      i8x16.sub_sat_u(back3, i8x16.splat(0x70)),
    );
    errors = v128.or(errors, v128.xor(found, v128.and(isDue, i8x16.splat(i8(TWO_CONTINUATIONS)))));
    previous = bytes;
  }
  return !v128.any_true(errors);
}
