import type { Output } from '../../core/buffers/output.js';
import { TagwireError } from '../../core/errors.js';
import { excerpt } from '../../core/text/escape.js';
import type { CodeCursor } from './cursor.js';

/** A number, which may have a cast before it, a type after it, or quotes around it if it has a prefix. */
export const NUMBER =
  /(?:\((?:s?byte|u?int8_t|(?:unsigned )?char)\) ?)?(?:(["'])(?=0x)|)(-?)(0x|16#|&h)?([\da-f]+)(?:_?[ui]8|uy?|\.toByte\(\))?\1(?![\w.('"])/iy;

/** Reads numbers up to the first thing that is none. `radix` is for those without a prefix. */
export function readList(cursor: CodeCursor, output: Output, radix: 10 | 16, isIndexed: boolean): void {
  let isFirstPrefixed: boolean | undefined;
  for (let count = 0; ; count++) {
    cursor.skipSpace();
    if (isIndexed && !cursor.take(`"${count}":`)) return;
    if (isIndexed) cursor.skipSpace();
    const { offset } = cursor;
    const match = cursor.match(NUMBER);
    if (match === undefined && isIndexed) throw cursor.unexpected('a byte');
    if (match === undefined) return;
    const [text, , sign, prefix, digits = ''] = match;
    const isPrefixed = prefix !== undefined;
    const value = parseInt(sign! + digits, isPrefixed ? 16 : radix);
    if (radix === 16) {
      // One decimal digit is the same in both bases.
      const isNeutral = !isPrefixed && /^\d$/.test(digits);
      if (!isNeutral) isFirstPrefixed ??= isPrefixed;
      const isMixed = !isNeutral && isPrefixed !== isFirstPrefixed;
      if (isMixed || digits.length > 2 || (value < 0 && !isPrefixed)) throw notHex(text, isMixed, offset);
    } else if (!isPrefixed && !/^(?:0|[1-9]\d*)$/.test(digits)) {
      throw notByte(
        `${excerpt(text)} is not a decimal number.`,
        offset,
        'If the bytes are in hex, use from=hex.',
      );
    }
    if (value < -128 || value > 255)
      throw notByte(`${excerpt(text)} is not a byte, from -128 to 255.`, offset);
    output.byte(value & 0xff);
    // A minus sign does not part two numbers.
    if (cursor.peek(/-/y) !== undefined) return;
    cursor.skipSpace();
    if (!cursor.take(',')) cursor.take(';');
  }
}

function notHex(text: string, isMixed: boolean, offset: number): TagwireError {
  const problem = isMixed ? 'is not written like the numbers before it' : 'is not a byte in hex';
  const mayBeDecimal = isMixed || /^-?\d+$/.test(text);
  return notByte(
    `${excerpt(text)} ${problem}.`,
    offset,
    mayBeDecimal ? 'If the list has bytes in decimal, use from=bytes.' : undefined,
  );
}

function notByte(message: string, offset: number, hint?: string): TagwireError {
  return new TagwireError('syntax', message, { offset, hint });
}
