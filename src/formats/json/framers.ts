import type { Source } from '../../core/buffers/source.js';
import { isBlank } from '../../core/text/ascii.js';
import { Char } from '../../core/text/constants.js';
import type { Framer } from '../streaming.js';

/** A search looks no further at a time, so that one for a kind of line end that is not there stays short. */
const WINDOW_BYTES = 4096;

/** A line ends at a line feed, or at a carriage return that follows a whole value. */
export class LineFramer implements Framer {
  position = 0;
  #isInItem = false;
  /** Finds the end of the value, in a line that has a lone carriage return. */
  #value: JsonFramer | undefined;
  /** How many bytes of the line have been passed, and how many of those `#value` has seen. */
  #passed = 0;
  #seen = 0;

  advance(input: Source): boolean {
    while (!this.#isInItem && this.position < input.end) {
      if (isBlank(input.at(this.position))) this.position++;
      else this.#isInItem = true;
    }
    const start = this.position - this.#passed;
    const isWhole = this.#passLine(input, start);
    this.#passed = isWhole ? 0 : this.position - start;
    if (!isWhole) return false;
    this.#isInItem = false;
    this.#value = undefined;
    this.#seen = 0;
    return true;
  }

  #passLine(input: Source, start: number): boolean {
    // A line feed may yet follow a carriage return.
    const end = input.end - Number(input.at(input.end - 1) === Char.Return);
    while (this.position < end) {
      const window = input.buffer(this.position, Math.min(this.position + WINDOW_BYTES, end));
      const lineFeed = window.indexOf(Char.LineFeed);
      const line = lineFeed < 0 ? window : window.subarray(0, lineFeed + 1);
      this.position += line.indexOf(Char.Return) + 1 || line.length;
      const last = input.at(this.position - 1);
      if (last === Char.LineFeed) return true;
      const isLoneReturn = last === Char.Return && input.at(this.position) !== Char.LineFeed;
      if (isLoneReturn && this.#holdsValue(input.range(start, this.position))) return true;
    }
    return false;
  }

  #holdsValue(line: Source): boolean {
    this.#value ??= new JsonFramer();
    this.#value.position = line.start + this.#seen;
    this.#seen = line.length;
    return this.#value.advance(line);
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
