// Integers past 64 bits, to and from decimal digits.
import { Char } from '../../../core/text/constants.js';
import { Kind } from '../../../core/wire/constants.js';
import { writeHead } from '../cbor/head.js';
import { writeByte } from '../output.js';
import { call, countSlowStep, decline, OUTPUT } from '../state.js';
import { divideLimbs, multiplyLimbs } from './limbs.js';
import { putEightDigits, putUnsigned } from './print-integer.js';

/** The time is quadratic, so longer ones go to the engine's BigInt. */
const MAX_BYTES: usize = 256;
const MAX_LIMBS: i32 = i32(MAX_BYTES) / 4;
const LIMBS = memory.data(4 * (MAX_LIMBS + 1), 8);
/** Eight digits hold more than three bytes. */
const GROUPS = memory.data(4 * (i32(MAX_BYTES) / 3 + 1), 8);
/** Tag 3 follows it (RFC 8949 section 3.4.3). */
const POSITIVE_BIGNUM_TAG: u64 = 2;

/** Writes the digits of the bignum whose bytes lie from `start` to `end`. */
export function printBignum(start: usize, end: usize, isNegative: bool): void {
  countSlowStep();
  const length = end - start;
  if (length > min<usize>(MAX_BYTES, call.maxIntegerBytes)) decline();
  OUTPUT.checkRoom(call.out + 3 * length);
  let count = i32(length / 4) + 1;
  store<u32>(LIMBS + 4 * (count - 1), 0);
  for (let index: usize = 0; index < length; index++) store<u8>(LIMBS + index, load<u8>(end - 1 - index));
  if (isNegative) {
    writeByte(Char.Minus);
    multiplyLimbs(LIMBS, count, 1, 1);
  }
  let group = GROUPS;
  do {
    store<u32>(group, divideLimbs(LIMBS, count, 100_000_000));
    group += 4;
    while (count > 0 && load<u32>(LIMBS + 4 * (count - 1)) === 0) count--;
  } while (count > 0);
  group -= 4;
  call.out = putUnsigned(call.out, load<u32>(group));
  for (; group > GROUPS; group -= 4) call.out = putEightDigits(call.out, load<u32>(group - 4));
}

/** Writes the integer with these digits, which is not zero, as CBOR. Returns whether it needed a tag. */
export function parseLongInteger(start: usize, end: usize, isNegative: bool): bool {
  countSlowStep();
  let count = 2;
  store<u64>(LIMBS, 0);
  for (let at = start; at < end; at++) {
    const carry = multiplyLimbs(LIMBS, count, 10, load<u8>(at) - Char.Zero);
    if (carry === 0) continue;
    if (count === MAX_LIMBS) decline();
    store<u32>(LIMBS + 4 * count++, carry);
  }
  for (let at = LIMBS, borrows = isNegative; borrows; at += 4) {
    borrows = load<u32>(at) === 0;
    store<u32>(at, load<u32>(at) - 1);
  }
  let length = usize(4 * count);
  while (length > 8 && load<u8>(LIMBS + length - 1) === 0) length--;
  if (length === 8) {
    writeHead(isNegative ? Kind.Negative : Kind.Unsigned, load<u64>(LIMBS));
    return false;
  }
  if (length > call.maxIntegerBytes) decline();
  OUTPUT.checkRoom(call.out + length);
  writeHead(Kind.Tag, POSITIVE_BIGNUM_TAG + u64(isNegative));
  writeHead(Kind.Bytes, length);
  while (length > 0) writeByte(load<u8>(LIMBS + --length));
  return true;
}
