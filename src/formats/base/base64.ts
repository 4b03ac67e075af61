import { type Output, withOutput } from '../../core/buffers/output.js';
import { Source } from '../../core/buffers/source.js';
import { badSyntax } from '../../core/errors.js';
import { DEFAULT_LIMITS } from '../../core/limits.js';
import { hexValue, isBlank } from '../../core/text/ascii.js';
import { BaseDecoder, digitsOf } from '../../core/text/base-decoding.js';
import { BASE64_ALPHABET, BASE64URL_ALPHABET } from '../../core/text/base-encoding.js';
import { Char } from '../../core/text/constants.js';
import { isDashed } from '../hex/digits.js';
import { describeCharacter } from '../text/position.js';
import { utf8Bytes } from '#platform/bytes';

const DIGITS = digitsOf(BASE64_ALPHABET, BASE64URL_ALPHABET);

/** Reads either alphabet, padded or not, with white space anywhere. Buffer's decoder would skip what is wrong. */
export function readBase64(text: Source, output: Output): void {
  const decoder = new BaseDecoder(DIGITS, output);
  let padding = 0;
  let lastDigit = text.start;
  for (let at = text.start; at < text.end; at++) {
    const digitsEnd = padding === 0 ? decoder.read(text, at) : at;
    if (digitsEnd > at) {
      at = lastDigit = digitsEnd - 1;
    } else if (text.at(at) === Char.Equals) {
      padding++;
    } else if (!isBlank(text.at(at))) {
      const expected = padding === 0 ? 'a base64 digit' : 'nothing after the padding';
      throw badSyntax(`Expected ${expected}, but found ${describeCharacter(text, at)}.`, at);
    }
  }
  if (decoder.hasLoneDigit || decoder.spare !== 0)
    throw badSyntax('The base64 text ends in the middle of a byte.', lastDigit);
  if (padding > 0 && 2 * padding !== decoder.spareBits)
    throw badSyntax('The padding has the wrong length.', lastDigit + 1);
}

/** Words with spaces between them are prose, and hex digits alone are damaged hex, even if they decode. */
export function looksLikeBase64(text: Source): boolean {
  let isOnlyHex = true;
  let lineHasDigits = false;
  let followsSpace = false;
  for (let at = text.start; at < text.end; at++) {
    const char = text.at(at);
    if (char === Char.LineFeed || char === Char.Return) {
      lineHasDigits = false;
    } else if (!isBlank(char)) {
      if (lineHasDigits && followsSpace) return false;
      lineHasDigits = true;
      const isPrefix = char === Char.LowerX && text.at(at - 1) === Char.Zero;
      isOnlyHex &&= hexValue(char) >= 0 || isPrefix;
    }
    followsSpace = isBlank(char);
  }
  return !isOnlyHex && !isDashed(text);
}

export function decodeBase64(text: string): Uint8Array {
  return withOutput(DEFAULT_LIMITS, (output) => {
    readBase64(Source.of(utf8Bytes(text)), output);
    return output.copy();
  });
}
