// Each function writes one item of diagnostic notation, and returns its end in the text.
import { Char } from '../../../core/text/constants.js';
import { Info, Initial, Kind, Simple } from '../../../core/wire/constants.js';
import {
  EXPONENT_BITS,
  putFloat,
  putShortestFloat,
  QUIET_NAN,
  shortestFloatInfo,
  SIGN_BIT,
  widenFloat,
} from '../cbor/float.js';
import { argumentAt, finishString, headLength, putWideHead, writeHead } from '../cbor/head.js';
import { countDigits, loadDigits, parseNumber, valueOfDigits } from '../numbers/parse-number.js';
import { call, decline, OUTPUT } from '../state.js';
import { decodeHex } from '../text/base-decoding.js';
import { copyAscii, parseRestOfString } from '../text/parse-string.js';
import { isDigit } from '../text/special-bytes.js';

export function startsWith(at: usize, word: string): bool {
  for (let index = 0; index < word.length; index++)
    if (load<u8>(at + index) !== word.charCodeAt(index)) return false;
  return true;
}

/** The additional information that an indicator from `_0` to `_3` at `at` asks for, or 0. */
export function widthAt(at: usize): i32 {
  const digit = u32(load<u8>(at, 1)) - Char.Zero;
  return load<u8>(at) === Char.Underscore && digit <= 3 ? Info.OneByte + digit : 0;
}

export function parseScalar(start: usize, mayNest: bool): usize {
  const head = call.out;
  const char = i32(load<u8>(start));
  if (char === Char.Quote) {
    call.records++;
    OUTPUT.checkRoom(head + (call.inputEnd - start));
    return applyIndicator(parseRestOfString(start + 1, head, copyAscii(start + 1, head)), head);
  }
  if (isDigit(char) || (char === Char.Minus && isDigit(load<u8>(start, 1))))
    return applyIndicator(parseNumber(start, head, false, mayNest), head);
  if (startsWith(start, "h'")) return applyIndicator(parseHex(start + 2), head);
  if (startsWith(start, 'false')) return simple(Simple.False, start + 5);
  if (startsWith(start, 'true')) return simple(Simple.True, start + 4);
  if (startsWith(start, 'null')) return simple(Simple.Null, start + 4);
  if (startsWith(start, 'undefined')) return simple(Simple.Undefined, start + 9);
  if (startsWith(start, 'simple(')) return parseSimple(start + 7);
  if (startsWith(start, 'NaN')) return nonFinite(QUIET_NAN, start + 3);
  if (startsWith(start, 'Infinity')) return nonFinite(EXPONENT_BITS, start + 8);
  if (!startsWith(start, '-Infinity')) decline();
  return nonFinite(SIGN_BIT | EXPONENT_BITS, start + 9);
}

function simple(value: u64, end: usize): usize {
  writeHead(Kind.Simple, value);
  return end;
}

function parseSimple(start: usize): usize {
  const word = loadDigits(start);
  const count = countDigits(word);
  if (count === 0 || load<u8>(start + count) !== Char.CloseParen) decline();
  const value = valueOfDigits(word, count);
  if (value > 0xff || (value > u64(Simple.Undefined) && value < u64(Simple.FirstExtended))) decline();
  return simple(value, start + count + 1);
}

function nonFinite(bits: u64, end: usize): usize {
  const head = call.out;
  call.out = putShortestFloat(head, bits);
  return applyIndicator(end, head);
}

function parseHex(start: usize): usize {
  const head = call.out;
  call.records++;
  // Hashes and keys, the usual byte strings, have a head of two bytes.
  call.out += 2;
  let at = decodeHex(start);
  while (load<u8>(at) === Char.Space || load<u8>(at) === Char.LineFeed) at = decodeHex(at + 1);
  if (load<u8>(at) !== Char.Apostrophe) decline();
  finishString(head, head + 2, Kind.Bytes);
  return at + 1;
}

/** If an indicator follows at `at`, gives the item at `head`, which is the last of the output, that width. */
export function applyIndicator(at: usize, head: usize): usize {
  const width = widthAt(at);
  if (width === 0) return at;
  const kind: Kind = load<u8>(head) >> 5;
  const info = load<u8>(head) & Initial.InfoMask;
  const argument = argumentAt(head, info);
  if (kind === Kind.Simple) {
    const bits = widenFloat(argument, info);
    if (width < shortestFloatInfo(bits)) decline();
    call.out = putFloat(head, bits, width);
    return at + 2;
  }
  if (kind === Kind.Tag) decline();
  const content = head + headLength(info);
  const length = call.out - content;
  memory.copy(head + headLength(width), content, length);
  call.out = putWideHead(head, kind, argument, width) + length;
  return at + 2;
}
