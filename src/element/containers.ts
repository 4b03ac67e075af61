import { ElementBase } from './base.js';
import { keyIdentity } from './equality.js';
import type { CborElement } from './kinds.js';

/** One pair of a map. */
export type CborEntry = readonly [key: CborElement, value: CborElement];

/** A key to look up: an element, or a shorthand for untagged text or an untagged integer. */
export type CborKey = CborElement | string | number | bigint;

/** Items in their order. */
export class CborArray extends ElementBase implements Iterable<CborElement> {
  declare readonly tags: readonly bigint[];
  readonly kind = 'array';
  declare readonly items: readonly CborElement[];

  /** @internal It takes the list over. */
  constructor(items: readonly CborElement[], tags: readonly bigint[]) {
    super();
    this.tags = tags;
    this.items = Object.freeze(items);
    Object.freeze(this);
  }

  get length(): number {
    return this.items.length;
  }

  at(index: number): CborElement | undefined {
    return this.items.at(index);
  }

  [Symbol.iterator](): Iterator<CborElement> {
    return this.items.values();
  }

  /** @internal */
  protected retagged(tags: readonly bigint[]): CborArray {
    return new CborArray(this.items, tags);
  }
}

/** Entries in their order. Keys may be any element, and are compared by value as in RFC 8949 section 5.6.1. */
export class CborMap extends ElementBase implements Iterable<CborEntry> {
  declare readonly tags: readonly bigint[];
  readonly kind = 'map';
  declare readonly entries: readonly CborEntry[];
  readonly #keysAndValues: readonly CborElement[];
  #entries: readonly CborEntry[] | undefined;
  /** Made on the first lookup. */
  #index: Map<string, CborEntry> | undefined;

  /** Most maps are never asked for their pairs. It is a property of each map, so that spreading one copies it. */
  static readonly #LAZY_ENTRIES: PropertyDescriptor = {
    enumerable: true,
    get(this: CborMap): readonly CborEntry[] {
      return (this.#entries ??= pairUp(this.#keysAndValues));
    },
  };

  /** @internal It takes the list over. Its keys differ. */
  constructor(keysAndValues: readonly CborElement[], tags: readonly bigint[]) {
    super();
    this.tags = tags;
    this.#keysAndValues = keysAndValues;
    Object.defineProperty(this, 'entries', CborMap.#LAZY_ENTRIES);
    Object.freeze(this);
  }

  /** @internal Keys and values in turn. */
  get keysAndValues(): readonly CborElement[] {
    return this.#keysAndValues;
  }

  get size(): number {
    return this.keysAndValues.length / 2;
  }

  get(key: CborKey): CborElement | undefined {
    return this.entry(key)?.[1];
  }

  has(key: CborKey): boolean {
    return this.entry(key) !== undefined;
  }

  /** @internal */
  entry(key: CborKey): CborEntry | undefined {
    this.#index ??= new Map(this.entries.map((entry) => [keyIdentity(entry[0]), entry]));
    return this.#index.get(keyIdentity(key));
  }

  [Symbol.iterator](): Iterator<CborEntry> {
    return this.entries.values();
  }

  /** @internal */
  protected retagged(tags: readonly bigint[]): CborMap {
    return new CborMap(this.keysAndValues, tags);
  }
}

function pairUp(items: readonly CborElement[]): readonly CborEntry[] {
  const entries: CborEntry[] = [];
  for (let index = 0; index < items.length; index += 2)
    entries.push(Object.freeze([items[index]!, items[index + 1]!] as const));
  return Object.freeze(entries);
}
