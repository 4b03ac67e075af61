import { TagwireError } from '../errors.js';
import { MAX_BYTES } from '../limits.js';
import { isBytes } from '../realms.js';
import { Char } from '../text/constants.js';
import { viewOf } from '#platform/bytes';

export function checkRange(bytes: Uint8Array, from: number, to: number): void {
  if (!isBytes(bytes)) throw new TypeError('The input must be a Uint8Array.');
  if (!Number.isInteger(from) || !Number.isInteger(to) || from < 0 || from > to || to > bytes.length) {
    throw new RangeError(`${from} to ${to} is not a range within ${bytes.length} bytes.`);
  }
  if (to > MAX_BYTES) throw new TagwireError('too-large', `The input passes ${MAX_BYTES} bytes.`);
}

/** A range of someone else's bytes. Offsets are indexes into `bytes`. */
export class Source {
  #view: DataView | undefined;

  constructor(
    readonly bytes: Uint8Array,
    view: DataView | undefined,
    readonly start: number,
    readonly end: number,
  ) {
    this.#view = view;
  }

  static of(bytes: Uint8Array, from = 0, to?: number): Source {
    const end = to ?? (bytes as Uint8Array | null)?.length ?? 0;
    checkRange(bytes, from, end);
    return new Source(bytes, undefined, from, end);
  }

  /** It is made on first use: that costs as much as converting a tiny input, and the kernel needs none. */
  get view(): DataView {
    const { bytes } = this;
    return (this.#view ??= new DataView(bytes.buffer, bytes.byteOffset, bytes.length));
  }

  get length(): number {
    return this.end - this.start;
  }

  range(start: number, end: number = this.end): Source {
    return new Source(this.bytes, this.view, start, end);
  }

  /** The byte at an offset, or `Char.None` past the end. */
  at(offset: number): number {
    return offset < this.end ? this.bytes[offset]! : Char.None;
  }

  /** A view of the same memory. */
  buffer(start: number = this.start, end: number = this.end): Uint8Array {
    return viewOf(this.bytes.buffer, this.bytes.byteOffset + start, end - start);
  }
}
