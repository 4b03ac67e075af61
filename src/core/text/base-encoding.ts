import type { Output } from '../buffers/output.js';
import type { Source } from '../buffers/source.js';
import { BaseEncoding, Char } from './constants.js';

const LETTERS_AND_DIGITS = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789';
export const BASE64_ALPHABET = `${LETTERS_AND_DIGITS}+/`;
export const BASE64URL_ALPHABET = `${LETTERS_AND_DIGITS}-_`;

/** Every pair of digits, as a little-endian 16-bit word. */
function digitPairs(alphabet: string): Uint16Array {
  const base = alphabet.length;
  return Uint16Array.from(
    { length: base * base },
    (_, pair) => alphabet.charCodeAt(Math.floor(pair / base)) | (alphabet.charCodeAt(pair % base) << 8),
  );
}

const ALPHABETS = [BASE64URL_ALPHABET, BASE64_ALPHABET, '0123456789ABCDEF', '0123456789abcdef'];
const pairsByEncoding = ALPHABETS.map((): Uint16Array | undefined => undefined);

export function pairsOf(encoding: BaseEncoding): Uint16Array {
  return (pairsByEncoding[encoding] ??= digitPairs(ALPHABETS[encoding]!));
}

/** Buffer's encoders would make a string of every byte string; these write straight into the output. */
export function writeEncoded(
  output: Output,
  source: Source,
  start: number,
  end: number,
  encoding: BaseEncoding,
): void {
  const pairs = pairsOf(encoding);
  if (encoding >= BaseEncoding.UpperHex) {
    output.reserve(2 * (end - start));
    output.position = putHex(output.view, output.position, source.view, start, end, pairs);
    return;
  }
  output.reserve(4 * Math.ceil((end - start) / 3));
  output.position = putBase64(output.view, output.position, source.view, start, end, pairs);
  const padding = (3 - ((end - start) % 3)) % 3;
  if (encoding === BaseEncoding.Base64Url) output.position -= padding;
  else for (let i = 1; i <= padding; i++) output.bytes[output.position - i] = Char.Equals;
}

export function putHex(
  to: DataView,
  at: number,
  from: DataView,
  start: number,
  end: number,
  pairs: Uint16Array,
): number {
  let i = start;
  let o = at;
  for (; i + 4 <= end; i = (i + 4) | 0, o = (o + 8) | 0) {
    const word = from.getInt32(i, true);
    to.setInt32(o, pairs[word & 0xff]! | (pairs[(word >>> 8) & 0xff]! << 16), true);
    to.setInt32((o + 4) | 0, pairs[(word >>> 16) & 0xff]! | (pairs[word >>> 24]! << 16), true);
  }
  for (; i < end; i++, o += 2) to.setUint16(o, pairs[from.getUint8(i)]!, true);
  return o;
}

/** Fills the last group with zero bits. */
function putBase64(
  to: DataView,
  at: number,
  from: DataView,
  start: number,
  end: number,
  pairs: Uint16Array,
): number {
  let i = start;
  let o = at;
  for (; i + 12 <= end; i = (i + 12) | 0, o = (o + 16) | 0) {
    const a = from.getInt32(i);
    const b = from.getInt32((i + 4) | 0);
    const c = from.getInt32((i + 8) | 0);
    to.setInt32(o, pairs[a >>> 20]! | (pairs[(a >>> 8) & 0xfff]! << 16), true);
    to.setInt32(
      (o + 4) | 0,
      pairs[((a & 0xff) << 4) | (b >>> 28)]! | (pairs[(b >>> 16) & 0xfff]! << 16),
      true,
    );
    to.setInt32((o + 8) | 0, pairs[(b >>> 4) & 0xfff]! | (pairs[((b & 0xf) << 8) | (c >>> 24)]! << 16), true);
    to.setInt32((o + 12) | 0, pairs[(c >>> 12) & 0xfff]! | (pairs[c & 0xfff]! << 16), true);
  }
  for (; i < end; i += 3, o += 4) {
    const second = i + 1 < end ? from.getUint8(i + 1) : 0;
    const third = i + 2 < end ? from.getUint8(i + 2) : 0;
    const group = (from.getUint8(i) << 16) | (second << 8) | third;
    to.setInt32(o, pairs[group >> 12]! | (pairs[group & 0xfff]! << 16), true);
  }
  return o;
}
