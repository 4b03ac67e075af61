import type { Source } from '../core/buffers/source.js';
import { amend, TagwireError } from '../core/errors.js';
import { type Limits, tooDeep, tooManyItems } from '../core/limits.js';
import { TagNumber } from '../core/tags/numbers.js';
import { isDigit } from '../core/text/ascii.js';
import { TextReader } from '../core/text/text-reader.js';
import { duplicateKey, invalidText, notWellFormed } from '../core/validity/errors.js';
import { Info, Initial, Kind, Simple } from '../core/wire/constants.js';
import { readFloat } from '../core/wire/float.js';
import { readArgument } from '../core/wire/head.js';
import {
  interned,
  KeyCache,
  MAX_KEY_BYTES,
  MAX_RUN_KEYS,
  NO_KEYS,
  UNKNOWN_KEYS,
} from '../core/wire/key-cache.js';
import { scannerAt } from '../core/wire/scanner.js';
import { type RecordShapes, ReferenceResolver } from './references.js';
import type { TagCodec } from './tags.js';
import { SimpleValue, TaggedValue } from './wrappers.js';
import { utf8Text } from '#platform/bytes';

const INDEFINITE = -1;
const knownKeys = new KeyCache<string>();

type Members = Record<string, unknown>;

/** Makes plain values of the items of one input. It only notices what is not well-formed: the checker says how. */
export class ValueDecoder {
  position: number;
  /** Set once a key or a member of a set is an object, so that JavaScript cannot tell if it is repeated. */
  hasObjectKeys = false;
  readonly #bytes: Uint8Array;
  readonly #view: DataView;
  readonly #end: number;
  readonly #text: TextReader;
  /** How many elements the arrays may still declare. Each takes a byte, so this bounds what is allocated ahead. */
  #elementsLeft: number;
  #objectsLeft: number;
  /** Made at the first tag. */
  #references: ReferenceResolver | undefined;

  constructor(
    readonly source: Source,
    readonly limits: Limits,
    readonly ownTags: ReadonlyMap<number | bigint, TagCodec>,
    readonly makesMaps = false,
    readonly shapes?: RecordShapes,
  ) {
    this.position = source.start;
    this.#bytes = source.bytes;
    this.#view = source.view;
    this.#end = source.end;
    this.#text = new TextReader(source);
    this.#elementsLeft = source.length;
    this.#objectsLeft = limits.maxItems;
  }

  /** Reads an item at the top level. Each numbers its own shared values. */
  readItem(): unknown {
    // Only a stream brings shapes. There the limit is for each item, so that it does not depend on the chunks.
    if (this.shapes) this.#objectsLeft = this.limits.maxItems;
    if (this.#references !== undefined) this.#references.shared = [];
    return this.read(0);
  }

  /** The major type of the next item. */
  get nextKind(): Kind {
    return this.source.at(this.position) >> 5;
  }

  /** Reads an array through `readElement`. It gives undefined, and reads nothing, if the next item is no array. */
  readElements(depth: number, readElement: (index: number, count: number) => unknown): unknown[] | undefined {
    if (this.nextKind !== Kind.Array) return undefined;
    const count = this.#open(Kind.Array, depth);
    const elements: unknown[] = [];
    while (this.#hasEntry(elements.length, count)) elements.push(readElement(elements.length, count));
    return elements;
  }

  /** Reads the next item, within `depth` containers. */
  read(depth: number): unknown {
    const offset = this.position;
    if (offset >= this.#end) throw notWellFormed();
    const initial = this.#bytes[offset]!;
    this.position = offset + 1;
    if (initial < Info.OneByte) return initial;
    const kind: Kind = initial >> 5;
    const info = initial & Initial.InfoMask;
    if (kind === Kind.Simple) return this.#readSimple(offset, info);
    const argument = info < Info.OneByte ? info : this.#readArgument(offset, kind, info);
    if (kind === Kind.Text) return this.#readText(offset, argument);
    if (kind === Kind.Unsigned)
      return argument <= Number.MAX_SAFE_INTEGER ? argument : this.#view.getBigUint64(offset + 1);
    if (kind === Kind.Negative)
      return argument < Number.MAX_SAFE_INTEGER ? -1 - argument : -1n - this.#view.getBigUint64(offset + 1);
    if (--this.#objectsLeft < 0) throw tooManyItems(this.limits, offset);
    if (kind === Kind.Bytes) return this.#readBytes(offset, argument);
    if (depth >= this.limits.maxDepth) throw tooDeep(this.limits, offset);
    if (kind === Kind.Map)
      return this.makesMaps
        ? this.#readMap(new Map(), 0, argument, depth + 1)
        : this.#readObject(argument, depth + 1);
    return kind === Kind.Array
      ? this.#readArray(argument, depth + 1)
      : this.#readTagged(offset, argument, depth + 1);
  }

  #readArgument(offset: number, kind: Kind, info: number): number {
    if (info === Info.Indefinite && kind >= Kind.Bytes && kind <= Kind.Map) return INDEFINITE;
    this.#passArgument(info);
    return readArgument(this.#view, offset, info);
  }

  #passArgument(info: number): void {
    this.position += 1 << (info - Info.OneByte);
    if (info > Info.EightBytes || this.position > this.#end) throw notWellFormed();
  }

  #readSimple(offset: number, info: number): unknown {
    if (info === Simple.Null) return null;
    if (info === Simple.False || info === Simple.True) return info === Simple.True;
    if (info >= Info.OneByte) this.#passArgument(info);
    if (info > Info.OneByte) return readFloat(this.#view, offset, info);
    if (info === Simple.Undefined) return undefined;
    const value = readArgument(this.#view, offset, info);
    if (info === Info.OneByte && value < Simple.FirstExtended) throw notWellFormed();
    if (--this.#objectsLeft < 0) throw tooManyItems(this.limits, offset);
    return new SimpleValue(value);
  }

  /** Returns where the content starts. */
  #passContent(length: number): number {
    const start = this.position;
    if (length > this.#end - start) throw notWellFormed();
    this.position = (start + length) | 0;
    return start;
  }

  #readText(offset: number, length: number): string {
    const text =
      length === INDEFINITE
        ? utf8Text(this.#joinChunks(offset))
        : this.#text.read(this.#passContent(length), this.position);
    if (text === undefined) throw invalidText(offset);
    this.#references?.noteString(text, length);
    return text;
  }

  #readBytes(offset: number, length: number): Uint8Array {
    const bytes = new Uint8Array(
      length === INDEFINITE
        ? this.#joinChunks(offset)
        : this.#bytes.subarray(this.#passContent(length), this.position),
    );
    this.#references?.noteString(bytes, length);
    return bytes;
  }

  #joinChunks(offset: number): Uint8Array {
    const string = scannerAt(this.source, offset, this.limits);
    if (string.kind === Kind.Text && !string.holdsUtf8()) throw invalidText(offset);
    this.position = string.position;
    return string.payload();
  }

  /** Whether a container of `count` entries has one at `index`. It passes the break that ends an indefinite one. */
  #hasEntry(index: number, count: number): boolean {
    if (count !== INDEFINITE) return index < count;
    if (this.source.at(this.position) !== Initial.Break) return true;
    this.position++;
    return false;
  }

  #readArray(count: number, depth: number): unknown[] {
    if (count === INDEFINITE) {
      const elements: unknown[] = [];
      while (this.#hasEntry(0, count)) elements.push(this.read(depth));
      return elements;
    }
    if (count > this.#elementsLeft) throw notWellFormed();
    this.#elementsLeft -= count;
    const elements = new Array<unknown>(count);
    for (let index = 0; index < count; index++) elements[index] = this.read(depth);
    return elements;
  }

  /** Gives a `Map` after all, from the first key on that is not text. */
  #readObject(count: number, depth: number): Members | Map<unknown, unknown> {
    const members: Members = {};
    /** An object lists the keys that are indices first, so from the first of these on their order is kept here. */
    let order: string[] | undefined;
    // A remembered key is not read, and so would get no number as a string.
    const isCached = count <= MAX_RUN_KEYS && this.#references?.strings === undefined;
    let run = isCached ? NO_KEYS : UNKNOWN_KEYS;
    for (let index = 0; this.#hasEntry(index, count); index++) {
      const start = this.position;
      const length = run === UNKNOWN_KEYS ? 0 : this.#shortKeyLength(start);
      const known = length === 0 ? undefined : knownKeys.find(run, this.#view, start, length);
      if (known !== undefined) {
        this.position = start + length;
        run = known.id;
        members[known.key] = this.read(depth);
        continue;
      }
      const name = this.read(depth);
      if (typeof name !== 'string') {
        const map = new Map<unknown, unknown>(
          (order ?? Object.keys(members)).map((key) => [key, members[key]]),
        );
        map.set(this.#newKey(map, start, name), this.read(depth));
        return this.#readMap(map, index + 1, count, depth);
      }
      if (Object.hasOwn(members, name)) throw duplicateKey(start);
      if (isDigit(name.charCodeAt(0))) order ??= Object.keys(members);
      order?.push(name);
      // An assignment would reach a setter or a frozen property of the prototype, `__proto__` above all.
      const isInherited = name in members;
      const isRemembered = length > 0 && !isInherited && order === undefined && index < MAX_RUN_KEYS;
      run = isRemembered ? knownKeys.remember(run, this.#view, start, length, interned(name)) : UNKNOWN_KEYS;
      const value = this.read(depth);
      if (isInherited)
        Object.defineProperty(members, name, { value, enumerable: true, writable: true, configurable: true });
      else members[name] = value;
    }
    return members;
  }

  /** The length of the text item at `start`, if the cache takes it; else 0. */
  #shortKeyLength(start: number): number {
    const info = this.#bytes[start]! - Initial.EmptyText;
    const length =
      info === Info.OneByte ? 2 + this.#bytes[start + 1]! : info >= 0 && info < Info.OneByte ? 1 + info : 0;
    return length <= MAX_KEY_BYTES && start + Math.max(length, 4) <= this.#end ? length : 0;
  }

  #readMap(map: Map<unknown, unknown>, first: number, count: number, depth: number): Map<unknown, unknown> {
    for (let index = first; this.#hasEntry(index, count); index++)
      map.set(this.#newKey(map, this.position, this.read(depth)), this.read(depth));
    return map;
  }

  #newKey(keys: Pick<Set<unknown>, 'has'>, offset: number, key: unknown): unknown {
    if (keys.has(key)) throw repeatedKey(offset);
    if (typeof key === 'object' && key !== null) this.hasObjectKeys = true;
    return key;
  }

  #readTagged(offset: number, rounded: number, depth: number): unknown {
    const tag = rounded <= Number.MAX_SAFE_INTEGER ? rounded : this.#view.getBigUint64(offset + 1);
    const own = this.ownTags.get(tag);
    if (own?.decode !== undefined) return decodeOwnTag(own, this.read(depth), offset);
    const kind = this.nextKind;
    if (tag === TagNumber.Map && kind === Kind.Map)
      return this.#readMap(new Map(), 0, this.#open(kind, depth), depth + 1);
    if (tag === TagNumber.Set) return this.#readSet(kind, offset, depth);
    this.#references ??= new ReferenceResolver(this, this.shapes ?? (new Map() as RecordShapes));
    return this.#references.read(tag, offset, depth);
  }

  #readSet(kind: Kind, offset: number, depth: number): unknown {
    const set = new Set();
    if (kind === Kind.Array) {
      const count = this.#open(kind, depth);
      while (this.#hasEntry(set.size, count)) set.add(this.#newKey(set, this.position, this.read(depth + 1)));
      return set;
    }
    // The array may be a shared value.
    const content = this.read(depth);
    if (!Array.isArray(content)) return new TaggedValue(TagNumber.Set, content);
    // A reference of a few bytes gives a whole new set, so the members that take no input count as items.
    this.#objectsLeft -= Math.max(0, content.length + offset - this.position);
    if (this.#objectsLeft < 0) throw tooManyItems(this.limits, offset);
    for (const member of content) set.add(this.#newKey(set, offset, member));
    return set;
  }

  /** Reads the head of an array or map, and gives its count. */
  #open(kind: Kind, depth: number): number {
    const offset = this.position++;
    const info = this.#bytes[offset]! & Initial.InfoMask;
    if (depth >= this.limits.maxDepth) throw tooDeep(this.limits, offset);
    return info < Info.OneByte ? info : this.#readArgument(offset, kind, info);
  }
}

/** An error of a nested `decode` has its place in other bytes, so it is moved to the tag. */
function decodeOwnTag(codec: TagCodec, content: unknown, offset: number): unknown {
  try {
    return codec.decode!(content);
  } catch (caught) {
    throw caught instanceof TagwireError && caught.offset !== undefined
      ? amend(caught, { offset, path: undefined })
      : caught;
  }
}

/** If they are the same in CBOR too, the checker says so instead. */
function repeatedKey(offset: number): TagwireError {
  return new TagwireError(
    'key-collision',
    'Two different keys are one value in JavaScript, as 1 and 1.0 are.',
    {
      offset,
      hint: 'Cbor.decode keeps them apart.',
    },
  );
}
