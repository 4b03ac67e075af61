import type { Output } from '../../core/buffers/output.js';
import { Info, Kind } from '../../core/wire/constants.js';
import { type ExactFloat, shortestFloatInfo, writeFloat } from '../../core/wire/float.js';
import { shortestInfo, writeHead } from '../../core/wire/head.js';
import { magnitudeOf, writeInteger } from '../../core/wire/integer.js';
import type { Cursor } from './cursor.js';

const INDICATOR = /_\w*/y;

/** An encoding indicator such as `_1`, or the lack of one, and the choice of head that follows from it. */
export class Indicator {
  readonly text: string;
  readonly #position: number;

  constructor(readonly cursor: Cursor) {
    this.#position = cursor.position;
    this.text = cursor.match(INDICATOR)?.[0] ?? '';
    if (!/^(_[0-3i]?)?$/.test(this.text)) this.refuse('The encoding indicators are _, _i and _0 to _3.');
  }

  get isIndefinite(): boolean {
    return this.text === '_';
  }

  /** The additional information for a definite head with this argument. */
  infoFor(argument: number | bigint): number {
    const shortest = shortestInfo(argument);
    if (this.text === '') return shortest;
    if (this.isIndefinite)
      this.refuse('This item has no indefinite form. A chunked string is written (_ "a", "b").');
    const info = this.text === '_i' ? Math.min(shortest, Info.OneByte - 1) : this.#width;
    if (info < shortest || argument >= 2n ** 64n)
      this.refuse('The encoding indicator leaves too little room.');
    return info;
  }

  writeInteger(output: Output, value: bigint): void {
    const argument = magnitudeOf(value);
    if (this.text === '') writeInteger(output, value);
    else writeHead(output, value < 0n ? Kind.Negative : Kind.Unsigned, argument, this.infoFor(argument));
  }

  writeFloat(output: Output, value: ExactFloat, usualInfo: number = shortestFloatInfo(value)): void {
    const info = this.text === '' ? usualInfo : this.#width;
    if (!/^(_[123])?$/.test(this.text) || info < shortestFloatInfo(value)) {
      this.refuse('The float does not fit this width exactly. The widths are _1, _2 and _3.');
    }
    writeFloat(output, value, info);
  }

  refuse(message: string): never {
    throw this.cursor.error(message, this.#position);
  }

  get #width(): number {
    return Info.OneByte + Number(this.text.slice(1));
  }
}
