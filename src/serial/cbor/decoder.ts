import { Source } from '../../core/buffers/source.js';
import { TagwireError } from '../../core/errors.js';
import { integerTooLong, type Limits } from '../../core/limits.js';
import { TextReader } from '../../core/text/text-reader.js';
import { invalidText } from '../../core/validity/errors.js';
import { checkStructure, oneItem } from '../../core/validity/structure.js';
import { Info, Initial, Kind } from '../../core/wire/constants.js';
import { readFloat } from '../../core/wire/float.js';
import { headLength, readArgument } from '../../core/wire/head.js';
import { bignumValue, isBignumTag, normalInteger } from '../../core/wire/integer.js';
import { itemEnd, type Scanner, scannerAt } from '../../core/wire/scanner.js';
import { decodeElements } from '../../element/decode.js';
import type { CborElement } from '../../element/kinds.js';
import type { ValueDecoder } from '../../values/decoder.js';
import type { Descriptor, Field } from '../descriptor.js';
import type { Decoder, Token } from '../format.js';
import { anyValueDecoder, readAnyValue } from './any-value.js';
import { utf8Text } from '#platform/bytes';

const NO_INPUT = Source.of(new Uint8Array(0));

const BY_MAJOR: readonly Token[] = ['integer', 'integer', 'bytes', 'text', 'array', 'map', 'tag', 'other'];
const FROM_FALSE: readonly Token[] = [
  'boolean',
  'boolean',
  'null',
  'undefined',
  'other',
  'float',
  'float',
  'float',
];
const TOKENS = Array.from(
  { length: 256 },
  (_, initial) => FROM_FALSE[initial - Initial.False] ?? BY_MAJOR[initial >> 5]!,
);

export type ReadAny = (item: Source, limits: Limits, descriptor: Descriptor) => CborElement;

export const readElement = (item: Source, limits: Limits): CborElement =>
  decodeElements(item, limits, false)[0]!;

/** Reads in place. On damage it only stops: the general checker says what is wrong, and where. */
export class CborDecoder implements Decoder {
  position = 0;
  /** Set if the input is known to be valid. */
  isChecked = false;
  source = NO_INPUT;
  #bytes: Uint8Array = NO_INPUT.bytes;
  #view: DataView = NO_INPUT.view;
  #end = 0;
  #text: TextReader | undefined;
  #values: ValueDecoder | undefined;

  constructor(
    readonly limits: Limits,
    readonly readAny: ReadAny = readElement,
  ) {}

  start(source: Source = NO_INPUT): this {
    this.source = source;
    this.#bytes = source.bytes;
    this.#view = source.view;
    this.position = source.start;
    this.#end = source.end;
    this.#text = undefined;
    this.#values = undefined;
    return this;
  }

  peek(): Token {
    if (this.position >= this.#end) throw this.#damaged();
    const token = TOKENS[this.#bytes[this.position]!]!;
    return token === 'tag' && this.#isBignum() ? 'integer' : token;
  }

  constant(): boolean | null | undefined {
    const initial = this.#bytes[this.position++]!;
    if (initial <= Initial.True) return initial === Initial.True;
    return initial === Initial.Null ? null : undefined;
  }

  integer(): number | bigint {
    const { position } = this;
    const kind: Kind = this.#bytes[position]! >> 5;
    if (kind === Kind.Tag) return this.#bignum();
    const argument = this.#argument();
    if (argument >= Number.MAX_SAFE_INTEGER) return this.#scan(position).integer();
    return kind === Kind.Negative ? -1 - argument : argument;
  }

  float(): number {
    const info = this.#bytes[this.position]! & Initial.InfoMask;
    return readFloat(this.#view, this.#take(headLength(info)), info);
  }

  text(): string {
    const bytes = this.#bytes;
    const { position } = this;
    if (bytes[position] === Initial.IndefiniteText) {
      if (!this.#scan(position).holdsUtf8()) throw invalidText(position);
      return utf8Text(this.#scan(position).payload());
    }
    const start = this.#take(this.#argument());
    const text = (this.#text ??= new TextReader(this.source)).read(start, this.position);
    if (text === undefined) throw invalidText(position);
    return text;
  }

  bytes(): Uint8Array {
    if (this.#bytes[this.position] === Initial.IndefiniteBytes) return this.#scan(this.position).payload();
    const start = this.#take(this.#argument());
    return new Uint8Array(this.#bytes.buffer, this.#bytes.byteOffset + start, this.position - start);
  }

  tag(): number | bigint | undefined {
    const { position } = this;
    if (position >= this.#end || this.#bytes[position]! >> 5 !== Kind.Tag) return undefined;
    const tag = this.#argument();
    return tag > Number.MAX_SAFE_INTEGER ? this.#scan(position).exactArgument() : tag;
  }

  element(descriptor: Descriptor): CborElement {
    return this.readAny(this.item(), this.limits, descriptor);
  }

  value(depth: number): unknown {
    const { position } = this;
    if (this.#values === undefined || position < this.#values.position)
      this.#values = anyValueDecoder(this.source, position, this.limits);
    const value = readAnyValue(this.#values, position, depth);
    this.position = this.#values.position;
    return value;
  }

  begin(): number {
    if ((this.#bytes[this.position]! & Initial.InfoMask) !== Info.Indefinite) return this.#argument();
    this.position++;
    return -1;
  }

  takeEnd(): boolean {
    if (this.position >= this.#end) throw this.#damaged();
    if (this.#bytes[this.position] !== Initial.Break) return false;
    this.position++;
    return true;
  }

  skip(): void {
    const item = this.item();
    if (!this.isChecked) checkStructure(item, oneItem(this.limits));
  }

  takeKey(field: Field): boolean {
    const { keyWords } = field;
    const { length } = field.encodedKey;
    const view = this.#view;
    const { position } = this;
    const last = keyWords.length - 1;
    if (position + 4 * last + 4 > this.#end) return false;
    for (let i = 0; i < last; i++) if (view.getInt32(position + 4 * i, true) !== keyWords[i]) return false;
    if ((view.getInt32(position + 4 * last, true) ^ keyWords[last]!) << (-8 * length) !== 0) return false;
    this.position = position + length;
    return true;
  }

  /** Steps over the next item, and gives its bytes. */
  item(): Source {
    const { position } = this;
    this.position = itemEnd(this.source, position, this.limits);
    return this.source.range(position, this.position);
  }

  #argument(): number {
    const offset = this.position++;
    const info = this.#bytes[offset]! & Initial.InfoMask;
    if (info < Info.OneByte) return info;
    if (info > Info.EightBytes) throw this.#damaged();
    this.#take(headLength(info) - 1);
    return readArgument(this.#view, offset, info);
  }

  #take(length: number): number {
    const start = this.position;
    if (length > this.#end - start) throw this.#damaged();
    this.position = (start + length) | 0;
    return start;
  }

  #isBignum(): boolean {
    const { position } = this;
    const isBignum =
      isBignumTag(Number(this.tag())) &&
      this.position < this.#end &&
      this.#bytes[this.position]! >> 5 === Kind.Bytes;
    this.position = position;
    return isBignum;
  }

  #bignum(): number | bigint {
    const { position } = this;
    const tag = Number(this.tag());
    const bytes = this.bytes();
    if (bytes.length > this.limits.maxIntegerBytes) throw integerTooLong(this.limits, position);
    return normalInteger(bignumValue(tag, bytes));
  }

  /** Reads a rare form with the general scanner. */
  #scan(offset: number): Scanner {
    const scanner = scannerAt(this.source, offset, this.limits);
    this.position = scanner.position;
    return scanner;
  }

  #damaged(): TagwireError {
    return new TagwireError('malformed', 'The CBOR is not well-formed.', { offset: this.position });
  }
}
