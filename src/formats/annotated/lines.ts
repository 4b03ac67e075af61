// The listing is many times as long as its input, so its lines are written in words and without strings.
import type { Output } from '../../core/buffers/output.js';
import type { Source } from '../../core/buffers/source.js';
import { pairsOf, putHex } from '../../core/text/base-encoding.js';
import { BaseEncoding, Char } from '../../core/text/constants.js';
import { MAX_INDENTED_DEPTH } from '../text/indentation.js';
import { latin1Bytes } from '#platform/bytes';

const COMMENT_COLUMN = 36;
/** Room for a line up to its comment, and for a short comment. */
const LINE_BYTES = 128;
const MAX_SMALL_INTEGER = 2 ** 31 - 1;

/** Up to sixteen characters. A double holds eight, because ASCII never has the bits of a NaN. */
export class Word {
  readonly length: number;
  readonly first: number;
  readonly second: number;

  constructor(text: string) {
    const view = new DataView(Uint8Array.from(latin1Bytes(text.padEnd(16))).buffer);
    this.length = text.length;
    this.first = view.getFloat64(0, true);
    this.second = view.getFloat64(8, true);
  }
}

/** The bytes that JSON escapes, and the first bytes of the other characters that a terminal acts on. */
const SUSPECTS = new Uint8Array(256).fill(1, 0, Char.Space);
for (const byte of [Char.Quote, Char.Backslash, Char.Delete, 0xc2, 0xd8, 0xe2]) SUSPECTS[byte] = 1;

const SPACES = new Word('').first;
const COMMENT_MARK = new Word(' # ');

/** Starting a line makes room for what the other methods write. */
export class Lines {
  readonly #pairs = pairsOf(BaseEncoding.LowerHex);

  constructor(readonly output: Output) {}

  /** Writes a head, with a space after its first byte, and opens the comment. */
  startHead(depth: number, { bytes, view }: Source, start: number, end: number): void {
    const { output } = this;
    const at = this.#indent(depth);
    output.view.setUint16(at, this.#pairs[bytes[start]!]!, true);
    output.bytes[at + 2] = Char.Space;
    this.#openComment(
      end > start + 1 ? putHex(output.view, at + 3, view, start + 1, end, this.#pairs) : at + 2,
    );
  }

  startPayload(depth: number, { view }: Source, start: number, end: number, hasComment: boolean): void {
    const at = this.#indent(depth);
    const digitsEnd = putHex(this.output.view, at, view, start, end, this.#pairs);
    if (hasComment) this.#openComment(digitsEnd);
    else this.output.position = digitsEnd;
  }

  word({ length, first, second }: Word): void {
    const { view, position } = this.output;
    view.setFloat64(position, first, true);
    view.setFloat64(position + 8, second, true);
    this.output.position = position + length;
  }

  integer(value: number | bigint): void {
    const { output } = this;
    if (typeof value !== 'number' || value < 0 || value > MAX_SMALL_INTEGER) {
      output.ascii(String(value));
      return;
    }
    let end = output.position + 1;
    for (let limit = 10; value >= limit; limit *= 10) end++;
    for (let at = end - 1, rest = value | 0; at >= output.position; at--, rest = (rest / 10) | 0)
      output.bytes[at] = Char.Zero + (rest % 10);
    output.position = end;
  }

  /** Writes the text of a line in quotes, unless it may need an escape. */
  quotePlainly({ view }: Source, start: number, end: number): boolean {
    const { output } = this;
    const { bytes } = output;
    let at = output.position;
    let suspects = 0;
    let index = start;
    bytes[at++] = Char.Quote;
    for (; index + 4 <= end; index += 4, at += 4) {
      const word = view.getInt32(index, true);
      suspects |=
        SUSPECTS[word & 0xff]! |
        SUSPECTS[(word >> 8) & 0xff]! |
        SUSPECTS[(word >> 16) & 0xff]! |
        SUSPECTS[word >>> 24]!;
      output.view.setInt32(at, word, true);
    }
    for (; index < end; index++) suspects |= SUSPECTS[(bytes[at++] = view.getUint8(index))]!;
    if (suspects !== 0) return false;
    bytes[at] = Char.Quote;
    output.position = at + 1;
    return true;
  }

  /** Fills the line with spaces up to its comment, and gives where its digits start. */
  #indent(depth: number): number {
    const { output } = this;
    output.reserve(LINE_BYTES);
    const { view, position } = output;
    for (let at = position; at < position + 2 * MAX_INDENTED_DEPTH; at += 24) {
      view.setFloat64(at, SPACES, true);
      view.setFloat64(at + 8, SPACES, true);
      view.setFloat64(at + 16, SPACES, true);
    }
    return position + 2 * Math.min(depth, MAX_INDENTED_DEPTH);
  }

  #openComment(digitsEnd: number): void {
    this.output.position = Math.max(digitsEnd, this.output.position + COMMENT_COLUMN);
    this.word(COMMENT_MARK);
  }
}
