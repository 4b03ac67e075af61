import { type BufferSupplier, copyToSupplied, Output, type PooledBytes } from '../buffers/output.js';
import { TagwireError } from '../errors.js';
import { type Limits, resolveLimits, tooDeep } from '../limits.js';
import { isBytes } from '../realms.js';
import { Info, Initial, Kind, Simple } from './constants.js';
import { shortestFloatInfo, writeFloat } from './float.js';
import { writeHead, writeString } from './head.js';
import { writeInteger } from './integer.js';
import { isSimpleValue, isTagNumber } from './kinds.js';
import { utf8Bytes } from '#platform/bytes';

/** Tag numbers from 0 to 2^64 - 1, outermost first. */
export type TagList = readonly (number | bigint)[];

const NO_TAGS: TagList = [];
const FLOAT_INFOS = { 16: Info.TwoBytes, 32: Info.FourBytes, 64: Info.EightBytes };

interface OpenContainer {
  readonly kind: Kind;
  /** Keys and values both count. Infinity for an indefinite length. */
  readonly expected: number;
  readonly depth: number;
  written: number;
}

export function checkTagNumber(tag: number | bigint): void {
  if (isTagNumber(tag)) return;
  throw new TagwireError('out-of-range', `${tag} is not a tag number: those run from 0 to 2^64 - 1.`);
}

export function checkSimpleValue(value: number): void {
  if (Number.isInteger(value) && isSimpleValue(value)) return;
  throw new TagwireError('out-of-range', `${value} is not a simple value: those are 0 to 23 and 32 to 255.`);
}

export function checkText(text: string): void {
  if (!text.isWellFormed()) throw new TagwireError('invalid-utf8', 'The text holds a lone surrogate.');
}

/**
 * Writes an item, or several as a sequence, in preferred serialization unless told otherwise.
 * Tags are an argument of the item that they enclose and counts are enforced, so every result is well-formed.
 * A call that throws writes nothing. After a `finish` or `discard` the writer is empty and can be used again.
 *
 * @example
 * new CborWriter().beginArray(2).integer(1).text('a').end().finish(); // 82 01 61 61
 */
export class CborWriter {
  readonly #limits: Limits;
  readonly #output: Output;
  readonly #open: OpenContainer[] = [];

  constructor(limits?: Partial<Limits>) {
    this.#limits = resolveLimits(limits);
    this.#output = new Output(this.#limits);
  }

  /** An integer of any size; past 64 bits it becomes a bignum. */
  integer(value: number | bigint, tags?: TagList): this {
    if (typeof value === 'bigint') {
      writeInteger(this.#begin(tags), value);
    } else if (Number.isSafeInteger(value)) {
      writeHead(this.#begin(tags), value < 0 ? Kind.Negative : Kind.Unsigned, value < 0 ? -1 - value : value);
    } else {
      throw new TagwireError('out-of-range', `${value} is not a safe integer. Write a bigint or a float.`);
    }
    return this;
  }

  /** A float in the shortest exact width, or in `bits` if those hold it exactly. */
  float(value: number, tags?: TagList, bits?: 16 | 32 | 64): this {
    const shortest = shortestFloatInfo(value);
    const info = bits === undefined ? shortest : FLOAT_INFOS[bits];
    if (!(info >= shortest))
      throw new TagwireError('out-of-range', `${value} does not fit ${bits!} bits exactly.`);
    writeFloat(this.#begin(tags), value, info);
    return this;
  }

  /** A text string; a list of chunks gives one of indefinite length. */
  text(value: string | readonly string[], tags?: TagList): this {
    const encode = (text: string): Uint8Array => {
      checkText(text);
      return utf8Bytes(text);
    };
    return this.#string(Kind.Text, typeof value === 'string' ? encode(value) : value.map(encode), tags);
  }

  /** A byte string; a list of chunks gives one of indefinite length. */
  bytes(value: Uint8Array | readonly Uint8Array[], tags?: TagList): this {
    if (!isBytes(value) && !value.every((chunk: unknown) => isBytes(chunk))) {
      throw new TypeError('A byte string is a Uint8Array, or a list of them.');
    }
    return this.#string(Kind.Bytes, value, tags);
  }

  boolean(value: boolean, tags?: TagList): this {
    return this.simple(value ? Simple.True : Simple.False, tags);
  }

  null(tags?: TagList): this {
    return this.simple(Simple.Null, tags);
  }

  undefined(tags?: TagList): this {
    return this.simple(Simple.Undefined, tags);
  }

  simple(value: number, tags?: TagList): this {
    checkSimpleValue(value);
    writeHead(this.#begin(tags), Kind.Simple, value);
    return this;
  }

  /** Opens an array of `count` items, or of indefinite length. `end` closes it. */
  beginArray(count?: number, tags?: TagList): this {
    return this.#beginContainer(Kind.Array, count, tags);
  }

  /** Opens a map of `count` pairs, or of indefinite length. Keys and values follow in turn; `end` closes it. */
  beginMap(count?: number, tags?: TagList): this {
    return this.#beginContainer(Kind.Map, count, tags);
  }

  end(): this {
    const open = this.#open.at(-1);
    if (open === undefined) throw misuse('No array or map is open.');
    if (open.kind === Kind.Map && open.written % 2 === 1) throw misuse('The last key has no value.');
    if (open.expected === Infinity) this.#output.byte(Initial.Break);
    else if (open.written < open.expected) throw misuse('Fewer items were written than declared.');
    this.#open.pop();
    return this;
  }

  /** The result in a buffer of its own, or in one from `supplier`. */
  finish(): Uint8Array<ArrayBuffer>;
  finish(supplier: BufferSupplier | undefined): Uint8Array;
  finish(supplier?: BufferSupplier): Uint8Array {
    const output = this.#complete();
    const bytes = supplier === undefined ? output.copy() : copyToSupplied(output, supplier);
    this.discard();
    return bytes;
  }

  /** Puts the result at `offset` and returns its length. After a `BufferTooSmallError` it can be called again. */
  finishInto(target: Uint8Array, offset = 0): number {
    const length = this.#complete().copyInto(target, offset);
    this.discard();
    return length;
  }

  finishPooled(): PooledBytes {
    return this.#complete().lend();
  }

  /** Drops what was written, and returns its buffer to the pool. */
  discard(): void {
    this.#open.length = 0;
    this.#output.release();
  }

  #complete(): Output {
    if (this.#open.length > 0) throw misuse('An array or map is still open.');
    this.#output.checkSize();
    return this.#output;
  }

  #depthWith(tags: TagList): number {
    return (this.#open.at(-1)?.depth ?? 0) + tags.length;
  }

  #begin(tags: TagList = NO_TAGS, levels = 0): Output {
    const open = this.#open.at(-1);
    if (open !== undefined && open.written === open.expected)
      throw misuse('More items were written than declared.');
    if (this.#depthWith(tags) + levels > this.#limits.maxDepth) throw tooDeep(this.#limits);
    for (const tag of tags) checkTagNumber(tag);
    for (const tag of tags) writeHead(this.#output, Kind.Tag, tag);
    if (open !== undefined) open.written++;
    return this.#output;
  }

  #beginContainer(kind: Kind, count: number | undefined, tags: TagList = NO_TAGS): this {
    if (count !== undefined && !(Number.isSafeInteger(count) && count >= 0))
      throw misuse(`${count} is no count.`);
    writeHead(this.#begin(tags, 1), kind, count ?? 0, count === undefined ? Info.Indefinite : undefined);
    const expected = (count ?? Infinity) * (kind === Kind.Map ? 2 : 1);
    this.#open.push({ kind, expected, depth: this.#depthWith(tags) + 1, written: 0 });
    return this;
  }

  #string(kind: Kind, value: Uint8Array | readonly Uint8Array[], tags: TagList | undefined): this {
    const output = this.#begin(tags);
    const isWhole = isBytes(value);
    if (!isWhole) writeHead(output, kind, 0, Info.Indefinite);
    for (const chunk of isWhole ? [value] : value) writeString(output, kind, chunk);
    if (!isWhole) output.byte(Initial.Break);
    return this;
  }
}

function misuse(message: string): TagwireError {
  return new TagwireError('malformed', message);
}
