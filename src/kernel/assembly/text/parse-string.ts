import { Char } from '../../../core/text/constants.js';
import { Info, Initial, Kind } from '../../../core/wire/constants.js';
import { finishString } from '../cbor/head.js';
import { ASSERTS, call, decline } from '../state.js';
import { escapedBytes, hexValue, unusualBytes } from './special-bytes.js';
import { isUtf8 } from './utf8.js';

/** The head of a string of 24 to 255 bytes. Most of those that do not end within sixteen bytes are such. */
const LIKELY_HEAD: usize = 2;

/**
 * Copies the ASCII at `text` up to the first byte that needs care, and returns how many bytes that is.
 * They land where they belong after a head at `head`, if there are fewer than 256.
 * @inline
 */
export function copyAscii(text: usize, head: usize): usize {
  const first = v128.load(text);
  let unusual = unusualBytes(first);
  if (unusual !== 0) {
    v128.store(head, first, 1);
    return ctz(unusual);
  }
  v128.store(head, first, LIKELY_HEAD);
  let length: usize = 0;
  do {
    length += 16;
    const bytes = v128.load(text + length);
    v128.store(head + length, bytes, LIKELY_HEAD);
    unusual = unusualBytes(bytes);
  } while (unusual === 0);
  length += ctz(unusual);
  if (length < usize(Info.OneByte)) {
    v128.store(head, first, 1);
    v128.store(head, v128.load(text, 16), 17);
  }
  return length;
}

/**
 * Whether `copyAscii` has copied a whole string that `putShortHead` can finish.
 * @inline
 */
export function isWholeAndShort(text: usize, length: usize): bool {
  return load<u8>(text + length) === Char.Quote && length <= 0xff;
}

/**
 * Returns the end of the string.
 * @inline
 */
export function putShortHead(head: usize, length: usize): usize {
  if (ASSERTS) assert(length <= 0xff);
  if (length < usize(Info.OneByte)) {
    store<u8>(head, Initial.EmptyText | length);
    return head + 1 + length;
  }
  store<u16>(head, Initial.EmptyText | Info.OneByte | (length << 8));
  return head + 2 + length;
}

/**
 * Goes on where `copyAscii` has stopped after `copied` bytes, and returns the end of the string in the text.
 * The output must have room for the rest of the text. Its new end is left in `call.out`.
 */
export function parseRestOfString(text: usize, head: usize, copied: usize): usize {
  const content = head + LIKELY_HEAD;
  const done = copied < usize(Info.OneByte) ? 0 : copied;
  let i = text + done;
  let o = content + done;
  let seen = i8x16.splat(0);
  while (true) {
    const bytes = v128.load(i);
    const escaped = escapedBytes(bytes);
    v128.store(o, bytes);
    seen = v128.or(seen, bytes);
    if (escaped === 0) {
      i += 16;
      o += 16;
      continue;
    }
    i += ctz(escaped);
    o += ctz(escaped);
    const char = load<u8>(i);
    if (char === Char.Quote) break;
    if (char !== Char.Backslash) decline();
    const letter = load<u8>(i, 1);
    if (letter === Char.LowerU) {
      const codePoint = readUnicodeEscape(i);
      i += codePoint > 0xffff ? 12 : 6;
      o = putCodePoint(o, codePoint);
    } else {
      const byte = load<u8>(UNESCAPED + letter);
      if (byte === 0) decline();
      store<u8>(o++, byte);
      i += 2;
    }
  }
  if (i8x16.bitmask(seen) !== 0 && !isUtf8(text + done, i)) decline();
  call.out = o;
  const length = o - content;
  if (length >= usize(Info.OneByte)) {
    finishString(head, content, Kind.Text);
    return i + 1;
  }
  v128.store(head, v128.load(content), 1);
  v128.store(head, v128.load(content, 16), 17);
  call.out = putShortHead(head, length);
  return i + 1;
}

/** By the letter after a backslash, the byte that it stands for, or 0. */
const UNESCAPED = memory.data(256);

export function fillEscapes(): void {
  const letters = '"\\/bfnrt';
  const bytes = '"\\/\b\f\n\r\t';
  for (let index = 0; index < letters.length; index++)
    store<u8>(UNESCAPED + letters.charCodeAt(index), bytes.charCodeAt(index));
}

function readCodeUnit(escape: usize): i32 {
  let unit = 0;
  // A digit of -1 leaves the result negative.
  for (let at = escape + 2; at < escape + 6; at++) unit = (unit << 4) | hexValue(load<u8>(at));
  if (unit < 0) decline();
  return unit;
}

function readUnicodeEscape(escape: usize): i32 {
  const unit = readCodeUnit(escape);
  if (unit < 0xd800 || unit > 0xdfff) return unit;
  if (unit >= 0xdc00 || load<u16>(escape, 6) !== (Char.Backslash | (Char.LowerU << 8))) decline();
  const low = readCodeUnit(escape + 6);
  if (low < 0xdc00 || low > 0xdfff) decline();
  return 0x10000 + ((unit - 0xd800) << 10) + (low - 0xdc00);
}

function putCodePoint(at: usize, codePoint: i32): usize {
  if (codePoint < 0x80) {
    store<u8>(at, codePoint);
    return at + 1;
  }
  const length = codePoint < 0x800 ? 2 : codePoint < 0x10000 ? 3 : 4;
  store<u8>(at, (0xf00 >> length) | (codePoint >> (6 * (length - 1))));
  for (let index = 1; index < length; index++)
    store<u8>(at + index, 0x80 | ((codePoint >> (6 * (length - 1 - index))) & 0x3f));
  return at + length;
}
