import type { Output } from '../buffers/output.js';
import type { Source } from '../buffers/source.js';

export const NO_DIGIT = -1;

/** The digits of a base. Several alphabets can spell the same ones. */
export interface Digits {
  readonly base: number;
  /** By character. */
  readonly values: Int8Array;
}

export function digitsOf(...alphabets: [string, ...string[]]): Digits {
  const values = new Int8Array(256).fill(NO_DIGIT);
  for (const alphabet of alphabets)
    for (let value = 0; value < alphabet.length; value++) values[alphabet.charCodeAt(value)] = value;
  return { base: alphabets[0].length, values };
}

/** Packs the digits of base 16, 32 or 64 into bytes (RFC 4648). What may stand between them is the caller's affair. */
export class BaseDecoder {
  /** The bits that do not fill a byte yet, and how many there are. */
  spare = 0;
  spareBits = 0;
  readonly #values: Int8Array;
  readonly #digitBits: number;

  constructor(
    { base, values }: Digits,
    readonly output: Output,
  ) {
    this.#values = values;
    this.#digitBits = Math.log2(base) | 0;
  }

  /** Whether the last digit is part of no byte. */
  get hasLoneDigit(): boolean {
    return this.spareBits >= this.#digitBits;
  }

  /** Reads the digits from `start` on, and returns where they end. */
  read({ bytes: text, end }: Source, start: number): number {
    const { output } = this;
    const values = this.#values;
    const digitBits = this.#digitBits;
    output.reserve(end - start);
    const { bytes } = output;
    let { spare, spareBits } = this;
    let { position } = output;
    let at = start;
    for (; at < end; at++) {
      const value = values[text[at]!]!;
      if (value === NO_DIGIT) break;
      spare = (spare << digitBits) | value;
      spareBits += digitBits;
      if (spareBits < 8) continue;
      spareBits -= 8;
      bytes[position++] = spare >> spareBits;
    }
    this.spare = spare & ((1 << spareBits) - 1);
    this.spareBits = spareBits;
    output.position = position;
    return at;
  }
}
