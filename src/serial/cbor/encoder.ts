import type { Output } from '../../core/buffers/output.js';
import { Info, Initial, Kind } from '../../core/wire/constants.js';
import { putDouble, putFloat, writeFloat } from '../../core/wire/float.js';
import { putHead, writeHead } from '../../core/wire/head.js';
import { magnitudeOf, writeInteger } from '../../core/wire/integer.js';
import { writeText } from '../../core/wire/text.js';
import { writeElement } from '../../element/encode.js';
import type { CborElement } from '../../element/kinds.js';
import type { Descriptor, Field } from '../descriptor.js';
import type { Encoder } from '../format.js';
import type { Dialect } from '../options.js';
import { infoOfWidth } from '../walk/checks.js';
import { ValueError } from '../walk/value-error.js';
import { writeAnyValue } from './any-value.js';
import { utf8Length } from '#platform/bytes';

const MAX_SMALL_INTEGER = 2 ** 30;

export class CborEncoder implements Encoder {
  constructor(
    readonly output: Output,
    readonly writeAny: (
      element: CborElement,
      output: Output,
      descriptor: Descriptor,
    ) => unknown = writeElement,
  ) {}

  constant(value: boolean | null | undefined): void {
    if (typeof value === 'boolean') this.output.byte(value ? Initial.True : Initial.False);
    else this.output.byte(value === null ? Initial.Null : Initial.Undefined);
  }

  integer(value: number | bigint, descriptor: Descriptor): void {
    const kind = value < 0 ? Kind.Negative : Kind.Unsigned;
    if (typeof value === 'number') this.#head(kind, value < 0 ? -1 - value : value, descriptor);
    else if (descriptor.width === undefined) writeInteger(this.output, value);
    else writeHead(this.output, kind, magnitudeOf(value), infoOfWidth(descriptor.width));
  }

  float(value: number, { width }: Descriptor): void {
    const { output } = this;
    output.reserve(9);
    if (Number.isNaN(value) || (width !== undefined && width < 64))
      writeFloat(output, value, width && infoOfWidth(width));
    else if (width === undefined) output.position = putFloat(output.view, output.position, value);
    else output.position = putDouble(output.view, output.position, value);
  }

  text(value: string, descriptor: Descriptor): void {
    if (descriptor.width === undefined && writeText(this.output, value)) return;
    if (!value.isWellFormed()) throw new ValueError('invalid-utf8', 'The text holds a lone surrogate.');
    const length = utf8Length(value);
    this.#head(Kind.Text, length, descriptor);
    this.output.utf8(value, length);
  }

  bytes(value: Uint8Array, descriptor: Descriptor): void {
    this.beginBytes(value.length, descriptor);
    this.output.append(value);
  }

  beginBytes(length: number, descriptor: Descriptor): void {
    this.#head(Kind.Bytes, length, descriptor);
  }

  tag(tag: number | bigint): void {
    writeHead(this.output, Kind.Tag, tag);
  }

  element(value: CborElement, descriptor: Descriptor): void {
    this.writeAny(value, this.output, descriptor);
  }

  value(value: unknown, dialect: Dialect, depth: number): void {
    writeAnyValue(this.output, value, dialect, depth);
  }

  beginArray(count: number, descriptor: Descriptor): void {
    if (descriptor.isIndefinite) writeHead(this.output, Kind.Array, 0, Info.Indefinite);
    else this.#head(Kind.Array, count, descriptor);
  }

  beginMap(count: number, descriptor: Descriptor): void {
    if (descriptor.isIndefinite) writeHead(this.output, Kind.Map, 0, Info.Indefinite);
    else this.#head(Kind.Map, count, descriptor);
  }

  end(descriptor: Descriptor): void {
    if (descriptor.isIndefinite) this.output.byte(Initial.Break);
  }

  key(field: Field): void {
    const { encodedKey, keyWords } = field;
    const { output } = this;
    output.reserve(4 * keyWords.length);
    const { view, position } = output;
    for (let i = 0; i < keyWords.length; i++) view.setInt32(position + 4 * i, keyWords[i]!, true);
    output.position = position + encodedKey.length;
  }

  #head(kind: Kind, argument: number, { width }: Descriptor): void {
    const { output } = this;
    if (width === undefined && argument < MAX_SMALL_INTEGER) {
      output.reserve(5);
      output.position = putHead(output.view, output.position, kind, argument | 0);
    } else if (width === undefined || argument < 2 ** width) {
      writeHead(output, kind, argument, width && infoOfWidth(width));
    } else {
      throw new ValueError('out-of-range', `The length ${argument} does not fit ${width} bits.`);
    }
  }
}
