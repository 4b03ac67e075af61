import type { Source } from '../buffers/source.js';
import { isUtf8 } from './utf8.js';
import { latin1Text, nativeView, utf8Text } from '#platform/bytes';

/** Up to these lengths, ASCII and other text are quicker to decode here than by a call into native code. */
const MAX_SHORT_ASCII = 16;
const MAX_SHORT_BYTES = 24;
/** Above this length, native code decodes a string sooner than a loop finds that it is ASCII. */
const MAX_SCANNED_BYTES = 1024;
/**
 * Longer strings are slices of a window that one call decodes for several of them. A slice keeps its window alive, so
 * that is only a few times as long, and strings as short as an identifier are copies.
 */
const MAX_COPIED_BYTES = 64;
const WINDOW_FACTOR = 8;

/** Makes strings of the text in one input. It is quickest if they are asked for in its order. */
export class TextReader {
  #view: Uint8Array | undefined;
  /** The bytes from `#start` on, a character for each. */
  #window = '';
  #start = 0;

  constructor(readonly source: Source) {}

  get #buffer(): Uint8Array {
    return (this.#view ??= nativeView(this.source.bytes));
  }

  /** Undefined if the bytes are not UTF-8. */
  read(start: number, end: number): string | undefined {
    const length = end - start;
    const { bytes } = this.source;
    if (length > MAX_SCANNED_BYTES || !this.#isAscii(start, end)) return this.#decode(start, end);
    if (length <= MAX_SHORT_ASCII && start + MAX_SHORT_ASCII <= bytes.length)
      return shortAscii(bytes, start, length);
    if (length <= MAX_COPIED_BYTES) return latin1Text(this.#buffer, start, end);
    const size = this.#window.length;
    if (start < this.#start || end > this.#start + size || size > 2 * WINDOW_FACTOR * length) {
      this.#start = start;
      this.#window = latin1Text(
        this.#buffer,
        start,
        Math.min(start + WINDOW_FACTOR * length, this.source.end),
      );
    }
    return this.#window.slice(start - this.#start, end - this.#start);
  }

  #isAscii(start: number, end: number): boolean {
    const { bytes, view } = this.source;
    let seen = 0;
    if (end - start < 8) for (let at = start; at < end; at++) seen |= bytes[at]!;
    else seen = view.getInt32(start, true) | view.getInt32(start + 4, true);
    for (let at = end - 8; at > start; at -= 8) seen |= view.getInt32(at, true) | view.getInt32(at + 4, true);
    return (seen & 0x80808080) === 0;
  }

  #decode(start: number, end: number): string | undefined {
    if (end - start <= MAX_SHORT_BYTES)
      return isUtf8(this.source, start, end) ? this.#decodeShort(start, end) : undefined;
    const text = utf8Text(this.#buffer, start, end);
    // Node puts this character for whatever is not UTF-8.
    return !text.includes('\ufffd') || isUtf8(this.source, start, end) ? text : undefined;
  }

  #decodeShort(start: number, end: number): string {
    const { bytes } = this.source;
    const codePoints: number[] = [];
    for (let at = start; at < end;) {
      const lead = bytes[at++]!;
      const more = lead < 0x80 ? 0 : Math.clz32(~lead << 24) - 1;
      let codePoint = more === 0 ? lead : lead & (0x3f >> more);
      for (const stop = at + more; at < stop; at++) codePoint = (codePoint << 6) | (bytes[at]! & 0x3f);
      codePoints.push(codePoint);
    }
    return String.fromCodePoint(...codePoints);
  }
}

/** The engine makes a string without a call, if the count of its characters is fixed. */
function shortAscii(bytes: Uint8Array, at: number, length: number): string {
  // prettier-ignore
  const text = length <= 8
    ? String.fromCharCode(
      bytes[at]!, bytes[at + 1]!, bytes[at + 2]!, bytes[at + 3]!, bytes[at + 4]!, bytes[at + 5]!, bytes[at + 6]!, bytes[at + 7]!)
    : String.fromCharCode(
      bytes[at]!, bytes[at + 1]!, bytes[at + 2]!, bytes[at + 3]!, bytes[at + 4]!, bytes[at + 5]!, bytes[at + 6]!, bytes[at + 7]!,
      bytes[at + 8]!, bytes[at + 9]!, bytes[at + 10]!, bytes[at + 11]!, bytes[at + 12]!, bytes[at + 13]!, bytes[at + 14]!, bytes[at + 15]!);
  return text.slice(0, length);
}
