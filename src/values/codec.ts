import type { Output } from '../core/buffers/output.js';
import { blockOf } from '../core/buffers/pool.js';
import { Source } from '../core/buffers/source.js';
import { undefinedOnError } from '../core/errors.js';
import { itemEnd } from '../core/wire/scanner.js';
import { type InferringOptions, type CodecSettings, settingsOf } from './options.js';
import { readValues } from './read.js';
import { withEncoded } from './write.js';

/** The first item of an input. */
export interface FirstItem {
  readonly value: unknown;
  /** The offset of the first byte after it. */
  readonly end: number;
}

/**
 * Encodes and decodes plain values, with options that are checked once.
 *
 * @example
 * const codec = new CborCodec({ profile: 'core', limits: { maxDepth: 16 } });
 * codec.decode(codec.encode({ b: 1, a: 2 })); // { a: 2, b: 1 }
 */
export class CborCodec<Values extends readonly unknown[] = readonly unknown[]> {
  readonly #settings: CodecSettings;

  constructor(options: InferringOptions<Values> = {}) {
    this.#settings = settingsOf(options);
  }

  /** The CBOR of a value, in a buffer of its own. */
  encode(value: unknown): Uint8Array<ArrayBuffer> {
    return withEncoded(value, this.#settings, copyOf);
  }

  /** Puts the CBOR at `offset` and returns its length. If it does not fit, it throws `BufferTooSmallError` and writes nothing. */
  encodeInto(target: Uint8Array, offset: number, value: unknown): number {
    return withEncoded(value, this.#settings, (output) => output.copyInto(target, offset));
  }

  /** The value of exactly one item. It shares no memory with `bytes`. */
  decode(bytes: Uint8Array): unknown {
    return readOne(bytes, this.#settings);
  }

  /** The value of the first item, and the offset at which that ends. Any bytes may follow it. */
  decodeFirst(bytes: Uint8Array): FirstItem {
    return readFirst(bytes, this.#settings);
  }

  /** The values of any number of items in a row. */
  decodeSequence(bytes: Uint8Array): unknown[] {
    return readValues(Source.of(bytes), this.#settings, true);
  }
}

/** To make a view of a short input takes longer than to copy it to where there is one. */
const MAX_COPIED_BYTES = 256;
const copies = blockOf(new ArrayBuffer(2 * MAX_COPIED_BYTES));

function sourceOf(bytes: Uint8Array, { readTags }: CodecSettings): Source {
  const source = Source.of(bytes);
  // The caller's own code could decode another input in the meantime.
  if (source.length > MAX_COPIED_BYTES || readTags.size > 0) return source;
  copies.bytes.set(bytes);
  return new Source(copies.bytes, copies.view, 0, source.length);
}

function readOne(bytes: Uint8Array, settings: CodecSettings): unknown {
  return readValues(sourceOf(bytes, settings), settings, false)[0];
}

function readFirst(bytes: Uint8Array, settings: CodecSettings): FirstItem {
  const source = Source.of(bytes);
  // If there is no whole item, decoding says why.
  const end = undefinedOnError(() => itemEnd(source, 0, settings.limits)) ?? source.end;
  return { value: readOne(bytes.subarray(0, end), settings), end };
}

const copyOf = (output: Output): Uint8Array<ArrayBuffer> => output.copy();

let usual: CodecSettings | undefined;

function settingsFor(options: InferringOptions<readonly unknown[]> | undefined): CodecSettings {
  return options === undefined ? (usual ??= settingsOf({})) : settingsOf(options);
}

/**
 * The CBOR of a plain JavaScript value.
 *
 * @example
 * encode({ id: 1, at: new Date(0) }); // a2 62 6964 01 62 6174 c1 00
 */
export function encode<Values extends readonly unknown[]>(
  value: unknown,
  options?: InferringOptions<Values>,
): Uint8Array<ArrayBuffer> {
  return withEncoded(value, settingsFor(options), copyOf);
}

/** Puts the CBOR of a value at `offset` of your buffer, and returns its length. */
export function encodeInto<Values extends readonly unknown[]>(
  target: Uint8Array,
  offset: number,
  value: unknown,
  options?: InferringOptions<Values>,
): number {
  return withEncoded(value, settingsFor(options), (output) => output.copyInto(target, offset));
}

/**
 * The plain JavaScript value of one CBOR item.
 *
 * @example
 * decode(Uint8Array.of(0x82, 0x01, 0xc1, 0x00)); // [1, new Date(0)]
 */
export function decode<Values extends readonly unknown[]>(
  bytes: Uint8Array,
  options?: InferringOptions<Values>,
): unknown {
  return readOne(bytes, settingsFor(options));
}

/**
 * The value of the first item, and the offset at which that ends. Any bytes may follow it.
 *
 * @example
 * decodeFirst(Uint8Array.of(0x81, 0x01, 0xff)); // { value: [1], end: 2 }
 */
export function decodeFirst<Values extends readonly unknown[]>(
  bytes: Uint8Array,
  options?: InferringOptions<Values>,
): FirstItem {
  return readFirst(bytes, settingsFor(options));
}
