import type { Output } from '../../core/buffers/output.js';
import type { Source } from '../../core/buffers/source.js';
import { badSyntax } from '../../core/errors.js';
import { isBlank } from '../../core/text/ascii.js';
import { digitsOf, NO_DIGIT } from '../../core/text/base-decoding.js';
import { Char } from '../../core/text/constants.js';
import { describeCharacter } from '../text/position.js';

// RFC 9285: two bytes are three digits, the least significant first, and a last single byte is two.

const ALPHABET = '0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ $%*+-./:';
const { base: BASE, values: DIGITS } = digitsOf(ALPHABET);

/** Reads base45 that may be wrapped in lines. A space is a digit, but too large a one to be the last. */
export function readDigits(text: Source, output: Output): void {
  let { end } = text;
  while (end > text.start && isBlank(text.at(end - 1))) end--;
  let value = 0;
  let weight = 1;
  let groupStart = text.start;
  for (let at = text.start; at < end; at++) {
    const char = text.at(at);
    if (char === Char.LineFeed || char === Char.Return) continue;
    const digit = DIGITS[char]!;
    if (digit === NO_DIGIT)
      throw badSyntax(`Expected a base45 digit, but found ${describeCharacter(text, at)}.`, at);
    if (weight === 1) groupStart = at;
    value += digit * weight;
    weight *= BASE;
    if (weight < BASE ** 3) continue;
    if (value > 0xffff)
      throw badSyntax(
        'These three base45 digits are too large for two bytes. A space may have been lost or added.',
        groupStart,
      );
    output.byte(value >> 8);
    output.byte(value & 0xff);
    value = 0;
    weight = 1;
  }
  if (weight === 1) return;
  if (weight === BASE || value > 0xff)
    throw badSyntax('The base45 text ends in the middle of a byte.', groupStart);
  output.byte(value);
}

/** Writes bytes as base45, on one line. */
export function writeDigits(bytes: Uint8Array, output: Output): void {
  output.reserve(Math.ceil(1.5 * bytes.length));
  for (let at = 0; at < bytes.length; at += 2) {
    const isPair = at + 1 < bytes.length;
    let value = isPair ? (bytes[at]! << 8) | bytes[at + 1]! : bytes[at]!;
    for (let left = isPair ? 3 : 2; left > 0; left--) {
      output.bytes[output.position++] = ALPHABET.charCodeAt(value % BASE);
      value = Math.floor(value / BASE);
    }
  }
}
