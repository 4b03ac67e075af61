import type { Source } from '../../core/buffers/source.js';
import { isBlank } from '../../core/text/ascii.js';
import { Char } from '../../core/text/constants.js';
import type { Framer } from '../streaming.js';

export class LineFramer implements Framer {
  position = 0;
  #isInItem = false;

  advance(input: Source): boolean {
    while (!this.#isInItem && this.position < input.end) {
      if (isBlank(input.at(this.position))) this.position++;
      else this.#isInItem = true;
    }
    const lineFeed = input.buffer(this.position).indexOf(Char.LineFeed);
    this.position = lineFeed < 0 ? input.end : this.position + lineFeed + 1;
    if (lineFeed >= 0) this.#isInItem = false;
    return lineFeed >= 0;
  }
}

export class JsonFramer implements Framer {
  position = 0;
  #isInItem = false;
  #depth = 0;
  #isInString = false;
  #isEscaped = false;

  advance({ bytes, end }: Source): boolean {
    let at = this.position;
    let isWhole = false;
    while (at < end && !isWhole) {
      if (this.#isInString) {
        at = this.#findQuote(bytes, at, end);
        if (at === end) break;
        at++;
        this.#isInString = false;
        isWhole = this.#depth === 0;
        continue;
      }
      const char = bytes[at++]!;
      const isCloser = char === Char.CloseBrace || char === Char.CloseBracket;
      if (this.#depth === 0) {
        // A number or a word ends before what follows it.
        isWhole = this.#isInItem && (isBlank(char) || isCloser || char === Char.Comma);
        if (isWhole) at--;
        if (isWhole || isBlank(char)) continue;
        this.#isInItem = true;
      }
      if (char === Char.Quote) this.#isInString = true;
      else if (char === Char.OpenBrace || char === Char.OpenBracket) this.#depth++;
      else if (isCloser) isWhole = this.#depth === 0 || --this.#depth === 0;
    }
    this.position = at;
    if (isWhole) this.#isInItem = false;
    return isWhole;
  }

  /** Gives `end` if the string goes on. */
  #findQuote(bytes: Uint8Array, start: number, end: number): number {
    let at = start + Number(this.#isEscaped);
    while (at < end && bytes[at] !== Char.Quote) at += bytes[at] === Char.Backslash ? 2 : 1;
    this.#isEscaped = at > end;
    return Math.min(at, end);
  }
}
