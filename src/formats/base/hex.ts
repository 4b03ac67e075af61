import type { Output } from '../../core/buffers/output.js';
import type { Source } from '../../core/buffers/source.js';
import { badSyntax, type TagwireError } from '../../core/errors.js';
import { hexValue, isBlank } from '../../core/text/ascii.js';
import { Char } from '../../core/text/constants.js';
import { describeCharacter } from '../text/position.js';

/** Reads hex digits of either case. White space, commas, colons, `0x` and `#` comments may stand between bytes. */
export function readHex(text: Source, output: Output): void {
  output.reserve(text.length >> 1);
  let high = -1;
  let highOffset = 0;
  for (let at = text.start; at < text.end; at++) {
    const char = text.at(at);
    const digit = hexValue(char);
    const isPrefix = char === Char.Zero && (text.at(at + 1) | 0x20) === Char.LowerX;
    if (isPrefix || char === Char.Comma || char === Char.Colon) {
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

function halfByte(offset: number): TagwireError {
  return badSyntax('An odd number of hex digits: this one is half a byte.', offset);
}
