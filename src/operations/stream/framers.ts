import { Char, isBlank } from '../../core/text/ascii.js';
import { headLength } from '../../core/wire/head.js';
import type { Limits } from '../../core/limits.js';
import type { Source } from '../../core/buffers/source.js';
import { Info, Initial, Kind } from '../../core/wire/constants.js';
import type { FormatName } from '../../formats/format.js';

/**
 * Finds where the items of a sequence end, in input that arrives in pieces, and looks at no byte twice.
 * It does not judge: at anything wrong it ends the item, and the converter then says what the fault is.
 */
export interface Framer {
  /** Goes on from `position`. Returns true if it has moved to the end of an item, false if it needs more input. */
  advance(input: Source): boolean;
  position: number;
}

class CborFramer implements Framer {
  position = 0;
  /** The items still to come at each open level; Infinity until a break. */
  readonly #remaining: number[] = [];

  constructor(readonly limits: Limits) {}

  advance({ bytes, end }: Source): boolean {
    const remaining = this.#remaining;
    while (this.position < end) {
      const initial = bytes[this.position]!;
      const kind: Kind = initial >> 5;
      const info = initial & Initial.InfoMask;
      const isReserved = info > Info.EightBytes && info < Info.Indefinite;
      const isStray = initial === Initial.Break && remaining.at(-1) !== Infinity;
      // The chunks of a string are one more level here.
      if (isReserved || isStray || remaining.length > this.limits.maxDepth + 1) return this.#giveUp(end);
      const headEnd = this.position + headLength(info);
      if (headEnd > end) return false;
      let argument = info < Info.OneByte ? info : 0;
      for (let at = this.position + 1; at < headEnd; at++) argument = argument * 256 + bytes[at]!;
      const isString = kind === Kind.Bytes || kind === Kind.Text;
      if (isString && headEnd + argument > end) return false;
      this.position = isString ? (headEnd + argument) | 0 : headEnd;

      if (initial === Initial.Break) {
        remaining.pop();
      } else if (info === Info.Indefinite) {
        if (kind < Kind.Bytes || kind > Kind.Map) return this.#giveUp(end);
        remaining.push(Infinity);
        continue;
      } else if (kind === Kind.Tag || (argument > 0 && (kind === Kind.Array || kind === Kind.Map))) {
        remaining.push(kind === Kind.Tag ? 1 : argument * (kind === Kind.Map ? 2 : 1));
        continue;
      }
      while (remaining.length > 0 && --remaining[remaining.length - 1]! === 0) remaining.pop();
      if (remaining.length === 0) return true;
    }
    return false;
  }

  #giveUp(end: number): boolean {
    this.position = end;
    return true;
  }
}

class LineFramer implements Framer {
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

class JsonFramer implements Framer {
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

export const FRAMERS: Partial<Record<FormatName, (limits: Limits) => Framer>> = {
  cbor: (limits) => new CborFramer(limits),
  'cbor-seq': (limits) => new CborFramer(limits),
  ndjson: () => new LineFramer(),
  json: () => new JsonFramer(),
  'typed-json': () => new JsonFramer(),
};
