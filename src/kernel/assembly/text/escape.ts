import { Char } from '../../../core/text/constants.js';
import { call, decline, OUTPUT } from '../state.js';
import { HEX_DIGITS } from './base-encoding.js';
import { equalTo, escapedBytes, unusualBytes } from './special-bytes.js';
import { isUtf8 } from './utf8.js';

/** For the controls up to 0x0d, the letter of the short escape, or 0. */
const CONTROL_LETTERS = memory.data<u8>([0, 0, 0, 0, 0, 0, 0, 0, 0x62, 0x74, 0x6e, 0, 0x66, 0x72]);

/**
 * Copies text into room that is there, and says whether it is all ASCII that needs no escape.
 * @inline
 */
export function copyPlain(text: usize, length: usize, to: usize, isForTerminal: bool): bool {
  let done: usize = 0;
  while (true) {
    const bytes = v128.load(text + done);
    v128.store(to + done, bytes);
    const deletes = isForTerminal ? i8x16.bitmask(equalTo(bytes, Char.Delete)) : 0;
    const plain = usize(ctz(unusualBytes(bytes) | deletes | 0x10000));
    if (done + plain >= length) return true;
    if (plain < 16) return false;
    done += 16;
  }
}

/** Writes text as the inside of a JSON string, with the escapes of `JSON.stringify`. */
export function writeEscaped(start: usize, end: usize): void {
  let o = call.out;
  let seen = i8x16.splat(0);
  OUTPUT.checkRoom(o + (end - start));
  for (let i = start; i < end;) {
    const bytes = v128.load(i);
    const escaped = escapedBytes(bytes);
    v128.store(o, bytes);
    seen = v128.or(seen, bytes);
    if (escaped === 0 && end - i >= 16) {
      i += 16;
      o += 16;
      continue;
    }
    const plain = min<usize>(ctz(escaped), end - i);
    i += plain;
    o += plain;
    if (i === end) break;
    o = putEscape(o, load<u8>(i++));
    OUTPUT.checkRoom(o + (end - i));
  }
  call.out = o;
  // Bytes after the end may have been seen too, which only costs this check.
  if (i8x16.bitmask(seen) !== 0 && !isUtf8(start, end)) decline();
}

/** @inline */
function putEscape(at: usize, char: i32): usize {
  const letter = char > Char.Space ? char : char <= Char.Return ? i32(load<u8>(CONTROL_LETTERS + char)) : 0;
  store<u16>(at, Char.Backslash | (letter << 8));
  return letter === 0 ? putUnicodeEscape(at, char) : at + 2;
}

function putUnicodeEscape(at: usize, codePoint: i32): usize {
  store<u16>(at, Char.Backslash | (Char.LowerU << 8));
  for (let digit = 0; digit < 4; digit++)
    store<u8>(at + 2 + digit, load<u8>(HEX_DIGITS + ((codePoint >> (12 - 4 * digit)) & 0xf)));
  return at + 6;
}

/** The same, and it also escapes what a terminal would act on. */
export function writeEscapedForTerminal(start: usize, end: usize): void {
  let written = start;
  for (let i = start; i < end;) {
    const bytes = v128.load(i);
    const leads = v128.or(v128.or(equalTo(bytes, 0xc2), equalTo(bytes, 0xd8)), equalTo(bytes, 0xe2));
    const suspects = i8x16.bitmask(v128.or(leads, equalTo(bytes, Char.Delete)));
    i += suspects === 0 ? 16 : ctz(suspects);
    if (suspects === 0 || i >= end) continue;
    const lead = i32(load<u8>(i));
    const length: usize = lead === Char.Delete ? 1 : lead < 0xe0 ? 2 : 3;
    if (i + length > end || !isUtf8(i, i + length)) decline();
    let codePoint = length === 1 ? lead : lead & 0x1f;
    for (let index: usize = 1; index < length; index++)
      codePoint = (codePoint << 6) | (load<u8>(i + index) & 0x3f);
    if (isTerminalControl(codePoint)) {
      writeEscaped(written, i);
      call.out = putUnicodeEscape(call.out, codePoint);
      written = i + length;
    }
    i += length;
  }
  writeEscaped(written, end);
}

/** The other controls, the line separators, and the marks that reorder text. */
function isTerminalControl(codePoint: i32): bool {
  return (
    codePoint < 0xa0 ||
    codePoint === 0x061c ||
    codePoint === 0x200e ||
    codePoint === 0x200f ||
    (codePoint >= 0x2028 && codePoint <= 0x202e) ||
    (codePoint >= 0x2066 && codePoint <= 0x2069)
  );
}
