import type { Source } from '../core/buffers/source.js';
import { TagwireError } from '../core/errors.js';
import type { Limits } from '../core/limits.js';
import { TextReader } from '../core/text/text-reader.js';
import { invalidText } from '../core/validity/errors.js';
import { checkStructure } from '../core/validity/structure.js';
import { Kind } from '../core/wire/constants.js';
import { checkItemCount } from '../core/wire/item-count.js';
import {
  interned,
  KeyCache,
  MAX_KEY_BYTES,
  MAX_RUN_KEYS,
  NO_KEYS,
  UNKNOWN_KEYS,
} from '../core/wire/key-cache.js';
import { isContainer } from '../core/wire/kinds.js';
import { Scanner } from '../core/wire/scanner.js';
import { NO_TAGS } from './base.js';
import { CborArray, CborMap } from './containers.js';
import { simple } from './create.js';
import { CborInteger } from './integer.js';
import type { CborElement } from './kinds.js';
import { CborBytes, CborFloat, type CborText, Primitive } from './scalars.js';
import { latin1Text, utf8Text } from '#platform/bytes';

// To make and freeze an element takes longer than to read it, so those that recur are shared.
const knownKeys = new KeyCache<CborText | CborInteger>();
const EMPTY_ARRAY = new CborArray([], NO_TAGS);
const INTEGER_SLOTS = 4096;
/** The last unsigned integer that was met for each remainder, and its value as a number. */
const recentIntegers = new Array<CborInteger | undefined>(INTEGER_SLOTS).fill(undefined);
const recentValues = new Float64Array(INTEGER_SLOTS).fill(-1);

/** An open array or map. */
interface Unfinished {
  readonly parent: Unfinished | undefined;
  readonly tags: readonly bigint[];
  /** Where its items start among those that are pending. */
  readonly start: number;
  /** Its keys so far, as `knownKeys` numbers them. */
  run: number;
}

/** Checks the CBOR as a conversion does, and gives its top-level items. */
export function decodeElements(source: Source, limits: Limits, isSequence: boolean): CborElement[] {
  checkItemCount(source, limits);
  const mode = { limits, isSequence, keepsDuplicates: false };
  const reader = new ElementReader(source, limits);
  let elements: CborElement[];
  try {
    elements = reader.readAll(isSequence);
  } catch (caught) {
    // The checker says which error comes first, and where.
    if (caught instanceof TagwireError) checkStructure(source, mode);
    throw caught;
  }
  if (reader.needsCheck) checkStructure(source, mode);
  return elements;
}

class ElementReader {
  /** Set if a key may be repeated, or more follows the one item. */
  needsCheck = false;
  readonly #item: Scanner;
  readonly #text: TextReader;
  /** The items of all open containers. Each container takes a list of just the right size from it. */
  readonly #pending: CborElement[] = [];
  #count = 0;

  constructor(source: Source, limits: Limits) {
    this.#item = new Scanner(source, limits);
    this.#text = new TextReader(source);
  }

  readAll(isSequence: boolean): CborElement[] {
    const item = this.#item;
    const tagsAhead: bigint[] = [];
    let open: Unfinished = { parent: undefined, tags: NO_TAGS, start: 0, run: UNKNOWN_KEYS };
    while (item.depth > 0 || (isSequence ? !item.isDone : this.#count === 0)) {
      const kind = item.next();
      if (kind === Kind.End) {
        if (item.closed === Kind.Tag) continue;
        this.#add(this.#close(open));
        open = open.parent!;
        continue;
      }
      if (isContainer(kind) && item.isKey) open.run = UNKNOWN_KEYS;
      if (kind === Kind.Tag) {
        tagsAhead.push(BigInt(item.exactArgument()));
        continue;
      }
      const tags = tagsAhead.length === 0 ? NO_TAGS : Object.freeze(tagsAhead.splice(0));
      if (isContainer(kind))
        open = {
          parent: open,
          tags,
          start: this.#count,
          run: item.argument > MAX_RUN_KEYS ? UNKNOWN_KEYS : NO_KEYS,
        };
      else this.#add(item.isKey ? this.#key(open) : this.#scalar(tags));
    }
    this.needsCheck ||= !item.isDone;
    return this.#take(0);
  }

  #add(element: CborElement): void {
    this.#pending[this.#count++] = element;
  }

  #take(start: number): CborElement[] {
    const items = this.#pending.slice(start, this.#count);
    this.#count = start;
    return items;
  }

  #close({ tags, start, run }: Unfinished): CborElement {
    if (this.#item.closed === Kind.Array)
      return start === this.#count && tags === NO_TAGS ? EMPTY_ARRAY : new CborArray(this.#take(start), tags);
    const items = this.#take(start);
    if (run === UNKNOWN_KEYS) this.needsCheck ||= mayRepeatKey(items);
    return new CborMap(items, tags);
  }

  #key(map: Unfinished): CborElement {
    const { source, offset, position } = this.#item;
    const { run } = map;
    const length = position - offset;
    const isCached = run !== UNKNOWN_KEYS && length <= MAX_KEY_BYTES && offset + 4 <= source.end;
    const known = isCached ? knownKeys.find(run, source.view, offset, length) : undefined;
    map.run = known?.id ?? UNKNOWN_KEYS;
    if (known !== undefined) return known.key;
    const key = this.#scalar(NO_TAGS);
    if (!isCached || this.#count - map.start >= 2 * MAX_RUN_KEYS || !isPlainKey(key)) return key;
    for (let index = map.start; index < this.#count; index += 2)
      if ((this.#pending[index] as typeof key).value === key.value) return key;
    const kept = key.kind === 'text' ? new Primitive('text', interned(key.value), NO_TAGS) : key;
    map.run = knownKeys.remember(run, source.view, offset, length, kept);
    return kept;
  }

  #scalar(tags: readonly bigint[]): CborElement {
    const item = this.#item;
    const { kind, argument } = item;
    if (kind === Kind.Text) return new Primitive('text', this.#readText(), tags);
    if (kind === Kind.Float) return new CborFloat(item.float(), tags);
    if (kind === Kind.Bytes) return new CborBytes(latin1Text(item.payload()), tags);
    if (kind === Kind.Simple) return tags === NO_TAGS ? simple(argument) : simple(argument).withTags(...tags);
    return kind === Kind.Unsigned && argument <= Number.MAX_SAFE_INTEGER && tags === NO_TAGS
      ? unsignedInteger(argument)
      : new CborInteger(BigInt(item.integer()), tags);
  }

  #readText(): string {
    const item = this.#item;
    if (item.isIndefinite && item.holdsUtf8()) return utf8Text(item.payload());
    const text = item.isIndefinite ? undefined : this.#text.read(item.contentStart, item.position);
    if (text === undefined) throw invalidText(item.offset);
    return text;
  }
}

function unsignedInteger(value: number): CborInteger {
  const slot = value & (INTEGER_SLOTS - 1);
  if (recentValues[slot] !== value) {
    recentIntegers[slot] = new CborInteger(BigInt(value), NO_TAGS);
    recentValues[slot] = value;
  }
  return recentIntegers[slot]!;
}

/** Such keys are equal just if their values are. */
function isPlainKey(key: CborElement): key is CborText | CborInteger {
  return (
    key.tags === NO_TAGS &&
    (key.kind === 'integer' || (key.kind === 'text' && key.value.length <= MAX_KEY_BYTES))
  );
}

function mayRepeatKey(keysAndValues: readonly CborElement[]): boolean {
  const seen = new Set<string | bigint>();
  for (let index = 0; index < keysAndValues.length; index += 2) {
    const key = keysAndValues[index]!;
    if (!isPlainKey(key) || seen.size === seen.add(key.value).size) return true;
  }
  return false;
}
