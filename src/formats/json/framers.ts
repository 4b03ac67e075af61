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
    while (this.position < end) {
      if (!this.#endsItem(bytes[this.position++]!)) continue;
      this.#isInItem = false;
      return true;
    }
    return false;
  }

  #endsItem(char: number): boolean {
    if (this.#isInString) {
      if (this.#isEscaped) this.#isEscaped = false;
      else if (char === Char.Backslash) this.#isEscaped = true;
      else if (char === Char.Quote) this.#isInString = false;
      return !this.#isInString && this.#depth === 0;
    }
    if (isBlank(char)) return this.#isInItem && this.#depth === 0;
    this.#isInItem = true;
    if (char === Char.Quote) this.#isInString = true;
    else if (char === Char.OpenBrace || char === Char.OpenBracket) this.#depth++;
    else if (char === Char.CloseBrace || char === Char.CloseBracket) return --this.#depth <= 0;
    return false;
  }
}
