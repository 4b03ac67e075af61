import type { Source } from '../../core/buffers/source.js';
import type { Limits } from '../../core/limits.js';
import { Info, Initial, Kind } from '../../core/wire/constants.js';
import { headLength, readArgument } from '../../core/wire/head.js';
import type { Framer } from '../streaming.js';

export class CborFramer implements Framer {
  position = 0;
  /** The items still to come at each open level; Infinity until a break. */
  readonly #remaining: number[] = [];

  constructor(
    readonly limits: Limits,
    readonly onTag?: (tag: number) => void,
  ) {}

  advance({ view, end }: Source): boolean {
    const remaining = this.#remaining;
    while (this.position < end) {
      const initial = view.getUint8(this.position);
      const kind: Kind = initial >> 5;
      const info = initial & Initial.InfoMask;
      const isReserved = info > Info.EightBytes && info < Info.Indefinite;
      const isStray = initial === Initial.Break && remaining.at(-1) !== Infinity;
      // The chunks of a string are one more level here.
      if (isReserved || isStray || remaining.length > this.limits.maxDepth + 1) return this.#giveUp(end);
      const headEnd = this.position + headLength(info);
      if (headEnd > end) return false;
      const argument = info === Info.Indefinite ? 0 : readArgument(view, this.position, info);
      if (kind === Kind.Tag) this.onTag?.(argument);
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
