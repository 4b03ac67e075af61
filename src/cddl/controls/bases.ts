// The spellings of byte strings in RFC 9741 section 2.1. Unlike the formats of the same names, they allow no variation.
import { withOutput } from '../../core/buffers/output.js';
import { Source } from '../../core/buffers/source.js';
import { undefinedOnError } from '../../core/errors.js';
import type { Limits } from '../../core/limits.js';
import { BaseDecoder, type Digits, digitsOf } from '../../core/text/base-decoding.js';
import { BASE64_ALPHABET, BASE64URL_ALPHABET } from '../../core/text/base-encoding.js';
import { Char } from '../../core/text/constants.js';
import { readDigits, writeDigits } from '../../formats/base45/digits.js';
import { equalBytes } from '#platform/bytes';

type Decoder = (text: Uint8Array, limits: Limits) => Uint8Array | undefined;

const BASE64 = digitsOf(BASE64_ALPHABET);
const BASE64URL = digitsOf(BASE64URL_ALPHABET);
const UPPER_HEX = '0123456789ABCDEF';
const LOWER_HEX = UPPER_HEX.toLowerCase();

/** A sloppy text may have bits set after its last byte. */
function unpadded(digits: Digits, isSloppy = false): Decoder {
  return (text, limits) =>
    withOutput(limits, (output) => {
      const decoder = new BaseDecoder(digits, output);
      const source = Source.of(text);
      const isWhole = decoder.read(source, source.start) === source.end && !decoder.hasLoneDigit;
      return isWhole && (isSloppy || decoder.spare === 0) ? output.copy() : undefined;
    });
}

function padded(decode: Decoder): Decoder {
  return (text, limits) => {
    if (text.length % 4 !== 0) return undefined;
    const padding = text.at(-1) === Char.Equals ? (text.at(-2) === Char.Equals ? 2 : 1) : 0;
    return decode(text.subarray(0, text.length - padding), limits);
  };
}

const base45: Decoder = (text, limits) =>
  withOutput(limits, (output) => {
    const bytes = undefinedOnError(() => {
      readDigits(Source.of(text), output);
      return output.copy();
    });
    if (bytes === undefined) return undefined;
    // The reader skips line breaks, which only a round trip shows.
    output.position = 0;
    writeDigits(bytes, output);
    return equalBytes(output.written(), text) ? bytes : undefined;
  });

export const BASES = {
  b64u: unpadded(BASE64URL),
  'b64u-sloppy': unpadded(BASE64URL, true),
  b64c: padded(unpadded(BASE64)),
  'b64c-sloppy': padded(unpadded(BASE64, true)),
  b32: unpadded(digitsOf('ABCDEFGHIJKLMNOPQRSTUVWXYZ234567')),
  h32: unpadded(digitsOf('0123456789ABCDEFGHIJKLMNOPQRSTUV')),
  hex: unpadded(digitsOf(LOWER_HEX, UPPER_HEX)),
  hexlc: unpadded(digitsOf(LOWER_HEX)),
  hexuc: unpadded(digitsOf(UPPER_HEX)),
  b45: base45,
};

export type BaseControl = keyof typeof BASES;
