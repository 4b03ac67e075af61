import type { Limits } from '../core/limits.js';
import type { CborElement } from '../element/kinds.js';
import type { Descriptor, Field } from './descriptor.js';
import type { Dialect, SerialOptions } from './options.js';

/** What a format can hold. A custom serializer chooses its form by these. */
export interface Capabilities {
  readonly nativeBytes: boolean;
  readonly tags: boolean;
  /** Whether a map's key can be something other than text, such as an integer label. */
  readonly nonTextKeys: boolean;
  /** Whether people read it, so that names and text are better than positions and numbers. */
  readonly humanReadable: boolean;
}

/** Takes the parts of one value in order. A method that the capabilities rule out is never called. */
export interface Encoder {
  constant(value: boolean | null | undefined, descriptor: Descriptor): void;
  integer(value: number | bigint, descriptor: Descriptor): void;
  float(value: number, descriptor: Descriptor): void;
  text(value: string, descriptor: Descriptor): void;
  bytes?(value: Uint8Array, descriptor: Descriptor): void;
  /** A tag on the next item. */
  tag?(tag: number | bigint): void;
  /** An item of any shape, for a schema that does not give one. */
  element?(value: CborElement, descriptor: Descriptor): void;
  beginArray(count: number, descriptor: Descriptor): void;
  /** `count` pairs follow, each as its key and its value. */
  beginMap(count: number, descriptor: Descriptor): void;
  end(descriptor: Descriptor): void;
  /** @internal A shortcut for writing a field's key. */
  key?(field: Field): void;
  /** @internal A shortcut for writing a value of any type, within `depth` containers. */
  value?(value: unknown, dialect: Dialect, depth: number): void;
}

/** The kind of item that a decoder has before it. */
export type Token =
  | 'null'
  | 'undefined'
  | 'boolean'
  | 'integer'
  | 'float'
  | 'text'
  | 'bytes'
  | 'array'
  | 'map'
  | 'tag'
  | 'other';

/** Gives the parts of one value in order. A reading method is called only after `peek` has announced its kind. */
export interface Decoder {
  /** Grows with each read, and is the decoder's whole state: it is set back to try another alternative. */
  position: number;
  peek(): Token;
  constant(descriptor: Descriptor): boolean | null | undefined;
  /** A bigint only where a number would not be exact. */
  integer(descriptor: Descriptor): number | bigint;
  float(descriptor: Descriptor): number;
  text(descriptor: Descriptor): string;
  /** It may be a view into the input. */
  bytes?(descriptor: Descriptor): Uint8Array;
  /** Reads a tag if one is next. */
  tag?(): number | bigint | undefined;
  element?(descriptor: Descriptor): CborElement;
  /** Opens an array or a map, and gives the number of its items or pairs, or -1 if `takeEnd` will tell. */
  begin(descriptor: Descriptor): number;
  /** Reads the end of a container of unknown length, if that is next. */
  takeEnd?(): boolean;
  /** Steps over the next item. */
  skip(): void;
  /** @internal A shortcut that reads a field's key if it is next in its usual encoding. */
  takeKey?(field: Field): boolean;
  /** @internal A shortcut that reads an item of any shape, within `depth` containers, as a plain value. */
  value?(depth: number): unknown;
}

/** A notation for typed values. It writes `Data`, and reads `Input`. */
export interface SerialFormat<Data, Input = Data> {
  readonly capabilities: Capabilities;
  readonly options?: SerialOptions;
  encode(write: (encoder: Encoder) => void, limits: Limits): Data;
  decode<Value>(input: Input, read: (decoder: Decoder) => Value, limits: Limits): Value;
}

/** A format whose data is CBOR bytes, and which can therefore work in a caller's buffer. */
export interface CborFormat extends SerialFormat<Uint8Array<ArrayBuffer>, Uint8Array> {
  readonly isCbor: true;
}
