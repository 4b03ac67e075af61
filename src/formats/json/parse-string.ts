import type { Output } from '../../core/buffers/output.js';
import type { Source } from '../../core/buffers/source.js';
import { badSyntax, type TagwireError } from '../../core/errors.js';
import { hexValue } from '../../core/text/ascii.js';
import { Char } from '../../core/text/constants.js';
import { Kind } from '../../core/wire/constants.js';
import { headLength, putHead, shortestInfo } from '../../core/wire/head.js';
import type { Mode } from '../mode.js';
import { refuse, syntaxError } from './syntax-errors.js';

/** By the letter after a backslash, the byte that it stands for, or 0. */
const UNESCAPED = new Uint8Array(256);
for (const letter of '"\\/bfnrt')
  UNESCAPED[letter.charCodeAt(0)] = (JSON.parse(`"\\${letter}"`) as string).charCodeAt(0);

/** Writes the JSON string whose quote is at `start` as a text string, and returns its end. It does not check UTF-8. */
export function parseString(source: Source, start: number, output: Output, mode: Mode): number {
  const head = output.position;
  output.byte(0);
  let at = start + 1;
  let written = at;
  for (let char = source.at(at); char !== Char.Quote; char = source.at(at)) {
    if (char < Char.Space) throw unfinished(source, at);
    if (char === Char.Backslash) {
      output.append(source.bytes, written, at);
      written = at = unescape(source, at, output, mode);
    } else {
      at++;
    }
  }
  output.append(source.bytes, written, at);

  const length = output.position - head - 1;
  const extra = headLength(shortestInfo(length)) - 1;
  output.reserve(extra);
  if (extra > 0) output.bytes.copyWithin(head + 1 + extra, head + 1, output.position);
  output.position = putHead(output.view, head, Kind.Text, length) + length;
  return at + 1;
}

/** Writes what the escape at `start` stands for, and returns its end. */
function unescape(source: Source, start: number, output: Output, mode: Mode): number {
  if (source.at(start + 1) === Char.LowerU) {
    const codePoint = readUnicodeEscape(source, start, mode);
    output.utf8(String.fromCodePoint(codePoint));
    return start + (codePoint > 0xffff ? 12 : 6);
  }
  const byte = UNESCAPED[source.at(start + 1)] ?? 0;
  if (byte === 0) throw syntaxError(source, start + 1, 'one of " \\ / b f n r t u after a backslash');
  output.byte(byte);
  return start + 2;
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
