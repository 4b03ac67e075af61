import type { Output } from '../../core/buffers/output.js';
import type { Source } from '../../core/buffers/source.js';
import { badSyntax, type TagwireError } from '../../core/errors.js';
import { Char, hexValue } from '../../core/text/ascii.js';
import { Kind } from '../../core/wire/constants.js';
import { putHead } from '../../core/wire/head.js';
import type { Mode } from '../mode.js';
import { copyPlain } from './copy-plain.js';
import { refuse, syntaxError } from './syntax-errors.js';

/** The head that strings of 24 to 255 bytes have. Most of those that get here are such. */
const LIKELY_HEAD = 2;

/** By the letter after a backslash, the byte that it stands for, or 0. */
const UNESCAPED = new Uint8Array(256);
for (const letter of '"\\/bfnrt')
  UNESCAPED[letter.charCodeAt(0)] = (JSON.parse(`"\\${letter}"`) as string).charCodeAt(0);

/**
 * Writes the JSON string whose quote is at `start` as a text string, and returns its end.
 * The output must have room for the rest of the input and 16 bytes more. It does not check UTF-8.
 */
export function parseString(source: Source, start: number, output: Output, mode: Mode): number {
  const { view: input, end } = source;
  const { view, position: head } = output;
  let i = (start + 1) | 0;
  let o = (head + LIKELY_HEAD) | 0;
  for (;;) {
    const count = copyPlain(input, i, end, view, o);
    i = (i + count) | 0;
    o = (o + count) | 0;
    const char = source.at(i);
    if (char === Char.Quote) break;
    if (char !== Char.Backslash) {
      throw unfinished(source, i);
    } else if (source.at(i + 1) === Char.LowerU) {
      const codePoint = readUnicodeEscape(source, i, mode);
      i += codePoint > 0xffff ? 12 : 6;
      o = putCodePoint(view, o, codePoint);
    } else {
      const byte = i + 1 < end ? UNESCAPED[input.getUint8(i + 1)]! : 0;
      if (byte === 0) throw syntaxError(source, i + 1, 'one of " \\ / b f n r t u after a backslash');
      view.setUint8(o++, byte);
      i += 2;
    }
  }

  const length = o - head - LIKELY_HEAD;
  if (length < 24) {
    for (let at = head + 1; at < o; at += 4) view.setInt32(at, view.getInt32(at + 1, true), true);
  } else if (length > 0xff) {
    output.bytes.copyWithin(head + (length > 0xffff ? 5 : 3), head + LIKELY_HEAD, o);
  }
  output.position = putHead(view, head, Kind.Text, length) + length;
  return i + 1;
}

function unfinished(source: Source, offset: number): TagwireError {
  if (offset >= source.end) return syntaxError(source, offset, 'the closing quote of a string');
  const isBreak = source.at(offset) === Char.LineFeed || source.at(offset) === Char.Return;
  const message = isBreak
    ? 'A string runs past the end of its line. Close it, or write the line break as \\n.'
    : 'A control character in a string must be written as an escape.';
  return badSyntax(message, offset);
}

function readCodeUnit(source: Source, escape: number): number {
  let unit = 0;
  for (let at = escape + 2; at < escape + 6; at++) {
    const digit = hexValue(source.at(at));
    if (digit < 0) throw syntaxError(source, at, 'four hex digits after \\u');
    unit = (unit << 4) | digit;
  }
  return unit;
}

function readUnicodeEscape(source: Source, escape: number, mode: Mode): number {
  const unit = readCodeUnit(source, escape);
  if (unit < 0xd800 || unit > 0xdfff) return unit;
  if (unit < 0xdc00 && source.at(escape + 6) === Char.Backslash && source.at(escape + 7) === Char.LowerU) {
    const low = readCodeUnit(source, escape + 6);
    if (low >= 0xdc00 && low <= 0xdfff) return 0x10000 + ((unit - 0xd800) << 10) + (low - 0xdc00);
  }
  refuse(mode, 'invalid-utf8', 'The escape is half of a surrogate pair, which UTF-8 cannot hold.', escape);
  return unit;
}

function putCodePoint(view: DataView, at: number, codePoint: number): number {
  if (codePoint < 0x80) {
    view.setUint8(at, codePoint);
    return at + 1;
  }
  const length = codePoint < 0x800 ? 2 : codePoint < 0x10000 ? 3 : 4;
  view.setUint8(at, (0xf00 >> length) | (codePoint >> (6 * (length - 1))));
  for (let i = 1; i < length; i++)
    view.setUint8(at + i, 0x80 | ((codePoint >> (6 * (length - 1 - i))) & 0x3f));
  return at + length;
}
