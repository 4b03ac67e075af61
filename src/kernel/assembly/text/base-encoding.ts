import { BaseEncoding, Char } from '../../../core/text/constants.js';
import { call, decline, OUTPUT } from '../state.js';
import { loadLeading } from './utf8.js';

/** "0123456789abcdef", and the same in upper case. */
export const HEX_DIGITS = memory.data<u64>([0x3736353433323130, 0x6665646362613938], 16);
const UPPER_HEX_DIGITS = memory.data<u64>([0x3736353433323130, 0x4645444342413938], 16);

/** What turns a value into its digit, by its class: a to z, ten for 0 to 9, 62, 63, and A to Z. */
// prettier-ignore
const BASE64_OFFSETS = memory.data<i8>([71, -4, -4, -4, -4, -4, -4, -4, -4, -4, -4, -19, -16, 65, 0, 0], 16);
// prettier-ignore
const BASE64URL_OFFSETS = memory.data<i8>([71, -4, -4, -4, -4, -4, -4, -4, -4, -4, -4, -17, 32, 65, 0, 0], 16);
const UPPER_CASE_CLASS: i8 = 13;

export function writeEncoded(start: usize, length: usize, encoding: BaseEncoding): void {
  if (encoding >= BaseEncoding.UpperHex)
    writeHex(start, length, encoding === BaseEncoding.UpperHex ? UPPER_HEX_DIGITS : HEX_DIGITS);
  else writeBase64(start, length, encoding === BaseEncoding.Base64);
}

function writeHex(start: usize, length: usize, alphabet: usize): void {
  const o = call.out;
  const digits = v128.load(alphabet);
  OUTPUT.checkRoom(o + 2 * length);
  for (let done: usize = 0; done < length; done += 8) {
    const bytes = v128.load8x8_u(start + done);
    const nibbles = v128.and(v128.or(i16x8.shr_u(bytes, 4), i16x8.shl(bytes, 8)), i8x16.splat(0x0f));
    v128.store(o + 2 * done, i8x16.swizzle(digits, nibbles));
  }
  call.out = o + 2 * length;
}

/** Twelve bytes become sixteen digits at a time. */
function writeBase64(start: usize, length: usize, isPadded: bool): void {
  const offsets = v128.load(isPadded ? BASE64_OFFSETS : BASE64URL_OFFSETS);
  const paddedEnd = call.out + 4 * ((length + 2) / 3);
  OUTPUT.checkRoom(paddedEnd);
  for (let done: usize = 0, o = call.out; done < length; done += 12, o += 16) {
    const bytes = loadLeading(start + done, min<usize>(length - done, 12));
    const groups = i8x16.shuffle(bytes, bytes, 2, 1, 0, 15, 5, 4, 3, 15, 8, 7, 6, 15, 11, 10, 9, 15);
    const first = v128.or(i32x4.shr_u(groups, 18), v128.and(i32x4.shr_u(groups, 4), i32x4.splat(0xff00)));
    const second = v128.or(v128.and(i32x4.shl(groups, 10), i32x4.splat(0xff0000)), i32x4.shl(groups, 24));
    const values = v128.and(v128.or(first, second), i8x16.splat(0x3f));
    const isUpperCase = i8x16.lt_s(values, i8x16.splat(26));
    const classes = v128.or(
      i8x16.sub_sat_u(values, i8x16.splat(51)),
      v128.and(isUpperCase, i8x16.splat(UPPER_CASE_CLASS)),
    );
    v128.store(o, i8x16.add(values, i8x16.swizzle(offsets, classes)));
  }
  const digitsEnd = paddedEnd - ((3 - (length % 3)) % 3);
  store<u16>(digitsEnd, Char.Equals | (Char.Equals << 8));
  call.out = isPadded ? paddedEnd : digitsEnd;
}

/** Writes the bytes that base64 in either alphabet spells, if it has no padding and no white space. */
export function decodeBase64(start: usize, end: usize): void {
  let o = call.out;
  let pending: u32 = 0;
  let pendingBits: u32 = 0;
  OUTPUT.checkRoom(o + (end - start));
  for (let i = start; i < end; i++) {
    pending = (pending << 6) | base64Value(load<u8>(i));
    pendingBits += 6;
    if (pendingBits < 8) continue;
    pendingBits -= 8;
    store<u8>(o++, pending >> pendingBits);
  }
  if (pendingBits === 6 || (pending & ((1 << pendingBits) - 1)) !== 0) decline();
  call.out = o;
}

const NO_DIGIT: u8 = 0xff;
const BASE64_VALUES = memory.data(256);
const LETTERS_AND_DIGITS = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789';

export function fillBase64Values(): void {
  memory.fill(BASE64_VALUES, NO_DIGIT, 256);
  for (let value = 0; value < 62; value++)
    store<u8>(BASE64_VALUES + LETTERS_AND_DIGITS.charCodeAt(value), value);
  for (let index = 0; index < 4; index++)
    store<u8>(BASE64_VALUES + '+/-_'.charCodeAt(index), 62 + (index & 1));
}

/** @inline */
function base64Value(char: usize): u32 {
  const value = load<u8>(BASE64_VALUES + char);
  if (value === NO_DIGIT) decline();
  return value;
}

/** Writes the bytes of the pairs of hex digits at `start`, and returns the end of the last pair. */
export function decodeHex(start: usize): usize {
  let i = start;
  while (true) {
    OUTPUT.checkRoom(call.out);
    const chars = v128.load(i);
    const digits = i8x16.sub(chars, i8x16.splat(i8(Char.Zero)));
    const letters = i8x16.sub(v128.or(chars, i8x16.splat(0x20)), i8x16.splat(0x61));
    const isDigit = i8x16.lt_u(digits, i8x16.splat(10));
    const count = ctz(~i8x16.bitmask(v128.or(isDigit, i8x16.lt_u(letters, i8x16.splat(6))))) & ~1;
    const nibbles = v128.bitselect(digits, i8x16.add(letters, i8x16.splat(10)), isDigit);
    const pairs = v128.and(v128.or(i16x8.shl(nibbles, 4), i16x8.shr_u(nibbles, 8)), i16x8.splat(0xff));
    v128.store(call.out, i8x16.narrow_i16x8_u(pairs, pairs));
    call.out += count >> 1;
    i += count;
    if (count < 16) return i;
  }
}
