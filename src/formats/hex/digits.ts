import type { Output } from '../../core/buffers/output.js';
import type { Source } from '../../core/buffers/source.js';
import { badSyntax, type TagwireError } from '../../core/errors.js';
import { hexValue, isBlank } from '../../core/text/ascii.js';
import { Char } from '../../core/text/constants.js';
import { describeCharacter } from '../text/position.js';
import { latin1Text } from '#platform/bytes';

const DIGITS = Int8Array.from({ length: 256 }, (_, char) => hexValue(char));

/** Reads hex digits of either case. White space, commas, `0x`, `#` comments and `separator` may stand between bytes. */
export function readDigits(text: Source, output: Output, separator: Char = Char.Colon): void {
  output.reserve(text.length >> 1);
  let high = -1;
  let highOffset = 0;
  for (let at = text.start; at < text.end; at++) {
    if (high < 0) at = readPairs(text, at, output);
    if (at === text.end) break;
    const char = text.at(at);
    const digit = hexValue(char);
    const isPrefix = char === Char.Zero && (text.at(at + 1) | 0x20) === Char.LowerX;
    if (isPrefix || char === Char.Comma || char === separator) {
      // "0x1, 0x2" must not turn into the one byte 0x12.
      if (high >= 0) throw halfByte(highOffset);
      if (isPrefix) at++;
    } else if (digit >= 0 && high < 0) {
      high = digit;
      highOffset = at;
    } else if (digit >= 0) {
      output.bytes[output.position++] = (high << 4) | digit;
      high = -1;
    } else if (char === Char.Hash) {
      while (at < text.end && text.at(at) !== Char.LineFeed && text.at(at) !== Char.Return) at++;
    } else if (!isBlank(char)) {
      throw badSyntax(`Expected a hex digit, but found ${describeCharacter(text, at)}.`, at);
    } else if (high >= 0 && char !== Char.LineFeed && char !== Char.Return) {
      // Only a wrapped line may split a byte.
      throw halfByte(highOffset);
    }
  }
  if (high >= 0) throw halfByte(highOffset);
}

/** Reads whole bytes for as long as nothing stands between them, and returns where they end. */
function readPairs({ bytes, end }: Source, start: number, output: Output): number {
  let at = start;
  for (; at + 1 < end; at += 2) {
    const byte = (DIGITS[bytes[at]!]! << 4) | DIGITS[bytes[at + 1]!]!;
    if (byte < 0) break;
    output.bytes[output.position++] = byte;
  }
  return at;
}

function halfByte(offset: number): TagwireError {
  return badSyntax('An odd number of hex digits: this one is half a byte.', offset);
}

/** Whether it starts like A4-64-74, as .NET prints bytes. A date or a UUID does not. */
export function isDashed(text: Source): boolean {
  const start = latin1Text(text.buffer(text.start, Math.min(text.start + 64, text.end)));
  return /^\s*(?:[\da-f]{2}-\s*)+[\da-f]{0,2}\s*$/i.test(start);
}
