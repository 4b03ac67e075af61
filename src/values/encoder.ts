import type { Output } from '../core/buffers/output.js';
import { asTagwireError, type ErrorCode, TagwireError } from '../core/errors.js';
import { type Limits, tooDeep } from '../core/limits.js';
import { isBuiltIn, isBytes, isInstance, isPlainObject } from '../core/realms.js';
import { TagNumber } from '../core/tags/numbers.js';
import { Initial, Kind } from '../core/wire/constants.js';
import { putFloat, writeFloat } from '../core/wire/float.js';
import { putHead, writeHead, writeString } from '../core/wire/head.js';
import { bytesOfMagnitude, magnitudeOf, writeInteger } from '../core/wire/integer.js';
import { MAX_ARGUMENT } from '../core/wire/kinds.js';
import { writeText } from '../core/wire/text.js';
import { ELEMENT, serialization, type Serialize, SERIALIZER } from './serializable.js';
import type { TagCodec } from './tags.js';
import { tagOfTypedArray } from './typed-arrays.js';
import { SimpleValue, TaggedValue } from './wrappers.js';

const MAX_HEAD_BYTES = 9;
/** A cycle is looked for only from this depth on, which ordinary values do not reach. */
const SUSPECT_DEPTH = 32;

/** An error on its way out, which gathers the containers that it passes. */
export class Unwritable extends Error {
  /** The innermost first, each with the key that was being written, if that was a value's. */
  readonly trail: { readonly container: object; readonly key: unknown }[] = [];

  constructor(
    readonly error: TagwireError,
    readonly culprit?: object,
  ) {
    super(error.message);
  }
}

/** Writes plain values in preferred serialization. */
export class ValueEncoder {
  /** Set once two keys or members of a set may be equal in CBOR, or an item of unknown depth has been copied in. */
  needsCheck = false;
  readonly #ancestors: object[] = [];

  constructor(
    readonly output: Output,
    readonly limits: Limits,
    readonly ownTags: readonly TagCodec[],
    /** Whether a tag is added just to bring back a bigint or a Map. */
    readonly addsTypeTags: boolean,
    readonly serialize: Serialize | undefined = serialization.usual,
    /** Maps that were read with a tag, and keep it in any case. */
    readonly taggedMaps?: WeakSet<object>,
  ) {}

  /** Writes the value within `depth` containers. It throws `Unwritable`. */
  write(value: unknown, depth: number): void {
    if (typeof value === 'string') this.#writeText(value);
    else if (typeof value === 'number') this.#writeNumber(value);
    else if (value === null) this.output.byte(Initial.Null);
    else if (typeof value === 'object') this.#writeObject(value, depth);
    else if (typeof value === 'boolean') this.output.byte(value ? Initial.True : Initial.False);
    else if (value === undefined) this.output.byte(Initial.Undefined);
    else if (typeof value === 'bigint') this.#writeBigint(value, depth);
    else throw unwritable('wrong-kind', `A ${typeof value} has no CBOR form.`);
  }

  #writeHead(kind: Kind, argument: number): void {
    const { output } = this;
    output.reserve(MAX_HEAD_BYTES);
    output.position = putHead(output.view, output.position, kind, argument);
  }

  #writeNumber(value: number): void {
    const { output } = this;
    if ((value | 0) === value && (value !== 0 || 1 / value > 0)) {
      this.#writeHead(value < 0 ? Kind.Negative : Kind.Unsigned, value < 0 ? ~value : value);
    } else if (Number.isSafeInteger(value) && value !== 0) {
      writeHead(output, value < 0 ? Kind.Negative : Kind.Unsigned, value < 0 ? -1 - value : value);
    } else if (Number.isNaN(value)) {
      writeFloat(output, value);
    } else {
      output.reserve(MAX_HEAD_BYTES);
      output.position = putFloat(output.view, output.position, value);
    }
  }

  /** With type tags, one that a number could hold is a bignum, so that it comes back as a bigint. */
  #writeBigint(value: bigint, depth: number): void {
    const magnitude = magnitudeOf(value);
    if (magnitude <= MAX_ARGUMENT && !(this.addsTypeTags && Number.isSafeInteger(Number(value)))) {
      writeInteger(this.output, value);
      return;
    }
    this.#writeTagged(
      value < 0n ? TagNumber.NegativeBignum : TagNumber.PositiveBignum,
      magnitude === 0n ? new Uint8Array() : bytesOfMagnitude(magnitude),
      depth,
    );
  }

  #writeText(text: string): void {
    if (!writeText(this.output, text))
      throw unwritable('invalid-utf8', 'The string has half of a surrogate pair.');
  }

  #writeObject(value: object, depth: number): void {
    if (depth >= SUSPECT_DEPTH) this.#noteAncestor(value, depth);
    const prototype: unknown = Object.getPrototypeOf(value);
    if (prototype === Object.prototype)
      this.#writeMembers(value as Record<string, unknown>, this.#enter(depth));
    else if (prototype === Array.prototype) this.#writeArray(value as unknown[], this.#enter(depth));
    else this.#writeInstance(value, depth);
  }

  #noteAncestor(value: object, depth: number): void {
    const ancestors = this.#ancestors;
    ancestors.length = depth - SUSPECT_DEPTH;
    if (ancestors.includes(value)) throw new Unwritable(tooDeep(this.limits), value);
    ancestors.push(value);
  }

  #enter(depth: number): number {
    if (depth >= this.limits.maxDepth) throw new Unwritable(tooDeep(this.limits));
    return depth + 1;
  }

  #writeMembers(members: Record<string, unknown>, depth: number): void {
    const names = Object.keys(members);
    this.#writeHead(Kind.Map, names.length);
    let index = 0;
    try {
      for (; index < names.length; index++) {
        const name = names[index]!;
        this.#writeText(name);
        this.write(members[name], depth);
      }
    } catch (caught) {
      throw within(caught, members, names[index]);
    }
  }

  #writeArray(elements: readonly unknown[], depth: number, container: object = elements): void {
    const { length } = elements;
    this.#writeHead(Kind.Array, length);
    let index = 0;
    try {
      for (; index < length; index++) this.write(elements[index], depth);
    } catch (caught) {
      throw within(caught, container, index);
    }
  }

  #writeInstance(value: object, depth: number): void {
    const own = this.ownTags.find(({ type }) => isInstance(value, type!));
    if (own !== undefined) this.#writeTagged(own.tag, own.encode!(value), depth);
    else if (value instanceof TaggedValue) this.#writeTagged(value.tag, value.value, depth);
    else if (ELEMENT in value) this.#append((value as unknown as { encode(): Uint8Array }).encode());
    else if (isBytes(value)) writeString(this.output, Kind.Bytes, value);
    else if (ArrayBuffer.isView(value)) this.#writeView(value, depth);
    else if (isBuiltIn(value, 'Date')) this.#writeDate(value, depth);
    else if (isBuiltIn(value, 'Map')) this.#writeMap(value, depth);
    else if (isBuiltIn(value, 'Set')) this.#writeSet(value, depth);
    else if (isBuiltIn(value, 'URL')) this.#writeTagged(TagNumber.Uri, value.href, depth);
    else if (value instanceof SimpleValue) writeHead(this.output, Kind.Simple, value.value);
    else if (isBuiltIn(value, 'ArrayBuffer')) writeString(this.output, Kind.Bytes, new Uint8Array(value));
    else if (Array.isArray(value)) this.#writeArray(value, this.#enter(depth));
    else if (isPlainObject(value)) this.#writeMembers(value, this.#enter(depth));
    else this.#writeSerializable(value);
  }

  #writeSerializable(value: object): void {
    if (!(SERIALIZER in value && this.serialize)) throw unknownClass(value);
    try {
      this.#append(this.serialize(value));
    } catch (caught) {
      throw new Unwritable(asTagwireError(caught));
    }
  }

  #append(item: Uint8Array): void {
    this.needsCheck = true;
    this.output.append(item);
  }

  #writeTagged(tag: number | bigint, content: unknown, depth: number): void {
    writeHead(this.output, Kind.Tag, tag);
    this.write(content, this.#enter(depth));
  }

  #writeView(view: ArrayBufferView, depth: number): void {
    const bytes = new Uint8Array(view.buffer, view.byteOffset, view.byteLength);
    const tag = tagOfTypedArray(view);
    if (tag !== undefined) this.#writeTagged(tag, bytes, depth);
    else if (isBuiltIn(view, 'DataView')) writeString(this.output, Kind.Bytes, bytes);
    else throw unknownClass(view);
  }

  #writeDate(date: Date, depth: number): void {
    if (Number.isNaN(date.getTime())) throw unwritable('wrong-kind', 'The Date is invalid.');
    this.#writeTagged(TagNumber.EpochTime, date.getTime() / 1000, depth);
  }

  /** Only a map whose keys are all text needs a tag to tell it from an object. */
  #writeMap(map: ReadonlyMap<unknown, unknown>, outer: number): void {
    const entries = [...map];
    const mayTag = this.addsTypeTags || this.taggedMaps?.has(map) === true;
    const needsTag = mayTag && entries.every(([key]) => typeof key === 'string');
    const depth = this.#enter(needsTag ? this.#enter(outer) : outer);
    if (needsTag) this.#writeCollectionTag(TagNumber.Map, outer);
    this.#writeHead(Kind.Map, entries.length);
    for (const [key, value] of entries) {
      this.#noteKey(key);
      try {
        this.write(key, depth);
        this.write(value, depth);
      } catch (caught) {
        throw within(caught, map, key);
      }
    }
  }

  #writeSet(set: ReadonlySet<unknown>, depth: number): void {
    for (const member of set) this.#noteKey(member);
    this.#writeCollectionTag(TagNumber.Set, depth);
    this.#writeArray([...set], this.#enter(this.#enter(depth)), set);
  }

  /** The collection takes two levels, and no object is noted at the second: one that is left there is no ancestor. */
  #writeCollectionTag(tag: number, depth: number): void {
    if (depth + 1 === SUSPECT_DEPTH) this.#ancestors.length = 0;
    writeHead(this.output, Kind.Tag, tag);
  }

  #noteKey(key: unknown): void {
    if (typeof key === 'object' ? key !== null : typeof key === 'bigint' && !this.addsTypeTags)
      this.needsCheck = true;
  }
}

function unwritable(code: ErrorCode, message: string, hint?: string): Unwritable {
  return new Unwritable(new TagwireError(code, message, { hint }));
}

function unknownClass(value: object): Unwritable {
  const name = (value.constructor as { name?: string } | undefined)?.name || 'this class';
  return unwritable(
    'wrong-kind',
    `An instance of ${name} has no CBOR form.`,
    'Give its class a tag on a CborCodec, or pass a plain object.',
  );
}

function within(caught: unknown, container: object, key: unknown): unknown {
  if (caught instanceof Unwritable) caught.trail.push({ container, key });
  return caught;
}
