import { Char } from '../../../core/text/constants.js';
import { call, decline, OUTPUT } from '../state.js';
import { equalTo, isBlank, skipBlanks } from './special-bytes.js';

const NO_DIGIT: u8 = 0xff;
const BASE64_VALUES = memory.data(256);
const LETTERS_AND_DIGITS = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789';

// A character is a digit if the entries for its row and its column of ASCII share a bit.
//
//   bit  row  columns                  bit  row  columns
//    1    2   b d f    + - /            8    5   0-a f    P-Z _
//    2    3   0-9      0-9             16    7   0-a      p-z
//    4   4 6  1-f      A-O a-o
const ROW_BITS = memory.data<u8>([0, 0, 1, 2, 4, 8, 4, 16, 0, 0, 0, 0, 0, 0, 0, 0], 16);
const COLUMN_BITS = memory.data<u8>([26, 30, 30, 30, 30, 30, 30, 30, 30, 30, 28, 5, 4, 5, 4, 13], 16);
/** What turns a digit into its value: by its row, in row 2 by its column, and for `_` the first. */
const OFFSETS = memory.data<i8>([-32, 0, 0, 4, -65, -65, -71, -71, 0, 0, 0, 19, 0, 17, 0, 16], 16);

/** The engine would build a constant vector anew in each round of a loop. One that is loaded stays in its register. */
const HEX_CONSTANTS = memory.data<u16>([0x3030, 0x2020, 0x6161, 0x0909, 0x0505, 0x0a0a, 0x1001]);

export function fillBase64Values(): void {
  memory.fill(BASE64_VALUES, NO_DIGIT, 256);
  for (let value = 0; value < 62; value++)
    store<u8>(BASE64_VALUES + LETTERS_AND_DIGITS.charCodeAt(value), value);
  for (let index = 0; index < 4; index++)
    store<u8>(BASE64_VALUES + '+/-_'.charCodeAt(index), 62 + (index & 1));
}

/** Reads a text of base64, padded or not, with white space anywhere. */
export function readBase64(start: usize): void {
  const first = call.out;
  let i = decodeBase64(start, call.inputEnd, true);
  let padding: usize = 0;
  for (; load<u8>(i) === Char.Equals; i = skipBlanks(i + 1)) padding++;
  if (i !== call.inputEnd || (padding > 0 && padding !== (3 - ((call.out - first) % 3)) % 3)) decline();
}

/** Writes the bytes that the digits of either alphabet spell, and returns where the digits end. */
export function decodeBase64(start: usize, end: usize, skipsBlanks: bool): usize {
  let pending: u32 = 0;
  let pendingBits: u32 = 0;
  let i = start;
  OUTPUT.checkRoom(call.out + (end - start));
  for (; ; i++) {
    if (pendingBits === 0) i = decodeGroups(i, end);
    if (i === end) break;
    if (skipsBlanks && isBlank(load<u8>(i))) continue;
    const value = load<u8>(BASE64_VALUES + load<u8>(i));
    if (value === NO_DIGIT) break;
    pending = (pending << 6) | value;
    pendingBits += 6;
    if (pendingBits < 8) continue;
    pendingBits -= 8;
    store<u8>(call.out++, pending >> pendingBits);
  }
  if (pendingBits === 6 || (pending & ((1 << pendingBits) - 1)) !== 0) decline();
  return i;
}

/**
 * Sixteen digits become twelve bytes at a time. It stops after the last whole group of four.
 * @inline
 */
function decodeGroups(start: usize, end: usize): usize {
  const rowBits = v128.load(ROW_BITS);
  const columnBits = v128.load(COLUMN_BITS);
  const offsets = v128.load(OFFSETS);
  let i = start;
  let o = call.out;
  while (true) {
    const chars = v128.load(i);
    const rows = v128.and(i16x8.shr_u(chars, 4), i8x16.splat(0x0f));
    const columns = v128.and(chars, i8x16.splat(0x0f));
    const shared = v128.and(i8x16.swizzle(rowBits, rows), i8x16.swizzle(columnBits, columns));
    const others = i8x16.bitmask(equalTo(shared, 0));
    const places = v128.andnot(
      v128.bitselect(columns, rows, equalTo(rows, 2)),
      equalTo(chars, Char.Underscore),
    );
    const values = i8x16.add(chars, i8x16.swizzle(offsets, places));
    const pairs = v128.or(i16x8.shr_u(i16x8.shl(values, 8), 2), i16x8.shr_u(values, 8));
    const groups = i32x4.dot_i16x8_s(pairs, i32x4.splat(0x11000));
    v128.store(o, i8x16.swizzle(groups, i8x16(2, 1, 0, 6, 5, 4, 10, 9, 8, 14, 13, 12, 0, 0, 0, 0)));
    if (others !== 0 || end - i <= 16) {
      const count = min<usize>(ctz(others), end - i) >> 2;
      call.out = o + 3 * count;
      return i + 4 * count;
    }
    i += 16;
    o += 12;
  }
}

/** Reads a text of hex digits, with white space between bytes. */
export function readHex(start: usize): void {
  for (let i = skipBlanks(start); i !== call.inputEnd;) {
    const end = decodeHex(i);
    if (end === i) decline();
    i = skipBlanks(end);
  }
}

/** Writes the bytes of the pairs of hex digits at `start`, and returns the end of the last pair. */
export function decodeHex(start: usize): usize {
  const zeros = v128.load16_splat(HEX_CONSTANTS);
  const lowerCase = v128.load16_splat(HEX_CONSTANTS, 2);
  const firstLetter = v128.load16_splat(HEX_CONSTANTS, 4);
  const nines = v128.load16_splat(HEX_CONSTANTS, 6);
  const fives = v128.load16_splat(HEX_CONSTANTS, 8);
  const tens = v128.load16_splat(HEX_CONSTANTS, 10);
  const joiner = v128.load16_splat(HEX_CONSTANTS, 12);
  let i = start;
  let o = call.out;
  while (true) {
    OUTPUT.checkRoom(o);
    const chars = v128.load(i);
    const digits = i8x16.sub(chars, zeros);
    const letters = i8x16.sub(v128.or(chars, lowerCase), firstLetter);
    const isDigit = v128.or(i8x16.le_u(digits, nines), i8x16.le_u(letters, fives));
    const nibbles = i8x16.min_u(digits, i8x16.add(letters, tens));
    const pairs = i16x8.shr_u(i16x8.mul(nibbles, joiner), 8);
    v128.store(o, i8x16.narrow_i16x8_u(pairs, pairs));
    const found = i8x16.bitmask(isDigit);
    if (found !== 0xffff) {
      const count = ctz(~found) >> 1;
      call.out = o + count;
      return i + 2 * count;
    }
    i += 16;
    o += 8;
  }
}
