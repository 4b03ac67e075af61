import { type BufferSupplier, copyToSupplied, Output } from '../../core/buffers/output.js';
import { checkRange, Source } from '../../core/buffers/source.js';
import type { Limits } from '../../core/limits.js';
import type { Profile } from '../../core/profiles/table.js';
import { checkProfile, inProfile } from '../../values/profile.js';
import type { Descriptor } from '../descriptor.js';
import type { Dialect } from '../options.js';
import type { Serializer } from '../serializer.js';
import type { Encodable } from '../value-types.js';
import { ValueReader } from '../walk/read.js';
import { ValueWriter, writeCbor } from '../walk/write.js';
import { CborDecoder } from './decoder.js';
import { CborEncoder } from './encoder.js';
import type { FixedCode } from './fixed/code.js';
import { checkUsedUp, diagnose } from './formats.js';

/** What one call works with. */
class Workspace {
  readonly output: Output;
  readonly writer: ValueWriter;
  readonly decoder: CborDecoder;
  readonly reader: ValueReader;

  constructor(dialect: Dialect) {
    this.output = new Output(dialect.limits);
    this.writer = new ValueWriter(new CborEncoder(this.output), dialect);
    this.decoder = new CborDecoder(dialect.limits);
    this.reader = new ValueReader(this.decoder, dialect, writeCbor);
  }
}

/**
 * A schema, prepared for CBOR by `prepare`. It checks every value in both directions, and can work in a caller's
 * buffers and objects. With a fixed layout, `encodeInto` and `decodeInto` leave no garbage.
 *
 * @example
 * ```ts
 * import { prepare, Type } from 'tagwire/serial';
 *
 * const points = prepare(Type.Object({ x: Type.Integer({ 'x-cbor': { width: 16 } }) }));
 * const bytes = points.encode({ x: 1 });
 * points.decode(bytes); // { x: 1 }
 * ```
 */
export class CborSerializer<Value> implements Serializer<Value, Uint8Array<ArrayBuffer>, Uint8Array> {
  /**
   * The schema as it was prepared, with its fields and annotations.
   *
   * @example
   * ```ts
   * points.descriptor.fields.map(({ name }) => name); // ['x']
   * ```
   */
  readonly descriptor: Descriptor;
  /**
   * The size in bytes of every value's encoding, if the schema fixes it. A count of characters does not, since a
   * character takes one to four bytes.
   *
   * @example
   * ```ts
   * const buffer = new Uint8Array(points.fixedSize ?? 1024);
   * ```
   */
  readonly fixedSize: number | undefined;
  readonly #dialect: Dialect;
  readonly #fixedCode: FixedCode | undefined;
  /** Taken during a call, since a conversion may call this serializer again. */
  #idle: Workspace | undefined;

  /** @internal */
  constructor(
    descriptor: Descriptor,
    dialect: Dialect,
    fixed?: { size: number | undefined; code: FixedCode | undefined },
  ) {
    this.descriptor = descriptor;
    this.#dialect = dialect;
    this.fixedSize = fixed?.size;
    this.#fixedCode = fixed?.code;
  }

  /**
   * Encodes a value into a buffer of its own. A value that does not fit throws a `TagwireError` with a `path`.
   *
   * @example
   * ```ts
   * const response = new Response(points.encode({ x: 1 }));
   * ```
   */
  encode(value: Encodable<Value>): Uint8Array<ArrayBuffer>;
  /** The same. Types are inferred from this form. */
  encode(value: Value): Uint8Array<ArrayBuffer>;
  encode(value: Encodable<Value>): Uint8Array<ArrayBuffer> {
    const workspace = this.#take();
    try {
      return this.#write(workspace, value).copy();
    } finally {
      this.#give(workspace);
    }
  }

  /**
   * Puts the encoding at `offset` and returns its length. No other byte of `target` changes, and none on an error.
   * If there is too little room, the error has the code `buffer-too-small`.
   *
   * @example
   * ```ts
   * const buffer = new Uint8Array(64);
   * let end = points.encodeInto(buffer, 0, { x: 1 });
   * end += points.encodeInto(buffer, end, { x: 2 });
   * ```
   */
  encodeInto(target: Uint8Array, offset: number, value: Encodable<Value>): number;
  /** The same. Types are inferred from this form. */
  encodeInto(target: Uint8Array, offset: number, value: Value): number;
  encodeInto(target: Uint8Array, offset: number, value: Encodable<Value>): number {
    const size = this.#fixedCode?.measure(value) ?? -1;
    if (size >= 0 && Number.isInteger(offset) && offset >= 0 && offset + size <= target.length) {
      this.#fixedCode!.write(value, target, offset);
      return size;
    }
    const workspace = this.#take();
    try {
      return this.#write(workspace, value).copyInto(target, offset);
    } finally {
      this.#give(workspace);
    }
  }

  /**
   * Puts the encoding at the start of a buffer from `supplier`, which is asked once, for the exact size. The result is
   * a view of that buffer.
   *
   * @example
   * ```ts
   * const shared = points.encodeWith((size) => new Uint8Array(new SharedArrayBuffer(size)), { x: 1 });
   * ```
   */
  encodeWith(supplier: BufferSupplier, value: Encodable<Value>): Uint8Array;
  /** The same. Types are inferred from this form. */
  encodeWith(supplier: BufferSupplier, value: Value): Uint8Array;
  encodeWith(supplier: BufferSupplier, value: Encodable<Value>): Uint8Array {
    const workspace = this.#take();
    try {
      return copyToSupplied(this.#write(workspace, value), supplier);
    } finally {
      this.#give(workspace);
    }
  }

  /**
   * Reads exactly one item, from the offset `from` up to `to`. The value shares no memory with the input.
   *
   * @example
   * ```ts
   * points.decode(Uint8Array.of(0xa1, 0x61, 0x78, 0x01)); // { x: 1 }
   * ```
   */
  decode(input: Uint8Array, from = 0, to: number = input.length): Value {
    return this.decodeInto(undefined as Value, input, from, to);
  }

  /**
   * Reads into the objects, arrays and bytes of `existing`, and returns the value.
   * That is `existing` itself unless it is a primitive, or of another shape. After an error it may be partly changed.
   * An object that a union's other alternative has displaced may be filled again by a later call, so copy what you keep.
   *
   * @example
   * ```ts
   * let point = points.decode(points.encode({ x: 1 }));
   * point = points.decodeInto(point, points.encode({ x: 2 })); // { x: 2 }
   * ```
   */
  decodeInto(existing: Value, input: Uint8Array, from = 0, to: number = input.length): Value {
    checkRange(input, from, to);
    const value = this.#fixedCode?.read(existing, input, from, to);
    return value === undefined ? this.#read(existing, Source.of(input, from, to)) : (value as Value);
  }

  #write({ writer, output }: Workspace, value: Encodable<Value>): Output {
    writer.write(this.descriptor, value);
    output.checkSize();
    const { limits, profile } = this.#dialect;
    if (profile !== undefined) applyProfile(output, limits, profile);
    return output;
  }

  #read(existing: unknown, source: Source): Value {
    checkProfile(source, this.#dialect.limits, this.#dialect.profile, false);
    const workspace = this.#take();
    const { decoder, reader } = workspace;
    try {
      decoder.start(source);
      const value = reader.read(this.descriptor, existing);
      checkUsedUp(decoder, source.end);
      return value as Value;
    } catch (caught) {
      throw diagnose(caught, source, decoder.limits);
    } finally {
      decoder.start();
      this.#give(workspace);
    }
  }

  #take(): Workspace {
    const workspace = this.#idle ?? new Workspace(this.#dialect);
    this.#idle = undefined;
    return workspace;
  }

  #give(workspace: Workspace): void {
    workspace.output.release();
    this.#idle = workspace;
  }
}

function applyProfile(output: Output, limits: Limits, profile: Profile): void {
  inProfile(output, limits, profile, (conformed) => {
    output.position = 0;
    output.append(conformed.written());
  });
}
