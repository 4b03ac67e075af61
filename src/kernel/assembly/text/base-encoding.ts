import { BaseEncoding, Char } from '../../../core/text/constants.js';
import { call, OUTPUT } from '../state.js';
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
  for (let done: usize = 0; done < length; done += 16) {
    const bytes = v128.load(start + done);
    const high = i8x16.swizzle(digits, v128.and(i16x8.shr_u(bytes, 4), i8x16.splat(0x0f)));
    const low = i8x16.swizzle(digits, v128.and(bytes, i8x16.splat(0x0f)));
    // prettier-ignore
    v128.store(o + 2 * done, i8x16.shuffle(high, low, 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23));
    // prettier-ignore
    v128.store(o + 2 * done, i8x16.shuffle(high, low, 8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31), 16);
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
